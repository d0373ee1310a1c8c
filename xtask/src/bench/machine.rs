//! What the figures were measured on.

use std::{env, fs, thread};

use super::Bench;

pub fn describe(bench: &Bench) -> String {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let processor = processor().unwrap_or_else(|| env::consts::ARCH.to_owned());
    let build = if bench.product.uses_openblas { "with" } else { "without" };
    let forced_kernels = env::var("OPENBLAS_CORETYPE").map(|name| format!(", OPENBLAS_CORETYPE={name}"));
    format!(
        "Measured on {cores} cores of {processor}; cutplane built {build} OpenBLAS{}.",
        forced_kernels.unwrap_or_default()
    )
}

fn processor() -> Option<String> {
    let text = fs::read_to_string("/proc/cpuinfo").ok()?;
    let (_, name) = text.lines().find(|line| line.starts_with("model name"))?.split_once(':')?;
    Some(name.trim().to_owned())
}
