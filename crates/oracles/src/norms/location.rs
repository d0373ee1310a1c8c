//! Fermat–Weber problems as sums of norms.

use cutplane_core::{ModelError, Problem, check_length, check_values};
use ndarray::{Array2, ArrayView1, ArrayView2, Axis};

use super::{NormSum, Row, is_exponent, is_weight};

impl NormSum {
    /// Places one facility: `min Σ weightsᵢ·‖x − siteᵢ‖ₚ`, with a row of `sites` for each site.
    pub fn location(sites: ArrayView2<'_, f64>, weights: ArrayView1<'_, f64>, p: f64) -> Result<Self, ModelError> {
        Self::locations(sites, weights.insert_axis(Axis(0)), Array2::zeros((1, 1)).view(), p)
    }

    /// Places a facility for each row of `weights`: `min Σ weightsₖᵢ·‖xₖ − siteᵢ‖ₚ + Σ linksₖₗ·‖xₖ − xₗ‖ₚ`.
    ///
    /// Both `linksₖₗ` and `linksₗₖ` count. The variables are the coordinates, one facility after another.
    pub fn locations(
        sites: ArrayView2<'_, f64>,
        weights: ArrayView2<'_, f64>,
        links: ArrayView2<'_, f64>,
        p: f64,
    ) -> Result<Self, ModelError> {
        let (facilities, axes) = (weights.nrows(), sites.ncols());
        check_length("a facility's weights", sites.nrows(), weights.ncols())?;
        check_length("a row of the links", facilities, links.ncols())?;
        check_length("a column of the links", facilities, links.nrows())?;
        check_values("the sites", sites, f64::is_finite)?;
        check_values("the weights", weights, is_weight)?;
        check_values("the links", links, is_weight)?;
        check_values("the norm's p", [&p], is_exponent)?;

        let start: Vec<f64> = weights.outer_iter().flat_map(|weights| centroid(sites, weights)).collect();
        let mut sum = Self::over(Problem::new(facilities * axes).with_start(start)?);
        for k in 0..facilities {
            for (site, &weight) in sites.outer_iter().zip(weights.row(k)) {
                let row = |axis: usize| Row { normal: vec![(k * axes + axis, 1.0)], target: site[axis] };
                sum.push(weight, (0..axes).map(row), p);
            }
            for l in 0..k {
                let row = |axis| Row { normal: vec![(k * axes + axis, 1.0), (l * axes + axis, -1.0)], target: 0.0 };
                sum.push(links[(k, l)] + links[(l, k)], (0..axes).map(row), p);
            }
        }
        Ok(sum)
    }
}

/// The weighted mean of the sites, or their plain mean if no weight is positive.
fn centroid(sites: ArrayView2<'_, f64>, weights: ArrayView1<'_, f64>) -> Vec<f64> {
    let total = weights.sum();
    let share = |weight: &f64| if total > 0.0 { weight / total } else { 1.0 / weights.len() as f64 };
    let mean = |coordinates: ArrayView1<'_, f64>| coordinates.iter().zip(weights).map(|(x, w)| x * share(w)).sum();
    sites.columns().into_iter().map(mean).collect()
}
