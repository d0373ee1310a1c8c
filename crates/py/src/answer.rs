//! Each kind of solution as the fields of a result.

use cutplane::model::Summary;
use cutplane::ndarray::{Array, Dimension};
use cutplane::{DualBlock, GpSolution, LmiSolution, LpSolution, Outcome};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::dialogue::{plain_cut, tag_text};
use crate::run::Fields;

/// What a solve gives back.
pub(crate) trait Answer {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()>;
}

impl Answer for Summary {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        fields.set_item("status", self.status.name())?;
        fields.set_item("fun", self.objective)?;
        fields.set_item("bound", self.bound)?;
        fields.set_item("estimate", self.estimate)?;
        fields.set_item("gap", self.gap)?;
        fields.set_item("method", self.method)?;
        fields.set_item("nit", self.work.iterations)?;
        fields.set_item("nfev", self.work.oracle_calls)?;
        fields.set_item("factorizations", self.work.factorizations)?;
        fields.set_item("cuts", self.work.cuts)
    }
}

pub(crate) fn set_array<D: Dimension>(fields: &Fields<'_>, name: &str, array: Option<Array<f64, D>>) -> PyResult<()> {
    fields.set_item(name, array.map(|array| array.into_pyarray(fields.py())))
}

impl Answer for Outcome {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        Summary::from(&self).fill(fields)?;
        set_array(fields, "x", Some(self.point))?;
        set_array(fields, "ray", self.ray)?;
        set_array(fields, "constraint_weights", Some(self.constraint_weights))?;
        fields.set_item("residual", self.residual)?;
        let mut held_cuts = Vec::new();
        for held in self.cuts {
            held_cuts.extend(plain_cut(fields.py(), held.cut)?.map(|cut| (cut, held.weight)));
        }
        fields.set_item("held_cuts", held_cuts)?;
        let weights = self.cut_weights.iter().map(|(tag, weight)| Ok((tag_text(tag)?, *weight)));
        fields.set_item("cut_weights", weights.collect::<PyResult<Vec<_>>>()?)
    }
}

impl Answer for LpSolution {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        Summary::from(&self).fill(fields)?;
        set_array(fields, "x", self.values)?;
        set_array(fields, "duals", self.duals)?;
        set_array(fields, "reduced_costs", self.reduced_costs)?;
        set_array(fields, "farkas_ray", self.farkas_ray)?;
        set_array(fields, "improving_ray", self.improving_ray)
    }
}

impl Answer for GpSolution {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        Summary::from(&self).fill(fields)?;
        fields.set_item("log_objective", self.log_objective)?;
        fields.set_item("log_bound", self.log_bound)?;
        set_array(fields, "x", self.values())?;
        set_array(fields, "log_values", self.log_values)?;
        set_array(fields, "sensitivities", self.sensitivities)?;
        set_array(fields, "term_weights", self.term_weights)?;
        set_array(fields, "ray", self.ray)?;
        fields.set_item("warnings", self.warnings)
    }
}

impl Answer for LmiSolution {
    fn fill(self, fields: &Fields<'_>) -> PyResult<()> {
        Summary::from(&self).fill(fields)?;
        set_array(fields, "x", self.point)?;
        set_array(fields, "ray", self.ray)?;
        let array = |block| match block {
            DualBlock::Diagonal(diagonal) => diagonal.into_pyarray(fields.py()).into_any(),
            DualBlock::Factor(factor) => factor.into_pyarray(fields.py()).into_any(),
        };
        fields.set_item("dual", self.dual.map(|blocks| blocks.into_iter().map(array).collect::<Vec<_>>()))
    }
}
