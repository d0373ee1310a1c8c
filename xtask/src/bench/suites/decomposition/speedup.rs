//! What a second thread or a second rank gains.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::bench::ours::{self, Run};
use crate::bench::table::{ABSENT, Table, figure};
use crate::bench::{Bench, repeat};
use crate::setup::system;
use crate::{shell, workspace};

/// Public files and their flags. A limit on iterations keeps a run short, and leaves its work the same however spread.
const CASES: [(&str, &[&str]); 4] = [
    ("smps/large/storm.cor", &["--samples", "2000", "--max-iterations", "5"]),
    ("smps/large/ssn.cor", &["--samples", "2000", "--max-iterations", "5"]),
    ("smps/large/lands3.cor", &[]),
    ("traffic/Winnipeg_net.tntp", &[]),
];

/// Keeps Open MPI on this machine, and lets it run in a container.
const LOCAL_MPI: [(&str, &str); 6] = [
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    ("OMPI_MCA_plm", "isolated"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
];

pub fn run(bench: &Bench) -> Result<()> {
    let cases = CASES.map(|(file, flags)| (format!("{file} {}", flags.join(" ")), workspace::data().join(file), flags));
    let cases: Vec<_> = cases.iter().filter(|(name, file, _)| file.exists() && bench.options.selects(name)).collect();
    if cases.is_empty() {
        return Ok(());
    }
    println!("\n### Two threads and two ranks");
    let mpi = build_mpi(bench).inspect_err(|error| println!("\n**MPI is unavailable**: {error:#}.")).ok();
    let mut table = Table::new(&["instance", "one thread", "share of blocks", "two threads", "two ranks"]);
    for (name, file, flags) in cases {
        let on_threads = |threads| fastest(bench, || Command::new(&bench.product.executable), file, flags, threads);
        let (one, two) = (on_threads("1")?, on_threads("2")?);
        let ranks = mpi.as_ref().map(|mpi| fastest(bench, || two_ranks(mpi), file, flags, "1")).transpose()?;
        let gain = |run: &Run| match [&one, run].into_iter().find(|run| !is_complete(run)) {
            Some(cut_short) => cut_short.status.clone(),
            None => format!("{}×", figure(one.solve_seconds / run.solve_seconds)),
        };
        table.push([
            name.trim_end().to_owned(),
            figure(one.solve_seconds),
            figure(one.block_seconds / one.solve_seconds),
            gain(&two),
            ranks.as_ref().map_or(ABSENT.to_owned(), gain),
        ]);
    }
    println!("\nEach rank has one thread. The time of two ranks includes the second one's reading of the model.");
    print!("\n{table}");
    Ok(())
}

/// Builds `cutplane-mpi` beside the product.
fn build_mpi(bench: &Bench) -> Result<PathBuf> {
    system::ensure_installed(&system::MPI)?;
    shell::prepare(workspace::cargo("build --package cutplane-mpi --profile").arg(&bench.options.profile))?;
    Ok(bench.product.executable.with_file_name("cutplane-mpi"))
}

fn two_ranks(executable: &Path) -> Command {
    let mut mpirun = Command::new("mpirun");
    mpirun.envs(LOCAL_MPI).args(["-n", "2"]).arg(executable);
    mpirun
}

fn is_complete(run: &Run) -> bool {
    run.has_verdict() || run.status == "iteration_limit"
}

fn fastest(bench: &Bench, command: impl Fn() -> Command, file: &Path, flags: &[&str], threads: &str) -> Result<Run> {
    let once = || ours::solve_by(command(), bench, file, &[flags, &["--threads", threads]].concat());
    repeat::fastest(bench.options.repeats, once, |run| is_complete(run).then_some(run.solve_seconds))
}
