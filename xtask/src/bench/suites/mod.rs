//! The suites, in the order of the page.

mod conic;
mod deadline;
mod decomposition;
mod jobs;
mod kernels;
mod limits;
mod lp;
mod netlib;
mod oracle;
mod paper;
mod parallel;
mod published;
mod python;
mod random;
mod tan;
mod warm;

use anyhow::Result;

use super::Bench;
use super::programs::Program::{self, CutplaneMpi, ExactTest, Exchange, Kernels, PythonModule, WarmStarts};
use super::report::Part;

type Measure = fn(&Bench, &mut Part) -> Result<()>;

pub struct Suite {
    pub name: &'static str,
    pub about: &'static str,
    /// What it runs beyond those that are always built.
    pub programs: &'static [Program],
    pub run: Measure,
}

const fn suite(name: &'static str, about: &'static str, programs: &'static [Program], run: Measure) -> Suite {
    Suite { name, about, programs, run }
}

pub const ALL: &[Suite] = &[
    suite("lp", "wide LPs against Clp and HiGHS; scaling, memory and parsing", &[], lp::run),
    suite("published", "the method as published, beside its paper's counts", &[], published::run),
    suite("netlib", "accuracy and time on Netlib, with each solution verified", &[], netlib::run),
    suite("random", "100,000 small LPs against exact arithmetic", &[ExactTest], random::run),
    suite("jobs", "users' jobs in Python, beside the loops that they would write", &[PythonModule], jobs::run),
    suite("oracle", "every method and restart on the nonsmooth examples", &[], oracle::run),
    suite("decomposition", "decomposed models against Kelley's method and HiGHS", &[], decomposition::run),
    suite("parallel", "two threads, two ranks, and the cost of a message", &[CutplaneMpi, Exchange], parallel::run),
    suite("warm", "warm solves against cold ones, after a change of costs or a branch", &[WarmStarts], warm::run),
    suite("python", "what the Python package adds to an oracle call", &[PythonModule], python::run),
    suite("conic", "geometric, semi-infinite and LMI problems against peers", &[], conic::run),
    suite("paper", "counts and gaps beside the log-barrier paper's tables", &[], paper::run),
    suite("limits", "the time and memory that refusing an oversized input takes", &[], limits::run),
    suite("deadline", "how soon a time limit ends the process, on every public file", &[], deadline::run),
    suite("kernels", "pricing against memory bandwidth, and Cholesky against dgemm", &[Kernels], kernels::run),
];
