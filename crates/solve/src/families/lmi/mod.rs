//! Solves linear matrix inequalities.

mod check;

use cutplane_core::{Lmi, LmiBlock, LmiSolution, Oracle, Outcome, SymmetricMatrix, Tolerance};
use cutplane_drivers::{Driver, SemidefiniteCuts};
use cutplane_formats::write_lmi_solution;
use cutplane_oracles::LmiOracle;

use crate::model::{Answer, Family, Job, counts};
use crate::run::checkpoint::{Digest, Identity};
use crate::run::{Decision, Formulation, Run, Stop, Supervisor, is_limit};
use crate::{Method, Options, SolveError};

const DEFAULT_TOLERANCE: f64 = 1e-6;
/// A method on linear cuts aims at this share of the tolerance, which leaves room for its weights' residuals.
const LINEAR_SHARE: f64 = 0.5;

/// Solves `model`, by semidefinite cuts unless `options` name a method, which then gets linear ones.
///
/// The point, the bound and the verdict are checked on the model itself, definiteness by a factorisation.
///
/// ```
/// use cutplane_core::{Lmi, SymmetricMatrix};
/// use cutplane_solve::{Options, solve_lmi};
///
/// // The largest eigenvalue of [x 1; 1 −x] is √(1 + x²).
/// let constant = SymmetricMatrix::sparse(2, [(0, 1, 1.0)])?;
/// let model = Lmi::largest_eigenvalue(constant, [SymmetricMatrix::diagonal([1.0, -1.0])?])?;
/// let solution = solve_lmi(&model, &Options::default())?;
/// assert!((solution.objective.unwrap() - 1.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve_lmi(model: &Lmi, options: &Options) -> Result<LmiSolution, SolveError> {
    solve_lmi_with(LmiOracle::new(model), options)
}

/// Like [`solve_lmi`], with an `oracle` whose sizes the caller has chosen.
pub fn solve_lmi_with(oracle: LmiOracle<'_>, options: &Options) -> Result<LmiSolution, SolveError> {
    options.apply(|| {
        let numbers = oracle.footprint(options.method == Method::Auto);
        if !cutplane_linalg::memory::fits(numbers) {
            return Err(SolveError::OutOfMemory { bytes: (8.0 * numbers) as u64 });
        }
        let (mut supervisor, problem) = (Supervisor::new(options, || identity(oracle.model()))?, oracle.problem()?);
        let started = options.started("a matrix inequality", &problem)?;
        let tolerance = options.gap_tolerance(DEFAULT_TOLERANCE);
        let driver: Box<dyn Driver> = if options.method == Method::Auto {
            Box::new(
                SemidefiniteCuts::new(&started, tolerance.relative)?.with_gap(tolerance).with_cutoff(options.cutoff),
            )
        } else {
            let options = Options { trusts_oracle: true, ..options.clone() };
            crate::oracle::driver(&problem, &options.with_gap_tolerance(tolerance.times(LINEAR_SHARE)))?
        };
        let run = supervisor.begin(driver, &problem, |form| form.word((options.method == Method::Auto).into()));
        supervisor.solve(&mut Inequalities { oracle, tolerance }, run)
    })
}

struct Inequalities<'a> {
    oracle: LmiOracle<'a>,
    tolerance: Tolerance,
}

impl Formulation for Inequalities<'_> {
    type Solution = LmiSolution;

    fn oracle(&mut self) -> &mut dyn Oracle {
        &mut self.oracle
    }

    fn check(
        &mut self,
        _: Stop,
        mut outcome: Outcome,
        _: &mut Run,
        _: &mut Supervisor<'_>,
    ) -> Result<Decision<LmiSolution>, SolveError> {
        let mut solution = check::checked(self.oracle.model(), &outcome, self.oracle.dual(&outcome), self.tolerance);
        // Queries come from outside, so a run that is cut short has seldom met a feasible point.
        if is_limit(outcome.status) && solution.point.is_none() {
            outcome.point = self.oracle.repaired(outcome.point()).unwrap_or(outcome.point);
            check::offer_point(self.oracle.model(), &outcome, &mut solution, self.tolerance.relative);
        }
        let is_refused = outcome.status.is_verdict() && !solution.status.is_verdict();
        Ok(if is_refused { Decision::Sharpen } else { Decision::Accept }(solution))
    }
}

impl Family for Lmi {
    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError> {
        let solution = solve_lmi(self, &job.options)?;
        let order: usize = self.blocks().iter().map(LmiBlock::order).sum();
        let size =
            format!("{}, order {order}", counts([(self.variables(), "variable"), (self.blocks().len(), "block")]));
        Ok(Answer::new((&solution).into(), size, solution, |out, name, solution| {
            write_lmi_solution(out, name, solution)
        }))
    }
}

fn identity(model: &Lmi) -> Identity {
    let add = |digest: &mut Digest, matrix: &SymmetricMatrix| {
        let entries = matrix.entries();
        digest
            .counts(entries.iter().flat_map(|entry| [entry.0, entry.1]))
            .numbers(entries.iter().map(|entry| &entry.2));
    };
    let sizes = [("variables", model.variables()), ("blocks", model.blocks().len())];
    Identity::new("a matrix inequality", &sizes, |digest| {
        for block in model.blocks() {
            digest.word(block.order() as u64).counts(block.terms().iter().map(|term| term.0));
            add(digest, block.constant());
            block.terms().iter().for_each(|term| add(digest, &term.1));
        }
        digest.numbers(model.costs())
    })
}
