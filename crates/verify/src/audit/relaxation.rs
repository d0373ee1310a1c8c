//! What the audits of Lagrangian bounds share.

use cutplane_core::{LagrangianSolution, Status};

use super::{CERTIFICATE, DUALS, Findings, OTHER_OBJECTIVE, POINT, check_forms};
use crate::{Place, Rejection};

/// The rounding of a sum, as a share of its terms' magnitudes.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A sum, with the magnitudes of its terms.
#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    pub value: f64,
    terms: f64,
    /// What rounding has dropped from `value`, by Kahan's method.
    lost: f64,
}

impl Sum {
    pub fn add(&mut self, term: f64) {
        let (before, step) = (self.value, term + self.lost);
        self.value += step;
        self.lost = step - (self.value - before);
        self.terms += term.abs();
    }

    pub fn rounding(&self) -> f64 {
        ROUNDING * self.terms
    }
}

impl FromIterator<f64> for Sum {
    fn from_iter<I: IntoIterator<Item = f64>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }
}

impl Findings {
    /// Starts with whether `solution` has the parts that its status needs, for so many relaxed `rows` and this objective `unit`.
    ///
    /// A run that was cut short may hold a point that misses the rows. It has no objective then, and claims nothing.
    pub(super) fn of_relaxation<P>(
        solution: &LagrangianSolution<P>,
        rows: usize,
        unit: f64,
        tolerance: f64,
    ) -> Result<Self, Rejection> {
        let LagrangianSolution { status, objective, bound, multipliers, farkas_ray, .. } = solution;
        check_forms([multipliers, farkas_ray].map(|vector| (vector.as_ref(), rows)))?;
        let mut findings = Self::of_bounded(*status, [*objective, *bound], unit, tolerance);
        findings.demand(solution.primal.is_some() || objective.is_none(), POINT[0]);
        findings.pair(bound.is_some(), multipliers.is_some(), DUALS);
        findings.pair(*status == Status::Infeasible, farkas_ray.is_some(), CERTIFICATE);
        if let Some(violation) = solution.violation.filter(|_| objective.is_some()) {
            findings.0.require(Place::Whole, "the point is said to violate a row", violation, 1.0, tolerance);
        }
        Ok(findings)
    }

    pub(super) fn restates_cost(&mut self, stated: f64, cost: Sum) {
        self.restates(Place::Whole, OTHER_OBJECTIVE, stated, cost.value, cost.terms);
    }

    /// Requires that the `proven` bound is no lower than the `stated` one, and that rounding does not swamp it.
    ///
    /// It may be higher, since a solve takes off what its own searches leave open.
    pub(super) fn proves(&mut self, stated: f64, proven: Sum, tolerance: f64) {
        let (excess, size) = (stated - proven.value - proven.rounding(), proven.value.abs());
        self.0.require(Place::Whole, "the multipliers do not prove the bound", excess, size, super::RESTATED);
        self.0.require(Place::Whole, "rounding swamps the multipliers", proven.rounding(), size.max(1.0), tolerance);
    }
}
