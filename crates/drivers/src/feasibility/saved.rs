//! Saves the search's state, and goes on from it.

use cutplane_core::{Cut, CutKind, HeldCut, Normal, Snapshot, Status};

use super::sides::{Side, Source, merged};
use super::{Homogenized, NAME};
use crate::saved::{check_cuts, check_point, check_work};
use crate::{Driver, RestoreError};

impl Homogenized {
    pub(super) fn save(&self) -> Snapshot {
        let held = |Side { row, scale, source }: &Side| {
            let Source::Cut(tag) = source else { return None };
            let normal = row.normal.iter().map(|&(variable, entry)| (variable, scale * entry)).collect();
            let mut cut = Cut::feasibility(Normal::Sparse(normal), scale * row.rhs);
            cut.tag.clone_from(tag);
            Some(HeldCut::new(cut, 0.0))
        };
        let mut snapshot = Snapshot::new(NAME, self.query.to_vec());
        snapshot.cuts = self.sides.inequalities.iter().filter_map(held).collect();
        snapshot.query = matches!(self.end, None | Some(Status::Feasible)).then(|| self.query.to_vec());
        (snapshot.status, snapshot.work) = (self.end, self.progress().work);
        snapshot.set_vector("fence", self.artificial_box.distances());
        snapshot
    }

    /// A verdict is found again: from the cuts, or by one more call at the point that had none.
    pub(super) fn load(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        check_point("centre", &snapshot.centre, self.query.len())?;
        snapshot.query.iter().try_for_each(|point| check_point("query", point, self.query.len()))?;
        check_cuts(&snapshot.cuts, self.query.len(), self.components, true)?;
        check_work(snapshot.work)?;
        if !self.sides.equations_hold(self.sides.start()) {
            return Ok(());
        }
        self.sides.inequalities.retain(|side| !matches!(side.source, Source::Cut(_)));
        self.artificial_box.set_distances(snapshot.vector("fence", self.artificial_box.len()));
        (self.query, self.end, self.certificate) = (snapshot.centre.clone().into(), None, None);
        let pushed = snapshot.cuts.iter().try_for_each(|HeldCut { cut, .. }| match cut.kind {
            CutKind::Feasibility { rhs, weight_limit: f64::INFINITY, .. } => {
                self.sides.push(merged(cut.normal.entries(), rhs), Source::Cut(cut.tag.clone()))
            }
            _ => Ok(()),
        });
        let centred = pushed.and_then(|()| self.rebuild());
        self.work = snapshot.work;
        if self.settle(centred).is_err() {
            self.end = Some(Status::Stalled);
        }
        if let (None, Some(point)) = (self.end, &snapshot.query) {
            self.query = point.clone().into();
        }
        Ok(())
    }
}
