//! Linear programs, geometric programs and matrix inequalities from arrays.

use cutplane::{GeometricCuts, GeometricProgram, LinearProgram, Lmi, Monomial, SymmetricMatrix, Tangent};
use pyo3::prelude::*;

use crate::arrays::{Triplets, Vector};
use crate::failure::{Failure, bad_value};
use crate::oracle::sense;
use crate::run::{Fields, Run};
use crate::settings::Settings;

/// The attributes of `cutplane._request.LinearProgram`.
#[derive(FromPyObject)]
pub(crate) struct PlainProgram {
    maximize: bool,
    costs: Vector,
    matrix: Triplets,
    row_lower: Vector,
    row_upper: Vector,
    lower: Vector,
    upper: Vector,
    constant: f64,
    integer_columns: Vec<usize>,
}

impl PlainProgram {
    pub fn build(self) -> Result<LinearProgram, Failure> {
        let model = LinearProgram::new(self.matrix.into_matrix()?, self.costs.0, self.row_lower.0, self.row_upper.0)?;
        Ok(model
            .with_column_bounds(self.lower.0, self.upper.0)?
            .with_sense(sense(self.maximize))
            .with_integer_columns(self.integer_columns)?
            .with_constant(self.constant)?)
    }
}

/// The coefficients, and a column of exponents for each.
type Posynomial = (Vector, Triplets);

fn terms((Vector(coefficients), exponents): Posynomial) -> Result<Vec<Monomial>, Failure> {
    let exponents = exponents.into_matrix()?;
    let term = |(index, coefficient)| Monomial::new(coefficient, exponents.column(index));
    Ok((0..exponents.columns()).zip(coefficients).map(term).collect())
}

/// Solves a geometric program. Each of the `constraints` is at most one, and each term of the `equalities` is one.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "the parts of a model")]
pub(crate) fn solve_gp<'py>(
    py: Python<'py>,
    variables: usize,
    maximize: bool,
    objective: Posynomial,
    constraints: Vec<Posynomial>,
    equalities: Vec<Posynomial>,
    cuts: Option<&str>,
    settings: Settings,
) -> PyResult<Fields<'py>> {
    let (run, one) = (Run::new(settings)?, || Monomial::constant(1.0));
    run.apart(py, || {
        let objective = terms(objective)?;
        let mut builder = match objective.as_slice() {
            [monomial] if maximize => GeometricProgram::maximize(variables, monomial.clone()),
            _ if maximize => return Err(bad_value("only a single term can be maximised").into()),
            _ => GeometricProgram::minimize(variables, objective),
        };
        for constraint in constraints {
            builder = builder.at_most(terms(constraint)?, one());
        }
        for monomials in equalities {
            builder = terms(monomials)?.into_iter().fold(builder, |builder, term| builder.equal(term, one()));
        }
        let solved = match (builder.build()?, geometric_cuts(cuts)?) {
            (model, Some(cuts)) => cutplane::solve_gp_with(&model, cuts, &run.options),
            (model, None) => cutplane::solve_gp(&model, &run.options),
        };
        solved.map_err(Failure::without_outcome)
    })
}

/// `name` is one that the command's `--cuts` takes.
pub(crate) fn geometric_cuts(name: Option<&str>) -> PyResult<Option<GeometricCuts>> {
    Ok(Some(match name {
        None => return Ok(None),
        Some("whole") => GeometricCuts::Whole,
        Some("terms") => GeometricCuts::Terms,
        Some("query") => GeometricCuts::Posynomials(Tangent::AtQuery),
        Some("boundary") => GeometricCuts::Posynomials(Tangent::AtBoundary),
        Some(other) => return Err(bad_value(format!("cuts must be whole, terms, query or boundary, not {other:?}"))),
    }))
}

/// The matrix with this upper triangle.
fn symmetric(triangle: Triplets) -> Result<SymmetricMatrix, Failure> {
    let matrix = triangle.into_matrix()?;
    let column = |column| matrix.column(column).map(move |(row, value)| (row, column, value));
    Ok(SymmetricMatrix::sparse(matrix.rows(), (0..matrix.columns()).flat_map(column))?)
}

/// Solves matrix inequalities. A block is its constant, and each variable that appears with its matrix.
#[pyfunction]
pub(crate) fn solve_lmi(
    py: Python<'_>,
    costs: Vector,
    blocks: Vec<(Triplets, Vec<(usize, Triplets)>)>,
    settings: Settings,
) -> PyResult<Fields<'_>> {
    let run = Run::new(settings)?;
    run.apart(py, || {
        let mut model = Lmi::minimize(costs.0)?;
        for (constant, terms) in blocks {
            let terms = terms.into_iter().map(|(variable, matrix)| Ok((variable, symmetric(matrix)?)));
            model = model.subject_to(terms.collect::<Result<Vec<_>, Failure>>()?, symmetric(constant)?)?;
        }
        cutplane::solve_lmi(&model, &run.options).map_err(Failure::without_outcome)
    })
}
