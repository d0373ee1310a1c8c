//! Hands a warm start to the methods, and refuses by name what they cannot use.

use std::borrow::Cow;
use std::sync::Arc;

use cutplane_core::{Problem, WarmStart};
use cutplane_drivers::RestoreError;
use ndarray::{Array1, ArrayView1};

use crate::{Options, SolveError};

impl Options {
    /// Begins from `start` instead of from nothing. A solve that cannot use it returns an error.
    ///
    /// ```
    /// use cutplane_core::{LinearProgram, SparseMatrix};
    /// use cutplane_solve::{Options, solve_lp};
    ///
    /// let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
    /// let model = LinearProgram::new(matrix, vec![1.0, 2.0], vec![3.0], vec![f64::INFINITY])?;
    /// let first = solve_lp(&model, &Options::default())?;
    /// let dearer = model.with_costs(vec![1.01, 2.0])?;
    /// let second = solve_lp(&dearer, &Options::default().with_warm_start(first.warm_start()))?;
    /// assert!((second.objective.unwrap() - 3.03).abs() < 1e-7);
    /// # Ok::<(), cutplane_solve::SolveError>(())
    /// ```
    pub fn with_warm_start(self, start: WarmStart) -> Self {
        Self { warm_start: Some(Arc::new(start)), ..self }
    }

    /// The same options with `start` in place of the user's, which is stated in other variables.
    pub(crate) fn restarted(&self, start: Option<WarmStart>) -> Self {
        Self { warm_start: start.map(Arc::new), ..self.clone() }
    }

    pub(crate) fn refuse_warm_start(&self, family: &str) -> Result<(), SolveError> {
        self.warm_start.as_ref().map_or(Ok(()), |_| Err(SolveError::BadOption(format!("{family} takes no warm start"))))
    }

    /// The warm start, for a `family` of problems that takes no cuts.
    pub(crate) fn guess_for(&self, family: &str) -> Result<Option<&WarmStart>, SolveError> {
        match self.warm_start.as_deref() {
            Some(start) if !start.cuts().is_empty() => {
                Err(SolveError::BadOption(format!("{family} takes no saved cuts: warm-start it without them")))
            }
            start => Ok(start),
        }
    }

    /// The warm start's point, for a `family` that takes one of this `length` and no cuts.
    pub(crate) fn warm_point(&self, family: &str, length: usize) -> Result<Option<Array1<f64>>, SolveError> {
        self.guess_for(family)?.map(|start| exactly(family, "point", start.point(), length)).transpose()
    }

    /// Likewise its multipliers.
    pub(crate) fn warm_multipliers(&self, family: &str, length: usize) -> Result<Option<Array1<f64>>, SolveError> {
        self.guess_for(family)?.map(|start| exactly(family, "multipliers", start.multipliers(), length)).transpose()
    }

    /// `problem`, starting at the warm start's point, for a `family` that takes no more than that.
    pub(crate) fn started<'a>(&self, family: &str, problem: &'a Problem) -> Result<Cow<'a, Problem>, SolveError> {
        Ok(match self.warm_point(family, problem.dimension())? {
            Some(point) => Cow::Owned(problem.clone().with_start(point)?),
            None => Cow::Borrowed(problem),
        })
    }
}

fn exactly(
    family: &str,
    what: &str,
    vector: Option<ArrayView1<'_, f64>>,
    length: usize,
) -> Result<Array1<f64>, SolveError> {
    match vector {
        None => Err(SolveError::BadOption(format!("the warm start holds no {what}, which {family} starts from"))),
        Some(vector) if vector.len() < length => Err(wrong_length(what, vector.len(), length)),
        vector => padded(what, vector, length),
    }
}

/// The warm start's `vector`, called `what`, with zeros for the entries that were added since.
pub(crate) fn padded(
    what: &str,
    vector: Option<ArrayView1<'_, f64>>,
    length: usize,
) -> Result<Array1<f64>, SolveError> {
    let mut entries = vector.map_or_else(Vec::new, |vector| vector.to_vec());
    if entries.len() > length {
        return Err(wrong_length(what, entries.len(), length));
    }
    if let Some(index) = entries.iter().position(|value| !value.is_finite()) {
        return Err(SolveError::BadOption(format!("entry {index} of the warm start's {what} is {}", entries[index])));
    }
    entries.resize(length, 0.0);
    Ok(entries.into())
}

fn wrong_length(what: &str, found: usize, expected: usize) -> SolveError {
    SolveError::BadOption(format!("the warm start has {found} entries in its {what}, but the problem has {expected}"))
}

/// Lets a method `take` the warm start of `options`, if there is one.
pub(crate) fn offer(
    options: &Options,
    take: impl FnOnce(&WarmStart) -> Result<(), RestoreError>,
) -> Result<(), SolveError> {
    options.warm_start.as_deref().map_or(Ok(()), take).map_err(|error| match error {
        RestoreError::Misfit(cause) => SolveError::BadOption(format!("the warm start cannot be used: {cause}")),
        other => SolveError::BadOption(other.to_string()),
    })
}
