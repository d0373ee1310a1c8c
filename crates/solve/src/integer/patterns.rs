//! Whole plans for cutting stock and generalised assignment. The relaxation gives the first bound and duals.

use cutplane_core::{
    Assignment, CuttingPattern, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, LinearProgram,
    LpSolution, Partition, Sense, SparseMatrix, Status,
};
use cutplane_search::Lattice;

use super::blocks::{self, Blocks, Group, Plan};
use super::priced::{METHOD, Priced};
use super::searcher::{Searcher, beside};
use crate::families::patterns::cutting_identity;
use crate::{Options, SolveError, solve_assignment, solve_cutting_stock};

/// Each pattern's sizes and their pieces, with its number of rolls.
type Rolls = Vec<(Vec<(u64, u64)>, u64)>;

/// The figures of `ending`, with a plan.
fn with_plan<P>(ending: &LpSolution, plan: Option<P>) -> LagrangianSolution<P> {
    let mut solution = LagrangianSolution::new(ending.status, ending.method);
    (solution.objective, solution.bound, solution.work) = (ending.objective, ending.bound, ending.work);
    (solution.violation, solution.primal) = (plan.as_ref().map(|_| 0.0), plan);
    solution
}

pub(crate) fn assignment(
    model: &Assignment,
    options: &Options,
) -> Result<LagrangianSolution<Vec<JobPattern>>, SolveError> {
    let root = solve_assignment(
        model,
        &Options { method: options.method, ..Options::nested() }.restarted(options.warm_start.as_deref().cloned()),
    )?;
    let (agents, jobs) = (model.agents(), model.jobs());
    let columns = model
        .weights()
        .indexed_iter()
        .map(|((agent, job), &weight)| [(job, 1.0), (jobs + agent, weight as f64)])
        .collect::<Vec<_>>();
    let lower = [vec![1.0; jobs], vec![f64::NEG_INFINITY; agents]].concat();
    let upper =
        Vec::from_iter(vec![1.0; jobs].into_iter().chain(model.capacities().iter().map(|&capacity| capacity as f64)));
    let program = LinearProgram::new(
        SparseMatrix::from_columns(jobs + agents, columns)?,
        Vec::from_iter(model.costs().iter().copied()),
        lower,
        upper,
    )?
    .with_column_bounds(vec![0.0; agents * jobs], vec![1.0; agents * jobs])?
    .with_integer_columns((0..agents * jobs).collect())?;
    let (partition, duals) =
        (Partition::new((0..jobs + agents).map(|row| row.checked_sub(jobs))), root.multipliers.map(|it| it.to_vec()));
    let mut solution = blocks::solve(&program, &partition, duals, &options.restarted(None))?;
    solution.work = solution.work + beside(root.work);
    let pattern = |values: &ndarray::Array1<f64>, agent: usize| {
        JobPattern::new(agent, (0..jobs).filter(|job| values[agent * jobs + job] > 0.5).collect(), 1.0)
    };
    Ok(with_plan(
        &solution,
        solution.values.as_ref().map(|values| (0..agents).map(|agent| pattern(values, agent)).collect()),
    ))
}

/// The rolls of `plan` without the pieces that are not demanded, if they then meet the demand and fit.
fn trimmed(model: &CuttingStock, plan: Plan) -> Option<Rolls> {
    let (mut left, mut trimmed) = (model.demands().to_vec(), Rolls::new());
    for (point, rolls) in plan.into_iter().flatten() {
        let mut rolls = rolls as u64;
        while rolls > 0 {
            let wanted =
                point.iter().filter_map(|&(size, count)| Some((size, *left.get(size)?.min(&(count.round() as u64)))));
            let pieces = Vec::from_iter(wanted.filter(|piece| piece.1 > 0));
            let cut = pieces.iter().fold(rolls, |rolls, &(size, count)| rolls.min(left[size] / count));
            pieces.iter().for_each(|&(size, count)| left[size] -= cut * count);
            trimmed.extend(
                (!pieces.is_empty())
                    .then(|| (pieces.into_iter().map(|(size, count)| (model.sizes()[size], count)).collect(), cut)),
            );
            rolls -= cut;
        }
    }
    let fits = |pieces: &[(u64, u64)]| {
        pieces.iter().map(|&(size, count)| u128::from(size) * u128::from(count)).sum::<u128>()
            <= model.capacity().into()
    };
    (left.iter().all(|&left| left == 0) && trimmed.iter().all(|(pieces, _)| fits(pieces))).then_some(trimmed)
}

pub(crate) fn cutting_stock(model: &CuttingStock, options: &Options) -> Result<CuttingSolution, SolveError> {
    let mut searcher = Searcher::new(
        options,
        || cutting_identity(model),
        (Sense::Minimize, 1.0, Some(Lattice { step: 1.0, offset: 0.0 })),
    )?;
    let root = solve_cutting_stock(
        model,
        &Options { method: options.method, ..Options::nested() }.restarted(options.warm_start.as_deref().cloned()),
    )?;
    let counted = |rolls: Rolls| (rolls.iter().map(|pattern| pattern.1 as f64).sum(), rolls);
    searcher.record.work = searcher.record.work + beside(root.relaxation.work);
    if let Some((value, rolls)) =
        root.plan.map(|plan| counted(plan.into_iter().map(|it| (it.pieces, it.rolls)).collect()))
    {
        searcher.record.offer(value, rolls);
    }
    searcher.raise(if root.relaxation.status == Status::Infeasible {
        f64::INFINITY
    } else {
        root.relaxation.bound.unwrap_or(0.0)
    });
    if !searcher.is_over() && searcher.record.point().is_some() {
        // A roll's columns are the pieces of each size, and whether it is used.
        let (sizes, stock) = (model.sizes().len(), searcher.record.value());
        let entries =
            model.sizes().iter().map(|&size| size as f64).chain([-(model.capacity() as f64)]).map(|entry| [(0, entry)]);
        let demands = Vec::from_iter(model.demands().iter().map(|&demand| demand as f64));
        let most =
            model.sizes().iter().zip(&demands).map(|(size, demand)| demand.min((model.capacity() / size) as f64));
        let roll = LinearProgram::new(
            SparseMatrix::from_columns(1, entries)?,
            [vec![0.0; sizes], vec![1.0]].concat(),
            vec![f64::NEG_INFINITY],
            vec![0.0],
        )?
        .with_column_bounds(vec![0.0; sizes + 1], Vec::from_iter(most.chain([1.0])))?
        .with_integer_columns((0..=sizes).collect())?;
        let coupling = (0..sizes).map(|size| vec![(size, 1.0)]).chain([Vec::new()]).collect();
        let group = Group::new(roll, coupling, stock as usize, options.subproblem_solver().as_ref())
            .map_err(SolveError::Recovery)?;
        let master = LinearProgram::from_rows(
            [demands, vec![stock]].concat(),
            [vec![f64::INFINITY; sizes], vec![stock]].concat(),
        )?;
        let mut blocks = Blocks {
            groups: vec![group],
            linking_rows: sizes,
            accept: |_: &[f64], plan| trimmed(model, plan).map(counted),
        };
        Priced::search(
            (&master, sizes),
            &mut blocks,
            root.relaxation.multipliers.map(|duals| duals.to_vec()),
            &mut searcher,
        )?;
    }
    let patterns = || searcher.record.point().map(|rolls| rolls.iter().cloned());
    let mixed = patterns().map(|all| all.map(|(pieces, rolls)| CuttingPattern::new(pieces, rolls as f64)).collect());
    let plan = patterns().map(|all| all.map(|(pieces, rolls)| CuttingPattern::new(pieces, rolls)).collect());
    Ok(CuttingSolution::new(with_plan(&searcher.ending(METHOD), mixed), plan))
}
