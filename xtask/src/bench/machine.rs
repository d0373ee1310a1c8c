//! What the figures were measured on.

use std::process::Command;
use std::{env, fs, thread};

use crate::shell;

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

pub fn describe(has_highs: bool) -> String {
    let processor = fact("/proc/cpuinfo", "model name").unwrap_or_else(|| env::consts::ARCH.to_owned());
    let kilobytes = fact("/proc/meminfo", "MemTotal").and_then(|text| text.trim_end_matches(" kB").parse::<f64>().ok());
    let memory = kilobytes.map(|kilobytes| format!(" and {:.0} GiB", kilobytes / 1024.0 / 1024.0)).unwrap_or_default();
    let system = fact("/etc/os-release", "PRETTY_NAME").unwrap_or_else(|| env::consts::OS.to_owned());
    let compiler = shell::read(Command::new("rustc").arg("--version")).unwrap_or_else(|_| "rustc".to_owned());
    let highs = if has_highs { "with" } else { "without" };
    let forced_kernels = env::var("OPENBLAS_CORETYPE").map(|name| format!("; OPENBLAS_CORETYPE={name}"));
    format!(
        "{} cores of {processor}{memory}, {system}; cutplane {} built by {}, {highs} HiGHS{}",
        cores(),
        env!("CARGO_PKG_VERSION"),
        compiler.split(" (").next().unwrap_or_default(),
        forced_kernels.unwrap_or_default()
    )
}

/// The value of `key` in a file of lines `key: value` or `key="value"`.
fn fact(file: &str, key: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(key))?.split_once([':', '='])?;
    Some(value.trim().trim_matches('"').to_owned())
}
