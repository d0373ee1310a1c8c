//! Where each row and column of a block-angular program goes.

use std::ops::Range;
use std::sync::Arc;

use cutplane_core::{
    Constraints, LinearProgram, ModelError, Outcome, Partition, Problem, Sense, SparseMatrix, Status, Units,
    WeightRange, check_length,
};
use ndarray::{Array1, ArrayView1};

use super::pricing::PricedBlock;
use crate::Submodel;

/// A variable of the dual: the multiplier on one side of a linking row, or on both sides of an equation.
struct Price {
    row: usize,
    side: f64,
    lower: f64,
    upper: f64,
}

/// A column in no block that lacks a bound: `x = base + direction·w`, with `w` the weight of a known constraint.
struct OpenColumn {
    column: usize,
    base: f64,
    direction: f64,
    range: WeightRange,
}

/// The dual's variables and known constraints.
pub struct PriceLayout {
    pub(super) model: Arc<LinearProgram>,
    /// Those that balance the model. The blocks are solved in them.
    pub(super) units: Units,
    /// The block of each column that is in one.
    pub(super) homes: Vec<Option<usize>>,
    prices: Vec<Price>,
    prices_of_rows: Vec<Range<usize>>,
    open_columns: Vec<OpenColumn>,
}

impl PriceLayout {
    /// That of `model`, whose blocks must share no column, in these `units`. Integer marks count if `keeps_integers`.
    ///
    /// The blocks are the partition's, and then one without rows for each column in none of them that has both bounds.
    pub fn new(
        model: Arc<LinearProgram>,
        units: Units,
        partition: &Partition,
        keeps_integers: bool,
    ) -> Result<(Self, Vec<PricedBlock>), ModelError> {
        check_length("the partition", model.rows(), partition.rows())?;
        let (mut blocks, mut positions) = (vec![Submodel::new(&units); partition.blocks()], vec![None; model.rows()]);
        let (mut prices, mut prices_of_rows) = (Vec::new(), Vec::new());
        for (row, (&lower, &upper)) in model.row_lower().iter().zip(model.row_upper()).enumerate() {
            let first = prices.len();
            let price =
                |(side, lower, upper): (f64, f64, f64)| side.is_finite().then_some(Price { row, side, lower, upper });
            match partition.block_of(row) {
                Some(block) => positions[row] = Some(blocks[block].push_row(&model, &units, row, [lower, upper])),
                None if lower == upper => prices.extend(price((lower, f64::NEG_INFINITY, f64::INFINITY))),
                None => prices.extend(
                    [(lower, 0.0, f64::INFINITY), (upper, f64::NEG_INFINITY, 0.0)].into_iter().filter_map(price),
                ),
            }
            prices_of_rows.push(first..prices.len());
        }
        let (mut open_columns, mut homes) = (Vec::new(), Vec::new());
        for (column, (&lower, &upper)) in model.column_lower().iter().zip(model.column_upper()).enumerate() {
            let mut met = model.matrix().column(column).filter_map(|(row, _)| partition.block_of(row));
            let (mut home, open) = (met.next(), |base, direction, range| OpenColumn { column, base, direction, range });
            match (home, lower.is_finite(), upper.is_finite()) {
                (Some(block), ..) if met.any(|other| other != block) => {
                    return Err(ModelError::Value {
                        what: "the columns' only blocks",
                        index: column,
                        value: block as f64,
                    });
                }
                (Some(_), ..) => {}
                (None, true, true) => {
                    home = Some(blocks.len());
                    blocks.push(Submodel::new(&units));
                }
                (None, true, false) => open_columns.push(open(lower, 1.0, WeightRange::Nonnegative)),
                (None, false, true) => open_columns.push(open(upper, -1.0, WeightRange::Nonnegative)),
                (None, false, false) => open_columns.push(open(0.0, 1.0, WeightRange::Free)),
            }
            if let Some(block) = home.map(|home| &mut blocks[home]) {
                let position = block.push_column(&model, &units, column, [lower, upper]);
                let own = &mut block.columns[position];
                own.entries
                    .extend(model.matrix().column(column).filter_map(|(row, entry)| Some((positions[row]?, entry))));
                own.is_integer =
                    keeps_integers && !own.entries.is_empty() && model.integer_columns().binary_search(&column).is_ok();
            }
            homes.push(home);
        }
        let layout = Self { model, units, homes, prices, prices_of_rows, open_columns };
        let blocks = blocks.into_iter().map(|own| PricedBlock::new(own, &layout)).collect();
        Ok((layout, blocks))
    }

    /// A column's cost, as one to minimise.
    pub(super) fn cost(&self, column: usize) -> f64 {
        self.model.sense().sign() * self.model.costs()[column]
    }

    /// A column's entries in the linking rows, by the dual's variables.
    pub(super) fn coupling(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let entries = self.model.matrix().column(column);
        entries.flat_map(|(row, entry)| self.prices_of_rows[row].clone().map(move |variable| (variable, entry)))
    }

    /// The dual, with a ceiling on each block's term. Without costs, each price is held to its unit.
    pub(super) fn problem(&self, cost_weight: f64, ceilings: Vec<f64>) -> Result<Problem, ModelError> {
        let mut linear: Vec<_> = self.prices.iter().map(|price| price.side).collect();
        let mut constant = self.model.sense().sign() * self.model.constant();
        for open in &self.open_columns {
            constant += self.cost(open.column) * open.base;
            self.coupling(open.column).for_each(|(variable, entry)| linear[variable] -= entry * open.base);
        }
        let normal = |open: &OpenColumn| {
            let direction = open.direction;
            self.coupling(open.column).map(move |(variable, entry)| (variable, direction * entry))
        };
        let constraints = Constraints::new(
            SparseMatrix::from_columns(self.prices.len(), self.open_columns.iter().map(normal))?,
            Array1::from_iter(
                self.open_columns.iter().map(|open| cost_weight * open.direction * self.cost(open.column)),
            ),
            self.open_columns.iter().map(|open| open.range).collect(),
        )?;
        let limits = self.dual_units().variables.mapv(|unit| if cost_weight == 0.0 { unit } else { f64::INFINITY });
        let bounds =
            self.prices.iter().zip(limits).map(|(price, limit)| (price.lower.max(-limit), price.upper.min(limit)));
        let (lower, upper): (Vec<_>, Vec<_>) = bounds.unzip();
        Problem::new(self.prices.len())
            .with_sense(Sense::Maximize)
            .with_components(ceilings.len())
            .with_component_bounds(ceilings)?
            .with_linear(linear, cost_weight * constant)?
            .with_bounds(lower, upper)?
            .with_constraints(constraints)
    }

    /// The units of the [`problem`](Self::problem).
    pub(super) fn dual_units(&self) -> Units {
        let Units { variables, rows, objective } = &self.units;
        Units {
            variables: self.prices.iter().map(|price| objective / rows[price.row]).collect(),
            rows: self.open_columns.iter().map(|open| objective / variables[open.column]).collect(),
            objective: *objective,
        }
    }

    pub(super) fn prices(&self, point: ArrayView1<'_, f64>) -> Array1<f64> {
        let mut prices = Array1::zeros(self.model.rows());
        self.prices.iter().zip(point).for_each(|(price, y)| prices[price.row] += y.clamp(price.lower, price.upper));
        prices
    }

    pub(super) fn point(&self, prices: ArrayView1<'_, f64>) -> Array1<f64> {
        self.prices.iter().map(|price| prices.get(price.row).unwrap_or(&0.0).clamp(price.lower, price.upper)).collect()
    }

    /// The open columns' share of the point, or the ray, that the weights of `outcome` make.
    pub(super) fn master_values(&self, outcome: &Outcome) -> Array1<f64> {
        let mut values = Array1::zeros(self.model.columns());
        for (open, weight) in self.open_columns.iter().zip(&outcome.constraint_weights) {
            let base = if outcome.status == Status::Infeasible { 0.0 } else { open.base };
            values[open.column] = base + open.direction * weight;
        }
        values
    }
}
