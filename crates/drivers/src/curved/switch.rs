//! Lets any oracle give curved cuts, whatever the method.

use cutplane_core::{CutKind, HeldCut, Outcome, Problem, Progress, Reply, Snapshot, Status, Tolerance, Work};

use super::CurvedCuts;
use crate::{CuttingPlaneSettings, Driver, Fault, Method, RestoreError, Step, audit};

/// The Newton systems of curved cuts are dense, so with more variables and components than this only tangents are used.
const MOST_VARIABLES: usize = 5000;

/// Runs a method of linear cuts, which gets the tangents of any curved ones. `Auto` hands over to [`CurvedCuts`] at the
/// first reply that has curvature, in each component's cut too, and takes over again if that stalls.
pub struct CurvedOrLinear {
    linear: Box<dyn Driver>,
    problem: Problem,
    settings: CuttingPlaneSettings,
    stage: Stage,
}

enum Stage {
    Waiting,
    Curved(Box<CurvedCuts>),
    /// Only the linear method is left, after this much work by the other.
    Linear(Work),
}

impl CurvedOrLinear {
    /// Begins with `linear`, a method on `problem` under these `settings`.
    pub fn new(linear: Box<dyn Driver>, problem: &Problem, settings: CuttingPlaneSettings) -> Self {
        let may_curve = settings.method == Method::Auto && problem.dimension() + problem.components() <= MOST_VARIABLES;
        let stage = if may_curve { Stage::Waiting } else { Stage::Linear(Work::default()) };
        Self { linear, problem: problem.clone(), settings, stage }
    }

    fn active(&self) -> &dyn Driver {
        if let Stage::Curved(curved) = &self.stage { curved.as_ref() } else { self.linear.as_ref() }
    }

    fn earlier_work(&self) -> Work {
        if let Stage::Linear(work) = self.stage { work } else { Work::default() }
    }

    /// The curved method where `snapshot` leaves it, if it takes the problem and those cuts.
    fn curved_from(&self, snapshot: &Snapshot) -> Option<Box<CurvedCuts>> {
        let CuttingPlaneSettings { tolerance, absolute_tolerance, cutoff, .. } = self.settings;
        let gap = Tolerance { relative: tolerance, absolute: absolute_tolerance };
        let mut curved = CurvedCuts::new(&self.problem, tolerance).ok()?.with_gap(gap).with_cutoff(cutoff);
        curved.restore(snapshot).ok().map(|()| Box::new(curved))
    }

    fn has_curvature(&self, reply: &Reply) -> bool {
        let mut is_curved = vec![false; self.problem.components()];
        for cut in reply.cuts.iter().filter(|cut| cut.curve.is_some()) {
            if let CutKind::Optimality { component, .. } = cut.kind {
                is_curved[component] = true;
            }
        }
        !is_curved.contains(&false)
    }
}

impl Driver for CurvedOrLinear {
    fn ask(&self) -> Step {
        let mut step = self.active().ask();
        if let (Step::Ask(query), Stage::Waiting) = (&mut step, &self.stage) {
            query.takes_curved = true;
        }
        step
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        if !matches!(self.stage, Stage::Curved(_)) {
            let asked = reply.cuts.iter().any(|cut| cut.curve.is_some()).then(|| self.linear.ask());
            let Some(Step::Ask(query)) = asked else { return self.linear.tell(reply) };
            let is_sound =
                audit::check_curved_form(&reply, query.point.len(), self.problem.components(), false).is_ok();
            let is_waiting = matches!(self.stage, Stage::Waiting) && is_sound;
            let saved = (is_waiting && self.has_curvature(&reply)).then(|| self.linear.snapshot()).flatten();
            match saved.and_then(|saved| self.curved_from(&saved)) {
                Some(curved) => self.stage = Stage::Curved(curved),
                None => return self.linear.tell(reply.linearized(&query)),
            }
        }
        if let Stage::Curved(curved) = &mut self.stage {
            curved.tell(reply)?;
            if curved.ask() == Step::Done(Status::Stalled) {
                self.stage = Stage::Linear(curved.work.since(self.linear.progress().work));
            }
        }
        Ok(())
    }

    fn progress(&self) -> Progress {
        let mut progress = self.active().progress();
        progress.work = progress.work + self.earlier_work();
        progress
    }

    fn outcome(&self, status: Status) -> Outcome {
        let mut outcome = self.active().outcome(status);
        outcome.work = outcome.work + self.earlier_work();
        outcome
    }

    fn cuts(&self) -> Vec<HeldCut> {
        self.active().cuts()
    }

    fn proof(&self) -> Vec<HeldCut> {
        self.active().proof()
    }

    fn sharpen(&mut self) -> bool {
        if let Stage::Curved(curved) = &mut self.stage { curved.sharpen() } else { self.linear.sharpen() }
    }

    fn snapshot(&self) -> Option<Snapshot> {
        let mut snapshot = self.active().snapshot()?;
        snapshot.work = snapshot.work + self.earlier_work();
        if self.earlier_work() != Work::default() {
            snapshot.set_scalar("has_left_curves", 1.0);
        }
        Some(snapshot)
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        let may_curve = !matches!(self.stage, Stage::Linear(_)) && snapshot.scalar("has_left_curves").is_none();
        if let Some(curved) =
            (may_curve && snapshot.method == <CurvedCuts>::NAME).then(|| self.curved_from(snapshot)).flatten()
        {
            self.stage = Stage::Curved(curved);
            return Ok(());
        }
        let mut linear = snapshot.clone();
        for held in linear.cuts.iter_mut().filter(|held| held.cut.curve.is_some()) {
            held.cut = held.cut.tangent(snapshot.centre.as_slice().into(), 1.0);
        }
        self.linear.restore(&linear)?;
        self.stage = if may_curve { Stage::Waiting } else { Stage::Linear(Work::default()) };
        Ok(())
    }
}
