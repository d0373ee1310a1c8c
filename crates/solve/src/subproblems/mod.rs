//! Which solver takes the subproblems of a decomposition.
