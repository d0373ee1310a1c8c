//! The trace of a run: one JSON object a line.

use std::io::{self, BufWriter, Write};

use cutplane_core::{Progress, Work};
use serde::Serialize;

#[derive(Serialize)]
struct Line {
    #[serde(flatten)]
    work: Work,
    objective: Option<f64>,
    bound: Option<f64>,
    gap: Option<f64>,
    seconds: f64,
}

/// Writes each step of `history`, as an observer saw it, on a line of JSON. The `writer` needs no buffering.
pub fn write_trace(writer: impl Write, history: &[Progress]) -> io::Result<()> {
    let mut out = BufWriter::new(writer);
    for progress in history {
        let Progress { work, objective, bound, seconds, .. } = *progress;
        serde_json::to_writer(&mut out, &Line { work, objective, bound, gap: progress.gap(), seconds })?;
        out.write_all(b"\n")?;
    }
    out.flush()
}
