//! Times requests and answers between two ranks, with blocks that do no work, for `cargo xtask bench`.
//!
//! Run it as `mpirun -n 2 exchange`. Rank 0 prints the latency and the rate of the scaling model, as JSON.

#![allow(clippy::print_stdout, clippy::print_stderr, reason = "its output is its result")]

#[allow(dead_code, reason = "the command's own messages are timed, without its watch over the ranks")]
#[path = "../src/post.rs"]
mod post;

use std::sync::Arc;
use std::time::Instant;

use cutplane_core::{Blocks, Cluster, OracleError};
use cutplane_oracles::Farm;

use post::Post;

/// What `post` needs of the program around it.
const FAILED: u8 = 2;

fn fail(cause: &str) {
    eprintln!("error: {cause}");
}

/// The numbers in a long answer, and the bytes that each takes in a message.
const NUMBERS: usize = 100_000;
const BYTES_EACH: usize = 9;

/// A chunk for each of two ranks. The second answers with as many numbers as it is asked for.
struct Idle;

impl Blocks for Idle {
    type Chunk = usize;
    type Request = usize;
    type Answer = Vec<f64>;

    fn chunks(&self) -> usize {
        2
    }

    fn load(&self, index: usize) -> Result<usize, OracleError> {
        Ok(index)
    }

    fn evaluate(&self, index: &mut usize, numbers: &usize) -> Result<Vec<f64>, OracleError> {
        Ok(vec![0.1; *index * numbers])
    }
}

fn main() -> Result<(), OracleError> {
    let _universe = mpi::initialize_with_threading(mpi::Threading::Serialized).ok_or("MPI could not be started")?;
    let post = Arc::new(Post::open());
    if post.ranks() != 2 {
        return Err("it takes two ranks".into());
    }
    // As in the command, the blocks are asked from inside a pool.
    rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| {
        if post.rank() > 0 {
            return Farm::serve(&mut Idle, post.as_ref());
        }
        let mut farm = Farm::lead(Idle, post.clone());
        let (latency, long) = (median_seconds(&mut farm, 0, 2_001)?, median_seconds(&mut farm, NUMBERS, 101)?);
        let rate = (NUMBERS * BYTES_EACH) as f64 / (long - latency);
        println!(r#"{{"latency_seconds": {latency}, "bytes_a_second": {rate}}}"#);
        Ok(())
    })
}

fn median_seconds(farm: &mut Farm<Idle>, numbers: usize, rounds: usize) -> Result<f64, OracleError> {
    let mut round = || {
        let started = Instant::now();
        farm.evaluate(&numbers).map(|_| started.elapsed().as_secs_f64())
    };
    let mut times = (0..rounds).map(|_| round()).collect::<Result<Vec<_>, _>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times[rounds / 2])
}
