//! The time and memory that it takes to refuse an input that is past a limit.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use super::*;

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

pub const ALL: &[Experiment] = &[Experiment {
    cases: &[Listed(cases)],
    ours: refuse,
    is_right: |_, run| run.has("flag"),
    ratio: |case| {
        let taken = (case.ours.number(PROCESS_SECONDS) / 2.0).max(case.ours.number(MEGABYTES) / 200.0);
        Bounded::exactly(1.0).over(case.is_right().then_some(taken))
    },
    ratio_of: "the allowance to the time or memory taken",
    report: |part, all| {
        let flag: Column = ("refused by", |case| case.ours.text("flag"));
        let time: Column = ("time, ms", |case| figure(1e3 * case.ours.number(PROCESS_SECONDS)));
        part.table(all, &[("input", NAME.1), flag, time, MEMORY]);
        let [seconds, megabytes] = [PROCESS_SECONDS, MEGABYTES].map(|field| figure(most(all.numbers(field))));
        let measured = format!("{} of {}, within {seconds} s and {megabytes} MB", all.count(Case::is_right), all.len());
        let verdict = Verdict::all_reaching(all.iter().map(Case::ratio), 1.0);
        part.judged("Each over-limit input refused within 2 s and 200 MB", measured, verdict);
    },
    ..STANDARD
}];

fn cases(_: &Bench, part: &mut Part) -> Result<Vec<Case>> {
    let can_be_written = |(_, input): &&(&str, Input)| match input {
        Input::Bomb(program) if !shell::succeeds(&[program, "--help"]) => {
            part.text(&format!("`{program}` is not installed, so its bomb was left out."));
            false
        }
        _ => true,
    };
    Ok(CASES.iter().filter(can_be_written).map(|(name, _)| Case::new(*name, "")).collect())
}

/// The run has the `flag` that its refusal names, if it ended in one.
fn refuse(bench: &Bench, case: &mut Case) -> Result<Run> {
    let (_, input) = CASES.iter().find(|(name, _)| *name == case.name).context("no such input")?;
    let (folder, mut command) = (tempfile::tempdir_in(&bench.scratch)?, bench.program("cutplane")?);
    command.current_dir(&folder).args(input.write(folder.path())?.split(' '));
    let run = process::watch(command, None, case.limit)?;
    eprintln!("{}: {}", case.name, run.last_words());
    let mut words = run.lines.iter().flat_map(|line| line.text.split(|c: char| !c.is_alphabetic() && c != '-'));
    // No limit can be raised to 1e70 scenarios, so the way past that refusal is a sample.
    let flag = words.find(|&word| word.starts_with("--max-") || word == "--samples").filter(|_| run.code == Some(2));
    Ok(run.measured(json!({ "flag": flag })))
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
