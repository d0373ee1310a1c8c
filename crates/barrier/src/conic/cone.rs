//! The constraints that the barrier takes.

/// `a·x + b`.
#[derive(Debug, Clone, PartialEq)]
pub struct Affine {
    /// The `(variable, coefficient)` pairs of `a`. Those of one variable add up.
    pub entries: Vec<(usize, f64)>,
    /// `b`.
    pub constant: f64,
}

impl Affine {
    /// The function with these `entries` and this `constant`.
    pub fn new(entries: impl IntoIterator<Item = (usize, f64)>, constant: f64) -> Self {
        Self { entries: entries.into_iter().collect(), constant }
    }

    /// Its value at `point`.
    pub fn at(&self, point: &[f64]) -> f64 {
        self.entries.iter().fold(self.constant, |sum, &(variable, value)| sum + value * point[variable])
    }

    /// `factor·self + shift`.
    pub fn scaled(&self, factor: f64, shift: f64) -> Self {
        let entries = self.entries.iter().map(|&(variable, value)| (variable, factor * value));
        Self::new(entries, factor * self.constant + shift)
    }
}

/// A symmetric matrix, as the `(row, column, value)` of one triangle.
pub type Entries = Vec<(usize, usize, f64)>;

/// The inequality `Σ xᵢAᵢ ⪰ B`, whose barrier is `−log det(Σ xᵢAᵢ − B)`.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    /// The number of rows.
    pub order: usize,
    /// Each variable `i` that appears, once, with `Aᵢ`.
    pub terms: Vec<(usize, Entries)>,
    /// `B`.
    pub constant: Entries,
}

/// A convex constraint. Like indexing, a solve panics if it has no rows, or names a variable or a row that is not there.
#[derive(Debug, Clone, PartialEq)]
pub enum Cone {
    /// The row is at least zero.
    Nonnegative(Affine),
    /// The first row is at least the norm of the others.
    SecondOrder(Vec<Affine>),
    /// The exponentials of the rows add up to at most one.
    LogSum(Vec<Affine>),
    /// A matrix inequality.
    Semidefinite(Block),
}

impl Cone {
    /// The largest magnitude in its data, or one if that is zero or its rows are logarithms.
    pub fn size(&self) -> f64 {
        let mut size: f64 = 0.0;
        self.visit(|_, _, _, value| size = size.max(value.abs()));
        if size > 0.0 { size } else { 1.0 }
    }

    /// Its rows, unless it is a matrix inequality.
    pub fn rows(&self) -> &[Affine] {
        match self {
            Self::Nonnegative(row) => std::slice::from_ref(row),
            Self::SecondOrder(rows) | Self::LogSum(rows) => rows,
            Self::Semidefinite(_) => &[],
        }
    }

    /// How many units it may be scaled by: one for each row of a matrix, and otherwise one for all.
    pub(super) fn units(&self) -> usize {
        if let Self::Semidefinite(block) = self { block.order } else { 1 }
    }

    /// Calls `take(row's unit, column's unit, variable, value)` for each number that scales, with no variable for a
    /// constant.
    pub(super) fn visit(&self, mut take: impl FnMut(usize, usize, Option<usize>, f64)) {
        match self {
            Self::LogSum(_) => {}
            Self::Semidefinite(Block { terms, constant, .. }) => {
                for (variable, entries) in terms.iter().map(|term| (Some(term.0), &term.1)).chain([(None, constant)]) {
                    entries.iter().for_each(|&(row, column, value)| take(row, column, variable, value));
                }
            }
            _ => self.rows().iter().for_each(|row| {
                row.entries.iter().for_each(|&(variable, value)| take(0, 0, Some(variable), value));
                take(0, 0, None, row.constant);
            }),
        }
    }
}
