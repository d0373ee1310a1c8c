//! What each cut stands for, and from that the dual matrix.

use std::collections::HashMap;

use cutplane_core::{Cut, DualBlock, Lmi, Outcome, Tag};
use cutplane_linalg::spectral::Matrix;
use ndarray::{Array1, Array2};

/// The vectors behind a cut.
#[derive(Debug)]
pub(super) enum Source {
    /// One row of a diagonal block.
    Row(usize),
    /// The columns of `V`.
    Vectors(Matrix),
}

/// The block and source of every cut given so far. A cut's tag is its position here.
#[derive(Debug, Default)]
pub(super) struct Ledger {
    pub sources: Vec<(usize, Source)>,
    /// The position of each block and row that has been cut.
    rows: HashMap<(usize, usize), usize>,
}

impl Ledger {
    /// Tags the `cut` that `vectors` make of `block`.
    pub fn enter(&mut self, cut: Cut, block: usize, vectors: Matrix) -> Cut {
        self.sources.push((block, Source::Vectors(vectors)));
        cut.tagged(self.sources.len() - 1)
    }

    /// Enters the `source` of a cut that an earlier process gave.
    pub fn recall(&mut self, block: usize, source: Source) {
        if let Source::Row(row) = source {
            self.rows.insert((block, row), self.sources.len());
        }
        self.sources.push((block, source));
    }

    /// Tags the `cut` that is one `row` of a diagonal `block`.
    pub fn enter_row(&mut self, cut: Cut, block: usize, row: usize) -> Cut {
        cut.tagged(*self.rows.entry((block, row)).or_insert_with(|| {
            self.sources.push((block, Source::Row(row)));
            self.sources.len() - 1
        }))
    }

    /// `Y = Σ V·U·Vᵀ` over the cuts, with `U` the weight of each.
    pub fn dual(&self, model: &Lmi, outcome: &Outcome) -> Option<Vec<DualBlock>> {
        let source = |tag: &Tag| self.sources.get(tag.index()?);
        let blocks = model.blocks();
        let mut diagonals: Vec<Array1<f64>> = blocks.iter().map(|block| Array1::zeros(block.order())).collect();
        let mut factors: Vec<Matrix> = blocks.iter().map(|block| Matrix::zeros(block.order(), 0)).collect();
        for (tag, weight) in outcome.cut_weights.iter().filter(|(_, weight)| *weight > 0.0) {
            match source(tag)? {
                (block, Source::Row(row)) => diagonals[*block][*row] += weight,
                (block, Source::Vectors(vectors)) => {
                    factors[*block].append(&vectors.times(&Matrix::scaled_identity(vectors.columns(), weight.sqrt())));
                }
            }
        }
        for (tag, factor) in &outcome.matrix_weights {
            let (block, Source::Vectors(basis)) = source(tag)? else { return None };
            let factor = Matrix::from_fn(factor.nrows(), factor.ncols(), |row, column| factor[[row, column]]);
            factors[*block].append(&(factor.rows() == basis.columns()).then(|| basis.times(&factor))?);
        }
        let dual = blocks.iter().zip(diagonals).zip(factors).map(|((block, diagonal), factor)| {
            if block.is_diagonal() {
                DualBlock::Diagonal(diagonal)
            } else {
                DualBlock::Factor(Array2::from_shape_fn((factor.rows(), factor.columns()), |place| factor[place]))
            }
        });
        Some(dual.collect())
    }
}
