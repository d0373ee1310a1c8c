//! The certificate of a variational inequality, computed from the user's own data.

use cutplane_core::{Problem, WeightRange};
use ndarray::{Array1, ArrayView1, Zip};

/// How far a feasible point is from solving a variational inequality.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The point `x`.
    pub point: Array1<f64>,
    /// The operator's value `F` there.
    pub value: Array1<f64>,
    /// A multiplier for each constraint.
    pub multipliers: Array1<f64>,
    /// No feasible `y` has `F·(x − y)` above this. Where a bound is missing, `yⱼ` ranges `max(1, ‖x‖∞)` from `xⱼ`.
    pub absolute: f64,
}

impl Gap {
    /// The gap over `max(1, Σ|Fⱼxⱼ|)`.
    pub fn relative(&self) -> f64 {
        self.absolute / Zip::from(&self.value).and(&self.point).fold(0.0, |sum, f, x| sum + (f * x).abs()).max(1.0)
    }
}

/// By weak duality, F·(x − y) ≤ μ·(b − Aᵀx) + (F + Aμ)·(x − y) for any multipliers μ of the right signs. The last
/// term is greatest at a corner of the bounds.
pub(super) fn gap_at(
    known: &Problem,
    point: Array1<f64>,
    value: Array1<f64>,
    multipliers: ArrayView1<'_, f64>,
    tolerance: f64,
) -> Option<Gap> {
    let constraints = known.constraints();
    let (mut reduced, mut absolute, mut used) = (value.clone(), 0.0, Vec::new());
    for (k, (&rhs, range)) in constraints.rhs().iter().zip(constraints.ranges()).enumerate() {
        let (normal, is_equation) = (constraints.normals().column(k), *range == WeightRange::Free);
        let slack = rhs - normal.clone().map(|(j, a)| a * point[j]).sum::<f64>();
        let terms: f64 = normal.clone().map(|(j, a)| (a * point[j]).abs()).sum();
        let size = normal.clone().fold(terms.max(rhs.abs()), |size, (_, a)| size.max(a.abs()));
        if (if is_equation { slack.abs() } else { -slack }) > tolerance * size {
            return None;
        }
        let multiplier = multipliers.get(k).map_or(0.0, |&given| if is_equation { given } else { given.max(0.0) });
        normal.for_each(|(j, a)| reduced[j] += multiplier * a);
        absolute += (multiplier * slack).abs();
        used.push(multiplier);
    }
    let radius = point.fold(1.0, |most: f64, x| most.max(x.abs()));
    let corners = Zip::from(&reduced).and(&point).and(known.lower()).and(known.upper());
    absolute += corners.fold(0.0, |sum, &slope, x, lower, upper| {
        let room = if slope > 0.0 { x - lower } else { upper - x };
        sum + (slope * if room.is_finite() { room } else { radius }).abs()
    });
    absolute.is_finite().then(|| Gap { point, value, multipliers: used.into(), absolute })
}
