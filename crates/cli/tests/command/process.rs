//! Signals, terminals and closed pipes.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};

use crate::support::{Run, solve};
use crate::{FURNITURE, case, piped};

fn send(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

fn wait_for_line(stream: &mut impl Read) {
    assert!(BufReader::with_capacity(1, stream).read_line(&mut String::new()).unwrap() > 0);
}

#[test]
fn a_signal_while_reading_is_the_status_interrupted() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let mut child = piped(solve().args(["-", "--json", "--format", "mps"])).spawn().unwrap();
        // More than a pipe holds, so the command is reading by the time that this returns.
        let mut input = child.stdin.take().unwrap();
        input.write_all("* comment\n".repeat(200_000).as_bytes()).unwrap();
        send(&child, signal);
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!((run.code, &run.json()["status"]), (Some(1), &"interrupted".into()));
    }
}

/// A covering model that takes long to solve, and whose first line of standard error shows that it has been read.
fn slow_model() -> String {
    let (rows, columns) = (2000u64, 40_000u64);
    let mut text = "ROWS\n N COST\n N UNUSED\n".to_owned();
    text.extend((0..rows).map(|row| format!(" G R{row}\n")));
    text += "COLUMNS\n";
    for column in 0..columns {
        let scramble = |salt: u64| (column * 8 + salt).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_pow(2) >> 40;
        text += &format!(" C{column} COST {}\n", 100 + scramble(0) % 50);
        text.extend((0..5).map(|band| format!(" C{column} R{} 1\n", band + 5 * (scramble(band + 1) % (rows / 5)))));
    }
    text += "RHS\n";
    text.extend((0..rows).map(|row| format!(" RHS R{row} 1\n")));
    text + "ENDATA\n"
}

#[test]
fn a_signal_while_solving_still_writes_the_solution() {
    let directory = tempfile::tempdir().unwrap();
    let (model, solution) = (directory.path().join("slow.mps"), directory.path().join("out.json"));
    fs::write(&model, slow_model()).unwrap();
    let mut child =
        piped(solve().arg(model).args(["--json", "--threads", "1", "--solution"]).arg(&solution)).spawn().unwrap();
    wait_for_line(child.stderr.as_mut().unwrap());
    send(&child, Signal::INT);
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.code, &run.json()["status"]), (Some(1), &"interrupted".into()));
    assert_eq!(cutplane::formats::read_solution(&solution).unwrap().status, cutplane::Status::Interrupted);
}

#[test]
fn a_second_signal_ends_a_command_that_cannot_stop() {
    let directory = tempfile::tempdir().unwrap();
    let unread_pipe = directory.path().join("pipe");
    assert!(Command::new("mkfifo").arg(&unread_pipe).status().unwrap().success());
    let mut child = piped(solve().arg(case(FURNITURE)).arg("--solution").arg(unread_pipe)).spawn().unwrap();
    wait_for_line(child.stdout.as_mut().unwrap());
    while child.try_wait().unwrap().is_none() {
        send(&child, Signal::INT);
        std::thread::sleep(Duration::from_millis(100));
    }
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
}

#[test]
fn closed_pipes_leave_the_exit_code_alone() {
    for flags in [&[][..], &["--json"], &["--solution", "-"]] {
        let closed = || io::pipe().unwrap().1;
        let status = solve().arg(case(FURNITURE)).args(flags).stdout(closed()).stderr(closed()).status().unwrap();
        assert_eq!(status.code(), Some(0));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_a_failure() {
    let full_disk = File::options().write(true).open("/dev/full").unwrap();
    crate::assert_fails(&Run::of(solve().arg(case(FURNITURE)).stdout(full_disk)), "cannot write to standard output");
}

#[test]
fn a_terminal_gets_the_live_table_beside_clean_json() {
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
    let name = pty::ptsname(&screen, Vec::new()).unwrap();
    let mut terminal = File::options().write(true).open(name.to_str().unwrap()).unwrap();
    let run = Run::of(solve().arg(case("spp-odd-cycle")).arg("--json").stderr(terminal.try_clone().unwrap()));
    assert_eq!(run.json()["status"], "optimal");
    terminal.write_all(b"end\n").unwrap();
    let lines = BufReader::new(File::from(screen)).lines().map(Result::unwrap).take_while(|line| line != "end");
    let table: Vec<Vec<String>> = lines.map(|line| line.split_whitespace().map(str::to_owned).collect()).collect();
    assert_eq!(table[0], ["iteration", "objective", "bound", "gap", "cuts", "time"]);
    assert!(table.len() > 1 && table[1..].iter().all(|row| row[0].parse::<usize>().is_ok()), "{table:?}");
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let mut nohup = Command::new("nohup");
    nohup.args([env!("CARGO_BIN_EXE_cutplane"), "solve", "-", "--json", "--format", "mps"]);
    let mut child = piped(&mut nohup).spawn().unwrap();
    let (mut input, comments) = (child.stdin.take().unwrap(), "* comment\n".repeat(200_000));
    input.write_all(comments.as_bytes()).unwrap();
    send(&child, Signal::HUP);
    input.write_all((comments + &fs::read_to_string(case(FURNITURE)).unwrap()).as_bytes()).unwrap();
    drop(input);
    assert_eq!(Run::from(child.wait_with_output().unwrap()).json()["status"], "optimal");
}

/// Each further arena of the allocator would reserve 64 MiB, and leave no room under some of these caps.
#[test]
#[cfg(target_os = "linux")]
fn a_small_model_is_solved_under_any_modest_cap_on_address_space() {
    for megabytes in (120..=260).step_by(2) {
        let mut limited = Command::new("sh");
        limited.arg("-c").arg(format!("ulimit -v {} && exec \"$@\"", megabytes << 10)).arg("sh");
        limited.args([env!("CARGO_BIN_EXE_cutplane"), "solve", "--threads", "1"]).arg(case(FURNITURE));
        // `cargo xtask test` links OpenBLAS.
        let run = Run::of(limited.env("OPENBLAS_NUM_THREADS", "1"));
        assert_eq!(run.code, Some(0), "{megabytes} MiB: {run:?}");
    }
}
