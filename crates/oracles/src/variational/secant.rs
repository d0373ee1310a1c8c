//! A secant step: solves the inequality of the affine operator that the nearest samples describe. From a Jacobian
//! it is the Newton step of Josephy.
//!
//! It is exact for an affine operator, and converges faster than linearly for a smooth one, where cuts alone
//! need some calls for each variable and each digit.

use cutplane_core::{Problem, WeightRange};
use cutplane_linalg::{Columns, NormalEquations};
use ndarray::{Array1, Array2};

use super::Gap;
use super::oracle::Sample;

/// The model uses this many samples for each variable.
const SAMPLES_PER_VARIABLE: usize = 3;
/// How often the guess of the active bounds and constraints may change.
const MAX_GUESSES: usize = 12;
/// A multiplier may move this many times as freely as the weight of any sample.
const MULTIPLIER_FREEDOM: f64 = 1e3;
/// A sample counts as no nearer than this share of the farthest, which keeps the equations solvable.
const NEAREST_SHARE: f64 = 1e-2;

/// A point, the model's value there, and the constraints' multipliers.
struct Estimate {
    point: Array1<f64>,
    value: Array1<f64>,
    multipliers: Array1<f64>,
}

/// The bound that each variable is held at, if any, and whether each constraint is tight.
#[derive(PartialEq)]
struct Face {
    bounds: Vec<Option<f64>>,
    is_tight: Vec<bool>,
}

struct Model<'a> {
    known: &'a Problem,
    base: &'a Gap,
    /// Each sample less the base, and the freedom of its weight.
    steps: Vec<(Sample, f64)>,
    /// A typical ‖ΔF‖/‖Δx‖.
    lipschitz: f64,
    /// Whether every step keeps the equations, as one between two samples does.
    keeps_equations: bool,
}

fn length(vector: &Array1<f64>) -> f64 {
    vector.dot(vector).sqrt()
}

/// A point and its multipliers.
pub(super) type Step = (Array1<f64>, Array1<f64>);

/// The model's solution, if there are samples enough and its active set settles.
pub(super) fn step(known: &Problem, samples: &[Sample], base: &Gap) -> Option<Step> {
    solve(&Model::new(known, samples, base)?)
}

/// The same, with a unit step along each variable for a sample.
pub(super) fn newton_step(known: &Problem, jacobian: &Array2<f64>, base: &Gap) -> Option<Step> {
    let unit = |j: usize| Array1::from_shape_fn(known.dimension(), |i| f64::from(i == j));
    let steps = Vec::from_iter(
        (0..known.dimension()).map(|j| (Sample { point: unit(j), value: jacobian.column(j).to_owned() }, 1.0)),
    );
    let lipschitz = steps.iter().map(|(step, _)| length(&step.value)).sum::<f64>() / steps.len() as f64;
    solve(&Model { known, base, steps, lipschitz, keeps_equations: false })
}

fn solve(model: &Model<'_>) -> Option<Step> {
    let base = model.base;
    let start =
        Estimate { point: base.point.clone(), value: base.value.clone(), multipliers: base.multipliers.clone() };
    let mut face = model.face(&start);
    for _ in 0..MAX_GUESSES {
        let estimate = model.solve_on(&face)?;
        let guessed = std::mem::replace(&mut face, model.face(&estimate));
        if guessed == face {
            let held = estimate.point.iter().zip(&face.bounds).map(|(&x, bound)| bound.unwrap_or(x));
            return Some((held.collect(), estimate.multipliers));
        }
    }
    None
}

impl<'a> Model<'a> {
    fn new(known: &'a Problem, samples: &[Sample], base: &'a Gap) -> Option<Self> {
        let from_base = |sample: &Sample| {
            let step = Sample { point: &sample.point - &base.point, value: &sample.value - &base.value };
            Some(length(&step.point)).filter(|distance| *distance > 0.0).map(|distance| (step, distance))
        };
        let mut steps: Vec<_> = samples.iter().filter_map(from_base).collect();
        steps.sort_by(|a, b| a.1.total_cmp(&b.1));
        steps.truncate(SAMPLES_PER_VARIABLE * known.dimension());
        let farthest = steps.last().filter(|_| steps.len() >= known.dimension())?.1;
        let slopes: f64 = steps.iter().map(|(step, distance)| length(&step.value) / distance).sum();
        let lipschitz = slopes / steps.len() as f64;
        // A sample's error grows with the square of its distance.
        steps.iter_mut().for_each(|(_, distance)| *distance = (*distance / farthest).max(NEAREST_SHARE).powi(-4));
        Some(Self { known, base, steps, lipschitz, keeps_equations: true })
    }

    /// What a projected step from `estimate` would run into.
    fn face(&self, Estimate { point, value, multipliers }: &Estimate) -> Face {
        let (constraints, mut reduced) = (self.known.constraints(), value.clone());
        let mut is_tight = Vec::new();
        for (k, &multiplier) in multipliers.iter().enumerate() {
            let normal = constraints.normals().column(k);
            normal.clone().for_each(|(j, a)| reduced[j] += multiplier * a);
            let scaled_multiplier = multiplier * normal.map(|(_, a)| a * a).sum::<f64>();
            is_tight.push(self.is_equation(k) || scaled_multiplier > self.lipschitz * self.slack(k, point));
        }
        let bound = |j: usize| {
            let target = point[j] - reduced[j] / self.lipschitz;
            Some(target.max(self.known.lower()[j]).min(self.known.upper()[j])).filter(|held| *held != target)
        };
        Face { bounds: (0..point.len()).map(bound).collect(), is_tight }
    }

    fn is_equation(&self, k: usize) -> bool {
        self.known.constraints().ranges()[k] == WeightRange::Free
    }

    fn product(&self, k: usize, vector: &Array1<f64>) -> f64 {
        self.known.constraints().normals().column(k).map(|(j, a)| a * vector[j]).sum()
    }

    fn slack(&self, k: usize, point: &Array1<f64>) -> f64 {
        self.known.constraints().rhs()[k] - self.product(k, point)
    }

    /// The least weights on the steps, and multipliers, that reach `face` and cancel the operator along it.
    fn solve_on(&self, face: &Face) -> Option<Estimate> {
        let (base, normals) = (self.base, self.known.constraints().normals());
        let tight: Vec<usize> = (0..face.is_tight.len()).filter(|&k| face.is_tight[k]).collect();
        let to_reach: Vec<usize> =
            tight.iter().copied().filter(|&k| !(self.keeps_equations && self.is_equation(k))).collect();
        let is_free = |j: usize| face.bounds[j].is_none();

        let wanted = |(j, bound): (usize, &Option<f64>)| bound.map_or(-base.value[j], |bound| bound - base.point[j]);
        let slacks = to_reach.iter().map(|&k| self.slack(k, &base.point));
        let wanted: Vec<f64> = face.bounds.iter().enumerate().map(wanted).chain(slacks).collect();
        let (mut columns, mut freedoms, mut heaviest) = (Columns::new(wanted.len()), Vec::new(), 0.0_f64);
        for (Sample { point, value }, freedom) in &self.steps {
            let changes = (0..point.len()).map(|j| if is_free(j) { value[j] } else { point[j] });
            columns.push(changes.chain(to_reach.iter().map(|&k| self.product(k, point))).enumerate());
            freedoms.push(*freedom);
            heaviest = heaviest.max(freedom * value.dot(value));
        }
        for &k in &tight {
            columns.push(normals.column(k).filter(|&(j, _)| is_free(j)));
            let size: f64 = normals.column(k).map(|(_, a)| a * a).sum();
            freedoms.push(if size > 0.0 { MULTIPLIER_FREEDOM * heaviest / size } else { 1.0 });
        }
        let mut equations = NormalEquations::new();
        equations.factor(&columns, &freedoms).ok()?;
        let (weights, _) = equations.solve_augmented(&columns, &wanted, &vec![0.0; columns.len()], 0.0);

        let multipliers = Array1::zeros(face.is_tight.len());
        let mut estimate = Estimate { point: base.point.clone(), value: base.value.clone(), multipliers };
        for ((step, _), &weight) in self.steps.iter().zip(&weights) {
            estimate.point.scaled_add(weight, &step.point);
            estimate.value.scaled_add(weight, &step.value);
        }
        tight.iter().zip(&weights[self.steps.len()..]).for_each(|(&k, &weight)| estimate.multipliers[k] = weight);
        weights.iter().all(|weight| weight.is_finite()).then_some(estimate)
    }
}
