//! What one suite adds to the page.

use serde_json::{Value, json};

use super::goal::{Goal, Verdict};
use super::losses::Losses;
use super::markdown::{self, escape, listed};
use super::plot;
use super::profile::Profile;
use super::table::Table;
use crate::bench::bounded::Bounded;

/// The folder beside the page that holds the parts and the pictures.
pub const ANNEX: &str = "benchmarks";

/// Its methods take plain text, unless a parameter is called `markdown`.
#[derive(Debug, Default, PartialEq)]
pub struct Part {
    pub(super) machine: String,
    /// The options of the run, where they were not the standard ones.
    pub(super) options: Vec<String>,
    pub(super) peers: Vec<String>,
    /// Sentences on what could not be measured.
    pub(super) gaps: Vec<String>,
    pub(super) goals: Vec<Goal>,
    pub(super) losses: Vec<Losses>,
    /// Lines of Markdown.
    pub(super) body: Vec<String>,
    /// File names and SVG. They are stored apart from the rest.
    pub(super) pictures: Vec<(String, String)>,
}

impl Part {
    pub fn new(machine: String, options: Vec<String>) -> Self {
        Self { machine, options, ..Self::default() }
    }

    /// Records another program's name and version.
    pub fn peer(&mut self, description: String) {
        self.peers.push(description);
    }

    /// Records that instances or a peer were not to be had.
    pub fn lacks(&mut self, sentence: &str) {
        if !self.gaps.iter().any(|gap| gap == sentence) {
            eprintln!("{sentence}");
            self.gaps.push(sentence.to_owned());
        }
    }

    pub fn is_complete(&self) -> bool {
        self.gaps.is_empty()
    }

    pub fn goal(&mut self, claim: impl Into<String>, measured: impl Into<String>, verdict: Verdict) {
        self.goals.push(Goal { claim: claim.into(), measured: measured.into(), verdict });
    }

    /// The worst among its goals.
    #[cfg(test)]
    pub fn verdict(&self) -> Verdict {
        self.goals.iter().map(|goal| goal.verdict).max().expect("there is a goal")
    }

    pub fn text(&mut self, markdown: &str) {
        self.body.extend(markdown.lines().chain([""]).map(str::to_owned));
    }

    pub fn heading(&mut self, title: &str) {
        self.text(&format!("### {}", escape(title)));
    }

    pub fn table(&mut self, table: &Table) {
        if !table.is_empty() {
            self.text(&table.to_string());
        }
    }

    /// A table that stays closed until the reader opens it.
    pub fn folded(&mut self, summary: &str, table: &Table) {
        if !table.is_empty() {
            self.text(&markdown::folded(summary, &table.to_string()));
        }
    }

    pub fn profile(&mut self, file_stem: &'static str, title: &str, profile: &Profile) {
        if profile.curves.len() > 1 && profile.instances > 0 {
            self.text(&format!("![Performance profile: {}]({ANNEX}/{file_stem}.svg)", escape(title)));
            self.pictures.push((format!("{file_stem}.svg"), plot::draw(title, profile)));
        }
    }

    /// Names the three lowest `ratios`, which are of `what`.
    pub fn worst(&mut self, what: &str, ratios: &[(String, Bounded)]) {
        if !ratios.is_empty() {
            let worst = ranked(ratios).take(3).map(|(name, ratio)| format!("{name} ({ratio})"));
            self.text(&escape(&format!("The worst ratios of {what}: {}.", listed(worst))));
        }
    }

    /// As [`worst`](Self::worst), and enters the ratios below one among the page's losses.
    pub fn compare(&mut self, comparison: &str, what: &str, ratios: &[(String, Bounded)]) {
        self.worst(what, ratios);
        if !ratios.is_empty() {
            let lost = ranked(ratios).filter(|(_, ratio)| ratio.is_loss());
            let lost = lost.map(|(name, ratio)| (name.clone(), ratio.to_string())).collect();
            self.losses.push(Losses { comparison: comparison.to_owned(), compared: ratios.len() as u64, lost });
        }
    }

    pub(super) fn to_json(&self) -> Value {
        let goal = |goal: &Goal| json!({ "goal": goal.claim, "measured": goal.measured, "is": goal.verdict.word() });
        let losses = |of: &Losses| json!({ "comparison": of.comparison, "compared": of.compared, "lost": of.lost });
        json!({
            "machine": self.machine,
            "options": self.options,
            "peers": self.peers,
            "gaps": self.gaps,
            "goals": self.goals.iter().map(goal).collect::<Value>(),
            "losses": self.losses.iter().map(losses).collect::<Value>(),
            "tables": self.body,
        })
    }

    pub(super) fn from_json(stored: &Value) -> Option<Self> {
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let texts = |field: &str| stored[field].as_array()?.iter().map(text).collect::<Option<_>>();
        let goal = |goal: &Value| {
            let verdict = Verdict::ALL.into_iter().find(|verdict| goal["is"] == verdict.word())?;
            Some(Goal { claim: text(&goal["goal"])?, measured: text(&goal["measured"])?, verdict })
        };
        let losses = |of: &Value| {
            let lost = serde_json::from_value(of["lost"].clone()).ok()?;
            Some(Losses { comparison: text(&of["comparison"])?, compared: of["compared"].as_u64()?, lost })
        };
        Some(Self {
            machine: text(&stored["machine"])?,
            options: texts("options")?,
            peers: texts("peers")?,
            gaps: texts("gaps")?,
            goals: stored["goals"].as_array()?.iter().map(goal).collect::<Option<_>>()?,
            losses: stored["losses"].as_array()?.iter().map(losses).collect::<Option<_>>()?,
            body: texts("tables")?,
            pictures: Vec::new(),
        })
    }
}

fn ranked(ratios: &[(String, Bounded)]) -> impl Iterator<Item = &(String, Bounded)> {
    let mut ranked: Vec<_> = ratios.iter().collect();
    ranked.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
    ranked.into_iter()
}
