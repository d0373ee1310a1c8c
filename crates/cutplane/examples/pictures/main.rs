//! Draws the manual's pictures from real runs: `cargo run --example pictures -- OUT_DIR`.

mod canvas;
mod convergence;
mod figures;
mod geometry;
mod run;
mod stepper;

use std::path::PathBuf;
use std::{env, fs};

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

/// A file's name and its text.
type File = (String, String);

fn main() -> Fallible<()> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or("usage: pictures OUT_DIR")?);
    fs::create_dir_all(&folder)?;
    for (name, text) in [stepper::files()?, convergence::files()?, figures::files()?].concat() {
        fs::write(folder.join(name), text)?;
    }
    Ok(())
}
