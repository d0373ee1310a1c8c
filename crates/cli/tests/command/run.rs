//! `cutplane run`, with oracles in Python that behave and that do not.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::support::Run;
use crate::{assert_fails, assert_near, piped};

/// |y − 3|. The placeholder runs at the third call, before the reply.
const ORACLE: &str = r#"
import json, os, subprocess, sys, time
for call, line in enumerate(sys.stdin, 1):
    y = json.loads(line)["point"][0] - 3
    reply = json.dumps({"value": abs(y), "subgradient": [1 if y > 0 else -1]})
    if call == 3:
        MISDEED
    print(reply, flush=True)
"#;

fn command(flags: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cutplane"));
    command.arg("run").args(flags.split_whitespace()).args(["--json", "--", "python3", "-E", "-S"]);
    command
}

fn misbehaving(flags: &str, misdeed: &str) -> Command {
    let mut command = command(&format!("--dimension 1 {flags}"));
    command.arg("-c").arg(ORACLE.replace("MISDEED", misdeed));
    command
}

fn documented(name: &str, flags: &str) -> (Run, Value) {
    let (folder, oracles) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"));
    let mut command = command(&format!("{flags} --solution out.json"));
    let run = Run::of(command.arg(oracles.join("oracles").join(name)).current_dir(&folder));
    assert!(run.code == Some(0) && run.stderr.is_empty(), "{run:?}");
    (run, serde_json::from_slice(&std::fs::read(folder.path().join("out.json")).unwrap()).unwrap())
}

#[test]
fn the_least_oracle_is_minimised_within_its_bounds() {
    assert_near(&documented("least.py", "--dimension 2").0.json()["objective"], 2.0);
    let flags = "--dimension 2 --lower -10 --upper -4,inf --start -5,-1 --constant 1";
    assert!((documented("least.py", flags).0.json()["objective"].as_f64().unwrap() - 6.0).abs() < 1e-5);
    assert_eq!(documented("least.py", "--dimension 2 --lower 0").0.json()["status"], "infeasible");
}

#[test]
fn tags_come_back_as_the_fractional_cover() {
    let duals = "--dimension 3 --maximize --linear 1 --tolerance 1e-8";
    for (name, flags) in
        [("lagrangian.py", "--components 3 --lower 0"), ("columns.py", "--components 0 --method self-dual")]
    {
        let (run, solution) = documented(name, &format!("{duals} {flags}"));
        assert_near(&run.json()["objective"], 1.5);
        let used = solution["cut_weights"].as_array().unwrap().iter().filter(|cut| cut["tag"]["used"] != 0);
        assert_eq!(used.inspect(|cut| assert_near(&cut["weight"], 0.5)).count(), 3, "{solution}");
    }
}

#[test]
fn a_floor_and_a_feasible_point_on_it_end_the_run() {
    let offer = r#"reply = reply[:-1] + ', "feasible_point": [3], "feasible_value": 0}'"#;
    let report = Run::of(&mut misbehaving("--component-bounds 0 --start 1e3 --method subgradient", offer)).json();
    assert!(report["status"] == "optimal" && report["objective"] == 0.0 && report["oracle_calls"] == 3, "{report}");
    assert_fails(&Run::of(&mut misbehaving("--component-bounds 4", "pass")), "the bound of 4 on component 0");
    assert_fails(&Run::of(&mut misbehaving("--component-bounds 0,0", "pass")), "each of the 1 components");
}

#[test]
fn an_estimate_stands_in_until_there_is_a_bound() {
    let early = Run::of(&mut misbehaving("--max-iterations 1", "pass")).json();
    assert!(early["bound"].is_null() && early["estimate"].as_f64().unwrap() < 3.0, "{early}");
    let last = Run::of(&mut misbehaving("--vertex --lower 4", "pass")).json();
    assert!(last["objective"] == 1.0 && last.get("estimate").is_some_and(Value::is_null), "{last}");
}

#[test]
fn a_search_finds_an_allowed_point() {
    let (run, solution) = documented("columns.py", "--dimension 3 --find-point --lower 0.45");
    assert_eq!(run.json()["status"], "feasible");
    let point: Vec<f64> = serde_json::from_value(solution["point"].clone()).unwrap();
    assert!((0..3).all(|i| point[i] >= 0.45 && point[i] + point[(i + 1) % 3] <= 1.0), "{point:?}");
}

#[test]
fn each_misdeed_is_named_and_leaves_the_work_so_far() {
    let misdeeds = [
        ("sys.exit(7)", "exited with status 7"),
        ("os.kill(os.getpid(), 9)", "SIGKILL"),
        ("1 / 0", "ZeroDivisionError"),
        ("subprocess.Popen(['sleep', '600']); os._exit(4)", "exited with status 4"),
        ("print('solving...')", "\"solving...\", which is not a reply"),
        ("reply = json.dumps({'value': float('nan')})", "NaN"),
        ("reply = reply.replace('subgradient', 'subgradent')", "unknown field `subgradent`"),
        ("reply = reply.replace(']', ', 0]')", "has 2 coefficients"),
        ("reply = json.dumps({'error': 'no licence'})", "no licence"),
        ("os.close(1); time.sleep(600)", "closed its standard output"),
        ("os.close(0); print(reply, flush=True); time.sleep(600)", "stopped reading"),
    ];
    for (misdeed, message) in misdeeds {
        let folder = tempfile::tempdir().unwrap();
        assert_fails(&Run::of(misbehaving("--solution out.json", misdeed).current_dir(&folder)), message);
        let saved = cutplane::formats::read_solution(&folder.path().join("out.json")).unwrap();
        assert!(saved.objective.unwrap() <= 3.0, "{misdeed}");
    }
}

/// The command's standard error ends only once every descendant that shares it is gone.
#[test]
fn a_silent_oracle_is_diagnosed_and_ended_with_its_descendants() {
    let misdeeds = [
        ("print(reply); continue", "forget to flush"),
        ("print(reply, end='', flush=True); continue", "newline"),
        ("print(reply, flush=True); time.sleep(600)", "not reading"),
        ("subprocess.run(['sh', '-c', 'trap \"\" TERM; sleep 600'])", "--oracle-timeout"),
    ];
    let children = misdeeds.map(|(misdeed, _)| piped(&mut misbehaving("--oracle-timeout 2", misdeed)).spawn().unwrap());
    for (child, (_, message)) in children.into_iter().zip(misdeeds) {
        assert_fails(&child.wait_with_output().unwrap().into(), message);
    }
}

#[test]
fn a_signal_during_a_call_is_the_status_interrupted() {
    let cases = [
        (Signal::INT, "print(reply); continue", "flush"),
        (Signal::TERM, "print('busy', file=sys.stderr); time.sleep(600)", "busy"),
        (Signal::HUP, "print('busy', file=sys.stderr); subprocess.run(['sleep', '600'])", "busy"),
    ];
    for (signal, misdeed, cue) in cases {
        let mut child = piped(&mut misbehaving("", misdeed)).spawn().unwrap();
        let (mut errors, mut line) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        while !line.contains(cue) {
            assert!(errors.read_line(&mut line).unwrap() > 0, "{line}");
        }
        kill_process(Pid::from_child(&child), signal).unwrap();
        errors.read_to_string(&mut line).unwrap();
        let run = Run::from(child.wait_with_output().unwrap());
        assert!(run.code == Some(1) && run.json()["status"] == "interrupted", "{run:?}");
    }
}

/// The oracle answers the first SIGTERM with a second signal to the command, and would outlive it.
#[test]
fn a_second_signal_leaves_no_child_behind() {
    let misdeed = "import signal; parent = os.getppid(); \
                   hang_up = lambda *_: (time.sleep(0.1), os.kill(parent, signal.SIGHUP)); \
                   signal.signal(signal.SIGTERM, hang_up); hang_up(); time.sleep(600)";
    // This returns once nothing holds the command's standard error open.
    let run = Run::of(&mut misbehaving("", misdeed));
    assert!(run.code.is_none() || run.json()["status"] == "interrupted", "{run:?}");
}

#[test]
fn an_oracle_that_never_replies_or_is_another_one_replaces_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &str, script: &str| {
        let flags = format!("--dimension 1 --checkpoint k --solution s --trace t {flags}");
        Run::of(command(&flags).arg("-c").arg(script.replace("MISDEED", "pass")).current_dir(&folder))
    };
    let files = || ["k", "s", "t"].map(|name| std::fs::read(folder.path().join(name)).unwrap());
    assert_eq!(run("", ORACLE).code, Some(0));
    let before = files();
    assert_fails(&run("--warm-start s", "mistyped"), "s is left as it was");
    assert_fails(&run("--resume k", "mistyped"), "exited with status 1");
    assert_fails(&run("--resume k", &ORACLE.replace("- 3", "- 50")), "not the one whose work it holds");
    assert!(files() == before);
    assert_eq!(run("--resume k", ORACLE).code, Some(0));
}

#[test]
fn no_output_may_be_the_oracle() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("oracle.py"), ORACLE).unwrap();
    let run = Run::of(command("--dimension 1 --checkpoint ./oracle.py").arg("oracle.py").current_dir(&folder));
    assert_fails(&run, "--checkpoint and the oracle's command both name oracle.py");
}

#[test]
fn the_time_limit_ends_a_call() {
    assert_eq!(Run::of(&mut misbehaving("--time-limit 0.5", "time.sleep(600)")).json()["status"], "time_limit");
}

#[test]
fn a_second_reply_to_one_query_gives_no_verdict() {
    let run = Run::of(&mut misbehaving("", "print(reply)"));
    assert!(run.code == Some(2) && run.stdout.is_empty(), "{run:?}");
}

#[test]
fn a_bad_exit_after_the_last_reply_is_a_warning() {
    let run = Run::of(&mut misbehaving("", "import atexit; atexit.register(os._exit, 5)"));
    assert!(run.code == Some(0) && run.json()["warnings"][0].as_str().unwrap().contains("status 5"), "{run:?}");
}

#[test]
fn bad_usage_is_refused() {
    assert_fails(&Run::of(&mut command("--dimension 3 --lower 1,2")), "--lower has 2 numbers");
    assert_fails(&Run::of(&mut command("--dimension 3 --upper nan")), "not a number");
    assert_fails(&Run::of(&mut command("--dimension 0")), "--dimension");
    let mut missing = Command::new(env!("CARGO_BIN_EXE_cutplane"));
    assert_fails(&Run::of(missing.args(["run", "--dimension", "1", "--", "true; true"])), "cannot start");
}
