//! Fingerprints: hashes of a model's data that are the same on every machine and in every release.
//!
//! Names and starting points are left out, and so is the form in which a matrix is stored.

use std::hash::Hasher;

use cutplane_core::{LinearProgram, Problem, SparseMatrix, WeightRange};
use twox_hash::XxHash64;

/// XXH64 over little-endian words.
#[derive(Clone, Default)]
pub(crate) struct Digest(XxHash64);

impl Digest {
    pub fn word(&mut self, word: u64) -> &mut Self {
        self.0.write(&word.to_le_bytes());
        self
    }

    pub fn counts(&mut self, counts: impl IntoIterator<Item = usize>) -> &mut Self {
        self.list(counts.into_iter().map(|count| count as u64))
    }

    /// The two zeros count as one.
    pub fn numbers<'a>(&mut self, numbers: impl IntoIterator<Item = &'a f64>) -> &mut Self {
        self.list(numbers.into_iter().map(|number| (number + 0.0).to_bits()))
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.0.write(text.as_bytes());
        self.word(text.len() as u64)
    }

    pub fn finish(&self) -> u64 {
        self.0.finish()
    }

    /// The `words`, and then their number.
    pub fn list(&mut self, words: impl Iterator<Item = u64>) -> &mut Self {
        let mut length = 0;
        for word in words {
            self.word(word);
            length += 1;
        }
        self.word(length)
    }

    pub fn matrix(&mut self, matrix: &SparseMatrix) -> &mut Self {
        for column in 0..matrix.columns() {
            self.list(matrix.column(column).flat_map(|(row, value)| [row as u64, (value + 0.0).to_bits()]));
        }
        self.counts([matrix.rows(), matrix.columns()])
    }

    pub fn problem(&mut self, problem: &Problem) -> &mut Self {
        let limit = |range: &WeightRange| match *range {
            WeightRange::Nonnegative => f64::INFINITY,
            WeightRange::UpTo(limit) => limit,
            _ => f64::NEG_INFINITY,
        };
        let constraints = problem.constraints();
        self.counts([problem.components(), usize::from(problem.smooth_term().is_some())]);
        self.numbers(&[problem.sense().sign(), problem.constant()]).numbers(problem.linear());
        self.numbers(problem.lower()).numbers(problem.upper());
        self.matrix(constraints.normals()).numbers(constraints.rhs());
        self.numbers(&Vec::from_iter(constraints.ranges().iter().map(limit)))
    }

    pub fn linear(&mut self, model: &LinearProgram) -> &mut Self {
        self.numbers(&[model.sense().sign(), model.constant()]).numbers(model.costs()).matrix(model.matrix());
        self.numbers(model.row_lower()).numbers(model.row_upper());
        self.numbers(model.column_lower()).numbers(model.column_upper())
    }
}

/// Who answers a problem's queries. A hash covers only the first kind, so the others are asked again on a resume.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Replies {
    BuiltIn,
    /// The user's code, which each run rechecks.
    Oracle,
    /// The user's code, behind an oracle that keeps what it says. The solve rechecks it before that oracle is made.
    Pricer,
}

/// A problem, in words for messages and as a hash.
pub(crate) struct Identity {
    pub description: String,
    pub digest: Digest,
    pub(super) replies: Replies,
}

impl Identity {
    /// A problem of this `kind` and these `sizes`, whose `data` go into the hash.
    pub fn new(kind: &str, sizes: &[(&str, usize)], data: impl FnOnce(&mut Digest) -> &mut Digest) -> Self {
        let mut digest = Digest::default();
        data(digest.text(kind).counts(sizes.iter().map(|size| size.1)));
        let sizes = Vec::from_iter(sizes.iter().map(|(name, count)| format!("{name}: {count}")));
        Self { description: format!("{kind} ({})", sizes.join(", ")), digest, replies: Replies::BuiltIn }
    }

    pub fn answered_by(self, replies: Replies) -> Self {
        Self { replies, ..self }
    }

    pub fn of_problem(kind: &str, problem: &Problem) -> Self {
        let sizes = [("variables", problem.dimension()), ("components", problem.components())];
        Self::new(kind, &sizes, |digest| digest.problem(problem))
    }

    pub fn of_linear(kind: &str, model: &LinearProgram) -> Self {
        Self::new(kind, &[("rows", model.rows()), ("columns", model.columns())], |digest| digest.linear(model))
    }
}
