//! Saves the method's state, and goes on from it. Each master is solved afresh, so the cuts are nearly all of it.

use cutplane_core::{HeldCut, Reply, Snapshot};
use ndarray::{Array1, ArrayView1};

use super::held::Held;
use super::{CurvedCuts, MAX_SHARPENINGS, PATIENCE, Source, hessian};
use crate::saved::{check_point, check_work, misfit};
use crate::{Driver, RestoreError, Step, audit};

impl<const SEMIDEFINITE: bool> CurvedCuts<SEMIDEFINITE> {
    pub(super) fn save(&self) -> Snapshot {
        let mut snapshot = Snapshot::new(Self::NAME, self.point.clone());
        snapshot.cuts = self.cuts.stated_at(ArrayView1::from(&self.point)).map(|cut| HeldCut::new(cut, 0.0)).collect();
        (snapshot.bound, snapshot.work) = (self.progress().bound, self.work);
        snapshot.incumbent.clone_from(&self.incumbent);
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
        snapshot.set_scalar("box_radius", self.radius);
        self.gap.save(&mut snapshot);
        snapshot.set_scalar("sharpenings", self.sharpenings.into());
        snapshot
    }

    /// The bound comes back with the next master. Until then the query counts as a guess, so no verdict rests on it.
    pub(super) fn load(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        let dimension = self.point.len();
        let incumbent = snapshot.incumbent.iter().map(|incumbent| &incumbent.point);
        incumbent
            .chain(&snapshot.query)
            .chain([&snapshot.centre])
            .try_for_each(|point| check_point("point", point, dimension))?;
        check_work(snapshot.work)?;
        let saved = Reply::cuts(snapshot.cuts.iter().map(|held| held.cut.clone()));
        audit::check_curved_form(&saved, dimension, self.problem.components(), SEMIDEFINITE)
            .or_else(|fault| misfit(fault.to_string()))?;
        let centre = Array1::from(snapshot.centre.clone());
        self.cuts = Held::default();
        for mut cut in saved.cuts {
            hessian::take(&mut cut);
            self.cuts.admit(cut, &centre, &self.problem);
        }
        self.cuts.has_replaced = SEMIDEFINITE && snapshot.work.cuts > snapshot.cuts.len();
        (self.point, self.work) = (snapshot.centre.clone(), snapshot.work);
        (self.source, self.proof, self.anchor, self.margin) = (Source::Guess, None, None, 0.0);
        self.models.clear();
        self.incumbent = snapshot.incumbent.clone().filter(|incumbent| incumbent.value.is_finite());
        self.gap.load_size(snapshot);
        self.ray = snapshot.vector("ray", dimension).map(<[f64]>::to_vec);
        self.radius = snapshot.scalar("box_radius").unwrap_or(0.0).max(self.radius);
        self.idle_masters = snapshot.scalar("idle_masters").map_or(0, |count| (count as usize).min(PATIENCE));
        self.sharpenings = snapshot.scalar("sharpenings").map_or(0, |count| (count as i32).clamp(0, MAX_SHARPENINGS));
        // Only the master's own answer will do as a ray.
        let is_own = snapshot.vector("master_answer", dimension) == snapshot.query.as_deref();
        self.next = match (snapshot.query.clone(), snapshot.vector("query_terms", 2).filter(|_| is_own)) {
            (Some(ray), Some(&[0.0, violation])) if SEMIDEFINITE => Self::ask_about(ray, 0.0, violation.max(0.0)),
            (Some(point), terms) if terms.is_some() || !SEMIDEFINITE => {
                self.point.clone_from(&point);
                Self::ask_about(point, 1.0, terms.map_or(0.0, |terms| terms[1].max(0.0)))
            }
            _ if snapshot.cuts.is_empty() && self.work.oracle_calls == 0 => {
                Self::ask_about(self.point.clone(), 1.0, 0.0)
            }
            _ => self.solve_master().or_else(|fault| misfit(fault.to_string()))?,
        };
        Ok(())
    }
}
