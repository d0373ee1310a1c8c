//! Aversion to risk, as a two-stage program of its own.

use serde::{Deserialize, Serialize};

use super::data::Data;
use super::{Element, TwoStageError, TwoStageProgram};
use crate::Names;

/// The objective `(1 − weight)·mean + weight·CVaR`, where CVaR is the mean over the worst `1 − level` of the outcomes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Cvar {
    /// From 0 to 1.
    pub weight: f64,
    /// From 0 to below 1, such as 0.95.
    pub level: f64,
}

impl Cvar {
    /// The level that is usual.
    pub const LEVEL: f64 = 0.95;
}

impl TwoStageProgram {
    /// The program with a CVaR term in its objective.
    ///
    /// `CVaR = min η + E[(z − η)⁺]/(1 − level)` for the second stage's cost `z` (Rockafellar and Uryasev, 2000). The core
    /// gains the first-stage column `value_at_risk`, which is `η`, and the columns `recourse_cost` and `excess_cost`.
    pub fn with_cvar(mut self, Cvar { weight, level }: Cvar) -> Result<Self, TwoStageError> {
        if !((0.0..=1.0).contains(&weight) && (0.0..1.0).contains(&level)) {
            return Err(TwoStageError::Cvar);
        }
        let (core, mut data, sign) = (&self.core, Data::of(&self.core), self.core.sense().sign());
        let unused = |names: &Names, count: usize, name: &str| {
            let mut name = name.to_owned();
            while (0..count).any(|index| names.get(index) == name) {
                name.push('_');
            }
            name
        };
        let mut row = |name, upper| data.push_row(&unused(core.row_names(), core.rows(), name), [0.0, upper]);
        let (total, tail) = (row("recourse_cost", 0.0), row("excess_cost", f64::INFINITY));
        for column in (0..core.columns()).filter(|&column| !self.is_first_stage[column]) {
            let cost = std::mem::take(&mut data.costs[column]);
            data.columns[column].push((total, cost));
        }
        let columns = [
            ("value_at_risk", weight, f64::NEG_INFINITY, vec![(tail, sign)]),
            ("recourse_cost", 1.0 - weight, f64::NEG_INFINITY, vec![(total, -1.0), (tail, -sign)]),
            ("excess_cost", sign * weight / (1.0 - level), 0.0, vec![(tail, 1.0)]),
        ];
        for (name, cost, lower, entries) in columns {
            let name = unused(core.column_names(), core.columns(), name);
            let column = data.push_column(&name, cost, [lower, f64::INFINITY]);
            data.columns[column] = entries;
        }
        self.core = data.finish(core)?.with_integer_columns(core.integer_columns().to_vec())?;
        self.is_first_stage.extend([true, false, false]);
        for element in &mut self.elements {
            if let Element::Cost(column) = *element {
                *element = Element::Entry(total, column);
            }
        }
        self.slots = self.elements.iter().copied().zip(0..).collect();
        Ok(self)
    }
}
