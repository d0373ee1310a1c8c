//! The method as den Hertog, Kaliski, Roos and Terlaky state it, with the settings of their section 4.2.
//!
//! It maximises `b·z/μ + Σ ln sᵢ` by dual Newton steps, each from a new factorisation. The iterate stays strictly
//! feasible: a trial point that a cut blocks is given up, and the cut joins the barrier.

use cutplane_barrier::centre::line_search;
use cutplane_barrier::master::Role;
use cutplane_core::Snapshot;
use cutplane_linalg::vector::{add_scaled, dot};
use cutplane_linalg::{FactorError, NormalEquations};

use super::path::{CLOSE, origin_of};
use crate::cutting::ball::largest_ball;
use crate::cutting::master::Master;
use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};

/// μ₀, for an objective of length one, and 1 − θ.
const FIRST_MU: f64 = 100.0;
const REDUCTION: f64 = 0.1;
/// The proximity δ at which μ falls.
const CENTRED: f64 = 0.25;
/// A step goes this share of the way to the line's maximum.
const STEP_SHARE: f64 = 0.9;
/// The barrier holds this many cuts for each variable, and one more for each whenever a centring has taken the second
/// number of steps for each.
const CUTS_PER_VARIABLE: usize = 3;
const STEPS_PER_VARIABLE: usize = 4;
/// The path has no more to give below this share of the tolerance.
const SPENT: f64 = 1e-3;

#[derive(Debug, Default)]
pub(in crate::cutting::rules) struct Published {
    /// Both in the problem's own variables, followed by the components' heights.
    iterate: Option<Vec<f64>>,
    trial: Option<Vec<f64>>,
    mu: f64,
    /// The ids of the cuts in the barrier.
    held: Vec<u64>,
    extra_room: usize,
    /// The steps since μ last fell.
    steps: usize,
    equations: NormalEquations,
    /// The model's counts at the last step.
    deletions: Option<usize>,
    box_changes: Option<usize>,
    phase_one: Master,
    factorizations: usize,
}

fn relative(model: &Model, point: &[f64]) -> Vec<f64> {
    point.iter().zip(origin_of(model)).map(|(y, origin)| y - origin).collect()
}

fn absolute(model: &Model, z: &[f64]) -> Vec<f64> {
    z.iter().zip(origin_of(model)).map(|(z, origin)| z + origin).collect()
}

fn slack(model: &Model, z: &[f64], j: usize) -> f64 {
    model.rhs[j] - model.matrix.dot(j, z)
}

fn is_interior(model: &Model, z: &[f64]) -> bool {
    model.roles().iter().enumerate().all(|(j, role)| *role != Role::Inequality || slack(model, z, j) > 0.0)
}

impl Published {
    fn is_held(&self, model: &Model, j: usize) -> bool {
        !model.cuts().contains(&j) || self.held.contains(&model.records[j].id)
    }

    /// Adds the first cut that blocks the way from `z` to `trial`, in place of the farthest if the barrier is full.
    /// Returns whether there was one.
    fn add_cut(&mut self, model: &Model, z: &[f64], trial: &[f64]) -> bool {
        let outside = model.cuts().filter(|&j| !self.is_held(model, j));
        let kept = outside.map(|j| (slack(model, trial, j) / slack(model, z, j), j)).filter(|kept| kept.0 < CLOSE);
        let Some((_, nearest)) = kept.min_by(|one, other| one.0.total_cmp(&other.0)) else { return false };
        self.held.retain(|&id| model.column_of(id).is_some());
        if self.held.len() >= (CUTS_PER_VARIABLE + self.extra_room) * z.len() {
            let length = |j: usize| dot(model.matrix.column(j).1, model.matrix.column(j).1).sqrt();
            let distance = |id: &u64| model.column_of(*id).map_or(0.0, |j| slack(model, z, j) / length(j));
            self.held.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
            self.held.pop();
        }
        self.held.push(model.records[nearest].id);
        true
    }

    /// From `z`: the next trial point, unless the path is spent, and the primal estimate `x(y, μ)`.
    fn step(&mut self, model: &Model, z: &[f64], tolerance: f64) -> Result<(Option<Vec<f64>>, Aggregate), FactorError> {
        let (mut weights, mut offsets) = (vec![0.0; model.len()], vec![0.0; model.len()]);
        for (j, role) in model.roles().into_iter().enumerate() {
            match role {
                Role::Inequality if self.is_held(model, j) => offsets[j] = -slack(model, z, j),
                // A fixed variable is held still.
                Role::Equation => weights[j] = (f64::EPSILON * model.sizes[j]).powi(-2),
                _ => {}
            }
        }
        let barrier = Vec::from_iter((0..model.len()).filter(|&j| offsets[j] != 0.0));
        barrier.iter().for_each(|&j| weights[j] = offsets[j].powi(-2));
        if self.deletions.replace(model.deletions) != Some(model.deletions) {
            self.equations = model.normal_equations().with_pivoted_qr(self.equations.pivoted_qr());
        }
        self.equations.factor(&model.matrix, &weights)?;
        self.factorizations += 1;
        self.steps += 1;
        self.extra_room += usize::from(self.steps.is_multiple_of(STEPS_PER_VARIABLE * z.len()));

        // (4) and (5): p = H⁻¹·(b/μ − A·S⁻¹·e), and x = μ·S⁻¹·(e + S⁻¹·Aᵀ·p)
        let b = Vec::from_iter(model.linear.iter().map(|cost| -cost));
        let (mut x, ascent) = self.equations.solve_augmented(&model.matrix, &b, &vec![0.0; model.len()], 0.0);
        let (central_x, centring) = self.equations.solve_augmented(&model.matrix, &vec![0.0; z.len()], &offsets, 0.0);
        // (8): no step may lower the objective. A slow centring must, or it would creep along a curved boundary.
        if self.steps < STEPS_PER_VARIABLE * z.len() && dot(&b, &ascent) / self.mu + dot(&b, &centring) < 0.0 {
            self.mu = -dot(&b, &ascent) / dot(&b, &centring);
        }
        let newton = |mu: f64| {
            let mut p = centring.clone();
            add_scaled(&mut p, mu.recip(), &ascent);
            let terms = Vec::from_iter(barrier.iter().map(|&j| (1.0, model.matrix.dot(j, &p) / offsets[j])));
            (terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt(), p, terms)
        };
        add_scaled(&mut x, self.mu, &central_x);
        let is_spent = |mu: f64| mu * barrier.len() as f64 <= SPENT * tolerance || mu.is_nan();
        while newton(self.mu).0 <= CENTRED && !is_spent(self.mu) {
            (self.mu, self.steps) = (REDUCTION * self.mu, 0);
        }
        let (proximity, p, terms) = newton(self.mu);
        let mut trial = z.to_vec();
        add_scaled(&mut trial, STEP_SHARE * line_search(-proximity * proximity, 0.0, &terms, f64::MAX), &p);
        Ok((
            (!is_spent(self.mu) && trial.iter().all(|entry| entry.is_finite())).then_some(trial),
            Aggregate::new(model, &x),
        ))
    }
}

impl Rule for Published {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        let inside = |point: Vec<f64>| Some(relative(model, &point)).filter(|z| is_interior(model, z));
        let trial = self.trial.take().map(|trial| relative(model, &trial));
        let z = match (self.iterate.take().and_then(inside), trial) {
            (Some(z), Some(trial)) if !self.add_cut(model, &z, &trial) && is_interior(model, &trial) => trial,
            (Some(z), _) => z,
            // Phase one ends at the first query, or best point, that is strictly feasible.
            (None, _) => {
                let gap = news.gap(model);
                let raised = |point: &[f64]| {
                    let mut z = model.lifted(point);
                    z[model.dimension..].iter_mut().for_each(|height| *height += gap);
                    Some(z).filter(|z| is_interior(model, z))
                };
                let queried = Some(&news.query).filter(|query| query.len() >= model.dimension && news.value.is_some());
                let Some(z) = raised(&vec![0.0; model.dimension]).or_else(|| raised(queried?)) else {
                    let ball = largest_ball(&mut self.phase_one, model, Some(gap), 1.0, f64::EPSILON.sqrt())?;
                    return Ok(Proposal { z: (ball.radius > 0.0).then_some(ball.z), ..Proposal::default() });
                };
                self.held = model.cuts().map(|j| model.records[j].id).collect();
                self.box_changes = None;
                z
            }
        };
        // The paper's box is large from the start. Ours grows, and the path then begins again.
        if self.box_changes.replace(model.region.changes) != Some(model.region.changes) {
            self.mu = FIRST_MU * dot(&model.linear, &model.linear).sqrt();
        }
        self.iterate = Some(absolute(model, &z));
        for _ in model.cuts().chain([0]) {
            let (trial, aggregate) = match self.step(model, &z, news.tolerance) {
                Err(FactorError::NotFinite) => break,
                step => step?,
            };
            if !trial.as_ref().is_some_and(|trial| self.add_cut(model, &z, trial)) {
                self.trial = trial.as_ref().map(|trial| absolute(model, trial));
                return Ok(Proposal { z: trial, aggregate: Some(aggregate), minimum: None });
            }
        }
        Ok(Proposal::default())
    }

    fn factorizations(&self) -> usize {
        self.factorizations + self.phase_one.factorizations
    }

    fn keeps_queries(&self) -> bool {
        true
    }

    fn save(&self, _: &Model, snapshot: &mut Snapshot) {
        snapshot.set_scalar("barrier_parameter", self.mu);
        for (name, point) in [("barrier_iterate", &self.iterate), ("barrier_trial", &self.trial)] {
            point.iter().for_each(|point| snapshot.set_vector(name, point.clone()));
        }
    }

    /// The barrier's cuts come back as steps meet them.
    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        if let Some(mu) = snapshot.scalar("barrier_parameter").filter(|&mu| mu > 0.0) {
            let saved = |name: &str| snapshot.vector(name, model.variables()).map(<[f64]>::to_vec);
            (self.mu, self.iterate, self.trial) = (mu, saved("barrier_iterate"), saved("barrier_trial"));
            self.box_changes = Some(model.region.changes);
        }
    }
}
