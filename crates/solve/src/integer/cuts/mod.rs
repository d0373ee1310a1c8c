//! Branch and cut: one tree over a master whose cuts come from an oracle.
//!
//! The interior method solves the root, and leaves its cuts. A node then needs only the simplex method, and the oracle is
//! asked where its solution is whole. If that does not settle the other variables, the interior method takes those too.

mod balanced;
mod pool;

use cutplane_core::{
    CutKind, Deadline, Oracle, OracleError, Outcome, Problem, Query, Status, Tolerance, Unfinished, Units, WarmStart,
    WeightRange,
};
use cutplane_search::{Finding, Goal, Record, Tree, Visit};
use ndarray::Array1;

use super::fixes::{Fix, PROBE_STEPS, WHOLE, splits, whole_bounds};
use super::searcher::{Searcher, beside, guarded};
use crate::run::scaled::Gap;
use crate::{Options, SolveError};
use balanced::Balanced;
use pool::Pool;

pub(super) const METHOD: &str = "branch-and-cut";
/// The oracle is asked this often about one choice of the integer variables before the interior method takes over.
const MOST_CALLS: usize = 4;
/// That closes this share of the gap that is allowed, and no more than the default's.
const GAP_SHARE: f64 = 0.5;
/// Integer recourse is solved exactly only at the best bound. Elsewhere it is solved to this gap, if that promises a better point.
const ROUGH: f64 = 0.05;

/// The true cost of all components at a binary point, to a tolerance, where the oracle only knows their relaxation; `None` if there is none.
pub(super) type Recourse<'a> = &'a mut dyn FnMut(&[f64], Tolerance) -> Result<Option<f64>, OracleError>;

/// A point is the problem's variables, in the user's units.
pub(super) struct Cuts<'a> {
    /// In balanced units.
    problem: Problem,
    oracle: Balanced<'a>,
    integer: Vec<usize>,
    /// With a floor under its cost.
    recourse: Option<(Recourse<'a>, f64)>,
    pool: Pool,
    root: Vec<[f64; 2]>,
    bounds: Vec<[f64; 2]>,
    /// Those of the interior method.
    options: Options,
}

impl<'a> Cuts<'a> {
    /// Searches `problem`, which these `units` balance, for the best point that is whole in the `integer` variables.
    pub fn search(
        (problem, mut units): (&Problem, Units),
        (oracle, recourse): (&'a mut (dyn Oracle + Send), Option<Recourse<'a>>),
        integer: &[usize],
        (searcher, mut options): (&mut Searcher<'_, Vec<f64>>, Options),
    ) -> Result<(), SolveError> {
        let is_limited = problem.constraints().ranges().iter().any(|range| matches!(range, WeightRange::UpTo(_)));
        if problem.smooth_term().is_some() || is_limited {
            return Err(SolveError::BadOption(
                "an integer search takes no smooth term, and no constraint with a weight limit".into(),
            ));
        }
        integer.iter().for_each(|&variable| units.variables[variable] = 1.0);
        let mut aim = Gap::new(searcher.options, searcher.record.goal.size).first_aim(units.objective);
        aim.relative = aim.relative.min(super::point::FEASIBILITY);
        options = options.with_gap_tolerance(aim.times(GAP_SHARE));
        let (oracle, problem) = Balanced::new(oracle, problem, units, options.trusts_oracle)?;
        let pool = Pool::new(&problem, integer)?;
        let root = whole_bounds(pool.warm.model())[..problem.dimension()].to_vec();
        let mut tree = Self {
            problem,
            oracle,
            integer: integer.to_vec(),
            recourse: None,
            pool,
            bounds: root.clone(),
            root,
            options,
        };

        let (start, bounds) = (tree.problem.start().to_vec(), tree.root.clone());
        let (bound, point) = tree.interior(&bounds, &start, f64::INFINITY, &mut searcher.record)?;
        if let Some((value, _)) = point.filter(|(value, _)| value - bound <= searcher.record.goal.allowed_gap(*value)) {
            searcher.recheck(value)?;
        }
        searcher.raise(bound);
        if bound.is_finite() {
            tree.recourse = recourse.map(|recourse| (recourse, tree.pool.floor().unwrap_or(f64::NEG_INFINITY)));
            searcher.explore(&mut tree, &[], |_| false)?;
        }
        Ok(())
    }

    /// What a balanced objective is multiplied by, to be the record's.
    fn factor(&self) -> f64 {
        self.problem.sense().sign() * self.oracle.units.objective
    }

    /// The interior method's bound within `bounds`, and its best point with its objective. Its cuts join the master.
    #[expect(clippy::type_complexity, reason = "a bound, and a point with its objective")]
    fn interior(
        &mut self,
        bounds: &[[f64; 2]],
        start: &[f64],
        cutoff: f64,
        record: &mut Record<Vec<f64>>,
    ) -> Result<(f64, Option<(f64, Vec<f64>)>), SolveError> {
        let [lower, upper] = [0, 1].map(|side| Vec::from_iter(bounds.iter().map(|bounds| bounds[side])));
        let start =
            Array1::from_iter(start.iter().zip(bounds).map(|(value, &[lower, upper])| value.max(lower).min(upper)));
        let (held, factor) = (self.pool.held(start.view()), self.factor());
        let mut options =
            self.options.restarted((!held.is_empty()).then(|| WarmStart::at(start.clone()).with_cuts(held)));
        options.cutoff = cutoff.is_finite().then_some(cutoff / factor);
        let problem = self.problem.clone().with_bounds(lower, upper)?.with_start(start)?;
        let Outcome { status, objective, bound, point, cuts, work, .. } =
            crate::solve(&problem, &mut self.oracle, &options)?;
        record.work = record.work + beside(work);
        self.pool.adopt(&cuts, point.view())?;
        let bound = if status == Status::Infeasible {
            f64::INFINITY
        } else {
            bound.map_or(f64::NEG_INFINITY, |bound| factor * bound)
        };
        Ok((bound, objective.map(|objective| (factor * objective, point.to_vec()))))
    }

    fn offer(&self, value: f64, point: &[f64], record: &mut Record<Vec<f64>>) {
        record.offer(
            value,
            point.iter().zip(&self.oracle.units.variables).map(|(value, unit)| value * unit + 0.0).collect(),
        );
    }

    /// The objective at `point` when the components cost so much.
    fn objective(&self, point: &[f64], cost: f64) -> f64 {
        let linear = self.problem.linear().iter().zip(point).map(|(cost, value)| cost * value).sum::<f64>();
        self.factor() * (linear + self.problem.constant() + cost)
    }

    /// Asks the oracle about a whole `point`. Returns its objective, if it is allowed and has one.
    fn ask(&mut self, point: &[f64], record: &mut Record<Vec<f64>>) -> Result<Option<f64>, SolveError> {
        let query = Query::at(point.to_vec());
        record.work.oracle_calls += 1;
        let Some(reply) = guarded(record.work.oracle_calls, &query, &mut self.oracle)? else { return Ok(None) };
        let mut is_allowed = reply.exhaustive && self.pool.admits(point);
        for cut in &reply.cuts {
            match cut.kind {
                CutKind::Feasibility { rhs, .. } => is_allowed &= cut.normal.dot(query.point.view()) <= rhs,
                CutKind::Optimality { component, .. } if component < self.problem.components() => {}
                _ => {
                    return Err(SolveError::BadOption(
                        "a cut is not linear, or of a component that the problem lacks".into(),
                    ));
                }
            }
            self.pool.add(cut, query.point.view());
        }
        record.work.cuts += reply.cuts.len();
        let cost = reply.value.or((self.problem.components() == 0).then_some(0.0));
        Ok(cost.filter(|_| is_allowed).map(|cost| self.objective(point, cost)))
    }

    /// Settles the best point that has the integer variables of `point`. Returns a bound on it, unless it `is_rough`.
    fn settle(&mut self, point: &[f64], is_rough: bool, record: &mut Record<Vec<f64>>) -> Result<f64, SolveError> {
        if let Some((recourse, floor)) = &mut self.recourse {
            let (floor, units) = (*floor, &self.oracle.units);
            let cost = match recourse(point, if is_rough { ROUGH.into() } else { Goal::exact().tolerance }) {
                Err(error) if error.is::<Unfinished>() => return Ok(f64::NEG_INFINITY),
                cost => cost.map_err(SolveError::Recovery)?.map(|cost| cost / units.objective),
            };
            if cost.is_none() || (floor.is_finite() && !is_rough) {
                self.pool.add_whole(point, cost.map(|cost| self.problem.sense().sign() * cost), floor);
            }
            let value = cost.map_or(f64::INFINITY, |cost| self.objective(point, cost));
            self.offer(value, point, record);
            return Ok(value);
        }
        let mut fixed = self.bounds.clone();
        self.integer.iter().for_each(|&variable| fixed[variable] = [point[variable]; 2]);
        let (bound, found) = self.interior(&fixed, point, record.cutoff(), record)?;
        found.into_iter().for_each(|(value, point)| self.offer(value, &point, record));
        Ok(bound)
    }
}

impl Tree for Cuts<'_> {
    type Decision = Fix;
    type Point = Vec<f64>;
    type Hint = ();
    type Error = SolveError;

    fn bound(&mut self, node: Visit<'_, Self>, record: &mut Record<Vec<f64>>) -> Result<Finding<Self>, SolveError> {
        self.bounds.clone_from(&self.root);
        node.decisions().for_each(|fix| fix.apply(&mut self.bounds));
        // The last choice of the integer variables, the calls about it, and its bound once it is settled.
        let (mut bound, mut choice, mut calls, mut settled) = (node.bound, Vec::new(), 0, None);
        while Deadline::reached().is_none() {
            let solved = self.pool.solve(&self.bounds)?;
            let (found, values, is_vertex) =
                match solved.map(|solution| (solution.status, solution.bound, solution.values)) {
                    Some((Status::Infeasible, ..)) => return Ok(Finding::at(f64::INFINITY)),
                    Some((Status::Optimal, Some(found), Some(values))) => {
                        (self.oracle.units.objective * found, values.to_vec(), true)
                    }
                    _ => match self.interior(
                        &self.bounds.clone(),
                        &self.problem.start().to_vec(),
                        record.cutoff(),
                        record,
                    )? {
                        (found, Some((_, point))) => (found, point, false),
                        (found, None) => return Ok(Finding::at(found.max(bound))),
                    },
                };
            bound = bound.max(found);
            let branchings = |least| splits(&self.integer, (&values, &self.bounds), least, |fix| fix);
            if record.closes(bound) || !branchings(WHOLE).is_empty() {
                return Ok(Finding::open(bound, branchings(WHOLE)));
            }
            let mut point = values[..self.bounds.len()].to_vec();
            self.integer.iter().for_each(|&variable| point[variable] = point[variable].round());
            let own = Vec::from_iter(self.integer.iter().map(|&variable| point[variable]));
            if std::mem::replace(&mut choice, own) != choice {
                (calls, settled) = (0, None);
            }
            if let Some(settled) = settled {
                // Its cuts have not lifted the master off this choice, so the choice is split off.
                let others = branchings(-1.0);
                return Ok(Finding::open(if others.is_empty() { bound.max(settled) } else { bound }, others));
            }
            calls += 1;
            if let Some(value) = self.ask(&point, record)?.filter(|_| self.recourse.is_none()) {
                self.offer(value, &point, record);
            }
            let is_cut_off = is_vertex && calls < MOST_CALLS && !self.pool.violated(&values).is_empty();
            if !is_cut_off && !record.closes(bound) {
                let has_risen = node.follows_parent || bound - node.bound > record.goal.allowed_gap(bound);
                if self.recourse.is_some() && has_risen {
                    if record.value() - bound > 2.0 * ROUGH * bound.abs() {
                        self.settle(&point, true, record)?;
                    }
                    return Ok(Finding { is_postponed: true, ..Finding::at(bound) });
                }
                settled = Some(self.settle(&point, false, record)?);
            }
        }
        Ok(Finding::at(bound))
    }

    fn probe(&mut self, fix: &Fix) -> Option<f64> {
        let narrowed = [(fix.column(), fix.narrowed(self.bounds[fix.column()]))];
        Some(self.oracle.units.objective * self.pool.warm.probe(narrowed, PROBE_STEPS))
    }
}
