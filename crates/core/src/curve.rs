//! Cuts that keep their curvature.

use ndarray::ArrayView1;
use serde::{Deserialize, Serialize};

use crate::{Cut, CutKind, Normal, Query, Reply, SymmetricMatrix};

/// What a [`Cut`] knows beyond its linear part. Each row `(g, h)` is the function `g·z + h`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Curve {
    /// The norm of the rows is added to a feasibility cut's `normal·z`.
    Norm(Vec<(Normal, f64)>),
    /// The sum of their squares is.
    Squares(Vec<(Normal, f64)>),
    /// The logarithm of the sum of their exponentials is.
    LogSum(Vec<(Normal, f64)>),
    /// The cut is a tangent to a function with these second derivatives at the query: the `(row, column, value)` of one
    /// triangle. They guide the next query, and need not hold anywhere else.
    Hessian(Vec<(usize, usize, f64)>),
}

impl Curve {
    /// Its rows. A Hessian has none.
    pub fn rows(&self) -> &[(Normal, f64)] {
        match self {
            Self::Norm(rows) | Self::Squares(rows) | Self::LogSum(rows) => rows,
            Self::Hessian(_) => &[],
        }
    }

    /// The `u` and `v` with which `Σ uᵢ·rowᵢ + v` touches the curve from below where the rows have these `values`. At a
    /// `weight` of zero the values are rates along a direction.
    fn support(&self, values: &[f64], weight: f64) -> (Vec<f64>, f64) {
        /// A direction is judged by the tangent this far along it.
        const FAR: f64 = 1e8;
        let scaled = |factor: f64| Vec::from_iter(values.iter().map(|value| factor * value));
        let (squares, far) = (values.iter().map(|value| value * value).sum::<f64>(), weight.recip().min(FAR));
        match self {
            Self::Norm(_) => (scaled(if squares > 0.0 { squares.sqrt().recip() } else { 0.0 }), 0.0),
            Self::Squares(_) => (scaled(2.0 * far), -squares * far * far),
            _ => {
                let largest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                let terms = Vec::from_iter(values.iter().map(|value| (far * (value - largest)).exp()));
                let total: f64 = terms.iter().sum();
                let shares = Vec::from_iter(terms.iter().map(|term| term / total));
                let entropy = shares.iter().filter(|&&share| share > 0.0).map(|share| -share * share.ln()).sum();
                (shares, entropy)
            }
        }
    }
}

impl Cut {
    /// The constraint `normal·z + ‖G·z + h‖ ≤ rhs`, from the `rows` of `G`, each with its entry of `h`.
    pub fn second_order<N: Into<Normal>>(
        rows: impl IntoIterator<Item = (N, f64)>,
        normal: impl Into<Normal>,
        rhs: f64,
    ) -> Self {
        Self::feasibility(normal, rhs).curved(Curve::Norm(listed(rows)))
    }

    /// The constraint `normal·z + ‖G·z + h‖² ≤ rhs`, likewise.
    pub fn quadratic<N: Into<Normal>>(
        rows: impl IntoIterator<Item = (N, f64)>,
        normal: impl Into<Normal>,
        rhs: f64,
    ) -> Self {
        Self::feasibility(normal, rhs).curved(Curve::Squares(listed(rows)))
    }

    /// The constraint `Σ exp(gᵢ·z + hᵢ) ≤ 1`, likewise.
    pub fn log_sum_exp<N: Into<Normal>>(rows: impl IntoIterator<Item = (N, f64)>) -> Self {
        Self::feasibility(Normal::Sparse(Vec::new()), 0.0).curved(Curve::LogSum(listed(rows)))
    }

    /// Says that the cut is the tangent, at the query, to a function that has this `hessian` there.
    pub fn with_hessian(self, hessian: &SymmetricMatrix) -> Self {
        self.curved(Curve::Hessian(hessian.entries().to_vec()))
    }

    /// The cut with this `curve`, in place of any other.
    pub fn curved(self, curve: Curve) -> Self {
        Self { curve: Some(Box::new(curve)), ..self }
    }

    /// Its tangent at `point / cost_weight`: the linear cut that follows from it, and that the point violates most.
    ///
    /// A cut whose rows do not fit the point stays as it is.
    pub fn tangent(&self, point: ArrayView1<'_, f64>, cost_weight: f64) -> Self {
        let fits = |normal: &Normal| match normal {
            Normal::Dense(values) => values.len() == point.len(),
            sparse => sparse.entries().all(|(variable, _)| variable < point.len()),
        };
        let mut tangent = Self { kind: self.kind, normal: self.normal.clone(), curve: None, tag: self.tag.clone() };
        let Some(curve) = self.curve.as_deref().filter(|curve| !matches!(curve, Curve::Hessian(_))) else {
            return tangent;
        };
        let (rows, CutKind::Feasibility { rhs, .. }) = (curve.rows(), &mut tangent.kind) else { return self.clone() };
        if !(fits(&self.normal) && rows.iter().all(|row| fits(&row.0))) {
            return self.clone();
        }
        let values = Vec::from_iter(rows.iter().map(|(normal, offset)| normal.dot(point) + cost_weight * offset));
        let (factors, constant) = curve.support(&values, cost_weight);
        let mut entries = Vec::from_iter(self.normal.entries());
        for ((normal, offset), factor) in rows.iter().zip(factors) {
            entries.extend(normal.entries().map(|(variable, value)| (variable, factor * value)));
            *rhs -= factor * offset;
        }
        *rhs -= constant;
        entries.sort_by_key(|entry| entry.0);
        let sums = entries
            .chunk_by(|one, other| one.0 == other.0)
            .map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum()));
        Self { normal: Normal::Sparse(sums.collect()), ..tangent }
    }
}

fn listed<N: Into<Normal>>(rows: impl IntoIterator<Item = (N, f64)>) -> Vec<(Normal, f64)> {
    rows.into_iter().map(|(normal, offset)| (normal.into(), offset)).collect()
}

impl Reply {
    /// The reply with the [tangent](Cut::tangent) at `query` in place of each curved cut.
    pub fn linearized(mut self, query: &Query) -> Self {
        for cut in self.cuts.iter_mut().filter(|cut| cut.curve.is_some()) {
            *cut = cut.tangent(query.point.view(), query.cost_weight);
        }
        self
    }
}
