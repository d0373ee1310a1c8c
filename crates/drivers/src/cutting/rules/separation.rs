//! The stored cuts as an oracle that costs no call, for the rules that take one inequality at a time.

use cutplane_linalg::vector::dot;

use crate::cutting::model::{Kind, Model};

/// `normal·(y − point) + excess ≤ 0` in the user's variables, made at some point.
#[derive(Debug)]
pub(super) struct Halfspace {
    pub normal: Vec<f64>,
    pub excess: f64,
}

/// The known inequality or feasibility cut that `z` violates most for its size.
pub(super) fn broken_constraint(model: &Model, z: &[f64]) -> Option<Halfspace> {
    let constraints = model.facts().filter(|&j| matches!(model.records[j].kind, Kind::Inequality | Kind::Feasibility));
    let broken = constraints.map(|j| (j, model.matrix.dot(j, z) - model.rhs[j])).filter(|&(_, excess)| excess > 0.0);
    let (j, excess) = broken.max_by(|a, b| (a.1 / model.sizes[a.0]).total_cmp(&(b.1 / model.sizes[b.0])))?;
    let mut normal = vec![0.0; model.dimension];
    model.matrix.add_to(j, 1.0, &mut normal);
    Some(Halfspace { normal, excess })
}

/// The side of the box that `z` lies farthest beyond.
pub(super) fn broken_side(model: &Model, z: &[f64]) -> Option<Halfspace> {
    let sides = (0..model.dimension).flat_map(|i| [(i, 0), (i, 1)]);
    let excesses = sides.map(|(i, side)| (i, side, [-z[i], z[i]][side] - model.rhs[model.side_column(side, i)]));
    let (i, side, excess) = excesses.filter(|side| side.2 > 0.0).max_by(|a, b| a.2.total_cmp(&b.2))?;
    let mut normal = vec![0.0; model.dimension];
    normal[i] = [-1.0, 1.0][side];
    Some(Halfspace { normal, excess })
}

/// The cuts' estimate of the objective at `z`, whose `tₖ` must be zero, and a subgradient of that estimate.
pub(super) fn tangent(model: &Model, z: &[f64]) -> (f64, Vec<f64>) {
    let mut highest: Vec<Option<(usize, f64)>> = vec![None; model.components];
    for j in model.cuts() {
        if let Kind::Optimality(k) = model.records[j].kind {
            let height = model.matrix.dot(j, z) - model.rhs[j];
            if highest[k].is_none_or(|(_, top)| height > top) {
                highest[k] = Some((j, height));
            }
        }
    }
    let (mut estimate, mut slope) = (dot(&model.linear, z), model.linear.clone());
    for (j, height) in highest.into_iter().flatten() {
        estimate += height;
        model.matrix.add_to(j, 1.0, &mut slope);
    }
    slope.truncate(model.dimension);
    (estimate, slope)
}
