//! The Dantzig–Wolfe bounds of cutting stock and generalised assignment, with their patterns.

use cutplane_core::{Assignment, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, Status};
use cutplane_formats::{write_assignment_solution, write_cutting_solution};
use cutplane_oracles::{JobKnapsacks, RollKnapsack};
use ndarray::Array1;

use crate::families::lagrangian::solve_relaxed;
use crate::integer::patterns as integer;
use crate::model::{Answer, Family, Job, ModelOptions, counts};
use crate::run::checkpoint::Identity;
use crate::{Options, SolveError, assignment_vertex, cutting_stock_vertex};

/// Finds the Gilmore–Gomory bound of `model` and patterns that attain it, and rounds them to a plan that can be cut.
///
/// ```
/// use cutplane_core::CuttingStock;
/// use cutplane_solve::{Options, solve_cutting_stock};
///
/// // Three pieces of length 4, from rolls of length 10.
/// let solution = solve_cutting_stock(&CuttingStock::new(10, [(4, 3)])?, &Options::default())?;
/// assert!((solution.relaxation.bound.unwrap() - 1.5).abs() < 1e-5);
/// assert_eq!(solution.rolls(), Some(2));
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn solve_cutting_stock(model: &CuttingStock, options: &Options) -> Result<CuttingSolution, SolveError> {
    let Some(knapsack) = RollKnapsack::new(model) else {
        let mut relaxation =
            options.apply(|| Ok(LagrangianSolution::new(Status::Infeasible, options.method.name())))?;
        relaxation.farkas_ray =
            Some(Array1::from_iter(model.sizes().iter().map(|&size| f64::from(size > model.capacity()))));
        return Ok(CuttingSolution::new(relaxation, None));
    };
    let mut solution = solve_relaxed(&knapsack, || cutting_identity(model), options)?;
    if let (Some(prices), Some(bound)) = (&mut solution.multipliers, &mut solution.bound) {
        *bound = knapsack.make_feasible(prices, *bound);
    }
    let mix = solution.primal.iter().flat_map(|mix| &mix.0).map(|(_, response, weight)| (response, *weight));
    let (patterns, plan) = knapsack.patterns(mix, solution.multipliers.as_ref().and_then(|prices| prices.as_slice()));
    Ok(CuttingSolution::new(solution.map(|_| patterns.clone()), Some(plan)))
}

/// Finds the bound of `model` that keeps each agent's knapsack whole, and patterns that attain it.
pub fn solve_assignment(
    model: &Assignment,
    options: &Options,
) -> Result<LagrangianSolution<Vec<JobPattern>>, SolveError> {
    Ok(solve_relaxed(&JobKnapsacks(model), || assignment_identity(model), options)?.map(|mix| {
        let patterns = mix.0.into_iter().map(|(agent, response, share)| {
            JobPattern::new(agent, response.entries().map(|(job, _)| job).collect(), share)
        });
        let mut patterns: Vec<_> = patterns.collect();
        patterns.sort_by(|a, b| a.agent.cmp(&b.agent).then(b.share.total_cmp(&a.share)));
        patterns
    }))
}

impl Family for CuttingStock {
    fn takes(&self) -> &'static [&'static str] {
        &["vertex"]
    }

    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError> {
        let options = &job.options;
        let solution = if job.is_search {
            options.apply(|| integer::cutting_stock(self, options))
        } else {
            solve_cutting_stock(self, options)
        }?;
        let solution = job.vertex(solution, |inner, options| cutting_stock_vertex(self, inner, options))?;
        let mut size = counts([(self.sizes().len(), "size"), (self.demands().iter().sum::<u64>() as usize, "piece")]);
        size.extend(
            solution
                .rolls()
                .filter(|_| !job.is_search)
                .map(|rolls| format!("; the rounded plan cuts {}", counts([(rolls as usize, "roll")]))),
        );
        Ok(Answer::new((&solution.relaxation).into(), size, solution, |out, name, solution| {
            write_cutting_solution(out, name, self, solution)
        }))
    }
}

impl Family for Assignment {
    fn takes(&self) -> &'static [&'static str] {
        &["vertex"]
    }

    fn shared_identity(&self, _: &ModelOptions, is_search: bool) -> Result<Option<Identity>, SolveError> {
        Ok((!is_search).then(|| assignment_identity(self)))
    }

    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError> {
        let options = &job.options;
        let solution = if job.is_search {
            options.apply(|| integer::assignment(self, options))
        } else {
            solve_assignment(self, options)
        }?;
        let solution = job.vertex(solution, |inner, options| assignment_vertex(self, inner, options))?;
        let size = counts([(self.agents(), "agent"), (self.jobs(), "job")]);
        Ok(Answer::new((&solution).into(), size, solution, |out, name, solution| {
            write_assignment_solution(out, name, solution)
        }))
    }
}

pub(crate) fn cutting_identity(model: &CuttingStock) -> Identity {
    Identity::new("a cutting-stock problem", &[("sizes", model.sizes().len())], |digest| {
        digest.word(model.capacity()).list(model.sizes().iter().chain(model.demands()).copied())
    })
}

fn assignment_identity(model: &Assignment) -> Identity {
    Identity::new("an assignment problem", &[("agents", model.agents()), ("jobs", model.jobs())], |digest| {
        digest.numbers(model.costs()).list(model.weights().into_iter().chain(model.capacities()).copied())
    })
}
