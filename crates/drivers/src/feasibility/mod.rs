//! The homogenized cutting plane method of Andersen, Mitchell, Roos and Terlaky: find a point of a convex set.

mod artificial_box;
mod certificate;
mod inscribe;
mod saved;
mod sides;

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Newton, Region};
use cutplane_core::{CutKind, Outcome, Problem, Progress, Query, Reply, Snapshot, Status, Work};
use cutplane_linalg::FactorError;
use cutplane_restart::RestartStrategy;
use ndarray::Array1;

use crate::{Driver, Fault, RestoreError, Step, Unsupported, audit};
use artificial_box::ArtificialBox;
use certificate::Certificate;
use inscribe::{Finding, Search};
use sides::{Sides, Source, merged, size};

const NAME: &str = "homogenized";
/// A cut whose slack is at most this share of its terms passes through the point.
const TOUCHING: f64 = 1e-12;

/// Finds a point of the set that an oracle describes by feasibility cuts, within the problem's bounds and constraints.
///
/// It asks about approximate analytic centres, and ends [`Feasible`](Status::Feasible) when a reply has no such cut.
/// [`Infeasible`](Status::Infeasible) and [`NoInterior`](Status::NoInterior) rest on weights under which the cuts and
/// known rows cancel. With equations, a ball means one within them. The objective plays no part, and neither do
/// constraints that may be violated at a price.
#[derive(Debug)]
pub struct Homogenized {
    radius: f64,
    components: usize,
    constraints: usize,
    strategy: Box<dyn RestartStrategy>,
    sides: Sides,
    artificial_box: ArtificialBox,
    /// The artificial box, then the known inequalities, then the cuts in the form that the strategy keeps them.
    region: Region,
    query: Array1<f64>,
    end: Option<Status>,
    certificate: Option<Certificate>,
    /// Its factorisations are those of regions that are gone.
    work: Work,
}

impl Homogenized {
    /// Begins a search that gives up once no ball of `radius` fits. [`Restart`](cutplane_restart::Restart) supplies
    /// strategies.
    pub fn new(problem: &Problem, radius: f64, strategy: Box<dyn RestartStrategy>) -> Result<Self, Unsupported> {
        Unsupported::refuse_smooth_term(NAME, problem)?;
        let refuse = |feature| Unsupported { method: NAME, feature };
        if !(radius > 0.0 && radius.is_finite()) {
            return Err(refuse("a radius that is not positive and finite"));
        } else if problem.dimension() == 0 {
            return Err(refuse("a problem without variables"));
        }
        let sides = Sides::new(problem).map_err(|_| refuse("equations that overflow or do not fit in memory"))?;
        let artificial_box = ArtificialBox::new(problem, sides.start(), radius);
        let mut search = Self {
            radius,
            components: problem.components(),
            constraints: problem.constraints().rhs().len(),
            strategy,
            region: Region::new(artificial_box.anchor().to_owned()),
            query: artificial_box.anchor().to_owned(),
            sides,
            artificial_box,
            end: None,
            certificate: None,
            work: Work::default(),
        };
        if search.sides.equations_hold(search.sides.start()) {
            let centred = search.rebuild();
            search.settle(centred).map_err(|_| refuse("a problem that does not fit in memory"))?;
        } else {
            search.refute_equations(problem);
        }
        Ok(search)
    }

    fn centring() -> Centring {
        Centring::default().with_newton(Newton::Homogenized)
    }

    /// The violations at any point, less their part that a step could remove, weight a contradiction.
    fn refute_equations(&mut self, problem: &Problem) {
        let mut weights: Vec<f64> = self.sides.equations.iter().map(|side| -side.row.slack(problem.start())).collect();
        weights.resize(weights.len() + self.sides.inequalities.len(), 0.0);
        let certificate = Certificate::near(&self.sides, weights, problem.start());
        self.certificate =
            certificate.filter(|certificate| certificate.verdict(self.radius) == Some(Status::Infeasible));
        self.end = Some(if self.certificate.is_some() { Status::Infeasible } else { Status::Stalled });
    }

    /// The reply's feasibility cuts, of which one at least must cut off or touch the point.
    fn cuts_of(&self, reply: Reply) -> Result<Vec<(Inequality, Source)>, Fault> {
        let reply = if reply.cuts.iter().any(|cut| cut.curve.is_some()) {
            reply.linearized(&Query::at(self.query.clone()))
        } else {
            reply
        };
        audit::check_form(&reply, self.query.len(), self.components)?;
        let mut cuts = Vec::new();
        for cut in reply.cuts {
            if let CutKind::Feasibility { rhs, weight_limit: f64::INFINITY, .. } = cut.kind {
                cuts.push((merged(cut.normal.entries(), rhs), Source::Cut(cut.tag)));
            }
        }
        let point = self.query.view();
        let separates = |row: &Inequality| match row.normal.iter().any(|entry| entry.1 != 0.0) {
            true => row.slack(point) <= TOUCHING * size(row, point),
            false => row.rhs < 0.0,
        };
        if cuts.is_empty() && !reply.exhaustive {
            Err(Fault::BadReply(
                "the oracle gave no cut from a partial search, but an exhaustive one was asked for".into(),
            ))
        } else if !cuts.is_empty() && !cuts.iter().any(|cut| separates(&cut.0)) {
            Err(Fault::BadReply(
                "none of the oracle's cuts cuts off the point: is the sign right? A cut reads normal·z ≤ rhs, and a \
                 point of the set gets no cut"
                    .into(),
            ))
        } else {
            Ok(cuts)
        }
    }

    /// Steps 5 and 3 of the paper's algorithm: regain the interior, and then the centre.
    fn cut(&mut self, cuts: Vec<(Inequality, Source)>) -> Result<(), CentreError> {
        let first = self.sides.inequalities.len();
        cuts.into_iter().try_for_each(|(row, source)| self.sides.push(row, source))?;
        let rows: Vec<Inequality> = self.sides.inequalities[first..].iter().map(|side| side.row.clone()).collect();
        self.strategy.add_cuts(&mut self.region, &rows)?;
        self.strategy.recentre(&mut self.region, &Self::centring())?;
        let moved = self.artificial_box.give_way(self.region.point());
        if !moved.is_empty() {
            moved.into_iter().try_for_each(|(index, rhs)| self.region.shift(index, rhs, 1.0))?;
            self.region.centre(&Self::centring())?;
        }
        Ok(())
    }

    /// Centres all the true rows afresh, from the query.
    fn rebuild(&mut self) -> Result<(), CentreError> {
        self.work.factorizations += self.region.factorizations();
        self.region = Region::new(self.query.clone());
        self.region.set_equations(&self.sides.equation_rows())?;
        self.artificial_box.rows().try_for_each(|row| self.region.add(&row))?;
        self.sides.inequalities.iter().try_for_each(|side| self.region.add(&side.row))?;
        self.region.centre(&Self::centring()).map(drop)
    }

    /// Takes the centre as the next query if the region has room, and otherwise finds out why it has none.
    fn settle(&mut self, centred: Result<(), CentreError>) -> Result<(), Fault> {
        // Balanced multipliers bound the radius of any ball in the region by xᵀs / Σ xᵢ.
        let (x, s) = (self.region.multipliers(), self.region.slacks());
        if centred.is_ok() && (x.is_empty() || x.dot(&s) >= self.radius * x.sum()) {
            self.query.assign(&self.region.point());
            return Ok(());
        }
        match self.look_for_room() {
            Err(CentreError::Factor(FactorError::OutOfMemory(order))) => return Err(Fault::OutOfMemory(order)),
            // The same point is asked again.
            Err(CentreError::Factor(FactorError::CutShort)) => {}
            Err(_) => self.end = Some(self.artificial_box.dead_end(self.query.view())),
            Ok(()) => {}
        }
        Ok(())
    }

    /// Grows the box until it holds a ball that the true rows allow, or they prove that there is none.
    fn look_for_room(&mut self) -> Result<(), CentreError> {
        loop {
            let search = Search { sides: &self.sides, artificial_box: &self.artificial_box, radius: self.radius };
            let (finding, factorizations) = search.run(self.query.view())?;
            self.work.factorizations += factorizations;
            match finding {
                Finding::Ball(centre) => {
                    self.query = centre;
                    // If the analytic centre is out of reach, the ball's centre will do.
                    if self.rebuild().is_ok() {
                        self.query.assign(&self.region.point());
                    }
                }
                Finding::Proof(status, certificate) => (self.end, self.certificate) = (Some(status), Some(certificate)),
                Finding::Nothing(_) if self.artificial_box.grow() => continue,
                Finding::Nothing(point) => self.end = Some(self.artificial_box.dead_end(point.view())),
            }
            return Ok(());
        }
    }
}

impl Driver for Homogenized {
    fn ask(&self) -> Step {
        self.end.map_or_else(|| Step::Ask(Query::at(self.query.clone())), Step::Done)
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        if self.end.is_some() {
            return Ok(());
        }
        let cuts = self.cuts_of(reply)?;
        self.work.iterations += 1;
        self.work.oracle_calls += 1;
        self.work.cuts += cuts.len();
        if cuts.is_empty() {
            self.end =
                Some(if self.sides.known_rows_hold(self.query.view()) { Status::Feasible } else { Status::Stalled });
            return Ok(());
        }
        let asked = self.query.clone();
        let centred = self.cut(cuts);
        self.settle(centred)?;
        if self.end.is_none() && self.query == asked {
            self.end = Some(self.artificial_box.dead_end(asked.view()));
        }
        Ok(())
    }

    fn progress(&self) -> Progress {
        let mut progress = Progress::default();
        progress.work = self.work;
        progress.work.factorizations += self.region.factorizations();
        progress
    }

    fn outcome(&self, status: Status) -> Outcome {
        let mut outcome = Outcome::new(status, NAME, self.query.clone());
        outcome.work = self.progress().work;
        outcome.constraint_weights = Array1::zeros(self.constraints);
        if let Some(certificate) = &self.certificate {
            certificate.report(&self.sides, &mut outcome);
        }
        outcome
    }

    fn snapshot(&self) -> Option<Snapshot> {
        Some(self.save())
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        self.load(snapshot)
    }
}
