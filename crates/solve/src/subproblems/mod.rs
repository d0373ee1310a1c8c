//! Which solver takes the subproblems of a decomposition.

mod check;
mod integer;
mod warm;

use std::sync::Arc;

use cutplane_core::{
    Basis, Change, Deadline, LinearProgram, LpSolution, OracleError, Status, Subproblem, SubproblemSolver, Tolerance,
    Unfinished,
};
use cutplane_search::Goal;

use crate::Options;
pub(crate) use check::TOLERANCE;
use check::checked;
pub(crate) use warm::Warm;

/// Beyond this many rows, the sparser solves of HiGHS outweigh its cost for each call.
const MOST_ROWS: usize = 2000;
/// A search of this many nodes costs about as much as HiGHS takes to set one up.
pub(crate) const MOST_NODES: usize = 2000;

/// The solver that takes the subproblems of a decomposition unless another is chosen.
///
/// That is [`SimplexSolver`]. With the feature `highs`, large subproblems and hard integer ones go to HiGHS.
///
/// ```
/// use cutplane_core::{Change, LinearProgram, SparseMatrix};
///
/// // min x₀ + 2·x₁ with x₀ + x₁ ≥ 1 and x ≥ 0
/// let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
/// let model = LinearProgram::new(matrix, vec![1.0, 2.0], vec![1.0], vec![f64::INFINITY])?;
/// let mut subproblem = cutplane_solve::default_subproblem_solver().load(&model)?;
/// assert_eq!(subproblem.solve()?.objective, Some(1.0));
/// subproblem.change(&[Change::Cost(0, 3.0)])?;
/// assert_eq!(subproblem.solve()?.objective, Some(2.0));
/// # Ok::<(), cutplane_core::OracleError>(())
/// ```
pub fn default_subproblem_solver() -> Arc<dyn SubproblemSolver> {
    Options::default().subproblem_solver()
}

impl Options {
    /// Chooses the solver for the subproblems of a decomposition. It is given them in balanced units. Its verdicts are
    /// checked, and [`SimplexSolver`] steps in where one fails.
    pub fn with_subproblem_solver(self, solver: Arc<dyn SubproblemSolver>) -> Self {
        Self { subproblem_solver: Some(Arc::new(Checked(solver))), ..self }
    }

    /// Solves the subproblems of a decomposition with [`SimplexSolver`], and hands those that prove too large or too
    /// hard to `reserve`, as the feature `highs` does to HiGHS. It also gets the integer programs that have no structure.
    /// Its verdicts are checked.
    pub fn with_reserve_solver(self, reserve: &'static dyn SubproblemSolver) -> Self {
        Self { reserve: Some(reserve), ..self }
    }

    pub(crate) fn reserve(&self) -> Option<&'static dyn SubproblemSolver> {
        #[cfg(feature = "highs")]
        return self.reserve.or(Some(&cutplane_highs::HighsSolver));
        #[cfg(not(feature = "highs"))]
        self.reserve
    }

    pub(crate) fn subproblem_solver(&self) -> Arc<dyn SubproblemSolver> {
        self.subproblem_solver.clone().unwrap_or_else(|| Arc::new(SimplexSolver { reserve: self.reserve() }))
    }
}

/// Solves subproblems with cutplane's own warm simplex method, and integer ones by branch and bound.
///
/// Every verdict on a linear program is checked. If the check fails, [`solve_lp`](crate::solve_lp) takes over for that solve.
#[derive(Clone, Copy, Default)]
pub struct SimplexSolver {
    /// Takes over the subproblems that prove too large or too hard.
    reserve: Option<&'static dyn SubproblemSolver>,
}

impl SubproblemSolver for SimplexSolver {
    fn load(&self, model: &LinearProgram) -> Result<Box<dyn Subproblem>, OracleError> {
        let other = self.reserve.filter(|_| model.rows() > MOST_ROWS).map(|reserve| reserve.load(model)).transpose()?;
        Ok(Box::new(Loaded { own: Warm::new(model), reserve: self.reserve, other, is_overruled: false }))
    }
}

/// Another solver, whose verdicts count only once they are checked.
struct Checked(Arc<dyn SubproblemSolver>);

impl SubproblemSolver for Checked {
    fn load(&self, model: &LinearProgram) -> Result<Box<dyn Subproblem>, OracleError> {
        let other = Some(self.0.load(model)?);
        Ok(Box::new(Loaded { own: Warm::new(model), reserve: None, other, is_overruled: false }))
    }
}

struct Loaded {
    own: Warm,
    reserve: Option<&'static dyn SubproblemSolver>,
    /// Another solver's copy, which is asked first once there is one.
    other: Option<Box<dyn Subproblem>>,
    /// Whether its last claim failed the check.
    is_overruled: bool,
}

impl Loaded {
    fn is_linear(&self) -> bool {
        self.own.model().integer_columns().is_empty()
    }

    /// The verdict of the other solver, if it has one that passes.
    fn ask_other(&mut self) -> Result<Option<LpSolution>, OracleError> {
        match self.other.as_mut().map(|other| other.solve()) {
            Some(Ok(claim)) if self.is_linear() => Ok(checked(self.own.model(), claim)),
            Some(Ok(claim)) => integer::confirmed(&mut self.own, claim),
            Some(Err(error)) if error.downcast_ref() != Some(&Unfinished(Status::Stalled)) => Err(error),
            _ => Ok(None),
        }
    }
}

impl Subproblem for Loaded {
    fn change(&mut self, changes: &[Change]) -> Result<(), OracleError> {
        self.own.change(changes)?;
        self.other.as_mut().map_or(Ok(()), |other| other.change(changes))
    }

    fn solve(&mut self) -> Result<LpSolution, OracleError> {
        self.search(Goal::exact().tolerance)
    }

    fn search(&mut self, tolerance: Tolerance) -> Result<LpSolution, OracleError> {
        if let (Some(reserve), None) = (self.reserve, &self.other) {
            let own = if self.is_linear() {
                self.own.pivot()
            } else {
                integer::search(&mut self.own, tolerance, MOST_NODES).ok()
            };
            match (own, Deadline::reached()) {
                (Some(solution), _) => return Ok(solution),
                (None, Some(limit)) => return Err(Unfinished(limit).into()),
                (None, None) => self.other = Some(reserve.load(self.own.model())?),
            }
            tracing::debug!("a subproblem goes to the reserve solver");
        }
        let answer = self.ask_other()?;
        self.is_overruled = answer.is_none();
        match answer {
            Some(solution) => Ok(solution),
            None if self.is_linear() => {
                let hint = self.other.as_ref().and_then(|other| other.basis());
                hint.iter().for_each(|basis| self.own.start_from(basis));
                self.own.solve()
            }
            None => integer::search(&mut self.own, tolerance, usize::MAX),
        }
    }

    fn start_from(&mut self, basis: &Basis) {
        match &mut self.other {
            Some(other) => other.start_from(basis),
            None => self.own.start_from(basis),
        }
    }

    fn basis(&self) -> Option<Basis> {
        self.other
            .as_ref()
            .filter(|_| !self.is_overruled)
            .map_or_else(|| self.own.basis(), |other| other.basis())
            .filter(|_| self.is_linear())
    }
}
