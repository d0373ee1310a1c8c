//! New cuts as the Dikin ellipsoid sees them, and the step that all restarts with a direction take.

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Newton, Region};
use cutplane_linalg::{deadline, memory};
use ndarray::{Array1, Array2, ArrayView1};

/// A direction holds about this many square matrices of the order of the cuts.
const MATRICES: f64 = 8.0;
/// A sum of unit normals whose squared length is below this share of its terms' is rounding error.
pub(crate) const CANCELLED: f64 = 1e-13;
/// The accuracy of the small centres that give directions; the last Newton step squares it.
const CONE_TOLERANCE: f64 = 1e-2;

/// Cuts whose normals are taken at unit length in the metric of H⁻¹. All combinations refer to those.
pub(crate) struct Batch {
    /// τⱼ = √(aⱼᵀH⁻¹aⱼ).
    pub reaches: Array1<f64>,
    /// V = (aᵢᵀH⁻¹aⱼ / τᵢτⱼ).
    pub cosines: Array2<f64>,
    /// Row j is H⁻¹aⱼ/τⱼ.
    directions: Array2<f64>,
}

impl Batch {
    /// Factors the ellipsoid at the iterate. There is no batch of none, of more than memory holds, or of a cut without a normal.
    pub fn new(region: &mut Region, cuts: &[Inequality]) -> Result<Option<Self>, CentreError> {
        if cuts.is_empty()
            || !memory::fits(cuts.len() as f64 * (MATRICES * cuts.len() as f64 + region.dimension() as f64))
        {
            return Ok(None);
        }
        region.ellipsoid()?;
        Self::in_last_ellipsoid(region, cuts)
    }

    pub fn in_last_ellipsoid(region: &mut Region, cuts: &[Inequality]) -> Result<Option<Self>, CentreError> {
        let count = cuts.len();
        let (mut directions, mut reaches) = (Array2::zeros((count, region.dimension())), Array1::zeros(count));
        for (j, cut) in cuts.iter().enumerate() {
            let direction = region.last_ellipsoid()?.direction(cut)?;
            reaches[j] = cut.dot(direction.view()).sqrt();
            if !reaches[j].is_normal() || is_cut_short(count) {
                return Ok(None);
            }
            directions.row_mut(j).assign(&(direction / reaches[j]));
        }
        let cosines = Array2::from_shape_fn((count, count), |(i, j)| cuts[i].dot(directions.row(j)) / reaches[i]);
        Ok(Some(Self { reaches, cosines, directions }))
    }

    pub fn len(&self) -> usize {
        self.reaches.len()
    }

    /// The combination scaled to βᵀVβ = 1, unless it cancels.
    pub fn unit(&self, combination: Array1<f64>) -> Option<Array1<f64>> {
        let squared = combination.dot(&self.cosines.dot(&combination));
        (squared > CANCELLED * combination.dot(&combination)).then(|| combination / squared.sqrt())
    }

    /// The [`unit`](Self::unit) combination, if it is positive and its direction enters every cut: V·β > 0.
    pub fn entering(&self, combination: Array1<f64>) -> Option<Array1<f64>> {
        self.unit(combination).filter(|unit| unit.iter().chain(&self.cosines.dot(unit)).all(|&value| value > 0.0))
    }

    /// Adds the cuts and takes the step Δy = −α·H⁻¹Āη for the unit combination η = `dual`, and
    /// Δx = −α·X·S⁻¹·AᵀH⁻¹Āβ with new multipliers α·β for β = `primal`. The new slacks are α·V·η.
    ///
    /// With α² = ½·min xᵢsᵢ no slack or multiplier loses more than 1/√2 of itself.
    pub fn step(
        &self,
        region: &mut Region,
        cuts: &[Inequality],
        primal: ArrayView1<'_, f64>,
        dual: ArrayView1<'_, f64>,
    ) -> Result<(), CentreError> {
        let least = (&region.slacks() * &region.multipliers()).fold(1.0, |least: f64, &product| least.min(product));
        let step = -dual.dot(&self.directions);
        let multiplier_step = self.multiplier_step(region, primal)?;
        let length = safe_length(region, (0.5 * least).sqrt(), &step, &multiplier_step)?;
        let gains = self.cosines.dot(&dual) * &self.reaches * length;
        let slacks: Vec<f64> =
            cuts.iter().zip(gains).map(|(cut, gain)| cut.slack(region.point()).max(0.0) + gain).collect();
        region.displace((step * length).view(), (multiplier_step * length).view())?;
        let multipliers = &primal / &self.reaches * length;
        cuts.iter().zip(slacks).zip(multipliers).try_for_each(|((cut, s), x)| region.add_at(cut, s, x))
    }

    /// Adds the cuts and moves only the multipliers, by about `length`. The new slacks are w/x.
    pub fn step_multipliers(
        &self,
        region: &mut Region,
        cuts: &[Inequality],
        primal: ArrayView1<'_, f64>,
        length: f64,
    ) -> Result<(), CentreError> {
        let (still, multiplier_step) = (Array1::zeros(region.dimension()), self.multiplier_step(region, primal)?);
        let length = safe_length(region, length, &still, &multiplier_step)?;
        region.displace(still.view(), (multiplier_step * length).view())?;
        let multipliers = &primal / &self.reaches * length;
        cuts.iter().zip(multipliers).try_for_each(|(cut, x)| region.add_at(cut, cut.weight / x, x))
    }

    fn multiplier_step(&self, region: &Region, primal: ArrayView1<'_, f64>) -> Result<Array1<f64>, CentreError> {
        Ok(-region.products(primal.dot(&self.directions).view())? * region.multipliers() / region.slacks())
    }
}

/// Whether the deadline stops the work on so many cuts, which is cubic in their number.
pub(crate) fn is_cut_short(cuts: usize) -> bool {
    deadline::stops((cuts as f64).powi(3))
}

/// Theory keeps a step of the wanted length inside, but an ill-conditioned factor may not.
fn safe_length(
    region: &Region,
    wanted: f64,
    step: &Array1<f64>,
    multiplier_step: &Array1<f64>,
) -> Result<f64, CentreError> {
    const MOST_LOST: f64 = 0.9;
    let (slack_losses, multiplier_losses) =
        (region.products(step.view())? / region.slacks(), -multiplier_step / region.multipliers());
    let steepest = slack_losses.iter().chain(&multiplier_losses).fold(0.0, |most: f64, &loss| most.max(loss));
    Ok(if wanted * steepest > MOST_LOST { MOST_LOST / steepest } else { wanted })
}

/// The region `rows·z > 0` with the proximal term ½‖z‖², centred by the primal method; none if that fails.
pub(crate) fn centre_of_cone(rows: &Array2<f64>) -> Option<Region> {
    // Unit multipliers balance the sum of the rows.
    let mut cone = Region::new(Array1::ones(rows.nrows()).dot(rows));
    cone.set_proximal(Array1::ones(rows.ncols()).view(), Array1::zeros(rows.ncols()).view()).ok()?;
    for row in rows.rows() {
        let normal = row.iter().map(|value| -value).enumerate().filter(|entry| entry.1 != 0.0);
        cone.add_at(&Inequality::new(normal, 0.0), 1.0, 1.0).ok()?;
    }
    cone.centre(&Centring::default().with_newton(Newton::Primal).with_tolerance(CONE_TOLERANCE)).ok()?;
    Some(cone)
}
