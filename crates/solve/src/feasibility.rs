//! Finds a point of a set that is known through an oracle.

use cutplane_core::{Oracle, Outcome, Problem};
use cutplane_drivers::Homogenized;

use crate::run::checkpoint::{Forward, Identity, Replies};
use crate::run::{Plain, Supervisor};
use crate::{Method, Options, SolveError};

/// Finds a point within the bounds and constraints of `problem` against which `oracle` has no feasibility cut.
///
/// The status is `Feasible`; `Infeasible` if the cuts contradict each other; or `NoInterior` if they prove that no
/// ball of `radius` fits in the set. No box is needed, and the objective plays no part.
///
/// ```
/// use cutplane_core::{Cut, OracleError, Problem, Query, Reply, Status};
/// use cutplane_solve::{Options, find_point};
///
/// // 1000 ≤ y ≤ 1001
/// let mut oracle = |query: &Query| {
///     let sides = [(1.0, 1001.0), (-1.0, -1000.0)].into_iter().filter(|(a, rhs)| a * query.point[0] > *rhs);
///     Ok::<_, OracleError>(Reply::cuts(sides.map(|(a, rhs)| Cut::feasibility([a], rhs))))
/// };
/// let outcome = find_point(&Problem::new(1), &mut oracle, 1e-6, &Options::default())?;
/// assert_eq!(outcome.status, Status::Feasible);
/// assert!((1000.0..=1001.0).contains(&outcome.point[0]));
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn find_point(
    problem: &Problem,
    oracle: &mut (impl Oracle + Send + ?Sized),
    radius: f64,
    options: &Options,
) -> Result<Outcome, SolveError> {
    options.apply(|| {
        let mut supervisor = Supervisor::new(options, || identity(problem, radius))?;
        let run = supervisor.begin(Box::new(searcher(problem, radius, options)?), problem, |form| form);
        supervisor.solve(&mut Plain(&mut Forward(oracle)), run)
    })
}

pub(crate) fn identity(problem: &Problem, radius: f64) -> Identity {
    let mut identity = Identity::of_problem("a search for a point", problem).answered_by(Replies::Oracle);
    identity.digest.numbers(&[radius]);
    identity
}

pub(crate) fn searcher(problem: &Problem, radius: f64, options: &Options) -> Result<Homogenized, SolveError> {
    if !(radius > 0.0 && radius.is_finite()) {
        return Err(SolveError::BadOption(format!("the radius must be positive and finite, not {radius}")));
    } else if options.method != Method::Auto {
        let method = options.method;
        return Err(SolveError::BadOption(format!("the method {method} optimises; a search for a point takes auto")));
    } else if options.cutoff.is_some() {
        return Err(SolveError::BadOption("a search for a point has no bound, and so takes no cutoff".into()));
    }
    Ok(Homogenized::new(&*options.started("a search for a point", problem)?, radius, options.restart.strategy())?)
}
