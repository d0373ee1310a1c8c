//! The scenarios as blocks, and one pass over a chunk of them.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use cutplane_core::{
    Basis, Blocks, Cut, LinearProgram, OracleError, Status, SubproblemSolver, TwoStageError, TwoStageProgram,
};
use cutplane_linalg::vector::add_scaled;
use ndarray::ArrayViewMut1;
use serde::{Deserialize, Serialize};

use super::layout::Layout;
use super::ray::Ray;
use super::recourse::{Effect, Recourse};
use super::shared::SharedBases;
use super::solver::Solver;

/// Once a chunk has this many rays at a point, it only looks for the scenarios that they exclude most deeply.
const MOST_RAYS: usize = 8;
/// Each scenario keeps its own last basis if all of them fit in this many bytes. Each has this overhead.
const BASES_BYTES: usize = 1 << 28;
const BASIS_OVERHEAD: usize = 100;
/// In a subproblem of fewer rows, any basis is only a few pivots from the optimum.
const ROWS_FOR_OWN_BASIS: usize = 20;
/// Limits are looked at before each solve, and after this many scenarios without one.
const LIMIT_STRIDE: usize = 1 << 16;

/// The scenarios of a two-stage program, in chunks that a [`Farm`](crate::Farm) can spread.
pub struct ScenarioBlocks<'a> {
    model: &'a TwoStageProgram,
    solver: Arc<dyn SubproblemSolver>,
    interrupt: Option<Arc<AtomicBool>>,
    recourse: Recourse,
    pub(super) first_stage: LinearProgram,
    pub(super) layout: Layout,
}

/// The warm state of some scenarios.
pub struct Chunk {
    groups: Range<usize>,
    solver: Solver,
    shared: Option<SharedBases>,
    first_scenario: usize,
    /// The last basis of each scenario; or none at all.
    starts: Vec<Option<Basis>>,
}

/// A first stage to evaluate.
#[derive(Serialize, Deserialize)]
pub struct Request {
    pub(super) point: Vec<f64>,
    pub(super) seconds_left: f64,
}

/// What a chunk found.
#[derive(Serialize, Deserialize, Default)]
pub struct Answer {
    /// For each group whose scenarios all have an optimum.
    pub(super) optimality_cuts: Vec<Cut>,
    /// With their depths.
    pub(super) feasibility_cuts: Vec<(f64, Cut)>,
    /// A scenario whose second stage is unbounded.
    pub(super) unbounded: Option<usize>,
    /// The limit that cut the pass short.
    pub(super) limit: Option<Status>,
    /// How many scenarios went to the solver.
    pub(super) solves: usize,
}

impl<'a> ScenarioBlocks<'a> {
    /// The scenarios of `model`. A pass over them ends early once `interrupt` is set.
    pub fn new(
        model: &'a TwoStageProgram,
        solver: Arc<dyn SubproblemSolver>,
        interrupt: Option<Arc<AtomicBool>>,
    ) -> Result<Self, TwoStageError> {
        let (scenarios, (recourse, first_stage)) = (model.scenarios()?, Recourse::new(model)?);
        Ok(Self { layout: Layout::new(&recourse, scenarios), model, solver, interrupt, recourse, first_stage })
    }
}

impl Blocks for ScenarioBlocks<'_> {
    type Chunk = Chunk;
    type Request = Request;
    type Answer = Answer;

    fn chunks(&self) -> usize {
        self.layout.chunks
    }

    fn load(&self, index: usize) -> Result<Chunk, OracleError> {
        let (layout, program, groups) = (&self.layout, &self.recourse.program, self.layout.groups_of(index));
        let scenarios = layout.scenarios_of(groups.start).start..layout.scenarios_of(groups.end - 1).end;
        let fit = BASES_BYTES / (program.rows() + program.columns() + BASIS_OVERHEAD);
        let keeps_bases = program.rows() >= ROWS_FOR_OWN_BASIS && layout.scenarios <= fit;
        Ok(Chunk {
            groups,
            solver: Solver::new(&self.recourse, self.solver.as_ref())?,
            shared: SharedBases::new(&self.recourse),
            first_scenario: scenarios.start,
            starts: vec![None; if keeps_bases { scenarios.len() } else { 0 }],
        })
    }

    fn evaluate(&self, chunk: &mut Chunk, request: &Request) -> Result<Answer, OracleError> {
        let (recourse, point) = (&self.recourse, &request.point[..]);
        chunk.shared.iter_mut().for_each(|shared| shared.move_to(point));
        let groups = chunk.groups.clone();
        let mut pass = Pass {
            blocks: self,
            chunk,
            request,
            started: Instant::now(),
            shifts: recourse.shifts(point),
            values: recourse.means.clone(),
            pushes: recourse.means.clone(),
            rays: Vec::new(),
            answer: Answer::default(),
        };
        for group in groups {
            pass.visit(group)?;
        }
        let feasibility_cuts = pass.rays.iter().map(|ray| ray.cut(recourse, point)).collect();
        Ok(Answer { feasibility_cuts, ..pass.answer })
    }
}

struct Pass<'p> {
    blocks: &'p ScenarioBlocks<'p>,
    chunk: &'p mut Chunk,
    request: &'p Request,
    started: Instant,
    /// `−T·x`, and the size of its terms.
    shifts: [Vec<f64>; 2],
    /// The scenario at hand.
    values: Vec<f64>,
    pushes: Vec<f64>,
    rays: Vec<Ray>,
    answer: Answer,
}

/// `Σ p·Q`, `Σ p·π` over the solved scenarios, and the rest of the slope.
struct Sums {
    value: f64,
    duals: Vec<f64>,
    slope: Vec<f64>,
}

impl Pass<'_> {
    /// Gives `group` the cut `Σ p·(Q(x) − πᵀT·(z − x))`, unless one of its scenarios has no optimum.
    fn visit(&mut self, group: usize) -> Result<(), OracleError> {
        let (recourse, point) = (&self.blocks.recourse, &self.request.point[..]);
        let is_technology_random = recourse.effects.iter().any(|effect| matches!(effect, Effect::Technology(..)));
        let mut sums = Sums { value: 0.0, duals: vec![0.0; recourse.program.rows()], slope: vec![0.0; point.len()] };
        let mut is_complete = true;
        for scenario in self.blocks.layout.scenarios_of(group) {
            if self.answer.limit.is_some() || (scenario % LIMIT_STRIDE == 0 && self.meets_limit()) {
                return Ok(());
            }
            let probability = self.blocks.model.scenario(scenario, ArrayViewMut1::from(&mut self.values));
            recourse.pushes(&self.values, point, &mut self.pushes);
            let excluded =
                self.rays.iter_mut().filter_map(|ray| ray.excludes(&self.values, &self.pushes).then_some(()));
            if excluded.count() > 0 || self.rays.len() == MOST_RAYS {
                is_complete = false;
            } else if let Some(shared) = &mut self.chunk.shared
                && let Some((value, rates)) = shared.settle(&self.pushes, probability)
            {
                sums.value += probability * value;
                if is_technology_random {
                    recourse.add_random_slope(&self.values, probability, |slot, _| rates[slot], &mut sums.slope);
                }
            } else {
                let solved = self.solve(scenario, probability, &mut sums);
                is_complete &= solved.map_err(|error| format!("scenario {scenario}: {error}"))?;
            }
        }
        self.chunk.shared.iter_mut().for_each(|shared| shared.collect(&mut sums.slope));
        recourse.add_slope(&sums.duals, &mut sums.slope);
        self.answer.optimality_cuts.extend(is_complete.then(|| Cut::optimality(group, sums.value, sums.slope)));
        Ok(())
    }

    /// Returns whether the scenario is now in `sums`.
    fn solve(&mut self, scenario: usize, probability: f64, sums: &mut Sums) -> Result<bool, OracleError> {
        if self.meets_limit() {
            return Ok(false);
        }
        let (recourse, chunk, data) = (&self.blocks.recourse, &mut *self.chunk, (&self.values[..], &self.pushes[..]));
        let own = chunk.starts.get_mut(scenario - chunk.first_scenario);
        let solved = chunk.solver.solve(recourse, data, &self.shifts, own.as_deref().and_then(Option::as_ref))?;
        self.answer.solves += 1;
        match (solved.status, solved.objective, solved.duals.as_ref().and_then(|duals| duals.as_slice())) {
            (Status::Optimal, Some(value), Some(duals)) => {
                sums.value += probability * value;
                add_scaled(&mut sums.duals, probability, duals);
                recourse.add_random_slope(&self.values, probability, |_, row| duals[row], &mut sums.slope);
                let basis = (own.is_some() || chunk.shared.is_some()).then(|| chunk.solver.basis()).flatten();
                if let (Some(shared), Some(basis)) = (&mut chunk.shared, &basis) {
                    shared.offer(recourse, basis, &solved, &self.request.point, &self.pushes);
                }
                if let Some(own) = own {
                    *own = basis;
                }
                Ok(true)
            }
            (Status::Unbounded, ..) if probability == 0.0 => Ok(true),
            (Status::Unbounded, ..) => {
                self.answer.unbounded.get_or_insert(scenario);
                Ok(false)
            }
            (Status::Infeasible, ..) => {
                let multipliers = solved.farkas_ray.ok_or("its solver gave no Farkas ray")?.to_vec();
                self.rays.push(Ray::new(recourse, &chunk.solver, multipliers, data)?);
                Ok(false)
            }
            (status, ..) => Err(format!("its solver ended as {status}, without duals").into()),
        }
    }

    fn meets_limit(&mut self) -> bool {
        if self.blocks.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            self.answer.limit = Some(Status::Interrupted);
        } else if self.started.elapsed().as_secs_f64() > self.request.seconds_left {
            self.answer.limit = Some(Status::TimeLimit);
        }
        self.answer.limit.is_some()
    }
}
