//! A warm start for a linear program, on its way from the user's model to the method.

use cutplane_core::LinearProgram;
use ndarray::Array1;

use crate::warm::padded;
use crate::{Method, Options, SolveError};

/// Values and duals in a model's own rows, columns and sense. They may be neither feasible nor optimal.
#[derive(Debug, Clone)]
pub(super) struct Guess {
    pub values: Array1<f64>,
    pub duals: Array1<f64>,
}

impl Guess {
    /// The warm start of `options`, if any. Rows and columns that it lacks are the last, and start at zero.
    pub fn of(model: &LinearProgram, options: &Options) -> Result<Option<Self>, SolveError> {
        let Some(start) = options.guess_for("a linear program")? else { return Ok(None) };
        if options.method == Method::SelfDualPublished {
            options.refuse_warm_start("the method self-dual-published")?;
        }
        if start.point().is_none() && start.multipliers().is_none() {
            return Err(SolveError::BadOption("the warm start holds neither values nor duals".into()));
        }
        let values = padded("point", start.point(), model.columns())?;
        Ok(Some(Self { values, duals: padded("multipliers", start.multipliers(), model.rows())? }))
    }

    /// `c − Aᵀy`, for each column of `model`.
    pub fn reduced_costs(&self, model: &LinearProgram) -> Vec<f64> {
        let duals = self.duals.to_vec();
        model
            .costs()
            .iter()
            .enumerate()
            .map(|(column, cost)| cost - model.matrix().column_dot(column, &duals))
            .collect()
    }
}
