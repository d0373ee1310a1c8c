//! What a Lagrangian relaxation yields.

use ndarray::Array1;

use crate::{Status, Work, relative_gap};

/// A Lagrangian bound with its multipliers, and the primal point `P` that mixes the subproblems' solutions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LagrangianSolution<P> {
    /// `Optimal` means that `primal` satisfies the relaxed rows and that its cost meets the bound, to the tolerance.
    pub status: Status,
    /// The cost of `primal`, if it satisfies the relaxed rows.
    pub objective: Option<f64>,
    /// The Lagrangian at `multipliers`. It bounds the original problem whatever the status.
    pub bound: Option<f64>,
    /// A price for each relaxed row, signed like the duals of a linear program.
    pub multipliers: Option<Array1<f64>>,
    /// The recovered point.
    pub primal: Option<P>,
    /// Its largest violation of a relaxed row, as a share of the largest of `|rhs|`, `Σ|aᵢⱼxⱼ|` and `|aᵢⱼ|` in use.
    pub violation: Option<f64>,
    /// If infeasible: multipliers under which the rows ask for more than the subproblems can give.
    pub farkas_ray: Option<Array1<f64>>,
    /// If unbounded: a direction from `primal` along which the objective improves without end.
    pub improving_ray: Option<P>,
    /// The name of the method that ran.
    pub method: &'static str,
    /// The work that it did.
    pub work: Work,
}

impl<P> LagrangianSolution<P> {
    /// A solution that holds nothing but how the run ended.
    pub fn new(status: Status, method: &'static str) -> Self {
        Self {
            status,
            objective: None,
            bound: None,
            multipliers: None,
            primal: None,
            violation: None,
            farkas_ray: None,
            improving_ray: None,
            method,
            work: Work::default(),
        }
    }

    /// The [`relative_gap`], if there are both an objective and a bound.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }

    /// The same solution, with its point and its ray in other terms.
    pub fn map<Q>(self, convert: impl Fn(P) -> Q) -> LagrangianSolution<Q> {
        let Self { status, objective, bound, multipliers, violation, farkas_ray, method, work, .. } = self;
        let (primal, improving_ray) = (self.primal.map(&convert), self.improving_ray.map(&convert));
        LagrangianSolution {
            status,
            objective,
            bound,
            multipliers,
            primal,
            violation,
            farkas_ray,
            improving_ray,
            method,
            work,
        }
    }
}

/// An edge of a fractional tour.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TourEdge {
    /// The cities that it joins, the lower first.
    pub ends: [usize; 2],
    /// How much of it is used, up to one.
    pub value: f64,
}

impl TourEdge {
    /// So much of the edge between these `ends`.
    pub fn new(ends: [usize; 2], value: f64) -> Self {
        Self { ends, value }
    }
}

/// A set of jobs that fits one agent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct JobPattern {
    /// The agent.
    pub agent: usize,
    /// The jobs, in ascending order.
    pub jobs: Vec<usize>,
    /// Its share in the agent's mix. An agent's shares sum to one.
    pub share: f64,
}

impl JobPattern {
    /// These `jobs` for one `agent`, with their `share` in its mix.
    pub fn new(agent: usize, jobs: Vec<usize>, share: f64) -> Self {
        Self { agent, jobs, share }
    }
}

/// A way to cut one roll, and how many rolls `R` are cut so.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CuttingPattern<R> {
    /// Each size and its number of pieces, largest size first.
    pub pieces: Vec<(u64, u64)>,
    /// The number of rolls.
    pub rolls: R,
}

impl<R> CuttingPattern<R> {
    /// So many `rolls`, each cut into these `pieces`.
    pub fn new(pieces: Vec<(u64, u64)>, rolls: R) -> Self {
        Self { pieces, rolls }
    }
}

/// The Gilmore–Gomory bound of a cutting-stock problem, and a plan that can be cut.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CuttingSolution {
    /// The bound, a price for each size, and patterns with fractional numbers of rolls.
    pub relaxation: LagrangianSolution<Vec<CuttingPattern<f64>>>,
    /// Whole rolls that give exactly the demand, unless the problem is infeasible.
    pub plan: Option<Vec<CuttingPattern<u64>>>,
}

impl CuttingSolution {
    /// Puts the two together.
    pub fn new(
        relaxation: LagrangianSolution<Vec<CuttingPattern<f64>>>,
        plan: Option<Vec<CuttingPattern<u64>>>,
    ) -> Self {
        Self { relaxation, plan }
    }

    /// The rolls that the plan takes. No plan takes fewer than the bound, rounded up.
    pub fn rolls(&self) -> Option<u64> {
        Some(self.plan.as_ref()?.iter().map(|pattern| pattern.rolls).sum())
    }
}
