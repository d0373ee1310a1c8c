//! A geometric program, held in logarithms.

use std::ops::Range;

use ndarray::ArrayView1;

use crate::error::{ModelError, check_length, check_values};
use crate::{Monomial, Names, Sense, SparseMatrix};

/// Minimise a posynomial `g₀(x)` over `x > 0`, with each further `gₖ(x) ≤ 1` or, for a monomial, `gₖ(x) = 1`.
///
/// With `y = log x`, term `i` is `exp(aᵢ·y + bᵢ)`. Terms are numbered through the objective and then through each
/// constraint. A monomial to maximise is held as its reciprocal.
///
/// ```
/// use cutplane_core::{GeometricProgram, Monomial};
///
/// // The least x + y with x·y ≥ 9
/// let (x, y) = (Monomial::variable(0), Monomial::variable(1));
/// let model = GeometricProgram::minimize(2, [x.clone(), y.clone()]).at_most([Monomial::constant(9.0)], x * y).build()?;
/// assert_eq!((model.constraints(), model.terms()), (1, 3));
/// # Ok::<(), cutplane_core::ModelError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct GeometricProgram {
    sense: Sense,
    exponents: SparseMatrix,
    log_coefficients: Vec<f64>,
    /// Where the terms of the objective end, then those of each constraint.
    ends: Vec<usize>,
    is_equality: Vec<bool>,
    variable_names: Names,
    constraint_names: Names,
}

/// A [`GeometricProgram`] that is still taking constraints.
#[derive(Debug, Clone)]
#[must_use]
pub struct GeometricBuilder {
    variables: usize,
    sense: Sense,
    terms: Vec<Monomial>,
    ends: Vec<usize>,
    is_equality: Vec<bool>,
}

impl GeometricBuilder {
    /// Requires the sum of `terms` to be at most `limit`.
    pub fn at_most(self, terms: impl IntoIterator<Item = Monomial>, limit: Monomial) -> Self {
        self.constraint(terms.into_iter().map(|term| term / limit.clone()), false)
    }

    /// Requires `left = right`.
    pub fn equal(self, left: Monomial, right: Monomial) -> Self {
        self.constraint([left / right], true)
    }

    fn constraint(mut self, terms: impl IntoIterator<Item = Monomial>, is_equality: bool) -> Self {
        self.terms.extend(terms);
        self.ends.push(self.terms.len());
        self.is_equality.push(is_equality);
        self
    }

    /// The program, if every posynomial has a term, every coefficient is positive, and every variable exists.
    pub fn build(self) -> Result<GeometricProgram, ModelError> {
        let starts = std::iter::once(&0).chain(&self.ends);
        if let Some(index) = starts.zip(&self.ends).position(|(start, end)| start == end) {
            return Err(ModelError::Value { what: "the posynomials' numbers of terms", index, value: 0.0 });
        }
        let log_coefficients: Vec<f64> = self.terms.iter().map(Monomial::log_coefficient).collect();
        check_values("the logarithms of the coefficients", &log_coefficients, f64::is_finite)?;
        Ok(GeometricProgram {
            sense: self.sense,
            exponents: SparseMatrix::from_columns(self.variables, self.terms.iter().map(Monomial::exponents))?,
            log_coefficients,
            ends: self.ends,
            is_equality: self.is_equality,
            variable_names: Names::numbered("x"),
            constraint_names: Names::numbered("c"),
        })
    }
}

impl GeometricProgram {
    /// Begins a program in so many `variables` that minimises the sum of `terms`.
    pub fn minimize(variables: usize, terms: impl IntoIterator<Item = Monomial>) -> GeometricBuilder {
        let terms: Vec<Monomial> = terms.into_iter().collect();
        GeometricBuilder { variables, sense: Sense::Minimize, ends: vec![terms.len()], terms, is_equality: Vec::new() }
    }

    /// Begins a program in so many `variables` that maximises `monomial`.
    pub fn maximize(variables: usize, monomial: Monomial) -> GeometricBuilder {
        GeometricBuilder { sense: Sense::Maximize, ..Self::minimize(variables, [monomial.pow(-1.0)]) }
    }

    /// Names every variable and constraint.
    pub fn with_names(self, variable_names: Names, constraint_names: Names) -> Result<Self, ModelError> {
        check_length("the variable names", self.variables(), variable_names.stored())?;
        check_length("the constraint names", self.constraints(), constraint_names.stored())?;
        Ok(Self { variable_names, constraint_names, ..self })
    }

    /// Whether the user's objective is `g₀`, minimised, or `1/g₀`, maximised.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.exponents.rows()
    }

    /// The number of constraints.
    pub fn constraints(&self) -> usize {
        self.is_equality.len()
    }

    /// The number of terms in all.
    pub fn terms(&self) -> usize {
        self.log_coefficients.len()
    }

    /// The terms of `g₀`.
    pub fn objective_terms(&self) -> Range<usize> {
        0..self.ends[0]
    }

    /// The terms of `constraint`, counted from zero. Like indexing, it panics if there is none such.
    pub fn constraint_terms(&self, constraint: usize) -> Range<usize> {
        self.ends[constraint]..self.ends[constraint + 1]
    }

    /// Whether `constraint` is a monomial equality. Like indexing, it panics if there is none such.
    pub fn is_equality(&self, constraint: usize) -> bool {
        self.is_equality[constraint]
    }

    /// Column `i` is `aᵢ`.
    pub fn exponents(&self) -> &SparseMatrix {
        &self.exponents
    }

    /// Each `bᵢ`.
    pub fn log_coefficients(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.log_coefficients)
    }

    /// The variables' names: `x1`, `x2`, … unless others were given.
    pub fn variable_names(&self) -> &Names {
        &self.variable_names
    }

    /// The constraints' names: `c1`, `c2`, … unless others were given.
    pub fn constraint_names(&self) -> &Names {
        &self.constraint_names
    }
}
