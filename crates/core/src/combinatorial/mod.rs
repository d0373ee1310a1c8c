//! The combinatorial models.

/// A model.
#[derive(Debug, Clone, PartialEq)]
pub struct Cities;

/// A model.
#[derive(Debug, Clone, PartialEq)]
pub struct CuttingStock;

/// A model.
#[derive(Debug, Clone, PartialEq)]
pub struct Assignment;
