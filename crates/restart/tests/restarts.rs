//! What each restart promises, on seeded random polytopes.

use cutplane_barrier::centre::{Centring, Inequality, Newton, Region};
use cutplane_restart::Restart;
use ndarray::Array1;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const DIMENSION: usize = 8;
const WITH_DIRECTION: [Restart; 4] =
    [Restart::MitchellTodd, Restart::GoffinVial, Restart::Selective, Restart::AtkinsonVaidya];

fn random_vector(rng: &mut ChaCha8Rng) -> Array1<f64> {
    (0..DIMENSION).map(|_| rng.random_range(-1.0..1.0)).collect()
}

fn cut_at(region: &Region, normal: &Array1<f64>, depth: f64) -> Inequality {
    Inequality::new(normal.iter().copied().enumerate(), normal.dot(&region.point()) - depth)
}

/// A box with random sides, centred to `tolerance`.
fn centred(seed: u64, tolerance: f64) -> (ChaCha8Rng, Region) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut region = Region::new(Array1::zeros(DIMENSION));
    for (j, sign) in (0..DIMENSION).flat_map(|j| [(j, 1.0), (j, -1.0)]) {
        region.add(&Inequality::new([(j, sign)], 1.0)).unwrap();
    }
    for _ in 0..DIMENSION {
        region.add(&cut_at(&region, &random_vector(&mut rng), -rng.random_range(0.05..1.0))).unwrap();
    }
    region.centre(&Centring::default().with_newton(Newton::Homogenized).with_tolerance(tolerance)).unwrap();
    (rng, region)
}

fn central_cuts(rng: &mut ChaCha8Rng, region: &Region, count: usize) -> Vec<Inequality> {
    (0..count).map(|_| cut_at(region, &random_vector(rng), 0.0)).collect()
}

/// Restarts and recentres, checks that the result is a centre, and returns the Newton steps.
fn recover(restart: Restart, region: &mut Region, cuts: &[Inequality]) -> usize {
    let mut strategy = restart.strategy();
    strategy.add_cuts(region, cuts).unwrap();
    let steps = strategy.recentre(region, &Centring::default()).unwrap_or_else(|error| panic!("{restart}: {error}"));
    assert!(region.proximity() <= 0.25, "{restart}");
    assert!((0..region.len()).all(|i| region.inequality(i).unwrap().slack(region.point()) > 0.0), "{restart}");
    steps
}

#[test]
fn one_central_cut_keeps_the_proximity_within_the_papers_bound() {
    for (seed, restart) in (0..40).flat_map(|seed| WITH_DIRECTION.map(|restart| (seed, restart))) {
        let (mut rng, mut region) = centred(seed, 0.25);
        let (theta, gap) = (region.homogenized_proximity(), region.slacks().dot(&region.multipliers()));
        let cuts = central_cuts(&mut rng, &region, 1);
        restart.strategy().add_cuts(&mut region, &cuts).unwrap();
        assert!(region.is_interior());
        assert!((region.slacks().dot(&region.multipliers()) - gap).abs() < 1e-9);
        assert!(region.homogenized_proximity().powi(2) <= theta * theta + 0.25 * (3.0 / (1.0 - 2.0 * theta) - 1.0));
    }
}

#[test]
fn several_central_cuts_leave_an_interior_point_with_balanced_multipliers() {
    for (seed, restart) in (0..40).flat_map(|seed| WITH_DIRECTION.map(|restart| (seed, restart))) {
        let (mut rng, mut region) = centred(seed, 0.25);
        let cuts = central_cuts(&mut rng, &region, 2 + seed as usize % 7);
        restart.strategy().add_cuts(&mut region, &cuts).unwrap();
        assert!(region.is_interior(), "{restart} {seed}");
        let probe = region.products(random_vector(&mut rng).view()).unwrap();
        assert!(probe.dot(&region.multipliers()).abs() < 1e-8, "{restart} {seed}");
    }
}

#[test]
fn optimal_restoration_gives_equal_products_and_the_largest_slacks() {
    for seed in 0..40 {
        let count = 2 + seed as usize % 7;
        let after = |restart: Restart| {
            let (mut rng, mut region) = centred(seed, 1e-9);
            let (old, cuts) = (region.len(), central_cuts(&mut rng, &region, count));
            restart.strategy().add_cuts(&mut region, &cuts).unwrap();
            region.slacks().iter().copied().zip(region.multipliers().iter().copied()).skip(old).collect::<Vec<_>>()
        };
        let logarithms = |pairs: &[(f64, f64)]| pairs.iter().map(|pair| pair.0.ln()).sum::<f64>();
        let best = after(Restart::GoffinVial);
        assert!(best.iter().all(|(s, x)| (s * x * count as f64 - 0.5).abs() < 1e-3));
        assert!(logarithms(&best) >= logarithms(&after(Restart::MitchellTodd)) - 1e-6);
    }
}

#[test]
fn orthonormalized_cuts_are_valid_meet_at_no_sharp_angle_and_bound_the_potential() {
    for seed in 0..40 {
        let (mut rng, mut region) = centred(seed, 1e-9);
        let (old, q) = (region.len(), 2 + seed as usize % 4);
        let cuts = central_cuts(&mut rng, &region, q);
        Restart::Selective.strategy().add_cuts(&mut region, &cuts).unwrap();
        let kept: Vec<_> = (old..old + q).map(|index| region.inequality(index).unwrap()).collect();
        for cut in &kept {
            let direction = region.last_ellipsoid().unwrap().direction(cut).unwrap();
            assert!(kept.iter().all(|other| other.dot(direction.view()) > -1e-12));
        }
        for point in (0..300).map(|_| random_vector(&mut rng)) {
            let allows = |cuts: &[Inequality]| cuts.iter().all(|cut| cut.slack(point.view()) >= 0.0);
            assert!(!allows(&cuts) || allows(&kept));
        }
        let (q, eta) = (q as f64, 0.5f64);
        assert!(region.potential() <= eta - (1.0 - eta).ln() + q * (2.0 * q.ln() - 1.0 - eta.ln()));
    }
}

#[test]
fn deep_cuts_are_recovered_from() {
    for (seed, &restart) in (0..30).flat_map(|seed| Restart::ALL.iter().map(move |restart| (seed, restart))) {
        let (mut rng, mut region) = centred(seed, 0.25);
        // Each cut passes just beyond the origin, which is inside, and cuts the centre off.
        let toward = |normal: Array1<f64>| &normal * normal.dot(&region.point()).signum();
        let cuts: Vec<_> = (0..1 + seed % 12)
            .map(|_| Inequality::new(toward(random_vector(&mut rng)).into_iter().enumerate(), 1e-3))
            .collect();
        assert!(recover(restart, &mut region, &cuts) <= 20, "{restart} {seed}");
    }
}

#[test]
fn nearly_parallel_and_nearly_opposed_cuts_are_recovered_from() {
    for (seed, &restart) in (0..10).flat_map(|seed| Restart::ALL.iter().map(move |restart| (seed, restart))) {
        for (sign, angle) in [(1.0, 0.0), (1.0, 1e-12), (1.0, 1e-6), (-1.0, 1e-2), (-1.0, 1e-5)] {
            let (mut rng, mut region) = centred(seed, 0.25);
            let first = random_vector(&mut rng);
            let normals = [&first * sign + random_vector(&mut rng) * angle, first, random_vector(&mut rng)];
            let cuts = normals.map(|normal| cut_at(&region, &normal, 0.0));
            assert!(recover(restart, &mut region, &cuts[..2 + seed as usize % 2]) <= 25, "{restart} {sign} {angle}");
        }
    }
}

#[test]
fn opposed_cuts_leave_a_slab_or_no_centre() {
    for &restart in Restart::ALL {
        let (mut rng, mut region) = centred(0, 0.25);
        let normal = random_vector(&mut rng);
        let slab = [cut_at(&region, &normal, 0.0), cut_at(&region, &-&normal, -1e-4)];
        recover(restart, &mut region, &slab);

        let (_, mut region) = centred(0, 0.25);
        let (mut strategy, nothing) = (restart.strategy(), [slab[0].clone(), cut_at(&region, &-&normal, 0.1)]);
        strategy.add_cuts(&mut region, &nothing).unwrap();
        assert!(strategy.recentre(&mut region, &Centring::default()).is_err(), "{restart}");
    }
}

#[test]
fn atkinson_vaidya_shifts_deep_cuts_and_drops_only_labelled_ones() {
    let (mut rng, mut region) = centred(3, 0.25);
    let (permanent, mut strategy) = (region.len(), Restart::AtkinsonVaidya.strategy());
    let calls = 150;
    for label in 0..calls {
        let (before, deep) =
            (region.point().to_owned(), cut_at(&region, &random_vector(&mut rng), 1.0).labelled(label));
        strategy.add_cuts(&mut region, &[deep]).unwrap();
        assert!(region.inequality(region.len() - 1).unwrap().slack(before.view()).abs() < 1e-15);
        strategy.recentre(&mut region, &Centring::default()).unwrap();
    }
    assert_eq!(region.labels().iter().filter(|label| label.is_none()).count(), permanent);
    assert!(region.len() < permanent + calls);
}

#[test]
fn names_round_trip() {
    assert!(Restart::ALL.iter().all(|restart| restart.to_string().parse() == Ok(*restart)));
    assert!("simplex".parse::<Restart>().unwrap_err().to_string().contains("mitchell-todd"));
}
