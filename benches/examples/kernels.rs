//! Times the pricing scan beside plain reads of memory, or the dense Cholesky factorisation, for `cargo xtask bench`.
//!
//! Usage: `kernels scan|cholesky THREADS`, with `RAYON_NUM_THREADS` set alike. It prints a JSON object for each case.

#![allow(clippy::print_stdout, reason = "its output is its result")]

use std::error::Error;
use std::hint::black_box;
use std::ops::Range;
use std::thread;
use std::time::{Duration, Instant};

use cutplane_benches::{CrewInstance, CrewShape};
use cutplane_linalg::{Backend, Columns, Indices, Layout, NormalEquations, Scanner, SparseView};

const COLUMNS: usize = 1_000_000;
/// Columns are priced in blocks, so that their products stay in cache.
const BLOCK: usize = 4_096;
/// Far more than any cache holds.
const MEMORY_BYTES: usize = 1 << 30;
const ORDERS: [usize; 4] = [500, 800, 1_500, 4_000];
/// Each case runs for this long, and at least three times.
const SPELL: Duration = Duration::from_millis(200);

fn main() -> Result<(), Box<dyn Error>> {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [kernel, threads] if kernel == "scan" => scan(threads.parse()?),
        [kernel, _] if kernel == "cholesky" => cholesky(),
        _ => Err("usage: kernels scan|cholesky THREADS".into()),
    }
}

fn least_seconds(mut work: impl FnMut()) -> f64 {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || began.elapsed() < SPELL {
        let started = Instant::now();
        work();
        times.push(started.elapsed().as_secs_f64());
    }
    times.into_iter().fold(f64::INFINITY, f64::min)
}

/// Gives each of `threads` an equal part of `0..length`.
fn spread(length: usize, threads: usize, work: impl Fn(Range<usize>) + Sync) {
    let part = |thread: usize| work(length * thread / threads..length * (thread + 1) / threads);
    thread::scope(|scope| {
        for thread in 1..threads {
            scope.spawn(move || part(thread));
        }
        part(0);
    });
}

/// The bytes a second at which an array of this size is summed.
fn reading_rate(bytes: usize, threads: usize) -> f64 {
    let words = vec![1u64; bytes / 8];
    let sum = |part: Range<usize>| {
        black_box(black_box(&words[part]).iter().fold(0u64, |sum, &word| sum.wrapping_add(word)));
    };
    bytes as f64 / least_seconds(|| spread(words.len(), threads, sum))
}

fn scan(threads: usize) -> Result<(), Box<dyn Error>> {
    let memory_rate = reading_rate(MEMORY_BYTES, threads);
    for shape in [CrewShape::partition(145, COLUMNS), CrewShape::cover(4_000, COLUMNS)] {
        let (mut starts, mut rows) = (vec![0], Vec::new());
        for duty in CrewInstance::generate(shape)?.duties() {
            rows.extend(duty.trips.iter().map(|&trip| trip as u16));
            starts.push(rows.len());
        }
        let (entries, values) = (rows.len(), vec![1.5; rows.len()]);
        let duals: Vec<f64> = (0..shape.trips).map(|row| (row as f64).sin()).collect();
        for (kind, values) in [("ones", None), ("values", Some(&values[..]))] {
            let scanner = Scanner::new(SparseView { starts: &starts, indices: Indices::Narrow(&rows), values }, &duals);
            let price = |columns: Range<usize>| {
                let mut products = [0.0; BLOCK];
                for first in columns.clone().step_by(BLOCK) {
                    let block = first..columns.end.min(first + BLOCK);
                    scanner.products(block.clone(), black_box(&mut products[..block.len()]));
                }
            };
            let seconds = least_seconds(|| spread(COLUMNS, threads, price));
            let bytes = size_of_val(&starts[..]) + size_of_val(&rows[..]) + values.map_or(0, size_of_val);
            println!(
                r#"{{"matrix": "{} rows of {kind}", "entries": {entries}, "bytes": {bytes}, "seconds": {seconds}, "memory_rate": {memory_rate}, "same_size_rate": {}}}"#,
                shape.trips,
                reading_rate(bytes, threads)
            );
        }
    }
    Ok(())
}

/// The dense layout does the same work whatever the entries, so the columns are few, and forming costs little.
fn cholesky() -> Result<(), Box<dyn Error>> {
    for order in ORDERS {
        let mut matrix = Columns::new(order);
        for row in 0..order {
            matrix.push([(row, 1.0)]);
        }
        // With this column every entry of the factor is an ordinary number.
        matrix.push((0..order).map(|row| (row, 1.0)));
        let (weights, mut fields) = (vec![1.0; matrix.len()], format!(r#""order": {order}"#));
        for &backend in Backend::ALL {
            let (mut equations, mut outcome) = (NormalEquations::with_layout(Layout::Dense, backend), Ok(()));
            let seconds = least_seconds(|| outcome = equations.factor(&matrix, &weights));
            outcome?;
            fields += &format!(r#", "{backend:?}": {seconds}"#);
        }
        println!("{{{fields}}}");
    }
    Ok(())
}
