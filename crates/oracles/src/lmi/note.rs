//! What a call adds to the oracle's ledger and subspaces, for a checkpoint.

use cutplane_linalg::spectral::Matrix;
use serde::{Deserialize, Serialize};

use super::LmiOracle;
use super::ledger::Source;

/// Where to find what the last call added.
#[derive(Debug, Default)]
pub(super) struct LastCall {
    /// The length of the ledger before it.
    earlier: usize,
    is_semidefinite: bool,
    /// The blocks whose lowest eigenvectors it remembered.
    pub searched: Vec<usize>,
}

impl LastCall {
    pub fn new(earlier: usize, is_semidefinite: bool) -> Self {
        Self { earlier, is_semidefinite, searched: Vec::new() }
    }
}

/// Vectors are listed one after another, with the index of their block.
#[derive(Serialize, Deserialize)]
pub(super) struct Note {
    is_semidefinite: bool,
    eigenvectors: Vec<(usize, Vec<f64>)>,
    sources: Vec<(usize, NotedSource)>,
}

#[derive(Serialize, Deserialize)]
enum NotedSource {
    Row(usize),
    Vectors(Vec<f64>),
}

impl LmiOracle<'_> {
    pub(super) fn last_note(&self) -> Note {
        let latest = |&block: &usize| Some((block, self.subspaces[block].latest()?.values().to_vec()));
        let noted = |(block, source): &(usize, Source)| match source {
            Source::Row(row) => (*block, NotedSource::Row(*row)),
            Source::Vectors(vectors) => (*block, NotedSource::Vectors(vectors.values().to_vec())),
        };
        Note {
            is_semidefinite: self.last.is_semidefinite,
            eigenvectors: self.last.searched.iter().filter_map(latest).collect(),
            sources: self.ledger.sources[self.last.earlier..].iter().map(noted).collect(),
        }
    }

    /// Returns `None` if `note` does not fit the model.
    pub(super) fn take_up(&mut self, note: Note) -> Option<()> {
        let blocks = self.model.blocks();
        let vectors = |block: usize, values: Vec<f64>| {
            let order = blocks.get(block)?.order();
            let count = values.len().checked_div(order).filter(|&count| count > 0 && count * order == values.len())?;
            Some(Matrix::from_values(order, count, values))
        };
        self.calls += 1;
        for (block, values) in note.eigenvectors {
            let (lowest, limit) = (vectors(block, values)?, self.sizes(block).1);
            self.subspaces[block].remember(lowest, limit);
        }
        for (block, source) in note.sources {
            let source = match source {
                NotedSource::Row(row) => (row < blocks.get(block)?.order()).then_some(Source::Row(row))?,
                NotedSource::Vectors(values) => Source::Vectors(vectors(block, values)?),
            };
            if let (Source::Vectors(basis), true) = (&source, note.is_semidefinite) {
                self.subspaces[block].basis = Some(basis.clone());
            }
            self.ledger.recall(block, source);
        }
        Some(())
    }
}
