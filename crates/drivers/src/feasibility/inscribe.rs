//! Finds a ball among the true rows, or the proof that there is none, by the method of centres on its radius.

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Region};
use cutplane_core::Status;
use ndarray::{Array1, ArrayView1, s};

use super::artificial_box::ArtificialBox;
use super::certificate::Certificate;
use super::sides::Sides;

/// Enough rounds to go from the box's size to rounding error, at no less than a halving each.
const MAX_ROUNDS: usize = 200;
/// The floor under the radius weighs this many times all other rows together.
const FLOOR_WEIGHT: f64 = 4.0;
/// Each round raises the floor by this share of its slack.
const RISE: f64 = 0.9;
/// The largest radius counts as found once it is known to this share of its distance from the wanted one.
const SETTLED: f64 = 1e-3;

/// How a search for a ball ended.
pub(super) enum Finding {
    /// The centre of a ball that is about large enough.
    Ball(Array1<f64>),
    /// There is none, in the box or outside it.
    Proof(Status, Certificate),
    /// There is none in the box, or rounding hides it. The search got to this point.
    Nothing(Array1<f64>),
}

pub(super) struct Search<'a> {
    pub sides: &'a Sides,
    pub artificial_box: &'a ArtificialBox,
    pub radius: f64,
}

impl Search<'_> {
    /// Maximises r with aᵢ·y + r ≤ cᵢ, from any `start`. Returns the factorisations as well.
    pub fn run(&self, start: ArrayView1<'_, f64>) -> Result<(Finding, usize), CentreError> {
        let (mut region, mut floor) = self.lifted(start)?;
        let (last, rows) = (start.len(), region.len() - 1);
        let (mut point, mut proof) = (start.to_owned(), None);
        let mut fits = false;
        for _ in 0..MAX_ROUNDS {
            match region.centre(&Centring::default()) {
                Err(CentreError::NoCentre) => break,
                result => result?,
            };
            point.assign(&region.point().slice(s![..last]));
            // The multipliers balance, so the largest radius is at most r + Σ xᵢsᵢ / Σ xᵢ.
            let (r, x) = (region.point()[last], region.multipliers().slice_move(s![..rows]));
            let gap = x.dot(&region.slacks().slice(s![..rows])) / x.sum();
            if r + gap < self.radius {
                proof = self.prove(x, point.view()).or(proof);
            }
            let is_final = matches!(proof, Some((Status::Infeasible, _))) || (proof.is_some() && r > 0.0);
            fits = r >= (1.0 - SETTLED) * self.radius && gap <= r;
            if is_final || fits || (r < self.radius && gap <= SETTLED * (self.radius - r)) {
                break;
            }
            floor += RISE * (r - floor);
            region.shift(rows, -floor, FLOOR_WEIGHT * rows as f64)?;
        }
        let finding = match proof {
            Some((status, certificate)) => Finding::Proof(status, certificate),
            None if fits => Finding::Ball(point),
            None => Finding::Nothing(point),
        };
        Ok((finding, region.factorizations()))
    }

    /// The region in (y, r), with a floor under r as its last row, and that floor.
    fn lifted(&self, start: ArrayView1<'_, f64>) -> Result<(Region, f64), CentreError> {
        let rows: Vec<Inequality> =
            self.artificial_box.rows().chain(self.sides.inequalities.iter().map(|side| side.row.clone())).collect();
        let least = rows.iter().fold(0.0, |least: f64, row| least.min(row.slack(start)));
        let margin = self.artificial_box.reach().max(-least);
        let mut region = Region::new(start.iter().copied().chain([least - margin]).collect::<Array1<f64>>());
        region.set_equations(&self.sides.equation_rows())?;
        for mut row in rows {
            row.normal.push((start.len(), 1.0));
            region.add(&row)?;
        }
        let floor = least - 2.0 * margin;
        region.add(&Inequality::new([(start.len(), -1.0)], -floor).weighted(FLOOR_WEIGHT * region.len() as f64))?;
        Ok((region, floor))
    }

    /// The box's multipliers are left out: the rest must cancel without them.
    fn prove(&self, multipliers: ArrayView1<'_, f64>, point: ArrayView1<'_, f64>) -> Option<(Status, Certificate)> {
        let mut weights = vec![0.0; self.sides.equations.len()];
        weights.extend(multipliers.iter().skip(self.artificial_box.len()));
        let certificate = Certificate::near(self.sides, weights, point)?;
        Some((certificate.verdict(self.radius)?, certificate))
    }
}
