//! The centre of the largest ball within the model's inequalities.

use cutplane_barrier::master::{Program, Role};
use cutplane_linalg::{Columns, FactorError};

use super::master::Master;
use super::model::{Kind, Model};

/// The radius is found to within this share of itself.
const ACCURACY: f64 = 0.05;

/// A centre as `z`, its radius in the region's units, which is negative if there is no point, and the weights.
#[derive(Debug)]
pub(crate) struct Ball {
    pub z: Vec<f64>,
    pub radius: f64,
    pub weights: Vec<f64>,
}

/// Maximises `r` with `aⱼ·z + ‖aⱼ‖·r ≤ hⱼ`: over the constraints alone, or with a `level` on the objective too.
///
/// `scale` is a guess at the radius, and radii below `floor` are not told apart.
pub(crate) fn largest_ball(
    master: &mut Master,
    model: &Model,
    level: Option<f64>,
    scale: f64,
    floor: f64,
) -> Result<Ball, FactorError> {
    let (radius_row, mut roles, mut rhs) = (model.matrix.rows(), model.roles(), model.rhs.clone());
    match level {
        Some(level) => (roles[model.level_column()], rhs[model.level_column()]) = (Role::Inequality, level),
        None => model
            .cuts()
            .filter(|&j| model.records[j].kind != Kind::Feasibility)
            .for_each(|j| roles[j] = Role::Proximal(0.0)),
    }
    let mut matrix = Columns::new(radius_row + 1);
    for (j, role) in roles.iter().enumerate() {
        let entries = model.matrix.entries(j);
        let squares = entries.clone().filter_map(|(i, value)| Some((value * model.region.units.get(i)?).powi(2)));
        // With no objective to bound it, a row without entries must still yield to a negative radius.
        let norm = Some(squares.sum::<f64>().sqrt()).filter(|&norm| norm > 0.0 || level.is_some()).unwrap_or(1.0);
        // Under an objective only the centre must be in the box, so a narrow box does not cap the ball.
        let is_side = model.records[j].kind == Kind::Side && level.is_some();
        matrix.push(entries.chain([(radius_row, if *role == Role::Inequality && !is_side { norm } else { 0.0 })]));
    }
    // The objective is in the units of the cuts' weights, so that the warm start's typical weights apply.
    let cuts = model.cuts().filter(|&j| roles[j] == Role::Inequality && level.is_some());
    let price = cuts.map(|j| model.sizes[j]).next_back().unwrap_or(1.0).max(model.sizes[model.level_column()])
        * model.components.max(1) as f64;
    let mut linear = vec![0.0; radius_row + 1];
    linear[radius_row] = -price;
    let program = Program { matrix: &matrix, rhs: &rhs, roles: &roles, sizes: &model.sizes, linear: &linear };
    let inequalities: Vec<usize> = (0..roles.len()).filter(|&j| roles[j] == Role::Inequality).collect();
    let iterate = master.run(model, program, price * scale, |iterate, steps| {
        let allowed = (ACCURACY * iterate.point[radius_row].abs()).max(floor);
        let widening = |j: usize| *matrix.column(j).1.last().unwrap_or(&0.0);
        let total: f64 = inequalities.iter().map(|&j| iterate.weights[j] * widening(j)).sum();
        let is_done = steps > 0
            && iterate.complementarity() <= price * allowed
            && (total / price - 1.0).abs() < ACCURACY
            && inequalities
                .iter()
                .all(|&j| matrix.dot(j, &iterate.point) - rhs[j] <= allowed * widening(j).max(floor * price))
            && (iterate.point[radius_row] < 0.0 || model.admits(&iterate.point));
        (!is_done).then_some(0.1 * price * floor)
    })?;
    Ok(Ball { radius: iterate.point[radius_row], z: iterate.point[..radius_row].to_vec(), weights: iterate.weights })
}
