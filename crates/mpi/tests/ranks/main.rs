//! Several ranks answer as one process does, and a job that cannot go on ends with a message.

#![cfg(unix)]

mod job;
mod models;

use std::fs::{self, File};

use rustix::process::{Pid, Signal, kill_process};

use job::{Folder, HUNG, Run};

/// A solve that lasts for minutes, in calls that are short.
const LONG: &str = "solve stock.cor --relax --samples 20000 --method subgradient --tolerance 1e-12 --json --threads 1";

/// Three ranks give the report and the solution file of one process, to the last bit.
#[track_caller]
fn check_against_one_process(files: models::Files, model: &str) -> Run {
    let folder = Folder::with(files);
    let [alone, spread] = [1, 3].map(|ranks| {
        let arguments = format!("solve {model} --json --threads 1 --solution {ranks}.json");
        let run = folder.run(&vec![arguments.as_str(); ranks]);
        assert_eq!(run.code, Some(0), "{run:?}");
        (run, fs::read_to_string(folder.path().join(format!("{ranks}.json"))).unwrap())
    });
    assert_eq!(alone.0.report()["status"], "optimal");
    assert_eq!((spread.0.report(), &spread.0.stderr, spread.1), (alone.0.report(), &alone.0.stderr, alone.1));
    spread.0
}

#[test]
fn ranks_share_the_scenarios_of_a_stochastic_program() {
    let run = check_against_one_process(models::stock("stock", 8, 7), "stock.cor --samples 3000 --seed 4 --relax");
    assert!(run.stdout.contains("block_seconds") && run.stderr.matches("warning").count() == 2, "{run:?}");
}

#[test]
fn ranks_share_the_scenarios_of_an_integer_search() {
    let run = check_against_one_process(models::stock("stock", 4, 7), "stock.cor");
    assert_eq!(run.report()["method"], "branch-and-cut");
}

#[test]
fn ranks_share_the_origins_of_a_network() {
    check_against_one_process(models::ring(), "ring_net.tntp");
}

#[test]
fn ranks_share_the_agents_of_an_assignment() {
    check_against_one_process(models::jobs(), "jobs.txt --format gap");
}

#[test]
fn ranks_share_the_blocks_of_a_linear_program() {
    check_against_one_process(models::plants(), "plants.mps --blocks plants.dec");
}

#[test]
fn ranks_share_the_periods_that_linking_columns_hold_together() {
    let mut text = Vec::new();
    cutplane_benches::Expansion { periods: 5, hours: 12, seed: 1 }.write_lp(&mut text).unwrap();
    let run =
        check_against_one_process(vec![("grid.lp".into(), String::from_utf8(text).unwrap())], "grid.lp --benders auto");
    assert!(run.stdout.contains("block_seconds"), "{run:?}");
}

#[test]
fn a_model_without_blocks_is_read_by_the_leader_alone() {
    let folder = Folder::with(models::plants());
    let mut job = folder.job(&["solve - --format mps --json"; 2]);
    let run = Run::from(job.stdin(File::open(folder.path().join("plants.mps")).unwrap()).output().unwrap());
    assert_eq!((run.code, run.report()), (Some(0), folder.run(&["solve plants.mps --json"]).report()));
}

#[test]
fn blocks_cannot_come_from_standard_input() {
    let folder = Folder::with(models::jobs());
    let mut job = folder.job(&["solve - --format gap"; 2]);
    let run = Run::from(job.stdin(File::open(folder.path().join("jobs.txt")).unwrap()).output().unwrap());
    run.assert_fails("rank 1: every rank must read the model");
}

#[test]
fn limits_and_bad_usage_have_the_exit_codes_of_one_process() {
    let folder = Folder::with(models::ring());
    let stopped = folder.run(&["solve ring_net.tntp --max-iterations 2 --json"; 2]);
    assert_eq!((stopped.code, &stopped.report()["status"]), (Some(1), &"iteration_limit".into()));
    for (arguments, cause) in [("solve --nonsense", "unexpected argument"), ("--rank-timeout 0", "number of seconds")] {
        let run = folder.run(&[arguments; 2]);
        run.assert_fails(cause);
        assert_eq!(run.stderr.matches(cause).count(), 1, "{run:?}");
    }
}

#[test]
fn a_rank_without_the_model_or_with_another_is_named() {
    let folder = Folder::with([models::stock("stock", 4, 7), models::stock("stale", 4, 8)].concat());
    folder.run(&["solve stock.cor", "solve stock.cor", "solve absent.cor"]).assert_fails("rank 2: absent.cor");
    folder.run(&["solve stock.cor", "solve stale.cor"]).assert_fails("rank 1: its copy of stale.cor differs");
}

#[test]
fn a_rank_with_other_blocks_or_another_sample_is_named() {
    let folder = Folder::with([models::plants(), models::stock("stock", 4, 7), models::ring()].concat());
    let blocks = fs::read_to_string(folder.path().join("plants.dec")).unwrap();
    let swapped = blocks.replace("PLANT0", "?").replace("PLANT1", "PLANT0").replace('?', "PLANT1");
    fs::write(folder.path().join("stale.dec"), swapped).unwrap();
    for ranks in [
        ["solve plants.mps --blocks plants.dec", "solve plants.mps --blocks stale.dec"],
        ["solve stock.cor --samples 9", "solve stock.cor --samples 9 --seed 1"],
        ["solve ring_net.tntp", "solve ring_net.tntp --link-cost linear"],
    ] {
        folder.run(&ranks).assert_fails("differs from the leader's");
    }
}

#[test]
fn a_killed_rank_ends_the_job() {
    let folder = Folder::with(models::stock("stock", 60, 7));
    let job = folder.start(&[LONG; 2]);
    folder.signal(1, Signal::KILL);
    let run = Run::of(job);
    assert!(![Some(0), Some(HUNG)].contains(&run.code) && run.stderr.contains("rank 1"), "{run:?}");
}

#[test]
fn a_silent_rank_ends_the_job() {
    for rank in [0, 1] {
        let folder = Folder::with(models::stock("stock", 60, 7));
        let job = folder.start(&[format!("{LONG} --rank-timeout 2").as_str(); 2]);
        folder.signal(rank, Signal::STOP);
        let run = Run::of(job);
        let cause = format!("rank {rank} has been silent for 2 s");
        assert!(run.code == Some(2) && run.stderr.contains(&cause), "{run:?}");
    }
}

#[test]
fn a_signal_to_every_rank_still_gives_a_report() {
    let folder = Folder::with(models::stock("stock", 60, 7));
    let job = folder.start(&[LONG; 2]);
    [1, 0].into_iter().for_each(|rank| folder.signal(rank, Signal::TERM));
    let run = Run::of(job);
    assert_eq!((run.code, &run.report()["status"]), (Some(1), &"interrupted".into()));
}

#[test]
fn control_c_at_the_launcher_ends_the_job() {
    let folder = Folder::with(models::stock("stock", 60, 7));
    let job = folder.start(&[LONG; 2]);
    kill_process(Pid::from_child(&job), Signal::INT).unwrap();
    let run = Run::of(job);
    assert!(![Some(0), Some(HUNG)].contains(&run.code), "{run:?}");
}
