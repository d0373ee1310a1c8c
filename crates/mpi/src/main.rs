//! The `cutplane` command, with the blocks of a decomposition spread over MPI ranks.
//!
//! ```sh
//! mpirun -n 4 --bind-to none cutplane-mpi solve model.cor --samples 100000 --json
//! ```
//!
//! On each rank one thread runs the command, while the main thread keeps [`watch`] over the ranks that it talks to.

mod cores;
mod post;
mod watch;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use cutplane::Cluster;
use mpi::Threading;

use post::Post;

/// The exit code of `cutplane` for bad usage and failed oracles.
const FAILED: u8 = 2;
/// A rank that gives no sign of life for this long is taken for dead.
const DEFAULT_RANK_TIMEOUT: Duration = Duration::from_secs(60);
/// The command gets the stack that it would have on a main thread.
const STACK_BYTES: usize = 8 << 20;

fn main() -> ExitCode {
    let Some((universe, threading)) = mpi::initialize_with_threading(Threading::Serialized) else {
        return fail("MPI could not be started");
    };
    let (post, mut arguments) = (Arc::new(Post::open()), std::env::args_os().collect());
    let timeout = match take_rank_timeout(&mut arguments) {
        Some(timeout) if threading >= Threading::Serialized => timeout,
        _ if post.rank() > 0 => return ExitCode::SUCCESS,
        Some(_) => return fail("this MPI library does not support threads (MPI_THREAD_SERIALIZED)"),
        None => return fail("--rank-timeout must be a number of seconds, one or more"),
    };
    // Should this fail, rayon starts its default pool when it is first used.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(cores::fair_share()).build_global();
    if post.ranks() == 1 {
        return cutplane_cli::run(arguments);
    }

    let (sender, ending) = mpsc::channel();
    let cluster: Arc<dyn Cluster> = post.clone();
    let command = move || {
        let _ = sender.send(match cluster.rank() {
            0 => Ok(cutplane_cli::lead(arguments, cluster)),
            _ => cutplane_cli::follow(arguments, cluster).map(|()| ExitCode::SUCCESS),
        });
    };
    if let Err(error) = thread::Builder::new().stack_size(STACK_BYTES).spawn(command) {
        post.abort(&format!("rank {} cannot start a thread: {error}", post.rank()));
    }
    let ending = watch::until_all_part(&post, &ending, timeout);
    post.close(universe, timeout);
    match ending {
        Ok(code) => code,
        // The leader has heard why, and its code is the job's.
        Err(_) if post.rank() > 0 => ExitCode::SUCCESS,
        Err(cause) => fail(&cause),
    }
}

/// Removes the one option that `cutplane` lacks, and gives its value unless that is bad.
fn take_rank_timeout(arguments: &mut Vec<OsString>) -> Option<Duration> {
    let is_flag = |word: &OsString| word.to_string_lossy().split('=').next() == Some("--rank-timeout");
    let Some(place) = arguments.iter().take_while(|word| *word != "--").position(is_flag) else {
        return Some(DEFAULT_RANK_TIMEOUT);
    };
    let seconds: f64 = match arguments.remove(place).to_str()?.split_once('=') {
        Some((_, value)) => value.parse().ok()?,
        None => (place < arguments.len()).then(|| arguments.remove(place))?.to_str()?.parse().ok()?,
    };
    (seconds >= 1.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Says why the job ends. There is nowhere to report that this failed.
fn fail(cause: &str) -> ExitCode {
    let _ = io::stderr().write_all(format!("error: {cause}\n").as_bytes());
    FAILED.into()
}
