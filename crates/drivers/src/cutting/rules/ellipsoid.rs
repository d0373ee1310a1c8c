//! The ellipsoid method, with deep cuts. Stored cuts shrink the ellipsoid until none excludes its centre, and only
//! then is the oracle asked.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;
use cutplane_linalg::vector::{add_scaled, dot};

use super::kelley::Kelley;
use super::separation::{Halfspace, broken_constraint, broken_side, tangent};
use crate::cutting::model::Model;
use crate::cutting::rule::{News, Proposal, Rule};

/// The most cuts between two calls, so that limits and interrupts are noticed.
const MAX_CUTS: usize = 2000;
/// The ellipsoid keeps the points that may beat the best by this share of the tolerance.
const WORTHWHILE: f64 = 0.5;
/// A query goes part of the way from the best point to the centre; if it gains nothing, its cut excludes the centre
/// too. That part changes by these factors after a gain and after none, down to the least.
const BOLDER: f64 = 1.5;
const SHYER: f64 = 0.8;
const LEAST_REACH: f64 = 0.25;

#[derive(Debug, Default)]
pub(super) struct Ellipsoid {
    /// With the region's count of changes when it was drawn around the box.
    body: Option<(Body, usize)>,
    /// The origin that the body's centre is relative to.
    origin: Vec<f64>,
    /// The share of the way to the centre by which the last query fell short of it.
    restraint: f64,
    /// The id of the newest cut at the last query.
    newest_cut: Option<u64>,
    /// Chooses when the ellipsoid is empty, or has no centre worth a call.
    fallback: Kelley,
}

impl Rule for Ellipsoid {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        // A reply that only repeats cuts suggests that they are complete: their minimiser is then the better query.
        let newest_cut = model.records.last().map(|record| record.id);
        if std::mem::replace(&mut self.newest_cut, newest_cut) == newest_cut && news.value.is_some() {
            return self.fallback.propose(model, news);
        }
        let mut body = match self.body.take() {
            Some((mut body, changes)) if changes == model.region.changes => {
                add_scaled(&mut body.centre, 1.0, &model.relative(&self.origin)[..model.dimension]);
                body
            }
            _ => Body::around_box(model)?,
        };
        let mut z = vec![0.0; model.linear.len()];
        for cuts in 0..=MAX_CUTS {
            z[..model.dimension].copy_from_slice(&body.centre);
            match objection(model, &z, WORTHWHILE * news.tolerance).filter(|_| cuts < MAX_CUTS) {
                Some(halfspace) if body.cut(&halfspace) => {}
                Some(_) => return self.fallback.propose(model, news),
                None => break,
            }
        }
        self.body = Some((body, model.region.changes));
        self.origin.clone_from(&model.origin);
        if broken_side(model, &z).is_some() || !model.admits(&z) {
            return self.fallback.propose(model, news);
        }
        let reach = 1.0 - self.restraint;
        self.restraint = 1.0 - (reach * if news.gain > 0.0 { BOLDER } else { SHYER }).clamp(LEAST_REACH, 1.0);
        z.iter_mut().for_each(|entry| *entry *= 1.0 - self.restraint);
        Ok(Proposal { z: Some(z), aggregate: None, minimum: None })
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        snapshot.set_scalar("restraint", self.restraint);
        if let Some((body, _)) = self.body.as_ref().filter(|(_, changes)| *changes == model.region.changes) {
            snapshot.set_vector("ellipsoid_centre", body.centre.iter().zip(&self.origin).map(|(z, y)| y + z).collect());
            snapshot.set_vector("ellipsoid_axes", body.axes.clone());
        }
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.restraint = snapshot.scalar("restraint").map_or(0.0, |share| share.clamp(0.0, 1.0 - LEAST_REACH));
        let n = model.dimension;
        let saved = snapshot.vector("ellipsoid_centre", n).zip(snapshot.vector("ellipsoid_axes", n.saturating_mul(n)));
        if let Some((centre, axes)) = saved {
            self.body = Some((
                Body { centre: model.relative(centre)[..n].to_vec(), axes: axes.to_vec() },
                model.region.changes,
            ));
            self.origin.clone_from(&model.origin);
        }
    }

    fn factorizations(&self) -> usize {
        self.fallback.factorizations()
    }
}

/// Why `z` cannot be `margin` better than the best point, if that is known already.
fn objection(model: &Model, z: &[f64], margin: f64) -> Option<Halfspace> {
    broken_side(model, z).or_else(|| broken_constraint(model, z)).or_else(|| {
        let (estimate, normal) = tangent(model, z);
        (estimate > -margin).then_some(Halfspace { normal, excess: estimate + margin })
    })
}

/// The points `centre + B·u` with `‖u‖ ≤ 1`. Rounding cannot make `B·Bᵀ` indefinite, as it would a stored product.
#[derive(Debug)]
struct Body {
    centre: Vec<f64>,
    /// `B`, column after column.
    axes: Vec<f64>,
}

impl Body {
    fn around_box(model: &Model) -> Result<Self, FactorError> {
        let (n, mut axes) = (model.dimension, Vec::new());
        if !cutplane_linalg::memory::fits((n as f64).powi(2)) || axes.try_reserve_exact(n.saturating_mul(n)).is_err() {
            return Err(FactorError::OutOfMemory(n));
        }
        axes.resize(n * n, 0.0);
        (0..n).for_each(|i| axes[i * n + i] = 0.5 * (n as f64).sqrt() * model.region.width(i));
        let middle = |i| 0.5 * (model.rhs[model.side_column(1, i)] - model.rhs[model.side_column(0, i)]);
        Ok(Self { centre: (0..n).map(middle).collect(), axes })
    }

    /// Becomes the least ellipsoid around its part in a `halfspace` made at its centre. False if there is no such part.
    ///
    /// With p = Bᵀa/‖Bᵀa‖ and depth α = excess/‖Bᵀa‖, the centre moves by −(1 + nα)/(n + 1)·Bp, and B is scaled by
    /// n(1 − α)/(n + 1) along p and by n·√((1 − α²)/(n² − 1)) across it.
    fn cut(&mut self, Halfspace { normal, excess }: &Halfspace) -> bool {
        let order = self.centre.len().max(1);
        let mut p: Vec<f64> = self.axes.chunks_exact(order).map(|axis| dot(axis, normal)).collect();
        let reach = dot(&p, &p).sqrt();
        if !(*excess < reach && reach.is_finite()) {
            return false;
        }
        p.iter_mut().for_each(|entry| *entry /= reach);
        let mut radius = vec![0.0; order];
        self.axes.chunks_exact(order).zip(&p).for_each(|(axis, &share)| add_scaled(&mut radius, share, axis));

        let (n, depth) = (order as f64, excess / reach);
        let along = n * (1.0 - depth) / (n + 1.0);
        let across = if order == 1 { along } else { n * ((1.0 - depth * depth) / (n * n - 1.0)).sqrt() };
        add_scaled(&mut self.centre, -(1.0 + n * depth) / (n + 1.0), &radius);
        for (axis, share) in self.axes.chunks_exact_mut(order).zip(p) {
            let factor = (along - across) * share;
            axis.iter_mut().zip(&radius).for_each(|(entry, radius)| *entry = across * *entry + factor * radius);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_cut_of_the_disc_passes_through_the_corners_and_the_tip_of_the_cap() {
        let mut body = Body { centre: vec![0.0; 2], axes: vec![1.0, 0.0, 0.0, 1.0] };
        assert!(body.cut(&Halfspace { normal: vec![2.0, 0.0], excess: 1.2 }));
        for [x, y] in [[-1.0, 0.0], [-0.6, 0.8], [-0.6, -0.8]] {
            let u = [(x - body.centre[0]) / body.axes[0], (y - body.centre[1]) / body.axes[3]];
            assert!((dot(&u, &u) - 1.0).abs() < 1e-14);
        }
    }

    #[test]
    fn an_interval_is_cut_exactly_until_nothing_is_left() {
        let mut body = Body { centre: vec![0.0], axes: vec![4.0] };
        assert!(body.cut(&Halfspace { normal: vec![-1.0], excess: 2.0 }));
        assert_eq!((body.centre[0], body.axes[0]), (3.0, 1.0));
        assert!(!body.cut(&Halfspace { normal: vec![1.0], excess: 1.5 }));
    }
}
