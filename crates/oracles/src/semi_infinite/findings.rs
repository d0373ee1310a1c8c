//! What an outcome means for a semi-infinite program: where it touches, and what the search could not see.

use cutplane_core::{Outcome, Status};
use ndarray::Array1;

use super::climb::Peak;
use super::family::{Family, Probe};
use super::{SemiInfiniteError, SemiInfiniteOracle};

/// An interior method leaves some weight on every cut. Below this share of its family's heaviest, a point is not listed.
const NEGLIGIBLE: f64 = 1e-4;

/// An index at which a constraint holds the solution back.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ActivePoint {
    /// Which family of constraints, from zero in the order given.
    pub family: usize,
    /// The index `s`.
    pub index: Array1<f64>,
    /// Its Lagrange multiplier, or its share in the contradiction if the program is infeasible.
    pub weight: f64,
}

/// An outcome, restated in the terms of a semi-infinite program.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// By family, and then by index. Off a grid, the cuts around one maximum of the violation count as one point.
    pub active_points: Vec<ActivePoint>,
    /// The largest `b(s) − a(s)·x` or `g(x, s)` that a new search finds at the outcome's point. Negative inside.
    pub violation: f64,
    /// What the search can miss; `None` if every index set is a grid.
    pub caveat: Option<String>,
}

impl SemiInfiniteOracle<'_> {
    /// Searches once more at the point of `outcome`, and gathers its weights by index.
    pub fn findings(&mut self, outcome: &Outcome) -> Result<Findings, SemiInfiniteError> {
        self.check_length(outcome.point.len())?;
        let point = outcome.point.to_vec();
        let probe = Probe { point: &point, weight: 1.0, tangent_at: &point };
        let mut findings = Findings { active_points: Vec::new(), violation: f64::NEG_INFINITY, caveat: self.caveat() };
        for (number, family) in self.families.iter_mut().enumerate() {
            let peaks = family.peaks(probe, f64::INFINITY)?;
            findings.violation = peaks.iter().fold(findings.violation, |most, peak| most.max(peak.height));
            let weighted = outcome.cut_weights.iter().filter_map(|(tag, weight)| {
                let (owner, index) = tag.decode::<(usize, Vec<f64>)>().ok()?;
                let is_own = owner == number && index.len() == family.lattice().axes() && *weight > 0.0;
                is_own.then(|| ActivePoint { family: number, index: index.into(), weight: *weight })
            });
            let is_merged = !family.is_grid && outcome.status != Status::Infeasible;
            findings.active_points.extend(gathered(weighted, family, if is_merged { &peaks } else { &[] }));
        }
        Ok(findings)
    }

    /// What the search can miss, in a sentence; `None` if every index set is a grid.
    pub fn caveat(&self) -> Option<String> {
        let lattices = self.families.iter().filter(|family| !family.is_grid).map(Family::lattice);
        let spacings = lattices.flat_map(|lattice| (0..lattice.axes()).map(|axis| lattice.spacing(axis)));
        spacings.reduce(f64::max).map(|spacing| {
            format!(
                "the search samples the index at steps of up to {spacing:.1e} and refines each local maximum, so it \
                 can miss a violation narrower than two steps; the bound holds regardless"
            )
        })
    }
}

/// Joins the points that have the same nearest peak, or without `peaks` the same index, at their weighted mean.
fn gathered(points: impl Iterator<Item = ActivePoint>, family: &Family<'_>, peaks: &[Peak]) -> Vec<ActivePoint> {
    let mut groups: Vec<(Vec<f64>, ActivePoint)> = Vec::new();
    for point in points {
        let distance = |peak: &Peak| -> f64 {
            let steps = |axis: usize| (peak.index[axis] - point.index[axis]) / family.lattice().spacing(axis);
            (0..peak.index.len()).map(|axis| steps(axis).powi(2)).filter(|square| square.is_finite()).sum()
        };
        let nearest = peaks.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let key = nearest.map_or_else(|| point.index.to_vec(), |peak| peak.index.clone());
        match groups.iter_mut().find(|(other, _)| *other == key) {
            Some((_, group)) => {
                group.weight += point.weight;
                let shift = (&point.index - &group.index) * (point.weight / group.weight);
                group.index += &shift;
            }
            None => groups.push((key, point)),
        }
    }
    groups.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    let heaviest = groups.iter().fold(0.0, |most: f64, (_, group)| most.max(group.weight));
    groups.into_iter().map(|(_, group)| group).filter(|group| group.weight >= NEGLIGIBLE * heaviest).collect()
}
