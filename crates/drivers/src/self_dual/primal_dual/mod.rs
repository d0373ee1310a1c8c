//! Primal-dual column generation (Gondzio, González-Brevis and Munari), with a proximal term on the duals.

mod path;
mod saved;
mod sizes;

use cutplane_core::{HeldCut, Outcome, Problem, Progress, Reply, Snapshot, Status, WarmStart, Work};

use super::{SelfDual, SelfDualSettings};
use crate::{Driver, Fault, RestoreError, Step, Unsupported, audit};
use path::{Path, Stage, Stop};

/// A verdict that was taken back until this share of the tolerance is left needs another method.
const LEAST_STRICTNESS: f64 = 1e-4;

/// Solves what [`SelfDual`] does, in fewer calls of the oracle and more factorisations for each.
///
/// It asks only at well-centred points of the restricted master, near the duals of the best bound so far. If the master
/// seems to have no optimum, [`SelfDual`] goes on with the same cuts, and gives the certificate.
#[derive(Debug)]
pub struct PrimalDual {
    path: Path,
    successor: SelfDual,
    has_handed_over: bool,
    work: Work,
}

impl PrimalDual {
    /// The method's name in an outcome. The point of an optimal one is the last that the oracle was asked about,
    /// exhaustively and at a threshold of zero.
    pub const NAME: &str = "primal-dual";

    /// Starts on `problem`, which must have no components, around the point of `start` or else zero.
    pub fn new(problem: &Problem, settings: SelfDualSettings, start: Option<&WarmStart>) -> Result<Self, Unsupported> {
        let successor = SelfDual::new(problem, settings)?;
        let mut path = Path::new(problem, settings);
        if let Some(point) = start.and_then(WarmStart::point) {
            path.centre.iter_mut().zip(point).for_each(|(centre, dual)| *centre = dual / path.master.cost_unit);
        }
        let mut driver = Self { path, successor, has_handed_over: false, work: Work::default() };
        driver.follow(Path::start);
        Ok(driver)
    }

    /// Moves along the path, or hands over if that fails.
    fn follow(&mut self, walk: impl FnOnce(&mut Path) -> Result<(), Stop>) {
        let (columns, factorizations) = (self.path.master.columns() + self.path.idle.len(), self.path.factorizations);
        let walked = walk(&mut self.path);
        self.work.cuts += (self.path.master.columns() + self.path.idle.len()).saturating_sub(columns);
        self.work.factorizations += self.path.factorizations - factorizations;
        if let Err(Stop::Lost) = walked {
            self.hand_over();
        }
    }

    fn hand_over(&mut self) {
        tracing::debug!(calls = self.work.oracle_calls, "the self-dual method takes over");
        let cuts = self.save().cuts;
        self.successor.restart_with(&cuts, self.work);
        self.has_handed_over = true;
    }
}

impl Driver for PrimalDual {
    fn ask(&self) -> Step {
        match self.path.stage {
            _ if self.has_handed_over => self.successor.ask(),
            Stage::Optimal => Step::Done(Status::Optimal),
            _ => Step::Ask(self.path.query()),
        }
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        if self.has_handed_over {
            return self.successor.tell(reply);
        }
        audit::check_form(&reply, self.path.centre.len(), 0)?;
        self.work.oracle_calls += 1;
        self.work.iterations += 1;
        self.path.reported = reply.attainable.and_then(|objective| self.path.value_of(objective));
        self.follow(|path| {
            path.advance(reply.cuts)?;
            // A search that stays partial when asked to be exhaustive can prove nothing.
            if path.stage == Stage::Optimal && !reply.exhaustive { Err(Stop::Lost) } else { Ok(()) }
        });
        Ok(())
    }

    fn progress(&self) -> Progress {
        if self.has_handed_over {
            return self.successor.progress();
        }
        let (objective, bound) = self.path.master.estimates(self.path.master.embedding.point());
        let mut progress = Progress::default();
        (progress.objective, progress.bound, progress.work) = (Some(objective), Some(bound), self.work);
        progress
    }

    fn outcome(&self, status: Status) -> Outcome {
        if self.has_handed_over {
            return self.successor.outcome(status);
        }
        let (master, point) = (&self.path.master, self.path.master.embedding.point());
        let mut outcome = Outcome::new(status, Self::NAME, master.duals(point, 1.0));
        outcome.work = self.work;
        master.report_weights(point, 1.0, &mut outcome);
        if status == Status::Optimal {
            let (objective, bound) = master.estimates(point);
            (outcome.objective, outcome.bound) = (Some(objective), Some(bound));
        }
        outcome
    }

    fn cuts(&self) -> Vec<HeldCut> {
        self.save().cuts
    }

    fn snapshot(&self) -> Option<Snapshot> {
        Some(self.save())
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        self.load(snapshot)
    }

    fn sharpen(&mut self) -> bool {
        if self.has_handed_over {
            return self.successor.sharpen();
        } else if self.path.stage != Stage::Optimal {
            return false;
        }
        self.path.strictness *= 0.1;
        self.follow(|path| if path.strictness < LEAST_STRICTNESS { Err(Stop::Lost) } else { path.finish() });
        true
    }
}
