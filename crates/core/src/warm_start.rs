//! What an earlier solve hands to the next.

use ndarray::{Array1, ArrayView1};

use crate::{Cut, CutKind, HeldCut, LpSolution, Outcome};

/// Where a solve should begin: a point, multipliers, cuts, or any of them together.
///
/// The point and the multipliers are only guesses, so they may be stale, infeasible or wrong. Cuts are taken as true.
///
/// ```
/// use cutplane_core::WarmStart;
///
/// let start = WarmStart::at(vec![1.0, 2.0]).with_multipliers(vec![0.5]);
/// assert!(start.cuts().is_empty());
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
pub struct WarmStart {
    point: Option<Array1<f64>>,
    multipliers: Option<Array1<f64>>,
    cuts: Vec<HeldCut>,
}

impl WarmStart {
    /// Begins at `point`: a problem's variables, or a model's columns.
    pub fn at(point: impl Into<Array1<f64>>) -> Self {
        Self { point: Some(point.into()), ..Self::default() }
    }

    /// Begins from these `multipliers`: the duals of a model's rows, or the weights of a problem's known constraints.
    pub fn with_multipliers(self, multipliers: impl Into<Array1<f64>>) -> Self {
        Self { multipliers: Some(multipliers.into()), ..self }
    }

    /// Begins with these `cuts`, stated as a reply at the point would state them.
    ///
    /// Each must be one that the oracle of the new solve could give. Changes to the `Problem` itself (its bounds, its
    /// linear objective, its known constraints) never spoil a cut.
    pub fn with_cuts(self, cuts: impl IntoIterator<Item = HeldCut>) -> Self {
        Self { cuts: cuts.into_iter().collect(), ..self }
    }

    /// Keeps only the cuts that `is_valid` accepts, such as the columns that a branch allows.
    pub fn retain_cuts(mut self, mut is_valid: impl FnMut(&Cut) -> bool) -> Self {
        self.cuts.retain(|held| is_valid(&held.cut));
        self
    }

    /// Drops the cuts, which makes the start safe for an oracle that has changed in any way.
    pub fn without_cuts(self) -> Self {
        self.with_cuts([])
    }

    /// The point, if there is one.
    pub fn point(&self) -> Option<ArrayView1<'_, f64>> {
        self.point.as_ref().map(|vector| vector.view())
    }

    /// The multipliers, if there are any.
    pub fn multipliers(&self) -> Option<ArrayView1<'_, f64>> {
        self.multipliers.as_ref().map(|vector| vector.view())
    }

    /// The cuts.
    pub fn cuts(&self) -> &[HeldCut] {
        &self.cuts
    }
}

impl Outcome {
    /// The point, the weights and the cuts, for a solve with the same oracle.
    ///
    /// If the oracle has changed, take the start [`without_cuts`](WarmStart::without_cuts).
    pub fn warm_start(&self) -> WarmStart {
        let multipliers = Some(self.constraint_weights.clone()).filter(|weights| !weights.is_empty());
        WarmStart { point: Some(self.point.clone()), multipliers, cuts: self.cuts.clone() }
    }
}

impl LpSolution {
    /// The values and the duals, for a solve of a changed model. It is empty if there are neither.
    pub fn warm_start(&self) -> WarmStart {
        WarmStart { point: self.values.clone(), multipliers: self.duals.clone(), cuts: Vec::new() }
    }
}

impl Cut {
    /// The same cut, stated for a query that lies `step` from the one that it answered.
    ///
    /// Like indexing, it panics if `step` is too short.
    pub fn moved_by(mut self, step: ArrayView1<'_, f64>) -> Self {
        if let CutKind::Optimality { value, .. } = &mut self.kind {
            *value += self.normal.dot(step);
        }
        self
    }
}
