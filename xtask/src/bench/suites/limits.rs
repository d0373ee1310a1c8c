//! The time and memory that it takes to refuse an input that is past a limit.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::bounded::Bounded;
use crate::bench::process::{self, Transcript};
use crate::bench::report::{Part, Table, Verdict, figure, or_absent};
use crate::bench::statistics::most;
use crate::{shell, workspace};

const GOAL_SECONDS: f64 = 2.0;
const GOAL_MEGABYTES: f64 = 200.0;

enum Input {
    /// A file's name, its beginning, and a text that follows so many times.
    Text(&'static str, &'static str, &'static str, usize),
    /// Two gigabytes of columns, compressed by this program.
    Bomb(&'static str),
    /// A file of so many bytes, which takes no room on the disk.
    Hollow(u64),
    /// An SMPS model with 70 independent right-hand sides of ten outcomes each.
    Scenarios,
    /// Only these arguments.
    Command(&'static str),
}

const CASES: [(&str, Input); 13] = [
    ("a header that claims 1e12 columns", Input::Text("spp1", "3 1000000000000\n", "", 0)),
    ("a header that claims 1e12 cities", Input::Text("a.tsp", "TYPE: TSP\nDIMENSION: 1000000000000\n", "", 0)),
    ("a matrix inequality of order 1e8", Input::Text("a.dat-s", "1\n1\n100000000\n1\n1 1 1 1 1\n", "", 0)),
    ("a line of 64 MB", Input::Text("a.mps", "NAME ", "xxxxxxxxxxxxxxxx", 4_000_000)),
    ("a million nested brackets", Input::Text("a.gp", "minimize ", "(", 1_000_000)),
    ("a file of 20 GB", Input::Hollow(20_000_000_000)),
    ("a gzip bomb", Input::Bomb("gzip")),
    ("a bzip2 bomb", Input::Bomb("bzip2")),
    ("an xz bomb", Input::Bomb("xz")),
    ("a zstd bomb", Input::Bomb("zstd")),
    ("1e70 scenarios", Input::Scenarios),
    ("an example of 1e12 variables", Input::Command("example maxq --n 1000000000000")),
    ("a dense matrix of order 1e6", Input::Command("example maxq --n 1000000 --max-dimension 1e6 --method ellipsoid")),
];

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let (mut table, mut room, mut runs) =
        (Table::new(&["input", "refused by", "time, ms", "MB"]), Vec::new(), Vec::new());
    for (name, input) in CASES.iter().filter(|(name, _)| bench.options.selects(name)) {
        if let Input::Bomb(program) = input
            && !shell::succeeds(&[program, "--help"])
        {
            part.text(&format!("`{program}` is not installed, so its bomb was left out."));
            continue;
        }
        let folder = tempfile::tempdir_in(workspace::scratch("instances")?)?;
        let mut command = bench.cutplane();
        command.current_dir(&folder).args(input.write(folder.path())?.split(' '));
        let run = process::watch(command, None, bench.options.cap)?;
        eprintln!("{name}: {}", run.last_words());
        let flag = limit_named(&run);
        let ratio = (GOAL_SECONDS / run.seconds).min(GOAL_MEGABYTES / run.megabytes);
        room.push(((*name).to_owned(), if flag.is_some() { Bounded::exactly(ratio) } else { Bounded::UNSOLVED }));
        table.push([(*name).to_owned(), or_absent(flag), figure(1e3 * run.seconds), figure(run.megabytes)]);
        runs.push(run);
    }
    if runs.is_empty() {
        return Ok(());
    }
    part.table(&table);
    part.worst("the allowance to the time or memory taken", &room);
    let (seconds, megabytes) = (most(runs.iter().map(|run| run.seconds)), most(runs.iter().map(|run| run.megabytes)));
    let refused = runs.iter().filter_map(limit_named).count();
    part.goal(
        format!("Each over-limit input refused within {GOAL_SECONDS} s and {GOAL_MEGABYTES} MB"),
        format!("{refused} of {}, within {} s and {} MB", runs.len(), figure(seconds), figure(megabytes)),
        Verdict::all_reaching(room.iter().map(|row| row.1), 1.0),
    );
    Ok(())
}

/// The flag that the refusal names, if the run ended in one.
fn limit_named(run: &Transcript) -> Option<String> {
    let mut words = run.lines.iter().flat_map(|line| line.text.split(|c: char| !c.is_alphabetic() && c != '-'));
    // No limit can be raised to 1e70 scenarios, so the way past that refusal is a sample.
    let is_flag = |word: &str| word.starts_with("--max-") || word == "--samples";
    words.find(|word| is_flag(word) && run.code == Some(2)).map(str::to_owned)
}

impl Input {
    /// Writes its files, and returns the arguments of `cutplane`.
    fn write(&self, folder: &Path) -> Result<String> {
        let file = match *self {
            Self::Command(arguments) => return Ok(arguments.to_owned()),
            Self::Text(name, head, piece, count) => {
                write_repeated(&folder.join(name), head.as_bytes(), piece.as_bytes(), count)?;
                name
            }
            Self::Bomb(program) => {
                // Each format allows one stream after another, so a megabyte is compressed only once.
                let compress = |text: &str| -> Result<Vec<u8>> {
                    let plain = folder.join("plain");
                    fs::write(&plain, text)?;
                    Ok(Command::new(program).arg("-c").arg(plain).output()?.stdout)
                };
                let (head, piece) = (compress("1 900000000\n")?, compress(&"1 1 1\n".repeat(170_000))?);
                write_repeated(&folder.join("spp1"), &head, &piece, 2_000)?;
                "spp1"
            }
            Self::Hollow(bytes) => {
                File::create(folder.join("a.mps"))?.set_len(bytes)?;
                "a.mps"
            }
            Self::Scenarios => {
                let lines = |line: fn(usize) -> String| (0..70).map(line).collect::<String>();
                let (rows, columns) = (lines(|i| format!(" G R{i}\n")), lines(|i| format!(" Y{i} C 1 R{i} 1\n")));
                let outcomes = lines(|i| (0..10).map(|value| format!(" RHS R{i} {value} 0.1\n")).collect());
                fs::write(folder.join("a.cor"), format!("ROWS\n N C\n{rows}COLUMNS\n X C 1\n{columns}ENDATA\n"))?;
                fs::write(folder.join("a.tim"), "TIME\nPERIODS\n X C P\n Y0 R0 Q\nENDATA\n")?;
                fs::write(folder.join("a.sto"), format!("STOCH\nINDEP DISCRETE\n{outcomes}ENDATA\n"))?;
                "a.cor"
            }
        };
        Ok(format!("solve {file}"))
    }
}

/// Never holds the whole text, because a child's peak memory is never reported below its parent's.
fn write_repeated(path: &Path, head: &[u8], piece: &[u8], count: usize) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    file.write_all(head)?;
    (0..count).try_for_each(|_| file.write_all(piece))?;
    Ok(file.flush()?)
}
