//! What a method knows before it asks the oracle anything.

use std::sync::Arc;

use ndarray::{Array1, ArrayView1};
use serde::{Deserialize, Serialize};

use crate::error::{ModelError, check_bounds, check_length, check_values, into_vec};
use crate::smooth_term::SharedTerm;
use crate::{Cut, Normal, SmoothTerm, SparseMatrix};

/// Whether to minimise or maximise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sense {
    /// Less is better.
    #[default]
    Minimize,
    /// More is better.
    Maximize,
}

impl Sense {
    /// The factor, 1 or −1, that turns the objective into one to minimise.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// The weights that a constraint `normal·y ≤ rhs` may take, which say what kind of constraint it is.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum WeightRange {
    /// Any weight from zero up: an inequality, or a nonnegative column.
    Nonnegative,
    /// From zero to a limit: an inequality that may be violated at that price for each unit, or a bounded column.
    UpTo(f64),
    /// Any weight: an equation, or a free column.
    Free,
}

/// Linear constraints that are known in advance.
#[derive(Debug, Clone, PartialEq)]
pub struct Constraints {
    normals: SparseMatrix,
    rhs: Vec<f64>,
    ranges: Vec<WeightRange>,
}

impl Constraints {
    /// Constraint `j` compares column `j` of `normals`, times the point, with `rhs[j]`.
    pub fn new(
        normals: SparseMatrix,
        rhs: impl Into<Array1<f64>>,
        ranges: Vec<WeightRange>,
    ) -> Result<Self, ModelError> {
        let rhs = into_vec(rhs);
        check_length("the right-hand sides", normals.columns(), rhs.len())?;
        check_length("the weight ranges", normals.columns(), ranges.len())?;
        check_values("the right-hand sides", &rhs, f64::is_finite)?;
        for (index, range) in ranges.iter().enumerate() {
            if let WeightRange::UpTo(value) = *range
                && !(value > 0.0 && value.is_finite())
            {
                return Err(ModelError::Value { what: "the weight limits", index, value });
            }
        }
        Ok(Self { normals, rhs, ranges })
    }

    /// One column for each constraint.
    pub fn normals(&self) -> &SparseMatrix {
        &self.normals
    }

    /// The right-hand sides.
    pub fn rhs(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.rhs)
    }

    /// The kind of each constraint.
    pub fn ranges(&self) -> &[WeightRange] {
        &self.ranges
    }
}

/// Optimise `linear·y + constant + h(y) + Σ fₖ(y)` within bounds and known constraints, and whatever the oracle adds.
///
/// The smooth term `h` is optional, and the components `fₖ` are known only to the oracle. They are all convex
/// when minimising and concave when maximising.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    sense: Sense,
    linear: Vec<f64>,
    constant: f64,
    smooth_term: Option<SharedTerm>,
    components: usize,
    component_bounds: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    constraints: Constraints,
    start: Vec<f64>,
}

impl Problem {
    /// Minimise one function of `dimension` unconstrained variables.
    pub fn new(dimension: usize) -> Self {
        Self {
            sense: Sense::Minimize,
            linear: vec![0.0; dimension],
            constant: 0.0,
            smooth_term: None,
            components: 1,
            component_bounds: Vec::new(),
            start: vec![0.0; dimension],
            lower: vec![f64::NEG_INFINITY; dimension],
            upper: vec![f64::INFINITY; dimension],
            constraints: Constraints { normals: SparseMatrix::empty(dimension), rhs: Vec::new(), ranges: Vec::new() },
        }
    }

    /// Sets whether to minimise or maximise.
    pub fn with_sense(self, sense: Sense) -> Self {
        Self { sense, ..self }
    }

    /// Sets the known part of the objective, `linear·y + constant`.
    pub fn with_linear(self, linear: impl Into<Array1<f64>>, constant: f64) -> Result<Self, ModelError> {
        let linear = into_vec(linear);
        check_length("the linear objective", self.dimension(), linear.len())?;
        check_values("the linear objective", &linear, f64::is_finite)?;
        check_values("the objective's constant", [&constant], f64::is_finite)?;
        Ok(Self { linear, constant, ..self })
    }

    /// Adds the smooth term `h`. A method that cannot treat it exactly refuses the problem.
    pub fn with_smooth_term(self, term: impl SmoothTerm + 'static) -> Self {
        Self { smooth_term: Some(SharedTerm(Arc::new(term))), ..self }
    }

    /// Sets the number of components `fₖ`. With none, the oracle gives only feasibility cuts.
    pub fn with_components(self, components: usize) -> Self {
        Self { components, component_bounds: Vec::new(), ..self }
    }

    /// Says that each component stays above its entry of `bounds`, or below it when maximising, wherever the problem
    /// allows. A missing bound is an infinity. Set the number of components first.
    pub fn with_component_bounds(self, bounds: impl Into<Array1<f64>>) -> Result<Self, ModelError> {
        let component_bounds = into_vec(bounds);
        check_length("the components' bounds", self.components, component_bounds.len())?;
        check_values("the components' bounds", &component_bounds, |bound| !bound.is_nan())?;
        Ok(Self { component_bounds, ..self })
    }

    /// Each component that has a bound, with it.
    pub fn component_bounds(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.component_bounds.iter().copied().enumerate().filter(|(_, bound)| bound.is_finite())
    }

    /// Those bounds as cuts without a slope.
    pub fn flat_cuts(&self) -> Vec<Cut> {
        let flat = |(component, bound)| Cut::optimality(component, bound, Normal::Sparse(Vec::new()));
        self.component_bounds().map(flat).collect()
    }

    /// Bounds the variables. A missing bound is an infinity.
    pub fn with_bounds(self, lower: impl Into<Array1<f64>>, upper: impl Into<Array1<f64>>) -> Result<Self, ModelError> {
        let (lower, upper) = (into_vec(lower), into_vec(upper));
        check_bounds(["the lower bounds", "the upper bounds"], self.dimension(), &lower, &upper)?;
        Ok(Self { lower, upper, ..self })
    }

    /// Sets the known linear constraints.
    pub fn with_constraints(self, constraints: Constraints) -> Result<Self, ModelError> {
        check_length("a constraint's normal", self.dimension(), constraints.normals.rows())?;
        Ok(Self { constraints, ..self })
    }

    /// Suggests where to begin, instead of the origin. The point need not be feasible.
    pub fn with_start(self, start: impl Into<Array1<f64>>) -> Result<Self, ModelError> {
        let start = into_vec(start);
        check_length("the starting point", self.dimension(), start.len())?;
        check_values("the starting point", &start, f64::is_finite)?;
        Ok(Self { start, ..self })
    }

    /// Where to begin.
    pub fn start(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.start)
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.linear.len()
    }

    /// Whether to minimise or maximise.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective's known linear term.
    pub fn linear(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.linear)
    }

    /// The objective's constant term.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The smooth term `h`, if there is one.
    pub fn smooth_term(&self) -> Option<&Arc<dyn SmoothTerm>> {
        self.smooth_term.as_ref().map(|term| &term.0)
    }

    /// The number of components `fₖ`.
    pub fn components(&self) -> usize {
        self.components
    }

    /// The variables' lower bounds.
    pub fn lower(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.lower)
    }

    /// The variables' upper bounds.
    pub fn upper(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.upper)
    }

    /// The known linear constraints.
    pub fn constraints(&self) -> &Constraints {
        &self.constraints
    }
}
