//! Saves the method's state, goes on from it, or starts with the cuts of an earlier run.

use std::collections::HashMap;

use cutplane_core::{Cut, CutKind, HeldCut, Incumbent, Normal, Snapshot, Status, WarmStart};

use super::CuttingPlane;
use super::consistency::Sample;
use super::master::{Master, Task};
use super::model::{Kind, Model};
use super::planner::{Next, Request};
use super::proof::Aggregate;
use crate::RestoreError;
use crate::saved::{check_cuts, check_point, check_work, finite, misfit};

/// The most purifications that may rebuild a saved proof.
const PROOF_ROUNDS: usize = 2;
/// A start is projected to this share of its squared distance, or to this complementarity.
const PROJECTION_ACCURACY: f64 = 1e-2;
const PROJECTION_FLOOR: f64 = 1e-10;
/// A cut's right-hand side is off by less than this share of the magnitudes that were summed into it.
const GATHERED_ROUNDING: f64 = 8.0 * f64::EPSILON;

impl CuttingPlane {
    /// Begins at the point of `start`, or the nearest that the known constraints allow, and with its cuts.
    ///
    /// Call it before the first reply. The oracle is asked there first: no saved value becomes an incumbent.
    pub fn warm_start(&mut self, start: &WarmStart) -> Result<(), RestoreError> {
        let Some(point) = start.point().map(|point| point.to_vec()) else { return misfit("it holds no point") };
        let mut warm = self.afresh_at("point", &point, start.cuts())?;
        if warm.has_crossed_bounds() {
            return Ok(());
        }
        let cuts = start.cuts().iter().map(|held| held.cut.clone());
        let (constraints, supports) = cuts.partition(|cut| matches!(cut.kind, CutKind::Feasibility { .. }));
        warm.pool.admit(&mut warm.model, constraints, &point, warm.sign, 0);
        let is_inside = warm.move_inside();
        warm.pool.admit(&mut warm.model, supports, &point, warm.sign, 0);
        warm.next = Next::exact(warm.model.origin.clone());
        if !is_inside {
            _ = warm.advance();
        }
        *self = warm;
        Ok(())
    }

    /// Warm-starts from the incumbent, with units and a box to match, if that has come in from a far start.
    pub(super) fn start_again_if_back(&mut self) -> bool {
        if self.incumbent.is_none() || self.verdict().is_some() || !self.model.region.is_outsized(self.best_point()) {
            return false;
        }
        let (work, gap, incumbent) = (self.work(), self.gap, self.incumbent.clone());
        if self.warm_start(&WarmStart::at(self.best_point().to_vec()).with_cuts(self.lasting_cuts())).is_err() {
            return false;
        }
        (self.work, self.gap, self.incumbent) = (work, gap, incumbent);
        self.pace.begin_again(work.oracle_calls);
        self.bounds.tighten(gap.relative());
        true
    }

    /// The cuts at the best point, each weakened by the rounding that it may have gathered, which a `Cut` cannot carry.
    pub(super) fn lasting_cuts(&self) -> Vec<HeldCut> {
        let (model, step) = (&self.model, self.model.relative(self.best_point()));
        let lasting = |j: usize| {
            let rounding = GATHERED_ROUNDING * (model.records[j].terms + model.magnitude(j, &step));
            let cut = cut_of(model, j, model.rhs[j] + rounding, self.sign);
            HeldCut::new(cut.moved_by(step.as_slice().into()), finite(model.records[j].weight))
        };
        // The components' bounds need not hold in the next problem.
        let bounds: HashMap<usize, f64> = self.problem.component_bounds().collect();
        let is_bound = |cut: &Cut| match cut.kind {
            CutKind::Optimality { component, value, .. }
                if cut.tag.is_none() && cut.normal.entries().next().is_none() =>
            {
                bounds.get(&component).is_some_and(|bound| self.sign * (value - bound) <= 0.0)
            }
            _ => false,
        };
        model.cuts().map(lasting).filter(|held| !is_bound(&held.cut)).collect()
    }

    /// The proof's cuts as stated at a point, and that point.
    fn stated_proof(&self) -> (Vec<f64>, Vec<HeldCut>) {
        let (model, proof) = (&self.model, self.bounds.proof.as_ref());
        proof.and_then(|proof| proof.archive.clone()).unwrap_or_else(|| {
            let held = |&(id, weight): &(u64, f64)| {
                let j = model.column_of(id).filter(|j| model.cuts().contains(j))?;
                Some(HeldCut::new(cut_of(model, j, model.rhs[j], self.sign), weight))
            };
            (model.origin.clone(), proof.iter().flat_map(|proof| &proof.weights).filter_map(held).collect())
        })
    }

    /// Copies the proof's cuts, before any are deleted.
    pub(super) fn archive_proof(&mut self) {
        let stated = self.stated_proof();
        self.bounds.proof.iter_mut().zip([stated]).for_each(|(proof, stated)| proof.archive = Some(stated));
        self.bounds.drop_doubtful();
    }

    /// The proof's cuts at the best point.
    pub(super) fn proving_cuts(&self) -> Vec<HeldCut> {
        let (centre, cuts) = self.stated_proof();
        let step: Vec<f64> = self.best_point().iter().zip(centre).map(|(to, from)| to - from).collect();
        cuts.into_iter().map(|held| HeldCut::new(held.cut.moved_by(step.as_slice().into()), held.weight)).collect()
    }

    /// A driver on the same problem that knows nothing yet, with its origin at the bounds' nearest point to `point`.
    fn afresh_at(&self, what: &str, point: &[f64], cuts: &[HeldCut]) -> Result<Self, RestoreError> {
        check_point(what, point, self.model.dimension)?;
        check_cuts(cuts, self.model.dimension, self.model.components, false)?;
        let problem = self.problem.clone().with_start(point.to_vec()).or_else(|error| misfit(error.to_string()))?;
        Ok(Self::idle(problem, self.settings, self.recipe.clone()))
    }

    /// Projects the origin on the known constraints, if it breaks them. Returns whether it satisfies them now.
    fn move_inside(&mut self) -> bool {
        let model = &self.model;
        if model.admits(&model.relative(&model.origin)) {
            return true;
        }
        let task = Task { linear: false, proximal_weight: 1.0, level: None, initial_complementarity: 1.0 };
        let projection = self.master.solve(model, task, |iterate, steps| {
            let allowed = (PROJECTION_ACCURACY * model.squared_length(&iterate.point)).max(PROJECTION_FLOOR);
            (steps == 0 || iterate.complementarity() > allowed || !model.admits(&iterate.point))
                .then_some(0.1 * allowed)
        });
        self.master = Master::after(&self.master);
        let point = projection.ok().map(|iterate| model.absolute(&iterate.point));
        let point = point.filter(|point| model.admits(&model.relative(point)));
        point.inspect(|point| self.model.move_origin(point)).is_some()
    }

    pub(super) fn save(&self) -> Snapshot {
        let model = &self.model;
        let mut snapshot = Snapshot::new(self.recipe.name, model.origin.clone());
        let held = |j: usize| HeldCut::new(cut_of(model, j, model.rhs[j], self.sign), finite(model.records[j].weight));
        snapshot.cuts = model.cuts().map(held).collect();
        snapshot.constraint_weights = model.known().map(|j| finite(model.records[j].weight)).collect();
        snapshot.incumbent =
            self.incumbent.as_ref().map(|(best, _)| Incumbent::new(best.point.clone(), self.sign * best.value));
        snapshot.query = self.next.query().map(|request| request.point.clone());
        snapshot.status = self.next.status();
        (snapshot.bound, snapshot.work) = (self.figures().1, self.work());

        let records = &model.records[model.cuts()];
        snapshot.set_vector("cut_calls", records.iter().map(|record| record.call as f64).collect());
        snapshot.set_vector("cut_terms", records.iter().map(|record| record.terms).collect());
        snapshot.set_vector("cut_importance", records.iter().map(|record| finite(record.importance)).collect());
        if let Some(proof) = self.bounds.proof.as_ref().filter(|_| self.next != Next::Ended(Status::Infeasible)) {
            let mut weights = vec![0.0; model.len()];
            let held = proof.weights.iter().filter_map(|&(id, weight)| Some((model.column_of(id)?, weight)));
            held.for_each(|(j, weight)| weights[j] = weight);
            snapshot.set_vector("proof_weights", weights.split_off(model.facts().start));
        }
        snapshot.set_scalar("is_anchored", self.is_anchored.into());
        snapshot.set_scalar("is_exact", self.next.query().is_some_and(|request| request.is_exact).into());
        snapshot.set_scalar("incumbent_call", self.incumbent.as_ref().map_or(0, |(best, _)| best.call) as f64);
        snapshot.set_scalar("takes_inexact", self.bounds.takes_inexact.into());
        snapshot.set_scalar("retreats", self.retreats as f64);
        model.region.save(&mut snapshot);
        self.gap.save(&mut snapshot);
        self.pace.save(&mut snapshot);
        self.rule.save(model, &mut snapshot);
        snapshot
    }

    pub(super) fn load(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        let mut loaded = self.afresh_at("centre", &snapshot.centre, &snapshot.cuts)?;
        check_work(snapshot.work)?;
        let incumbent = snapshot.incumbent.as_ref().map(|best| ("incumbent", &best.point));
        for (what, point) in incumbent.into_iter().chain(snapshot.query.as_ref().map(|point| ("query", point))) {
            check_point(what, point, self.model.dimension)?;
            if !loaded.has_crossed_bounds() && !loaded.model.region.allows(point) {
                return misfit(format!("its {what} lies outside the bounds"));
            }
        }
        loaded.work = snapshot.work;
        if !loaded.has_crossed_bounds() {
            loaded.gap.load(snapshot);
            loaded.bounds.tighten(loaded.gap.relative());
            loaded.load_model(snapshot);
            loaded.load_incumbent(snapshot);
            loaded.load_bounds(snapshot);
            loaded.retreats = snapshot.scalar("retreats").map_or(0, |count| count as usize);
            loaded.pace.load(snapshot);
            loaded.rule.load(&loaded.model, snapshot);
            match (&snapshot.query, snapshot.status) {
                (Some(point), _) => {
                    let is_exact = snapshot.scalar("is_exact") != Some(0.0);
                    loaded.next = Next::Asking(Request { point: point.clone(), is_exact });
                }
                (None, Some(Status::Stalled)) => loaded.next = Next::Ended(Status::Stalled),
                (None, _) => _ = loaded.advance(),
            }
        }
        *self = loaded;
        Ok(())
    }

    fn load_model(&mut self, snapshot: &Snapshot) {
        let (model, count) = (&mut self.model, snapshot.cuts.len());
        model.region.load(snapshot, &model.origin);
        // With each height at its highest cut from the first, no digits are lost in moving it there.
        let mut tops = vec![f64::NEG_INFINITY; model.components];
        for held in &snapshot.cuts {
            if let CutKind::Optimality { component, value, .. } = held.cut.kind {
                tops[component] = tops[component].max(self.sign * value);
            }
        }
        model.heights = tops.iter().map(|&top| finite(top)).collect();
        // The components' bounds are there already, stated for heights of zero.
        for j in model.cuts() {
            if let Kind::Optimality(k) = model.records[j].kind {
                model.rhs[j] += model.heights[k];
                model.records[j].terms += model.heights[k].abs();
            }
        }
        let cuts = snapshot.cuts.iter().map(|held| held.cut.clone()).collect();
        let columns = self.pool.admit(model, cuts, &snapshot.centre, self.sign, 0);
        let [calls, terms, importance] = ["cut_calls", "cut_terms", "cut_importance"]
            .map(|name| snapshot.vector(name, count))
            .map(|values| move |k: usize| values.map_or(0.0, |values| values[k]));
        for (k, (&j, held)) in columns.iter().zip(&snapshot.cuts).enumerate() {
            let record = &mut model.records[j];
            (record.call, record.terms) = (calls(k) as usize, record.terms.max(terms(k)));
            (record.importance, record.weight) = (importance(k), held.weight);
        }
        model
            .known()
            .zip(&snapshot.constraint_weights)
            .for_each(|(j, &weight)| model.records[j].weight = finite(weight));
        model.measure_again();
        model.refresh();
        self.is_anchored = snapshot.scalar("is_anchored").is_some_and(|flag| flag != 0.0)
            && model.origin == snapshot.centre
            && tops.iter().all(|top| top.is_finite())
            && model.admits(&model.relative(&model.origin));
        self.news.query = model.relative(&model.origin);
    }

    /// Takes the incumbent, unless the problem or the cuts contradict it.
    fn load_incumbent(&mut self, snapshot: &Snapshot) {
        let Some(Incumbent { point, value, .. }) = &snapshot.incumbent else { return };
        let call = snapshot.scalar("incumbent_call").map_or(0, |call| call as usize);
        let sample = Sample { call, point: point.clone(), value: self.sign * value };
        let objective = self.model.known_objective(point) + sample.value;
        if objective.is_finite()
            && self.model.admits(&self.model.relative(point))
            && self.consistency.check_value(&self.model, &sample, &self.gap).is_ok()
        {
            self.incumbent = Some((sample, objective));
        }
    }

    /// Derives the bounds again from the saved weights.
    fn load_bounds(&mut self, snapshot: &Snapshot) {
        let (model, bounds) = (&self.model, &mut self.bounds);
        bounds.takes_inexact |= snapshot.scalar("takes_inexact") == Some(1.0);
        if let Some(weights) = snapshot.vector("proof_weights", model.facts().len()) {
            let aggregate = Aggregate::new(model, &[vec![0.0; model.facts().start].as_slice(), weights].concat());
            bounds.proof = bounds.prove(model, aggregate, f64::NEG_INFINITY, PROOF_ROUNDS);
        }
        if self.is_anchored {
            let latest: Vec<f64> = model.records.iter().map(|record| record.weight).collect();
            bounds.offer_within_box(model, &Aggregate::new(model, &latest));
        }
    }
}

/// Column `j` with this right-hand side, as a reply at the origin would state it.
fn cut_of(model: &Model, j: usize, rhs: f64, sign: f64) -> Cut {
    let record = &model.records[j];
    let entries = model.matrix.entries(j).filter(|&(row, _)| row < model.dimension);
    let mut cut = if let Kind::Optimality(k) = record.kind {
        let slope = Normal::Sparse(entries.map(|(row, value)| (row, sign * value)).collect());
        Cut::optimality(k, sign * (model.heights[k] - rhs), slope)
    } else {
        let normal = Normal::Sparse(entries.collect());
        let rhs = rhs + normal.dot((&model.origin).into());
        Cut::feasibility(normal, rhs)
    };
    if let Normal::Sparse(entries) = &cut.normal
        && entries.len() == model.dimension
    {
        cut.normal = Normal::Dense(entries.iter().map(|entry| entry.1).collect());
    }
    cut.tag.clone_from(&record.tag);
    cut
}
