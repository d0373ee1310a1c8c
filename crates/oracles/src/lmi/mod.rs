//! Linear matrix inequalities as an oracle: an eigenvector with a negative eigenvalue is a cut.

mod ledger;
mod note;
mod repair;
mod room;
mod spectrum;
mod subspace;

use cutplane_core::{
    Cut, DualBlock, Lmi, ModelError, Oracle, OracleError, Outcome, Problem, Query, Reply, Tag, check_length,
};
use cutplane_linalg::deadline;
use cutplane_linalg::spectral::{Eigenpairs, Matrix, eigenpairs};

use crate::FEW_CONSTRAINTS;
use ledger::Ledger;
use note::LastCall;
use spectrum::Slack;
use subspace::{Subspace, diagonal_cut, eigenvector_cut, semidefinite_cut};

/// Above this order, Lanczos costs less than a full decomposition.
const LANCZOS_ORDER: usize = 300;
/// A default cut on this share of a block would cost almost as much as the whole, and take more calls.
const NEARLY_WHOLE: f64 = 0.75;

const OVERFLOW: &str = "the matrix inequality overflows at this point";

/// The oracle of an [`Lmi`]. Every method can run on its linear cuts, `Σ zᵢ·vᵀFᵢv ≥ vᵀF₀v`.
///
/// A query that takes semidefinite cuts gets `Σ zᵢ·VᵀFᵢV ⪰ VᵀF₀V` instead: a small block whole, and a large one on
/// its recent lowest eigenvectors. Large blocks are searched by Lanczos, and pass only if they can be factored.
///
/// ```
/// use cutplane_core::{Lmi, Oracle, Query, SymmetricMatrix};
/// use cutplane_oracles::LmiOracle;
///
/// let model = Lmi::largest_eigenvalue(SymmetricMatrix::sparse(2, [(0, 1, 1.0)])?, [])?;
/// let mut oracle = LmiOracle::new(&model).with_eigenvectors(4);
/// assert_eq!(oracle.query(&Query::at(vec![0.9]))?.cuts.len(), 1); // the eigenvalues are −1 and 1
/// assert!(oracle.query(&Query::at(vec![1.1]))?.cuts.is_empty());
/// # Ok::<(), cutplane_core::OracleError>(())
/// ```
#[derive(Debug)]
pub struct LmiOracle<'a> {
    model: &'a Lmi,
    eigenvectors: Option<usize>,
    cut_order: Option<usize>,
    lanczos_order: usize,
    /// Whether each block costs less whole than by subspaces.
    pays_whole: Vec<bool>,
    subspaces: Vec<Subspace>,
    ledger: Ledger,
    calls: u64,
    last: LastCall,
}

impl<'a> LmiOracle<'a> {
    /// The oracle of `model`.
    pub fn new(model: &'a Lmi) -> Self {
        Self {
            model,
            eigenvectors: None,
            cut_order: None,
            lanczos_order: LANCZOS_ORDER,
            pays_whole: model.blocks().iter().map(room::pays_whole).collect(),
            subspaces: model.blocks().iter().map(|_| Subspace::default()).collect(),
            ledger: Ledger::default(),
            calls: 0,
            last: LastCall::default(),
        }
    }

    /// Takes at most `count` eigenvectors of a block in a call. The default is `√(2m) + 2` for a block of `m` variables,
    /// since some optimal dual matrix has a rank of at most `√(2m)`.
    pub fn with_eigenvectors(self, count: usize) -> Self {
        Self { eigenvectors: Some(count.max(1)), ..self }
    }

    /// Limits the order of a semidefinite cut, though never to less than twice the eigenvectors of a call. Blocks
    /// up to this order are given whole. The default is six times those eigenvectors, from 64 to 150, or the
    /// whole of a block that is little larger, or whose sparse matrices make that cheaper.
    pub fn with_cut_order(self, order: usize) -> Self {
        Self { cut_order: Some(order), ..self }
    }

    /// Searches blocks above this order by Lanczos. The default is 300.
    pub fn with_lanczos_above(self, order: usize) -> Self {
        Self { lanczos_order: order, ..self }
    }

    /// The model.
    pub fn model(&self) -> &'a Lmi {
        self.model
    }

    /// The problem to solve with this oracle.
    pub fn problem(&self) -> Result<Problem, ModelError> {
        Problem::new(self.model.variables()).with_components(0).with_linear(self.model.costs().to_owned(), 0.0)
    }

    /// The dual matrix that the weights of `outcome` stand for; `None` if they are not weights of this oracle's cuts.
    pub fn dual(&self, outcome: &Outcome) -> Option<Vec<DualBlock>> {
        self.ledger.dual(self.model, outcome)
    }

    /// The eigenvectors a call, and the order of a semidefinite cut, for block `index`.
    fn sizes(&self, index: usize) -> (usize, usize) {
        let order = self.model.blocks()[index].order();
        let count = self.eigenvectors.unwrap_or(room::eigenvectors(&self.model.blocks()[index])).min(order);
        let usual = room::cut_order(count);
        let is_whole = usual as f64 >= NEARLY_WHOLE * order as f64 || self.pays_whole[index];
        (count, self.cut_order.unwrap_or(if is_whole { order } else { usual }).max(2 * count))
    }

    /// The lowest eigenpairs of block `index`, which it remembers.
    fn lowest(&mut self, index: usize, slack: &Slack, active: Option<&Matrix>) -> Result<Eigenpairs, OracleError> {
        let (count, limit) = self.sizes(index);
        let count = active.map_or(count, Matrix::columns);
        let pairs = if slack.matrix.order() > self.lanczos_order {
            slack.search(active.or(self.subspaces[index].latest()), count, self.calls)
        } else {
            eigenpairs(&slack.matrix.to_dense())
        };
        let mut pairs = pairs.ok_or(OVERFLOW)?;
        pairs.values.truncate(count);
        pairs.vectors = pairs.vectors.select(0..count);
        self.subspaces[index].remember(pairs.vectors.clone(), limit);
        self.last.searched.push(index);
        Ok(pairs)
    }

    /// The first call cuts every block, violated or not, so that the first master is seldom unbounded.
    fn semidefinite_cut(&mut self, index: usize, slack: &Slack) -> Result<Option<Cut>, OracleError> {
        let (block, (count, limit), is_first) = (&self.model.blocks()[index], self.sizes(index), self.calls == 1);
        if block.order() <= limit {
            let is_wanted = is_first || !slack.matrix.exceeds(slack.floor);
            let whole = || Cut::sparse_semidefinite(index, block.terms(), block.constant());
            return Ok(
                is_wanted.then(|| self.ledger.enter(whole(), index, Matrix::scaled_identity(block.order(), 1.0)))
            );
        }
        let active = self.subspaces[index].active(&slack.matrix, count);
        let is_violated = self.lowest(index, slack, active.as_ref())?.values[0] < slack.floor;
        let basis = (is_first || is_violated)
            .then(|| self.subspaces[index].renew(block.order(), active.as_ref(), limit).clone());
        Ok(basis.map(|basis| self.ledger.enter(semidefinite_cut(index, block, &basis), index, basis)))
    }

    /// The linear cut of a violation.
    fn linear_cut(&mut self, index: usize, violation: Violation) -> Cut {
        let block = &self.model.blocks()[index];
        match violation {
            Violation::Row(row) => self.ledger.enter_row(diagonal_cut(block, row), index, row),
            Violation::Vector(vector) => self.ledger.enter(eigenvector_cut(block, vector.values()), index, vector),
        }
    }
}

/// What shows that a block is violated.
enum Violation {
    Row(usize),
    Vector(Matrix),
}

impl Oracle for LmiOracle<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        check_length("the point", self.model.variables(), query.point.len())?;
        let point = query.point.to_vec();
        self.calls += 1;
        self.last = LastCall::new(self.ledger.sources.len(), query.takes_semidefinite);
        let (mut cuts, mut violations) = (Vec::new(), Vec::new());
        for (index, block) in self.model.blocks().iter().enumerate() {
            if !block.is_diagonal() && deadline::stops((block.order() as f64).powi(3)) {
                return Err("the search for eigenvectors was cut short".into());
            }
            let slack = Slack::new(block, &point, query.cost_weight, query.threshold);
            if !slack.matrix.entries().iter().all(|entry| entry.2.is_finite()) {
                return Err(OVERFLOW.into());
            }
            if block.is_diagonal()
                && self.calls == 1
                && query.takes_semidefinite
                && block.order() <= FEW_CONSTRAINTS * point.len()
            {
                cuts.extend((0..block.order()).map(|row| self.linear_cut(index, Violation::Row(row))));
            } else if block.is_diagonal() {
                let violated = slack.matrix.entries().iter().filter(|entry| entry.2 < slack.floor);
                violations.extend(violated.map(|&(row, _, value)| (value, index, Violation::Row(row))));
            } else if query.takes_semidefinite {
                cuts.extend(self.semidefinite_cut(index, &slack)?);
            } else {
                let Eigenpairs { values, vectors, .. } = self.lowest(index, &slack, None)?;
                let violated = values.into_iter().enumerate().filter(|&(_, value)| value < slack.floor);
                violations
                    .extend(violated.map(|(k, value)| (value, index, Violation::Vector(vectors.select(k..k + 1)))));
            }
        }
        violations.sort_by(|left, right| left.0.total_cmp(&right.0));
        violations.truncate(query.max_cuts.max(1));
        cuts.extend(violations.into_iter().map(|(_, index, violation)| self.linear_cut(index, violation)));
        Ok(Reply::cuts(cuts))
    }

    fn note(&self, _: &Reply) -> Result<Option<Tag>, OracleError> {
        Ok(Some(Tag::encode(&self.last_note())?))
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        Ok(self.take_up(note.decode()?).ok_or("it is of a model with other blocks")?)
    }
}
