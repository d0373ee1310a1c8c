//! Figures of many cases at once.

use std::ops::Deref;

use super::bounded::Bounded;
use super::case::Case;
use super::report::listed;
use super::run::{CALLS, FACTORIZATIONS, FINISHED, Run};
use super::statistics::{geometric_mean, most};

/// Cases that have been run, under a name for a summary's row.
#[derive(Clone)]
pub struct Group {
    pub name: String,
    pub cases: Vec<Case>,
}

impl Group {
    pub fn new(name: &str, cases: impl Into<Vec<Case>>) -> Self {
        Self { name: name.to_owned(), cases: cases.into() }
    }

    pub fn only(&self, keep: impl Fn(&Case) -> bool) -> Self {
        Self::new(&self.name, Vec::from_iter(self.iter().filter(|case| keep(case)).cloned()))
    }

    /// A group for each collection.
    pub fn split(&self) -> Vec<Self> {
        self.chunk_by(|a, b| a.group == b.group).map(|cases| Self::new(&cases[0].group, cases)).collect()
    }

    /// The same cases, with the runs of `way` in place of ours.
    pub fn run_by(&self, way: &str) -> Self {
        Self::new(way, Vec::from_iter(self.iter().map(|case| Case { ours: case[way].clone(), ..case.clone() })))
    }

    pub fn count(&self, holds: impl Fn(&Case) -> bool) -> usize {
        self.iter().filter(|case| holds(case)).count()
    }

    pub fn names(&self, holds: impl Fn(&Case) -> bool) -> String {
        listed(self.iter().filter(|case| holds(case)).map(|case| &case.name))
    }

    pub fn is_right(&self) -> bool {
        self.iter().all(Case::is_right)
    }

    /// One figure of each of our runs.
    pub fn numbers(&self, field: &str) -> impl Iterator<Item = f64> {
        self.iter().map(move |case| case.ours.number(field))
    }

    pub fn most(&self, of: impl Fn(&Run) -> f64) -> f64 {
        most(self.iter().map(|case| of(&case.ours)))
    }

    /// The name of the case on which this time of ours is longest, and that time.
    pub fn slowest(&self, seconds: fn(&Run) -> f64) -> (&str, f64) {
        let times = self.iter().map(|case| (case.name.as_str(), seconds(&case.ours)));
        times.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(("none", f64::NAN))
    }

    pub fn sum(&self, field: &str) -> f64 {
        self.numbers(field).sum()
    }

    pub fn mean(&self, field: &str) -> f64 {
        geometric_mean(self.numbers(field))
    }

    /// The name and the ratio of each case that has one, the worst first.
    pub fn ratios(&self) -> Vec<(String, Bounded)> {
        let ratios = self.iter().map(|case| (case.name.clone(), case.ratio()));
        let mut ratios: Vec<_> = ratios.filter(|(_, ratio)| ratio.is_present()).collect();
        ratios.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
        ratios
    }

    pub fn mean_ratio(&self) -> Bounded {
        Bounded::mean(self.iter().map(Case::ratio))
    }

    /// A last row for a table, in which `combine` has made one of each way's calls, and one of its factorisations.
    pub fn total(&self, name: &str, combine: fn(&Self, &str) -> f64) -> Case {
        let run = |way: &str| {
            let [calls, factorizations] = [CALLS, FACTORIZATIONS].map(|field| combine(&self.run_by(way), field));
            Run::default().with("status", FINISHED).with(CALLS, calls).with(FACTORIZATIONS, factorizations)
        };
        let others = self.iter().take(1).flat_map(|case| &case.others).map(|(way, _)| (way.clone(), run(way)));
        Case { ours: run("cutplane"), others: others.collect(), ..Case::new(name, "") }
    }
}

impl Deref for Group {
    type Target = [Case];

    fn deref(&self) -> &[Case] {
        &self.cases
    }
}
