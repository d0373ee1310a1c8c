//! The readers and writers, through their public interface.

mod combinatorial;
mod companions;
mod destination;
mod export;
mod geometric;
mod limits;
mod lp;
mod mps;
mod mps_errors;
mod orlib;
mod properties;
mod protocol;
mod runs;
mod sdpa;
mod solution;
mod streams;
mod untidiness;

use cutplane_core::LinearProgram;
use cutplane_formats::{Parsed, read_lp_from};

const DIET: &str = include_str!("../fixtures/diet.mps");
const INFINITY: f64 = f64::INFINITY;

#[track_caller]
fn read(name: &str, content: impl AsRef<[u8]>) -> Parsed {
    read_lp_from(content.as_ref(), name, None).unwrap()
}

fn diet() -> LinearProgram {
    read("diet.mps", DIET).model
}

/// The diet with `old` replaced by `new`.
#[track_caller]
fn diet_with(old: &str, new: &str) -> String {
    assert!(DIET.contains(old), "the diet has no {old:?}");
    DIET.replacen(old, new, 1)
}

fn columns(model: &LinearProgram) -> Vec<Vec<(usize, f64)>> {
    (0..model.columns()).map(|column| model.matrix().column(column).collect()).collect()
}

#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, expected: &[&str]) {
    let message = read_lp_from(content.as_ref(), name, None).unwrap_err().to_string();
    assert!(message.starts_with(name), "{message:?} does not name the file");
    assert!(expected.iter().all(|part| message.contains(part)), "{message:?} lacks one of {expected:?}");
}
