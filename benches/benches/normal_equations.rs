//! Forming, factoring and solving with `A·D·Aᵀ`, for working sets of crew duties.
//!
//! `--features openblas` adds OpenBLAS to the back ends of the dense layout.

use std::hint::black_box;

use criterion::{Criterion, SamplingMode};
use cutplane_benches::{CrewInstance, CrewShape};
use cutplane_linalg::{Backend, Columns, Layout, NormalEquations};

/// Forming takes most of the time in the first of these, and factoring in the last.
const WORKING_SETS: [CrewShape; 4] = [
    CrewShape::partition(145, 10_000),
    CrewShape::partition(145, 750),
    CrewShape::cover(500, 2_500),
    CrewShape::cover(4_000, 20_000),
];

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for shape in WORKING_SETS {
        factor_and_solve(&mut criterion, shape);
    }
    criterion.final_summary();
}

fn factor_and_solve(criterion: &mut Criterion, shape: CrewShape) {
    let matrix = working_set(shape);
    // Eight orders of magnitude, as midway through a solve.
    let weights: Vec<f64> = (0..matrix.len()).map(|column| 1e4_f64.powf((column as f64).sin())).collect();

    let mut group = criterion.benchmark_group(format!("normal_equations/{}", shape.name()));
    group.sampling_mode(SamplingMode::Flat);
    let dense = Backend::ALL.iter().map(|&backend| (Layout::Dense, backend));
    for (layout, backend) in dense.chain([(Layout::Block, Backend::default()), (Layout::Sparse, Backend::Faer)]) {
        let name = format!("{layout:?}, {backend:?}").to_lowercase();
        let mut equations = NormalEquations::with_layout(layout, backend);
        // The first factorisation also analyses the pattern, which is left out of the measurement.
        equations.factor(&matrix, &weights).expect("the weights are positive");
        group.bench_function(format!("form and factor, {name}"), |bencher| {
            bencher.iter(|| equations.factor(&matrix, black_box(&weights)));
        });
        let mut vector = vec![0.0; shape.trips];
        group.bench_function(format!("solve, {name}"), |bencher| {
            bencher.iter(|| {
                vector.fill(1.0);
                equations.solve(black_box(&mut vector));
            });
        });
    }
    group.finish();
}

fn working_set(shape: CrewShape) -> Columns {
    let mut matrix = Columns::new(shape.trips);
    for duty in CrewInstance::generate(shape).expect("the shape is valid").duties() {
        matrix.push(duty.trips.iter().map(|&trip| (trip as usize, 1.0)));
    }
    matrix
}
