//! The partition models.
