//! A rule and a restart from outside the crate.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Region};
use cutplane_core::{OracleError, Outcome, Problem, Query, Reply, Status};
use cutplane_drivers::rule::{Model, News, Proposal, Rule};
use cutplane_drivers::{Control, CuttingPlane, CuttingPlaneSettings, Driver, Feature, Method, run};
use cutplane_linalg::FactorError;
use cutplane_restart::RestartStrategy;
use ndarray::Array1;

/// Vaidya's centre minimises ½·ln det H, where H is the barrier's Hessian. So it is the analytic centre under weights
/// that equal the sides' own leverages, σ = aᵀH⁻¹a/s².
fn volumetric_centre(model: &Model) -> Result<Array1<f64>, CentreError> {
    let sides = model.inequalities();
    let region_at = |z: Array1<f64>| {
        let mut region = Region::new(z);
        region.set_equations(&model.equations())?;
        sides.iter().try_for_each(|side| region.add(side)).map(|()| region)
    };
    let mut region = region_at(Array1::zeros(model.variables()))?;
    let mut weights = vec![1.0_f64; sides.len()];
    region.centre(&Centring::default())?;
    for _ in 0..6 {
        let mut plain = region_at(region.point().to_owned())?;
        let ellipsoid = plain.ellipsoid()?;
        for (i, side) in sides.iter().enumerate() {
            let leverage = (ellipsoid.reach(side)? / region.slacks()[i]).powi(2);
            // A whole step could overshoot. The factor keeps the weights near one.
            weights[i] = weights[i].midpoint(sides.len() as f64 * leverage);
            region.shift(i, side.rhs, weights[i])?;
        }
        region.centre(&Centring::default())?;
    }
    Ok(region.point().to_owned())
}

struct Asking(fn(&Model) -> Array1<f64>);

impl Rule for Asking {
    fn propose(&mut self, model: &Model, _: &News) -> Result<Proposal, FactorError> {
        Ok(Proposal::at(model, self.0(model).view()))
    }
}

fn under(rule: fn(&Model) -> Array1<f64>) -> CuttingPlane {
    CuttingPlane::with_rule(&Problem::new(4), CuttingPlaneSettings::default(), "mine", move || Box::new(Asking(rule)))
        .unwrap()
}

/// Minimises `1 + ‖y − (0, 10, 20, 30)‖`, whose optimum lies outside the first box.
#[track_caller]
fn minimise(driver: &mut CuttingPlane) -> Outcome {
    let mut oracle = |query: &Query| {
        let offset = &query.point - &Array1::range(0.0, 40.0, 10.0);
        let distance = offset.dot(&offset).sqrt();
        Ok::<_, OracleError>(Reply::subgradient(1.0 + distance, (offset / distance.max(1e-300)).to_vec()))
    };
    let outcome = run(driver, &mut oracle, &Control::new()).unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    assert!(outcome.bound.unwrap() <= 1.0 && outcome.objective() <= 1.0 + 2e-6);
    outcome
}

#[test]
fn volumetric_centres_converge_with_no_box_or_bound_of_their_own() {
    static CENTRES: AtomicUsize = AtomicUsize::new(0);
    let rule =
        |model: &Model| volumetric_centre(model).inspect(|_| _ = CENTRES.fetch_add(1, Relaxed)).unwrap_or_default();
    let mut driver = under(rule);
    let outcome = minimise(&mut driver);
    assert_eq!(outcome.method, "mine");
    assert!(CENTRES.load(Relaxed) * 10 >= outcome.work.oracle_calls * 9, "{CENTRES:?} {:?}", outcome.work);
    let mut resumed = under(rule);
    resumed.restore(&driver.snapshot().unwrap()).unwrap();
    assert_eq!(minimise(&mut resumed).method, "mine");
}

#[test]
fn a_rule_that_names_no_useful_point_changes_no_verdict() {
    minimise(&mut under(|_| Array1::zeros(1)));
    minimise(&mut under(|model| Array1::from_elem(model.variables(), f64::NAN)));
    minimise(&mut under(|model| Array1::zeros(model.variables())));
}

#[test]
fn every_centre_method_takes_a_restart_from_outside_and_the_others_refuse_it() {
    static CUTS: AtomicUsize = AtomicUsize::new(0);
    #[derive(Debug)]
    struct HalfReach;
    impl RestartStrategy for HalfReach {
        fn add_cuts(&mut self, region: &mut Region, cuts: &[Inequality]) -> Result<(), CentreError> {
            CUTS.fetch_add(cuts.len(), Relaxed);
            cuts.iter().try_for_each(|cut| {
                let slack = 0.5 * region.last_ellipsoid()?.reach(cut)?;
                region.add_at(cut, slack, cut.weight / slack)
            })
        }
    }
    for &method in Method::ALL {
        let mut settings = CuttingPlaneSettings::default();
        settings.method = method;
        match CuttingPlane::with_restart(&Problem::new(4), settings, || Box::new(HalfReach)) {
            Ok(mut driver) => assert!(minimise(&mut driver).work.cuts < 2 * CUTS.swap(0, Relaxed), "{method}"),
            Err(refusal) => assert!(!method.takes(Feature::Restart) && refusal.method == method.name()),
        }
    }
}
