//! Random small LPs, decomposed models and integer ones against exact arithmetic, as in the quick tests but many more.

use super::*;

pub const ALL: &[Experiment] = &[
    Experiment {
        cases: &[Measured("random", |bench, _| survey(bench, "a_hundred_thousand_programs"))],
        report: |part, all| report(part, all, "100,000 random LPs", 100.0),
        ..STANDARD
    },
    Experiment {
        cases: &[Measured("random", |bench, _| survey(bench, "twenty_thousand_models_of_each_family"))],
        report: |part, all| report(part, all, "120,000 decomposed models", 120.0),
        ..STANDARD
    },
    Experiment {
        cases: &[Measured("random", |bench, _| survey(bench, "ten_thousand_integer_models_of_each_form"))],
        report: |part, all| report(part, all, "150,000 integer models", 150.0),
        ..STANDARD
    },
];

/// Runs an ignored test that prints a table.
fn survey(bench: &Bench, test: &str) -> Result<Vec<Case>> {
    let output = bench.program("exact")?.args(["--ignored", test]).output().context("cannot start the test")?;
    let text = String::from_utf8_lossy(&output.stdout);
    if !output.status.success() {
        eprintln!("{text}");
    }
    parse(&text).with_context(|| format!("the test printed no table:\n{text}"))
}

/// A case for each row, of which the last is the total. The last two columns count the models without a verdict and
/// those with a wrong one.
fn parse(text: &str) -> Option<Vec<Case>> {
    let lines = text.lines().filter(|line| line.starts_with("| "));
    let mut rows = lines.map(|line| Vec::from_iter(line.trim_matches('|').split('|').map(str::trim)));
    let titles = rows.next()?;
    let case = |row: Vec<&str>| {
        let [undecided, wrong] = row.last_chunk()?.map(|count| count.parse::<u64>().ok());
        let report = json!({ "titles": titles, "cells": row, "undecided": undecided?, "wrong": wrong? });
        Some(Case::measured(row[0], report))
    };
    rows.map(case).collect::<Option<Vec<_>>>().filter(|cases| !cases.is_empty())
}

/// Fewer of the `models` than the `allowance` may end without a verdict.
fn report(part: &mut Part, all: &Group, models: &str, allowance: f64) {
    let Some((total, families)) = all.split_last() else { return };
    let texts = |list: &Value| serde_json::from_value(list.clone()).unwrap_or_default();
    part.grid([&total.ours.0["titles"]].into_iter().chain(all.iter().map(|case| &case.ours.0["cells"])).map(texts));
    let room = |case: &Case| Bounded::exactly(allowance / families.len() as f64 / case.ours.number("undecided"));
    let room = families.iter().map(|case| (case.name.clone(), room(case))).filter(|(_, room)| room.value.is_finite());
    part.compare("", "a family's share of the allowance to its programs without a verdict", room.collect());
    let (undecided, wrong) = (total.ours.number("undecided"), total.ours.number("wrong"));
    let claim = format!("Of {models} none wrong, and under 0.1% without a verdict");
    part.goal(&claim, format!("{wrong} wrong, {undecided} without a verdict"), wrong == 0.0 && undecided < allowance);
}

#[test]
fn one_wrong_verdict_or_a_hundred_missing_miss_the_goal() {
    let verdict = |faults: &str| {
        let table = format!("| family | no verdict | wrong |\n|---|--:|--:|\n| a | {faults} |\n| all | {faults} |");
        let mut part = Part::default();
        (ALL[0].report)(&mut part, &Group::new("all", parse(&format!("running 1 test\n{table}\ntest result"))?));
        Some(part.goals[0].is)
    };
    let expected = [Some(Verdict::Met), Some(Verdict::Missed), Some(Verdict::Missed), None];
    assert_eq!(["99 | 0", "100 | 0", "0 | 1", "few | 0"].map(verdict), expected);
}
