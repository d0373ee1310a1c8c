//! Audits of whole solutions, as they come back from a file.
//!
//! An audit goes on after a failure, so that it finds the worst. It holds the mathematics to the tolerance; figures
//! that merely restate others, such as the objective, to rounding; and the solution to the form that a solve gives it.

mod flows;
mod geometric;
mod knapsack;
mod linear;
mod lmi;
mod patterns;
mod relaxation;
mod search;
mod tour;

pub use flows::audit_flows;
pub use geometric::audit_gp;
pub use linear::audit_lp;
pub use lmi::audit_lmi;
pub use patterns::{audit_assignment, audit_cutting};
pub use search::audit_search;
pub use tour::audit_tour;

use cutplane_core::Status;
use ndarray::Array1;

use crate::rejection::check_form;
use crate::{Place, Rejection};

/// The share of its size by which a figure may differ from what it restates: enough for ten printed digits.
const RESTATED: f64 = 1e-9;
/// A solve scales a certificate so that its entries' magnitudes add up to one or more. Below this, it has been shrunk.
const LEAST_LENGTH: f64 = 0.5;

/// The violations found so far.
struct Findings(Rejection);

impl Findings {
    /// Starts with whether `status` is one that a model with explicit constraints can have.
    fn of(status: Status) -> Self {
        let mut findings = Self(Rejection::none());
        findings.demand(status != Status::NoInterior, OTHER_STATUS);
        findings
    }

    /// Starts with whether the figures suit the `status`, for a kind of model that is never unbounded.
    ///
    /// The gap is measured against the objective, or against its `unit` if that is more.
    fn of_bounded(status: Status, [objective, bound]: [Option<f64>; 2], unit: f64, tolerance: f64) -> Self {
        let mut findings = Self::of(status);
        findings.demand(status != Status::Unbounded, OTHER_STATUS);
        findings.demand(objective.is_some() || !needs_point(status), NO_POINT);
        if status == Status::Optimal {
            let gap = objective.zip(bound).map_or(f64::INFINITY, |(objective, bound)| (objective - bound).abs());
            findings.0.require(Place::Whole, OPEN_GAP, gap, objective.unwrap_or(0.0).abs().max(unit), tolerance);
        }
        findings
    }

    fn demand(&mut self, holds: bool, condition: &'static str) {
        if !holds {
            self.0.merge(Rejection::whole(condition, f64::INFINITY));
        }
    }

    /// What a `check` returned, if it passed.
    fn passed<T>(&mut self, check: Result<T, Rejection>) -> Option<T> {
        check.map_err(|rejection| self.0.merge(rejection)).ok()
    }

    /// Requires that `stated` is `computed` to within [`RESTATED`] of `size`.
    fn restates(&mut self, place: Place, condition: &'static str, stated: f64, computed: f64, size: f64) {
        self.0.require(place, condition, (stated - computed).abs(), size, RESTATED);
    }

    /// The same for an objective or a bound, if one is stated.
    fn restates_figure(&mut self, condition: &'static str, stated: Option<f64>, computed: f64) {
        if let Some(stated) = stated {
            self.restates(Place::Whole, condition, stated, computed, computed.abs().max(1.0));
        }
    }

    /// Requires that a figure and the evidence for it are both there, or neither.
    fn pair(&mut self, has_figure: bool, has_evidence: bool, [unproven, unstated]: [&'static str; 2]) {
        self.demand(has_evidence || !has_figure, unproven);
        self.demand(has_figure || !has_evidence, unstated);
    }

    fn is_full_length<'a>(&mut self, certificate: impl IntoIterator<Item = &'a f64>) {
        let length: f64 = certificate.into_iter().map(|entry| entry.abs()).sum();
        self.demand(length >= LEAST_LENGTH, "the certificate is zero or has been scaled down");
    }
}

/// Checks that each vector, if it is there, has its number of finite entries.
fn check_forms<const N: usize>(vectors: [(Option<&Array1<f64>>, usize); N]) -> Result<(), Rejection> {
    vectors.into_iter().try_for_each(|(vector, length)| vector.map_or(Ok(()), |v| check_form(v.view(), length)))
}

const POINT: [&str; 2] = ["there is an objective but no point", "there is a point but no objective"];
const DUALS: [&str; 2] = ["there is a bound but no duals", "there are duals but no bound"];
const CERTIFICATE: [&str; 2] = ["the status lacks its certificate", "there is a certificate for another status"];
const OTHER_STATUS: &str = "the status is not one that this kind of model can have";
const NO_POINT: &str = "the status needs a feasible point, and there is none";
const OTHER_OBJECTIVE: &str = "the objective is not that of the point";
const OTHER_BOUND: &str = "the bound is not that of the duals";
const OPEN_GAP: &str = "the objective and the bound do not meet";

/// The one in `max(1, |objective|)`. It shrinks with a model's `dearest` cost, unless all is free.
fn objective_unit(dearest: f64) -> f64 {
    if dearest > 0.0 { dearest.min(1.0) } else { 1.0 }
}

fn needs_point(status: Status) -> bool {
    matches!(status, Status::Optimal | Status::Unbounded | Status::Feasible)
}
