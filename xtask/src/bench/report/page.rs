//! Putting the measured parts and the hand-written prose together.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::goal::Verdict;
use super::markdown::{anchor, escape, listed};
use super::part::{Losses, Part};
use super::table;

/// More losses than this in one comparison are counted but not named.
const MOST_NAMED: usize = 12;

/// A suite's place on the page.
pub struct Section {
    suite: &'static str,
    heading: String,
    /// The prose before the tables, and after them.
    before: String,
    after: String,
    part: Option<Part>,
}

impl Section {
    /// Reads the suite's prose: a heading, then text around a line `{{tables}}`.
    pub fn read(prose: &Path, suite: &'static str, part: Option<Part>) -> Result<Self> {
        let text = read(prose, suite)?;
        let pieces = text.strip_prefix("## ").and_then(|text| text.split_once('\n'));
        let pieces = pieces.and_then(|(heading, rest)| Some((heading, rest.split_once("{{tables}}")?)));
        let (heading, (before, after)) =
            pieces.with_context(|| format!("{suite}.md needs a first line \"## …\" and a line {{{{tables}}}}"))?;
        Ok(Self { suite, heading: heading.into(), before: before.trim().into(), after: after.trim().into(), part })
    }

    fn link(&self) -> String {
        format!("[{}](#{})", self.heading, anchor(&self.heading))
    }

    pub fn markdown(&self) -> String {
        let Self { suite, heading, before, after, part } = self;
        let Some(part) = part else {
            return format!("## {heading}\n\nNot measured: run `cargo xtask bench {suite}`.");
        };
        let options: String =
            part.options.iter().map(|option| format!(" {}", option.replace(['`', '\n'], ""))).collect();
        let mut blocks = vec![format!("## {heading}"), format!("`cargo xtask bench {suite}{options}`"), before.clone()];
        blocks.extend(part.gaps.iter().map(|gap| format!("> **Incomplete.** {}", escape(gap))));
        let body = part.tables.join("\n");
        blocks.push(if body.is_empty() { "No instance was run.".to_owned() } else { body.trim_end().to_owned() });
        blocks.push(after.clone());
        blocks.join("\n\n").trim_end().to_owned()
    }
}

fn read(prose: &Path, stem: &str) -> Result<String> {
    let file = prose.join(format!("{stem}.md"));
    fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))
}

/// The whole page: `page.md` of the `prose`, with each line `{{name}}` replaced.
pub fn assemble(prose: &Path, sections: &[Section]) -> Result<String> {
    let causes = read(prose, "causes")?;
    let fill = |line: &str| match line {
        "{{tally}}" => tally(sections),
        "{{goals}}" => goals(sections),
        "{{losses}}" => losses(sections, &causes),
        "{{machine}}" => facts(sections, |part| std::slice::from_ref(&part.machine)),
        "{{peers}}" => facts(sections, |part| &part.peers),
        "{{suites}}" => sections.iter().map(Section::markdown).collect::<Vec<_>>().join("\n\n"),
        other => other.to_owned(),
    };
    Ok(read(prose, "page")?.lines().map(|line| fill(line).trim_end().to_owned() + "\n").collect())
}

fn measured(sections: &[Section]) -> impl Iterator<Item = (&Section, &Part)> {
    sections.iter().filter_map(|section| Some((section, section.part.as_ref()?)))
}

fn tally(sections: &[Section]) -> String {
    let verdicts: Vec<_> = measured(sections).flat_map(|(_, part)| &part.goals).map(|goal| goal.is).collect();
    let counts = Verdict::ALL.map(|verdict| (verdicts.iter().filter(|&&other| other == verdict).count(), verdict));
    let counts = counts.iter().filter(|(count, _)| *count > 0).map(|(count, is)| format!("{count} {}", is.word()));
    let mut text = format!("Of {} goals: {}.", verdicts.len(), listed(counts));
    let lacking = sections.iter().filter(|section| !section.part.as_ref().is_some_and(Part::is_complete));
    let lacking: Vec<String> = lacking.map(Section::link).collect();
    if !lacking.is_empty() {
        text += &format!(" **Not measured, or only in part:** {}.", lacking.join("; "));
    }
    text
}

pub fn goals(sections: &[Section]) -> String {
    let mut rows = vec![["suite", "goal", "measured", "verdict"].map(String::from).to_vec()];
    for (section, part) in measured(sections) {
        for (place, goal) in part.goals.iter().enumerate() {
            let word = goal.is.word();
            rows.push(vec![
                if place == 0 { format!("[{}](#{})", section.suite, anchor(&section.heading)) } else { String::new() },
                escape(&goal.goal),
                escape(&goal.measured),
                if goal.is == Verdict::Met { word.to_owned() } else { format!("**{word}**") },
            ]);
        }
    }
    if rows.len() > 1 { table::lay_out(rows) } else { String::new() }
}

fn losses(sections: &[Section], causes: &str) -> String {
    let (clean, lossy): (Vec<_>, Vec<_>) =
        measured(sections).flat_map(|(_, part)| &part.losses).partition(|losses| losses.lost.is_empty());
    let mut items: Vec<String> = lossy.iter().map(|losses| item(losses, causes)).collect();
    if !clean.is_empty() {
        let names: Vec<String> = clean.iter().map(|losses| escape(&losses.comparison)).collect();
        items.push(format!("\nComparisons without a loss: {}.", names.join("; ")));
    }
    items.join("\n")
}

/// An item of the list of losses, with those of the `causes` that apply: the text under `## COMPARISON`, and that under
/// `## COMPARISON: INSTANCE` while that instance is lost.
fn item(Losses { comparison, compared, lost }: &Losses, causes: &str) -> String {
    let named = escape(&listed(lost.iter().take(MOST_NAMED).map(|(name, ratio)| format!("{name} ({ratio})"))));
    let more = if lost.len() > MOST_NAMED { format!(", and {} more", lost.len() - MOST_NAMED) } else { String::new() };
    let mut item = format!("- **{}**: {} of {compared}. {named}{more}.", escape(comparison), lost.len());
    for (heading, cause) in causes.split("\n## ").skip(1).filter_map(|section| section.split_once('\n')) {
        if heading == comparison || lost.iter().any(|(name, _)| heading == format!("{comparison}: {name}")) {
            item += &format!("\n  - {}", cause.trim().replace('\n', "\n    "));
        }
    }
    item
}

/// A list of the parts' distinct facts of one kind. One that does not hold for all names its suites.
fn facts(sections: &[Section], of: fn(&Part) -> &[String]) -> String {
    let mut distinct: Vec<&String> = Vec::new();
    for fact in measured(sections).flat_map(|(_, part)| of(part)) {
        if !distinct.contains(&fact) {
            distinct.push(fact);
        }
    }
    let item = |fact: &String| {
        let users = measured(sections).filter(|(_, part)| of(part).contains(fact));
        let users: Vec<String> = users.map(|(section, _)| format!("`{}`", section.suite)).collect();
        let scope =
            if users.len() < measured(sections).count() { format!(", in {}", listed(users)) } else { "".into() };
        format!("- {}{scope}.\n", escape(fact))
    };
    if distinct.is_empty() { "None.".to_owned() } else { distinct.into_iter().map(item).collect() }
}

#[test]
fn a_cause_is_given_only_while_its_instance_is_lost() {
    let causes = "Preamble\n## Race\n\nAlways.\n\n## Race: a\n\nOf a,\nin two lines.\n\n## Race: b\n\nOf b.\n";
    let losses = Losses { comparison: "Race".into(), compared: 2, lost: vec![("a".into(), "0.5".into())] };
    assert_eq!(item(&losses, causes), "- **Race**: 1 of 2. a (0.5).\n  - Always.\n  - Of a,\n    in two lines.");
}
