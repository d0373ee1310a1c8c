//! Random small LPs and decomposed models against exact arithmetic, as in the quick tests but many more.

use std::process::Command;

use anyhow::{Context, Result};

use crate::bench::Bench;
use crate::bench::bounded::Bounded;
use crate::bench::programs::Program;
use crate::bench::report::{Part, Table, Verdict};

/// An ignored test that prints a table.
struct Survey {
    test: &'static str,
    goal: &'static str,
    /// The models that may end without a verdict are fewer than this.
    undecided: f64,
}

const SURVEYS: [Survey; 2] = [
    Survey {
        test: "a_hundred_thousand_programs",
        goal: "Of 100,000 random LPs none wrong, and under 0.1% without a verdict",
        undecided: 100.0,
    },
    Survey {
        test: "twenty_thousand_models_of_each_family",
        goal: "Of 120,000 decomposed models none wrong, and under 0.1% without a verdict",
        undecided: 120.0,
    },
];

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    for survey in SURVEYS.iter().filter(|_| bench.options.selects("random")) {
        let mut test = Command::new(bench.programs.path(Program::ExactTest)?);
        let output = test.args(["--ignored", survey.test]).output().context("cannot start the test")?;
        let text = String::from_utf8_lossy(&output.stdout);
        if !output.status.success() {
            eprintln!("{text}");
        }
        report(survey, &text, part).with_context(|| format!("the test printed no table:\n{text}"))?;
    }
    Ok(())
}

/// Reads the test's table, whose last two columns count the programs without a verdict and with a wrong one.
fn report(survey: &Survey, text: &str, part: &mut Part) -> Option<()> {
    let lines = text.lines().filter(|line| line.starts_with("| "));
    let rows: Vec<Vec<&str>> = lines.map(|line| line.trim_matches('|').split('|').map(str::trim).collect()).collect();
    let ((titles, rows), mut room) = (rows.split_first()?, Vec::new());
    let faults = |row: &[&str]| row.last_chunk().and_then(|[a, b]| a.parse::<f64>().ok().zip(b.parse::<f64>().ok()));
    let (all, families) = rows.split_last()?;
    for family in families {
        let undecided = faults(family)?.0;
        if undecided > 0.0 {
            room.push((family[0].to_owned(), Bounded::exactly(survey.undecided / families.len() as f64 / undecided)));
        }
    }
    let mut table = Table::new(titles);
    rows.iter().for_each(|row| table.push(row.iter().map(|&cell| cell.to_owned()).collect::<Vec<_>>()));
    part.table(&table);
    part.worst("a family's share of the allowance to its programs without a verdict", &room);
    let (undecided, wrong) = faults(all)?;
    part.goal(
        survey.goal,
        format!("{wrong} wrong, {undecided} without a verdict"),
        Verdict::of(wrong == 0.0 && undecided < survey.undecided),
    );
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_wrong_verdict_or_a_hundred_missing_miss_the_goal() {
        let verdict = |faults: &str| {
            let table = format!("| family | no verdict | wrong |\n|---|--:|--:|\n| a | {faults} |\n| all | {faults} |");
            let mut part = Part::default();
            report(&SURVEYS[0], &format!("running 1 test\n{table}\ntest result"), &mut part).map(|()| part.verdict())
        };
        let expected = [Some(Verdict::Met), Some(Verdict::Missed), Some(Verdict::Missed), None];
        assert_eq!(["99 | 0", "100 | 0", "0 | 1", "few | 0"].map(verdict), expected);
    }
}
