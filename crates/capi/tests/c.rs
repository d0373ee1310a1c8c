//! The header is current, and C programs that use it compile and run.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn here(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn the_header_is_what_cbindgen_makes() {
    let config = cbindgen::Config::from_file(here("cbindgen.toml")).unwrap();
    let fresh = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cutplane.h");
    cbindgen::Builder::new().with_config(config).with_src(here("src/lib.rs")).generate().unwrap().write_to_file(&fresh);
    let lines = |path: &Path| fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(lines(&fresh) == lines(&here("include/cutplane.h")), "copy {} to include/", fresh.display());
}

/// What `source` prints, when it is linked with the `library` that Cargo has put beside this test.
#[cfg(unix)]
fn output_of(source: &str, library: &str) -> String {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(source.replace(['/', '.'], "-"));
    let mut compiler = Command::new(env::var_os("CC").unwrap_or("cc".into()));
    compiler.args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-I"]).arg(here("include")).arg(here(source));
    compiler.arg(env::current_exe().unwrap().with_file_name(library)).args(["-lm", "-o"]).arg(&program);
    assert!(compiler.status().expect("a C compiler is needed").success());
    let run = Command::new(program).output().unwrap();
    assert!(run.status.success(), "{run:?}");
    String::from_utf8(run.stdout).unwrap()
}

#[cfg(unix)]
#[test]
fn c_programs_find_their_optima_and_are_told_of_their_mistakes() {
    let library = format!("libcutplane_capi{}", env::consts::DLL_SUFFIX);
    assert!(output_of("examples/minimize.c", &library).starts_with("optimal: 2.000000 "));
    assert_eq!(output_of("tests/dialogue.c", &library), "");
}
