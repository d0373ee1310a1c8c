//! Saves the method's state, and goes on from it. Each master is solved afresh, so the cuts are nearly all of it.

use cutplane_core::{HeldCut, Reply, Snapshot};

use super::{NAME, PATIENCE, SemidefiniteCuts, ask_about, held};
use crate::saved::{check_point, check_work, misfit};
use crate::{Driver, RestoreError, Step};

impl SemidefiniteCuts {
    pub(super) fn save(&self) -> Snapshot {
        let mut snapshot = Snapshot::new(NAME, self.point.clone());
        snapshot.cuts = self.cuts.iter().map(|cut| HeldCut::new(cut.as_cut(), 0.0)).collect();
        (snapshot.bound, snapshot.work) = (self.progress().bound, self.work);
        match &self.next {
            Step::Ask(query) => {
                snapshot.query = Some(query.point.to_vec());
                snapshot.set_vector("master_answer", query.point.to_vec());
                snapshot.set_vector("query_terms", vec![query.cost_weight, -query.threshold]);
            }
            Step::Done(status) => snapshot.status = Some(*status),
        }
        self.ray.iter().for_each(|ray| snapshot.set_vector("ray", ray.clone()));
        snapshot.set_scalar("idle_masters", self.idle_masters as f64);
        self.gap.save(&mut snapshot);
        snapshot.set_scalar("sharpenings", self.sharpenings.into());
        snapshot
    }

    /// The bound comes back with the next master. Until then the last counts as rough, so no verdict rests on it.
    pub(super) fn load(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        let dimension = self.costs.len();
        check_point("centre", &snapshot.centre, dimension)?;
        check_work(snapshot.work)?;
        let cuts = held::convert(Reply::cuts(snapshot.cuts.iter().map(|held| held.cut.clone())), dimension);
        let mut admitted = Vec::new();
        held::admit(&mut admitted, cuts.or_else(|fault| misfit(fault.to_string()))?);
        held::check_room(&admitted, &[], dimension).or_else(|fault| misfit(fault.to_string()))?;
        (self.cuts, self.point, self.work) = (admitted, snapshot.centre.clone(), snapshot.work);
        (self.is_feasible, self.master_error, self.proof, self.rise) = (false, None, None, 0.0);
        self.accuracy = f64::INFINITY;
        self.gap.load_size(snapshot);
        self.ray = snapshot.vector("ray", dimension).map(<[f64]>::to_vec);
        self.idle_masters = snapshot.scalar("idle_masters").map_or(0, |count| (count as usize).min(PATIENCE));
        self.sharpenings =
            snapshot.scalar("sharpenings").map_or(0, |count| (count as i32).clamp(0, super::MAX_SHARPENINGS));
        // Only the master's own answer will do as a query.
        self.next =
            match (&snapshot.query, snapshot.vector("master_answer", dimension), snapshot.vector("query_terms", 2)) {
                (Some(_), Some(point), Some(&[weight, violation])) => {
                    ask_about(point.to_vec(), f64::from(weight != 0.0), violation.max(0.0))
                }
                _ if self.cuts.is_empty() && self.work.oracle_calls == 0 => ask_about(self.point.clone(), 1.0, 0.0),
                _ => self.solve_master(),
            };
        Ok(())
    }
}
