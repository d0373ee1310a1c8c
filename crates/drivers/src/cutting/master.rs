//! Solves the model's linear and quadratic programs, each from where the last one ended.

use cutplane_barrier::master::{Iterate, Program, Role};
use cutplane_core::Snapshot;
use cutplane_linalg::{FactorError, NormalEquations};

use super::model::{Kind, Model};
use super::proof::Aggregate;

/// A program that this many steps have not solved is left as it is.
const MAX_STEPS: usize = 50;
/// So is one after this many steps that went nowhere, or were already on target: rounding is all that is left.
const MAX_IDLE_STEPS: usize = 4;

/// At a warm start: the most violation of a cut, as a multiple of the initial complementarity; a factor on a cut's
/// typical weight; and how far above μ a product may be.
const MOST_VIOLATION: f64 = 30.0;
const TYPICAL_WEIGHT: f64 = 0.3;
const PRODUCT_RANGE: f64 = 100.0;

/// One sequence of similar programs.
#[derive(Debug, Default)]
pub(crate) struct Master {
    pub factorizations: usize,
    equations: Option<(NormalEquations, (usize, bool))>,
    /// The last solution: the user's point, and the weights of the columns with these ids.
    point: Vec<f64>,
    ids: Vec<u64>,
    weights: Vec<f64>,
}

/// What to solve: the model's objective, if `linear`, plus `½·proximal_weight·Σ(zᵢ/unitᵢ)²`, below `level`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Task {
    pub linear: bool,
    pub proximal_weight: f64,
    /// Relative to the model's base.
    pub level: Option<f64>,
    /// The complementarity to start from: roughly, by how much the last solution is now off.
    pub initial_complementarity: f64,
}

impl Task {
    /// The model's linear program.
    pub fn minimum(initial_complementarity: f64) -> Self {
        Self { linear: true, proximal_weight: 0.0, level: None, initial_complementarity }
    }
}

/// A solution of the model's linear program, as good as was asked.
#[derive(Debug)]
pub(crate) struct Minimum {
    pub z: Vec<f64>,
    pub aggregate: Aggregate,
    /// The bound within the box, relative to the model's base.
    pub lower: f64,
}

impl Master {
    /// A master that remembers nothing of `earlier` but its count of work.
    pub fn after(earlier: &Self) -> Self {
        Self { factorizations: earlier.factorizations, ..Self::default() }
    }

    /// Adds the last solution to `snapshot`.
    pub fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        if !self.point.is_empty() {
            snapshot.set_vector("master_point", self.point.clone());
            let weights = model.carry(&self.ids, &self.weights);
            snapshot.set_vector("master_weights", weights.into_iter().map(|weight| weight.unwrap_or(0.0)).collect());
        }
    }

    pub fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        let saved =
            snapshot.vector("master_point", model.dimension).zip(snapshot.vector("master_weights", model.len()));
        if let Some((point, weights)) = saved {
            (self.point, self.ids, self.weights) = (point.to_vec(), model.ids(), weights.to_vec());
        }
    }

    /// Steps until `next_target` returns `None`; otherwise it gives the complementarity to aim for next.
    pub fn solve(
        &mut self,
        model: &Model,
        task: Task,
        next_target: impl FnMut(&Iterate, usize) -> Option<f64>,
    ) -> Result<Iterate, FactorError> {
        let (mut roles, mut rhs) = (model.roles(), model.rhs.clone());
        for (role, unit) in roles.iter_mut().zip(&model.region.units) {
            *role = Role::Proximal(task.proximal_weight / unit.powi(2));
        }
        if let Some(level) = task.level {
            (roles[model.level_column()], rhs[model.level_column()]) = (Role::Inequality, level);
        }
        let linear = if task.linear { model.linear.clone() } else { vec![0.0; model.linear.len()] };
        let program = Program { matrix: &model.matrix, rhs: &rhs, roles: &roles, sizes: &model.sizes, linear: &linear };
        self.run(model, program, task.initial_complementarity, next_target)
    }

    /// The same for any `program` that has the model's columns, perhaps with more rows.
    pub fn run(
        &mut self,
        model: &Model,
        program: Program<'_>,
        initial_complementarity: f64,
        mut next_target: impl FnMut(&Iterate, usize) -> Option<f64>,
    ) -> Result<Iterate, FactorError> {
        let mut iterate = self.warm_start(model, program, initial_complementarity);
        let structure = (model.deletions, model.has_few_cuts());
        let kept = self.equations.take().filter(|(_, planned)| *planned == structure);
        let (equations, _) = self.equations.insert(kept.unwrap_or_else(|| (model.normal_equations(), structure)));
        let mut idle = 0;
        for steps in 0..MAX_STEPS {
            let Some(least) = next_target(&iterate, steps) else { break };
            self.factorizations += 1;
            let lengths = match program.step(equations, &mut iterate, least) {
                Err(FactorError::NotFinite) => break,
                result => result?,
            };
            idle += usize::from(
                lengths.0.max(lengths.1) < 0.01 || (lengths == (1.0, 1.0) && iterate.complementarity() < 2.0 * least),
            );
            if idle == MAX_IDLE_STEPS {
                break;
            }
        }
        if idle == MAX_IDLE_STEPS && iterate.complementarity() > 0.1 * initial_complementarity {
            // Nothing in a solve that never got going is worth starting from.
            (self.point, self.ids) = (Vec::new(), Vec::new());
            return Ok(iterate);
        }
        (self.point, self.ids, self.weights) = (model.absolute(&iterate.point), model.ids(), iterate.weights.clone());
        Ok(iterate)
    }

    /// Minimises the model within the box, to within `share` of the fall from the origin or else to `floor`.
    pub fn minimum(
        &mut self,
        model: &Model,
        initial_complementarity: f64,
        share: f64,
        floor: f64,
    ) -> Result<Minimum, FactorError> {
        let mut best: Option<(f64, Aggregate)> = None;
        let iterate = self.solve(model, Task::minimum(initial_complementarity), |iterate, steps| {
            let aggregate = Aggregate::new(model, &iterate.weights);
            let lower = aggregate.least(model, 0.0);
            let better = best.take().filter(|old| old.0 > lower).unwrap_or((lower, aggregate));
            let lower = best.insert(better).0;
            let allowed = (-share * lower).max(floor);
            let error = (model.estimate(&iterate.point) - lower).max(iterate.complementarity());
            (steps == 0 || error > allowed || !allowed.is_finite() || !model.admits(&iterate.point))
                .then_some(0.1 * floor)
        })?;
        let (lower, aggregate) = best.unwrap_or_else(|| (f64::NEG_INFINITY, Aggregate::new(model, &iterate.weights)));
        Ok(Minimum { z: iterate.point, aggregate, lower })
    }

    /// The last solution, moved away from the boundary so that its complementarity is about the initial one.
    ///
    /// Slacks and weights need not match the point: the Newton steps mend that.
    fn warm_start(&self, model: &Model, program: Program<'_>, initial_complementarity: f64) -> Iterate {
        let old = model.carry(&self.ids, &self.weights);
        let pairs = program.roles.iter().filter(|role| **role == Role::Inequality).count().max(1) as f64;
        let mu = initial_complementarity / pairs;
        let mut point = model.relative(if self.point.is_empty() { &model.origin } else { &self.point });
        point.resize(program.matrix.rows(), 0.0);
        shorten(model, &mut point, MOST_VIOLATION * initial_complementarity);
        place_heights(model, &old, &mut point, mu);

        // A cut's typical weight is its share of its component; another column's is what moves the objective as much.
        let share =
            (model.components.max(1) as f64 / model.cuts().len().max(1) as f64).min(1.0).sqrt() * TYPICAL_WEIGHT;
        let steepness = model.cuts().filter_map(|j| {
            Some(old[j]?.abs() * model.sizes[j]).filter(|_| matches!(model.records[j].kind, Kind::Optimality(_)))
        });
        let steepness = (steepness.sum::<f64>() / model.components.max(1) as f64)
            .max(model.sizes[model.level_column()])
            .max(initial_complementarity);

        let (mut weights, mut slacks) = (vec![0.0; model.len()], vec![0.0; model.len()]);
        for (j, role) in program.roles.iter().enumerate() {
            if *role != Role::Inequality {
                weights[j] = old[j].unwrap_or(0.0);
                continue;
            }
            let slack = program.rhs[j] - program.matrix.dot(j, &point);
            let typical = match model.records[j].kind {
                Kind::Optimality(_) => {
                    share
                        * if old[j].is_none() && !self.ids.is_empty() {
                            (steepness / model.sizes[j]).min(1.0)
                        } else {
                            1.0
                        }
                }
                Kind::Level => 1.0,
                Kind::Side => (steepness / model.dimension as f64 / model.sizes[j] * share)
                    .max(10.0 * mu / model.region.width((j - model.dimension) % model.dimension)),
                _ => share * steepness / model.sizes[j],
            };
            let weight = old[j].unwrap_or(0.0);
            slacks[j] = slack.max(mu / weight.max(typical));
            weights[j] = weight.min(PRODUCT_RANGE * mu / slacks[j]).max(mu / slacks[j]);
        }
        Iterate { point, weights, slacks }
    }
}

/// Shortens `point` until no cut lies more than `allowed` above the origin's value, which every cut admits.
///
/// Newton steps cannot mend a violation that is many orders of magnitude beyond the complementarity.
fn shorten(model: &Model, point: &mut [f64], allowed: f64) {
    let is_objective = |&j: &usize| matches!(model.records[j].kind, Kind::Optimality(_));
    let share = model.cuts().filter(is_objective).fold(1.0, |share: f64, j| {
        let (rise, room) = (model.matrix.dot(j, point), model.rhs[j].max(0.0) + allowed);
        if rise * share > room { room / rise } else { share }
    });
    point.iter_mut().for_each(|value| *value *= share);
}

/// Puts each `tₖ` just above the highest of its old cuts, or of all if none is old.
fn place_heights(model: &Model, old: &[Option<f64>], point: &mut [f64], mu: f64) {
    let mut tops = vec![(false, f64::NEG_INFINITY); model.components];
    for j in model.cuts() {
        if let Kind::Optimality(k) = model.records[j].kind {
            let top =
                (old[j].is_some(), model.matrix.dot(j, point) - model.rhs[j] + mu / old[j].unwrap_or(1.0).max(1.0));
            if top > tops[k] {
                tops[k] = top;
            }
        }
    }
    for (t, (_, top)) in point[model.dimension..].iter_mut().zip(tops) {
        *t = if top.is_finite() { top } else { 0.0 };
    }
}
