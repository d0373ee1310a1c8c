//! Column generation on the homogeneous self-dual model (Andersen, Mitchell, Roos and Terlaky, section 6).

mod errors;
mod master;
mod primal_dual;
mod saved;
mod settings;

use cutplane_barrier::self_dual::{Neighbourhood, Point, StepRule};
use cutplane_core::{HeldCut, Outcome, Problem, Progress, Query, Reply, Snapshot, Status, Work};
use cutplane_linalg::FactorError;
use cutplane_linalg::vector::max_abs;

use crate::{Driver, Fault, Feature, RestoreError, Step, Unsupported, audit};
use errors::Errors;
use master::{Arrivals, Master};
pub use primal_dual::PrimalDual;
pub use settings::SelfDualSettings;

/// The paper's factor β on φ, and its width θ of the neighbourhood.
const PUBLISHED_BETA: f64 = 0.1;
const PUBLISHED_THETA: f64 = 0.1;
/// It adds m/4 columns a round, but its Table 1.1 needs a floor under that: `sppnw04`, of 36 rows, gains 361 columns in
/// 28 rounds, of which about ten only lower φ.
const PUBLISHED_FLOOR: usize = 20;
/// The paper's method goes on from a point that this many steps have not centred.
const MAX_CENTRING_STEPS: usize = 30;
/// The least γ of the first step and of one after more than m/4 violated columns; and of one after fewer.
const CENTRING_AFTER_MANY: f64 = 0.5;
const CENTRING_AFTER_FEW: f64 = 0.03;
const BOUNDARY_SHARE_WHILE_GROWING: f64 = 0.95;
/// A warm start that this many bold steps have not finished was not near, and goes on with the usual ones.
const BOLD_STEPS: usize = 20;
/// After a step this short, μ is raised by this factor, unless the factorisation's rounding was to blame.
const JAMMED_STEP: f64 = 0.005;
const BACK_OFF: f64 = 10.0;
/// A few rows make a step so cheap that this many columns are still welcome.
const FEWEST_CUTS_WANTED: usize = 50;
/// The method has stalled after this many iterations that brought no column and halved no error.
const PATIENCE: usize = 25;

/// The self-dual method: optimises a linear objective over known constraints and an oracle's feasibility cuts.
///
/// It needs no starting point, box or artificial column. It ends as `Optimal`; as `Infeasible`, with weights under
/// which the cuts contradict each other; or as `Diverging`, with a ray that no cut blocks. In column generation,
/// where the point is the LP's duals, the last two mean that the LP has an improving ray and that it is infeasible.
#[derive(Debug)]
pub struct SelfDual {
    master: Master,
    settings: SelfDualSettings,
    errors: Errors,
    /// The φ that the published algorithm centres for.
    target_phi: f64,
    /// The point of least error as an optimum since columns last came, with that error.
    best: Option<(Point, f64)>,
    /// The least of the errors since columns last came, and the iterations since it was last halved.
    least_error: f64,
    idle: usize,
    /// The share of the usual pricing threshold that applies; it falls each time that a verdict is taken back.
    strictness: f64,
    /// Whether it began near an earlier solution.
    is_warm: bool,
    ended: Option<Status>,
    work: Work,
}

impl SelfDual {
    /// Starts on `problem`, which must have no components.
    pub fn new(problem: &Problem, settings: SelfDualSettings) -> Result<Self, Unsupported> {
        settings.method().require(Feature::of(problem))?;
        let master = Master::new(problem, settings.published);
        let errors = Errors::of(&master, settings.gap_tolerance());
        let (least_error, work) = (f64::INFINITY, Work::default());
        Ok(Self {
            master,
            settings,
            errors,
            target_phi: 1.0,
            best: None,
            least_error,
            idle: 0,
            strictness: 1.0,
            is_warm: false,
            ended: None,
            work,
        })
    }

    /// How the run ends if the oracle has nothing to add.
    fn prospect(&self) -> Option<Status> {
        let Errors { optimum, ray, contradiction } = self.errors;
        let endings = [(optimum, Status::Optimal), (ray, Status::Diverging), (contradiction, Status::Infeasible)];
        endings.into_iter().find(|(error, _)| *error <= self.settings.tolerance).map(|(_, status)| status)
    }

    fn query(&self) -> Query {
        let point = self.master.embedding.point();
        let mut query = match self.prospect() {
            Some(Status::Optimal) => {
                let mut query = Query::at(self.master.duals(point, point.tau));
                query.threshold = self.harmless_threshold();
                query
            }
            Some(Status::Diverging) => {
                let mut query = Query::at(self.master.duals(point, max_abs(&point.y) * self.master.cost_unit));
                (query.cost_weight, query.threshold) = (0.0, -1e-3 * self.settings.tolerance * self.strictness);
                query
            }
            _ => {
                let mut query = self.master.path_query();
                query.threshold = query.threshold.min(self.harmless_threshold());
                query
            }
        };
        let rows = point.y.len();
        let plenty = rows.max(FEWEST_CUTS_WANTED).max(self.master.columns() / 4);
        query.max_cuts = if self.settings.published { (rows / 4).max(PUBLISHED_FLOOR) } else { plenty };
        query
    }

    fn harmless_threshold(&self) -> f64 {
        self.strictness * self.master.harmless_threshold(&self.settings)
    }

    fn step(&mut self, Arrivals { all: admitted, violated }: Arrivals) -> Result<(), FactorError> {
        if self.settings.published {
            return self.centre(admitted);
        }
        let is_bold = self.is_warm && self.work.factorizations < BOLD_STEPS;
        let mut rule = if is_bold { StepRule::BOLD } else { StepRule::default() };
        if !is_bold && (admitted > 0 || self.work.factorizations == 0) {
            let many = admitted == 0 || 4 * violated > self.master.embedding.rhs().len();
            rule.least_centring = if many { CENTRING_AFTER_MANY } else { CENTRING_AFTER_FEW };
            rule.boundary_share = BOUNDARY_SHARE_WHILE_GROWING;
        }
        self.work.factorizations += 1;
        let length = self.master.embedding.predictor_corrector_step(&rule)?;
        tracing::trace!(admitted, length, phi = self.master.embedding.phi(), errors = ?self.errors, "self-dual step");
        if length < JAMMED_STEP && !self.master.embedding.raise_shift() {
            self.master.embedding.back_off(BACK_OFF);
        }
        Ok(())
    }

    /// Steps 2 to 5 of Algorithm 6.1: φ falls only when no column came, and then the point is centred again.
    fn centre(&mut self, admitted: usize) -> Result<(), FactorError> {
        if admitted == 0 {
            self.target_phi *= PUBLISHED_BETA;
        }
        let target = Neighbourhood { phi: self.target_phi, theta: PUBLISHED_THETA };
        for _ in 0..MAX_CENTRING_STEPS {
            self.work.factorizations += 1;
            self.master.embedding.centring_step(target)?;
            if self.master.embedding.is_centred(target) {
                break;
            }
        }
        Ok(())
    }

    /// Measures the new point, keeps it if it is the best, and notices a stall.
    fn take_stock(&mut self, admitted: usize) {
        self.errors = Errors::of(&self.master, self.settings.gap_tolerance());
        if admitted > 0 {
            (self.best, self.least_error) = (None, f64::INFINITY);
        }
        if self.best.as_ref().is_none_or(|(_, error)| self.errors.optimum < *error) {
            self.best = Some((self.master.embedding.point().clone(), self.errors.optimum));
        }
        self.idle += 1;
        // Far from the end the errors say little, and φ is the measure of progress.
        let error = self.errors.least().min(1.0) * self.master.embedding.phi().max(1e-16);
        if error < 0.5 * self.least_error {
            (self.least_error, self.idle) = (error, 0);
        }
        if self.idle >= PATIENCE || self.master.embedding.point().mu() < 1e-100 {
            self.ended = Some(Status::Stalled);
        }
    }
}

impl Driver for SelfDual {
    fn ask(&self) -> Step {
        self.ended.map_or_else(|| Step::Ask(self.query()), Step::Done)
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        audit::check_form(&reply, self.master.embedding.rhs().len(), 0)?;
        self.work.oracle_calls += 1;
        self.work.iterations += 1;
        let prospect = self.prospect();
        if prospect == Some(Status::Infeasible) {
            self.ended = prospect;
            return Ok(());
        }
        let arrivals = self.master.admit(reply.cuts);
        self.work.cuts += arrivals.all;
        if arrivals.all == 0 && prospect.is_some() {
            // A search that stays partial when asked to be exhaustive can prove nothing.
            self.ended = if reply.exhaustive { prospect } else { Some(Status::Stalled) };
            return Ok(());
        }
        self.advance(arrivals)
    }

    fn progress(&self) -> Progress {
        let (objective, bound) = self.master.estimates(self.master.embedding.point());
        let mut progress = Progress::default();
        (progress.objective, progress.bound, progress.work) = (Some(objective), Some(bound), self.work);
        progress
    }

    fn outcome(&self, status: Status) -> Outcome {
        let current = self.master.embedding.point();
        let certificate_is_nearer = self.errors.ray.min(self.errors.contradiction) < self.errors.optimum.min(1e-3);
        let point = match &self.best {
            Some((best, _)) if self.prospect().is_none() && !certificate_is_nearer => best,
            _ => current,
        };
        let mut outcome = Outcome::new(status, self.settings.method().name(), self.master.duals(point, point.tau));
        outcome.work = self.work;
        self.master.report_weights(point, point.tau, &mut outcome);
        match status {
            Status::Optimal => {
                let (objective, bound) = self.master.estimates(point);
                (outcome.objective, outcome.bound) = (Some(objective), Some(bound));
            }
            Status::Infeasible => {
                self.master.report_weights(point, max_abs(&point.x) * self.master.rhs_unit, &mut outcome)
            }
            Status::Diverging => {
                outcome.ray = Some(self.master.duals(current, max_abs(&current.y) * self.master.cost_unit));
            }
            _ => {}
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
        if self.ended.is_none_or(|status| status == Status::Stalled) {
            return false;
        }
        (self.ended, self.strictness) = (None, 0.1 * self.strictness);
        self.advance(Arrivals::default()).is_ok()
    }
}

impl SelfDual {
    fn advance(&mut self, arrivals: Arrivals) -> Result<(), Fault> {
        match self.step(arrivals) {
            Ok(()) | Err(FactorError::CutShort) => self.take_stock(arrivals.all),
            Err(FactorError::OutOfMemory(order)) => return Err(Fault::OutOfMemory(order)),
            Err(_) => self.ended = Some(Status::Stalled),
        }
        Ok(())
    }
}
