//! A linear program kept in step with a simplex basis of it.

use cutplane_core::{Basis, BasisStatus, Change, LinearProgram, LpSolution, ModelError, Status, relative_gap};
use cutplane_linalg::simplex::{End, Simplex, Stand};
use cutplane_verify::{check_duals, check_farkas_ray, check_improving_ray, check_point};
use ndarray::Array1;

/// The tolerance of the checks: that of any linear program.
pub(super) const TOLERANCE: f64 = 1e-8;
/// A solve that takes this many steps for each row and column is going in circles.
const STEPS_PER_VARIABLE: usize = 30;

pub(super) struct Warm {
    model: LinearProgram,
    simplex: Simplex,
    is_optimal: bool,
}

impl Warm {
    pub fn new(model: &LinearProgram) -> Self {
        Self { simplex: loaded(model, Simplex::new), model: model.clone(), is_optimal: false }
    }

    pub fn model(&self) -> &LinearProgram {
        &self.model
    }

    pub fn change(&mut self, changes: &[Change]) -> Result<(), ModelError> {
        self.model.change(changes)?;
        self.is_optimal = false;
        for &change in changes {
            match change {
                Change::Cost(column, cost) => self.simplex.set_cost(column, self.model.sense().sign() * cost),
                Change::RowBounds(row, lower, upper) => {
                    self.simplex.set_bounds(self.model.columns() + row, lower, upper)
                }
                Change::ColumnBounds(column, lower, upper) => self.simplex.set_bounds(column, lower, upper),
                Change::Entry(row, column, value) => self.simplex.set_entry(row, column, value),
                _ => self.simplex = loaded(&self.model, Simplex::new),
            }
        }
        Ok(())
    }

    /// A verdict that has passed its check: from the last basis, or with fresh factors and no scaling, or from scratch.
    pub fn solve(&mut self) -> Option<LpSolution> {
        let solution = self.attempt().or_else(|| {
            let scaled = std::mem::replace(&mut self.simplex, loaded(&self.model, Simplex::unscaled));
            self.simplex.start_from(scaled.stands());
            self.attempt()
        });
        let solution = solution.or_else(|| {
            self.simplex = loaded(&self.model, Simplex::new);
            self.attempt()
        });
        self.is_optimal = solution.as_ref().is_some_and(|solution| solution.status == Status::Optimal);
        solution
    }

    fn attempt(&mut self) -> Option<LpSolution> {
        let (model, before) = (&self.model, self.simplex.steps());
        let end = self.simplex.solve(STEPS_PER_VARIABLE * (model.rows() + model.columns() + 1));
        let mut solution = LpSolution::new(Status::Optimal);
        (solution.method, solution.work.iterations) = ("simplex", self.simplex.steps() - before);
        if matches!(end, End::Optimal | End::Unbounded(_)) {
            let values = solution.values.insert(self.simplex.values().into());
            solution.objective = Some(check_point(model, values.view(), TOLERANCE).ok()?);
        }
        match end {
            End::Optimal => {
                let duals = solution.duals.insert(Array1::from(self.simplex.duals()) * model.sense().sign());
                let proof = check_duals(model, duals.view(), Some(solution.values.as_ref()?.view()), TOLERANCE).ok()?;
                (solution.bound, solution.reduced_costs) = (Some(proof.bound), Some(proof.reduced_costs));
                (relative_gap(solution.objective?, proof.bound) <= TOLERANCE).then_some(())?;
            }
            End::Infeasible(ray) => {
                solution.status = Status::Infeasible;
                check_farkas_ray(model, solution.farkas_ray.insert(ray.into()).view(), TOLERANCE).ok()?;
            }
            End::Unbounded(ray) => {
                solution.status = Status::Unbounded;
                check_improving_ray(model, solution.improving_ray.insert(ray.into()).view(), TOLERANCE).ok()?;
            }
            End::Stalled => return None,
        }
        Some(solution)
    }

    pub fn start_from(&mut self, basis: &Basis) {
        if (basis.rows.len(), basis.columns.len()) == (self.model.rows(), self.model.columns()) {
            self.is_optimal = false;
            self.simplex.start_from(basis.columns.iter().chain(&basis.rows).map(|place| match place {
                BasisStatus::Basic => Stand::Basic,
                BasisStatus::Lower => Stand::Lower,
                BasisStatus::Upper => Stand::Upper,
                BasisStatus::Zero => Stand::Loose,
            }));
        }
    }

    pub fn basis(&self) -> Option<Basis> {
        (self.is_optimal && self.model.integer_columns().is_empty()).then(|| {
            let mut places = self.simplex.stands().map(|stand| match stand {
                Stand::Basic => BasisStatus::Basic,
                Stand::Lower => BasisStatus::Lower,
                Stand::Upper => BasisStatus::Upper,
                Stand::Loose => BasisStatus::Zero,
            });
            Basis { columns: places.by_ref().take(self.model.columns()).collect(), rows: places.collect() }
        })
    }
}

/// `model`, as a program to minimise, in the simplex that `build` makes from its matrix.
fn loaded(model: &LinearProgram, build: impl FnOnce(usize, Vec<Vec<(usize, f64)>>) -> Simplex) -> Simplex {
    let column = |column| model.matrix().column(column).filter(|entry| entry.1 != 0.0).collect();
    let mut simplex = build(model.rows(), (0..model.columns()).map(column).collect());
    model.costs().iter().enumerate().for_each(|(column, cost)| simplex.set_cost(column, model.sense().sign() * cost));
    let lower = model.column_lower().into_iter().chain(model.row_lower());
    let upper = model.column_upper().into_iter().chain(model.row_upper());
    lower.zip(upper).enumerate().for_each(|(variable, (&lower, &upper))| simplex.set_bounds(variable, lower, upper));
    simplex
}
