//! The network models.

/// A model.
#[derive(Debug, Clone, PartialEq)]
pub struct Network;
