//! Bunching (Wets, 1983): where only bounds vary, an optimal basis is optimal wherever it is feasible.

use std::ops::Range;

use cutplane_core::{Basis, LpSolution};
use cutplane_linalg::vector::{add_scaled, dot};

use super::recourse::Recourse;
use super::tableau::{Form, Tableau, tableau};

/// A basis is feasible if no variable leaves its bounds by more than this share of the terms that it is made of.
const FEASIBLE: f64 = 1e-12;
/// A basis gives a scenario's value only if that leeway is worth at most this share of it, or of one. At a large
/// penalty it may be worth more.
const ACCURACY: f64 = 1e-8;
/// The tableau is dense, so its rows are limited.
const MOST_ROWS: usize = 400;
const MOST_BASES: usize = 128;
/// A tableau costs about one solve, and one more for each this many rows. Tableaux are paid for by the solves that
/// they save, after a first few, and by this share of the solves that they do not.
const ROWS_FOR_A_SOLVE: f64 = 30.0;
const FIRST_CREDIT: f64 = 8.0;
const EXPLORATION: f64 = 0.01;

/// An inequality `constant + on_point·x + on_pushes·pushes ≥ 0`, as two spans of a basis's terms.
struct Test {
    constant: f64,
    on_point: Range<usize>,
    on_pushes: Range<usize>,
}

pub(super) struct SharedBasis {
    pub duals: Vec<f64>,
    objective: Form,
    sizes: Form,
    tests: Vec<Test>,
    terms: Vec<(usize, f64)>,
    /// At the present point: the objective without pushes, and the tests that depend on pushes, each with its slack.
    base: f64,
    /// The least value that is accurate there.
    least_value: f64,
    slacks: Vec<(f64, Range<usize>)>,
    /// The probability of the scenarios that it has settled since its slope was last collected.
    weight: f64,
}

impl SharedBasis {
    fn new(Tableau { objective, sizes, tests }: Tableau, duals: Vec<f64>, dimension: usize) -> Self {
        let mut terms = Vec::new();
        let mut span = |coefficients: &[f64]| {
            let start = terms.len();
            terms.extend(coefficients.iter().copied().enumerate().filter(|term| term.1 != 0.0));
            start..terms.len()
        };
        let test = |form: Form| Test {
            constant: form[0],
            on_point: span(&form[1..=dimension]),
            on_pushes: span(&form[1 + dimension..]),
        };
        let tests = tests.into_iter().map(test).collect();
        Self { duals, objective, sizes, tests, terms, base: 0.0, least_value: 0.0, slacks: Vec::new(), weight: 0.0 }
    }

    /// Returns whether the basis may be feasible for some scenario at `point`.
    fn move_to(&mut self, point: &[f64]) -> bool {
        (self.base, self.weight) = (self.objective[0] + dot(&self.objective[1..], point), 0.0);
        let size = self.sizes[0] + self.sizes[1..].iter().zip(point).map(|(size, x)| size * x.abs()).sum::<f64>();
        self.least_value = FEASIBLE * size / ACCURACY;
        self.slacks.clear();
        for test in &self.tests {
            let terms = self.terms[test.on_point.clone()].iter().map(|&(column, rate)| rate * point[column]);
            let slack: f64 = terms.chain([test.constant]).map(|term| term + FEASIBLE * term.abs()).sum();
            if !test.on_pushes.is_empty() {
                self.slacks.push((slack, test.on_pushes.clone()));
            } else if slack < 0.0 {
                return false;
            }
        }
        true
    }

    #[inline]
    fn is_feasible(&self, pushes: &[f64]) -> bool {
        self.slacks.iter().all(|(slack, span)| {
            self.terms[span.clone()].iter().fold(*slack, |sum, &(slot, rate)| sum + rate * pushes[slot]) >= 0.0
        })
    }

    /// The value of a scenario for which it is feasible, if that is accurate.
    #[inline]
    fn value(&self, pushes: &[f64]) -> Option<f64> {
        let value = self.base + dot(self.rates(pushes.len()), pushes);
        (value.abs().max(1.0) >= self.least_value).then_some(value)
    }

    /// The objective's rate of change with each of the `count` pushes.
    #[inline]
    fn rates(&self, count: usize) -> &[f64] {
        &self.objective[self.objective.len() - count..]
    }
}

/// A chunk's bases.
pub(super) struct SharedBases {
    bases: Vec<SharedBasis>,
    /// Those that may be feasible at the present point, the latest to succeed first.
    live: Vec<usize>,
    /// The others, which are the first to be replaced.
    idle: Vec<usize>,
    credit: f64,
}

impl SharedBases {
    pub fn new(recourse: &Recourse) -> Option<Self> {
        let empty = Self { bases: Vec::new(), live: Vec::new(), idle: Vec::new(), credit: FIRST_CREDIT };
        (recourse.shares_bases() && recourse.program.rows() <= MOST_ROWS).then_some(empty)
    }

    pub fn move_to(&mut self, point: &[f64]) {
        let all = self.live.iter().chain(&self.idle);
        (self.live, self.idle) = all.partition(|&&index| self.bases[index].move_to(point));
    }

    /// The scenario's value and an optimal basis, if one is known.
    #[inline]
    pub fn settle(&mut self, pushes: &[f64], probability: f64) -> Option<(f64, &SharedBasis)> {
        let position = self.live.iter().position(|&index| self.bases[index].is_feasible(pushes))?;
        if position > 0 {
            self.live[..=position].rotate_right(1);
        }
        let basis = &mut self.bases[self.live[0]];
        let value = basis.value(pushes)?;
        basis.weight += probability;
        self.credit += 1.0;
        Some((value, basis))
    }

    /// Adds to `slope` that of the scenarios that were settled since the last time.
    pub fn collect(&mut self, slope: &mut [f64]) {
        for basis in self.bases.iter_mut().filter(|basis| basis.weight != 0.0) {
            add_scaled(slope, std::mem::take(&mut basis.weight), &basis.objective[1..=slope.len()]);
        }
    }

    /// Takes in the `basis` of a scenario that none could settle, if bases have paid so far.
    pub fn offer(&mut self, recourse: &Recourse, basis: &Basis, solved: &LpSolution, point: &[f64], pushes: &[f64]) {
        let price = 1.0 + recourse.program.rows() as f64 / ROWS_FOR_A_SOLVE;
        self.credit += EXPLORATION;
        let is_full = self.bases.len() == MOST_BASES;
        let is_all_in_use = || self.idle.is_empty() && self.live.last().is_some_and(|&at| self.bases[at].weight != 0.0);
        if self.credit < price || (is_full && is_all_in_use()) {
            return;
        }
        self.credit -= price;
        let (Some(duals), Some(reduced_costs)) = (&solved.duals, &solved.reduced_costs) else { return };
        let duals = duals.to_vec();
        let Some(tableau) = tableau(recourse, basis, &duals, &reduced_costs.to_vec()) else { return };
        let mut fresh = SharedBasis::new(tableau, duals, point.len());
        if !fresh.move_to(point) || fresh.value(pushes).is_none() {
            return;
        }
        let replaced = is_full.then(|| self.idle.pop().or_else(|| self.live.pop())).flatten();
        self.live.insert(0, replaced.unwrap_or(self.bases.len()));
        match replaced {
            Some(index) => self.bases[index] = fresh,
            None => self.bases.push(fresh),
        }
    }
}
