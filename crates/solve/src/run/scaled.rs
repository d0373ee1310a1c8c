//! A method that works in balanced units, while its oracle, its checkpoint and its observers keep the user's.

use cutplane_core::{HeldCut, Outcome, Problem, Progress, Reply, Snapshot, Status, Tolerance, Units, WarmStart};
use cutplane_drivers::{CuttingPlaneSettings, Driver, Fault, RestoreError, Step};
use ndarray::ArrayView1;

use crate::{Options, SolveError};

/// The name under which a snapshot says in what units the method's own numbers are.
const UNITS: &str = "balanced_units";
/// Those of the method's own numbers that hold in any units.
const UNITLESS: [&str; 3] = ["is_anchored", "incumbent_call", "cut_calls"];

/// When a decomposed model's gap is closed.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub tolerance: Tolerance,
    /// The size of the objective at ordinary points.
    size: f64,
}

impl Gap {
    pub fn new(options: &Options, size: f64) -> Self {
        Self { tolerance: options.gap_tolerance(CuttingPlaneSettings::default().tolerance), size }
    }

    pub fn is_closed(self, objective: Option<f64>, bound: Option<f64>) -> bool {
        let is_closed =
            |(objective, bound)| self.tolerance.is_closed(objective, bound, self.tolerance.unit(objective, self.size));
        objective.zip(bound).is_some_and(is_closed)
    }

    /// A tolerance that closes the gap of any optimum near `objective`, with a digit to spare.
    pub fn aim_near(self, objective: f64) -> Tolerance {
        let absolute = self.tolerance.allowed_gap(objective, self.tolerance.unit(objective, self.size));
        Tolerance { absolute: Some(absolute), ..self.tolerance }.times(0.1)
    }

    /// What a method aims for first, if its objective is in this `unit`. It is sharpened where that is not enough.
    pub fn first_aim(self, unit: f64) -> Tolerance {
        // The rest is for the difference between the method's figures and the checked ones.
        const SHARE: f64 = 0.9;
        Tolerance { absolute: Some(self.tolerance.allowed_gap(0.0, self.size) / unit), ..self.tolerance }.times(SHARE)
    }
}

pub(crate) struct Scaled {
    /// The method, in balanced units.
    balanced: Box<dyn Driver>,
    units: Units,
    back: Units,
}

impl Scaled {
    /// The method that `build` makes of `problem` and `options` in these `units`, for an oracle of cutplane's own.
    pub fn new(
        problem: &Problem,
        units: &Units,
        gap: Gap,
        options: &Options,
        build: impl FnOnce(&Problem, &Options) -> Result<Box<dyn Driver>, SolveError>,
    ) -> Result<Box<Self>, SolveError> {
        let start = options.warm_start.as_ref().and_then(|start| {
            Some(WarmStart::at(units.point(start.point()?)).with_cuts(cuts_in(units, start.cuts().to_vec())))
        });
        let mut options = options.restarted(start).with_gap_tolerance(gap.first_aim(units.objective));
        options.cutoff = options.cutoff.map(|cutoff| cutoff / units.objective);
        options.trusts_oracle = true;
        let balanced = build(&units.problem(problem)?, &options)?;
        Ok(Box::new(Self { balanced, units: units.clone(), back: units.inverse() }))
    }

    fn marker(&self) -> Vec<f64> {
        self.units.variables.iter().chain(&self.units.rows).chain([&self.units.objective]).copied().collect()
    }
}

pub(crate) fn cuts_in(units: &Units, cuts: Vec<HeldCut>) -> Vec<HeldCut> {
    cuts.into_iter().map(|held| HeldCut::new(units.cut(held.cut), held.weight)).collect()
}

/// `snapshot` in these `units`, apart from the method's own numbers. What has the wrong length is left to be refused.
fn restated(mut snapshot: Snapshot, units: &Units) -> Snapshot {
    let points =
        [Some(&mut snapshot.centre), snapshot.query.as_mut(), snapshot.incumbent.as_mut().map(|best| &mut best.point)];
    for point in points.into_iter().flatten() {
        point.iter_mut().zip(&units.variables).for_each(|(value, unit)| *value /= unit);
    }
    if snapshot.constraint_weights.len() == units.rows.len() {
        snapshot.constraint_weights = units.duals(ArrayView1::from(&snapshot.constraint_weights)).to_vec();
    }
    let figures = snapshot.incumbent.iter_mut().map(|best| &mut best.value).chain(&mut snapshot.bound);
    figures.for_each(|figure| *figure /= units.objective);
    snapshot.cuts = cuts_in(units, snapshot.cuts);
    snapshot
}

impl Driver for Scaled {
    fn ask(&self) -> Step {
        let mut step = self.balanced.ask();
        if let Step::Ask(query) = &mut step {
            query.point *= &self.units.variables;
            query.accuracy *= self.units.objective;
            query.threshold *= self.units.objective;
        }
        step
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        self.balanced.tell(self.units.reply(reply))
    }

    fn progress(&self) -> Progress {
        let mut progress = self.balanced.progress();
        let figures = [&mut progress.objective, &mut progress.bound, &mut progress.estimate];
        figures.into_iter().flatten().for_each(|figure| *figure *= self.units.objective);
        progress
    }

    fn outcome(&self, status: Status) -> Outcome {
        let mut outcome = self.balanced.outcome(status);
        let figures = [&mut outcome.objective, &mut outcome.bound, &mut outcome.estimate];
        figures.into_iter().flatten().for_each(|figure| *figure *= self.units.objective);
        outcome.ray.iter_mut().chain([&mut outcome.point]).for_each(|vector| *vector *= &self.units.variables);
        if outcome.constraint_weights.len() == self.units.rows.len() {
            outcome.constraint_weights = self.back.duals(outcome.constraint_weights.view());
        }
        outcome
    }

    fn cuts(&self) -> Vec<HeldCut> {
        cuts_in(&self.back, self.balanced.cuts())
    }

    fn proof(&self) -> Vec<HeldCut> {
        cuts_in(&self.back, self.balanced.proof())
    }

    fn sharpen(&mut self) -> bool {
        self.balanced.sharpen()
    }

    fn snapshot(&self) -> Option<Snapshot> {
        let mut snapshot = restated(self.balanced.snapshot()?, &self.back);
        snapshot.set_vector(UNITS, self.marker());
        Some(snapshot)
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        let mut snapshot = restated(snapshot.clone(), &self.units);
        if snapshot.vectors.get(UNITS) != Some(&self.marker()) {
            snapshot.scalars.retain(|name, _| UNITLESS.contains(&name.as_str()));
            snapshot.vectors.retain(|name, _| UNITLESS.contains(&name.as_str()));
        }
        self.balanced.restore(&snapshot)
    }
}
