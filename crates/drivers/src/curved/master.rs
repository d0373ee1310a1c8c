//! Solves the master afresh, and turns its answer into the next query and the proof.

use cutplane_barrier::conic::{Answer, Cone, Goal, Solution, minimize};
use cutplane_core::{Outcome, Status, Tag};
use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::dot;
use ndarray::Array2;

use super::{CurvedCuts, PATIENCE, Source, known};
use crate::gap::GapRule;
use crate::{Fault, Step};

/// The master is solved to this share of the tolerance. It is the second where the point's own digits matter: for Newton
/// steps, and once a cut has replaced another, since an oracle chooses its subspaces by the smallest eigenvalues.
const ACCURACY_SHARE: f64 = 0.1;
const FINE_SHARE: f64 = 1e-3;
/// A violation is let pass if, at the master's weights, it is worth less than this share of the tolerance.
pub(super) const VIOLATION_SHARE: f64 = 0.5;
/// Where none is let pass, the master keeps a margin inside the cuts that is worth this share, at the last one's weights.
const MARGIN_SHARE: f64 = 0.25;
/// Models that leave no point lose curvature this often before they are dropped.
const MAX_FLATTENINGS: usize = 5;
/// A ray may violate a cut by this share of the size of the smallest.
const RAY_VIOLATION: f64 = 1e-12;

/// The weights behind the best bound, or without a bound those of a contradiction.
#[derive(Debug, Default)]
pub(super) struct Proof {
    pub bound: Option<f64>,
    residual: Option<f64>,
    constraint_weights: Vec<f64>,
    cut_weights: Vec<(Tag, f64)>,
    matrix_weights: Vec<(Tag, Array2<f64>)>,
}

impl Proof {
    pub fn report(&self, outcome: &mut Outcome) {
        (outcome.residual, outcome.constraint_weights) = (self.residual, self.constraint_weights.clone().into());
        (outcome.cut_weights, outcome.matrix_weights) = (self.cut_weights.clone(), self.matrix_weights.clone());
    }
}

impl<const SEMIDEFINITE: bool> CurvedCuts<SEMIDEFINITE> {
    pub(super) fn solve_master(&mut self) -> Result<Step, Fault> {
        // A component without a cut has no floor yet, so it is left out.
        let (mut costs, dimension) = (self.costs.clone(), self.point.len());
        let has_floor = |component: usize| self.cuts.supports(component) || self.known.supports(component);
        (dimension..costs.len()).for_each(|height| costs[height] = f64::from(has_floor(height - dimension)));
        if self.ray.is_some() {
            costs.fill(0.0);
        }
        let mut answer = self.minimize_or_relax(&costs)?;
        let is_boxed = match &answer {
            Answer::Solved(solution) => self.models.is_beyond(&solution.point),
            other => matches!(other, Answer::Ray(_)) && !SEMIDEFINITE,
        };
        if is_boxed {
            answer = self.minimize_in_box(&costs)?;
        }
        (self.source, self.idle_masters) = (Source::Guess, self.idle_masters + 1);
        Ok(match answer {
            Answer::Infeasible(weights) => {
                (self.proof, self.incumbent) = (Some(self.proof_of(&weights)), None);
                Step::Done(Status::Infeasible)
            }
            Answer::CutShort(point) => {
                if point.iter().all(|y| y.is_finite()) && point.iter().any(|&y| y != 0.0) {
                    self.point = known::within_bounds(&self.problem, &point);
                }
                self.idle_masters -= 1;
                Self::ask_about(self.point.clone(), 1.0, 0.0)
            }
            Answer::Ray(ray) if SEMIDEFINITE && self.idle_masters <= PATIENCE => {
                Self::ask_about(ray[..dimension].to_vec(), 0.0, self.sharpened(RAY_VIOLATION) * self.cuts.least_size())
            }
            Answer::Solved(solution) if self.idle_masters <= PATIENCE => {
                self.adopt(solution, costs == self.costs, is_boxed)
            }
            _ => Step::Done(Status::Stalled),
        })
    }

    /// Within the models' trust region, or else the artificial box. Either grows until it holds a point, if there is any.
    fn minimize_in_box(&mut self, costs: &[f64]) -> Result<Answer, Fault> {
        loop {
            let sides = self.models.region().unwrap_or_else(|| known::cube(&known::start(&self.problem), self.radius));
            match self.minimize(costs, &sides)? {
                Answer::Infeasible(_) if self.widen() => {}
                Answer::Infeasible(_) => return self.minimize_or_relax(&vec![0.0; costs.len()]),
                answer => return Ok(answer),
            }
        }
    }

    /// A margin or a Hessian's model may leave no point. They give way, so that a contradiction is one of the cuts alone.
    fn minimize_or_relax(&mut self, costs: &[f64]) -> Result<Answer, Fault> {
        for flattenings in 0.. {
            match self.minimize(costs, &[])? {
                Answer::Infeasible(_) if flattenings < MAX_FLATTENINGS && !self.models.is_empty() => {
                    self.models.flatten()
                }
                Answer::Infeasible(_) if !self.models.is_empty() => self.models.clear(),
                Answer::Infeasible(_) if self.margin > 0.0 => break,
                answer => return Ok(answer),
            }
        }
        self.margin = 0.0;
        self.minimize(costs, &[])
    }

    /// Over the known constraints, the cuts, the Hessians' models and the `sides` of a box, in this order.
    fn minimize(&mut self, costs: &[f64], sides: &[Cone]) -> Result<Answer, Fault> {
        let cuts = Vec::from_iter(self.cuts.iter().map(|held| held.tightened(self.margin)));
        let models = self.models.cones(&self.cuts, self.margin);
        let cones =
            Vec::from_iter(self.known.cones().chain(cuts.iter().map(AsRef::as_ref)).chain(&models).chain(sides));
        let share =
            self.sharpened(if self.cuts.has_replaced || !self.models.is_empty() { FINE_SHARE } else { ACCURACY_SHARE });
        let mut rule = self.gap;
        let mut gap = |point: &[f64]| {
            measure(&mut rule, costs, point);
            share * rule.allowed(self.restated(dot(costs, point)))
        };
        let goal = Goal { residual: share * self.tolerance, gap: &mut gap, is_centred: !self.models.is_empty() };
        let (answer, steps) = minimize(costs, &cones, goal).map_err(|_| Fault::OutOfMemory(costs.len()))?;
        self.work.factorizations += steps;
        if matches!(answer, Answer::Solved(_)) && sides.is_empty() {
            self.gap = rule;
        }
        Ok(answer)
    }

    /// Keeps the master's bound if it is the best, and asks about its point. It `is_whole` if it had the true costs.
    fn adopt(&mut self, solution: Solution, is_whole: bool, is_boxed: bool) -> Step {
        let Solution { point, weights, mut bound, mut residual, violation, .. } = solution;
        let mut multipliers = self.multipliers(&weights);
        let of_models = &weights[self.known.len() + multipliers.len()..];
        let (excess, drift) = self.models.transfer((&self.cuts, self.margin), of_models, &point, &mut multipliers);
        let allowed = self.gap.allowed(self.restated(bound));
        let worth = |margin: f64| {
            self.cuts.iter().zip(&multipliers).map(|(held, weight)| weight * held.tightening(margin)).sum::<f64>()
        };
        bound -= excess + drift + worth(self.margin);
        self.margin = if self.trusts_oracle { 0.0 } else { (MARGIN_SHARE * allowed / worth(1.0)).min(self.tolerance) };
        residual = residual.max(self.tolerance * drift / allowed);

        tracing::debug!(bound, residual, violation, is_boxed, "solved the curved master");
        let best = self.proof.as_ref().and_then(|proof| proof.bound).unwrap_or(f64::NEG_INFINITY);
        if is_whole && !is_boxed && residual <= self.tolerance && bound > best {
            let proof = self.proof_with(&weights, &multipliers);
            (self.proof, self.idle_masters) =
                (Some(Proof { bound: Some(bound), residual: Some(residual), ..proof }), 0);
        }
        let dimension = self.point.len();
        // Each cut that takes away the box's best part is progress.
        if is_boxed && dot(&self.costs[..dimension], &point) > dot(&self.costs, &self.point) + allowed {
            self.idle_masters -= 1;
        }
        let size = self.cuts.least_size();
        let harmless = (allowed / multipliers.iter().sum::<f64>()).min(self.tolerance * size);
        let unavoidable = (2.0 * violation).min(self.tolerance) * size;
        let (heights, is_within_cuts) = (point[dimension..].to_vec(), violation <= self.tolerance);
        self.source = Source::Master { heights, is_within_cuts, is_boxed };
        self.point = known::within_bounds(&self.problem, &point);
        let passed =
            if self.trusts_oracle { (VIOLATION_SHARE * self.sharpened(harmless)).max(unavoidable) } else { 0.0 };
        let asked = Self::ask_about(self.point.clone(), 1.0, passed);
        self.verdict(GapRule::allowed).map_or(asked, Step::Done)
    }

    fn multipliers(&self, weights: &[Matrix]) -> Vec<f64> {
        self.cuts.iter().zip(&weights[self.known.len()..]).map(|(cut, weight)| cut.multiplier(weight)).collect()
    }

    fn proof_of(&self, weights: &[Matrix]) -> Proof {
        self.proof_with(weights, &self.multipliers(weights))
    }

    fn proof_with(&self, weights: &[Matrix], multipliers: &[f64]) -> Proof {
        let mut proof = Proof { constraint_weights: self.known.weights(weights), ..Proof::default() };
        for ((held, weight), &multiplier) in self.cuts.iter().zip(&weights[self.known.len()..]).zip(multipliers) {
            let Some(tag) = &held.cut.tag else { continue };
            if matches!(held.cone, Cone::Semidefinite(_) | Cone::LogSum(_)) {
                let factor = Array2::from_shape_fn((weight.rows(), weight.columns()), |place| weight[place]);
                proof.matrix_weights.push((tag.clone(), factor));
            }
            if !matches!(held.cone, Cone::Semidefinite(_)) {
                proof.cut_weights.push((tag.clone(), multiplier));
            }
        }
        proof
    }
}

/// Tells the `rule` the objective's size at `point`.
fn measure(rule: &mut GapRule, costs: &[f64], point: &[f64]) {
    let terms: f64 = costs.iter().zip(point).map(|(cost, x)| (cost * x).abs()).sum();
    if terms > 0.0 {
        rule.measure(terms, 0.0);
    }
}
