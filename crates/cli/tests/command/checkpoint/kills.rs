//! Processes that are killed or signalled, and a disk that fills.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use cutplane::formats::checkpoint::{Entry, read_checkpoint};
use cutplane::{Options, OracleError, Problem, Query, Status};
use rustix::process::{Pid, Signal, kill_process};

use super::files::{command, finish};
use super::models::{COMMANDS, distance, scrambled, write_all};
use crate::piped;
use crate::support::{Run, close};

const INTERVALS: [&str; 3] = ["1", "0", "0.002"];
/// A run of many calls that takes far longer than a signal does to arrive.
const LONG: &str = "example l1-fit --n 150 --method kelley";

/// The most calls that the checkpoint holds of any run. It must be readable at every moment that it exists.
fn calls_in(path: &Path) -> usize {
    let records = if path.exists() { read_checkpoint(path).unwrap().records } else { Vec::new() };
    let calls = records.iter().map(|(_, entry)| match entry {
        Entry::Call(call) => call.work.map_or(0, |work| work.oracle_calls + 1),
        Entry::Snapshot(snapshot) => snapshot.work.oracle_calls,
        _ => 0,
    });
    calls.max().unwrap_or(0)
}

/// Sends `signal` once `is_time`, unless `child` has ended by then.
fn signal_when(child: &mut Child, signal: Signal, is_time: impl Fn() -> bool) {
    while child.try_wait().unwrap().is_none() {
        if is_time() {
            return kill_process(Pid::from_child(child), signal).unwrap();
        }
        std::thread::sleep(Duration::from_micros(100));
    }
}

#[test]
fn killed_at_fifty_seeded_moments_every_family_ends_at_its_optimum() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, path) = (folder.path(), folder.path().join("run"));
    write_all(folder);
    let wholes = COMMANDS.map(|model| Run::of(&mut command(folder, model)).json());
    let (mut kills, mut seed) = (0, 0);
    // A run that ends before the signal reaches it does not count.
    while kills < 50 {
        let (model, whole) = (COMMANDS[seed % COMMANDS.len()], &wholes[seed % COMMANDS.len()]);
        let arguments = format!("{model} --checkpoint run --resume run --checkpoint-interval {}", INTERVALS[seed % 3]);
        let moment = scrambled(seed, whole["iterations"].as_u64().unwrap() as usize);
        let mut child = piped(&mut command(folder, &arguments)).spawn().unwrap();
        signal_when(&mut child, Signal::KILL, || calls_in(&path) >= moment);
        kills += usize::from(child.wait().unwrap().signal().is_some());
        finish(folder, &arguments, whole);
        fs::remove_file(&path).unwrap();
        seed += 1;
    }
}

/// Also runs as the child that is killed, in a folder that the variable names. It writes a byte as each call begins.
#[test]
fn a_kill_costs_at_most_the_call_in_flight() {
    const CHILD: &str = "CUTPLANE_TEST_VICTIM";
    let solve_in = |folder: &Path| {
        let mut log = OpenOptions::new().append(true).open(folder.join("calls")).unwrap();
        let mut oracle = |query: &Query| {
            log.write_all(b".")?;
            Ok::<_, OracleError>(distance(query))
        };
        let interval = fs::read_to_string(folder.join("interval")).unwrap().parse().unwrap();
        let options = Options::default().with_checkpoint(folder.join("run")).with_resume(folder.join("run"));
        let options = options.with_checkpoint_interval(Duration::from_secs_f64(interval)).with_threads(1);
        cutplane::solve(&Problem::new(25), &mut oracle, &options).unwrap()
    };
    if let Some(folder) = std::env::var_os(CHILD) {
        return assert_eq!(solve_in(folder.as_ref()).status, Status::Optimal);
    }
    for interval in INTERVALS {
        let folder = tempfile::tempdir().unwrap();
        let (folder, log) = (folder.path(), folder.path().join("calls"));
        fs::write(&log, "").and(fs::write(folder.join("interval"), interval)).unwrap();
        let (calls, mut kills) = (|| fs::metadata(&log).unwrap().len() as usize, 0);
        for seed in 0..6 {
            let mut victim = Command::new(std::env::current_exe().unwrap());
            victim.arg("a_kill_costs_at_most_the_call_in_flight").env(CHILD, folder).stdout(Stdio::null());
            let (moment, mut child) = (calls() + 1 + scrambled(seed, 6), victim.spawn().unwrap());
            signal_when(&mut child, Signal::KILL, || calls() >= moment);
            let status = child.wait().unwrap();
            assert!(status.success() || status.signal().is_some());
            kills += usize::from(!status.success());
        }
        let outcome = solve_in(folder);
        assert!(outcome.status == Status::Optimal && close(outcome.objective(), 1.0, 1e-6));
        // Each of the six resumes also asks one saved query again.
        assert!((0..=kills + 6).contains(&(calls() - outcome.work.oracle_calls)), "{} calls: {outcome:?}", calls());
    }
}

#[test]
fn a_signal_closes_the_checkpoint_with_every_call_in_it() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let folder = tempfile::tempdir().unwrap();
        let (folder, path) = (folder.path(), folder.path().join("run"));
        let mut child = piped(&mut command(folder, &format!("{LONG} --checkpoint run"))).spawn().unwrap();
        signal_when(&mut child, signal, || calls_in(&path) >= 3);
        let report = Run::from(child.wait_with_output().unwrap()).json();
        assert_eq!((&report["status"], &report["oracle_calls"]), (&"interrupted".into(), &calls_in(&path).into()));
        let again = Run::of(&mut command(folder, &format!("{LONG} --resume run --max-iterations {}", calls_in(&path))));
        assert_eq!(again.json()["objective"], report["objective"]);
    }
}

#[test]
fn a_full_disk_leaves_the_last_checkpoint_whole_and_the_run_alive() {
    for interval in ["1", "0"] {
        let folder = tempfile::tempdir().unwrap();
        let (folder, path) = (folder.path(), folder.path().join("run"));
        let inner = command(folder, &format!("example maxquad --checkpoint run --checkpoint-interval {interval}"));
        let mut limited = Command::new("sh");
        limited.current_dir(folder).args(["-c", "ulimit -f 8 && exec \"$@\"", "sh"]);
        let run = Run::of(limited.arg(inner.get_program()).args(inner.get_args()));
        let report = run.json();
        assert!(run.code == Some(0) && report["warnings"].to_string().contains("cannot write checkpoint"), "{run:?}");
        assert!((1..report["oracle_calls"].as_u64().unwrap() as usize).contains(&calls_in(&path)));
        assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
        finish(folder, "example maxquad --resume run", &report);
    }
}
