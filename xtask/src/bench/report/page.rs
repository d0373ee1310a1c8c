//! Putting the measured parts and the hand-written prose together.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::markdown::{escape, listed};
use super::part::{ANNEX, Headline, Losses, Part};
use super::table;

/// A comparison names this many of its losses.
const MOST_NAMED: usize = 3;

/// A suite that has been measured.
pub type Section = (&'static str, Part);

/// The data file of a suite: its prose, which gives its method, then its rows and the figures drawn from them.
pub fn data(prose: &Path, suite: &str, part: &Part) -> Result<String> {
    let mut head = Part::default();
    head.text(&format!(
        "{}\ncargo xtask bench {suite} {}\n{}",
        read(prose, suite)?,
        part.options.join(" "),
        part.machine
    ));
    part.gaps.iter().for_each(|gap| head.text(&format!("Incomplete: {gap}")));
    Ok(head.tables.iter().chain(&part.tables).map(|line| format!("{line}\n")).collect())
}

fn read(prose: &Path, stem: &str) -> Result<String> {
    let file = prose.join(format!("{stem}.md"));
    fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))
}

/// The whole page: `page.md` of the `prose`, with each line `{{name}}` replaced.
pub fn assemble(prose: &Path, sections: &[Section]) -> Result<String> {
    let causes = read(prose, "causes")?;
    let link = |(suite, _): &Section| format!("[{suite}]({ANNEX}/{suite}.tsv)");
    let fill = |line: &str| match line {
        "{{summary}}" => summary(sections),
        "{{losses}}" => losses(sections, &causes),
        "{{data}}" => listed(sections.iter().map(link)) + ".",
        "{{machine}}" => facts(sections, |part| std::slice::from_ref(&part.machine)),
        "{{peers}}" => facts(sections, |part| &part.peers),
        other => other.to_owned(),
    };
    Ok(read(prose, "page")?.lines().map(|line| fill(line).trim_end().to_owned() + "\n").collect())
}

fn summary(sections: &[Section]) -> String {
    let mut rows = vec![["job", "rival", "instances", "ratio", "worst", "processor"].map(String::from).to_vec()];
    for (suite, part) in sections {
        let processor =
            part.machine.split([',', ';']).next().unwrap_or_default().split(" and ").next().unwrap_or_default();
        for Headline { job, rival, count, mean, worst } in &part.headlines {
            let job = format!("[{}]({ANNEX}/{suite}.tsv)", escape(job));
            rows.push(vec![job, escape(rival), count.to_string(), mean.clone(), worst.clone(), escape(processor)]);
        }
    }
    table::lay_out(rows)
}

/// Each goal, with what was measured and whether that meets it.
pub fn goals(part: &Part) -> String {
    part.goals.iter().map(|goal| format!("{}: {}: {}\n", goal.is.word(), goal.goal, goal.measured)).collect()
}

fn losses(sections: &[Section], causes: &str) -> String {
    let all = sections.iter().flat_map(|(_, part)| &part.losses);
    Vec::from_iter(all.filter(|losses| !losses.lost.is_empty()).map(|losses| item(losses, causes))).join("\n")
}

/// An item of the list of losses, with those of the `causes` that apply: the text under `## COMPARISON`, and that under
/// `## COMPARISON: INSTANCE` while that instance is lost.
fn item(Losses { comparison, compared, lost }: &Losses, causes: &str) -> String {
    let named = escape(&listed(lost.iter().take(MOST_NAMED).map(|(name, ratio)| format!("{name} ({ratio})"))));
    let mut item = format!("- **{}**: {} of {compared}; at worst {named}.", escape(comparison), lost.len());
    for (heading, cause) in causes.split("\n## ").skip(1).filter_map(|section| section.split_once('\n')) {
        if heading == comparison || lost.iter().any(|(name, _)| heading == format!("{comparison}: {name}")) {
            item += &format!("\n  {}", cause.trim().replace('\n', "\n  "));
        }
    }
    item
}

/// The parts' distinct facts of one kind.
fn facts(sections: &[Section], of: fn(&Part) -> &[String]) -> String {
    let distinct = BTreeSet::from_iter(sections.iter().flat_map(|(_, part)| of(part)));
    distinct.into_iter().map(|fact| format!("- {}.\n", escape(fact))).collect()
}

#[test]
fn a_cause_is_given_only_while_its_instance_is_lost() {
    let causes = "Preamble\n## Race\n\nAlways.\n\n## Race: a\n\nOf a,\nin two lines.\n\n## Race: b\n\nOf b.\n";
    let losses = Losses { comparison: "Race".into(), compared: 2, lost: vec![("a".into(), "0.5".into())] };
    assert_eq!(item(&losses, causes), "- **Race**: 1 of 2; at worst a (0.5).\n  Always.\n  Of a,\n  in two lines.");
}
