//! The simplex steps from an interior point to a vertex that a judge accepts.

use std::sync::atomic::Ordering;
use std::time::Instant;

use cutplane_core::{LinearProgram, Status};
use cutplane_linalg::simplex::{End, Simplex, Stand};
use ndarray::{Array1, ArrayView1};

use super::restricted::{Restricted, activities};
use crate::Options;

/// The steps between two looks at the clock.
const STRIDE: usize = 1000;
/// A solve that takes this many steps for each row and column is going in circles.
const STEPS_PER_VARIABLE: usize = 30;

pub(super) struct Search<'a> {
    model: &'a LinearProgram,
    values: Array1<f64>,
    restricted: Restricted<'a>,
    options: &'a Options,
    started: Instant,
}

impl<'a> Search<'a> {
    pub fn new(
        model: &'a LinearProgram,
        values: ArrayView1<'_, f64>,
        duals: Option<ArrayView1<'_, f64>>,
        options: &'a Options,
    ) -> Self {
        let started = Instant::now();
        Self { model, values: values.to_owned(), restricted: Restricted::new(model, values, duals), options, started }
    }

    /// What `judge` makes of the first vertex and basic duals that it accepts, or why there is none.
    ///
    /// If rounding stops it, it tries without scaling, and then with the rows moved out to the interior point: where
    /// that is feasible only to the tolerance, its columns may admit no exact solution.
    pub fn run<T>(mut self, judge: impl Fn(Array1<f64>, Array1<f64>) -> Option<T>) -> Result<T, Status> {
        let slack = activities(self.model, self.values.iter().copied());
        for (is_scaled, slack) in [(true, None), (false, None), (true, Some(&slack[..]))] {
            if let Some(found) = self.attempt(is_scaled, slack, &judge)? {
                return Ok(found);
            }
        }
        Err(Status::Stalled)
    }

    fn attempt<T>(
        &mut self,
        is_scaled: bool,
        slack: Option<&[f64]>,
        judge: impl Fn(Array1<f64>, Array1<f64>) -> Option<T>,
    ) -> Result<Option<T>, Status> {
        let mut simplex = self.restricted.simplex(is_scaled, slack);
        simplex.start_at(&self.restricted.gather(self.values.view()));
        loop {
            let mut end = self.solve(&mut simplex)?;
            if end == End::Optimal && simplex.stands().any(|stand| stand == Stand::Loose) {
                simplex.enter_free_columns();
                end = self.solve(&mut simplex)?;
            }
            tracing::debug!(columns = self.restricted.width(), steps = simplex.steps(), "a pass towards a vertex");
            let width = self.restricted.width();
            let fresh = match end {
                End::Optimal => {
                    let duals = Array1::from(simplex.duals()) * self.model.sense().sign() + 0.0;
                    if let Some(found) = judge(self.restricted.scatter(&simplex), duals) {
                        return Ok(Some(found));
                    }
                    self.restricted.take_in(1.0, &simplex.duals())
                }
                End::Infeasible(ray) => self.restricted.take_in(0.0, &ray),
                End::Unbounded(_) | End::Stalled => Vec::new(),
            };
            if fresh.is_empty() {
                return Ok(None);
            }
            let mut stands: Vec<_> = simplex.stands().collect();
            let fresh = fresh.into_iter().map(|is_lower| if is_lower { Stand::Lower } else { Stand::Upper });
            stands.splice(width..width, fresh);
            simplex = self.restricted.simplex(is_scaled, slack);
            simplex.start_from(stands);
        }
    }

    fn solve(&self, simplex: &mut Simplex) -> Result<End, Status> {
        let last_step = simplex.steps() + STEPS_PER_VARIABLE * (self.model.rows() + self.restricted.width() + 1);
        loop {
            if self.options.interrupt.as_deref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                return Err(Status::Interrupted);
            } else if self.options.time_limit.is_some_and(|limit| self.started.elapsed() >= limit) {
                return Err(Status::TimeLimit);
            }
            let pause = simplex.steps() + STRIDE;
            let end = simplex.solve(STRIDE);
            if end != End::Stalled || !(pause..last_step).contains(&simplex.steps()) {
                return Ok(end);
            }
        }
    }
}
