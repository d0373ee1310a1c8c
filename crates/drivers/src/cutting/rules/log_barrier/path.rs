//! An iterate near the central path of some of the model's constraints, which are added, shifted and deleted.
//!
//! A constraint is shifted when its slack is kept larger than the point makes it. Newton steps take the shift back.

use cutplane_barrier::master::{Iterate, Program, Role};
use cutplane_core::Snapshot;
use cutplane_linalg::{FactorError, NormalEquations};

use crate::cutting::model::{Kind, Model};

/// A constraint cuts off a step that leaves it less than this share of its slack: the paper's tₐ.
pub(super) const CLOSE: f64 = 0.01;
/// A new constraint is shifted until it lies this many radii of Dikin's ellipsoid away.
const CLEARANCE: f64 = 1.0;
/// A cut may be deleted once it lies this many radii away: the paper's t_d.
const FAR: f64 = 4.0;
/// Cuts are deleted while the barrier holds more than this many for each variable and component, as in the paper.
const CUTS_PER_VARIABLE: usize = 4;
/// The most deletions from one factorisation.
const MAX_DELETIONS: usize = 8;
/// At the start, a constraint is shifted until its slack is this share of its size.
const FIRST_CLEARANCE: f64 = 0.01;
/// In recentring, a constraint is shifted only as far as it would be with this share of the heaviest weight.
const HEAVY: f64 = 0.3;
/// A shift below this share of a constraint's size is rounding.
const ROUNDING: f64 = 1e-13;

#[derive(Debug, Default)]
pub(super) struct Path {
    pub factorizations: usize,
    /// A cut that is not in the barrier has a slack and a weight of zero.
    iterate: Iterate,
    equations: NormalEquations,
    is_factored: bool,
    /// The model as the iterate knows it: its columns, the origin with its heights, and its counts of changes.
    ids: Vec<u64>,
    origin: Vec<f64>,
    deletions: usize,
    box_changes: usize,
}

pub(super) fn origin_of(model: &Model) -> Vec<f64> {
    [model.origin.as_slice(), &model.heights].concat()
}

fn slack(model: &Model, iterate: &Iterate, j: usize) -> f64 {
    model.rhs[j] - model.matrix.dot(j, &iterate.point)
}

impl Path {
    /// Starts at the model's origin with every constraint, at this duality `gap`.
    pub fn start(&mut self, model: &Model, gap: f64) {
        let (roles, zeros) = (model.roles(), vec![0.0; model.len()]);
        self.iterate = Iterate { point: vec![0.0; model.matrix.rows()], weights: zeros.clone(), slacks: zeros };
        self.iterate.point[model.dimension..].fill(gap / model.components.max(1) as f64);
        let pairs: Vec<usize> = (0..model.len()).filter(|&j| roles[j] == Role::Inequality).collect();
        for &j in &pairs {
            self.iterate.slacks[j] = slack(model, &self.iterate, j).max(FIRST_CLEARANCE * model.sizes[j]);
            self.iterate.weights[j] = gap / pairs.len() as f64 / self.iterate.slacks[j];
        }
        (self.equations, self.is_factored) = (model.normal_equations(), false);
        self.remember(model);
    }

    /// Adds the iterate and `trial` to `snapshot`, if they are stated for `model` as it is.
    pub fn save(&self, model: &Model, trial: &Iterate, snapshot: &mut Snapshot) {
        if self.ids == model.ids() && self.origin == origin_of(model) && self.box_changes == model.region.changes {
            for (name, Iterate { point, weights, slacks }) in [("path_iterate", &self.iterate), ("path_trial", trial)] {
                snapshot.set_vector(name, [point.as_slice(), weights, slacks].concat());
            }
        }
    }

    /// The saved path and trial, if both fit `model`.
    pub fn load(model: &Model, snapshot: &Snapshot) -> Option<(Self, Iterate)> {
        let (rows, columns) = (model.matrix.rows(), model.len());
        let read = |name: &str| {
            let (point, rest) = snapshot.vector(name, rows + 2 * columns)?.split_at(rows);
            let (weights, slacks) = rest.split_at(columns);
            Some(Iterate { point: point.to_vec(), weights: weights.to_vec(), slacks: slacks.to_vec() })
        };
        let mut path = Self { iterate: read("path_iterate")?, equations: model.normal_equations(), ..Self::default() };
        path.remember(model);
        Some((path, read("path_trial")?))
    }

    fn remember(&mut self, model: &Model) {
        (self.ids, self.origin) = (model.ids(), origin_of(model));
        (self.deletions, self.box_changes) = (model.deletions, model.region.changes);
    }

    /// Restates the iterate and `trial` for the model's present origin and columns. Returns whether the box changed.
    pub fn follow(&mut self, model: &Model, trial: &mut Iterate) -> bool {
        let (origin, has_grown) = (origin_of(model), self.box_changes != model.region.changes);
        for iterate in [&mut self.iterate, trial] {
            iterate.point.iter_mut().zip(self.origin.iter().zip(&origin)).for_each(|(z, (old, new))| *z += old - new);
            for values in [&mut iterate.weights, &mut iterate.slacks] {
                *values = model.carry(&self.ids, values).into_iter().map(Option::unwrap_or_default).collect();
            }
            for j in (0..model.level_column()).filter(|&j| has_grown && model.records[j].kind == Kind::Side) {
                let (old, new) = (iterate.slacks[j], slack(model, iterate, j));
                if old > 0.0 && new > old {
                    (iterate.slacks[j], iterate.weights[j]) = (new, iterate.weights[j] * old / new);
                }
            }
        }
        if self.deletions != model.deletions {
            self.equations = model.normal_equations().with_pivoted_qr(self.equations.pivoted_qr());
        }
        self.is_factored &= !has_grown && self.deletions == model.deletions;
        self.remember(model);
        has_grown
    }

    /// Whether the factorisation at the iterate can still be used.
    pub fn is_factored(&self) -> bool {
        self.is_factored
    }

    pub fn accept(&mut self, trial: Iterate) {
        (self.iterate, self.is_factored) = (trial, false);
    }

    /// The Newton step towards the point of the path with this duality `gap`: its end, and its shorter length.
    pub fn step(&mut self, model: &Model, gap: f64) -> Result<(Iterate, f64), FactorError> {
        self.factor(model)?;
        let (roles, mut trial) = (self.roles(model), self.iterate.clone());
        let (primal, dual) = program(model, &roles).step_factored(&mut self.equations, &mut trial, gap)?;
        Ok((trial, primal.min(dual)))
    }

    fn roles(&self, model: &Model) -> Vec<Role> {
        let mut roles = model.roles();
        self.outsiders(model).for_each(|j| roles[j] = Role::Proximal(0.0));
        roles
    }

    fn factor(&mut self, model: &Model) -> Result<(), FactorError> {
        if !self.is_factored {
            let (roles, before) = (self.roles(model), self.equations.pivoted_qr());
            program(model, &roles).factor(&mut self.equations, &self.iterate)?;
            self.factorizations += 1 + usize::from(self.equations.pivoted_qr() != before);
            self.is_factored = true;
            self.delete(model);
        }
        Ok(())
    }

    /// The cuts that are not in the barrier.
    fn outsiders(&self, model: &Model) -> impl Iterator<Item = usize> {
        model.cuts().filter(|&j| self.iterate.slacks[j] == 0.0)
    }

    fn is_in_the_way(&self, model: &Model, trial: &Iterate, j: usize) -> bool {
        slack(model, trial, j) < CLOSE * slack(model, &self.iterate, j).max(0.0)
    }

    /// Whether `trial` violates, or comes too close to, a cut that is not in the barrier.
    pub fn cuts_off(&self, model: &Model, trial: &Iterate) -> bool {
        self.outsiders(model).any(|j| self.is_in_the_way(model, trial, j))
    }

    /// Whether `trial` satisfies the barrier's constraints without their shifts.
    pub fn is_inside(&self, model: &Model, trial: &Iterate) -> bool {
        let holds = |j: usize| trial.slacks[j] == 0.0 || slack(model, trial, j) >= -ROUNDING * model.sizes[j];
        (0..model.level_column()).chain(model.cuts()).all(holds) && model.admits(&trial.point)
    }

    /// μ: the mean product of slack and weight.
    fn mean_product(&self) -> f64 {
        self.iterate.complementarity() / self.pairs()
    }

    fn pairs(&self) -> f64 {
        self.iterate.slacks.iter().filter(|slack| **slack > 0.0).count().max(1) as f64
    }

    /// Adds the `fresh` cuts and those in the way of `trial`, each by an update of the factorisation.
    ///
    /// A cut gets the slack `max(s, ‖a‖)` in the norm of the barrier's inverse Hessian, and the weight `μ/slack`. By the
    /// paper's Lemma 2, that keeps the iterate near the new path.
    pub fn add(&mut self, model: &Model, trial: &Iterate, fresh: &[usize]) -> Result<(), FactorError> {
        let is_wanted = |j: &usize| fresh.contains(j) || self.is_in_the_way(model, trial, *j);
        let wanted: Vec<usize> = self.outsiders(model).filter(is_wanted).collect();
        if wanted.is_empty() {
            return Ok(());
        }
        self.factor(model)?;
        let mu = self.mean_product();
        let radii: Vec<f64> =
            wanted.iter().map(|&j| mu.sqrt() * self.equations.inverse_norm(&model.matrix, j)).collect();
        for (&j, radius) in wanted.iter().zip(radii) {
            let shifted = slack(model, &self.iterate, j).max(CLEARANCE * radius).max(f64::MIN_POSITIVE.powf(0.25));
            (self.iterate.slacks[j], self.iterate.weights[j]) = (shifted, mu / shifted);
        }
        // Beyond this many, the updates would cost more than a new factorisation.
        self.is_factored = wanted.len() <= model.matrix.rows();
        for &j in wanted.iter().filter(|_| self.is_factored) {
            self.equations.insert(&model.matrix, j, self.iterate.weights[j] / self.iterate.slacks[j]);
        }
        Ok(())
    }

    /// Deletes the lightest cuts beyond the cap if they are far away, which by Lemma 3 hardly moves the path.
    fn delete(&mut self, model: &Model) {
        let Iterate { weights, slacks, .. } = &mut self.iterate;
        let mut held: Vec<usize> = model.cuts().filter(|&j| slacks[j] > 0.0).collect();
        let excess = held.len().saturating_sub(CUTS_PER_VARIABLE * model.matrix.rows());
        held.sort_by(|&a, &b| (weights[a] * model.sizes[a]).total_cmp(&(weights[b] * model.sizes[b])));
        for j in held.into_iter().take(excess.min(MAX_DELETIONS)) {
            let nearness = (weights[j] / slacks[j]).sqrt() * self.equations.inverse_norm(&model.matrix, j);
            if FAR * nearness <= 1.0 && self.equations.remove(&model.matrix, j) {
                (weights[j], slacks[j]) = (0.0, 0.0);
            }
        }
    }

    /// Shifts constraints and raises weights until every product is at least its share of `gap`.
    pub fn recentre(&mut self, model: &Model, gap: f64) {
        let mu = gap / self.pairs();
        let Iterate { weights, slacks, .. } = &mut self.iterate;
        let heaviest = weights.iter().zip(&model.sizes).fold(0.0, |most: f64, (x, size)| most.max((x * size).abs()));
        for ((x, s), size) in weights.iter_mut().zip(slacks).zip(&model.sizes).filter(|((_, s), _)| **s > 0.0) {
            *s = s.max(mu / x.max(HEAVY * heaviest / size));
            *x = x.max(mu / *s);
        }
        self.is_factored = false;
    }
}

fn program<'a>(model: &'a Model, roles: &'a [Role]) -> Program<'a> {
    Program { matrix: &model.matrix, rhs: &model.rhs, roles, sizes: &model.sizes, linear: &model.linear }
}

#[cfg(test)]
mod tests {
    use cutplane_core::Problem;

    use super::*;

    const FIRST_CUT: usize = 4;

    fn is_near(a: f64, b: f64) -> bool {
        (a - b).abs() < 1e-9
    }

    /// Maximises y on [−4, 3], with the cuts y ≤ each of `limits` outside the barrier. At y = 0 it is on the path for
    /// μ = 12, where Dikin's radius is 2.4.
    fn centred(limits: &[f64]) -> (Model, Path) {
        let problem = Problem::new(1).with_components(0).with_linear(vec![-1.0], 0.0).unwrap();
        let mut model = Model::new(&problem.with_bounds(vec![-4.0], vec![3.0]).unwrap());
        let mut path = Path::default();
        path.start(&model, 24.0);
        for &limit in limits {
            model.push(Kind::Feasibility, [(0, 1.0)], limit, 0.0);
        }
        path.follow(&model, &mut path.iterate.clone());
        (model, path)
    }

    fn with_all_added(limits: &[f64]) -> (Model, Path) {
        let (model, mut path) = centred(limits);
        path.add(&model, &path.iterate.clone(), &Vec::from_iter(model.cuts())).unwrap();
        (model, path)
    }

    #[test]
    fn a_cut_enters_at_least_one_radius_away_and_within_the_bound_on_proximity() {
        for (limit, slack) in [(-2.0, 2.4), (1.0, 2.4), (3.0, 3.0), (12.0, 12.0)] {
            let (model, mut path) = with_all_added(&[limit]);
            let weight = path.iterate.weights[FIRST_CUT];
            assert!(is_near(path.iterate.slacks[FIRST_CUT], slack) && is_near(weight, 12.0 / slack));
            // From the path, δ⁺ = 1/√(1 + σ²) for a cut that is σ radii away.
            let proximity = weight * path.equations.inverse_norm(&model.matrix, FIRST_CUT) / 12f64.sqrt();
            assert!(is_near(proximity, (slack / 2.4).hypot(1.0).recip()));
            assert_eq!(path.factorizations, 1);
        }
    }

    #[test]
    fn newton_steps_take_the_shift_back() {
        let (model, mut path) = with_all_added(&[-2.0]);
        let shift = |iterate: &Iterate| iterate.slacks[FIRST_CUT] - slack(&model, iterate, FIRST_CUT);
        assert!(is_near(shift(&path.iterate), 4.4) && !path.is_inside(&model, &path.iterate));
        for _ in 0..5 {
            let (trial, length) = path.step(&model, 3.0).unwrap();
            assert!(shift(&trial).abs() <= (1.0 - length) * shift(&path.iterate).abs() + 1e-9);
            path.accept(trial);
        }
        assert!(is_near(shift(&path.iterate), 0.0) && path.is_inside(&model, &path.iterate));
    }

    #[test]
    fn only_a_far_cut_beyond_the_cap_is_deleted_and_it_is_met_again() {
        let deleted = |limits: &[f64]| {
            let (model, mut path) = with_all_added(limits);
            path.is_factored = false;
            path.factor(&model).unwrap();
            (Vec::from_iter(path.outsiders(&model).map(|j| model.rhs[j])), model, path)
        };
        // Beside four cuts at a distance of 2.4, one at s is √(1 + 5s²/2.4²) radii away: four at s = 4.16.
        assert!(deleted(&[1.0, 1.0, 4.1, 1.0, 1.0]).0.is_empty());
        assert!(deleted(&[1.0, 1.0, 40.0, 1.0]).0.is_empty());
        let (limits, model, path) = deleted(&[1.0, 1.0, 4.2, 1.0, 1.0]);
        assert_eq!(limits, [4.2]);
        let at = |y: f64| Iterate { point: vec![y], ..path.iterate.clone() };
        assert!(!path.cuts_off(&model, &at(4.1)) && path.cuts_off(&model, &at(4.19)));
    }
}
