//! Geometric programs in logarithms, where each posynomial is a convex log-sum-exp.

mod known;
mod log_sum;
mod posynomials;
mod terms;
mod whole;

use cutplane_core::{GeometricProgram, ModelError, Oracle, OracleError, Outcome, Problem, Query, Reply, Tag};
use ndarray::{Array1, s};

use crate::Tangent;
use known::Known;
use posynomials::PosynomialCuts;
use terms::TermCuts;
use whole::WholeCuts;

/// What the cuts of a geometric program approximate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum GeometricCuts {
    /// Each term, by a variable of its own. The problem is larger, and takes far fewer calls.
    #[default]
    Terms,
    /// Each posynomial as a whole, as den Hertog, Kaliski, Roos and Terlaky do.
    Posynomials(Tangent),
    /// Nothing: each posynomial enters the barrier with its curvature. Only the method for curved cuts takes these.
    Whole,
}

/// Builds the problem and the oracle of a [`GeometricProgram`].
///
/// The problem minimises `log g₀`. Its first variables are the logarithms of the model's, and monomial constraints are
/// among its known linear ones.
///
/// ```
/// use cutplane_core::{GeometricProgram, Monomial};
/// use cutplane_oracles::{GeometricCuts, GeometricOracle, Tangent};
///
/// let x = Monomial::variable(0);
/// let model = GeometricProgram::minimize(1, [x.pow(-1.0), x]).build()?;
/// let (problem, oracle) = GeometricOracle::of(&model).with_cuts(GeometricCuts::Posynomials(Tangent::AtQuery)).build()?;
/// assert_eq!(problem.dimension(), 1);
/// # Ok::<(), cutplane_core::ModelError>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct GeometricOracleBuilder<'a> {
    model: &'a GeometricProgram,
    cuts: GeometricCuts,
    tolerance: f64,
    is_epigraph: bool,
}

impl<'a> GeometricOracleBuilder<'a> {
    /// Chooses what the cuts approximate.
    pub fn with_cuts(self, cuts: GeometricCuts) -> Self {
        Self { cuts, ..self }
    }

    /// Accepts points with each `log gₖ ≤ tolerance`. The default is zero. Keep it below a tenth of the solver's.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Makes the objective linear, as the self-dual methods need. With cuts on terms it always is.
    pub fn with_epigraph(self) -> Self {
        Self { is_epigraph: true, ..self }
    }

    /// The problem and the oracle to hand to a solver.
    pub fn build(self) -> Result<(Problem, GeometricOracle<'a>), ModelError> {
        if !(self.tolerance >= 0.0 && self.tolerance.is_finite()) {
            return Err(ModelError::Value { what: "the constraints' tolerance", index: 0, value: self.tolerance });
        }
        let mut known =
            if self.cuts == GeometricCuts::Whole { Known { rows: Vec::new() } } else { Known::monomials(self.model) };
        let (problem, source) = match self.cuts {
            GeometricCuts::Whole => WholeCuts::new(self.model).map(|(problem, cuts)| (problem, Source::Whole(cuts)))?,
            GeometricCuts::Terms => {
                let (problem, cuts) = TermCuts::new(self.model, &mut known, self.tolerance)?;
                (problem, Source::Terms(cuts))
            }
            GeometricCuts::Posynomials(tangent) => {
                let (problem, cuts) = PosynomialCuts::new(&self, &known, tangent)?;
                (problem, Source::Posynomials(Box::new(cuts)))
            }
        };
        Ok((problem, GeometricOracle { model: self.model, known, source }))
    }
}

#[derive(Debug)]
enum Source<'a> {
    Whole(WholeCuts<'a>),
    Terms(TermCuts<'a>),
    Posynomials(Box<PosynomialCuts<'a>>),
}

/// The oracle of a [`GeometricProgram`]; see [`GeometricOracleBuilder`].
#[derive(Debug)]
pub struct GeometricOracle<'a> {
    model: &'a GeometricProgram,
    known: Known,
    source: Source<'a>,
}

impl<'a> GeometricOracle<'a> {
    /// Begins to build the oracle of `model`.
    pub fn of(model: &'a GeometricProgram) -> GeometricOracleBuilder<'a> {
        GeometricOracleBuilder { model, cuts: GeometricCuts::default(), tolerance: 0.0, is_epigraph: false }
    }

    /// The logarithms of the model's variables at the outcome's point.
    pub fn log_values(&self, outcome: &Outcome) -> Array1<f64> {
        outcome.point.slice(s![..self.model.variables().min(outcome.point.len())]).to_owned()
    }

    /// The dual solution that the outcome's weights amount to: one weight for each term.
    pub fn term_weights(&self, outcome: &Outcome) -> Array1<f64> {
        let mut weights = Array1::zeros(self.model.terms());
        if !matches!(self.source, Source::Whole(_)) {
            self.known.add_weights(self.model, outcome, &mut weights);
        }
        match &self.source {
            Source::Whole(cuts) => cuts.add_weights(outcome, &mut weights),
            Source::Terms(cuts) => cuts.add_weights(outcome, &mut weights),
            Source::Posynomials(cuts) => cuts.add_weights(outcome, &mut weights),
        }
        weights
    }
}

impl Oracle for GeometricOracle<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        match &mut self.source {
            Source::Whole(cuts) => cuts.query(query),
            Source::Terms(cuts) => cuts.query(query),
            Source::Posynomials(cuts) => cuts.oracle.query(query),
        }
    }

    fn note(&self, reply: &Reply) -> Result<Option<Tag>, OracleError> {
        match &self.source {
            Source::Whole(cuts) => cuts.note().map(Some),
            Source::Terms(cuts) => cuts.note(reply).map(Some),
            Source::Posynomials(cuts) => cuts.oracle.note(reply),
        }
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        match &mut self.source {
            Source::Whole(cuts) => cuts.recall(note),
            Source::Terms(cuts) => cuts.recall(note),
            Source::Posynomials(cuts) => cuts.oracle.recall(note),
        }
    }
}
