//! The generalised assignment problem.

use ndarray::{Array2, ArrayView2};

use super::check_whole;
use crate::error::{ModelError, check_length, check_values};

/// Give each job to one agent, at least cost, so that the weights of an agent's jobs fit its capacity.
#[derive(Debug, Clone, PartialEq)]
pub struct Assignment {
    costs: Array2<f64>,
    weights: Array2<u64>,
    capacities: Vec<u64>,
}

impl Assignment {
    /// `costs` and `weights` have a row for each agent and a column for each job. Weights and capacities go up to 2⁵³.
    pub fn new(costs: Array2<f64>, weights: Array2<u64>, capacities: Vec<u64>) -> Result<Self, ModelError> {
        check_length("a column of the weights", costs.nrows(), weights.nrows())?;
        check_length("a row of the weights", costs.ncols(), weights.ncols())?;
        check_length("the capacities", costs.nrows(), capacities.len())?;
        check_values("the costs", &costs, f64::is_finite)?;
        check_whole("the weights", &weights.iter().copied().collect::<Vec<_>>(), 0)?;
        check_whole("the capacities", &capacities, 0)?;
        Ok(Self { costs, weights, capacities })
    }

    /// The number of agents.
    pub fn agents(&self) -> usize {
        self.costs.nrows()
    }

    /// The number of jobs.
    pub fn jobs(&self) -> usize {
        self.costs.ncols()
    }

    /// What each agent charges for each job.
    pub fn costs(&self) -> ArrayView2<'_, f64> {
        self.costs.view()
    }

    /// How much of each agent's capacity each job takes.
    pub fn weights(&self) -> ArrayView2<'_, u64> {
        self.weights.view()
    }

    /// Each agent's capacity.
    pub fn capacities(&self) -> &[u64] {
        &self.capacities
    }
}
