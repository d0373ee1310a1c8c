//! A cutting-plane method whose cuts are small matrix inequalities.

mod held;
mod saved;

use cutplane_barrier::semidefinite::{Answer, Solution, minimize};
use cutplane_core::{Outcome, Problem, Progress, Query, Reply, Snapshot, Status, Tolerance, Work};
use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::{dot, max_abs};

use crate::gap::GapRule;
use crate::{Driver, Fault, RestoreError, Step, Unsupported};
use held::{HeldCut, Label};

const NAME: &str = "semidefinite-cuts";
/// The master is solved to this share of the tolerance.
const ACCURACY_SHARE: f64 = 1e-3;
/// A master that was solved less well than that, by this factor, is rough. The factor lets the objective drift.
const ROUGH: f64 = 2.0;
/// While the bound still rises, the master is solved only to this share of the last rise, within the tolerance.
const RISE_SHARE: f64 = 1e-2;
/// A violation is let pass if, at the master's weights, it is worth less than this share of the tolerance.
const VIOLATION_SHARE: f64 = 0.5;
/// A ray may violate a cut by this share of the size of the smallest.
const RAY_VIOLATION: f64 = 1e-12;
/// Each sharpening multiplies the accuracy and the violation by this, so many times at most.
const SHARPENING: f64 = 0.03;
const MAX_SHARPENINGS: i32 = 3;
/// The run has stalled after this many masters in a row that do not raise the bound.
const PATIENCE: usize = 60;

/// Optimises a linear objective over linear and semidefinite feasibility cuts (Goffin and Vial's nonlinear cuts).
///
/// A semidefinite cut holds a whole eigenspace, so it models the corner where eigenvalues coalesce, which linear
/// cuts only approach. Each query is the centre of the master's optimal face, or a ray while the master is
/// unbounded. Queries come from outside, so there is a bound from early on and an objective only at the end.
#[derive(Debug)]
pub struct SemidefiniteCuts {
    /// As if minimising.
    costs: Vec<f64>,
    sign: f64,
    constant: f64,
    tolerance: f64,
    gap: GapRule,
    cuts: Vec<HeldCut>,
    next: Step,
    /// The last point, as opposed to direction, that was asked about.
    point: Vec<f64>,
    is_feasible: bool,
    /// The last master's error, or `None` if it had no solution.
    master_error: Option<f64>,
    proof: Option<Proof>,
    /// A ray that the oracle let pass. From then on the master seeks only a feasible point.
    ray: Option<Vec<f64>>,
    /// How much the last master raised the bound, relative to it; zero when the next must be accurate.
    rise: f64,
    /// The accuracy to which the last master was solved.
    accuracy: f64,
    sharpenings: i32,
    idle_masters: usize,
    work: Work,
}

/// The weights behind the best bound, or without a bound those of a contradiction.
#[derive(Debug)]
struct Proof {
    bound: Option<f64>,
    residual: Option<f64>,
    weights: Vec<(Label, Matrix)>,
}

impl SemidefiniteCuts {
    /// Starts on `problem`, to end at a relative gap of `tolerance`. All constraints must come from the oracle.
    pub fn new(problem: &Problem, tolerance: f64) -> Result<Self, Unsupported> {
        Unsupported::refuse_smooth_term(NAME, problem)?;
        if problem.components() > 0 {
            return Err(Unsupported { method: NAME, feature: "an objective that is not linear" });
        }
        let has_bounds = problem.lower().iter().chain(problem.upper()).any(|bound| bound.is_finite());
        if has_bounds || !problem.constraints().ranges().is_empty() {
            return Err(Unsupported { method: NAME, feature: "bounds or constraints that are not cuts" });
        }
        let (sign, point) = (problem.sense().sign(), problem.start().to_vec());
        Ok(Self {
            costs: problem.linear().iter().map(|cost| sign * cost).collect(),
            sign,
            constant: problem.constant(),
            tolerance,
            gap: GapRule::new(Tolerance { relative: tolerance, absolute: None }),
            cuts: Vec::new(),
            next: ask_about(point.clone(), 1.0, 0.0),
            point,
            is_feasible: false,
            master_error: None,
            proof: None,
            ray: None,
            rise: 0.0,
            accuracy: 0.0,
            sharpenings: 0,
            idle_masters: 0,
            work: Work::default(),
        })
    }

    /// Takes a gap of at most `absolute`, if there is one, as closed. The tolerance is then purely relative.
    pub fn with_absolute_tolerance(self, absolute: Option<f64>) -> Self {
        Self { gap: GapRule::new(Tolerance { relative: self.tolerance, absolute }), ..self }
    }

    fn objective(&self) -> f64 {
        self.sign * dot(&self.costs, &self.point) + self.constant
    }

    /// The master's accuracy for a verdict. Its own gap is relative to its largest cost at least, so a smaller
    /// objective needs more.
    fn final_accuracy(&self) -> f64 {
        let scale = dot(&self.costs, &self.point).abs().max(max_abs(&self.costs).min(1.0));
        ACCURACY_SHARE * self.sharpened(self.tolerance.min(self.gap.allowed(self.objective()) / scale))
    }

    fn solve_master(&mut self) -> Step {
        let blocks: Vec<_> = self.cuts.iter().map(|cut| &cut.block).collect();
        let costs = if self.ray.is_some() { vec![0.0; self.costs.len()] } else { self.costs.clone() };
        let rough = (RISE_SHARE * std::mem::take(&mut self.rise)).min(self.tolerance);
        self.accuracy = self.final_accuracy().max(rough);
        let (answer, steps) = minimize(&costs, &blocks, self.accuracy);
        self.work.factorizations += steps;
        (self.is_feasible, self.master_error, self.idle_masters) = (false, None, self.idle_masters + 1);
        match answer {
            Answer::Infeasible(weights) => {
                self.proof = Some(Proof { bound: None, residual: None, weights: self.labelled(weights) });
                Step::Done(Status::Infeasible)
            }
            Answer::CutShort => {
                (self.accuracy, self.idle_masters) = (f64::INFINITY, self.idle_masters - 1);
                ask_about(self.point.clone(), 1.0, 0.0)
            }
            _ if self.idle_masters > PATIENCE => Step::Done(Status::Stalled),
            Answer::Ray(ray) => ask_about(ray, 0.0, self.sharpened(RAY_VIOLATION) * self.least_size()),
            Answer::Solved(solution) => self.adopt(solution),
        }
    }

    /// Keeps the master's bound if it is the best, and asks about its point.
    fn adopt(&mut self, solution: Solution) -> Step {
        let Solution { point, weights, bound, residual, error, .. } = solution;
        let trace: f64 = weights.iter().map(|factor| dot(factor.values(), factor.values())).sum();
        let terms = self.costs.iter().zip(&point).map(|(cost, x)| (cost * x).abs()).sum();
        self.gap.measure(terms, self.costs.iter().map(|cost| cost.abs()).sum());
        let allowed = self.gap.allowed(self.sign * bound + self.constant);
        let harmless = (allowed / trace).min(self.tolerance * self.least_size());
        let best = self.proof.as_ref().and_then(|proof| proof.bound).unwrap_or(f64::NEG_INFINITY);
        if self.ray.is_none() && residual <= self.tolerance && bound > best {
            self.proof = Some(Proof { bound: Some(bound), residual: Some(residual), weights: self.labelled(weights) });
            self.idle_masters = 0;
            self.rise = if best.is_finite() { (bound - best) / bound.abs().max(self.gap.size()) } else { 0.0 };
        }
        (self.point, self.master_error) = (point.clone(), Some(error));
        ask_about(point, 1.0, VIOLATION_SHARE * self.sharpened(harmless))
    }

    /// What follows when the oracle has nothing new to say about the master's answer.
    fn conclude(&mut self, query: &Query, has_cuts: bool) -> Step {
        if query.cost_weight == 0.0 {
            (self.ray, self.proof) = (Some(query.point.to_vec()), None);
            return self.solve_master();
        }
        let is_rough = self.accuracy > ROUGH * self.final_accuracy();
        if is_rough && (has_cuts || self.ray.is_none() && !self.closes_gap(GapRule::allowed)) {
            self.rise = 0.0;
            return self.solve_master();
        }
        // A cut that is held already is violated by no more than the master's own error.
        self.is_feasible = !has_cuts || self.master_error.is_some_and(|error| error <= self.tolerance);
        Step::Done(match self.is_feasible {
            true if self.ray.is_some() => Status::Unbounded,
            true if self.closes_gap(GapRule::allowed_at_last) => Status::Optimal,
            _ => Status::Stalled,
        })
    }

    /// Whether the last point's objective is within the `allowed` gap of the bound.
    fn closes_gap(&self, allowed: fn(&GapRule, f64) -> f64) -> bool {
        let objective = self.objective();
        self.progress().bound.is_some_and(|bound| (objective - bound).abs() <= allowed(&self.gap, objective))
    }

    fn sharpened(&self, value: f64) -> f64 {
        value * SHARPENING.powi(self.sharpenings)
    }

    fn least_size(&self) -> f64 {
        self.cuts.iter().map(|cut| cut.block.size()).reduce(f64::min).unwrap_or(0.0)
    }

    fn labelled(&self, weights: Vec<Matrix>) -> Vec<(Label, Matrix)> {
        self.cuts.iter().map(|cut| cut.label.clone()).zip(weights).collect()
    }
}

fn ask_about(point: Vec<f64>, cost_weight: f64, violation: f64) -> Step {
    let mut query = Query::at(point);
    (query.cost_weight, query.threshold, query.takes_semidefinite) = (cost_weight, -violation, true);
    query.max_cuts = 2 * query.point.len() + 1;
    Step::Ask(query)
}

impl Driver for SemidefiniteCuts {
    fn ask(&self) -> Step {
        self.next.clone()
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        let Step::Ask(query) = self.next.clone() else { return Ok(()) };
        let (is_exhaustive, has_cuts) = (reply.exhaustive, !reply.cuts.is_empty());
        let fresh = held::convert(reply, self.costs.len())?;
        held::check_room(&self.cuts, &fresh, self.costs.len())?;
        let admitted = held::admit(&mut self.cuts, fresh);
        self.work.cuts += admitted;
        self.work.oracle_calls += 1;
        self.work.iterations += 1;
        self.next = if admitted > 0 || self.work.oracle_calls == 1 {
            self.solve_master()
        } else if is_exhaustive {
            self.conclude(&query, has_cuts)
        } else {
            Step::Done(Status::Stalled)
        };
        Ok(())
    }

    fn progress(&self) -> Progress {
        let restate = |value: f64| self.sign * value + self.constant;
        let mut progress = Progress::default();
        progress.objective = self.is_feasible.then(|| self.objective());
        progress.bound = self.proof.as_ref().and_then(|proof| proof.bound).map(restate);
        progress.work = self.work;
        progress
    }

    fn outcome(&self, status: Status) -> Outcome {
        let (mut outcome, progress) = (Outcome::new(status, NAME, self.point.clone().into()), self.progress());
        (outcome.objective, outcome.bound, outcome.work) = (progress.objective, progress.bound, self.work);
        outcome.ray = self.ray.clone().map(Into::into);
        if let Some(proof) = &self.proof {
            outcome.residual = proof.residual;
            proof.weights.iter().for_each(|(label, factor)| label.report(factor, &mut outcome));
        }
        outcome
    }

    fn sharpen(&mut self) -> bool {
        if self.sharpenings == MAX_SHARPENINGS {
            return false;
        }
        self.sharpenings += 1;
        (self.ray, self.proof, self.idle_masters, self.rise) = (None, None, 0, 0.0);
        self.next = self.solve_master();
        true
    }

    fn snapshot(&self) -> Option<Snapshot> {
        Some(self.save())
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        self.load(snapshot)
    }
}
