//! Asks saved queries again, since no fingerprint covers the user's own code.
//!
//! A reply need not be the saved one. It must only be true of the same function and the same set, so an inexact value
//! or another subgradient at a kink passes. So do other cuts, from an oracle that shows itself to choose among them.

use std::borrow::Cow;
use std::collections::{HashMap, VecDeque};

use cutplane_core::{Cut, CutKind, Problem, Query, Reply, Snapshot, Status};
use cutplane_formats::checkpoint::Call;

/// An oracle may choose between the cuts that exclude a point. It has this many points at which to give a saved one.
const MOST_EXCLUDED: usize = 8;
/// It may also choose at random, and so has this many tries at the last of them.
const MOST_REPEATS: usize = 12;
/// Sums may be off by this share of their terms.
const ROUNDING: f64 = 1e-11;
/// The weight limit of a cut that may not be violated at any price.
const FORBIDDEN: f64 = f64::INFINITY;

/// The calls that are worth asking again. They are kept beside a snapshot.
#[derive(Clone, Default)]
pub(super) struct Samples {
    sign: f64,
    linear: Vec<f64>,
    components: usize,
    /// A difference below this share does no harm to a verdict.
    tolerance: f64,
    /// The best point that was allowed, or the latest if there are no values.
    accepted: Option<Call>,
    /// The latest points that were cut off or penalised, the last one first.
    excluded: VecDeque<Call>,
}

impl Samples {
    /// For an oracle without an objective.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance: tolerance.max(ROUNDING), ..Self::default() }
    }

    pub fn with_objective_of(self, problem: &Problem) -> Self {
        Self {
            sign: problem.sense().sign(),
            linear: problem.linear().to_vec(),
            components: problem.components(),
            ..self
        }
    }

    pub fn offer(&mut self, call: &Call) {
        let call = &*linearized(call);
        let bare = || Call::new(&query_of(call), call.reply.clone(), None, None);
        if violation(&call.reply, call, 0.0) > self.tolerance {
            self.excluded.truncate(MOST_EXCLUDED - 1);
            self.excluded.push_front(bare());
        }
        if violation(&call.reply, call, FORBIDDEN) <= self.tolerance
            && is_complete(&call.reply)
            && self.accepted.as_ref().is_none_or(|best| self.rank(call) <= self.rank(best))
        {
            self.accepted = Some(bare());
        }
    }

    /// For an oracle that remembers its replies, and so need not give a cut twice.
    pub fn without_excluded(self) -> Self {
        Self { excluded: VecDeque::new(), ..self }
    }

    /// The objective, as if minimising.
    fn rank(&self, call: &Call) -> f64 {
        let known: f64 = self.linear.iter().zip(&call.point).map(|(c, y)| c * y).sum();
        call.reply.value.map_or(f64::INFINITY, |value| self.sign * (known + value))
    }

    /// In the order in which they were offered.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.excluded.iter().rev().chain(&self.accepted)
    }
}

/// The dialogue that shows an oracle to be the one whose work was saved: one query at the best point that it allowed,
/// and one at a point that it cut off, if there are such points.
pub(super) struct Recheck {
    /// Those that have yet to be asked.
    samples: Samples,
    /// All that the oracle is known to have said.
    evidence: Vec<Call>,
    /// The replies to the present query so far, whose cuts are not the saved ones.
    strangers: Vec<Reply>,
}

impl Recheck {
    /// The `samples` have been offered the `calls`.
    pub fn new<'a>(mut samples: Samples, snapshot: Option<&Snapshot>, calls: impl Iterator<Item = &'a Call>) -> Self {
        let said = |point: &Vec<f64>, reply| Call::new(&Query::at(point.clone()), reply, None, None);
        let mut evidence = Vec::from_iter(calls.map(|call| linearized(call).into_owned()));
        if let Some(snapshot) = snapshot {
            let best =
                snapshot.incumbent.as_ref().map(|best| said(&best.point, Reply::cuts([]).with_value(best.value)));
            let found = snapshot.query.as_ref().filter(|_| snapshot.status == Some(Status::Feasible));
            let accepted = best.or(found.map(|point| said(point, Reply::cuts([]))));
            evidence.push(said(
                &snapshot.centre,
                Reply::cuts(snapshot.cuts.iter().map(|held| held.cut.tangent(snapshot.centre.as_slice().into(), 1.0))),
            ));
            evidence.extend(accepted.clone());
            samples.accepted = samples.accepted.or(accepted);
        }
        Self { samples, evidence, strangers: Vec::new() }
    }

    fn next(&self) -> Option<&Call> {
        self.samples.accepted.as_ref().or(self.samples.excluded.front())
    }

    /// The next query, unless the oracle has passed.
    pub fn ask(&self) -> Option<Query> {
        self.next().map(query_of)
    }

    /// Takes the well-formed `reply` to that query, or says how it differs from the saved work.
    pub fn tell(&mut self, reply: &Reply) -> Result<(), String> {
        let Some(saved) = self.next() else { return Ok(()) };
        let reply = &reply.clone().linearized(&query_of(saved));
        let is_same = reply.value == saved.reply.value && untagged(reply).eq(untagged(&saved.reply));
        if !is_same {
            self.compare_values(saved, reply)?;
            self.compare_sides(saved, reply)?;
        }
        let has_moved = !is_same && self.moves_a_cut(saved, reply);
        let is_known = is_same || self.samples.accepted.is_some() || self.repeats_a_cut(reply);
        if !is_known || has_moved {
            if !has_moved && self.samples.excluded.len() > 1 {
                self.samples.excluded.pop_front();
                self.strangers.clear();
                return Ok(());
            } else if self.strangers.len() + 1 < MOST_REPEATS {
                self.strangers.push(reply.clone());
                return Ok(());
            }
            self.judge_strangers(reply)?;
        }
        self.strangers.clear();
        if self.samples.accepted.take().is_none() {
            self.samples.excluded.clear();
        }
        Ok(())
    }

    /// Up to its `last` try the oracle has not given the saved cuts. It passes only as one with many to choose from.
    fn judge_strangers(&self, last: &Reply) -> Result<(), String> {
        let saved = Vec::from_iter(self.saved_half_spaces());
        let is_moved = |cut: HalfSpace| {
            saved.iter().any(|old| cut.is_parallel(old, self.samples.tolerance)) && !self.is_saved(&cut)
        };
        if self.strangers.iter().chain([last]).flat_map(|reply| self.half_spaces(reply)).any(is_moved) {
            Err("a saved cut or column comes back with another right-hand side or cost".into())
        } else if self.strangers.iter().all(|earlier| self.has_same_cuts(earlier, last)) {
            Err("at the points that it cut off, it gives none of the saved cuts".into())
        } else {
            Ok(())
        }
    }

    /// No saved cut may lie above the new value, and no new cut above a saved value.
    fn compare_values(&self, saved: &Call, reply: &Reply) -> Result<(), String> {
        let new = [Call::new(&query_of(saved), reply.clone(), None, None)];
        let sizes = self.evidence.iter().flat_map(|call| supports(call, &call.point)).map(|support| support.terms);
        let unit = sizes.fold(0.0, f64::max).min(1.0);
        let excess = |cuts: &[Call], at: &Call| {
            let (value, (height, terms)) = (at.reply.value?, self.height(cuts, &at.point)?);
            let excess = height - self.samples.sign * value;
            (excess > self.samples.tolerance * value.abs().max(unit) + ROUNDING * terms).then_some(excess)
        };
        let at_saved_point = excess(&self.evidence, &new[0]).or_else(|| excess(&new, saved));
        match (at_saved_point, reply.value.zip(saved.reply.value)) {
            (Some(_), Some((now, before))) if now != before => {
                Err(format!("at a saved point its value is {now}, and was {before}"))
            }
            _ => match at_saved_point.or_else(|| self.evidence.iter().find_map(|call| excess(&new, call))) {
                Some(excess) => Err(format!("its cuts and values contradict the saved ones by {excess:.1e}")),
                None => Ok(()),
            },
        }
    }

    /// The lower bound on `Σ fₖ(point)` that the cuts of `calls` give, as if minimising, and the size of its terms.
    fn height(&self, calls: &[Call], point: &[f64]) -> Option<(f64, f64)> {
        let mut tops = HashMap::new();
        for support in calls.iter().flat_map(|call| supports(call, point)) {
            let candidate = (self.samples.sign * support.height, support.terms);
            let top = tops.entry(support.component).or_insert(candidate);
            if candidate.0 > top.0 {
                *top = candidate;
            }
        }
        let add = |sum: (f64, f64), component| tops.get(&component).map(|top| (sum.0 + top.0, sum.1 + top.1));
        (0..self.samples.components).try_fold((0.0, 0.0), add).filter(|_| self.samples.components > 0)
    }

    /// The point must be on the same side as before.
    fn compare_sides(&self, saved: &Call, reply: &Reply) -> Result<(), String> {
        let tolerance = self.samples.tolerance;
        let (before, now) = (violation(&saved.reply, saved, FORBIDDEN), violation(reply, saved, FORBIDDEN));
        if before <= tolerance && now > 2.0 * tolerance {
            return Err("it cuts off a point that it allowed".into());
        } else if before > tolerance && now <= 0.0 && is_complete(reply) {
            return Err("it allows a point that it cut off".into());
        }
        Ok(())
    }

    /// Whether a cut of the `saved` reply has given way to an unknown one that is parallel to it.
    fn moves_a_cut(&self, saved: &Call, reply: &Reply) -> bool {
        let new = Vec::from_iter(self.half_spaces(reply));
        let mut gone = self.half_spaces(&saved.reply).filter(|old| !new.iter().any(|cut| self.is_equal(cut, old)));
        gone.any(|old| new.iter().any(|cut| cut.is_parallel(&old, self.samples.tolerance) && !self.is_saved(cut)))
    }

    fn has_same_cuts(&self, one: &Reply, other: &Reply) -> bool {
        let [one, other] = [one, other].map(|reply| Vec::from_iter(self.half_spaces(reply)));
        one.len() == other.len() && one.iter().all(|cut| other.iter().any(|twin| self.is_equal(cut, twin)))
    }

    fn repeats_a_cut(&self, reply: &Reply) -> bool {
        let new = Vec::from_iter(self.half_spaces(reply));
        self.saved_half_spaces().any(|old| new.iter().any(|cut| self.is_equal(cut, &old)))
    }

    fn is_saved(&self, cut: &HalfSpace) -> bool {
        self.saved_half_spaces().any(|old| self.is_equal(cut, &old))
    }

    fn is_equal(&self, one: &HalfSpace, other: &HalfSpace) -> bool {
        let tolerance = self.samples.tolerance;
        let point = self.next().map_or(&[][..], |call| &call.point);
        let terms = || one.normal.iter().map(|&(i, a)| (a * point.get(i).unwrap_or(&0.0)).abs()).sum::<f64>();
        one.is_parallel(other, tolerance) && (one.rhs - other.rhs).abs() <= tolerance * (one.rhs.abs() + terms())
    }

    fn saved_half_spaces(&self) -> impl Iterator<Item = HalfSpace> {
        self.evidence.iter().rev().flat_map(|call| self.half_spaces(&call.reply))
    }

    fn half_spaces(&self, reply: &Reply) -> impl Iterator<Item = HalfSpace> {
        reply.cuts.iter().filter_map(|cut| HalfSpace::of(cut, self.samples.tolerance))
    }
}

fn query_of(call: &Call) -> Query {
    let mut query = Query::at(call.point.clone());
    (query.cost_weight, query.threshold) = (call.cost_weight, call.threshold);
    query.wants_exhaustive = call.wants_exhaustive;
    query.max_cuts = call.reply.cuts.len().max(call.point.len());
    query
}

/// Curved cuts are compared by their tangents.
fn linearized(call: &Call) -> Cow<'_, Call> {
    if call.reply.cuts.iter().all(|cut| cut.curve.is_none()) {
        return Cow::Borrowed(call);
    }
    let query = query_of(call);
    Cow::Owned(Call::new(&query, call.reply.clone().linearized(&query), None, None))
}

fn untagged(reply: &Reply) -> impl Iterator<Item = impl PartialEq> {
    reply.cuts.iter().map(|cut| (&cut.kind, &cut.normal))
}

/// Whether the lack of a violated cut in `reply` says that the point is allowed.
fn is_complete(reply: &Reply) -> bool {
    reply.exhaustive || reply.value.is_some()
}

/// `normal·point` and `|normal|·|point|`.
fn product(cut: &Cut, point: &[f64]) -> (f64, f64) {
    let terms = cut.normal.entries().map(|(i, a)| a * point.get(i).unwrap_or(&0.0));
    terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
}

/// The largest share of its terms by which the query of `call` violates a cut of `reply` at this `price` or more.
fn violation(reply: &Reply, call: &Call, price: f64) -> f64 {
    let share = |cut: &Cut| {
        let CutKind::Feasibility { rhs, weight_limit, .. } = cut.kind else { return None };
        let ((sum, size), rhs) = (product(cut, &call.point), call.cost_weight * rhs);
        (weight_limit >= price).then(|| (sum - rhs + call.threshold) / (size + rhs.abs()))
    };
    reply.cuts.iter().filter_map(share).fold(0.0, f64::max)
}

/// An optimality cut at some point.
struct Support {
    component: usize,
    height: f64,
    terms: f64,
}

fn supports(call: &Call, point: &[f64]) -> impl Iterator<Item = Support> {
    call.reply.cuts.iter().filter_map(move |cut| {
        let CutKind::Optimality { component, value, .. } = cut.kind else { return None };
        let (from, to) = (product(cut, &call.point), product(cut, point));
        Some(Support { component, height: value + (to.0 - from.0), terms: value.abs() + from.1 + to.1 })
    })
}

/// A feasibility cut whose largest coefficient is one, without those that are negligible beside that.
struct HalfSpace {
    normal: Vec<(usize, f64)>,
    rhs: f64,
}

impl HalfSpace {
    fn of(cut: &Cut, tolerance: f64) -> Option<Self> {
        let CutKind::Feasibility { rhs, .. } = cut.kind else { return None };
        let largest = cut.normal.entries().map(|(_, a)| a.abs()).reduce(f64::max).unwrap_or(1.0);
        let entries = cut.normal.entries().map(|(i, a)| (i, a / largest));
        let mut normal = Vec::from_iter(entries.filter(|(_, a)| a.abs() > tolerance));
        normal.sort_by_key(|&(i, _)| i);
        Some(Self { normal, rhs: rhs / largest })
    }

    fn is_parallel(&self, other: &Self, tolerance: f64) -> bool {
        let is_close =
            |(one, other): (&(usize, f64), &(usize, f64))| one.0 == other.0 && (one.1 - other.1).abs() <= tolerance;
        self.normal.len() == other.normal.len() && self.normal.iter().zip(&other.normal).all(is_close)
    }
}
