//! The dual problem that a method is given.

use cutplane_core::{ModelError, Problem, Sense, Spread};
use ndarray::ArrayView1;

use super::{Relaxed, RelaxedRow};

/// A guess this many units from the model's own is no guess.
const FAR: f64 = 1e4;

/// The variables `z` that a method sees: the multipliers are `centre + unit·z`.
#[derive(Debug, Clone)]
pub struct RelaxedFrame {
    pub(super) rows: Vec<RelaxedRow>,
    pub(super) sense: Sense,
    blocks: usize,
    pub(super) centre: Vec<f64>,
    pub(super) unit: f64,
    pub(super) cost_weight: f64,
    /// Whether `b·u` is part of the one block's cuts.
    pub(super) is_folded: bool,
}

impl RelaxedFrame {
    /// For the best bound, around a [guess](Relaxed::guess) of the multipliers and their scale.
    pub fn for_bound(model: &impl Relaxed, (centre, unit): (Vec<f64>, f64)) -> Self {
        let unit = if unit.is_normal() { unit.abs() } else { 1.0 };
        Self { centre, unit, cost_weight: 1.0, is_folded: model.meets_most_rows(), ..Self::for_feasibility(model) }
    }

    /// Makes the allowed multipliers nearest to `guess` the centre, unless they are so far out that digits would be lost.
    pub fn centre_on(&mut self, guess: ArrayView1<'_, f64>) {
        if guess.iter().zip(&self.centre).all(|(new, old)| (new - old).abs() <= FAR * self.unit) {
            for ((centre, row), multiplier) in self.centre.iter_mut().zip(&self.rows).zip(guess) {
                let (least, most) = row.multiplier_range(self.sense);
                *centre = multiplier.clamp(least, most);
            }
        }
    }

    /// Without costs, and with multipliers of at most one: the optimum is the least total violation of the rows.
    pub fn for_feasibility(model: &impl Relaxed) -> Self {
        let (rows, sense, blocks) = (model.rows(), model.sense(), model.blocks());
        Self { centre: vec![0.0; rows.len()], rows, sense, blocks, unit: 1.0, cost_weight: 0.0, is_folded: false }
    }

    /// What a typical row's right-hand side is worth at one unit of the multipliers.
    pub fn objective_unit(&self) -> f64 {
        self.unit * Spread::typical_of(self.rows.iter().map(|row| row.rhs().abs())).unwrap_or(1.0)
    }

    /// The numbers that tell it from the model's other frames.
    pub fn definition(&self) -> Vec<f64> {
        [&self.centre[..], &[self.unit, self.cost_weight]].concat()
    }

    /// The multipliers at the method's `point`.
    pub fn multipliers(&self, point: ArrayView1<'_, f64>) -> Vec<f64> {
        let multiplier = |((z, centre), row): ((&f64, &f64), &RelaxedRow)| {
            let (least, most) = row.multiplier_range(self.sense);
            (centre + self.unit * z).clamp(least, most)
        };
        point.iter().zip(&self.centre).zip(&self.rows).map(multiplier).collect()
    }

    /// The dual problem, whose sense is opposite to the model's.
    pub fn problem(&self) -> Result<Problem, ModelError> {
        let limit = if self.cost_weight == 0.0 { 1.0 } else { f64::INFINITY };
        let range = |(row, centre): (&RelaxedRow, &f64)| {
            let (least, most) = row.multiplier_range(self.sense);
            ((least.max(-limit) - centre) / self.unit, (most.min(limit) - centre) / self.unit)
        };
        let (lower, upper): (Vec<f64>, Vec<f64>) = self.rows.iter().zip(&self.centre).map(range).unzip();
        let linear: Vec<f64> = self.rows.iter().map(|row| self.unit * row.rhs()).collect();
        let constant = self.rows.iter().zip(&self.centre).map(|(row, centre)| row.rhs() * centre).sum();
        let sense = if self.sense == Sense::Minimize { Sense::Maximize } else { Sense::Minimize };
        let problem = Problem::new(self.rows.len()).with_sense(sense).with_components(self.blocks);
        let problem = problem.with_bounds(lower, upper)?;
        if self.is_folded { Ok(problem) } else { problem.with_linear(linear, constant) }
    }
}
