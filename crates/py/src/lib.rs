//! The native module of the Python package, `cutplane._native`.
//!
//! It takes only the plain forms that `_native.pyi` describes, and returns dictionaries. All conveniences are in Python.
//!
//! ```python
//! import cutplane
//!
//! result = cutplane.minimize(lambda x: (abs(x[0] - 3), [1 if x[0] > 3 else -1]), [0])
//! assert result.success and abs(result.x[0] - 3) < 1e-5
//! ```

mod answer;
mod arrays;
mod caller;
mod columns;
mod decomposition;
mod dialogue;
mod failure;
mod file;
mod highs;
mod history;
mod models;
mod oracle;
mod run;
mod semi_infinite;
mod settings;
mod solver;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        columns::solve_columns,
        decomposition::Decomposition,
        file::solve_request,
        history::plot,
        models::{solve_gp, solve_lmi},
        oracle::solve_oracle,
        semi_infinite::solve_semi_infinite,
        solver::Solver,
    };

    #[pymodule_init]
    fn describe(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("METHODS", cutplane::Method::ALL.iter().map(|method| method.name()).collect::<Vec<_>>())
    }
}
