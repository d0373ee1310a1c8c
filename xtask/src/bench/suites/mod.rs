//! The suites. Each prints one section of Markdown.

mod conic;
mod decomposition;
mod lp;
mod netlib;
mod oracle;
mod paper;
mod published;
mod python;
mod random;
mod tan;
mod warm;

use anyhow::Result;

use super::Bench;

pub struct Suite {
    pub name: &'static str,
    pub about: &'static str,
    pub run: fn(&Bench) -> Result<()>,
}

pub const ALL: &[Suite] = &[
    Suite { name: "lp", about: "wide LPs against Clp and HiGHS; scaling, memory and parsing", run: lp::run },
    Suite { name: "netlib", about: "accuracy and time on Netlib, feasible and infeasible", run: netlib::run },
    Suite { name: "random", about: "100,000 small LPs against exact arithmetic", run: random::run },
    Suite { name: "oracle", about: "every method and restart on the nonsmooth examples", run: oracle::run },
    Suite { name: "published", about: "the method as published, beside its paper's counts", run: published::run },
    Suite { name: "paper", about: "counts and gaps beside the log-barrier paper's tables", run: paper::run },
    Suite { name: "conic", about: "geometric, semi-infinite and LMI problems against peers", run: conic::run },
    Suite {
        name: "decomposition",
        about: "decomposed models against Kelley and HiGHS; speed-up",
        run: decomposition::run,
    },
    Suite { name: "python", about: "what the Python package adds to an oracle call", run: python::run },
    Suite { name: "warm", about: "warm solves against cold ones, after a change of costs or a branch", run: warm::run },
];
