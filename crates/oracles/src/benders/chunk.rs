//! The scenarios as blocks, and one pass over a chunk of them.

use std::ops::Range;
use std::sync::Arc;

use cutplane_core::{
    Balance, Basis, Blocks, Cut, Deadline, OracleError, Status, SubproblemSolver, Tag, TwoStageError, TwoStageProgram,
    Unfinished, Units,
};
use cutplane_linalg::vector::add_scaled;
use ndarray::ArrayViewMut1;
use serde::{Deserialize, Serialize};

use super::FirstStage;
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
/// In balanced units, a smaller slope is what rounding has left of a dual that is zero.
const NOISE: f64 = 1e-13;
/// Limits are looked at before each solve, and after this many scenarios without one.
const LIMIT_STRIDE: usize = 1 << 16;

/// The scenarios of a two-stage program, in balanced units and in chunks that a [`Farm`](crate::Farm) can spread.
pub struct ScenarioBlocks {
    /// The program in those units.
    pub model: TwoStageProgram,
    pub(super) first_stage: FirstStage,
    /// The units of the second stage.
    pub second_units: Units,
    /// The size of the objective at an ordinary point, in the user's units.
    pub objective_size: f64,
    solver: Arc<dyn SubproblemSolver>,
    recourse: Recourse,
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
    pub(super) wanted: Wanted,
}

/// What a pass keeps of each scenario.
#[derive(Serialize, Deserialize, Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Nothing,
    /// Each cut's tag holds the first scenario that it comes from, and the multipliers on the rows from there on.
    Duals,
    Values,
}

/// What a chunk found.
#[derive(Serialize, Deserialize, Default)]
pub struct Answer {
    /// For each group whose scenarios all have an optimum. A cut's height is the bound that the scenarios' duals prove.
    pub(super) optimality_cuts: Vec<Cut>,
    /// The expected cost of those scenarios' points.
    pub(super) cost: f64,
    /// Those points, one after another, if they are wanted.
    pub(super) values: Vec<f64>,
    /// With their depths.
    pub(super) feasibility_cuts: Vec<(f64, Cut)>,
    /// A scenario whose second stage is unbounded.
    pub(super) unbounded: Option<usize>,
    /// How many scenarios went to the solver.
    pub(super) solves: usize,
}

impl ScenarioBlocks {
    /// The scenarios of `model`.
    pub fn new(model: &TwoStageProgram, solver: Arc<dyn SubproblemSolver>) -> Result<Self, TwoStageError> {
        let (scenarios, typical) = (model.scenarios()?, model.typical()?);
        let balance = Balance::of(&typical);
        let (units, objective_size) = (Units::balancing(&balance, &[]), balance.ordinary_objective());
        let model = model.in_units(&units)?;
        let (recourse, stages) = Recourse::new(&model)?;
        let [units, second_units] = [0, 1].map(|stage| units.select(&stages.columns[stage], &stages.rows[stage]));
        let layout = Layout::new(&recourse, scenarios);
        let first_stage = FirstStage { program: stages.first, units };
        Ok(Self { model, first_stage, second_units, objective_size, solver, recourse, layout })
    }

    /// Zero for each group if no second-stage column can gain, whatever the scenario; and otherwise no bound.
    pub(super) fn component_bounds(&self) -> Vec<f64> {
        let (program, sign) = (&self.recourse.program, self.recourse.program.sense().sign());
        let is_fixed = |effect: &Effect| matches!(effect, Effect::Rhs(_) | Effect::Technology(..) | Effect::Entry(..));
        let cannot_gain = |(column, &cost): (usize, &f64)| {
            let side = if sign * cost > 0.0 { program.column_lower()[column] } else { program.column_upper()[column] };
            cost == 0.0 || sign * cost * side >= 0.0
        };
        let is_bounded =
            self.recourse.effects.iter().all(is_fixed) && program.costs().iter().enumerate().all(cannot_gain);
        vec![if is_bounded { 0.0 } else { f64::INFINITY }; self.layout.groups]
    }
}

impl Blocks for ScenarioBlocks {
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
            shifts: recourse.shifts(point),
            values: recourse.bases.clone(),
            pushes: recourse.bases.clone(),
            rays: Vec::new(),
            answer: Answer::default(),
        };
        for group in groups {
            pass.visit(group)?;
        }
        let cut = |ray: &Ray| {
            let (depth, cut) = ray.cut(recourse);
            Ok((depth, request.tagged(cut, ray.scenario, &ray.multipliers)?))
        };
        let feasibility_cuts = pass.rays.iter().map(cut).collect::<Result<_, OracleError>>()?;
        Ok(Answer { feasibility_cuts, ..pass.answer })
    }
}

impl Request {
    fn tagged(&self, cut: Cut, scenario: usize, multipliers: &[f64]) -> Result<Cut, OracleError> {
        Ok(if self.wanted == Wanted::Duals { cut.tagged(Tag::encode(&(scenario, multipliers))?) } else { cut })
    }
}

struct Pass<'p> {
    blocks: &'p ScenarioBlocks,
    chunk: &'p mut Chunk,
    request: &'p Request,
    /// `−T·x`, and the size of its terms.
    shifts: [Vec<f64>; 2],
    /// The scenario at hand.
    values: Vec<f64>,
    pushes: Vec<f64>,
    rays: Vec<Ray>,
    answer: Answer,
}

/// Over a group's scenarios: `Σ p`, `Σ p·Q` from below, `Σ p·π` of those that were solved, the rest of the slope, and each
/// `p·π` if they are wanted.
struct Sums {
    probability: f64,
    height: f64,
    duals: Vec<f64>,
    slope: Vec<f64>,
    each: Option<Vec<f64>>,
}

impl Sums {
    #[inline]
    fn keep(&mut self, probability: f64, duals: &[f64]) {
        self.probability += probability;
        if let Some(each) = &mut self.each {
            each.extend(duals.iter().map(|dual| probability * dual));
        }
    }
}

impl Pass<'_> {
    /// Gives `group` the cut `Σ p·(Q(x) − πᵀT·(z − x))`, unless one of its scenarios has no optimum.
    fn visit(&mut self, group: usize) -> Result<(), OracleError> {
        let (recourse, point, wanted) = (&self.blocks.recourse, &self.request.point[..], self.request.wanted);
        let is_technology_random = recourse.effects.iter().any(|effect| matches!(effect, Effect::Technology(..)));
        let (duals, slope) = (vec![0.0; recourse.program.rows()], vec![0.0; point.len()]);
        let mut sums =
            Sums { probability: 0.0, height: 0.0, duals, slope, each: (wanted == Wanted::Duals).then(Vec::new) };
        let (scenarios, mut is_complete) = (self.blocks.layout.scenarios_of(group), true);
        for scenario in scenarios.clone() {
            if scenario % LIMIT_STRIDE == 0 {
                heed_deadline()?;
            }
            let probability = self.blocks.model.scenario(scenario, ArrayViewMut1::from(&mut self.values));
            recourse.pushes(&self.values, point, &mut self.pushes);
            let excluded =
                self.rays.iter_mut().filter_map(|ray| ray.excludes(scenario, &self.values, &self.pushes).then_some(()));
            if excluded.count() > 0 || self.rays.len() == MOST_RAYS {
                is_complete = false;
            } else if let Some(shared) = self.chunk.shared.as_mut().filter(|_| wanted != Wanted::Values)
                && let Some((value, basis)) = shared.settle(&self.pushes, probability)
            {
                sums.height += probability * value;
                self.answer.cost += probability * value;
                sums.keep(probability, &basis.duals);
                if is_technology_random {
                    recourse.add_random_slope(&self.values, probability, &basis.duals, &mut sums.slope);
                }
            } else {
                let solved = self.solve(scenario, probability, &mut sums);
                is_complete &=
                    solved.map_err(|error| Unfinished::or_blame(format_args!("scenario {scenario}"), error))?;
            }
        }
        self.chunk.shared.iter_mut().for_each(|shared| shared.collect(&mut sums.slope));
        recourse.add_slope(&sums.duals, &mut sums.slope);
        if is_complete {
            sums.slope
                .iter_mut()
                .filter(|slope| slope.abs() <= NOISE * sums.probability)
                .for_each(|slope| *slope = 0.0);
            let cut = Cut::optimality(group, sums.height, sums.slope);
            self.answer.optimality_cuts.push(self.request.tagged(
                cut,
                scenarios.start,
                &sums.each.unwrap_or_default(),
            )?);
        }
        Ok(())
    }

    /// Returns whether the scenario is now in `sums`.
    fn solve(&mut self, scenario: usize, probability: f64, sums: &mut Sums) -> Result<bool, OracleError> {
        heed_deadline()?;
        let (recourse, chunk, point) = (&self.blocks.recourse, &mut *self.chunk, &self.request.point[..]);
        let own = chunk.starts.get_mut(scenario - chunk.first_scenario);
        let start = own.as_deref().and_then(Option::as_ref);
        let solved = chunk.solver.solve(recourse, (&self.values, &self.pushes), (point, &self.shifts), start)?;
        self.answer.solves += 1;
        if self.request.wanted == Wanted::Values {
            self.answer.values.extend(solved.values.iter().flatten());
        }
        let figures = solved.objective.zip(solved.bound);
        match (solved.status, figures, solved.duals.as_ref().and_then(|duals| duals.as_slice())) {
            (Status::Optimal, Some((cost, bound)), Some(duals)) => {
                sums.height += probability * bound;
                self.answer.cost += probability * cost;
                sums.keep(probability, duals);
                add_scaled(&mut sums.duals, probability, duals);
                recourse.add_random_slope(&self.values, probability, duals, &mut sums.slope);
                let basis = (own.is_some() || chunk.shared.is_some()).then(|| chunk.solver.basis()).flatten();
                if let (Some(shared), Some(basis)) = (&mut chunk.shared, &basis) {
                    shared.offer(recourse, basis, &solved, point, &self.pushes);
                }
                if let Some(own) = own {
                    *own = basis;
                }
                Ok(true)
            }
            (Status::Unbounded, ..) if probability == 0.0 => {
                sums.keep(0.0, &vec![0.0; recourse.program.rows()]);
                Ok(true)
            }
            (Status::Unbounded, ..) => {
                self.answer.unbounded.get_or_insert(scenario);
                Ok(false)
            }
            (Status::Infeasible, ..) => {
                let multipliers = solved.farkas_ray.ok_or_else(Unfinished::now)?.to_vec();
                let data = (scenario, &self.values[..], &self.pushes[..]);
                self.rays.push(Ray::new(recourse, &chunk.solver, multipliers, data, &self.shifts[0])?);
                Ok(false)
            }
            _ => Err(Unfinished::now().into()),
        }
    }
}

fn heed_deadline() -> Result<(), Unfinished> {
    Deadline::reached().map(Unfinished).map_or(Ok(()), Err)
}
