//! The jobs, their cases and their goals.

use super::Measure::{self, Calls, Milliseconds, Seconds};

pub struct Job {
    pub title: &'static str,
    /// Its module in `xtask/python/jobs`.
    pub module: &'static str,
    /// The arguments of each case. One with a slash is a public instance.
    pub cases: &'static [&'static str],
    /// The seconds after which a run is stopped.
    pub limit: u64,
    pub goals: &'static [Goal],
}

/// A way's figure is at most `most` times that of the best rival, in the mean. Without rivals, it is at most `most` in
/// each case.
pub struct Goal {
    pub way: &'static str,
    pub measure: Measure,
    pub most: f64,
    pub rivals: &'static [&'static str],
}

const fn ours(measure: Measure, most: f64, rivals: &'static [&'static str]) -> Goal {
    Goal { way: "cutplane", measure, most, rivals }
}

const SIMPLEX_LOOPS: &[&str] = &["simplex", "smoothed simplex"];

const fn pricing(title: &'static str, cases: &'static [&'static str]) -> Job {
    const GOALS: &[Goal] = &[ours(Calls, 0.85, SIMPLEX_LOOPS), ours(Seconds, 0.7, SIMPLEX_LOOPS)];
    Job { title, module: "pricing", cases, limit: 10, goals: GOALS }
}

pub const JOBS: &[Job] = &[
    Job {
        title: "Capacity expansion",
        module: "expansion",
        cases: &[
            "energy/genx-4x24-budget.lp.gz 4 1",
            "energy/genx-4x24-budget.lp.gz 3 2",
            "energy/ercot-26x24-free.lp.gz 8 4",
            "energy/ercot-26x24-budget.lp.gz 4 3",
        ],
        limit: 15,
        goals: &[
            ours(Calls, 0.6, &["Kelley"]),
            ours(Calls, 1.2, &["centre"]),
            Goal { way: "cutplane without floors", ..ours(Calls, 1.0, &["Kelley"]) },
        ],
    },
    Job {
        title: "Survivable networks",
        module: "networks",
        cases: &["24 4 1", "32 4 2", "40 4 3"],
        limit: 15,
        goals: &[ours(Calls, 1.2, &["Kelley"])],
    },
    Job {
        title: "Portfolios",
        module: "portfolios",
        cases: &["60 50000 1", "80 80000 2", "120 60000 3"],
        limit: 15,
        goals: &[ours(Calls, 0.3, &["in-out"])],
    },
    Job {
        title: "p-median",
        module: "medians",
        cases: &["500 20 1", "500 50 2"],
        limit: 6,
        goals: &[
            Goal { way: "cutplane on one function", ..ours(Seconds, 5.0, &[]) },
            Goal { way: "cutplane on components", ..ours(Seconds, 5.0, &[]) },
            Goal { way: "cutplane on columns", ..ours(Seconds, 5.0, &[]) },
        ],
    },
    pricing(
        "One column a call",
        &[
            "solomon/R105.vrp 50 1",
            "solomon/RC101.vrp 40 1",
            "colouring/DSJC125.5.col 80 1",
            "colouring/DSJC125.9.col 125 1",
        ],
    ),
    pricing(
        "Ten columns a call",
        &[
            "solomon/R105.vrp 70 10",
            "solomon/C105.vrp 50 10",
            "colouring/DSJC125.5.col 100 10",
            "colouring/DSJC250.9.col 250 10",
        ],
    ),
    pricing(
        "100 columns a call",
        &[
            "solomon/R105.vrp 80 100",
            "solomon/C105.vrp 60 100",
            "colouring/DSJC125.5.col 110 100",
            "colouring/DSJC250.9.col 250 100",
        ],
    ),
    Job {
        title: "Large duals to 0.1%",
        module: "duals",
        cases: &[
            "orlib/rail582.gz -209.712232957",
            "orlib/scpnrg1.gz -159.886240781",
            "orlib/scpd1.gz -55.3088315583",
            "lmi-models/mcp250-1.dat-s.gz 317.26434",
        ],
        limit: 5,
        goals: &[ours(Seconds, 0.5, &["volume"])],
    },
    Job {
        title: "5,000 variables and few cuts",
        module: "few_cuts",
        cases: &["5000 20 1"],
        limit: 5,
        goals: &[ours(Milliseconds, 10.0, &[])],
    },
    Job {
        title: "Held–Karp on 500 cities",
        module: "tours",
        cases: &["clusters 500 1", "grid 500 1"],
        limit: 11,
        goals: &[ours(Seconds, 10.0, &[])],
    },
];
