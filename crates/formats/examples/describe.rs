//! Reads model files and prints the size of each, the time it took, and any warnings.
//!
//! `cargo run --release -p cutplane-formats --example describe -- FILE...`

#![allow(clippy::print_stdout)]

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

fn main() -> ExitCode {
    let mut exit_code = ExitCode::SUCCESS;
    for path in std::env::args_os().skip(1).map(PathBuf::from) {
        let started = Instant::now();
        match cutplane_formats::read_lp(&path, None) {
            Ok(parsed) => {
                let (matrix, seconds) = (parsed.model.matrix(), started.elapsed().as_secs_f64());
                let size =
                    format!("{} rows, {} columns, {} entries", matrix.rows(), matrix.columns(), matrix.entries());
                println!("{}: {}, {size}, read in {seconds:.3} s", path.display(), parsed.format);
                parsed.warnings.iter().for_each(|warning| println!("warning: {warning}"));
            }
            Err(error) => {
                println!("error: {error}");
                exit_code = ExitCode::FAILURE;
            }
        }
    }
    exit_code
}
