//! One seeded program, solved and compared with the truth.

use cutplane_core::{LinearProgram, LpSolution, SparseMatrix, Status, relative_gap};
use cutplane_solve::{Options, solve_lp};
use cutplane_verify::check_solution;
use ndarray::ArrayView1;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::disguise::Scaling;
use crate::families::Family;
use crate::simplex::{Truth, solve_exactly};

/// The solver's default tolerance.
const TOLERANCE: f64 = 1e-8;
/// How far an objective may lie from the optimum, as on Netlib.
const OBJECTIVE_ERROR: f64 = 1e-6;
/// A program that has a point once each bound gives way by this share, before any scaling, may be called feasible.
const GIVE: f64 = 1e-7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grade {
    /// The verdict and the objective are those of exact arithmetic.
    Right,
    /// They are those of exact arithmetic once the bounds give way by [`GIVE`], or on the decimals that the data rounds.
    WithinTolerance,
    NoVerdict,
    Wrong,
}

pub struct Trial {
    pub family: Family,
    pub scaling: Scaling,
    /// As drawn, with entries near one.
    pub plain: LinearProgram,
    /// As the solver sees it.
    pub disguised: LinearProgram,
}

impl Trial {
    /// The families take turns. Half of the programs are badly scaled.
    pub fn new(seed: u64) -> Self {
        let (family, random) = (Family::ALL[seed as usize % Family::ALL.len()], &mut ChaCha8Rng::seed_from_u64(seed));
        let plain = family.draw(random);
        let scaling =
            Scaling::BAD.get(random.random_range(0..2 * Scaling::BAD.len())).map_or(Scaling::NONE, |bad| *bad);
        Self { family, scaling, disguised: scaling.disguise(&plain, random), plain }
    }

    pub fn solve(&self) -> LpSolution {
        solve_lp(&self.disguised, &Options::default()).unwrap()
    }

    pub fn grade(&self, solution: &LpSolution) -> Grade {
        if check_solution(&self.disguised, solution, TOLERANCE).is_err() {
            return Grade::Wrong;
        }
        if !solution.status.is_verdict() {
            return Grade::NoVerdict;
        }
        // The two differ only where scaling rounds the data across the edge between two verdicts.
        let truth = solve_exactly(&self.plain);
        if agrees(solution, truth) || agrees(solution, solve_exactly(&self.disguised)) {
            return Grade::Right;
        }
        if decimal_truth(&self.plain).is_some_and(|truth| agrees(solution, truth)) {
            return Grade::WithinTolerance;
        }
        let sign = self.plain.sense().sign();
        let is_no_better = |than: f64| solution.objective.is_some_and(|found| sign * (found - than) >= 0.0);
        let is_near = match (truth, solve_exactly(&loosened(&self.plain))) {
            (Truth::Infeasible, loose @ Truth::Optimum(best)) if solution.status == Status::Optimal => {
                agrees(solution, loose) || is_no_better(best)
            }
            (Truth::Infeasible, Truth::Unbounded) => solution.status == Status::Unbounded,
            _ => false,
        };
        if is_near { Grade::WithinTolerance } else { Grade::Wrong }
    }
}

pub fn agrees(solution: &LpSolution, truth: Truth) -> bool {
    match (truth, solution.status, solution.objective) {
        (Truth::Optimum(optimum), Status::Optimal, Some(found)) => relative_gap(optimum, found) <= OBJECTIVE_ERROR,
        (Truth::Infeasible, Status::Infeasible, _) | (Truth::Unbounded, Status::Unbounded, _) => true,
        _ => false,
    }
}

/// The truth if each number is the decimal of three places that it rounds; `None` if one is no such decimal.
///
/// Rounding to binary can tilt a level ray by 1e-16, and so make a program unbounded that has an optimum as written.
fn decimal_truth(model: &LinearProgram) -> Option<Truth> {
    let thousandths = |value: f64| {
        let whole = (1000.0 * value).round();
        (value.is_infinite() || (1000.0 * value - whole).abs() < 1e-9).then_some(whole)
    };
    let all = |values: ArrayView1<'_, f64>| values.iter().map(|&value| thousandths(value)).collect::<Option<Vec<_>>>();
    let column = |j: usize| model.matrix().column(j).map(|(row, entry)| Some((row, thousandths(entry)?))).collect();
    let columns: Vec<Vec<_>> = (0..model.columns()).map(column).collect::<Option<_>>()?;
    let matrix = SparseMatrix::from_columns(model.rows(), columns).unwrap();
    let whole = LinearProgram::new(matrix, all(model.costs())?, all(model.row_lower())?, all(model.row_upper())?);
    let whole = whole.unwrap().with_column_bounds(model.column_lower().to_vec(), model.column_upper().to_vec());
    Some(match solve_exactly(&whole.unwrap().with_sense(model.sense())) {
        Truth::Optimum(optimum) => Truth::Optimum(optimum / 1000.0 + model.constant()),
        other => other,
    })
}

fn loosened(model: &LinearProgram) -> LinearProgram {
    let moved = |bounds: ArrayView1<'_, f64>, outwards: f64| bounds.mapv(|b| b + outwards * GIVE * b.abs().max(1.0));
    let (lower, upper) = (moved(model.row_lower(), -1.0), moved(model.row_upper(), 1.0));
    let loose = LinearProgram::new(model.matrix().clone(), model.costs().to_vec(), lower, upper).unwrap();
    let loose = loose.with_column_bounds(moved(model.column_lower(), -1.0), moved(model.column_upper(), 1.0)).unwrap();
    loose.with_sense(model.sense()).with_constant(model.constant()).unwrap()
}
