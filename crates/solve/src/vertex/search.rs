//! The simplex steps from an interior point to a vertex that a check accepts.

use std::sync::atomic::Ordering;
use std::time::Instant;

use cutplane_core::{LinearProgram, Status};
use cutplane_linalg::simplex::{End, Simplex, Stand};
use ndarray::{Array1, ArrayView1};

use super::face::Face;
use super::restricted::Restricted;
use crate::Options;

/// A solve that takes this many steps for each row and column is going in circles.
const STEPS_PER_VARIABLE: usize = 10;
/// The most steps that are spent, at an optimal vertex, on a basis whose duals are optimal too.
const POLISHING_STEPS: usize = 500;

/// What a vertex's values and basic duals amount to, if they pass their check.
pub(super) trait Checker<T>: Fn(Array1<f64>, Array1<f64>) -> Option<T> {}

impl<T, F: Fn(Array1<f64>, Array1<f64>) -> Option<T>> Checker<T> for F {}

pub(super) struct Search<'a> {
    model: &'a LinearProgram,
    values: Array1<f64>,
    restricted: Restricted<'a>,
    face: Option<Face>,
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
        let (started, restricted) = (Instant::now(), Restricted::new(model, values, duals));
        let face = duals.map(|duals| Face::new(model, &restricted, values, duals));
        Self { model, values: values.to_owned(), restricted, face, options, started }
    }

    /// What `check` makes of the vertex that it accepts, or why there is none.
    ///
    /// The optimal face is tried first, and then the whole program. If rounding stops that, it is tried without scaling,
    /// and last with the rows moved out to the interior point: where that is feasible only to the tolerance, its
    /// columns may admit no exact solution.
    pub fn run<T>(mut self, check: impl Checker<T>) -> Result<T, Status> {
        let mut basis = None;
        if let Some(face) = &self.face {
            let (found, stands) = self.cross(face, &check)?;
            if let Some(found) = found {
                let mut simplex = self.restricted.simplex(true, None);
                simplex.start_from(stands);
                let is_optimal = self.solve(&mut simplex, POLISHING_STEPS) == Ok(End::Optimal);
                return Ok(is_optimal.then(|| self.judged(&simplex, &check)).flatten().unwrap_or(found));
            }
            basis = Some(stands);
        }
        let slack = self.model.matrix().times(self.values.iter().copied());
        for (is_scaled, slack) in [(true, None), (false, None), (true, Some(&slack[..]))] {
            if let Some(found) = self.sift(is_scaled, slack, basis.take(), &check)? {
                return Ok(found);
            }
        }
        Err(Status::Stalled)
    }

    /// Pushes the point to a vertex of the `face`. Every point of it is optimal, so costs matter only if it was misjudged.
    fn cross<T>(&self, face: &Face, check: &impl Checker<T>) -> Result<(Option<T>, Vec<Stand>), Status> {
        let mut simplex = self.restricted.simplex(true, None);
        self.restricted.set_costs(&mut simplex, 0.0);
        face.freeze(&mut simplex);
        simplex.start_at(&self.restricted.gather(self.values.view()));
        self.solve(&mut simplex, self.most_steps())?;
        face.settle(&mut simplex);
        let mut found = None;
        for cost_weight in [0.0, 1.0] {
            self.restricted.set_costs(&mut simplex, cost_weight);
            if found.is_some() || self.solve(&mut simplex, self.model.rows() + POLISHING_STEPS)? != End::Optimal {
                break;
            }
            found = self.judged(&simplex, check);
        }
        Ok((found, face.stands(&simplex)))
    }

    /// Solves from `basis`, or else from the point, and takes in resting columns until `check` is content.
    fn sift<T>(
        &mut self,
        is_scaled: bool,
        slack: Option<&[f64]>,
        mut basis: Option<Vec<Stand>>,
        check: &impl Checker<T>,
    ) -> Result<Option<T>, Status> {
        loop {
            let (mut simplex, width) = (self.restricted.simplex(is_scaled, slack), self.restricted.width());
            match basis {
                Some(stands) => simplex.start_from(stands),
                None => simplex.start_at(&self.restricted.gather(self.values.view())),
            }
            let fresh = match self.solve(&mut simplex, self.most_steps())? {
                End::Optimal => match self.judged(&simplex, check) {
                    Some(found) => return Ok(Some(found)),
                    None => self.restricted.take_in(1.0, &simplex.duals()),
                },
                End::Infeasible(ray) => self.restricted.take_in(0.0, &ray),
                End::Unbounded(_) | End::Stalled => Vec::new(),
            };
            if fresh.is_empty() {
                return Ok(None);
            }
            let fresh = fresh.into_iter().map(|is_lower| if is_lower { Stand::Lower } else { Stand::Upper });
            basis = Some(simplex.stands().take(width).chain(fresh).chain(simplex.stands().skip(width)).collect());
        }
    }

    fn judged<T>(&self, simplex: &Simplex, check: &impl Checker<T>) -> Option<T> {
        check(self.restricted.scatter(simplex), Array1::from(simplex.duals()) * self.model.sense().sign() + 0.0)
    }

    fn most_steps(&self) -> usize {
        STEPS_PER_VARIABLE * (self.model.rows() + self.restricted.width() + 1)
    }

    fn solve(&self, simplex: &mut Simplex, most_steps: usize) -> Result<End, Status> {
        let must_stop = || self.limit().is_some();
        let mut end = simplex.solve_until(most_steps, &must_stop);
        if end == End::Optimal && simplex.stands().any(|stand| stand == Stand::Loose) {
            simplex.enter_free_columns();
            end = simplex.solve_until(most_steps, &must_stop);
        }
        tracing::debug!(columns = self.restricted.width(), steps = simplex.steps(), "a pass towards a vertex");
        self.limit().map_or(Ok(end), Err)
    }

    fn limit(&self) -> Option<Status> {
        if self.options.interrupt.as_deref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Status::Interrupted);
        }
        self.options.time_limit.filter(|&limit| self.started.elapsed() >= limit).map(|_| Status::TimeLimit)
    }
}
