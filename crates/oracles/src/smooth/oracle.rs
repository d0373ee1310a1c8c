//! Answers queries with tangents to the objective and to the violated constraints.

use std::sync::Arc;

use cutplane_core::{Cut, Normal, Oracle, OracleError, Outcome, Query, Reply, Tag};
use ndarray::{Array1, ArrayView1, s};
use serde::{Deserialize, Serialize};

use super::function::{Sample, is_usable};
use super::{SmoothProgram, Tangent};

/// A direction is judged by the tangents this far along it.
const FAR: f64 = 1e8;

/// Which function a cut came from, and where it touches.
#[derive(Debug)]
struct Contact {
    /// `None` for the objective.
    constraint: Option<usize>,
    point: Arc<Array1<f64>>,
}

/// What one call added to the oracle.
#[derive(Serialize, Deserialize)]
struct Note {
    point: Vec<f64>,
    /// The constraints that hold strictly at `point`, with their values.
    insides: Vec<(usize, f64)>,
    /// Each new contact's constraint, and where it touches if that is not `point`.
    contacts: Vec<(Option<usize>, Option<Vec<f64>>)>,
}

/// The oracle of a [`SmoothProgram`]. It gives a cut for each violated constraint, deepest first.
#[derive(Debug)]
pub struct SmoothOracle<'a> {
    program: SmoothProgram<'a>,
    /// For each constraint, the last point that satisfied it strictly, and its value there.
    insides: Vec<Option<(Arc<Array1<f64>>, f64)>>,
    /// One for each cut, whose tag is its index here.
    contacts: Vec<Contact>,
    /// The last call's point, and the number of contacts before it.
    last: (Arc<Array1<f64>>, usize),
}

impl<'a> SmoothOracle<'a> {
    pub(super) fn new(program: SmoothProgram<'a>) -> Self {
        Self { insides: vec![None; program.constraints.len()], program, contacts: Vec::new(), last: Default::default() }
    }

    /// The Lagrange multiplier of each constraint: how fast the optimum improves as its right-hand side rises.
    pub fn multipliers(&self, outcome: &Outcome) -> Array1<f64> {
        let mut multipliers = Array1::zeros(self.insides.len());
        for (constraint, _, weight) in self.weighted_contacts(outcome) {
            constraint.into_iter().for_each(|constraint| multipliers[constraint] += weight);
        }
        multipliers
    }

    /// For each weighted cut: its constraint, or `None` for the objective; where it touches; and its weight.
    pub(crate) fn weighted_contacts(
        &self,
        outcome: &Outcome,
    ) -> impl Iterator<Item = (Option<usize>, &Array1<f64>, f64)> {
        outcome.cut_weights.iter().filter_map(|(tag, weight)| {
            let contact = self.contacts.get(tag.index()?)?;
            Some((contact.constraint, &*contact.point, *weight))
        })
    }

    fn tagged(&mut self, cut: Cut, constraint: Option<usize>, point: Arc<Array1<f64>>) -> Cut {
        self.contacts.push(Contact { constraint, point });
        cut.tagged(self.contacts.len() - 1)
    }

    /// How far the query violates `normal·y ≤ rhs`, if that is enough to want the cut.
    fn depth(&self, query: &Query, normal: &Normal, rhs: f64) -> Option<f64> {
        let depth = normal.dot(query.point.view()) - query.cost_weight * rhs;
        (depth > (-query.threshold).max(self.program.tolerance)).then_some(depth)
    }

    /// The cut `g(p) + ∇g(p)·(y − p) ≤ 0` for constraint `k`, and its depth, if the query wants one.
    fn separate(
        &mut self,
        k: usize,
        query: &Query,
        point: &Arc<Array1<f64>>,
    ) -> Result<Option<(f64, Cut)>, OracleError> {
        let function = &mut self.program.constraints[k];
        let value = function.value(point.view());
        if value <= self.program.tolerance {
            if value < 0.0 && is_usable(value) {
                self.insides[k] = Some((Arc::clone(point), value));
            }
            return Ok(None);
        }
        let mut outside: Sample = (Array1::clone(point), value);
        if !is_usable(value) {
            outside = function.retreat(self.program.known.start(), outside.0, |value| value > 0.0)?;
        }
        let is_searched =
            self.program.tangent == Tangent::AtBoundary && !(query.takes_curved && function.hessian.is_some());
        let inside = self.insides[k].as_ref().filter(|_| is_searched && outside.1 > 0.0);
        let boundary =
            inside.map(|(inside, value)| function.boundary((Array1::clone(inside), *value), outside.clone()));
        for (contact, height) in boundary.into_iter().chain([outside]) {
            let normal = self.program.constraints[k].gradient(contact.view())?;
            let rhs = normal.dot(contact.view()) - height;
            if !rhs.is_finite() {
                return Err(format!("the gradient of constraint {k} is not finite").into());
            }
            if let Some(depth) = self.depth(query, &normal, rhs) {
                let contact = if contact == **point { Arc::clone(point) } else { Arc::new(contact) };
                return Ok(Some((depth, self.constraint_cut(k, (normal, rhs), contact, query)?)));
            }
        }
        if is_usable(value) {
            Ok(None)
        } else {
            Err(format!("constraint {k} is {value} at a point that no tangent excludes").into())
        }
    }

    /// The tangent `normal·y ≤ rhs` to constraint `k`. If it touches at the query, it has the Hessian where that is wanted.
    fn constraint_cut(
        &mut self,
        k: usize,
        (normal, rhs): (Normal, f64),
        contact: Arc<Array1<f64>>,
        query: &Query,
    ) -> Result<Cut, OracleError> {
        let mut cut =
            Cut::feasibility(if self.has_height() { Normal::Sparse(normal.entries().collect()) } else { normal }, rhs);
        if query.takes_curved && Arc::ptr_eq(&contact, &self.last.0) {
            cut = self.program.constraints[k].curved(cut, contact.view(), 1.0)?;
        }
        Ok(self.tagged(cut, Some(k), contact))
    }

    /// A Newton step also needs the constraints with a Hessian that hold now, but have been cut before.
    fn holding_cuts(
        &mut self,
        earlier: usize,
        query: &Query,
        point: &Arc<Array1<f64>>,
    ) -> Result<Vec<Cut>, OracleError> {
        let (mut is_wanted, mut cuts) = (vec![false; self.insides.len()], Vec::new());
        for (index, contact) in self.contacts.iter().enumerate() {
            contact
                .constraint
                .into_iter()
                .for_each(|k| is_wanted[k] = index < earlier && self.program.constraints[k].hessian.is_some());
        }
        for k in (0..is_wanted.len()).filter(|&k| is_wanted[k]) {
            let function = &mut self.program.constraints[k];
            let normal = function.gradient(point.view())?;
            let rhs = normal.dot(point.view()) - function.value(point.view());
            if is_usable(rhs) {
                cuts.push(self.constraint_cut(k, (normal, rhs), Arc::clone(point), query)?);
            }
        }
        Ok(cuts)
    }

    /// Whether the query's last variable stands for the objective.
    fn has_height(&self) -> bool {
        self.program.is_epigraph && self.program.objective.is_some()
    }

    /// The cut `f(p) + ∇f(p)·(y − p) ≤ t`, or `≥ t` when maximising, if the query wants it.
    fn epigraph_cut(&mut self, query: &Query, point: &Array1<f64>, height: f64) -> Result<Option<Cut>, OracleError> {
        let (known, sign) = (&self.program.known, self.program.known.sense().sign());
        let Some(objective) = &mut self.program.objective else { return Ok(None) };
        let (contact, value) = match objective.value(point.view()) {
            value if is_usable(value) => (point.clone(), value),
            _ => objective.retreat(known.start(), point.clone(), |value| sign * value > sign * height)?,
        };
        let slope = objective.gradient(contact.view())?;
        let rhs = sign * (slope.dot(contact.view()) - value);
        let entries = slope.entries().chain([(point.len(), -1.0)]);
        let normal = Normal::Sparse(entries.map(|(variable, entry)| (variable, sign * entry)).collect());
        if query.takes_curved && objective.hessian.is_some() && contact == *point && rhs.is_finite() {
            let cut = objective.curved(Cut::feasibility(normal, rhs), point.view(), sign)?;
            return Ok(Some(self.tagged(cut, None, Arc::new(contact))));
        }
        match self.depth(query, &normal, rhs) {
            Some(_) => Ok(Some(self.tagged(Cut::feasibility(normal, rhs), None, Arc::new(contact)))),
            None if contact == *point && rhs.is_finite() => Ok(None),
            None => Err("the objective or its gradient is not finite at a point that no tangent excludes".into()),
        }
    }

    /// Adds the objective's tangent to `cuts`, and gives its value if the point `is_feasible`.
    fn with_objective(&mut self, mut cuts: Vec<Cut>, is_feasible: bool, query: &Query) -> Result<Reply, OracleError> {
        let Some(objective) = &mut self.program.objective else { return Ok(Reply::cuts(cuts)) };
        let point = Arc::clone(&self.last.0);
        let value = objective.value(point.view());
        if is_usable(value) {
            let cut = Cut::optimality(0, value, objective.gradient(point.view())?);
            let cut = if query.takes_curved { objective.curved(cut, point.view(), 1.0)? } else { cut };
            cuts.push(self.tagged(cut, None, point));
        }
        Ok(if is_feasible { Reply::cuts(cuts).with_value(value) } else { Reply::cuts(cuts) })
    }
}

/// The point at which tangents are most violated: `point / cost_weight`, or far along a direction.
fn dehomogenised(point: ArrayView1<'_, f64>, cost_weight: f64) -> Array1<f64> {
    let length = point.fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
    &point / if cost_weight > 0.0 { cost_weight } else { length / FAR }
}

impl Oracle for SmoothOracle<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let dimension = self.program.known.dimension();
        if query.point.len() != dimension + usize::from(self.has_height()) {
            return Err("the query's point does not fit the problem that was built with this oracle".into());
        }
        let whole = dehomogenised(query.point.view(), query.cost_weight);
        let point = Arc::new(whole.slice(s![..dimension]).to_owned());
        self.last = (Arc::clone(&point), self.contacts.len());
        let mut violated = Vec::new();
        for k in 0..self.insides.len() {
            violated.extend(self.separate(k, query, &point)?);
        }
        violated.sort_by(|left, right| right.0.total_cmp(&left.0));
        let is_feasible = violated.is_empty();
        let mut cuts: Vec<Cut> = violated.into_iter().take(query.max_cuts.max(1)).map(|(_, cut)| cut).collect();
        if query.takes_curved && self.program.constraints.iter().any(|function| function.hessian.is_some()) {
            cuts.extend(self.holding_cuts(self.last.1, query, &point)?);
        }
        if !self.has_height() {
            return self.with_objective(cuts, is_feasible, query);
        }
        match self.epigraph_cut(query, &point, whole[dimension]) {
            // The objective need not be defined where the constraints fail.
            Err(_) if !is_feasible => {}
            cut => cuts.extend(cut?),
        }
        Ok(Reply::cuts(cuts))
    }

    fn note(&self, _: &Reply) -> Result<Option<Tag>, OracleError> {
        let (point, earlier) = &self.last;
        let insides = self.insides.iter().enumerate().filter_map(|(k, inside)| {
            inside.as_ref().filter(|inside| Arc::ptr_eq(&inside.0, point)).map(|inside| (k, inside.1))
        });
        let noted = |contact: &Contact| (contact.constraint, (contact.point != *point).then(|| contact.point.to_vec()));
        let contacts = self.contacts[*earlier..].iter().map(noted).collect();
        Ok(Some(Tag::encode(&Note { point: point.to_vec(), insides: insides.collect(), contacts })?))
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        const MISFIT: &str = "it is of a program with other variables or constraints";
        let (note, dimension) = (note.decode::<Note>()?, self.program.known.dimension());
        let shared = |point: Vec<f64>| (point.len() == dimension).then(|| Arc::new(Array1::from(point))).ok_or(MISFIT);
        let point = shared(note.point)?;
        for (k, value) in note.insides {
            *self.insides.get_mut(k).ok_or(MISFIT)? = Some((Arc::clone(&point), value));
        }
        for (constraint, touched) in note.contacts {
            constraint.map(|k| self.insides.get(k).ok_or(MISFIT)).transpose()?;
            self.contacts.push(Contact { constraint, point: touched.map_or(Ok(Arc::clone(&point)), shared)? });
        }
        Ok(())
    }
}
