//! The proximal centre of a model's only component, as a program for the [`DualMaster`].
//!
//! Each variable's minimum over the box has a closed form, so a bound needs no weight of its own.

use cutplane_linalg::FactorError;

use crate::cutting::model::Model;
use crate::dual::{DualMaster, Kind, Least, Program, Record};

const MAX_STEPS: usize = 50;
/// The weights are central once a full step would gain this share of the barrier's gap.
const CENTRAL: f64 = 0.02;
/// A variable that a side holds is taken to have this many times the curvature of a free one.
const HELD: f64 = 1e8;

/// Moves the `weights` of the cuts to the central ones at this duality `gap`, and returns their `z`.
///
/// The proximal term is `½·weight·Σ(zᵢ/unitᵢ)²`. A cut without a weight is new.
pub(super) fn centre(
    master: &mut DualMaster,
    model: &Model,
    weight: f64,
    gap: f64,
    weights: &mut [f64],
) -> Result<Vec<f64>, FactorError> {
    let curvatures: Vec<f64> = model.region.units.iter().map(|unit| weight / unit.powi(2)).collect();
    let (mu, bound_mu) = (gap / weights.len() as f64, gap / model.dimension as f64);
    weigh_new_cuts(model, &curvatures, gap, weights);
    let record = |(j, &weight): (usize, &f64)| Record::new(Kind::Component(0), -model.rhs[j], weight);
    let mut program = Program {
        normals: &model.matrix,
        records: &mut model.cuts().zip(&*weights).map(record).collect::<Vec<_>>(),
        groups: &[(0..weights.len()).collect()],
        constraints: &[],
        linear: &model.linear,
        minimiser: |i: usize, slope, _| least(model, i, slope, curvatures[i], bound_mu),
    };
    master.start(&program);
    let z = model.lifted(&master.point());
    for (j, record) in model.cuts().zip(&mut *program.records) {
        record.slack = (model.rhs[j] - model.matrix.dot(j, &z)).max(mu / record.weight);
    }
    for _ in 0..MAX_STEPS {
        match master.step(&mut program, mu, gap) {
            Ok(step) if step.length > 0.0 && step.gain > CENTRAL * gap => {}
            Ok(_) | Err(FactorError::NotFinite) => break,
            Err(error) => return Err(error),
        }
    }
    weights.iter_mut().zip(&*program.records).for_each(|(weight, record)| *weight = record.weight);
    Ok([master.point(), vec![0.0]].concat())
}

/// Gives each new cut an even share, or less if that would move the dual by more than the `gap`.
fn weigh_new_cuts(model: &Model, curvatures: &[f64], gap: f64, weights: &mut [f64]) {
    let even = (weights.len() as f64).recip();
    for (j, weight) in model.cuts().zip(weights.iter_mut()).filter(|(_, weight)| **weight <= 0.0) {
        let mut slope = model.linear.clone();
        model.matrix.add_to(j, 1.0, &mut slope);
        let curvature: f64 = slope.iter().zip(curvatures).map(|(g, q)| g * g / q).sum();
        *weight = even.min((gap / curvature).sqrt()).max(f64::MIN_POSITIVE.powf(0.25));
    }
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
}

/// The minimiser of `slope·z + ½·q·z²` along variable `i`, within the box.
///
/// The nearer of the user's bounds has a barrier, which spares Newton's method a kink where many variables sit.
fn least(model: &Model, i: usize, slope: f64, q: f64, mu: f64) -> Least {
    let rooms = [0, 1].map(|side| model.rhs[model.side_column(side, i)]);
    let is_bound = [0, 1].map(|side| !model.region.is_artificial(side, i));
    // From here on, z points away from the side that may have a barrier.
    let side = usize::from(is_bound[1] && (!is_bound[0] || rooms[1] < rooms[0]));
    let (sign, near, far) = ([1.0, -1.0][side], rooms[side], rooms[1 - side]);
    let g = sign * slope;
    let at = |z: f64, inverse_hessian: f64, barrier: f64| Least {
        point: sign * z,
        value: z * (g + 0.5 * q * z) + barrier,
        inverse_hessian: inverse_hessian.max((HELD * q).recip()),
        doubt: 0.0,
    };
    if !is_bound[side] || near + far <= 0.0 {
        let z = (-g / q).max(-near).min(far);
        return at(z, if z == -g / q { q.recip() } else { 0.0 }, 0.0);
    }
    // The slack s = z + near solves q·s² + b·s = μ.
    let b = g - q * near;
    let root = (b * b + 4.0 * q * mu).sqrt();
    let slack = if b > 0.0 { 2.0 * mu / (root + b) } else { (root - b) / (2.0 * q) };
    if slack >= near + far {
        at(far, 0.0, -mu * (near + far).ln())
    } else {
        at(slack - near, slack / root, -mu * slack.ln())
    }
}
