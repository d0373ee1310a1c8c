//! All Rust snippets as one program, which is compiled and linked once.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use super::blocks::{Blocks, Language, Snippet};
use crate::artifacts::Artifacts;
use crate::docs::page::Page;
use crate::shell;

/// The crates that a snippet may name.
const CRATES: [&str; 8] = [
    "cutplane",
    "cutplane_barrier",
    "cutplane_core",
    "cutplane_drivers",
    "cutplane_linalg",
    "cutplane_oracles",
    "cutplane_restart",
    "ndarray",
];

/// Builds a program that runs the snippet which its argument names, as `path:line`.
pub fn compile(pages: &[(&Page, &Blocks)], artifacts: &Artifacts, folder: &Path) -> Result<PathBuf> {
    let (mut modules, mut arms) = (String::new(), String::new());
    for (index, (page, blocks)) in pages.iter().enumerate() {
        let file = format!("{}.rs", page.path.replace('/', "-"));
        fs::write(folder.join(&file), unhide(&blocks.source(Language::Rust, fences)))?;
        modules += &format!("#[path = {file:?}] mod page_{index};\n");
        for Snippet { line, .. } in blocks.in_language(Language::Rust) {
            arms += &format!("{:?} => page_{index}::line_{line}().unwrap(),\n", format!("{}:{line}", page.path));
        }
    }
    let main = format!("fn main() {{ match &*std::env::args().nth(1).unwrap() {{\n{arms}_ => panic!(),\n}} }}\n");
    fs::write(folder.join("main.rs"), modules + &main)?;

    let program = folder.join(format!("snippets{EXE_SUFFIX}"));
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    rustc.current_dir(folder).args(["main.rs", "--edition=2024", "-Aunused", "-Dunused_must_use", "-o"]).arg(&program);
    for name in CRATES {
        rustc.arg(format!("--extern={name}={}", artifacts.library(name, ".rlib")?.display()));
    }
    rustc.arg("-L").arg(artifacts.library("ndarray", ".rlib")?.with_file_name(""));
    rustc.args(artifacts.native_folders().flat_map(|native| ["-L", native]));
    let compiled = shell::output(&mut rustc).context("the Rust snippets do not compile; lines are those of the pages");
    compiled.map(|_| program)
}

/// A snippet is a whole program, or the body of a function in which `?` works.
fn fences(snippet: &Snippet) -> [String; 2] {
    let opening = format!("pub fn line_{}() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {{", snippet.line);
    let closing = if snippet.code.contains("fn main() ->") {
        "Ok(main().unwrap()) }"
    } else if snippet.code.contains("fn main()") {
        "Ok(main()) }"
    } else {
        "Ok(()) }"
    };
    [opening, closing.into()]
}

/// Takes the `#` from the lines that the book hides.
fn unhide(source: &str) -> String {
    let shown = source.lines().map(|line| match line.trim_start() {
        "#" => "",
        trimmed => trimmed.strip_prefix("# ").unwrap_or(line),
    });
    shown.collect::<Vec<_>>().join("\n")
}
