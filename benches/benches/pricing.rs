//! The pricing scan over a million crew duties, on one thread. Throughput counts matrix entries or columns.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use cutplane_benches::{CrewInstance, CrewShape};
use cutplane_linalg::{Indices, Scanner, SparseView, positions_below};

const COLUMNS: usize = 1_000_000;
/// Columns are priced in blocks, so that their products stay in cache.
const BLOCK: usize = 4_096;

fn main() {
    let mut criterion = Criterion::default().sample_size(30).configure_from_args();
    for shape in [CrewShape::partition(145, COLUMNS), CrewShape::cover(4_000, COLUMNS)] {
        products(&mut criterion, shape);
    }
    selection(&mut criterion);
    criterion.final_summary();
}

/// `Aᵀy`, in each way that the matrix can be stored.
fn products(criterion: &mut Criterion, shape: CrewShape) {
    let (mut starts, mut wide) = (vec![0], Vec::new());
    for duty in CrewInstance::generate(shape).expect("the shape is valid").duties() {
        wide.extend_from_slice(&duty.trips);
        starts.push(wide.len());
    }
    let narrow: Vec<u16> = wide.iter().map(|&row| row as u16).collect();
    let values = vec![1.0; wide.len()];
    let duals: Vec<f64> = (0..shape.trips).map(|row| (row as f64).sin()).collect();

    let mut group = criterion.benchmark_group(format!("products/{}", shape.name()));
    group.throughput(Throughput::Elements(wide.len() as u64));
    for (name, indices, values) in [
        ("ones, narrow", Indices::Narrow(&narrow), None),
        ("ones, wide", Indices::Wide(&wide), None),
        ("values, narrow", Indices::Narrow(&narrow), Some(&values[..])),
    ] {
        let matrix = SparseView { starts: &starts, indices, values };
        let mut products = vec![0.0; BLOCK];
        group.bench_function(name, |bencher| bencher.iter(|| scan(matrix, black_box(&duals), &mut products)));
    }
    group.finish();
}

fn scan(matrix: SparseView<'_>, duals: &[f64], products: &mut [f64]) {
    let scanner = Scanner::new(matrix, duals);
    for first in (0..COLUMNS).step_by(BLOCK) {
        let block = first..COLUMNS.min(first + BLOCK);
        scanner.products(block.clone(), black_box(&mut products[..block.len()]));
    }
}

/// Picking out the negative reduced costs of a block, when few are and when many are.
fn selection(criterion: &mut Criterion) {
    let uniform: Vec<f64> = (0..BLOCK).map(|column| ((column as f64).sin() * 1e6).rem_euclid(1.0)).collect();
    let mut group = criterion.benchmark_group("positions_below");
    group.throughput(Throughput::Elements(BLOCK as u64));
    for (name, share) in [("one in a thousand", 0.001), ("one in five", 0.2)] {
        let mut positions = Vec::with_capacity(BLOCK);
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                positions.clear();
                positions_below(black_box(&uniform), share, black_box(&mut positions));
            });
        });
    }
    group.finish();
}
