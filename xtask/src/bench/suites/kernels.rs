//! The pricing scan against memory bandwidth, and the Cholesky factorisation against a BLAS's matrix product.

use std::process::Command;

use anyhow::Result;
use serde_json::Value;

use crate::bench::bounded::Bounded;
use crate::bench::programs::Program;
use crate::bench::report::{Part, Table, figure};
use crate::bench::{Bench, machine, peers};
use crate::setup::python::Python;
use crate::shell;

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let mut counts = vec![1, machine::cores()];
    counts.dedup();
    let mut shares = Vec::new();
    if bench.options.selects("scan") {
        scan(bench, part, &counts, &mut shares)?;
    }
    if bench.options.selects("cholesky") {
        cholesky(bench, part, &counts, &mut shares)?;
    }
    part.worst("a kernel's rate to the machine's", &shares);
    Ok(())
}

/// The program's lines about one kernel.
fn measure(bench: &Bench, kernel: &str, threads: usize) -> Result<Vec<Value>> {
    eprintln!("{kernel} {}", on(threads));
    let mut program = Command::new(bench.programs.path(Program::Kernels)?);
    let text = shell::read(program.args([kernel, &threads.to_string()]).env("RAYON_NUM_THREADS", threads.to_string()))?;
    Ok(text.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
}

fn on(threads: usize) -> String {
    if threads == 1 { "on one thread".to_owned() } else { format!("on {threads} threads") }
}

fn number(line: &Value, field: &str) -> f64 {
    line[field].as_f64().unwrap_or(f64::NAN)
}

fn scan(bench: &Bench, part: &mut Part, counts: &[usize], shares: &mut Vec<(String, Bounded)>) -> Result<()> {
    let ours = ["matrix", "threads", "MB", "scan, ms", "ns an entry", "GB/s"];
    let mut table = Table::new(&[&ours[..], &["memory, GB/s", "ratio", "as many bytes, GB/s"]].concat());
    for &threads in counts {
        for line in measure(bench, "scan", threads)? {
            let [bytes, entries, seconds, memory, alike] =
                ["bytes", "entries", "seconds", "memory_rate", "same_size_rate"].map(|field| number(&line, field));
            let (name, rate) = (line["matrix"].as_str().unwrap_or_default(), bytes / seconds);
            let figures = [
                bytes / 1e6,
                1e3 * seconds,
                1e9 * seconds / entries,
                rate / 1e9,
                memory / 1e9,
                rate / memory,
                alike / 1e9,
            ];
            table.push(
                [name.to_owned(), threads.to_string()].into_iter().chain(figures.map(figure)).collect::<Vec<_>>(),
            );
            shares.push((format!("the scan of {name} {}", on(threads)), Bounded::exactly(rate / memory)));
        }
    }
    part.heading("The pricing scan");
    part.table(&table);
    Ok(())
}

fn cholesky(bench: &Bench, part: &mut Part, counts: &[usize], shares: &mut Vec<(String, Bounded)>) -> Result<()> {
    let peaks = peers::engage("NumPy", bench, part, || {
        let (python, mut library, mut peaks) = (Python::prepare()?, String::new(), Vec::new());
        python.install(&["numpy", "threadpoolctl"])?;
        for threads in counts {
            let mut script = python.script("dgemm_peak.py");
            // These would hold a current OpenBLAS to the kernels of an older processor.
            script.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
            let line: Value =
                serde_json::from_str(&shell::read(script.env("OPENBLAS_NUM_THREADS", threads.to_string()))?)?;
            line["library"].as_str().unwrap_or("NumPy").clone_into(&mut library);
            peaks.push(number(&line, "flops"));
        }
        Ok((peaks, library))
    });
    let times = ["order", "threads", "tiled, ms", "faer, ms", "OpenBLAS, ms"];
    let mut table = Table::new(&[&times[..], &["tiled, GFLOP/s", "dgemm, GFLOP/s", "ratio"]].concat());
    for (place, &threads) in counts.iter().enumerate() {
        let peak = peaks.as_ref().map_or(f64::NAN, |peaks| peaks[place]);
        for line in measure(bench, "cholesky", threads)? {
            let [order, tiled, faer, openblas] =
                ["order", "Tiled", "Faer", "OpenBlas"].map(|field| number(&line, field));
            let rate = order.powi(3) / 3.0 / tiled;
            let figures = [1e3 * tiled, 1e3 * faer, 1e3 * openblas, rate / 1e9, peak / 1e9, rate / peak];
            table.push(
                [order.to_string(), threads.to_string()].into_iter().chain(figures.map(figure)).collect::<Vec<_>>(),
            );
            if peak.is_finite() {
                shares.push((format!("Cholesky of order {order} {}", on(threads)), Bounded::exactly(rate / peak)));
            }
        }
    }
    if let Ok(version) = shell::read(Command::new("pkg-config").args(["--modversion", "openblas"])) {
        part.peer(format!("The system's OpenBLAS {version}"));
    }
    part.heading("Dense back ends");
    part.table(&table);
    Ok(())
}
