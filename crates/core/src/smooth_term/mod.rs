//! The smooth term models.
