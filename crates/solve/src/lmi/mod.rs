//! Solves linear matrix inequalities.

mod judge;

use cutplane_core::{Lmi, LmiSolution};
use cutplane_drivers::{Driver, SemidefiniteCuts};
use cutplane_oracles::LmiOracle;

use crate::budget::Budget;
use crate::checkpoint::Identity;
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
pub fn solve_lmi_with(mut oracle: LmiOracle<'_>, options: &Options) -> Result<LmiSolution, SolveError> {
    options.apply(|| {
        let numbers = oracle.footprint(options.method == Method::Auto);
        if !cutplane_linalg::memory::fits(numbers) {
            return Err(SolveError::OutOfMemory { bytes: (8.0 * numbers) as u64 });
        }
        let (budget, problem) = (Budget::new(options, || Identity::lmi(oracle.model()))?, oracle.problem()?);
        let started = options.started("a matrix inequality", &problem)?;
        let tolerance = options.gap_tolerance(DEFAULT_TOLERANCE);
        let mut driver: Box<dyn Driver> = if options.method == Method::Auto {
            if options.cutoff.is_some() {
                return Err(SolveError::BadOption("a matrix inequality takes no cutoff under the method auto".into()));
            }
            Box::new(SemidefiniteCuts::new(&started, tolerance.relative)?.with_absolute_tolerance(tolerance.absolute))
        } else {
            let options = Options { trusts_oracle: true, ..options.clone() };
            crate::oracle::driver(&problem, &options.with_gap_tolerance(tolerance.times(LINEAR_SHARE)))?
        };
        let journal = &mut budget.journal(&problem, |form| form.word((options.method == Method::Auto).into()));
        loop {
            let outcome = budget.run(journal, driver.as_mut(), &mut oracle, |_| {})?;
            let solution = judge::judge(oracle.model(), &outcome, oracle.dual(&outcome), tolerance);
            if solution.status.is_verdict() || !outcome.status.is_verdict() || !driver.sharpen() {
                return Ok(solution);
            }
        }
    })
}
