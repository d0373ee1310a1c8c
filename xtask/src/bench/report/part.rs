//! What one suite adds to the page.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::column::Column;
use super::goal::Verdict;
use super::markdown::listed;
use super::{profile, table};
use crate::bench::bounded::Bounded;
use crate::bench::case::Case;
use crate::bench::group::Group;

/// The folder beside the page that holds the parts and the pictures.
pub const ANNEX: &str = "benchmarks";

/// What the page needs is stored. The rows go to a data file, and the goals only to the terminal.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Part {
    /// Sentences on what could not be measured.
    pub(super) gaps: Vec<String>,
    #[serde(skip)]
    pub goals: Vec<Goal>,
    #[serde(default)]
    pub(super) headlines: Vec<Headline>,
    pub(super) losses: Vec<Losses>,
    pub(super) machine: String,
    /// The options of the run, where they were not the standard ones.
    pub(super) options: Vec<String>,
    pub(super) peers: Vec<String>,
    /// Lines of tab-separated cells, and of comments.
    #[serde(skip)]
    pub(super) tables: Vec<String>,
    /// File names and SVG. They are stored apart from the rest.
    #[serde(skip)]
    pub(super) pictures: Vec<(String, Result<String>)>,
}

/// A row of the page's summary.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Headline {
    pub job: String,
    pub rival: String,
    pub count: usize,
    pub mean: String,
    pub worst: String,
}

#[derive(Debug)]
pub struct Goal {
    pub goal: String,
    pub is: Verdict,
    pub measured: String,
}

/// The outcome of one comparison.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Losses {
    pub compared: usize,
    pub comparison: String,
    /// Each instance and its ratio, the worst first.
    pub lost: Vec<(String, String)>,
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

    pub fn judged(&mut self, claim: &str, measured: impl ToString, is: Verdict) {
        self.goals.push(Goal { goal: claim.to_owned(), measured: measured.to_string(), is });
    }

    pub fn goal(&mut self, claim: &str, measured: impl ToString, is_met: bool) {
        self.judged(claim, measured, Verdict::of(is_met));
    }

    pub fn goal_all_right(&mut self, claim: &str, cases: &Group) {
        self.goal(claim, format!("{} of {}", cases.count(Case::is_right), cases.len()), cases.is_right());
    }

    /// The goal that each of the `ratios` is at least `goal`, if any was measured.
    pub fn goal_lead(&mut self, claim: &str, ratios: impl IntoIterator<Item = Bounded>, goal: f64) {
        let ratios: Vec<_> = ratios.into_iter().filter(|ratio| ratio.is_present()).collect();
        if !ratios.is_empty() {
            let measured = listed(ratios.iter().map(|ratio| format!("{ratio}×")));
            self.judged(claim, measured, Verdict::all_reaching(ratios, goal));
        }
    }

    /// Puts the ratios of the `cases` in the page's summary.
    pub fn headline(&mut self, job: &str, rival: &str, cases: &Group) {
        self.headline_of(job, rival, cases.ratios().into_iter().map(|(_, ratio)| ratio).collect());
    }

    pub fn headline_of(&mut self, job: &str, rival: &str, ratios: Vec<Bounded>) {
        if let Some(worst) = ratios.iter().min_by(|a, b| a.value.total_cmp(&b.value)) {
            let (mean, worst) = (Bounded::mean(ratios.iter().copied()).to_string(), worst.to_string());
            self.headlines.push(Headline {
                job: job.to_owned(),
                rival: rival.to_owned(),
                count: ratios.len(),
                mean,
                worst,
            });
        }
    }

    pub fn text(&mut self, text: &str) {
        self.tables.extend(text.lines().map(|line| format!("# {line}").trim_end().to_owned()));
    }

    pub fn heading(&mut self, title: &str) {
        self.text(&format!("\n{title}"));
    }

    pub fn table<Row>(&mut self, rows: &[Row], columns: &[Column<Row>]) {
        let titles = columns.iter().map(|(title, _)| (*title).to_owned()).collect();
        let body = rows.iter().map(|row| columns.iter().map(|(_, cell)| cell(row)).collect());
        if !rows.is_empty() {
            self.grid([titles].into_iter().chain(body));
        }
    }

    /// A table whose columns are not known beforehand. The first row has their titles.
    pub fn grid(&mut self, rows: impl IntoIterator<Item = Vec<String>>) {
        self.tables.extend(rows.into_iter().map(|row| table::line(&row)).chain([String::new()]));
    }

    /// A performance profile of the `field` of those `ways` that ran, if that is several.
    pub fn profile(&mut self, file_stem: &str, title: &str, cases: &Group, ways: &[&str], field: &str) {
        let ran = ways.iter().filter(|&&way| cases.iter().any(|case| case[way].has(field)));
        let cost = |case: &Case, way: &str| case.accepts(&case[way]).then(|| case[way].number(field));
        let costs = Vec::from_iter(ran.map(|&way| (way, cases.iter().map(|case| cost(case, way)).collect())));
        if costs.len() > 1 {
            self.pictures.push((format!("{file_stem}.svg"), profile::draw(title, &costs)));
        }
    }

    /// Says `what` the `ratios` are of. If the `comparison` has a name, those below one are entered among the page's losses.
    pub fn compare(&mut self, comparison: &str, what: &str, mut ratios: Vec<(String, Bounded)>) {
        if ratios.is_empty() {
            return;
        }
        ratios.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
        self.text(&format!("A ratio is that of {what}."));
        if !comparison.is_empty() {
            let lost = ratios.iter().filter(|(_, ratio)| ratio.is_loss());
            let lost = lost.map(|(name, ratio)| (name.clone(), ratio.to_string())).collect();
            self.losses.push(Losses { comparison: comparison.to_owned(), compared: ratios.len(), lost });
        }
    }
}
