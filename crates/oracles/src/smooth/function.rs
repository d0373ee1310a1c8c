//! A convex function given by two closures, and the searches along a segment that it allows.

use std::fmt;

use cutplane_core::{Cut, LmiError, Normal, OracleError, SymmetricMatrix};
use ndarray::{Array1, ArrayView1};

/// A search along a segment takes at most this many values.
const MAX_TRIALS: usize = 60;
/// The boundary is found once the value has fallen to this share of the least of its sizes at the two ends.
const BOUNDARY_SHARE: f64 = 1e-2;
/// A larger value has overflowed, or gives a cut that would.
const LARGEST_VALUE: f64 = 1e60;

type Closure<'a, T> = Box<dyn FnMut(ArrayView1<'_, f64>) -> T + Send + 'a>;

/// A point, and a function's value there.
pub(super) type Sample = (Array1<f64>, f64);

pub(super) fn is_usable(value: f64) -> bool {
    value.abs() < LARGEST_VALUE
}

pub(super) struct Function<'a> {
    value: Closure<'a, f64>,
    gradient: Closure<'a, Normal>,
    pub hessian: Option<Closure<'a, Result<SymmetricMatrix, LmiError>>>,
}

impl<'a> Function<'a> {
    pub fn new<N: Into<Normal>>(
        value: impl FnMut(ArrayView1<'_, f64>) -> f64 + Send + 'a,
        mut gradient: impl FnMut(ArrayView1<'_, f64>) -> N + Send + 'a,
    ) -> Self {
        Self { value: Box::new(value), gradient: Box::new(move |point| gradient(point).into()), hessian: None }
    }

    pub fn value(&mut self, point: ArrayView1<'_, f64>) -> f64 {
        (self.value)(point)
    }

    pub fn gradient(&mut self, point: ArrayView1<'_, f64>) -> Result<Normal, OracleError> {
        let gradient = (self.gradient)(point);
        let fits = match &gradient {
            Normal::Dense(values) => values.len() == point.len(),
            sparse => sparse.entries().all(|(variable, _)| variable < point.len()),
        };
        if fits { Ok(gradient) } else { Err(format!("a gradient does not fit {} variables", point.len()).into()) }
    }

    /// Its tangent `cut` at `point`, with `sign` times its Hessian there if it has one.
    pub fn curved(&mut self, cut: Cut, point: ArrayView1<'_, f64>, sign: f64) -> Result<Cut, OracleError> {
        match self.hessian.as_mut().map(|hessian| hessian(point)) {
            // The method steps back from a slope that is not finite.
            None | Some(Err(LmiError::NotFinite { .. })) => Ok(cut),
            Some(Err(error)) => Err(format!("in a Hessian, {error}").into()),
            Some(Ok(hessian)) if hessian.order() != point.len() => {
                Err(format!("a Hessian has the order {}, for {} variables", hessian.order(), point.len()).into())
            }
            Some(Ok(hessian)) => Ok(cut.with_hessian(&if sign < 0.0 { -hessian } else { hessian })),
        }
    }

    /// A point at or just beyond the zero between `inside`, which is negative, and `outside`, which is positive.
    ///
    /// By convexity a secant step lands inside, so each is followed by a bisection.
    pub fn boundary(&mut self, mut inside: Sample, mut outside: Sample) -> Sample {
        let close = BOUNDARY_SHARE * outside.1.min(-inside.1);
        for trial in 0..MAX_TRIALS {
            let share = if trial % 2 == 0 { inside.1 / (inside.1 - outside.1) } else { 0.5 };
            let point = &inside.0 + share * (&outside.0 - &inside.0);
            match self.value(point.view()) {
                value if value.abs() <= close => return (point, value),
                value if value < 0.0 => inside = (point, value),
                value if is_usable(value) => outside = (point, value),
                _ => break,
            }
        }
        outside
    }

    /// For a point `beyond` where the function is usable: a usable point on the way there from `start`. It is the
    /// first that bisection finds with `is_high(value)`, or else the farthest.
    pub fn retreat(
        &mut self,
        start: ArrayView1<'_, f64>,
        mut beyond: Array1<f64>,
        is_high: impl Fn(f64) -> bool,
    ) -> Result<Sample, OracleError> {
        let mut near = (start.to_owned(), self.value(start));
        if !is_usable(near.1) {
            return Err(format!("a function is {} at the start: choose a start where all are finite", near.1).into());
        }
        for _ in 0..MAX_TRIALS {
            let point = 0.5 * (&near.0 + &beyond);
            match self.value(point.view()) {
                value if !is_usable(value) => beyond = point,
                value if is_high(value) => return Ok((point, value)),
                value => near = (point, value),
            }
        }
        Ok(near)
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Function").finish_non_exhaustive()
    }
}
