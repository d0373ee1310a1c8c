//! Optimisation by cutting planes: what all such methods share.
//!
//! A [`Rule`](rule::Rule) picks the next query. The rest is common: replies are checked for [`consistency`], cuts go
//! through the [`pool`] into the [`model`], the [`region`] grows, and weights become a [`proof`].

mod ball;
mod bounds;
pub(crate) mod claims;
pub(crate) mod consistency;
mod master;
mod model;
mod noise;
mod offer;
mod outside;
mod planner;
mod pool;
mod proof;
mod region;
mod retreat;
pub mod rule;
mod rules;
mod saved;
mod settings;
mod step_limit;
mod vertex;

use cutplane_core::{CutKind, HeldCut, Outcome, Problem, Progress, Query, Reply, Snapshot, Status, Work};
use cutplane_restart::RestartStrategy;

use crate::gap::GapRule;
use crate::{Driver, Fault, Feature, Method, RestoreError, Step, Unsupported, audit};
use bounds::Bounds;
use consistency::{ConsistencyCheck, Reading, Sample};
use master::Master;
use model::{Kind, Model};
use planner::{Next, Request};
use pool::Pool;
use proof::Aggregate;
pub(crate) use region::horizon;
use rule::{News, Rule};
use rules::Recipe;
pub use settings::CuttingPlaneSettings;

/// A value within this many times the best one's size of it has slopes of a comparable scale.
const COMPARABLE: f64 = 10.0;
/// An inexact oracle may err by this share of the gap.
const ACCURACY_SHARE: f64 = 0.01;

/// A cutting-plane method: optimises a convex function over a convex set, both known through an oracle.
///
/// It needs no box. `Optimal` means that an exact value and a bound from its cuts agree to the
/// tolerance; the outcome's residual says how well those cuts cancel. A function that still descends 10¹⁵ away from
/// the start ends as `Diverging`.
pub struct CuttingPlane {
    problem: Problem,
    settings: CuttingPlaneSettings,
    gap: GapRule,
    sign: f64,
    model: Model,
    pool: Pool,
    consistency: ConsistencyCheck,
    recipe: Recipe,
    rule: Box<dyn Rule>,
    /// For the programs that every method needs: a first feasible point, and the closing bound.
    master: Master,
    bounds: Bounds,
    /// The best point with an exact value, and its objective as if minimising.
    incumbent: Option<(Sample, f64)>,
    /// Whether the origin is a point that seems feasible, at which every component has a cut.
    is_anchored: bool,
    news: News,
    pace: planner::Pace,
    next: Next,
    retreats: usize,
    work: Work,
}

impl CuttingPlane {
    /// Starts on `problem`.
    pub fn new(problem: &Problem, settings: CuttingPlaneSettings) -> Result<Self, Unsupported> {
        settings.method.require(Feature::of(problem))?;
        Self::start(problem, settings, Recipe::of(settings, problem, move || settings.restart.strategy())?)
    }

    /// Starts a centre method under a restart strategy of your own, in place of that of `settings`.
    ///
    /// Each region gets a fresh one from `strategy`. A method that takes no restart is refused.
    pub fn with_restart(
        problem: &Problem,
        settings: CuttingPlaneSettings,
        strategy: impl Fn() -> Box<dyn RestartStrategy> + Send + Sync + 'static,
    ) -> Result<Self, Unsupported> {
        settings.method.require(Feature::of(problem).chain([Feature::Restart]))?;
        Self::start(problem, settings, Recipe::of(settings, problem, strategy)?)
    }

    /// Starts the method called `name`, whose queries a rule of your own chooses. It replaces the method of `settings`.
    ///
    /// The run gets a fresh one from `rule` at a warm start, from a snapshot, and when it takes new units.
    pub fn with_rule(
        problem: &Problem,
        settings: CuttingPlaneSettings,
        name: &'static str,
        rule: impl Fn() -> Box<dyn Rule> + Send + Sync + 'static,
    ) -> Result<Self, Unsupported> {
        // Kelley's method chooses wherever the rule does not.
        Method::Kelley.require(Feature::of(problem)).map_err(|refusal| Unsupported { method: name, ..refusal })?;
        Self::start(problem, settings, Recipe { name, make: std::sync::Arc::new(rule) })
    }

    fn start(problem: &Problem, settings: CuttingPlaneSettings, recipe: Recipe) -> Result<Self, Unsupported> {
        Unsupported::refuse_smooth_term(recipe.name, problem)?;
        let mut driver = Self::idle(problem.clone(), settings, recipe);
        if driver.next.query().is_some() && !driver.model.admits(&driver.model.relative(&driver.model.origin)) {
            _ = driver.advance();
        }
        Ok(driver)
    }

    /// A driver that has done no work, and would ask at the start.
    fn idle(problem: Problem, settings: CuttingPlaneSettings, recipe: Recipe) -> Self {
        let (model, sign) = (Model::new(&problem), problem.sense().sign());
        let mut driver = Self {
            rule: (recipe.make)(),
            recipe,
            next: Next::exact(model.origin.clone()),
            consistency: ConsistencyCheck::new(model.components, sign, &settings),
            bounds: Bounds::new(settings.tolerance, settings.trusts_oracle),
            gap: settings.gap_rule(),
            problem,
            settings,
            sign,
            model,
            pool: Pool::default(),
            master: Master::default(),
            incumbent: None,
            is_anchored: false,
            news: News::default(),
            pace: planner::Pace::default(),
            retreats: 0,
            work: Work::default(),
        };
        if driver.has_crossed_bounds() {
            driver.next = Next::Ended(Status::Infeasible);
        }
        driver.admit_component_bounds();
        driver
    }

    /// Makes a flat cut of each bound on a component. Together they may already prove a bound.
    fn admit_component_bounds(&mut self) {
        let (cuts, origin) = (self.problem.flat_cuts(), self.model.origin.clone());
        let mut weights = vec![0.0; self.model.len()];
        let count = self.pool.admit(&mut self.model, cuts, &origin, self.sign, 0).len();
        if count > 0 && count == self.model.components {
            weights.resize(self.model.len(), 1.0);
            self.bounds.proof =
                self.bounds.prove(&self.model, Aggregate::new(&self.model, &weights), f64::NEG_INFINITY, 0);
        }
    }

    fn has_crossed_bounds(&self) -> bool {
        self.problem.lower().iter().zip(self.problem.upper()).any(|(lower, upper)| lower > upper)
    }

    /// Takes a reply that has passed its checks into the model, the incumbent and the news.
    fn absorb(&mut self, reply: Reply, point: &[f64], reading: Reading) {
        let (call, known) = (self.work.oracle_calls, self.model.known_objective(point));
        let is_feasible = reading.is_feasible && self.model.admits(&self.model.relative(point));
        let value = reply.value.map(|value| self.sign * value).or((self.model.components == 0).then_some(0.0));
        if let Some(value) = value.filter(|_| is_feasible && reply.exhaustive) {
            let sample = Sample { call, point: point.to_vec(), value };
            if self.incumbent.as_ref().is_none_or(|(_, best)| known + value < *best) {
                self.incumbent = Some((sample.clone(), known + value));
                self.bounds.refute(known + value);
            }
            self.consistency.remember(sample);
        }
        let mut is_cut = vec![false; self.model.components];
        for cut in &reply.cuts {
            if let CutKind::Optimality { component, .. } = cut.kind {
                is_cut[component] = true;
            }
        }
        let (before, expected) = (self.model.len(), self.model.base + self.model.estimate(&self.model.relative(point)));
        let earlier = reading.is_noisy.then(|| self.model.rhs.clone());
        let columns = self.pool.admit(&mut self.model, reply.cuts, point, self.sign, call);
        if let Some(earlier) = earlier {
            self.absorb_noise(&earlier);
        }
        self.work.cuts += self.model.len() - before;

        // The cuts say what the point is worth, unless a component went without one.
        let estimate = self.model.base + self.model.estimate(&self.model.relative(point));
        let worth = if is_cut.iter().all(|&is_cut| is_cut) { Some(estimate) } else { value.map(|value| known + value) };
        let worth = worth.filter(|_| is_feasible && estimate.is_finite());
        let distance = self.model.squared_length(&self.model.relative(point)).sqrt();
        if let Some(worth) = worth {
            self.fit_units(point, worth, &columns);
        }
        let gain = self.place_origin(point, worth, &columns);
        if worth.is_some() && self.model.origin == point {
            self.measure_objective(&columns);
        }
        let (query, value) = (self.model.relative(point), worth.map(|worth| worth - self.model.base));
        self.news = News { query, distance, value, surprise: estimate - expected, gain, columns, ..News::default() };
    }

    /// Lets the gap rule learn the objective's size from the `columns` of a reply at the origin.
    fn measure_objective(&mut self, columns: &[usize]) {
        let model = &self.model;
        let slopes = columns.iter().copied().filter(|&j| model.records[j].kind != Kind::Feasibility);
        let sum = |point: &[f64]| slopes.clone().chain([model.level_column()]).map(|j| model.magnitude(j, point)).sum();
        self.gap.measure(model.base.abs().max(sum(&model.origin)), sum(&model.region.units));
    }

    /// Lets the region learn the variables' scales from the slopes at `point`, unless it is far worse than the best.
    fn fit_units(&mut self, point: &[f64], worth: f64, columns: &[usize]) {
        let model = &mut self.model;
        if self.is_anchored && worth - model.base > COMPARABLE * model.base.abs().max(self.gap.size()) {
            return;
        }
        let mut slopes = model.linear.clone();
        for &j in columns.iter().filter(|&&j| model.records[j].kind != Kind::Feasibility) {
            model.matrix.add_to(j, 1.0, &mut slopes);
        }
        let best = if self.is_anchored && worth >= model.base { &model.origin } else { point };
        if model.region.fit_units(best, &slopes) {
            model.measure_again();
            model.refresh();
        }
    }

    /// Keeps the origin at the best point, now that `point` is known to be `worth` so much. Returns the gain.
    fn place_origin(&mut self, point: &[f64], worth: Option<f64>, columns: &[usize]) -> f64 {
        let model = &mut self.model;
        if self.is_anchored {
            // An inexact oracle's new cuts may raise the origin's value, or exclude it.
            let rounding = |j: usize| 1e-11 * model.records[j].terms;
            let is_broken = |&j: &usize| model.rhs[j] < -rounding(j);
            let is_incumbent = self.incumbent.as_ref().is_some_and(|(best, _)| best.point == model.origin);
            if !is_incumbent && columns.iter().any(|j| is_broken(j) && model.records[*j].kind == Kind::Feasibility) {
                self.is_anchored = self.incumbent.is_some();
                self.incumbent.iter().for_each(|(best, _)| model.move_origin(&best.point));
            } else if columns.iter().any(is_broken) {
                model.move_origin(&model.origin.clone());
            }
        }
        let Some(worth) = worth.filter(|&worth| !self.is_anchored || worth < model.base) else { return 0.0 };
        let gain = if self.is_anchored { model.base - worth } else { 0.0 };
        self.is_anchored = true;
        model.region.make_room(point);
        model.move_origin(point);
        gain
    }

    /// The incumbent, or else the origin.
    fn best_point(&self) -> &[f64] {
        self.incumbent.as_ref().map_or(&self.model.origin, |(best, _)| &best.point)
    }

    fn work(&self) -> Work {
        let mut work = self.work;
        work.factorizations += self.rule.factorizations() + self.master.factorizations + self.bounds.factorizations;
        work
    }

    /// The bound within the box, in the problem's own sense, while none is proven and one is still likely.
    fn estimate(&self) -> Option<f64> {
        let best = self.incumbent.as_ref().map_or(f64::INFINITY, |(_, objective)| *objective);
        let estimate = self.bounds.within_box(&self.model).min(best);
        let is_open = self.bounds.proof.is_none() && self.next != Next::Ended(Status::Diverging);
        (is_open && estimate.is_finite()).then_some(self.sign * estimate)
    }

    /// The objective and the bound in the problem's own sense.
    fn figures(&self) -> (Option<f64>, Option<f64>) {
        let objective = self.incumbent.as_ref().map(|(_, objective)| *objective);
        let bound = self.bounds.proof.as_ref().filter(|_| self.next != Next::Ended(Status::Infeasible));
        let bound = bound.map(|proof| proof.bound.min(objective.unwrap_or(f64::INFINITY)));
        (objective.map(|value| self.sign * value), bound.map(|value| self.sign * value))
    }
}

impl std::fmt::Debug for CuttingPlane {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("CuttingPlane");
        fields.field("method", &self.recipe.name).field("progress", &self.progress()).finish_non_exhaustive()
    }
}

impl Driver for CuttingPlane {
    fn ask(&self) -> Step {
        match &self.next {
            Next::Asking(Request { point, is_exact }) => {
                let mut query = Query::at(point.clone());
                query.wants_exhaustive = *is_exact;
                query.accuracy = if *is_exact { 0.0 } else { ACCURACY_SHARE * self.pace.expected_gain };
                query.max_cuts = self.model.dimension + self.model.components;
                Step::Ask(query)
            }
            Next::Ended(status) => Step::Done(*status),
        }
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        let Next::Asking(Request { point, is_exact }) = self.next.clone() else { return Ok(()) };
        let call = self.work.oracle_calls + 1;
        if let Some(nearer) = self.retreat(&reply, &point) {
            self.next = Next::Asking(Request { point: nearer, is_exact });
            (self.work.oracle_calls, self.work.iterations, self.retreats) = (call, call, self.retreats + 1);
            return Ok(());
        }
        audit::check_form(&reply, self.model.dimension, self.model.components)?;
        let best = self.incumbent.as_ref().map(|(best, _)| best);
        let (mut reading, sample) = self.consistency.check_reply(best, &reply, &point, call, &self.gap)?;
        if let Some(sample) = &sample {
            let flat = self.problem.flat_cuts();
            reading.is_noisy |= self.consistency.check_component_bounds(&flat, &reply, sample, &self.gap)?;
            reading.is_noisy |= self.consistency.check_value(&self.model, sample, &self.gap)?;
        }
        if !self.is_anchored && reading.is_feasible {
            self.consistency.check_coverage(&self.model, &reply)?;
        }
        let objective = self.incumbent.as_ref().map(|(_, objective)| *objective);
        let offered =
            self.consistency.better_offer((&reply, &point), call, objective, &self.model, &self.gap, &mut reading)?;
        // Offers are not followed from one to the next, or they could keep the rule from ever choosing.
        let is_at_incumbent = best.is_some_and(|best| best.point == point);
        (self.work.oracle_calls, self.work.iterations) = (call, call);
        offered.into_iter().for_each(|offered| self.adopt(offered));
        self.absorb(reply, &point, reading);
        if !is_at_incumbent && self.visit_offer(&point) {
            return Ok(());
        }
        if self.start_again_if_back() { Ok(()) } else { self.advance() }
    }

    fn progress(&self) -> Progress {
        let mut progress = Progress::default();
        ((progress.objective, progress.bound), progress.work) = (self.figures(), self.work());
        progress.estimate = self.estimate();
        progress
    }

    fn sharpen(&mut self) -> bool {
        if self.next != Next::Ended(Status::Optimal) || self.verdict() != Some(Status::Optimal) {
            return false;
        }
        // The gap may be far below what was allowed, and the next verdict must differ from this one.
        while self.verdict() == Some(Status::Optimal) {
            if !self.gap.sharpen() {
                return false;
            }
            self.bounds.tighten(self.gap.relative());
        }
        self.pace.begin_again(self.work.oracle_calls);
        _ = self.advance();
        true
    }

    fn cuts(&self) -> Vec<HeldCut> {
        self.lasting_cuts()
    }

    fn proof(&self) -> Vec<HeldCut> {
        self.proving_cuts()
    }

    fn snapshot(&self) -> Option<Snapshot> {
        Some(self.save())
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        self.load(snapshot)
    }

    fn outcome(&self, status: Status) -> Outcome {
        let mut outcome = Outcome::new(status, self.recipe.name, self.best_point().to_vec().into());
        ((outcome.objective, outcome.bound), outcome.work) = (self.figures(), self.work());
        outcome.estimate = self.estimate();
        if let Some(proof) = &self.bounds.proof {
            outcome.residual = Some(proof.residual);
            outcome.constraint_weights = proof.constraint_weights.clone().into();
            outcome.cut_weights.clone_from(&proof.cut_weights);
        }
        outcome
    }
}
