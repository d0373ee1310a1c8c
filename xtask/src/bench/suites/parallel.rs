//! What a second thread or a second rank gains, and what a message between ranks costs.

use std::{cmp, panic, thread};

use super::*;
use crate::bench::ways::run_by;

/// A limit on iterations keeps a run short, and leaves its work the same however it is spread.
const PUBLIC: &[&str] = &[
    "storm × 2000, 5 iterations: smps/large/storm.cor --samples=2000 --max-iterations=5",
    "ssn × 2000, 5 iterations: smps/large/ssn.cor --samples=2000 --max-iterations=5",
    "lands3: smps/large/lands3.cor",
    "Winnipeg: traffic/Winnipeg_net.tntp",
];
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

pub const ALL: &[Experiment] = &[
    Experiment {
        cases: &[Arguments("solve", PUBLIC), Generated(&["blocks 4000 50"])],
        prepare: |bench, part| {
            match bench.program("cutplane-mpi").and_then(|_| shell::read(Command::new("mpirun").arg("--version"))) {
                Ok(banner) => part.peer(banner.lines().next().unwrap_or_default().to_owned()),
                Err(_) => part.lacks("cutplane-mpi could not be built."),
            }
            Ok(())
        },
        ours: take_turns,
        is_right: |_, run| run.has_verdict() || run.status() == "iteration_limit",
        report,
        ..STANDARD
    },
    Experiment {
        heading: "The cost of a message",
        cases: &[Measured("exchange", exchange)],
        report: |part, all| {
            let value: Column = ("between two ranks of one machine", |case| case.ours.figure("value"));
            part.table(all, &[("term of the scaling model", NAME.1), value]);
        },
        ..STANDARD
    },
];

fn two_ranks(bench: &Bench, program: &str) -> Result<Command> {
    let mut mpirun = Command::new("mpirun");
    mpirun.envs(LOCAL_MPI).args(["--quiet", "-n", "2"]).arg(bench.built.executable(program)?);
    Ok(mpirun)
}

/// One run in each way. That of `copies` is the slower of two on one thread each that ran at once.
fn round(bench: &Bench, case: &Case) -> Result<Vec<(String, Run)>> {
    let alone = |command: Command| run_by(command, case, "--threads=1", case.limit);
    let mut runs = vec![("one".into(), alone(bench.program("cutplane")?)?)];
    runs.push(("threads".into(), solve_once(bench, case, "--threads=2")?));
    if let Ok(mpirun) = two_ranks(bench, "cutplane-mpi") {
        runs.push(("ranks".into(), alone(mpirun)?));
    }
    let (first, second) = (bench.program("cutplane")?, bench.program("cutplane")?);
    let (second, first) = thread::scope(|scope| {
        let first = scope.spawn(|| alone(first));
        (alone(second), first.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    });
    runs.push(("copies".into(), cmp::max_by(first?, second?, |a, b| a.number(SECONDS).total_cmp(&b.number(SECONDS)))));
    Ok(runs)
}

/// The ways take turns, so that a busy spell of the machine falls on all of them. Each keeps its fastest run, unless
/// one failed, which must show.
fn take_turns(bench: &Bench, case: &mut Case) -> Result<Run> {
    let seconds = |run: &Run| if case.accepts(run) { run.number(SECONDS) } else { 0.0 };
    let mut best = round(bench, case)?;
    for _ in 1..ROUNDS_PER_REPEAT * bench.options.repeats {
        for (best, next) in best.iter_mut().zip(round(bench, case)?) {
            if seconds(&next.1) < seconds(&best.1) {
                *best = next;
            }
        }
    }
    case.others = best;
    Ok(case["one"].clone())
}

fn gain(case: &Case, way: &str) -> Bounded {
    match &case[way] {
        run if run.0.is_null() => Bounded::ABSENT,
        run if case.is_right() && case.accepts(run) => {
            Bounded::exactly(case.ours.number(SECONDS) / run.number(SECONDS))
        }
        _ => Bounded::UNSOLVED,
    }
}

fn share_of_blocks(case: &Case) -> f64 {
    case.ours.number("block_seconds") / case.ours.number(SECONDS)
}

fn report(part: &mut Part, all: &Group) {
    const COLUMNS: &[Column] = &[
        NAME,
        ("one thread, s", TIME.1),
        ("share of the blocks", |case| figure(share_of_blocks(case))),
        ("two threads", |case| gain(case, "threads").to_string()),
        ("two ranks", |case| gain(case, "ranks").to_string()),
        ("two copies", |case| figure(2.0 * gain(case, "copies").value)),
    ];
    part.table(all, COLUMNS);
    let named = |case: &Case| ["threads", "ranks"].map(|way| (format!("{} on two {way}", case.name), gain(case, way)));
    let gains = all.iter().flat_map(named).filter(|(_, gain)| gain.is_present());
    part.compare("", "one thread's time to two cores'", gains.collect());
    for way in ["threads", "ranks"] {
        let gains = all.iter().filter(|case| share_of_blocks(case) >= 0.9).map(|case| gain(case, way));
        let mut gains = Vec::from_iter(gains.filter(|gain| gain.is_present()));
        gains.sort_by(|a, b| a.value.total_cmp(&b.value));
        if let Some((least, most)) = gains.first().zip(gains.last()) {
            let claim = format!("Two {way} give 1.7× where the blocks take 90% of the time");
            part.judged(&claim, format!("{least}× at worst, {most}× at best"), Verdict::reaching(*least, 1.7));
        }
    }
}

fn exchange(bench: &Bench, _: &mut Part) -> Result<Vec<Case>> {
    if bench.program("cutplane-mpi").is_err() {
        return Ok(Vec::new());
    }
    let run = process::watch(two_ranks(bench, "exchange")?, None, bench.options.cap)?.report();
    let terms =
        [("latency, µs", 1e6 * run.number("latency_seconds")), ("rate, MB/s", run.number("bytes_a_second") / 1e6)];
    anyhow::ensure!(terms.iter().all(|term| term.1.is_finite()), "the exchange between two ranks gave no figures");
    Ok(terms.map(|(term, value)| Case::measured(term, json!({ "value": value }))).into())
}
