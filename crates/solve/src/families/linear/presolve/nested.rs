//! Removes the rows of a covering or partitioning program that hold every column of another row.
//!
//! If the inner row is covered, so is the outer. If both must be met exactly, the outer row's other columns are zero
//! too, which may nest further rows. Airline schedules lose a third of their rows so, and a factorisation two thirds
//! of its work.

use cutplane_core::{LinearProgram, ModelError};

use super::{Reduced, Undo, is_worth_a_copy, must_stop};

const MAX_ROUNDS: usize = 8;
/// A look is taken only if the rows cubed, a measure of the factorisations' work, exceed this many times the entries.
const WORTH_A_LOOK: f64 = 300.0;
/// A further round, or the reduced copy, must be paid for by this fall in the rows cubed for each entry.
const WORTH_A_PASS: f64 = 60.0;

/// Row `outer` went because it holds all of row `inner`, and took these columns with it.
pub(super) struct Nesting {
    pub inner: usize,
    pub outer: usize,
    is_exact: bool,
    columns: Vec<usize>,
}

impl Nesting {
    /// Moves so much of the inner row's price to the outer that the columns that went are not worth using.
    pub fn undo(&self, prices: &mut [f64], reduced_cost: impl Fn(usize, &[f64]) -> f64, sign: f64) {
        let least = self.columns.iter().map(|&column| sign * reduced_cost(column, prices)).fold(0.0, f64::min);
        prices[self.outer] += sign * least;
        prices[self.inner] -= sign * least;
    }
}

/// The reduced model, if it repays its making. Every entry of `model` must be one.
pub(super) fn reduce(model: &LinearProgram) -> Result<Option<Reduced<'_>>, ModelError> {
    let (work, entries) = (|rows: usize| (rows as f64).powi(3), model.matrix().entries() as f64);
    if work(model.rows()) < WORTH_A_LOOK * entries || model.column_lower().iter().any(|&lower| lower != 0.0) {
        return Ok(None);
    }
    let mut search =
        Search { model, stays: vec![true; model.rows()], live: (0..model.columns()).collect(), steps: vec![] };
    let rows_left = |search: &Search<'_>| model.rows() - search.steps.len();
    for _ in 0..MAX_ROUNDS {
        let (rows, columns) = (rows_left(&search), search.live.len());
        if must_stop(model) {
            return Ok(None);
        }
        search.round();
        if search.live.len() == columns || work(rows) - work(rows_left(&search)) < WORTH_A_PASS * entries {
            break;
        }
    }
    let is_quicker = work(model.rows()) - work(rows_left(&search)) > WORTH_A_PASS * entries;
    if !is_quicker || !is_worth_a_copy(model, rows_left(&search), search.live.len()) {
        return Ok(None);
    }
    let rows: Vec<usize> = (0..model.rows()).filter(|&row| search.stays[row]).collect();
    let sides: Vec<_> = rows.iter().map(|&row| [model.row_lower()[row], model.row_upper()[row]]).collect();
    let (lower, upper) = (vec![0.0; model.columns()], model.column_upper().to_vec());
    Reduced::new(model, (rows, &sides), (search.live, lower, &upper), Undo::Nestings(search.steps)).map(Some)
}

struct Search<'a> {
    model: &'a LinearProgram,
    stays: Vec<bool>,
    live: Vec<usize>,
    steps: Vec<Nesting>,
}

impl Search<'_> {
    fn round(&mut self) {
        let (first, lower, upper) = (self.steps.len(), self.model.row_lower(), self.model.row_upper());
        for (inner, outers) in self.rows_around().into_iter().enumerate() {
            for outer in outers {
                let is_implied = lower[outer] <= lower[inner] && upper[outer] == f64::INFINITY;
                let is_exact = [upper[inner], lower[outer], upper[outer]] == [lower[inner]; 3];
                if self.stays[inner] && self.stays[outer] && (is_implied || is_exact) {
                    self.stays[outer] = false;
                    self.steps.push(Nesting { inner, outer, is_exact, columns: Vec::new() });
                }
            }
        }
        self.retire_columns(first);
    }

    /// For each row, the others that are in every live column that it is in.
    fn rows_around(&self) -> Vec<Vec<usize>> {
        let (matrix, rows) = (self.model.matrix(), self.model.rows());
        // A row is open until it is known to lie within no other, which for most takes a few columns.
        let (mut is_open, mut around) = (self.stays.clone(), vec![Vec::new(); rows]);
        let mut last_in = vec![usize::MAX; rows];
        for &column in &self.live {
            let members = matrix.column(column).map(|(row, _)| row);
            if !members.clone().fold(false, |any, row| any | is_open[row]) {
                continue;
            }
            members.clone().for_each(|row| last_in[row] = column);
            for row in members.clone() {
                if !is_open[row] {
                    continue;
                }
                if around[row].is_empty() {
                    around[row].extend(members.clone().filter(|&other| other != row && self.stays[other]));
                } else {
                    around[row].retain(|&other| last_in[other] == column);
                }
                is_open[row] = !around[row].is_empty();
            }
        }
        around
    }

    /// Gives each column that the steps from `first` on force to zero to the earliest of them that does.
    fn retire_columns(&mut self, first: usize) {
        const NONE: usize = usize::MAX;
        let (matrix, steps, mut step_of) = (self.model.matrix(), &mut self.steps, vec![NONE; self.model.rows()]);
        (first..steps.len()).filter(|&step| steps[step].is_exact).for_each(|step| step_of[steps[step].outer] = step);
        if step_of.iter().all(|&step| step == NONE) {
            return;
        }
        let mut last_in = vec![NONE; self.model.rows()];
        self.live.retain(|&column| {
            matrix.column(column).for_each(|(row, _)| last_in[row] = column);
            let touching = matrix.column(column).map(|(row, _)| step_of[row]).filter(|&step| step != NONE);
            let forcing = touching.filter(|&step| last_in[steps[step].inner] != column).min();
            forcing.map(|step| steps[step].columns.push(column)).is_none()
        });
    }
}

#[cfg(test)]
mod tests {
    use cutplane_core::{Sense, SparseMatrix, Status};
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::families::linear::candidate::Candidate;
    use crate::families::linear::check::checked;
    use crate::{Options, solve_lp};

    const BASE: usize = 60;

    /// Three layers of rows, each within the next. Only the `stranded` first rows lack a column of their own.
    fn layered(seed: u64, upper: f64, sense: Sense, stranded: usize) -> LinearProgram {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let from_layer = |layer: usize, row: usize| (layer..3).map(move |layer| (layer * BASE + row, 1.0));
        let mut columns: Vec<Vec<_>> = (stranded..BASE).map(|row| from_layer(0, row).collect()).collect();
        for _ in 0..400 {
            let (first, layer) =
                (random.random_range(stranded..BASE - 7), random.random_range(0..6usize).saturating_sub(3));
            columns.push(from_layer(layer, first).chain(from_layer(0, first + random.random_range(1..8))).collect());
        }
        if stranded > 0 {
            // Together, these meet the middle one of three rows twice.
            columns.extend([0, 1].map(|row| from_layer(0, row).chain(from_layer(0, row + 1)).collect()));
        }
        let costs = Vec::from_iter(columns.iter().map(|_| sense.sign() * random.random_range(1.0..9.0)));
        let matrix = SparseMatrix::from_columns(3 * BASE, columns).unwrap();
        LinearProgram::new(matrix, costs, vec![1.0; 3 * BASE], vec![upper; 3 * BASE]).unwrap().with_sense(sense)
    }

    #[test]
    fn a_few_nested_rows_do_not_pay_for_a_copy() {
        let is_reduced = |nested: usize| {
            let column = |row: usize| [(row, 1.0)].into_iter().chain((row < nested).then_some((1000 + row, 1.0)));
            let (rows, columns) = (1000 + nested, (0..1000).map(column));
            let matrix = SparseMatrix::from_columns(rows, columns).unwrap();
            let model = LinearProgram::new(matrix, vec![1.0; 1000], vec![1.0; rows], vec![f64::INFINITY; rows]);
            reduce(&model.unwrap()).unwrap().is_some()
        };
        assert_eq!([is_reduced(10), is_reduced(100)], [false, true]);
    }

    #[test]
    fn a_verdict_on_the_reduced_model_holds_on_the_original() {
        let kinds = [(1.0, 0, Status::Optimal), (f64::INFINITY, 0, Status::Optimal), (1.0, 3, Status::Infeasible)];
        for (seed, (upper, stranded, status)) in (0..12).zip(kinds.into_iter().cycle()) {
            let model = layered(seed, upper, [Sense::Minimize, Sense::Maximize][seed as usize % 2], stranded);
            let reduced = reduce(&model).unwrap().unwrap();
            assert!(reduced.model.rows() <= BASE, "seed {seed}");
            assert_eq!(reduced.model.columns() < model.columns(), upper == 1.0, "seed {seed}");
            let found = solve_lp(&reduced.model, &Options::default().with_tolerance(1e-10)).unwrap();
            let candidate = Candidate {
                values: found.values,
                duals: found.duals,
                farkas_ray: found.farkas_ray,
                improving_ray: None,
            };
            let verdict = checked(&model, &mut reduced.restore(candidate).clipped(&model), 1e-8.into());
            assert_eq!(verdict.map(|verdict| verdict.status), Some(status), "seed {seed}");
        }
    }
}
