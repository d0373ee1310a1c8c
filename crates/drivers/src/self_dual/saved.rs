//! Saves the method's state, goes on from it, or starts near an earlier solution.

use cutplane_core::{HeldCut, Snapshot, Status, WarmStart, Work};

use super::SelfDual;
use super::errors::Errors;
use super::master::Master;
use crate::RestoreError;
use crate::saved::{check_cuts, check_point, check_work, finite, misfit};

impl SelfDual {
    /// Begins with the cuts of `start`, and near its point and weights if that is better than the cold start.
    ///
    /// Call it before the first reply. Missing multipliers count as zero.
    pub fn warm_start(&mut self, start: &WarmStart) -> Result<(), RestoreError> {
        if !self.settings.method().takes(crate::Feature::WarmStart) {
            return misfit("the method self-dual-published has a fixed start");
        }
        let dimension = self.master.embedding.rhs().len();
        let point = start.point().map_or_else(|| vec![0.0; dimension], |point| point.to_vec());
        let weights = start.multipliers().map_or_else(Vec::new, |weights| weights.to_vec());
        check_point("point", &point, dimension)?;
        check_cuts(start.cuts(), dimension, 0, true)?;
        let cut_weights = self.master.take_over(start.cuts());
        self.is_warm = self.master.start_near(&point, &weights, &cut_weights);
        self.errors = Errors::of(&self.master, self.settings.gap_tolerance());
        Ok(())
    }

    /// Forgets the run so far, and starts cold with `cuts` after this `work`.
    pub(super) fn restart_with(&mut self, cuts: &[HeldCut], work: Work) {
        self.master.forget_cuts();
        self.master.take_over(cuts);
        self.errors = Errors::of(&self.master, self.settings.gap_tolerance());
        (self.best, self.ended, self.work) = (None, None, work);
        (self.least_error, self.idle, self.strictness, self.is_warm) = (f64::INFINITY, 0, 1.0, false);
    }

    pub(super) fn save(&self) -> Snapshot {
        let mut snapshot = self.master.snapshot(self.settings.method().name());
        snapshot.query = self.ended.is_none().then(|| self.query().point.iter().map(|&y| finite(y)).collect());
        (snapshot.status, snapshot.work) = (self.ended, self.work);
        for (name, value) in [
            ("target_phi", self.target_phi),
            ("least_error", self.least_error),
            ("idle", self.idle as f64),
            ("strictness", self.strictness),
            ("is_warm", self.is_warm.into()),
        ] {
            snapshot.set_scalar(name, value);
        }
        snapshot
    }

    pub(super) fn load(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        let dimension = self.master.embedding.rhs().len();
        check_point("centre", &snapshot.centre, dimension)?;
        check_cuts(&snapshot.cuts, dimension, 0, true)?;
        check_work(snapshot.work)?;
        self.master.forget_cuts();
        let cut_weights = self.master.take_over(&snapshot.cuts);
        let is_exact = self.master.resume(snapshot).is_some();
        if !is_exact {
            self.master.start_near(&snapshot.centre, &snapshot.constraint_weights, &cut_weights);
        }
        let scalar = |name: &str| snapshot.scalar(name).filter(|value| is_exact && *value > 0.0);
        self.target_phi = scalar("target_phi").unwrap_or(self.master.embedding.phi());
        self.least_error = scalar("least_error").unwrap_or(f64::INFINITY);
        self.idle = scalar("idle").map_or(0, |idle| (idle as usize).min(super::PATIENCE));
        self.strictness = scalar("strictness").map_or(1.0, |share| share.min(1.0));
        (self.errors, self.work, self.is_warm) =
            (Errors::of(&self.master, self.settings.gap_tolerance()), snapshot.work, scalar("is_warm").is_some());
        self.best = Some((self.master.embedding.point().clone(), self.errors.optimum));
        // A verdict stands only if the point still bears it out.
        self.ended = snapshot
            .status
            .filter(|&status| is_exact && (status == Status::Stalled || self.prospect() == Some(status)));
        Ok(())
    }
}

impl Master {
    /// The cuts and the iterate, under the name of a `method`.
    pub fn snapshot(&self, method: &str) -> Snapshot {
        let (embedding, point) = (&self.embedding, self.embedding.point());
        let mut snapshot = Snapshot::new(method, self.duals(point, point.tau).iter().map(|&y| finite(y)).collect());
        let weight = |column: usize| finite(point.x[column] / point.tau * self.rhs_unit);
        snapshot.cuts = self.cuts().map(|(column, cut)| HeldCut::new(cut, weight(column))).collect();
        snapshot.constraint_weights = self.constraint_columns.iter().map(|&column| weight(column)).collect();
        let vectors = [("x", &point.x), ("s", &point.s), ("w", &point.w), ("z", &point.z), ("y", &point.y)];
        vectors.into_iter().for_each(|(name, values)| snapshot.set_vector(name, values.clone()));
        snapshot.set_vector("path_residuals", embedding.path_residuals().to_vec());
        for (name, value) in [("tau", point.tau), ("kappa", point.kappa), ("phi", embedding.phi())] {
            snapshot.set_scalar(name, value);
        }
        snapshot
    }

    /// Moves to the very iterate of `snapshot`, if it holds one that fits.
    pub fn resume(&mut self, snapshot: &Snapshot) -> Option<()> {
        let mut point = self.embedding.point().clone();
        let vectors =
            [("x", &mut point.x), ("s", &mut point.s), ("w", &mut point.w), ("z", &mut point.z), ("y", &mut point.y)];
        for (name, values) in vectors {
            *values = snapshot.vector(name, values.len())?.to_vec();
        }
        (point.tau, point.kappa) = (snapshot.scalar("tau")?, snapshot.scalar("kappa")?);
        let path_residuals = snapshot.vector("path_residuals", point.x.len())?;
        self.embedding.resume(point, snapshot.scalar("phi")?, path_residuals).then_some(())
    }
}
