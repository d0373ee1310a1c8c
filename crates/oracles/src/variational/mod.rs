//! Monotone variational inequalities: find `x` in a polyhedron `Q` with `F(x)·(y − x) ≥ 0` for every `y` in `Q`.
//!
//! The solutions minimise Auslender's gap function `φ(y) = max F(x)·(y − x)` over `x` in `Q`, and its least value is
//! zero. Its values cannot be computed, but each call of the operator gives a cut below it.

mod gap;
mod oracle;
mod secant;

use std::fmt;

use cutplane_core::{ModelError, Problem};
use ndarray::{Array1, Array2, ArrayView1};

pub use gap::Gap;
pub use oracle::OperatorOracle;

type Operator<'a> = dyn FnMut(ArrayView1<'_, f64>) -> Array1<f64> + Send + 'a;
type Jacobian<'a> = dyn FnMut(ArrayView1<'_, f64>) -> Array2<f64> + Send + 'a;

/// An operator `F` on a polyhedron. It is monotone if `(F(x) − F(y))·(x − y) ≥ 0` for all `x` and `y` there.
#[must_use]
pub struct VariationalInequality<'a> {
    known: Problem,
    operator: Box<Operator<'a>>,
    jacobian: Option<Box<Jacobian<'a>>>,
    is_multivalued: bool,
}

impl<'a> VariationalInequality<'a> {
    /// The inequality of `operator` within the bounds and constraints of `known`, from its start. The operator is
    /// called only within the bounds.
    ///
    /// The slope of a linear objective in `known`, as if minimising, is added to the operator.
    pub fn over<V: Into<Array1<f64>>>(
        known: Problem,
        mut operator: impl FnMut(ArrayView1<'_, f64>) -> V + Send + 'a,
    ) -> Self {
        Self { known, operator: Box::new(move |point| operator(point).into()), jacobian: None, is_multivalued: false }
    }

    /// Gives the operator's `jacobian`, with `∂Fᵢ/∂xⱼ` in row `i`, so that Newton steps replace the secant steps.
    pub fn with_jacobian(self, jacobian: impl FnMut(ArrayView1<'_, f64>) -> Array2<f64> + Send + 'a) -> Self {
        Self { jacobian: Some(Box::new(jacobian)), ..self }
    }

    /// Says that the operator may jump, as a subdifferential does, and gives any one of its values.
    ///
    /// No single value need then show that a point is a solution, so a weighted mean of several is accepted. That
    /// proof rests on monotonicity.
    pub fn multivalued(self) -> Self {
        Self { is_multivalued: true, ..self }
    }

    /// The problem of minimising the gap function, and its oracle.
    pub fn build(self) -> Result<(Problem, OperatorOracle<'a>), ModelError> {
        let plain = self.known.clone().with_sense(Default::default()).with_components(1);
        Ok((plain.with_linear(vec![0.0; self.known.dimension()], 0.0)?, OperatorOracle::new(self)))
    }
}

impl fmt::Debug for VariationalInequality<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("VariationalInequality").field("known", &self.known).finish_non_exhaustive()
    }
}
