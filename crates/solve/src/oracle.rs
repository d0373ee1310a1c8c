//! Solves a problem that is known through an oracle.

use cutplane_core::{Oracle, OracleError, Outcome, Problem, Query, Reply, Sense};
use cutplane_drivers::{
    CurvedOrLinear, CuttingPlane, CuttingPlaneSettings, Driver, Feature, ProximalSmooth, SelfDual, SelfDualSettings,
};
use ndarray::ArrayView1;

use crate::run::checkpoint::{Forward, Identity, Replies};
use crate::run::{Plain, Supervisor};
use crate::{Method, Options, SolveError, warm};

/// Minimises a convex function of `dimension` variables, from the origin and with no bounds.
///
/// `function` gives a value and a subgradient with [`Reply::subgradient`], or, at a point that is not allowed, a
/// violated constraint with [`Reply::cuts`]. For anything more, see [`solve`].
pub fn minimize(
    dimension: usize,
    function: impl FnMut(ArrayView1<'_, f64>) -> Reply + Send,
) -> Result<Outcome, SolveError> {
    optimize(Problem::new(dimension), function)
}

/// Maximises a concave function, as [`minimize`] does a convex one.
pub fn maximize(
    dimension: usize,
    function: impl FnMut(ArrayView1<'_, f64>) -> Reply + Send,
) -> Result<Outcome, SolveError> {
    optimize(Problem::new(dimension).with_sense(Sense::Maximize), function)
}

fn optimize(
    problem: Problem,
    mut function: impl FnMut(ArrayView1<'_, f64>) -> Reply + Send,
) -> Result<Outcome, SolveError> {
    let mut oracle = |query: &Query| Ok::<_, OracleError>(function(query.point.view()));
    solve(&problem, &mut oracle, &Options::default())
}

/// Solves `problem`, of which `oracle` knows the components and the further constraints.
///
/// If the oracle fails or contradicts itself, the error names the call and holds the work so far.
pub fn solve(
    problem: &Problem,
    oracle: &mut (impl Oracle + Send + ?Sized),
    options: &Options,
) -> Result<Outcome, SolveError> {
    options.apply(|| {
        let mut supervisor = Supervisor::new(options, || identity(problem))?;
        let run = supervisor.begin(curved_driver(problem, options)?, problem, |form| form);
        supervisor.solve(&mut Plain(&mut Forward(oracle)), run)
    })
}

pub(crate) fn identity(problem: &Problem) -> Identity {
    let mut identity = Identity::of_problem("an oracle's problem", problem).answered_by(Replies::Oracle);
    for (component, bound) in problem.component_bounds() {
        identity.digest.counts([component]).numbers(&[bound]);
    }
    identity
}

pub(crate) fn settings(options: &Options) -> CuttingPlaneSettings {
    let mut settings = CuttingPlaneSettings::default();
    settings.tolerance = options.tolerance.unwrap_or(settings.tolerance);
    settings.absolute_tolerance = options.absolute_tolerance;
    settings.trusts_oracle = options.trusts_oracle;
    settings.distrusts_start = options.distrusts_start;
    settings.method = options.method;
    settings.cutoff = options.cutoff;
    settings.restart = options.restart;
    settings
}

/// Like [`driver`], for a user's oracle, which may give curved cuts.
pub(crate) fn curved_driver(problem: &Problem, options: &Options) -> Result<Box<dyn Driver>, SolveError> {
    Ok(Box::new(CurvedOrLinear::new(driver(problem, options)?, problem, settings(options))))
}

/// The method that `options` ask for, begun from their warm start.
pub(crate) fn driver(problem: &Problem, options: &Options) -> Result<Box<dyn Driver>, SolveError> {
    // Other methods' matrices grow with the cuts. This one's is known, so no call of the oracle need be spent first.
    let axes = (problem.dimension() as f64).powi(2);
    if options.method == Method::Ellipsoid && !cutplane_linalg::memory::fits(axes) {
        return Err(SolveError::OutOfMemory { bytes: (8.0 * axes) as u64 });
    }
    let settings = settings(options);
    if options.method == Method::Auto && problem.smooth_term().is_some() {
        Ok(Box::new(ProximalSmooth::new(&*options.started("a problem with a smooth term", problem)?, settings)?))
    } else if options.method.is_self_dual() {
        options.method.require(options.cutoff.map(|_| Feature::Cutoff))?;
        let mut self_dual = SelfDualSettings::default();
        (self_dual.tolerance, self_dual.published) = (settings.tolerance, options.method == Method::SelfDualPublished);
        self_dual.absolute_tolerance = settings.absolute_tolerance;
        let mut driver = SelfDual::new(problem, self_dual)?;
        warm::offer(options, |start| driver.warm_start(start))?;
        Ok(Box::new(driver))
    } else {
        let mut driver = CuttingPlane::new(problem, settings)?;
        warm::offer(options, |start| driver.warm_start(start))?;
        Ok(Box::new(driver))
    }
}
