//! One folder for each family of models: how it is scaled, formulated, checked and restated.

pub(crate) mod flows;
pub(crate) mod gp;
pub(crate) mod lagrangian;
pub(crate) mod linear;
pub(crate) mod lmi;
pub(crate) mod multistage;
pub(crate) mod norms;
pub(crate) mod patterns;
pub(crate) mod two_stage;
pub(crate) mod variational;
