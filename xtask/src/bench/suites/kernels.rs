//! The pricing scan against memory bandwidth, and the Cholesky factorisation against a BLAS's matrix product.

use std::collections::BTreeSet;

use super::*;
use crate::bench::machine;

pub const ALL: &[Experiment] = &[
    Experiment {
        heading: "The pricing scan",
        cases: &[Measured("scan", |bench, _| {
            measure(bench, "scan", |run| format!("the scan of {}", run.text("matrix")))
        })],
        ratio: |case| Bounded::exactly(scan_rate(case) / case.ours.number("memory_rate")),
        ratio_of: "the scan's rate to the memory's",
        report: |part, all| part.table(all, SCAN),
        ..STANDARD
    },
    Experiment {
        heading: "Dense back ends",
        cases: &[Measured("cholesky", cholesky)],
        others: &[NUMPY],
        ratio: |case| Bounded::exactly(cholesky_rate(case) / case["NumPy"].number("flops")),
        ratio_of: "the factorisation's rate to dgemm's",
        report: |part, all| part.table(all, CHOLESKY),
        ..STANDARD
    },
];

/// The peak of its BLAS, on as many threads.
const NUMPY: Way =
    Way { install: Some(install_numpy), ..Way::new("NumPy", |bench, case, _| dgemm(bench, &THREADS.1(case))) };

const THREADS: Column = ("threads", |case| case.ours.count("threads"));
const SCAN: &[Column] = &[
    ("matrix", |case| case.ours.text("matrix")),
    THREADS,
    ("MB", |case| figure(case.ours.number("bytes") / 1e6)),
    ("scan, ms", |case| figure(1e3 * case.ours.number("seconds"))),
    ("ns an entry", |case| figure(1e9 * case.ours.number("seconds") / case.ours.number("entries"))),
    ("GB/s", |case| figure(scan_rate(case) / 1e9)),
    ("memory, GB/s", |case| figure(case.ours.number("memory_rate") / 1e9)),
    RATIO,
    ("as many bytes, GB/s", |case| figure(case.ours.number("same_size_rate") / 1e9)),
];
const CHOLESKY: &[Column] = &[
    ("order", |case| case.ours.count("order")),
    THREADS,
    ("tiled, ms", |case| figure(1e3 * case.ours.number("Tiled"))),
    ("faer, ms", |case| figure(1e3 * case.ours.number("Faer"))),
    ("OpenBLAS, ms", |case| figure(1e3 * case.ours.number("OpenBlas"))),
    ("tiled, GFLOP/s", |case| figure(cholesky_rate(case) / 1e9)),
    ("dgemm, GFLOP/s", |case| figure(case["NumPy"].number("flops") / 1e9)),
    RATIO,
];

fn scan_rate(case: &Case) -> f64 {
    case.ours.number("bytes") / case.ours.number("seconds")
}

fn cholesky_rate(case: &Case) -> f64 {
    case.ours.number("order").powi(3) / 3.0 / case.ours.number("Tiled")
}

/// A case for each line that the program prints about a kernel, on one thread and on all.
fn measure(bench: &Bench, kernel: &str, name: fn(&Run) -> String) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for threads in BTreeSet::from([1, machine::cores()]) {
        let on = if threads == 1 { "on one thread".to_owned() } else { format!("on {threads} threads") };
        eprintln!("{kernel} {on}");
        let (mut program, count) = (bench.program("kernels")?, threads.to_string());
        for line in shell::read(program.args([kernel, &count]).env("RAYON_NUM_THREADS", &count))?.lines() {
            let run = Run(serde_json::from_str(line)?).with("threads", threads);
            cases.push(Case::measured(format!("{} {on}", name(&run)), run.0));
        }
    }
    Ok(cases)
}

fn cholesky(bench: &Bench, part: &mut Part) -> Result<Vec<Case>> {
    if let Ok(version) = shell::read(Command::new("pkg-config").args(["--modversion", "openblas"])) {
        part.peer(format!("The system's OpenBLAS {version}"));
    }
    measure(bench, "cholesky", |run| format!("Cholesky of order {}", run.count("order")))
}

fn install_numpy(bench: &Bench, _: &Way) -> Result<String> {
    bench.python.install(&["numpy", "threadpoolctl"])?;
    Ok(dgemm(bench, "1")?.text("library"))
}

fn dgemm(bench: &Bench, threads: &str) -> Result<Run> {
    let mut script = bench.python.script("dgemm_peak.py");
    // These would hold a current OpenBLAS to the kernels of an older processor.
    script.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE").env("OPENBLAS_NUM_THREADS", threads);
    Ok(Run(serde_json::from_str(&shell::read(&mut script)?)?))
}
