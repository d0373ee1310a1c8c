//! The two stage models.

/// A model.
#[derive(Debug, Clone, PartialEq)]
pub struct TwoStageProgram;
