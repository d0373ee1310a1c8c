//! A linear program kept in step with a simplex basis of it.

use cutplane_core::{
    Basis, BasisStatus, Change, Deadline, LinearProgram, LpSolution, ModelError, OracleError, Status, Unfinished,
};
use cutplane_linalg::simplex::{End, Simplex, Stand};
use ndarray::Array1;

use super::check::checked;
use crate::{Options, solve_lp};

/// A solve that takes this many steps for each row and column is going in circles.
const STEPS_PER_VARIABLE: usize = 30;

pub(crate) struct Warm {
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
    pub fn pivot(&mut self) -> Option<LpSolution> {
        let mut solution = self.attempt();
        if solution.is_none() && Deadline::reached().is_none() {
            let scaled = std::mem::replace(&mut self.simplex, loaded(&self.model, Simplex::unscaled));
            self.simplex.start_from(scaled.stands());
            solution = self.attempt().or_else(|| {
                self.simplex = loaded(&self.model, Simplex::new);
                self.attempt()
            });
        }
        self.is_optimal = solution.as_ref().is_some_and(|solution| solution.status == Status::Optimal);
        solution
    }

    /// A checked verdict on the program without its integer marks, by any of cutplane's methods.
    pub fn solve(&mut self) -> Result<LpSolution, OracleError> {
        if let Some(solution) = self.pivot() {
            return Ok(solution);
        }
        tracing::debug!("the simplex method has no checked verdict, so an interior-point method takes the subproblem");
        let solution = solve_lp(&self.model, &Options::nested())?;
        if solution.status.is_verdict() { Ok(solution) } else { Err(Unfinished::now().into()) }
    }

    fn attempt(&mut self) -> Option<LpSolution> {
        let (model, before) = (&self.model, self.simplex.steps());
        let most_steps = STEPS_PER_VARIABLE * (model.rows() + model.columns() + 1);
        let end = self.simplex.solve_until(most_steps, &|| Deadline::reached().is_some());
        let mut claim = LpSolution::new(Status::Optimal);
        (claim.method, claim.work.iterations) = ("simplex", self.simplex.steps() - before);
        claim.values = matches!(end, End::Optimal | End::Unbounded(_)).then(|| self.simplex.values().into());
        match end {
            End::Optimal => claim.duals = Some(Array1::from(self.simplex.duals()) * model.sense().sign()),
            End::Infeasible(ray) => (claim.status, claim.farkas_ray) = (Status::Infeasible, Some(ray.into())),
            End::Unbounded(ray) => (claim.status, claim.improving_ray) = (Status::Unbounded, Some(ray.into())),
            End::Stalled => return None,
        }
        checked(model, claim)
    }

    /// How much worse the last optimum gets in so many `steps` under other `bounds` of some columns.
    pub fn probe(&mut self, bounds: impl IntoIterator<Item = (usize, [f64; 2])>, steps: usize) -> f64 {
        self.simplex.probe(bounds, steps)
    }

    /// Starts the next solve at these values of the columns.
    pub fn start_at(&mut self, point: &[f64]) {
        self.simplex.start_at(point);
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
        self.is_optimal.then(|| {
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
