//! Decomposed models in unlike units.
