//! The one-dimensional cutting-stock problem.

use std::collections::BTreeMap;

use super::check_whole;
use crate::ModelError;

/// Cut pieces of given sizes from as few rolls of one capacity as possible. Bin packing has demands of one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CuttingStock {
    capacity: u64,
    sizes: Vec<u64>,
    demands: Vec<u64>,
}

impl CuttingStock {
    /// A problem from its `(size, demand)` orders. Equal sizes are merged, and those that nobody demands left out.
    ///
    /// The capacity and the sizes go from 1 to 2⁵³, and so does the total demand.
    pub fn new(capacity: u64, orders: impl IntoIterator<Item = (u64, u64)>) -> Result<Self, ModelError> {
        let (sizes, demands): (Vec<u64>, Vec<u64>) = orders.into_iter().unzip();
        check_whole("the capacity", &[capacity], 1)?;
        check_whole("the sizes", &sizes, 1)?;
        check_whole("the total demand", &[demands.iter().fold(0, |sum, demand| demand.saturating_add(sum))], 0)?;
        let mut merged = BTreeMap::new();
        for (size, demand) in sizes.into_iter().zip(demands).filter(|(_, demand)| *demand > 0) {
            *merged.entry(size).or_insert(0) += demand;
        }
        let (sizes, demands) = merged.into_iter().rev().unzip();
        Ok(Self { capacity, sizes, demands })
    }

    /// The length of a roll.
    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    /// The distinct sizes, largest first.
    pub fn sizes(&self) -> &[u64] {
        &self.sizes
    }

    /// How many pieces of each size are wanted.
    pub fn demands(&self) -> &[u64] {
        &self.demands
    }
}
