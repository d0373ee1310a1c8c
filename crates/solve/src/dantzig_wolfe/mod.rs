//! Dantzig wolfe.
