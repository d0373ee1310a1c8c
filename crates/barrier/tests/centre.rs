//! The lemmas on analytic centres, on seeded random polytopes.

use std::f64::consts::FRAC_1_SQRT_2;

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Newton, Region};
use ndarray::{Array1, array};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const METHODS: [Newton; 4] = [Newton::PrimalDual, Newton::Homogenized, Newton::Primal, Newton::Dual];

fn exact() -> Centring {
    Centring::default().with_tolerance(1e-9)
}

fn random_vector(rng: &mut ChaCha8Rng, length: usize) -> Array1<f64> {
    (0..length).map(|_| rng.random_range(-1.0..1.0)).collect()
}

fn row(normal: &Array1<f64>, rhs: f64) -> Inequality {
    Inequality::new(normal.iter().copied().enumerate(), rhs)
}

/// A box and random sides around the origin, with weights from 1 to `heaviest`.
fn polytope(seed: u64, heaviest: f64) -> (ChaCha8Rng, Vec<Inequality>, usize) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let n = rng.random_range(2..8);
    let mut sides: Vec<_> = (0..n).flat_map(|j| [1.0, -1.0].map(|sign| Inequality::new([(j, sign)], 2.0))).collect();
    for _ in 0..3 * n {
        let side = row(&random_vector(&mut rng, n), rng.random_range(0.01..1.0));
        sides.push(side.weighted(rng.random_range(1.0..=heaviest)));
    }
    (rng, sides, n)
}

fn region_of(sides: &[Inequality], start: Array1<f64>) -> Region {
    let mut region = Region::new(start);
    sides.iter().for_each(|side| region.add(side).unwrap());
    region
}

fn gradient(sides: &[Inequality], point: &Array1<f64>) -> Array1<f64> {
    let mut gradient = Array1::zeros(point.len());
    for side in sides {
        assert!(side.slack(point.view()) > 0.0);
        side.normal.iter().for_each(|&(j, a)| gradient[j] += side.weight * a / side.slack(point.view()));
    }
    gradient
}

fn barrier(sides: &[Inequality], point: &Array1<f64>) -> f64 {
    sides.iter().map(|side| -side.weight * side.slack(point.view()).ln()).sum()
}

fn dikin_distance(sides: &[Inequality], at: &Array1<f64>, step: &Array1<f64>) -> f64 {
    sides.iter().map(|side| side.weight * (side.dot(step.view()) / side.slack(at.view())).powi(2)).sum::<f64>().sqrt()
}

fn norm(vector: &Array1<f64>) -> f64 {
    vector.dot(vector).sqrt()
}

/// A feasible primal-dual pair: the centre's multipliers, and a point `share` of the way to the boundary.
fn off_centre(seed: u64, share: f64) -> Region {
    let (mut rng, sides, n) = polytope(seed, 1.0);
    let mut region = region_of(&sides, Array1::zeros(n));
    region.centre(&exact()).unwrap();
    let step = random_vector(&mut rng, n);
    let steepest = (region.products(step.view()).unwrap() / region.slacks()).fold(0.0, |most: f64, &r| most.max(r));
    region.displace((step * (share / steepest)).view(), Array1::zeros(sides.len()).view()).unwrap();
    region
}

fn one_step(region: &mut Region, newton: Newton) {
    let result = region.centre(&exact().with_newton(newton).with_max_steps(1));
    assert!(matches!(result, Ok(_) | Err(CentreError::NoCentre)));
}

fn psi(t: f64) -> f64 {
    t - t.ln_1p()
}

#[test]
fn every_method_makes_the_weighted_gradient_vanish() {
    for (seed, newton) in (0..30).flat_map(|seed| METHODS.map(|newton| (seed, newton))) {
        let (_, sides, n) = polytope(seed, 20.0);
        let mut region = region_of(&sides, Array1::zeros(n));
        region.centre(&exact().with_newton(newton)).unwrap();
        assert!(norm(&gradient(&sides, &region.point().to_owned())) < 1e-5, "{seed} {newton:?}");
        assert!(region.is_interior() && region.proximity() < 1e-8);
    }
}

#[test]
fn equations_and_a_proximal_term_leave_a_gradient_along_the_equation_alone() {
    for (seed, newton) in (0..30).flat_map(|seed| METHODS.map(|newton| (seed, newton))) {
        let (mut rng, sides, n) = polytope(seed, 5.0);
        let (normal, anchor, proximal_weights) = (
            random_vector(&mut rng, n),
            random_vector(&mut rng, n),
            random_vector(&mut rng, n).mapv(|q| 50.0 * q.max(0.0)),
        );
        let mut region = region_of(&sides, Array1::zeros(n));
        region.set_proximal(proximal_weights.view(), anchor.view()).unwrap();
        region.set_equations(&[row(&normal, 0.0), row(&(&normal * 3.0), 0.0)]).unwrap();
        region.centre(&exact().with_newton(newton)).unwrap();
        let y = region.point().to_owned();
        let slope = gradient(&sides, &y) + proximal_weights * (&y - &anchor);
        assert!(norm(&(&slope - &normal * (slope.dot(&normal) / normal.dot(&normal)))) < 1e-5, "{seed} {newton:?}");
        assert!(normal.dot(&y).abs() < 1e-12);
    }
}

#[test]
fn the_centre_of_a_simplex_is_in_proportion_to_the_weights() {
    let sides: Vec<_> = (0..3).map(|j| Inequality::new([(j, -1.0)], 0.0).weighted(1.0 + j as f64)).collect();
    let mut region = region_of(&sides, array![-4.0, 0.0, 9.0]);
    region.set_equations(&[row(&Array1::ones(3), 6.0)]).unwrap();
    region.centre(&exact()).unwrap();
    assert!(norm(&(&region.point() - &array![1.0, 2.0, 3.0])) < 1e-8);
    assert!((region.equation_multipliers().unwrap()[0] - 1.0).abs() < 1e-8);
}

#[test]
fn a_start_far_outside_reaches_the_centre() {
    for (seed, newton) in (0..30).flat_map(|seed| [Newton::PrimalDual, Newton::Primal].map(|newton| (seed, newton))) {
        let (mut rng, sides, n) = polytope(seed, 3.0);
        let mut region = region_of(&sides, random_vector(&mut rng, n) * 1e3);
        region.centre(&exact().with_newton(newton)).unwrap();
        assert!(norm(&gradient(&sides, &region.point().to_owned())) < 1e-5, "{seed} {newton:?}");
    }
}

#[test]
fn a_full_primal_dual_step_squares_the_proximity() {
    for seed in 0..100 {
        let mut region = off_centre(seed, 0.2);
        let before = region.homogenized_proximity();
        assert!(before <= FRAC_1_SQRT_2);
        one_step(&mut region, Newton::Homogenized);
        assert!(region.homogenized_proximity() <= before * before);
    }
}

#[test]
fn a_damped_primal_dual_step_lowers_the_potential_by_a_sixth() {
    for seed in 0..100 {
        let mut region = off_centre(seed, 0.999);
        while region.homogenized_proximity() >= FRAC_1_SQRT_2 {
            let before = region.homogenized_potential();
            one_step(&mut region, Newton::Homogenized);
            assert!(region.homogenized_potential() <= before - 1.0 / 6.0);
        }
    }
}

#[test]
fn the_proximity_brackets_the_potential_and_the_products() {
    for (seed, share) in (0..50).flat_map(|seed| [0.05, 0.5, 0.99].map(|share| (seed, share))) {
        let region = off_centre(seed, share);
        let delta = region.proximity();
        let rho = delta + delta.hypot(1.0);
        assert!(region.potential() <= psi(2.0 * delta * rho) && region.potential() >= psi(-2.0 * delta / rho));
        for product in &region.slacks() * &region.multipliers() {
            assert!(1.0 - 2.0 * delta <= product && product <= 1.0 + 2.0 * delta * (2.0 * delta + 1.0));
        }
    }
}

#[test]
fn a_dual_step_gains_what_the_decrement_promises() {
    for seed in 0..50 {
        let (_, sides, n) = polytope(seed, 4.0);
        let origin = Array1::zeros(n);
        let mut region = region_of(&sides, origin.clone());
        let decrement = region.ellipsoid().unwrap().reach(&row(&gradient(&sides, &origin), 0.0)).unwrap();
        one_step(&mut region, Newton::Dual);
        assert!(barrier(&sides, &region.point().to_owned()) <= barrier(&sides, &origin) - psi(decrement));
    }
}

#[test]
fn the_dikin_ellipsoid_lies_inside_and_its_multiple_holds_the_region() {
    for seed in 0..50 {
        let (mut rng, sides, n) = polytope(seed, 1.0);
        let mut region = region_of(&sides, Array1::zeros(n));
        region.centre(&exact()).unwrap();
        let (centre, probe) = (region.point().to_owned(), row(&random_vector(&mut rng, n), 0.0));
        let ellipsoid = region.ellipsoid().unwrap();
        let step = ellipsoid.direction(&probe).unwrap() / ellipsoid.reach(&probe).unwrap();
        assert!((dikin_distance(&sides, &centre, &step) - 1.0).abs() < 1e-7);
        assert!(sides.iter().all(|side| side.slack((&centre + &step).view()) > 0.0));
        assert!(sides.iter().any(|side| side.slack((&centre + &step * sides.len() as f64).view()) < 0.0));
        let rise = barrier(&sides, &(&centre + &step * 0.5)) - barrier(&sides, &centre);
        assert!(psi(0.5) <= rise && rise <= psi(-0.5));
    }
}

#[test]
fn shifting_and_dropping_sides_moves_the_centre() {
    let sides = [(1.0, 1.0), (1.0, 0.5), (-1.0, 0.0)].map(|(sign, rhs)| Inequality::new([(0, sign)], rhs));
    let mut region = region_of(&sides, array![0.2]);
    region.centre(&exact()).unwrap();
    region.retain(|index, _| index != 1);
    for (rhs, weight, centre) in [(8.0, 1.0, 4.0), (0.04, 3.0, 0.01)] {
        region.shift(0, rhs, weight).unwrap();
        region.centre(&exact()).unwrap();
        assert!((region.point()[0] - centre).abs() < 1e-8);
    }
}

#[test]
fn empty_and_unbounded_regions_have_no_centre() {
    let empty = [Inequality::new([(0, 1.0)], -1.0), Inequality::new([(0, -1.0)], -1.0)];
    for newton in [Newton::PrimalDual, Newton::Primal] {
        assert!(region_of(&empty, array![0.0]).centre(&exact().with_newton(newton)).is_err());
        assert!(region_of(&empty[..1], array![-2.0]).centre(&exact().with_newton(newton)).is_err());
    }
}

#[test]
fn bad_input_is_refused() {
    let mut region = Region::new(array![0.0]);
    let good = Inequality::new([(0, 1.0)], -1.0);
    for side in [Inequality::new([(1, 1.0)], 0.0), Inequality::new([(0, f64::NAN)], 0.0), good.clone().weighted(0.0)] {
        assert!(matches!(region.add(&side), Err(CentreError::BadInput(_))));
    }
    region.add(&good).unwrap();
    assert!(matches!(region.centre(&exact().with_newton(Newton::Dual)), Err(CentreError::BadInput(_))));
}
