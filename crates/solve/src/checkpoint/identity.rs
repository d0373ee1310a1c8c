//! Fingerprints: hashes of a model's data that are the same on every machine and in every release.
//!
//! Names and starting points are left out, and so is the form in which a matrix is stored.

use std::hash::Hasher;

use cutplane_core::{
    Assignment, Cities, CuttingStock, Element, GeometricProgram, LinearProgram, LinkCost, Lmi, Network, Partition,
    Problem, SparseMatrix, SymmetricMatrix, TwoStageProgram, WeightRange,
};
use cutplane_formats::Model;
use cutplane_oracles::{Relaxation, Relaxed, RelaxedRow};
use ndarray::Array1;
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
    fn list(&mut self, words: impl Iterator<Item = u64>) -> &mut Self {
        let mut length = 0;
        for word in words {
            self.word(word);
            length += 1;
        }
        self.word(length)
    }

    fn matrix(&mut self, matrix: &SparseMatrix) -> &mut Self {
        for column in 0..matrix.columns() {
            self.list(matrix.column(column).flat_map(|(row, value)| [row as u64, (value + 0.0).to_bits()]));
        }
        self.counts([matrix.rows(), matrix.columns()])
    }

    fn symmetric(&mut self, matrix: &SymmetricMatrix) -> &mut Self {
        let entries = matrix.entries();
        self.counts(entries.iter().flat_map(|entry| [entry.0, entry.1])).numbers(entries.iter().map(|entry| &entry.2))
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

    fn linear(&mut self, model: &LinearProgram) -> &mut Self {
        self.numbers(&[model.sense().sign(), model.constant()]).numbers(model.costs()).matrix(model.matrix());
        self.numbers(model.row_lower()).numbers(model.row_upper());
        self.numbers(model.column_lower()).numbers(model.column_upper())
    }

    pub fn geometric(&mut self, model: &GeometricProgram) -> &mut Self {
        let sums =
            (0..model.constraints()).map(|k| [model.constraint_terms(k).len(), usize::from(model.is_equality(k))]);
        self.counts(sums.flatten()).numbers(&[model.sense().sign()]);
        self.matrix(model.exponents()).numbers(model.log_coefficients())
    }
}

/// A hash of the data of `model` and of its `blocks`, by which the ranks of a cluster know that they hold the same.
///
/// There is none for a kind of model that is never spread over ranks.
#[doc(hidden)]
pub fn fingerprint(model: &Model, blocks: Option<&Partition>) -> Option<u64> {
    let identity = match (model, blocks) {
        (Model::Linear(model), Some(blocks)) => Identity::decomposed(model, blocks, true),
        (Model::TwoStage(model), _) => Identity::two_stage(model),
        (Model::Network(model), _) => Identity::network(model),
        (Model::Assignment(model), _) => Identity::assignment(model),
        _ => return None,
    };
    Some(identity.digest.finish())
}

/// Who answers a problem's queries. A hash covers only the first kind, so the others are asked again on a resume.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Replies {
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
    fn new(kind: &str, sizes: &[(&str, usize)], data: impl FnOnce(&mut Digest) -> &mut Digest) -> Self {
        let mut digest = Digest::default();
        data(digest.text(kind).counts(sizes.iter().map(|size| size.1)));
        let sizes = Vec::from_iter(sizes.iter().map(|(name, count)| format!("{name}: {count}")));
        Self { description: format!("{kind} ({})", sizes.join(", ")), digest, replies: Replies::BuiltIn }
    }

    fn answered_by(self, replies: Replies) -> Self {
        Self { replies, ..self }
    }

    fn of_problem(kind: &str, problem: &Problem) -> Self {
        let sizes = [("variables", problem.dimension()), ("components", problem.components())];
        Self::new(kind, &sizes, |digest| digest.problem(problem))
    }

    fn of_linear(kind: &str, model: &LinearProgram) -> Self {
        Self::new(kind, &[("rows", model.rows()), ("columns", model.columns())], |digest| digest.linear(model))
    }

    pub fn oracle(problem: &Problem) -> Self {
        let mut identity = Self::of_problem("an oracle's problem", problem).answered_by(Replies::Oracle);
        for (component, bound) in problem.component_bounds() {
            identity.digest.counts([component]).numbers(&[bound]);
        }
        identity
    }

    pub fn feasibility(problem: &Problem, radius: f64) -> Self {
        let mut identity = Self::of_problem("a search for a point", problem).answered_by(Replies::Oracle);
        identity.digest.numbers(&[radius]);
        identity
    }

    pub fn variational(problem: &Problem) -> Self {
        Self::of_problem("a variational inequality", problem)
    }

    pub fn linear(model: &LinearProgram) -> Self {
        Self::of_linear("a linear program", model)
    }

    pub fn generated(master: &LinearProgram) -> Self {
        Self::of_linear("a master for generated columns", master).answered_by(Replies::Pricer)
    }

    pub fn decomposed(model: &LinearProgram, partition: &Partition, is_integer: bool) -> Self {
        let mut identity = Self::of_linear("a block-angular program", model);
        let blocks = (0..model.rows()).map(|row| partition.block_of(row).map_or(0, |block| block + 1));
        identity.digest.counts(blocks).counts(model.integer_columns().iter().copied().filter(|_| is_integer));
        identity
    }

    /// It covers the scenarios themselves, and so the size and the seed of a sample.
    pub fn two_stage(model: &TwoStageProgram) -> Self {
        let place = |element: &Element| match *element {
            Element::Rhs(row) => [1, row, 0],
            Element::Cost(column) => [2, 0, column],
            Element::Lower(column) => [3, 0, column],
            Element::Upper(column) => [4, 0, column],
            Element::Entry(row, column) => [5, row, column],
            _ => [0; 3],
        };
        let (core, scenarios) = (model.core(), model.scenarios().unwrap_or(0));
        let sizes = [("rows", core.rows()), ("columns", core.columns()), ("scenarios", scenarios)];
        Self::new("a two-stage program", &sizes, |digest| {
            let mut values = Array1::zeros(model.elements().len());
            for scenario in 0..scenarios {
                digest.numbers(&[model.scenario(scenario, values.view_mut())]).numbers(&values);
            }
            let first_stage = (0..core.columns()).filter(|&column| model.is_first_stage(column));
            digest.linear(core).counts(first_stage).counts(model.elements().iter().flat_map(place))
        })
    }

    pub fn geometric(model: &GeometricProgram) -> Self {
        let sizes = [("variables", model.variables()), ("terms", model.terms())];
        Self::new("a geometric program", &sizes, |digest| digest.geometric(model))
    }

    pub fn lmi(model: &Lmi) -> Self {
        Self::new(
            "a matrix inequality",
            &[("variables", model.variables()), ("blocks", model.blocks().len())],
            |digest| {
                for block in model.blocks() {
                    digest.word(block.order() as u64).counts(block.terms().iter().map(|term| term.0));
                    block
                        .terms()
                        .iter()
                        .fold(digest.symmetric(block.constant()), |digest, term| digest.symmetric(&term.1));
                }
                digest.numbers(model.costs())
            },
        )
    }

    pub fn network(model: &Network) -> Self {
        Self::new("a network", &[("links", model.links().len()), ("demands", model.demands().len())], |digest| {
            for (link, cost) in model.links().iter().zip(model.arc_costs().unwrap_or_default()) {
                let numbers = [link.capacity, link.free_flow_time, link.congestion, link.power, cost.base()];
                digest.counts([link.tail, link.head]).numbers(&numbers);
            }
            for demand in model.demands() {
                digest.counts([demand.origin, demand.destination]).numbers(&[demand.amount]);
            }
            let cost = [LinkCost::Bpr, LinkCost::Kleinrock, LinkCost::Linear].iter().position(|c| *c == model.cost());
            digest.counts(cost).counts([model.first_through_node()])
        })
    }

    pub fn relaxation(model: &Relaxation<'_>) -> Self {
        let rows = Relaxed::rows(model);
        Self::new("a Lagrangian relaxation", &[("rows", rows.len()), ("blocks", Relaxed::blocks(model))], |digest| {
            for row in &rows {
                let sides = [matches!(row, RelaxedRow::AtMost(_)), matches!(row, RelaxedRow::AtLeast(_))];
                digest.counts(sides.map(usize::from)).numbers(&[row.rhs()]);
            }
            for (block, size) in model.block_sizes().enumerate() {
                for variable in 0..size {
                    let cost = model.column(block, variable, |row, entry| _ = digest.counts([row]).numbers(&[entry]));
                    digest.numbers(&[cost]);
                }
            }
            digest.counts(model.block_sizes()).numbers(&[Relaxed::sense(model).sign()])
        })
        .answered_by(Replies::Oracle)
    }

    pub fn cities(model: &Cities) -> Self {
        Self::new("a tour", &[("cities", model.count())], |digest| {
            let (metric, numbers) = model.definition();
            digest.counts(metric.map(|metric| metric as usize)).numbers(numbers)
        })
    }

    pub fn cutting_stock(model: &CuttingStock) -> Self {
        Self::new("a cutting-stock problem", &[("sizes", model.sizes().len())], |digest| {
            digest.word(model.capacity()).list(model.sizes().iter().chain(model.demands()).copied())
        })
    }

    pub fn assignment(model: &Assignment) -> Self {
        Self::new("an assignment problem", &[("agents", model.agents()), ("jobs", model.jobs())], |digest| {
            digest.numbers(model.costs()).list(model.weights().into_iter().chain(model.capacities()).copied())
        })
    }
}
