//! A cutting-plane method whose cuts enter the barrier whole, with their curvature (Goffin and Vial, section 5.3.2).

mod held;
mod hessian;
mod known;
mod master;
mod saved;
mod switch;

use cutplane_core::{
    Cut, CutKind, HeldCut, Incumbent, Outcome, Problem, Progress, Query, Reply, Snapshot, Status, Tolerance,
    WeightRange, Work,
};
use cutplane_linalg::vector::{dot, max_abs};

use crate::gap::GapRule;
use crate::{Driver, Fault, Feature, RestoreError, Step, Unsupported, audit};
use held::Held;
use hessian::{Model, Models};
use known::Known;
use master::Proof;
pub use switch::CurvedOrLinear;

/// Each sharpening multiplies the master's accuracy and the harmless violation by this, so many times at most.
const SHARPENING: f64 = 0.03;
const MAX_SHARPENINGS: i32 = 3;
/// The run has stalled after this many masters in a row that bring neither a better bound nor a better point.
const PATIENCE: usize = 60;
/// The artificial box grows by this factor, up to this many times the start's size.
const BOX_GROWTH: f64 = 100.0;
const LARGEST_BOX: f64 = 1e12;

/// Optimises over linear, second-order, quadratic and log-sum-exp cuts, and takes Newton steps on those with a Hessian.
///
/// Each query is the centre of the optimal face of all cuts so far, within an artificial box while they leave the
/// objective unbounded. Queries come from outside, so there is a bound from early on, and a feasible point only near the
/// end.
#[derive(Debug)]
pub struct CurvedCuts<const SEMIDEFINITE: bool = false> {
    problem: Problem,
    /// As if minimising, and followed by a one for each component.
    costs: Vec<f64>,
    tolerance: f64,
    gap: GapRule,
    cutoff: Option<f64>,
    known: Known,
    cuts: Held,
    models: Models,
    next: Step,
    /// The last point, as opposed to direction, that was asked about, and where it came from.
    point: Vec<f64>,
    source: Source,
    /// The last point at which the oracle's reply was of use.
    anchor: Option<Vec<f64>>,
    /// Half the width of the artificial box around the start.
    radius: f64,
    /// Whether a point is feasible once no cut is violated by more than the tolerance. Otherwise the master aims inside
    /// each by the `margin`, a share of its size.
    trusts_oracle: bool,
    margin: f64,
    incumbent: Option<Incumbent>,
    proof: Option<Proof>,
    /// A ray that the oracle let pass. From then on the master seeks only a feasible point.
    ray: Option<Vec<f64>>,
    sharpenings: i32,
    idle_masters: usize,
    work: Work,
}

/// The form of [`CurvedCuts`] that also asks for semidefinite cuts. In place of a box it asks about rays, so its oracle
/// must heed a query's `cost_weight`.
///
/// A semidefinite cut holds a whole eigenspace, so it models the corner where eigenvalues coalesce, which linear cuts
/// only approach.
pub type SemidefiniteCuts = CurvedCuts<true>;

/// Where a query came from.
#[derive(Debug, Clone, PartialEq)]
enum Source {
    /// The start, a retreat or an unfinished master. No verdict rests on it.
    Guess,
    /// A master, which put the components at these `heights`, and may have needed the box.
    Master { heights: Vec<f64>, is_within_cuts: bool, is_boxed: bool },
}

impl<const SEMIDEFINITE: bool> CurvedCuts<SEMIDEFINITE> {
    /// The name in its outcomes.
    pub const NAME: &'static str = if SEMIDEFINITE { "semidefinite-cuts" } else { "curved-cuts" };

    /// Starts on `problem`. The `tolerance` bounds the violations and the relative gap.
    pub fn new(problem: &Problem, tolerance: f64) -> Result<Self, Unsupported> {
        Unsupported::refuse_smooth_term(Self::NAME, problem)?;
        if problem.constraints().ranges().iter().any(|range| matches!(range, WeightRange::UpTo(_))) {
            return Err(Unsupported { method: Self::NAME, feature: Feature::WeightLimits.name() });
        }
        let (costs, point) =
            (problem.linear().into_iter().map(|cost| problem.sense().sign() * cost), known::start(problem));
        Ok(Self {
            problem: problem.clone(),
            costs: costs.chain(std::iter::repeat_n(1.0, problem.components())).collect(),
            tolerance,
            gap: GapRule::new(tolerance.into()),
            cutoff: None,
            known: Known::of(problem),
            cuts: Held::default(),
            models: Models::default(),
            next: Self::ask_about(point.clone(), 1.0, 0.0),
            radius: BOX_GROWTH.sqrt() * max_abs(&point).max(1.0),
            trusts_oracle: SEMIDEFINITE,
            margin: 0.0,
            point,
            source: Source::Guess,
            anchor: None,
            incumbent: None,
            proof: None,
            ray: None,
            sharpenings: 0,
            idle_masters: 0,
            work: Work::default(),
        })
    }

    /// Ends at this `gap` instead.
    pub fn with_gap(self, gap: Tolerance) -> Self {
        Self { gap: GapRule::new(gap), ..self }
    }

    /// Says that the oracle heeds a query's threshold and gives its worst cuts first, so that small violations may pass.
    pub fn trusting_oracle(self) -> Self {
        Self { trusts_oracle: true, ..self }
    }

    /// Ends once the bound is no better than the `cutoff`, if there is one.
    pub fn with_cutoff(self, cutoff: Option<f64>) -> Self {
        Self { cutoff, ..self }
    }

    fn ask_about(point: Vec<f64>, cost_weight: f64, violation: f64) -> Step {
        let mut query = Query::at(point);
        (query.cost_weight, query.threshold) = (cost_weight, -violation);
        (query.takes_curved, query.takes_semidefinite) = (true, SEMIDEFINITE);
        query.max_cuts = 2 * query.point.len() + 1;
        Step::Ask(query)
    }

    fn sign(&self) -> f64 {
        self.problem.sense().sign()
    }

    /// The user's objective, from the master's.
    fn restated(&self, value: f64) -> f64 {
        self.sign() * value + self.problem.constant()
    }

    fn objective_at(&self, Incumbent { point, value, .. }: &Incumbent) -> f64 {
        self.restated(dot(&self.costs, point)) + value
    }

    fn sharpened(&self, value: f64) -> f64 {
        value * SHARPENING.powi(self.sharpenings)
    }

    /// By how much `cut` says that the `query` is not as good as the master thought, beyond what may pass.
    fn objection(&self, cut: &Cut, query: &Query) -> f64 {
        match (cut.kind, &self.source) {
            (CutKind::Optimality { component, value, .. }, Source::Master { heights, .. }) => {
                let allowed =
                    self.gap.allowed(self.restated(dot(&self.costs, &self.point) + heights.iter().sum::<f64>()));
                self.sign() * value - heights[component] - master::VIOLATION_SHARE * allowed / heights.len() as f64
            }
            (CutKind::Feasibility { .. }, _) => {
                let Cut { kind, normal, .. } = cut.tangent(query.point.view(), query.cost_weight);
                let rhs = if let CutKind::Feasibility { rhs, .. } = kind { rhs } else { 0.0 };
                normal.dot(query.point.view()) - query.cost_weight * rhs + query.threshold
            }
            _ => f64::INFINITY,
        }
    }

    /// Halfway back to the anchor, if `reply` shows only that the query has left a function's domain.
    fn retreat(&self, reply: &Reply) -> Option<Vec<f64>> {
        let is_silent = self.problem.components() > 0 && reply.cuts.is_empty() && reply.value.is_none();
        let slopes = reply.cuts.iter().flat_map(|cut| cut.normal.entries()).map(|(_, slope)| slope);
        let is_outside = is_silent || slopes.chain(reply.value).any(|number| !number.is_finite());
        let anchor = self.anchor.as_ref().filter(|_| is_outside && self.idle_masters < PATIENCE)?;
        Some(anchor.iter().zip(&self.point).map(|(anchor, y)| anchor.midpoint(*y)).collect())
    }

    /// The verdict, if the incumbent is within the `allowed` gap of the bound, or the bound has passed the cutoff.
    fn verdict(&self, allowed: fn(&GapRule, f64) -> f64) -> Option<Status> {
        let Progress { objective, bound, .. } = self.progress();
        if objective.is_some() && self.ray.is_some() {
            Some(Status::Unbounded)
        } else if objective
            .is_some_and(|value| bound.is_some_and(|bound| (value - bound).abs() <= allowed(&self.gap, value)))
        {
            Some(Status::Optimal)
        } else {
            (self.sign() * (bound? - self.cutoff?) >= 0.0).then_some(Status::Cutoff)
        }
    }

    /// Keeps `candidate` if it is better than the incumbent, or if that one owes its value to its violations. Returns
    /// whether it is worse by more than the tolerance.
    fn offer(&mut self, candidate: Incumbent) -> bool {
        let Progress { objective, bound, .. } = self.progress();
        let best = objective.filter(|best| bound.is_none_or(|bound| self.sign() * (best - bound) >= 0.0));
        let loss = best.map_or(f64::NEG_INFINITY, |best| self.sign() * (self.objective_at(&candidate) - best));
        if loss < 0.0 {
            self.idle_masters = if best.is_some() { 0 } else { self.idle_masters };
            self.incumbent = Some(candidate);
        }
        best.is_some_and(|best| loss > self.gap.allowed(best))
    }

    /// Grows the box that holds the master. Returns false once that is too far out.
    fn widen(&mut self) -> bool {
        let (radius, factor) =
            if self.models.is_empty() { (&mut self.radius, BOX_GROWTH) } else { (&mut self.models.radius, 2.0) };
        *radius = (factor * *radius).max(self.tolerance);
        *radius <= LARGEST_BOX * max_abs(&known::start(&self.problem)).max(1.0)
    }

    /// What follows when the oracle has nothing new to say against the master's answer.
    fn conclude(&mut self, query: &Query, is_allowed: bool) -> Result<Step, Fault> {
        match self.source {
            _ if query.cost_weight == 0.0 => (self.ray, self.proof) = (Some(query.point.to_vec()), None),
            Source::Guess => {}
            Source::Master { is_boxed: true, .. } if self.models.is_empty() => {
                if !self.widen() {
                    return Ok(Step::Done(Status::Diverging));
                }
            }
            _ if !is_allowed && !self.trusts_oracle && self.sharpenings < MAX_SHARPENINGS => self.sharpenings += 1,
            _ if self.models.is_empty() => {
                return Ok(Step::Done(self.verdict(GapRule::allowed_at_last).unwrap_or(Status::Stalled)));
            }
            Source::Master { .. } => {}
        }
        self.solve_master()
    }
}

impl<const SEMIDEFINITE: bool> Driver for CurvedCuts<SEMIDEFINITE> {
    fn ask(&self) -> Step {
        self.next.clone()
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        let Step::Ask(query) = self.next.clone() else { return Ok(()) };
        let retreat = self.retreat(&reply);
        if retreat.is_none() {
            audit::check_curved_form(&reply, self.point.len(), self.problem.components(), SEMIDEFINITE)?;
        }
        self.work.oracle_calls += 1;
        self.work.iterations += 1;
        if let Some(point) = retreat {
            (self.point, self.source) = (point.clone(), Source::Guess);
            (self.next, self.idle_masters) = (Self::ask_about(point, 1.0, -query.threshold), self.idle_masters + 1);
            return Ok(());
        }

        // A cut that is held already is violated by no more than the master's own error, but may hide a worse one.
        let is_within_cuts = matches!(self.source, Source::Master { is_within_cuts: true, .. });
        let (mut has_news, mut is_allowed) = (false, reply.exhaustive && (is_within_cuts || self.known.is_empty()));
        let (mut models, mut violation) = (Vec::new(), 0.0);
        for mut cut in reply.cuts {
            let (objection, is_constraint) =
                (self.objection(&cut, &query), !matches!(cut.kind, CutKind::Optimality { .. }));
            let objects = objection > 0.0;
            violation = if is_constraint { objection.max(violation) } else { violation };
            let hessian = hessian::take(&mut cut);
            let (index, is_new) = self.cuts.admit(cut, &query.point, &self.problem);
            let sign = if is_constraint { 1.0 } else { self.sign() };
            models.extend(hessian.and_then(|hessian| Model::new(index, sign, &hessian, &self.point)));
            self.work.cuts += usize::from(is_new);
            has_news |= objects && is_new;
            is_allowed &= !(objects && is_constraint && (is_new || !is_within_cuts || !self.trusts_oracle));
        }
        if query.cost_weight > 0.0 {
            let value = reply.value.or((self.problem.components() == 0).then_some(0.0)).filter(|_| is_allowed);
            let is_worse = value.is_some_and(|value| self.offer(Incumbent::new(self.point.clone(), value)));
            self.models.renew(models, &self.point, violation, is_worse && self.problem.components() > 0);
            self.anchor = Some(self.point.clone());
        }
        self.next = match self.verdict(GapRule::allowed) {
            Some(status) => Step::Done(status),
            None if has_news || self.work.oracle_calls == 1 => self.solve_master()?,
            None if reply.exhaustive => self.conclude(&query, is_allowed)?,
            None => Step::Done(Status::Stalled),
        };
        Ok(())
    }

    fn progress(&self) -> Progress {
        let mut progress = Progress::default();
        progress.objective = self.incumbent.as_ref().map(|incumbent| self.objective_at(incumbent));
        progress.bound = self.proof.as_ref().and_then(|proof| proof.bound).map(|bound| self.restated(bound));
        progress.work = self.work;
        progress
    }

    fn outcome(&self, status: Status) -> Outcome {
        let point = self.incumbent.as_ref().map_or(&self.point, |incumbent| &incumbent.point);
        let (mut outcome, progress) = (Outcome::new(status, Self::NAME, point.clone().into()), self.progress());
        (outcome.objective, outcome.bound, outcome.work) = (progress.objective, progress.bound, self.work);
        outcome.ray = self.ray.clone().map(Into::into);
        outcome.constraint_weights = vec![0.0; self.problem.constraints().rhs().len()].into();
        self.proof.iter().for_each(|proof| proof.report(&mut outcome));
        outcome
    }

    fn cuts(&self) -> Vec<HeldCut> {
        let point = self.outcome(Status::Interrupted).point;
        let linear = self.cuts.stated_at(point.view()).filter(|cut| !matches!(cut.kind, CutKind::Semidefinite { .. }));
        linear.map(|cut| HeldCut::new(cut.tangent(point.view(), 1.0), 0.0)).collect()
    }

    fn sharpen(&mut self) -> bool {
        // A master that fell short of its accuracy would only do so again.
        if self.sharpenings == MAX_SHARPENINGS || matches!(self.source, Source::Master { is_within_cuts: false, .. }) {
            return false;
        }
        self.sharpenings += 1;
        (self.ray, self.proof, self.incumbent, self.idle_masters) = (None, None, None, 0);
        self.solve_master().map(|next| self.next = next).is_ok()
    }

    fn snapshot(&self) -> Option<Snapshot> {
        Some(self.save())
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        self.load(snapshot)
    }
}
