//! Solves an LP whose columns a pricer makes.

use cutplane_core::{LinearProgram, LpSolution, ModelError, Oracle, Outcome, Query, SparseMatrix, Status};
use cutplane_drivers::PrimalDual;
use cutplane_oracles::{Column, GeneratedColumns, Pricer, Scales};
use ndarray::{Array1, ArrayView1, Axis, s};

use super::best_so_far::best_so_far;
use super::candidate::Candidate;
use super::check::checked;
use super::formulation::{self, Figures, Source, check_options, settle_ray, tolerance};
use super::guess::Guess;
use super::listed::crossed_bounds;
use super::standard_form::{StandardForm, Start};
use crate::run::Supervisor;
use crate::run::checkpoint::{Identity, Journal, Replies};
use crate::{Method, Options, SolveError, warm};

/// The answer to a linear program whose columns were generated.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ColumnSolution<T> {
    /// The answer, over the master's own columns followed by the generated ones.
    pub solution: LpSolution,
    /// The generated columns.
    pub columns: Vec<Column<T>>,
    /// A bound that the pricer [reported](cutplane_oracles::PricingRequest::report_bound), and that the answer
    /// shows to be false. The answer does not rest on it.
    pub false_bound: Option<f64>,
}

impl<T> ColumnSolution<T> {
    /// The generated columns whose value exceeds `least`, each with that value.
    ///
    /// An interior solution spreads its weight over all optimal columns, and gives the others almost none.
    pub fn used(&self, least: f64) -> impl Iterator<Item = (&Column<T>, f64)> {
        let values =
            self.solution.values.iter().flat_map(|values| values.slice(s![values.len() - self.columns.len()..]));
        self.columns.iter().zip(values.copied()).filter(move |(_, value)| *value > least)
    }

    /// What [`solve_columns_from`] should start from: the duals, and the columns that `keep` accepts with their values.
    ///
    /// `keep` sees each generated column with its value, and may change the column's cost and entries.
    pub fn retain(self, mut keep: impl FnMut(&mut Column<T>, f64) -> bool) -> Self {
        let values = self.solution.values.as_ref().map_or_else(Vec::new, |values| values.to_vec());
        let own = values.len().saturating_sub(self.columns.len());
        let (mut kept, mut columns) = (values[..own].to_vec(), Vec::new());
        for (place, mut column) in self.columns.into_iter().enumerate() {
            let value = values.get(own + place).copied().unwrap_or(0.0);
            if keep(&mut column, value) {
                kept.push(value);
                columns.push(column);
            }
        }
        let mut solution = LpSolution::new(Status::Interrupted);
        (solution.values, solution.duals) = (self.solution.values.map(|_| kept.into()), self.solution.duals);
        Self { solution, columns, false_bound: None }
    }
}

/// Solves the linear program that `master` becomes with every column that `pricer` can make.
///
/// The master gives the rows, the sense and any columns that are known in advance; it may have none, and need not
/// be feasible. Before a verdict is given, the pricer is asked about the very duals or ray that are reported.
pub fn solve_columns<P>(
    master: &LinearProgram,
    pricer: &mut P,
    options: &Options,
) -> Result<ColumnSolution<P::Tag>, SolveError>
where
    P: Pricer<Tag: Send> + Send,
{
    solve_with(master, pricer, Vec::new(), Guess::of(master, options)?, options)
}

/// Like [`solve_columns`], starting from the columns, values and duals of an `earlier` solve.
///
/// The master may have other bounds and costs, and more rows and columns after its old ones. Every column of
/// `earlier` becomes part of the program as it stands, so it must be one that `pricer` could make now: use
/// [`ColumnSolution::retain`] to drop those that a branch forbids, and to bring costs and entries up to date.
pub fn solve_columns_from<P>(
    master: &LinearProgram,
    pricer: &mut P,
    earlier: ColumnSolution<P::Tag>,
    options: &Options,
) -> Result<ColumnSolution<P::Tag>, SolveError>
where
    P: Pricer<Tag: Send> + Send,
{
    if options.warm_start.is_some() {
        return Err(SolveError::BadOption("a solve from earlier columns takes no second warm start".into()));
    }
    let ColumnSolution { solution: LpSolution { values, duals, .. }, columns, .. } = earlier;
    let guess = match values.filter(|values| values.len() >= columns.len()) {
        Some(values) if options.method != Method::SelfDualPublished => {
            let (own, generated) = values.view().split_at(Axis(0), values.len() - columns.len());
            let own = warm::padded("values", Some(own), master.columns())?;
            let values = own.into_iter().chain(warm::padded("values", Some(generated), columns.len())?).collect();
            Some(Guess {
                values,
                duals: warm::padded("duals", duals.as_ref().map(|duals| duals.view()), master.rows())?,
            })
        }
        _ => None,
    };
    solve_with(master, pricer, columns, guess, options)
}

/// The `guess` is for the master's own columns and then the given ones.
fn solve_with<P>(
    master: &LinearProgram,
    pricer: &mut P,
    columns: Vec<Column<P::Tag>>,
    guess: Option<Guess>,
    options: &Options,
) -> Result<ColumnSolution<P::Tag>, SolveError>
where
    P: Pricer<Tag: Send> + Send,
{
    check_options(options)?;
    options.apply(|| {
        if let Some(solution) = crossed_bounds(master, options) {
            return Ok(ColumnSolution { solution, columns: Vec::new(), false_bound: None });
        }
        let identity = || Identity::of_linear("a master for generated columns", master).answered_by(Replies::Pricer);
        let mut supervisor = Supervisor::new(options, identity)?;
        supervisor.aside("recheck").recheck_pricer(&mut oracle_of(pricer, master))?;
        let mut oracle = oracle_of(pricer, master).with_columns(columns);
        if master.columns() + oracle.columns().len() == 0 {
            // Farkas pricing for the right-hand side yields first columns, and with them the scale of the costs.
            let sides = master.row_lower().into_iter().zip(master.row_upper());
            let mut query = Query::at(sides.map(|(&lower, &upper)| 0f64.clamp(lower, upper)).collect::<Vec<_>>());
            (query.cost_weight, query.max_cuts, query.wants_exhaustive) = (0.0, master.rows().max(1), false);
            let mut journal = supervisor.aside("first columns");
            ask(&mut oracle, &query, &mut supervisor, &mut journal)?;
        }
        let mut solution = generate(master, &mut oracle, guess.as_ref(), Aim::Optimum, &mut supervisor)?;
        if solution.status == Status::Stalled && (guess.is_some() || options.method == Method::Auto) {
            solution = generate(master, &mut oracle, None, Aim::OptimumAfterStall, &mut supervisor)?;
        }
        if solution.status == Status::Diverging {
            oracle.ignore_costs();
            let search = generate(master, &mut oracle, None, Aim::Feasibility, &mut supervisor)?;
            let whole = extended(master, oracle.columns(), true)?;
            if let Some(ray) = &mut solution.improving_ray {
                *ray = padded(ray.view(), whole.columns());
            }
            solution = settle_ray(solution, search, |search| {
                Some(whole.costs().dot(search.values.as_ref()?) + whole.constant())
            });
        }
        let false_bound = oracle.bound().and_then(|bound| take_bound(bound, &mut solution, master, options));
        Ok(ColumnSolution { solution, columns: oracle.into_columns(), false_bound })
    })
}

/// Gives a `solution` without a verdict the `bound` that the pricer reported. Returns that bound if it is false.
fn take_bound(bound: f64, solution: &mut LpSolution, master: &LinearProgram, options: &Options) -> Option<f64> {
    let sign = master.sense().sign();
    let excess = solution.objective.map_or(0.0, |objective| sign * (bound - objective));
    let noise = solution.objective.map_or(0.0, |objective| tolerance(options).allowed_gap(objective, 1.0));
    if excess > noise || solution.improving_ray.is_some() {
        tracing::warn!("the pricer reported the bound {bound}, but a feasible point is better");
        return Some(bound);
    }
    if solution.status != Status::Infeasible && bound.is_finite() {
        solution.bound.get_or_insert(bound - sign * excess.max(0.0));
    }
    None
}

fn oracle_of<'p, P: Pricer>(pricer: &'p mut P, master: &LinearProgram) -> GeneratedColumns<'p, P> {
    let is_free = |&row: &usize| master.row_lower()[row].is_infinite() && master.row_upper()[row].is_infinite();
    GeneratedColumns::new(pricer, master.sense()).with_free_rows((0..master.rows()).filter(is_free))
}

fn padded(values: ArrayView1<'_, f64>, length: usize) -> Array1<f64> {
    values.iter().copied().chain(std::iter::repeat(0.0)).take(length).collect()
}

/// Asks outside the loop. The oracle keeps the columns that come back.
fn ask(
    oracle: &mut dyn Oracle,
    query: &Query,
    supervisor: &mut Supervisor<'_>,
    journal: &mut Journal,
) -> Result<(), SolveError> {
    supervisor.spent.oracle_calls += 1;
    journal.consult(oracle, query, supervisor.work().oracle_calls).map(drop)
}

/// `master` with the generated `columns` after its own; without `costs`, all cost nothing.
pub(crate) fn extended<T>(
    master: &LinearProgram,
    columns: &[Column<T>],
    costs: bool,
) -> Result<LinearProgram, ModelError> {
    let own = (0..master.columns()).map(|column| master.matrix().column(column).collect());
    let matrix =
        SparseMatrix::from_columns(master.rows(), own.chain(columns.iter().map(|column| column.entries.clone())))?;
    let all_costs = master.costs().into_iter().chain(columns.iter().map(|column| &column.cost));
    let all_costs: Vec<f64> = all_costs.map(|&cost| if costs { cost } else { 0.0 }).collect();
    let mut upper = master.column_upper().to_vec();
    upper.resize(all_costs.len(), f64::INFINITY);
    LinearProgram::new(matrix, all_costs, master.row_lower().to_vec(), master.row_upper().to_vec())?
        .with_column_bounds(padded(master.column_lower(), upper.len()), upper)?
        .with_sense(master.sense())
        .with_constant(master.constant())
}

/// What one run is for.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Optimum,
    /// The same from a cold start, in the units of all columns so far.
    OptimumAfterStall,
    /// Any feasible point, whatever it costs.
    Feasibility,
}

fn generate<P: Pricer>(
    master: &LinearProgram,
    oracle: &mut GeneratedColumns<'_, P>,
    guess: Option<&Guess>,
    aim: Aim,
    supervisor: &mut Supervisor<'_>,
) -> Result<LpSolution, SolveError> {
    let costs = aim != Aim::Feasibility;
    let start = extended(master, oracle.columns(), costs)?;
    let guess =
        guess.map(|guess| Guess { values: padded(guess.values.view(), start.columns()), duals: guess.duals.clone() });
    let form = StandardForm::new(&start, Scales::none(master.rows()), Start::All, guess.as_ref(), None)?;
    let figures = Figures { sign: costs.then(|| master.sense().sign()), is_primal: false };
    let mut source = Generated {
        master,
        aim,
        form: &form,
        known: start.columns(),
        oracle,
        tolerance: tolerance(supervisor.options),
    };
    formulation::solve(&form.problem, form.warm_start.clone(), &mut source, figures, supervisor)
}

struct Generated<'a, 'p, P: Pricer> {
    master: &'a LinearProgram,
    aim: Aim,
    form: &'a StandardForm<'a>,
    /// How many columns the form has.
    known: usize,
    oracle: &'a mut GeneratedColumns<'p, P>,
    tolerance: cutplane_core::Tolerance,
}

impl<P: Pricer> Generated<'_, '_, P> {
    /// The model with all columns so far, and what `outcome` proposes for it.
    fn candidate(&self, outcome: &Outcome) -> Result<(LinearProgram, Candidate), ModelError> {
        let model = extended(self.master, self.oracle.columns(), self.aim != Aim::Feasibility)?;
        let candidate =
            self.form.candidate(outcome, model.columns() - self.known, |place| self.master.columns() + place);
        let candidate = candidate.clipped(&model);
        Ok((model, candidate))
    }
}

impl<P: Pricer> Source for Generated<'_, '_, P> {
    fn oracle(&mut self) -> &mut dyn Oracle {
        self.oracle
    }

    fn oracle_ref(&self) -> &dyn Oracle {
        self.oracle
    }

    fn is_costly(&self) -> bool {
        self.aim == Aim::Optimum
    }

    /// Checks on the columns so far, prices what would be reported, and checks again with the best that there are.
    fn check(
        &mut self,
        outcome: &Outcome,
        supervisor: &mut Supervisor<'_>,
        journal: &mut Journal,
    ) -> Result<Option<LpSolution>, SolveError> {
        let (model, mut candidate) = self.candidate(outcome)?;
        let Some(solution) = checked(&model, &mut candidate, self.tolerance) else { return Ok(None) };
        let (prices, cost_weight) = match (&solution.duals, &solution.farkas_ray) {
            (Some(duals), _) => (duals * model.sense().sign(), 1.0),
            (_, Some(ray)) => (ray.clone(), 0.0),
            _ => return Ok(Some(solution)),
        };
        if outcome.method == PrimalDual::NAME && prices == outcome.point {
            // Those were the last query, and the model holds its reply.
            return Ok(Some(solution));
        }
        let mut query = Query::at(prices);
        (query.cost_weight, query.max_cuts) = (cost_weight, model.rows().max(1));
        ask(self.oracle, &query, supervisor, journal)?;
        let model = extended(self.master, self.oracle.columns(), self.aim != Aim::Feasibility)?;
        let values = solution.values.map(|values| padded(values.view(), model.columns()));
        let mut candidate =
            Candidate { values, duals: solution.duals, farkas_ray: solution.farkas_ray.clone(), improving_ray: None };
        Ok(checked(&model, &mut candidate, self.tolerance).filter(|again| again.farkas_ray == solution.farkas_ray))
    }

    /// The duals were not priced against all columns, so they prove no bound.
    fn best_so_far(&mut self, outcome: &Outcome, status: Status) -> Result<LpSolution, SolveError> {
        let (model, candidate) = self.candidate(outcome)?;
        Ok(best_so_far(&model, Candidate { duals: None, ..candidate }, status, self.tolerance.relative))
    }
}
