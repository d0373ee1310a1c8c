//! A linear program, its first stage, and what is random in it.

use std::collections::HashMap;

use ndarray::{Array1, ArrayViewMut1};

use super::TwoStageError;
use super::distribution::{Distribution, Stream};
use super::source::{Outcomes, Source};
use crate::{LinearProgram, ModelError};

/// Probabilities that were rounded to two digits may miss a sum of one by this much.
const ROUNDED_SUM: f64 = 0.0101;
/// Visiting more scenarios than this takes hours for even the smallest model.
const MOST_SCENARIOS: u64 = 100_000_000;

/// A datum that can be random. Rows and columns are those of the core.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Element {
    /// A row's finite bound. If it has two, this is the lower one, and the upper one moves with it.
    Rhs(usize),
    /// A second-stage column's cost.
    Cost(usize),
    /// A second-stage column's lower bound.
    Lower(usize),
    /// A second-stage column's upper bound.
    Upper(usize),
    /// The entry in a row and a column of either stage.
    Entry(usize, usize),
}

/// Choose the first-stage columns of a *core* linear program; then some of its data is drawn at random; then choose
/// the other columns. The objective is the first stage's cost plus the expected cost of the second.
///
/// Scenarios are never stored: each is computed from its number.
///
/// ```
/// use cutplane_core::{Element, LinearProgram, SparseMatrix, TwoStageProgram};
///
/// // Stock costs 1 now and 3 later, and must cover a demand of 4 or 8.
/// let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
/// let core = LinearProgram::new(matrix, vec![1.0, 3.0], vec![0.0], vec![f64::INFINITY])?;
/// let model = TwoStageProgram::new(core, [0])?.with_discrete(Element::Rhs(0), [(0.75, 4.0), (0.25, 8.0)])?;
/// assert_eq!(model.scenarios()?, 2);
/// # Ok::<(), cutplane_core::TwoStageError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct TwoStageProgram {
    pub(super) core: LinearProgram,
    pub(super) is_first_stage: Vec<bool>,
    pub(super) elements: Vec<Element>,
    pub(super) slots: HashMap<Element, usize>,
    /// The core's value of each element.
    pub(super) defaults: Vec<f64>,
    pub(super) sources: Vec<Source>,
    /// The size of the sample, and its seed.
    sample: Option<(usize, u64)>,
    most_scenarios: u64,
}

impl TwoStageProgram {
    /// A program with nothing random yet. Rows that hold only these columns, and nothing random, are first-stage rows.
    pub fn new(core: LinearProgram, first_stage: impl IntoIterator<Item = usize>) -> Result<Self, TwoStageError> {
        let mut is_first_stage = vec![false; core.columns()];
        for (index, column) in first_stage.into_iter().enumerate() {
            let unknown = ModelError::Value { what: "the first-stage columns", index, value: column as f64 };
            *is_first_stage.get_mut(column).ok_or(unknown)? = true;
        }
        let (elements, slots, defaults, sources) = Default::default();
        Ok(Self {
            core,
            is_first_stage,
            elements,
            slots,
            defaults,
            sources,
            sample: None,
            most_scenarios: MOST_SCENARIOS,
        })
    }

    /// Lets `element` take each `(probability, value)`, independently of all else.
    pub fn with_discrete(
        self,
        element: Element,
        outcomes: impl IntoIterator<Item = (f64, f64)>,
    ) -> Result<Self, TwoStageError> {
        self.with_block(outcomes.into_iter().map(|(probability, value)| (probability, [(element, value)])))
    }

    /// Adds elements that vary together, independently of all else. Each outcome is a probability and the values that
    /// differ from the core's. A list of scenarios is one such block.
    ///
    /// The probabilities must sum to one within 1%, and are used as they are given.
    pub fn with_block<V>(mut self, outcomes: impl IntoIterator<Item = (f64, V)>) -> Result<Self, TwoStageError>
    where
        V: IntoIterator<Item = (Element, f64)>,
    {
        let (mut block, first_slot) = (Outcomes::default(), self.elements.len());
        for (probability, values) in outcomes {
            if !(0.0..=1.0).contains(&probability) {
                return Err(TwoStageError::Probability(probability));
            }
            let start = block.settings.len();
            for (element, value) in values {
                block.settings.push((self.claim(element, first_slot)?, value));
                let is_missing_bound = match element {
                    Element::Lower(_) => value == f64::NEG_INFINITY,
                    Element::Upper(_) => value == f64::INFINITY,
                    _ => false,
                };
                if !(value.is_finite() || is_missing_bound) {
                    return Err(self.fault(element, "must be finite"));
                }
            }
            block.spans.push(start..block.settings.len());
            block.cumulative.push(block.total() + probability);
            block.probabilities.push(probability);
        }
        if (block.total() - 1.0).abs() > ROUNDED_SUM {
            return Err(TwoStageError::ProbabilitySum(block.total()));
        }
        block.slots = first_slot..self.elements.len();
        self.sources.push(Source::Discrete(block));
        Ok(self)
    }

    /// Lets `element` be `offset + scale·X`, where `X` follows `law` independently of all else.
    pub fn with_continuous(
        mut self,
        element: Element,
        law: Distribution,
        offset: f64,
        scale: f64,
    ) -> Result<Self, TwoStageError> {
        let slot = self.claim(element, self.elements.len())?;
        if !(law.is_valid() && offset.is_finite() && scale.is_finite()) {
            return Err(self.fault(element, "has a distribution whose parameters are out of range"));
        }
        self.sources.push(Source::Continuous { slot, law, offset, scale });
        Ok(self)
    }

    /// Replaces the scenarios by `count` independent draws of equal weight. A larger sample with the same `seed`
    /// starts with the same scenarios.
    pub fn sampled(self, count: usize, seed: u64) -> Result<Self, TwoStageError> {
        if count == 0 { Err(TwoStageError::EmptySample) } else { Ok(Self { sample: Some((count, seed)), ..self }) }
    }

    /// The size and the seed of the sample, if the scenarios are [`sampled`](Self::sampled).
    pub fn sample(&self) -> Option<(usize, u64)> {
        self.sample
    }

    /// Allows so many [`scenarios`](Self::scenarios), in place of 10⁸.
    pub fn with_scenario_limit(self, most: u64) -> Self {
        Self { most_scenarios: most, ..self }
    }

    /// The slot of `element`, for the source whose slots begin at `first_slot`.
    fn claim(&mut self, element: Element, first_slot: usize) -> Result<usize, TwoStageError> {
        match self.slots.get(&element) {
            Some(&slot) if slot >= first_slot => return Ok(slot),
            Some(_) => return Err(self.fault(element, "is random in two independent ways")),
            None => {}
        }
        let default = self.core_value(element).ok_or_else(|| self.fault(element, "lies outside the core"))?;
        match element {
            Element::Cost(column) | Element::Lower(column) | Element::Upper(column) if self.is_first_stage[column] => {
                return Err(self.fault(element, "belongs to the first stage, so it cannot be random"));
            }
            Element::Rhs(_) if default.is_infinite() => return Err(self.fault(element, "is infinite in the core")),
            _ => {}
        }
        self.slots.insert(element, self.elements.len());
        self.elements.push(element);
        self.defaults.push(default);
        Ok(self.elements.len() - 1)
    }

    fn fault(&self, element: Element, cause: &'static str) -> TwoStageError {
        let (rows, columns) = (self.core.row_names(), self.core.column_names());
        let element = match element {
            Element::Rhs(row) => format!("the right-hand side of row {:?}", rows.get(row)),
            Element::Cost(column) => format!("the cost of column {:?}", columns.get(column)),
            Element::Lower(column) => format!("the lower bound of column {:?}", columns.get(column)),
            Element::Upper(column) => format!("the upper bound of column {:?}", columns.get(column)),
            Element::Entry(row, column) => {
                format!("the entry of column {:?} in row {:?}", columns.get(column), rows.get(row))
            }
        };
        TwoStageError::Element { element, cause }
    }

    /// The core's value of `element`, if the core has its row and column.
    pub fn core_value(&self, element: Element) -> Option<f64> {
        let core = &self.core;
        match element {
            Element::Rhs(row) => {
                core.row_lower().get(row).map(|&lower| if lower.is_finite() { lower } else { core.row_upper()[row] })
            }
            Element::Cost(column) => core.costs().get(column).copied(),
            Element::Lower(column) => core.column_lower().get(column).copied(),
            Element::Upper(column) => core.column_upper().get(column).copied(),
            Element::Entry(row, column) => (row < core.rows() && column < core.columns())
                .then(|| core.matrix().column(column).find(|entry| entry.0 == row).map_or(0.0, |entry| entry.1)),
        }
    }

    /// The linear program whose data the scenarios change.
    pub fn core(&self) -> &LinearProgram {
        &self.core
    }

    /// The random data, in the order of a scenario's values.
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// The number of scenarios. More than [the limit](Self::with_scenario_limit) are an error.
    pub fn scenarios(&self) -> Result<usize, TwoStageError> {
        let combinations: f64 = self.sources.iter().map(Source::count).product();
        match self.sample {
            Some((count, _)) if count as u64 <= self.most_scenarios => Ok(count),
            Some((count, _)) => Err(TwoStageError::LargeSample { count, most: self.most_scenarios }),
            None if combinations <= self.most_scenarios as f64 => Ok(combinations as usize),
            None => Err(TwoStageError::NeedsSampling(combinations)),
        }
    }

    /// Puts the value of each of the [`elements`](Self::elements) in scenario `index` in `values`, and returns the
    /// scenario's probability. The source that was added first varies fastest.
    ///
    /// `index` must be below the number of [`scenarios`](Self::scenarios). Like indexing, it panics if `values` is
    /// not contiguous or has another length.
    #[inline]
    pub fn scenario(&self, index: usize, values: ArrayViewMut1<'_, f64>) -> f64 {
        let values = values.into_slice().unwrap_or_default();
        values.copy_from_slice(&self.defaults);
        if let Some((count, seed)) = self.sample {
            let mut stream = Stream::new(seed, index);
            self.sources.iter().for_each(|source| source.draw(&mut stream, values));
            return 1.0 / count as f64;
        }
        let (mut rest, mut probability) = (index, 1.0);
        for source in &self.sources {
            if let Source::Discrete(outcomes) = source {
                let outcome = rest % outcomes.spans.len();
                outcomes.apply(outcome, values);
                (rest, probability) = (rest / outcomes.spans.len(), probability * outcomes.probabilities[outcome]);
            }
        }
        probability
    }

    /// The mean of each of the [`elements`](Self::elements) under the full distribution.
    pub fn means(&self) -> Array1<f64> {
        let mut means = self.defaults.clone();
        self.sources.iter().for_each(|source| source.average(&self.defaults, &mut means));
        means.into()
    }
}
