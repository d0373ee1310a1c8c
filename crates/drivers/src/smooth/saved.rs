//! Saves the method's state, and goes on from it.

use cutplane_core::{Cut, HeldCut, Incumbent, Normal, Snapshot, Status};

use super::{NAME, ProximalSmooth};
use crate::RestoreError;
use crate::cutting::consistency::{ConsistencyCheck, Sample};
use crate::driver::State;
use crate::dual::{Kind, Record};
use crate::proximal::WeightControl;
use crate::saved::{check_cuts, check_point, check_work, finite, misfit};

/// Without a query to go on from, the master starts at this share of the objective's size as its duality gap.
const RESTART_GAP: f64 = 1e-3;

impl ProximalSmooth {
    pub(super) fn save(&self) -> Snapshot {
        let (master, sign) = (&self.master, self.master.known.sign);
        let (bundle, progress) = (&master.bundle, crate::Driver::progress(self));
        let held = |(j, record): (usize, &Record)| {
            let normal =
                |factor: f64| Normal::Sparse(bundle.normals.entries(j).map(|(i, a)| (i, factor * a)).collect());
            let mut cut = match record.kind {
                Kind::Component(k) => Cut::optimality(k, sign * bundle.height(j, &master.anchor), normal(sign)),
                _ => Cut::feasibility(normal(1.0), -record.offset),
            };
            cut.tag = bundle.histories[j].tag.as_deref().cloned();
            HeldCut::new(cut, finite(record.weight))
        };
        let mut snapshot = Snapshot::new(NAME, master.anchor.clone());
        let (known, cuts) = bundle.records.split_at(bundle.known);
        snapshot.cuts = (bundle.known..).zip(cuts).map(held).collect();
        snapshot.constraint_weights = known.iter().map(|record| finite(record.weight)).collect();
        snapshot.incumbent =
            self.incumbent.as_ref().map(|(best, _)| Incumbent::new(best.point.clone(), sign * best.value));
        snapshot.query = self.next.query().map(|candidate| candidate.point.clone());
        (snapshot.status, snapshot.bound) = (self.next.status(), progress.bound);
        snapshot.work = progress.work;
        let histories = &bundle.histories[bundle.known..];
        snapshot.set_vector("cut_calls", histories.iter().map(|history| history.call as f64).collect());
        snapshot.set_vector("cut_uses", histories.iter().map(|history| history.used as f64).collect());
        snapshot.set_vector("cut_idleness", cuts.iter().map(|record| record.is_idle.into()).collect());
        snapshot.set_vector("side_weights", master.dual.sides.iter().map(|side| side.weight).collect());
        snapshot.set_vector("side_slacks", master.dual.sides.iter().map(|side| side.slack).collect());
        snapshot.set_vector("slopes", master.dual.slopes.clone());
        snapshot.set_scalar("proximal_pull", master.proximal_weight);
        snapshot.set_scalar("fruitless", self.fruitless as f64);
        snapshot.set_scalar("takes_inexact", self.takes_inexact.into());
        self.control.save(&mut snapshot);
        self.gap.save(&mut snapshot);
        snapshot
    }

    pub(super) fn load(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        let ranges = &self.master.known.ranges;
        check_point("centre", &snapshot.centre, ranges.len())?;
        check_cuts(&snapshot.cuts, ranges.len(), self.master.bundle.groups.len(), true)?;
        check_work(snapshot.work)?;
        let incumbent = snapshot.incumbent.as_ref().map(|best| ("incumbent", &best.point));
        for (what, point) in incumbent.into_iter().chain(snapshot.query.as_ref().map(|point| ("query", point))) {
            check_point(what, point, ranges.len())?;
            if point.iter().zip(ranges).any(|(y, range)| !(range[0]..=range[1]).contains(y)) {
                return misfit(format!("its {what} lies outside the bounds"));
            }
        }
        if ranges.iter().any(|range| range[0] > range[1]) {
            return Ok(());
        }
        self.load_master(snapshot);
        let (known, bundle) = (&self.master.known, &self.master.bundle);
        let sample = |best: &Incumbent| Sample { call: 0, point: best.point.clone(), value: known.sign * best.value };
        let worth = |sample: Sample| (known.value(&sample.point) + sample.value, sample);
        let best = snapshot.incumbent.as_ref().map(sample).map(worth);
        let best = best.filter(|(objective, best)| objective.is_finite() && bundle.admits(&best.point, bundle.known));
        self.incumbent = best.map(|(objective, best)| (best, objective));
        self.consistency = ConsistencyCheck::new(bundle.groups.len(), known.sign, &self.settings);
        self.proof = None;
        self.control = WeightControl::load(snapshot);
        self.gap.load(snapshot);
        self.takes_inexact = self.settings.trusts_oracle || snapshot.scalar("takes_inexact") == Some(1.0);
        (self.work, self.fruitless) = (snapshot.work, snapshot.scalar("fruitless").map_or(0, |n| n as u8).into());
        self.next = match &snapshot.query {
            Some(point) => State::Asking(self.master.candidate_at(point.clone())),
            None => {
                let gap = RESTART_GAP * self.best().map_or(1.0, |best| best.abs().max(self.gap.size()));
                self.plan(&snapshot.centre, gap).unwrap_or(State::Ended(Status::Stalled))
            }
        };
        Ok(())
    }

    fn load_master(&mut self, snapshot: &Snapshot) {
        let master = &mut self.master;
        let (bundle, sign) = (&mut master.bundle, master.known.sign);
        let entry = |name: &str, length: usize| {
            let values = snapshot.vector(name, length);
            move |k: usize| values.map_or(0.0, |values| values[k].max(0.0))
        };
        bundle.forget_cuts();
        for (record, &weight) in bundle.records.iter_mut().zip(&snapshot.constraint_weights) {
            record.weight = finite(weight);
        }
        let [calls, uses, idleness] =
            ["cut_calls", "cut_uses", "cut_idleness"].map(|name| entry(name, snapshot.cuts.len()));
        let call = |count: f64| (count as usize).min(snapshot.work.oracle_calls);
        for (k, held) in snapshot.cuts.iter().enumerate() {
            let column = bundle.records.len();
            bundle.admit(held.cut.clone(), &snapshot.centre, sign, call(calls(k)));
            if let Some(record) = bundle.records.get_mut(column) {
                record.weight = held.weight.max(0.0);
                record.is_idle = idleness(k) > 0.0;
                bundle.histories[column].used = call(uses(k));
            }
        }
        let [weights, slacks] = ["side_weights", "side_slacks"].map(|name| entry(name, master.dual.sides.len()));
        for (k, side) in master.dual.sides.iter_mut().enumerate() {
            (side.weight, side.slack) = (weights(k), slacks(k));
        }
        master.proximal_weight =
            snapshot.scalar("proximal_pull").filter(|proximal_weight| *proximal_weight > 0.0).unwrap_or(1.0);
        master.anchor.clone_from(&snapshot.centre);
        master.dual.factorizations = snapshot.work.factorizations;
        master.dual.least.iter_mut().zip(&master.anchor).for_each(|(least, &point)| least.point = point);
        if let Some(slopes) = snapshot.vector("slopes", master.anchor.len()) {
            let minimiser = master.known.minimiser(master.proximal_weight, &master.anchor);
            master.dual.least = master.dual.minimisers(slopes, minimiser);
            master.dual.slopes = slopes.to_vec();
        }
    }
}
