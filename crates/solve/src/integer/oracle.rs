//! Whole variables in a problem that is known through the user's oracle.

use cutplane_core::{ModelError, Oracle, Outcome, Problem, Units, power_of_two};
use cutplane_search::{Lattice, common_step};
use ndarray::Array1;

use super::cuts::{Cuts, METHOD};
use super::searcher::Searcher;
use crate::oracle::identity;
use crate::run::checkpoint::Forward;
use crate::{Options, SolveError};

/// Solves `problem` with whole values of the `integer` variables, by branch and cut.
///
/// The oracle is asked about fractional points too, and its cuts must hold at all points. The outcome's `iterations` are the
/// nodes. It has no weights, and without an `objective` its point means nothing.
///
/// ```
/// use cutplane_core::{OracleError, Problem, Query, Reply};
/// use cutplane_solve::{Options, branch_and_cut};
///
/// let mut oracle = |query: &Query| {
///     let excess = query.point[0] - 2.6;
///     Ok::<_, OracleError>(Reply::subgradient(excess * excess, [2.0 * excess]))
/// };
/// assert_eq!(branch_and_cut(&Problem::new(1), &mut oracle, &[0], &Options::default())?.point[0], 3.0);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn branch_and_cut(
    problem: &Problem,
    oracle: &mut (impl Oracle + Send + ?Sized),
    integer: &[usize],
    options: &Options,
) -> Result<Outcome, SolveError> {
    if let Some(index) = integer.iter().position(|&variable| variable >= problem.dimension()) {
        return Err(ModelError::Value { what: "the integer variables", index, value: integer[index] as f64 }.into());
    }
    let (mut integer, problem) = (integer.to_vec(), options.started("an integer search", problem)?);
    integer.sort_unstable();
    integer.dedup();
    options.apply(|| {
        let (costs, sense) = (problem.linear(), problem.sense());
        let is_counted = |variable: usize| costs[variable] == 0.0 || integer.binary_search(&variable).is_ok();
        let step = common_step(costs.iter().copied())
            .filter(|_| problem.components() == 0 && (0..costs.len()).all(is_counted));
        let lattice = step.map(|step| Lattice { step, offset: sense.sign() * problem.constant() });
        let size = costs.fold(0.0, |most, cost| cost.abs().max(most));
        let marked = || {
            let mut identity = identity(&problem);
            identity.digest.counts(integer.iter().copied());
            identity
        };
        let mut searcher = Searcher::new(options, marked, (sense, size, lattice))?;
        let (variables, rows) = (Array1::ones(costs.len()), Array1::ones(problem.constraints().rhs().len()));
        let (units, aside) = (Units { variables, rows, objective: power_of_two(size) }, searcher.aside());
        Cuts::search((&problem, units), (&mut Forward(oracle), None), &integer, (&mut searcher, aside))?;

        let (ending, point) = (searcher.ending(METHOD), searcher.record.point().cloned());
        let mut outcome =
            Outcome::new(ending.status, METHOD, point.map_or_else(|| problem.start().to_owned(), Array1::from));
        (outcome.objective, outcome.bound, outcome.work) = (ending.objective, ending.bound, ending.work);
        Ok(outcome)
    })
}
