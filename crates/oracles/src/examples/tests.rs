use std::f64::consts::FRAC_1_SQRT_2;

use cutplane_core::{CutKind, Query, Reply};
use ndarray::{Array1, ArrayView1};

use super::planted::Draws;
use super::{Example, ExampleError, build, catalogue};

const FAMILIES: [&str; 6] = ["max-affine", "max-quadratic", "l1-fit", "linf-fit", "set-covering", "separable"];

fn reply(example: &mut Example, point: &[f64]) -> Reply {
    example.oracle.query(&Query::at(point.to_vec())).unwrap()
}

fn objective(example: &mut Example, point: &[f64]) -> f64 {
    reply(example, point).value.unwrap() + example.problem.linear().dot(&ArrayView1::from(point))
}

fn assert_close(name: &str, found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs().max(1.0), "{name}: {found} is not {expected}");
}

#[test]
fn classical_functions_have_their_published_values_at_the_start_and_the_minimiser() {
    let maxquad = [-0.126257, -0.034378, -0.006857, 0.026361, 0.067295, -0.2784, 0.074219, 0.138524, 0.084031, 0.03858];
    // The last figure is how well the minimiser's published digits fix the value.
    let cases: [(&str, f64, &[f64], f64); 17] = [
        ("cb2", 5.41, &[1.139038, 0.89956], 1e-5),
        ("cb3", 20.0, &[1.0, 1.0], 0.0),
        ("dem", 6.0, &[0.0, -3.0], 0.0),
        ("ql", 56.0, &[1.2, 2.4], 1e-14),
        ("lq", 1.0, &[FRAC_1_SQRT_2; 2], 1e-14),
        ("mifflin1", -0.8, &[1.0, 0.0], 0.0),
        ("rosen-suzuki", 0.0, &[0.0, 1.0, 2.0, -1.0], 0.0),
        ("shor", 80.0, &[1.124351, 0.979462, 1.477708, 0.920233, 1.124292], 1e-5),
        ("maxquad", 5337.066429, &maxquad, 1e-4),
        ("maxq", 400.0, &[0.0; 20], 0.0),
        ("maxl", 20.0, &[0.0; 20], 0.0),
        ("goffin", 1225.0, &[3.0; 50], 0.0),
        ("mxhilb", 4.499205338, &[0.0; 50], 0.0),
        ("l1hilb", 68.81721793, &[0.0; 50], 0.0),
        ("chained-lq", 49.0, &[FRAC_1_SQRT_2; 50], 1e-14),
        ("chained-cb3-1", 980.0, &[1.0; 50], 0.0),
        ("chained-cb3-2", 980.0, &[1.0; 50], 0.0),
    ];
    for (name, at_start, minimiser, tolerance) in cases {
        let mut example = build(name, None, 0).unwrap();
        let start = example.problem.start().to_vec();
        assert_close(name, objective(&mut example, &start), at_start, 1e-9);
        assert_close(name, objective(&mut example, minimiser), example.optimum.unwrap(), tolerance);
    }
}

#[test]
fn families_are_best_at_the_planted_point() {
    for name in FAMILIES {
        for (size, seed) in [(1, 0), (2, 1), (7, 2), (40, 3)] {
            let mut example = build(name, Some(size), seed).unwrap();
            let (dimension, sign) = (example.problem.dimension(), example.problem.sense().sign());
            let (optimum, mut draws) = (example.optimum.unwrap(), Draws::new(seed));
            let mut planted = draws.minimiser(dimension);
            if name == "set-covering" {
                planted.iter_mut().for_each(|draw| *draw = (*draw + 3.0).max(0.0));
            }
            assert_close(name, objective(&mut example, &planted), optimum, 1e-12);
            for _ in 0..200 {
                let nearby: Vec<f64> = planted.iter().map(|entry| entry + draws.number(-1e-3..1e-3)).collect();
                assert!(sign * (objective(&mut example, &nearby) - optimum) >= -1e-11, "{name} of size {size}");
            }
        }
    }
}

#[test]
fn cuts_support_the_function() {
    let mut draws = Draws::new(1);
    for entry in catalogue() {
        let mut example = build(entry.name, None, 5).unwrap();
        let (dimension, sign) = (example.problem.dimension(), example.problem.sense().sign());
        for reach in [1e-4, 1e-2, 1.0, 4.0].repeat(40) {
            let here = draws.vector(dimension, -3.0..3.0);
            let step = Array1::from(draws.vector(dimension, -reach..reach));
            let (reply_here, there) = (reply(&mut example, &here), (&step + &ArrayView1::from(&here)).to_vec());
            let heights = reply_here.cuts.iter().map(|cut| match cut.kind {
                CutKind::Optimality { value, .. } => value,
                _ => panic!("{} has no constraints", entry.name),
            });
            let height: f64 = heights.sum();
            assert_close(entry.name, height, reply_here.value.unwrap(), 1e-14);
            let rise: f64 = reply_here.cuts.iter().map(|cut| cut.normal.dot(step.view())).sum();
            let value = reply(&mut example, &there).value.unwrap();
            assert!(sign * (value - height - rise) >= -1e-12 * value.abs().max(1.0), "{}", entry.name);
        }
    }
}

#[test]
fn a_seed_fixes_a_family_and_another_changes_it() {
    for name in FAMILIES {
        let optimum = |seed| build(name, None, seed).unwrap().optimum;
        assert_eq!(optimum(1), optimum(1));
        assert_ne!(optimum(1), optimum(2));
    }
}

#[test]
fn wrong_names_sizes_and_points_are_refused() {
    assert!(build("maxqaud", None, 0).unwrap_err().to_string().contains("maxquad"));
    assert!(matches!(build("shor", Some(6), 0), Err(ExampleError::FixedSize { size: 5, .. })));
    assert!(matches!(build("chained-lq", Some(1), 0), Err(ExampleError::Size { least: 2, .. })));
    for entry in catalogue() {
        assert!(build(entry.name, Some(0), 0).is_err() && build(entry.name, Some(usize::MAX), 0).is_err());
        assert!(build(entry.name, None, 0).unwrap().oracle.query(&Query::at(vec![0.0])).is_err());
    }
}
