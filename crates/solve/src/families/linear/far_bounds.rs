//! Bounds so large that they almost always stand for none.
//!
//! Measuring a variable from −1e10 costs it ten digits. So such bounds are first left out, and kept only if the
//! answer without them fails its check.

use cutplane_core::{LinearProgram, ModelError};
use ndarray::{Array1, ArrayView1};

const FAR: f64 = 1e8;

/// `model` without its far bounds, if it has any.
pub(super) fn without_far_bounds(model: &LinearProgram) -> Result<Option<LinearProgram>, ModelError> {
    let sides = [
        (model.row_lower(), -1.0),
        (model.row_upper(), 1.0),
        (model.column_lower(), -1.0),
        (model.column_upper(), 1.0),
    ];
    let is_far = |bound: f64, outwards: f64| (FAR..f64::INFINITY).contains(&(bound * outwards));
    // An equation's large right-hand side is data, not a stand-in for infinity.
    let relax = |(bounds, outwards): (ArrayView1<'_, f64>, f64), opposite: ArrayView1<'_, f64>| {
        let relaxed = |(&bound, &other): (&f64, &f64)| {
            if is_far(bound, outwards) && other * outwards < FAR { outwards * f64::INFINITY } else { bound }
        };
        bounds.iter().zip(opposite).map(relaxed).collect::<Array1<f64>>()
    };
    if !sides.iter().any(|(bounds, outwards)| bounds.fold(false, |any, &bound| any | is_far(bound, *outwards))) {
        return Ok(None);
    }
    let [row_lower, row_upper, lower, upper] = [0, 1, 2, 3].map(|side| relax(sides[side], sides[side ^ 1].0));
    let relaxed = LinearProgram::new(model.matrix().clone(), model.costs().to_vec(), row_lower, row_upper)?;
    Ok(Some(relaxed.with_column_bounds(lower, upper)?.with_sense(model.sense()).with_constant(model.constant())?))
}
