//! One constraint for every index of a set, and the search for those that a point violates.

use cutplane_core::ModelError;
use cutplane_linalg::vector::dot;
use ndarray::{ArrayView1, ArrayViewMut1};

use super::SemiInfiniteError;
use super::climb::Peak;
use super::index_set::{IndexSet, Lattice};
use super::samples::Samples;

type Linear<'a> = dyn Fn(ArrayView1<'_, f64>, ArrayViewMut1<'_, f64>) -> f64 + Send + Sync + 'a;
type Convex<'a> = dyn Fn(ArrayView1<'_, f64>, ArrayView1<'_, f64>, ArrayViewMut1<'_, f64>) -> f64 + Send + Sync + 'a;

/// The user's function.
pub(super) enum Form<'a> {
    Linear(Box<Linear<'a>>),
    Convex(Box<Convex<'a>>),
}

/// A point `x = point/weight`. Violations are multiplied by the weight, so that zero stands for a direction.
#[derive(Clone, Copy)]
pub(super) struct Probe<'a> {
    pub point: &'a [f64],
    pub weight: f64,
    /// `x` itself, or a far point along the direction.
    pub tangent_at: &'a [f64],
}

impl Form<'_> {
    /// Writes the normal of the cut `normal·x ≤ rhs` at `index`, and returns its right-hand side.
    pub fn cut(&self, tangent_at: &[f64], index: &[f64], normal: &mut [f64]) -> f64 {
        normal.fill(0.0);
        match self {
            Self::Linear(row) => {
                let least = row(index.into(), (&mut *normal).into());
                normal.iter_mut().for_each(|value| *value = -*value);
                -least
            }
            // g(y, s) + ∇g·(x − y) ≤ 0
            Self::Convex(function) => {
                let value = function(tangent_at.into(), index.into(), (&mut *normal).into());
                dot(normal, tangent_at) - value
            }
        }
    }

    pub fn violation(&self, probe: Probe<'_>, index: &[f64], normal: &mut [f64]) -> f64 {
        let rhs = self.cut(probe.tangent_at, index, normal);
        dot(normal, probe.point) - probe.weight * rhs
    }
}

pub(super) struct Family<'a> {
    pub form: Form<'a>,
    pub is_grid: bool,
    number: usize,
    samples: Samples,
    /// For a fine grid: fewer samples, from which most violations are found sooner.
    coarse: Option<Samples>,
}

impl<'a> Family<'a> {
    pub fn new(number: usize, set: &IndexSet, form: Form<'a>, variables: usize) -> Result<Self, ModelError> {
        let (lattice, coarse) = (set.lattice(variables)?, set.coarse_lattice(variables));
        Ok(Self {
            form,
            is_grid: set.is_grid(),
            number,
            samples: Samples::new(lattice),
            coarse: coarse.map(Samples::new),
        })
    }

    pub fn lattice(&self) -> &Lattice {
        &self.samples.lattice
    }

    /// Every local maximum of the violation that the search finds, violated or not.
    ///
    /// A fine grid is not scanned in full if a search from its coarse samples finds a violation above `enough`; and
    /// if it has none above a finite `enough`, the maxima are those of the coarse search.
    pub fn peaks(&mut self, probe: Probe<'_>, enough: f64) -> Result<Vec<Peak>, SemiInfiniteError> {
        let not_finite = |index| SemiInfiniteError::NotFinite { family: self.number, index };
        if let Some(coarse) = &mut self.coarse {
            let peaks = coarse.peaks(&self.form, probe).map_err(not_finite)?;
            let grid = Some(&self.samples.lattice);
            let peaks = refined(peaks, &coarse.lattice, grid, &self.form, probe).map_err(not_finite)?;
            if peaks.iter().any(|peak| peak.height > enough)
                || (enough.is_finite() && self.samples.are_at_most(&self.form, probe, enough))
            {
                return Ok(peaks);
            }
        }
        let peaks = self.samples.peaks(&self.form, probe).map_err(not_finite)?;
        if self.is_grid {
            Ok(peaks)
        } else {
            refined(peaks, &self.samples.lattice, None, &self.form, probe).map_err(not_finite)
        }
    }
}

/// Climbs from each of the `peaks` of `lattice`, keeping to the points of `grid` if there is one.
fn refined(
    mut peaks: Vec<Peak>,
    lattice: &Lattice,
    grid: Option<&Lattice>,
    form: &Form<'_>,
    probe: Probe<'_>,
) -> Result<Vec<Peak>, Vec<f64>> {
    let (mut normal, mut flaw) = (vec![0.0; probe.point.len()], None);
    let mut violation = |index: &mut [f64]| {
        grid.inspect(|grid| grid.snap(index));
        let violation = form.violation(probe, index, &mut normal);
        if !violation.is_finite() {
            flaw = Some(index.to_vec());
        }
        violation
    };
    for peak in &mut peaks {
        peak.height = violation(&mut peak.index);
        peak.climb(lattice, &mut violation);
    }
    flaw.map_or(Ok(peaks), Err)
}
