//! Running the snippets of one page.

use std::env::consts::DLL_SUFFIX;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{env, fs, iter};

use anyhow::{Context, Result, ensure};

use super::blocks::{Blocks, Language, Snippet};
use super::output;
use crate::artifacts::Artifacts;
use crate::docs::page::Page;
use crate::python_package::Installed;
use crate::{shell, workspace};

/// In a shell snippet, `cargo xtask` is this program, and no other use of cargo works.
const SHELL_PRELUDE: &str = r#"cargo() { test "$1" = xtask; shift; "$XTASK" "$@"; }"#;

/// Parts the outputs of a page's Python snippets.
const SEPARATOR: char = '\x1e';

pub struct Runner<'a> {
    pub artifacts: &'a Artifacts,
    pub rust_program: PathBuf,
    pub wheel: Option<&'a Installed>,
}

impl Runner<'_> {
    /// Runs the page's snippets in `folder`, in order but with Python last, and returns the failures.
    pub fn run(&self, page: &Page, blocks: &Blocks, folder: &Path) -> Vec<anyhow::Error> {
        let mut failures = Vec::new();
        for snippet in &blocks.snippets {
            let place = format!("{}:{}", page.path, snippet.line);
            let printed = match snippet.language {
                Language::Rust => shell::output(Command::new(&self.rust_program).arg(&place).current_dir(folder)),
                Language::Shell => self.shell(&snippet.code, folder),
                Language::C => self.c(&snippet.code, folder),
                Language::Python => continue,
            };
            failures.extend(printed.and_then(|printed| compare(snippet, &printed)).context(place).err());
        }
        if blocks.in_language(Language::Python).next().is_some() {
            failures.extend(self.python(blocks, folder).with_context(|| page.path.clone()).err());
        }
        failures
    }

    fn shell(&self, code: &str, folder: &Path) -> Result<String> {
        let (ours, theirs) = (self.artifacts.executable("cutplane")?.with_file_name(""), env::var_os("PATH"));
        let path = env::join_paths(iter::once(ours).chain(env::split_paths(&theirs.unwrap_or_default())))?;
        fs::write(folder.join("snippet.sh"), format!("{SHELL_PRELUDE}\n{code}"))?;
        // Not `current_exe`, which names a deleted file once the tests' build has replaced this program.
        let xtask = path::absolute(env::args_os().next().context("this program has no name")?)?;
        let mut bash = Command::new("bash");
        bash.args(["-euo", "pipefail", "snippet.sh"]).env("PATH", path).env("XTASK", xtask);
        shell::output(bash.current_dir(folder))
    }

    fn c(&self, code: &str, folder: &Path) -> Result<String> {
        fs::write(folder.join("snippet.c"), code)?;
        let mut cc = Command::new(env::var_os("CC").unwrap_or_else(|| "cc".into()));
        cc.args(["-std=c99", "-Wall", "-Wextra", "-Werror", "snippet.c", "-o", "snippet", "-I"]);
        cc.arg(workspace::root().join("crates/capi/include")).arg(self.artifacts.library("cutplane_capi", DLL_SUFFIX)?);
        shell::output(cc.arg("-lm").current_dir(folder))?;
        shell::output(Command::new(folder.join("snippet")).current_dir(folder))
    }

    /// A page's Python snippets are one program, so that each may use the names of those before it.
    fn python(&self, blocks: &Blocks, folder: &Path) -> Result<()> {
        let separate = format!("print(end=chr({}))", u32::from(SEPARATOR));
        fs::write(folder.join("page.py"), blocks.source(Language::Python, |_| [String::new(), separate.clone()]))?;
        let mut python = self.wheel.context("the Python package is not built")?.python();
        let printed = shell::output(python.arg("page.py").current_dir(folder))?;
        let mut outputs = printed.split_terminator(SEPARATOR);
        blocks.in_language(Language::Python).try_for_each(|snippet| {
            let printed = outputs.next().context("it never ran");
            printed.and_then(|printed| compare(snippet, printed)).with_context(|| format!("line {}", snippet.line))
        })
    }
}

fn compare(snippet: &Snippet, printed: &str) -> Result<()> {
    let Some(shown) = &snippet.output else { return Ok(()) };
    ensure!(output::matches(shown, printed), "the page shows\n{shown}but the snippet prints\n{printed}");
    Ok(())
}
