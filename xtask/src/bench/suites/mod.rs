//! The suites, in the order of the page. Each file takes its vocabulary from here.

mod conic;
mod deadline;
mod decomposition;
mod energy;
mod growth;
mod integer;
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

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::bounded::Bounded;
use super::case::Case;
use super::experiment::{Experiment, STANDARD};
use super::group::Group;
use super::peers::{CLARABEL, CLP, CSDP, GCG, HIGHS};
use super::report::column::{Column, ERROR, FACTORS, MEMORY, NAME, OUR_CALLS, RATIO, RIVAL, RIVAL_TIME, STATUS, TIME};
use super::report::{Part, Verdict, error, figure, listed};
use super::run::{CALLS, FACTORIZATIONS, FINISHED, MEGABYTES, PROCESS_SECONDS, READ_SECONDS, Run, SECONDS};
use super::sources::Source::{self, Arguments, Collection, Generated, Large, Listed, Measured, StandIn};
use super::statistics::{geometric_mean, most, relative_error};
use super::ways::{KELLEY, Way, solve, solve_once};
use super::{Bench, process, programs, sources};
use crate::{shell, workspace};

pub struct Suite {
    pub name: &'static str,
    pub about: &'static str,
    pub experiments: &'static [Experiment],
    /// Cargo's flags for what it runs beyond the command.
    pub programs: &'static [&'static str],
}

const fn suite(name: &'static str, about: &'static str, experiments: &'static [Experiment]) -> Suite {
    Suite { name, about, experiments, programs: &[] }
}

impl Suite {
    const fn needs(self, programs: &'static [&'static str]) -> Self {
        Self { programs, ..self }
    }
}

pub const ALL: &[Suite] = &[
    suite("lp", "wide LPs against Clp and HiGHS; scaling, memory and parsing", lp::ALL),
    suite("published", "the method as published, beside its paper's counts", published::ALL)
        .needs(&["--example=all_columns"]),
    suite("netlib", "accuracy and time on Netlib, with each solution verified", netlib::ALL),
    suite("random", "100,000 small LPs against exact arithmetic", random::ALL).needs(&["--test=exact"]),
    suite("jobs", "users' jobs in Python, beside the loops that they would write", jobs::ALL).needs(&["--lib"]),
    suite("oracle", "every method and restart on the nonsmooth examples", oracle::ALL),
    suite("decomposition", "decomposed models against Kelley's method and HiGHS", decomposition::ALL),
    suite("energy", "Benders on energy models against HiGHS; growth; multistage programs", energy::ALL),
    suite("integer", "whole solutions against HiGHS and GCG; vehicle routing", integer::ALL)
        .needs(&["--example=routing"]),
    suite("growth", "how the time of five families grows with their size", growth::ALL),
    suite("parallel", "two threads, two ranks, and the cost of a message", parallel::ALL).needs(&programs::MPI),
    suite("warm", "warm solves against cold ones, after a small change", warm::ALL).needs(&["--example=warm_starts"]),
    suite("python", "what the Python package adds to an oracle call", python::ALL).needs(&["--lib"]),
    suite("conic", "geometric, semi-infinite and LMI problems against peers", conic::ALL),
    suite("paper", "counts and gaps beside the log-barrier paper's tables", paper::ALL),
    suite("limits", "the time and memory that refusing an oversized input takes", limits::ALL),
    suite("deadline", "how soon a time limit ends the process, on every public file", deadline::ALL),
    suite("kernels", "pricing and Cholesky against the machine's peaks", kernels::ALL).needs(&[programs::KERNELS]),
];
