//! Bounds from weighted cuts: within the box, and proven without it.

use cutplane_core::{HeldCut, Tag};
use cutplane_linalg::vector::max_abs;
use cutplane_linalg::{FactorError, PivotedQr};

use super::model::{Kind, Model};
use crate::cancellation::{is_rounding, leftover_share};

/// A weight that one correction shrinks below this share of itself was meant to vanish.
const VANISHED: f64 = 1e-4;
/// A residual below this is near to rounding: its square is little more than the shift of a factor.
const NEAR: f64 = 1e-6;
/// A proof that only lacks exactness gets this many more purifications.
const POLISHING_ROUNDS: usize = 3;
/// An equation's weight below this share of the heaviest is rounding. Left in, it would be all that a slack variable
/// has in its slope, and so could never cancel.
pub(super) const NOISE: f64 = 1e-13;
/// In a contradiction, a variable's terms count up to this many times the slope that would undo it across the box.
const REACH: f64 = 1e6;

/// What weights make of the problem's facts: `objective − base ≥ offset + slope·(y − origin)` at every feasible `y`.
#[derive(Debug, Clone)]
pub(crate) struct Aggregate {
    /// The weights: nonnegative on inequalities, and summing to one on each component.
    pub weights: Vec<f64>,
    pub offset: f64,
    pub slope: Vec<f64>,
    /// 1 if the objective takes part; 0 if the weights are to show that the constraints contradict each other.
    objective_weight: f64,
}

/// A bound that holds whatever the box.
#[derive(Debug, Clone)]
pub(super) struct Proof {
    /// On the objective, as if minimising. For a contradiction it is positive.
    pub bound: f64,
    pub residual: f64,
    /// Whether no more than rounding is left of the slope along any open direction. Otherwise the objective may fall
    /// there, however gently, to any depth.
    pub is_exact: bool,
    pub constraint_weights: Vec<f64>,
    pub cut_weights: Vec<(Tag, f64)>,
    /// The id of each column that takes part, with its weight.
    pub weights: Vec<(u64, f64)>,
    /// Once the model may have lost some of its cuts: a point, and the cuts as stated there.
    pub archive: Option<(Vec<f64>, Vec<HeldCut>)>,
}

/// What weights leave of one variable's slope.
struct Leftover {
    /// As a share of its terms.
    share: f64,
    is_rounding: bool,
}

impl Aggregate {
    /// From any `weights`, one for each column; those of the box, the level and the anchors are ignored.
    pub fn new(model: &Model, weights: &[f64]) -> Self {
        Self::with_objective_weight(model, weights, 1.0)
    }

    pub(super) fn with_objective_weight(model: &Model, weights: &[f64], objective_weight: f64) -> Self {
        let mut totals = vec![0.0; model.components];
        for j in model.cuts() {
            if let Kind::Optimality(k) = model.records[j].kind {
                totals[k] += weights[j].max(0.0);
            }
        }
        // Under a level constraint, all weights share a factor.
        let common = if objective_weight > 0.0 && !totals.is_empty() {
            totals.iter().sum::<f64>() / totals.len() as f64
        } else {
            1.0
        };
        let (mut normalised, mut offset) = (vec![0.0; model.len()], 0.0);
        let mut slope: Vec<f64> = model.linear.iter().map(|c| objective_weight * c).collect();
        for j in model.facts().filter(|&j| weights[j] != 0.0) {
            normalised[j] = match model.records[j].kind {
                Kind::Optimality(k) => objective_weight * weights[j].max(0.0) / totals[k],
                Kind::Equation => weights[j] / common,
                _ => weights[j].max(0.0) / common,
            };
            offset -= normalised[j] * model.rhs[j];
            model.matrix.add_to(j, normalised[j], &mut slope);
        }
        if objective_weight > 0.0 && !totals.iter().all(|&total| total > 0.0) {
            offset = f64::NEG_INFINITY;
        }
        slope.truncate(model.dimension);
        Self { weights: normalised, offset, slope, objective_weight }
    }

    /// The side of the box that the slope falls towards along variable `i`, and how far away that is.
    fn downhill(&self, model: &Model, i: usize) -> (usize, f64) {
        let side = usize::from(self.slope[i] < 0.0);
        (side, model.rhs[model.side_column(side, i)])
    }

    /// The least over the box of the aggregate plus `½·proximal_weight·Σ(zᵢ/unitᵢ)²`. At a weight of zero, this bounds
    /// `objective − base` within the box.
    pub fn least(&self, model: &Model, proximal_weight: f64) -> f64 {
        let along = |i: usize| {
            let (rate, curvature) = (self.slope[i].abs(), proximal_weight / model.region.units[i].powi(2));
            let distance = self.downhill(model, i).1.min(rate / curvature);
            distance * (0.5 * curvature * distance - rate)
        };
        let least = self.offset + (0..model.dimension).map(along).sum::<f64>();
        if least.is_nan() { f64::NEG_INFINITY } else { least }
    }

    /// For each artificial side that the slope falls towards: the side, its variable, and how far the aggregate
    /// would fall over the box's width.
    pub(super) fn leaks(&self, model: &Model) -> Vec<(usize, usize, f64)> {
        let leak = |i: usize| (self.downhill(model, i).0, i, self.slope[i].abs() * model.region.width(i));
        (0..model.dimension)
            .map(leak)
            .filter(|&(side, i, fall)| fall > 0.0 && model.region.is_artificial(side, i))
            .collect()
    }

    /// The sum of the [`leaks`](Self::leaks).
    pub fn leak(&self, model: &Model) -> f64 {
        self.leaks(model).iter().map(|leak| leak.2).sum()
    }

    /// The largest share of its own terms that is left in the slope, where no bound of the user's stops its fall.
    pub(super) fn residual(&self, model: &Model) -> f64 {
        self.open_share(model, &self.leftovers(model))
    }

    /// How far the slope can fall along variable `i` before it meets the user's bound.
    fn room(&self, model: &Model, i: usize) -> f64 {
        (model.region.bounds[self.downhill(model, i).0][i] - model.origin[i]).abs()
    }

    fn open_share(&self, model: &Model, leftovers: &[Leftover]) -> f64 {
        let open = (0..model.dimension).filter(|&i| self.room(model, i).is_infinite());
        max_abs(&open.map(|i| leftovers[i].share).collect::<Vec<_>>())
    }

    fn leftovers(&self, model: &Model) -> Vec<Leftover> {
        let mut own: Vec<f64> = model.linear.iter().map(|c| self.objective_weight * c.abs()).collect();
        let mut borrowed = vec![0.0; own.len()];
        for j in model.facts().filter(|&j| self.weights[j] != 0.0) {
            let terms = if matches!(model.records[j].kind, Kind::Optimality(_)) { &mut own } else { &mut borrowed };
            model.matrix.entries(j).for_each(|(row, value)| terms[row] += (self.weights[j] * value).abs());
        }
        let steepest = max_abs(&own[..model.dimension]);
        let share = |i: usize| {
            let terms = own[i] + borrowed[i];
            if self.objective_weight == 0.0 && self.offset > 0.0 {
                self.slope[i].abs() / terms.min(REACH * self.offset / model.region.width(i))
            } else {
                leftover_share(self.slope[i], terms, steepest)
            }
        };
        let leftover = |i: usize| match own[i] + borrowed[i] {
            0.0 => Leftover { share: 0.0, is_rounding: true },
            terms => Leftover { share: share(i), is_rounding: is_rounding(self.slope[i], terms) },
        };
        (0..model.dimension).map(leftover).collect()
    }

    /// The proof that these weights are, if they cancel to `allowed`.
    ///
    /// What is left of the slope is charged up to the user's bound. If it is rounding, or meets no bound, it is charged
    /// across the box. So is the rounding of the cuts themselves.
    fn proof(&self, model: &Model, allowed: f64) -> Option<Proof> {
        let leftovers = self.leftovers(model);
        let residual = self.open_share(model, &leftovers);
        let is_flat = |i: usize| leftovers[i].is_rounding && leftovers[i].share <= allowed;
        let fall = |i: usize| {
            let room = Some(self.room(model, i)).filter(|room| room.is_finite() && !is_flat(i));
            self.slope[i].abs() * room.unwrap_or(self.downhill(model, i).1)
        };
        let rounding =
            f64::EPSILON * model.facts().map(|j| self.weights[j].abs() * model.records[j].terms).sum::<f64>();
        let bound = self.objective_weight * model.base + self.offset
            - (0..model.dimension).map(fall).sum::<f64>()
            - 4.0 * rounding;
        let tagged =
            |j: usize| Some((model.records[j].tag.clone()?, self.weights[j])).filter(|(_, weight)| *weight > 0.0);
        (residual <= allowed && bound.is_finite()).then(|| Proof {
            bound,
            residual,
            is_exact: (0..model.dimension).all(|i| is_flat(i) || self.room(model, i).is_finite()),
            archive: None,
            constraint_weights: self.weights[model.known()].to_vec(),
            cut_weights: model.cuts().filter_map(tagged).collect(),
            weights: model
                .facts()
                .map(|j| (model.records[j].id, self.weights[j]))
                .filter(|pair| pair.1 != 0.0)
                .collect(),
        })
    }

    /// Moves what the box carries onto the facts, with one factorisation: the least relative change of the weights
    /// that cancels the slope, Δx = −X²·Aᵀ·(A·X²·Aᵀ)⁻¹·slope. Weights that this would make negative vanish.
    ///
    /// What a proof `is_near` to rounding lacks is often up to weights so slight that their squares are lost in the
    /// factor. So one `X` then gives way to the weights' typical sizes.
    fn purified(&self, model: &Model, is_near: bool) -> Result<Self, FactorError> {
        let (mut weights, mut imbalance) = (self.weights.clone(), vec![0.0; model.matrix.rows()]);
        for i in 0..model.dimension {
            let side = self.downhill(model, i).0;
            if model.region.is_artificial(side, i) {
                imbalance[i] = -self.slope[i];
            } else {
                weights[model.side_column(side, i)] = self.slope[i].abs();
            }
        }
        let heaviest = weights.iter().zip(&model.sizes).fold(0.0, |most: f64, (x, size)| most.max((x * size).abs()));
        let is_equation = |j: usize| model.records[j].kind == Kind::Equation;
        let typical = |j: usize| {
            if matches!(model.records[j].kind, Kind::Optimality(_)) { 1.0 } else { heaviest / model.sizes[j] }
        };
        let scale = |j: usize| match (is_equation(j), is_near) {
            (true, _) => typical(j).powi(2),
            (false, true) => weights[j] * typical(j),
            (false, false) => weights[j].powi(2),
        };
        let mut equations = model.normal_equations();
        // In many variables most tries fail for want of cuts, so the dearer factor waits for one that is near.
        if model.has_many_variables() && !is_near {
            equations = equations.with_pivoted_qr(PivotedQr::Never);
        }
        equations.factor(&model.matrix, &(0..model.len()).map(scale).collect::<Vec<_>>())?;
        let (changes, _) = equations.solve_augmented(&model.matrix, &imbalance, &vec![0.0; model.len()], 0.0);
        for j in model.facts() {
            let changed = weights[j] + changes[j];
            let is_kept = if is_equation(j) {
                changed.abs() > NOISE * heaviest / model.sizes[j]
            } else {
                changed > VANISHED * weights[j]
            };
            weights[j] = if is_kept { changed } else { 0.0 };
        }
        Ok(Self::with_objective_weight(model, &weights, self.objective_weight))
    }

    /// A proof from these weights. They are purified until it is exact and reaches the `wanted` bound, for about so
    /// many `rounds`, which are added to `factorizations`.
    pub(super) fn prove(
        mut self,
        model: &Model,
        allowed: f64,
        wanted: f64,
        rounds: usize,
        factorizations: &mut usize,
    ) -> Option<Proof> {
        let mut best = self.proof(model, allowed);
        for round in 0..rounds + POLISHING_ROUNDS {
            // No purification can lift the bound above the aggregate's height at a feasible origin.
            let is_hopeless = self.objective_weight * model.base + self.offset < wanted;
            let is_final = |proof: &Proof| proof.is_exact && (proof.bound >= wanted || is_hopeless);
            let is_spent = round >= rounds && best.as_ref().is_none_or(|proof| proof.is_exact);
            if is_spent || best.as_ref().is_some_and(is_final) || !self.offset.is_finite() {
                break;
            }
            *factorizations += 1;
            let Ok(purified) = self.purified(model, self.residual(model) <= NEAR) else { break };
            self = purified;
            let rank = |proof: &Option<Proof>| proof.as_ref().map(|it| (it.bound >= wanted, it.is_exact, it.bound));
            let proof = self.proof(model, allowed);
            if rank(&proof) > rank(&best) {
                best = proof;
            }
        }
        best
    }
}
