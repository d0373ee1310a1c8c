//! What a second thread or a second rank gains, and what a message between ranks costs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{cmp, panic, thread};

use anyhow::{Context, Result};

use crate::bench::bounded::Bounded;
use crate::bench::instance::{self, Recipe};
use crate::bench::ours::{self, Run};
use crate::bench::programs::Program;
use crate::bench::report::{Part, Table, Verdict, figure, or_absent};
use crate::bench::{Bench, sources};
use crate::{shell, workspace};

/// A name, a collection, a file in it, and flags. A limit on iterations keeps a run short, and leaves its work the
/// same however it is spread.
const PUBLIC: [(&str, &str, &str, &[&str]); 4] = [
    ("storm × 2000, 5 iterations", "smps", "large/storm.cor", &["--samples=2000", "--max-iterations=5"]),
    ("ssn × 2000, 5 iterations", "smps", "large/ssn.cor", &["--samples=2000", "--max-iterations=5"]),
    ("lands3", "smps", "large/lands3.cor", &[]),
    ("Winnipeg", "traffic", "Winnipeg_net.tntp", &[]),
];
const GENERATED: Recipe = Recipe::Blocks(4_000, 50);
/// The oracle dominates where the blocks take this share of one thread's time.
const DOMINANT: f64 = 0.9;
const GOAL: f64 = 1.7;
/// A ratio of two times near its goal needs more runs than a time does.
const ROUNDS_PER_REPEAT: usize = 2;

/// Keeps Open MPI on this machine, and lets it run in a container.
const LOCAL_MPI: [(&str, &str); 6] = [
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    ("OMPI_MCA_plm", "isolated"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
];

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let mpi = bench.programs.path(Program::CutplaneMpi).ok();
    match shell::read(Command::new("mpirun").arg("--version")).ok().filter(|_| mpi.is_some()) {
        Some(banner) => part.peer(banner.lines().next().unwrap_or_default().to_owned()),
        None => part.lacks("cutplane-mpi could not be built."),
    }
    speed_ups(bench, part, mpi)?;
    if mpi.is_some() && bench.options.selects("exchange") {
        exchange(bench, part)?;
    }
    Ok(())
}

fn cases(bench: &Bench, part: &mut Part) -> Result<Vec<(String, PathBuf, Vec<String>)>> {
    let mut cases = Vec::new();
    for (name, collection, file, flags) in PUBLIC.into_iter().filter(|case| bench.options.selects(case.0)) {
        if instance::is_present(collection) {
            cases.push((name.to_owned(), workspace::data().join(collection).join(file), ours::with(&[], flags)));
        } else {
            part.lacks(&sources::absence(collection));
        }
    }
    if bench.options.selects(&GENERATED.name()) {
        let (instance, flags) = GENERATED.write(bench)?;
        cases.push((instance.name, instance.file, flags));
    }
    Ok(cases)
}

/// One solve in each way. The ways take turns, so that a busy spell of the machine falls on all of them.
struct Runs {
    one: Run,
    two: Run,
    ranks: Option<Run>,
    /// The slower of two copies of `one` that ran at once.
    twins: Run,
}

impl Runs {
    fn once(bench: &Bench, file: &Path, flags: &[String], mpi: Option<&Path>) -> Result<Self> {
        let cap = bench.options.cap;
        let solve =
            |command: Command, threads: &str| ours::solve_by(command, file, &ours::with(flags, &[threads]), cap);
        let (one, two) = (solve(bench.cutplane(), "--threads=1")?, solve(bench.cutplane(), "--threads=2")?);
        let ranks = mpi.map(|mpi| solve(two_ranks(mpi), "--threads=1")).transpose()?;
        let (first, second) = thread::scope(|scope| {
            let command = bench.cutplane();
            let first = scope.spawn(|| solve(command, "--threads=1"));
            let second = solve(bench.cutplane(), "--threads=1");
            (first.join().unwrap_or_else(|panic| panic::resume_unwind(panic)), second)
        });
        let twins = cmp::max_by(first?, second?, |a, b| a.solve_seconds.total_cmp(&b.solve_seconds));
        Ok(Self { one, two, ranks, twins })
    }

    fn or_faster(self, next: Self) -> Self {
        Self {
            one: faster(self.one, next.one),
            two: faster(self.two, next.two),
            ranks: self.ranks.zip(next.ranks).map(|(best, next)| faster(best, next)),
            twins: faster(self.twins, next.twins),
        }
    }
}

fn speed_ups(bench: &Bench, part: &mut Part, mpi: Option<&Path>) -> Result<()> {
    let mut table =
        Table::new(&["instance", "one thread, s", "share of the blocks", "two threads", "two ranks", "two copies"]);
    let (mut all, mut dominated) = (Vec::new(), [("threads", Vec::new()), ("ranks", Vec::new())]);
    for (name, file, flags) in cases(bench, part)? {
        let round = || Runs::once(bench, &file, &flags, mpi);
        let Runs { one, two, ranks, twins } = (1..ROUNDS_PER_REPEAT * bench.options.repeats)
            .try_fold(round()?, |best, _| round().map(|next| best.or_faster(next)))?;
        let gain = |run: Run| {
            Bounded::exactly(one.solve_seconds).over(seconds_if_complete(&one).and(seconds_if_complete(&run)))
        };
        let (gains, share) = ([Some(two), ranks].map(|run| run.map(gain)), one.block_seconds / one.solve_seconds);
        for (gain, (way, of_way)) in gains.into_iter().zip(&mut dominated) {
            all.extend(gain.map(|gain| (format!("{name} on two {way}"), gain)));
            of_way.extend(gain.filter(|_| share >= DOMINANT));
        }
        let ceiling = figure(2.0 * gain(twins).value);
        table.push([name, figure(one.solve_seconds), figure(share), or_absent(gains[0]), or_absent(gains[1]), ceiling]);
    }
    part.table(&table);
    part.worst("one thread's time to two cores'", &all);
    for (way, mut gains) in dominated {
        gains.sort_by(|a, b| a.value.total_cmp(&b.value));
        if let Some((least, most)) = gains.first().zip(gains.last()) {
            part.goal(
                format!("Two {way} give {GOAL}× where the blocks take {:.0}% of the time", 100.0 * DOMINANT),
                format!("{least}× at worst, {most}× at best"),
                Verdict::reaching(*least, GOAL),
            );
        }
    }
    Ok(())
}

fn exchange(bench: &Bench, part: &mut Part) -> Result<()> {
    let command = two_ranks(bench.programs.path(Program::Exchange)?);
    let (report, _) = ours::report_of(command, bench.options.cap, "the exchange")?;
    let figures = report["latency_seconds"].as_f64().zip(report["bytes_a_second"].as_f64());
    let (latency, rate) = figures.context("the exchange between two ranks gave no figures")?;
    let mut table = Table::new(&["term of the scaling model", "between two ranks of one machine"]);
    table.push(["latency, µs".to_owned(), figure(1e6 * latency)]);
    table.push(["rate, MB/s".to_owned(), figure(rate / 1e6)]);
    part.heading("The cost of a message");
    part.table(&table);
    Ok(())
}

fn two_ranks(executable: &Path) -> Command {
    let mut mpirun = Command::new("mpirun");
    mpirun.envs(LOCAL_MPI).args(["--quiet", "-n", "2"]).arg(executable);
    mpirun
}

fn seconds_if_complete(run: &Run) -> Option<f64> {
    (run.has_verdict() || run.status == "iteration_limit").then_some(run.solve_seconds)
}

/// The faster of two runs, unless one failed, which must show.
fn faster(best: Run, next: Run) -> Run {
    let seconds = |run: &Run| seconds_if_complete(run).unwrap_or(0.0);
    if seconds(&next) < seconds(&best) { next } else { best }
}
