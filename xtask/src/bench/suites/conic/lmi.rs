//! Matrix inequalities against CSDP: SDPLIB, and seeded sparse eigenvalue problems.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use cutplane_benches::SparseLmi;

use crate::bench::ours::{self, Run};
use crate::bench::process::{self, Cue};
use crate::bench::table::{ABSENT, Table, figure};
use crate::bench::{Bench, instance};
use crate::setup::system;
use crate::{generate, shell, workspace};

/// The variables and the order of each seeded problem.
const SHAPES: [(usize, usize); 4] = [(10, 2000), (25, 2000), (50, 2000), (50, 5000)];
const TITLES: [&str; 7] = ["instance", "status", "error", "oracle calls", "time, s", "CSDP, s", "speed-up"];

/// How CSDP fared.
enum Peer {
    Absent,
    Finished { seconds: f64, objective: Option<f64> },
    CutOff { seconds: f64 },
}

pub fn run(bench: &Bench) -> Result<()> {
    if bench.options.with_peers {
        system::ensure_installed(&[system::CSDP])?;
    }
    let scratch = workspace::scratch("lmi")?;
    let mut table = Table::new(&TITLES);
    for instance in instance::public("sdplib", &bench.options)?.unwrap_or_default() {
        // CSDP reads only plain text.
        let plain = scratch.join("plain.dat-s");
        fs::write(&plain, shell::read(Command::new("gzip").arg("-dcf").arg(&instance.file))?)?;
        let run = ours::solve(bench, &plain, &[])?;
        table.push(row(instance.name, &run, instance.objective, &csdp(bench, &plain)?));
    }
    for (variables, order) in SHAPES {
        let name = format!("sparse-{variables}x{order}");
        if bench.options.selects(&name) {
            let file = scratch.join(format!("{name}.dat-s"));
            generate::write_lmi(SparseLmi { variables, order, seed: 1 }, &file)?;
            table.push(row(name, &ours::solve(bench, &file, &[])?, None, &csdp(bench, &file)?));
        }
    }
    if !table.is_empty() {
        println!("\n### Matrix inequalities\n\n{table}");
        println!("Times include reading. Errors are against the published optimum, or else CSDP's.");
    }
    Ok(())
}

fn row(name: String, run: &Run, optimum: Option<f64>, peer: &Peer) -> [String; 7] {
    let ours = run.read_seconds + run.solve_seconds;
    let (mark, seconds, objective) = match *peer {
        Peer::Absent => ("", f64::NAN, None),
        Peer::Finished { seconds, objective } => ("", seconds, objective),
        Peer::CutOff { seconds } => ("> ", seconds, None),
    };
    let speed_up = if run.has_verdict() { format!("{mark}{}", figure(seconds / ours)) } else { ABSENT.to_owned() };
    let error = crate::bench::table::error(run.error(optimum.or(objective)));
    let theirs = format!("{mark}{}", figure(seconds));
    [name, run.status.clone(), error, run.oracle_calls.to_string(), figure(ours), theirs, speed_up]
}

/// Runs CSDP at its defaults, timed from its banner to its last line.
fn csdp(bench: &Bench, file: &Path) -> Result<Peer> {
    if !bench.options.with_peers {
        return Ok(Peer::Absent);
    }
    let mut command = Command::new("stdbuf");
    command.args(["-oL", "csdp"]).arg(file);
    let transcript = process::watch(command, Some(&Cue { ready: "CSDP", go: "", done: &[] }), bench.options.cap)?;
    if transcript.cut_off {
        return Ok(Peer::CutOff { seconds: bench.options.cap.as_secs_f64() });
    }
    let (Some(start), Some(last)) = (transcript.solving_since, transcript.lines.last()) else {
        return Ok(Peer::Absent);
    };
    let objective =
        transcript.lines.iter().find_map(|line| line.text.strip_prefix("Dual objective value:")?.trim().parse().ok());
    Ok(Peer::Finished { seconds: last.at.saturating_duration_since(start).as_secs_f64(), objective })
}
