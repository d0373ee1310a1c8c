//! A table of cases, and the one runner of such tables.

use anyhow::Result;

use super::Bench;
use super::bounded::Bounded;
use super::case::Case;
use super::group::Group;
use super::report::{Part, column};
use super::run::{Run, SECONDS};
use super::sources::{self, Source};
use super::ways::{self, Way};

/// What to solve, in which ways, and what to say of it. A suite names the fields that differ from [`STANDARD`].
pub struct Experiment {
    pub heading: &'static str,
    pub cases: &'static [Source],
    pub keep: fn(&Case) -> bool,
    /// Further arguments for every case.
    pub flags: &'static str,
    /// The seconds that cutplane gets on a case, unless `--cap` is less.
    pub limit: f64,
    /// Runs once, if there is a case.
    pub prepare: fn(&Bench, &mut Part) -> Result<()>,
    pub ours: fn(&Bench, &mut Case) -> Result<Run>,
    pub others: &'static [Way],
    pub is_right: fn(&Case, &Run) -> bool,
    /// How far ahead cutplane is.
    pub ratio: fn(&Case) -> Bounded,
    /// What those ratios are of. If this is empty, there are none.
    pub ratio_of: &'static str,
    /// If this is not empty, ratios below one are listed under it among the page's losses.
    pub comparison: &'static str,
    /// Adds the tables and the goals.
    pub report: fn(&mut Part, &Group),
}

/// `cutplane solve` beside the fastest peer, in one table, with the goal that every answer is right to 1e-6.
pub const STANDARD: Experiment = Experiment {
    heading: "",
    cases: &[],
    keep: |_| true,
    flags: "",
    limit: f64::INFINITY,
    prepare: |_, _| Ok(()),
    ours: |bench, case| ways::solve(bench, case),
    others: &[],
    is_right: |case, run| case.agrees(run, 1e-6),
    ratio: |case| case.lead(case.rival(), SECONDS),
    ratio_of: "",
    comparison: "",
    report: |part, all| {
        part.table(all, column::STANDARD);
        part.goal_all_right("Every answer right", all);
    },
};

impl Default for &'static Experiment {
    fn default() -> Self {
        &STANDARD
    }
}

impl Experiment {
    pub fn conduct(&'static self, bench: &Bench, part: &mut Part) -> Result<()> {
        let mut cases = sources::gather(self.cases, bench, part)?;
        cases.retain(self.keep);
        if cases.is_empty() {
            return Ok(());
        }
        if !self.heading.is_empty() {
            part.heading(self.heading);
        }
        (self.prepare)(bench, part)?;
        let others: Vec<&Way> = self.others.iter().filter(|way| way.engage(bench, part)).collect();
        for case in &mut cases {
            case.experiment = self;
            case.limit = self.limit.min(bench.options.cap);
            case.arguments.extend(self.flags.split_whitespace().map(Into::into));
            if case.ours.0.is_null() {
                case.ours = (self.ours)(bench, case)?;
            }
            for way in &others {
                let run = (way.run)(bench, case, way)?;
                case.others.push((way.name.to_owned(), run));
            }
        }
        let all = Group::new("all", cases);
        (self.report)(part, &all);
        if !self.ratio_of.is_empty() {
            part.compare(self.comparison, self.ratio_of, all.ratios());
        }
        Ok(())
    }
}
