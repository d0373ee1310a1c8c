//! The identities of the homogeneous self-dual model, on seeded programs.

use cutplane_barrier::self_dual::{Embedding, Neighbourhood, StepRule};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A random program, feasible or not, at the point where every product is one.
fn embedding(seed: u64) -> Embedding {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut embedding = Embedding::new((0..6).map(|_| random.random_range(-1.0..2.0)).collect());
    for column in 0..15 {
        let entries: Vec<_> = (0..6).map(|row| (row, random.random_range(-1.0..1.0))).collect();
        let limit = if column % 3 == 0 { random.random_range(0.5..4.0) } else { f64::INFINITY };
        embedding.push_column(entries, random.random_range(-0.5..2.0), limit, 1.0, 1.0);
    }
    embedding
}

fn all_residuals(embedding: &Embedding) -> Vec<f64> {
    let residuals = embedding.residuals();
    [residuals.primal, residuals.upper, residuals.dual, vec![residuals.gap]].concat()
}

#[test]
fn every_step_shrinks_all_residuals_by_phi() {
    for seed in 0..50 {
        let mut embedding = embedding(seed);
        let initial = all_residuals(&embedding);
        for _ in 0..4 {
            embedding.predictor_corrector_step(&StepRule::default()).unwrap();
            for (now, initial) in all_residuals(&embedding).iter().zip(&initial) {
                assert!((now - embedding.phi() * initial).abs() < 1e-9, "seed {seed}");
            }
        }
        assert!(embedding.phi() < 0.1, "seed {seed}");
    }
}

#[test]
fn the_limit_is_strictly_complementary_in_tau_and_kappa() {
    let mut kinds = [0, 0];
    for seed in 0..50 {
        let mut embedding = embedding(seed);
        while embedding.phi() > 1e-9 {
            embedding.predictor_corrector_step(&StepRule::default()).unwrap();
        }
        let point = embedding.point();
        assert!(point.tau.max(point.kappa) > 1e-4 && point.tau.min(point.kappa) < 1e-5, "seed {seed}: {point:?}");
        kinds[usize::from(point.tau > point.kappa)] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 0), "{kinds:?}");
}

#[test]
fn centring_reaches_the_papers_neighbourhood_again_after_a_column_arrives() {
    for seed in 0..50 {
        let (mut embedding, target) = (embedding(seed), Neighbourhood { phi: 0.1, theta: 0.1 });
        let centre = |embedding: &mut Embedding| {
            (0..10).any(|_| {
                embedding.centring_step(target).unwrap();
                embedding.is_centred(target)
            })
        };
        assert!(centre(&mut embedding), "seed {seed}");
        embedding.push_column([(0, 1.0), (3, 1.0)], -3.0, f64::INFINITY, target.phi, 1.0);
        assert!(!embedding.is_centred(target), "seed {seed}");
        assert!(centre(&mut embedding), "seed {seed}");
    }
}

#[test]
fn backing_off_lifts_every_product() {
    let mut embedding = embedding(1);
    (0..3).for_each(|_| assert!(embedding.predictor_corrector_step(&StepRule::default()).is_ok()));
    let target = 10.0 * embedding.point().mu();
    embedding.back_off(10.0);
    assert!(embedding.point().x.iter().zip(&embedding.point().s).all(|(x, s)| x * s > 0.999 * target));
}
