//! Users' jobs through the Python package, each beside the loops that users write on the same oracle.

use super::*;
use crate::setup::system;

/// Two optima that each claim 1e-6 agree to this.
const AGREEMENT: f64 = 1e-5;
const CALL_MILLISECONDS: &str = "milliseconds_a_call";

/// The first argument of a case is its module in `xtask/python/jobs`.
#[rustfmt::skip]
pub const ALL: &[Experiment] = &[
    job("Capacity expansion", 15.0, &[Arguments("expansion", &[
        "energy/genx-4x24-budget.lp.gz 4 1", "energy/genx-4x24-budget.lp.gz 3 2",
        "energy/ercot-26x24-free.lp.gz 8 4", "energy/ercot-26x24-budget.lp.gz 4 3",
    ])], |part, all| report(part, all, &[
        ("cutplane", CALLS, 0.6, &["Kelley"]),
        ("cutplane", CALLS, 1.2, &["centre"]),
        ("cutplane without floors", CALLS, 1.0, &["Kelley"]),
    ])),
    job("Survivable networks", 15.0, &[Arguments("networks", &["24 4 1", "32 4 2", "40 4 3"])],
        |part, all| report(part, all, &[("cutplane", CALLS, 1.2, &["Kelley"])])),
    job("Portfolios", 15.0, &[Arguments("portfolios", &["60 50000 1", "80 80000 2", "120 60000 3"])],
        |part, all| report(part, all, &[("cutplane", CALLS, 0.3, &["in-out"])])),
    job("p-median", 6.0, &[Arguments("medians", &["500 20 1", "500 50 2"])], |part, all| report(part, all, &[
        ("cutplane on one function", SECONDS, 5.0, &[]),
        ("cutplane on components", SECONDS, 5.0, &[]),
        ("cutplane on columns", SECONDS, 5.0, &[]),
    ])),
    job("One column a call", 10.0, &[Arguments("pricing", &[
        "solomon/R105.vrp 50 1", "solomon/RC101.vrp 40 1",
        "colouring/DSJC125.5.col 80 1", "colouring/DSJC125.9.col 125 1",
    ])], pricing),
    job("Ten columns a call", 10.0, &[Arguments("pricing", &[
        "solomon/R105.vrp 70 10", "solomon/C105.vrp 50 10",
        "colouring/DSJC125.5.col 100 10", "colouring/DSJC250.9.col 250 10",
    ])], pricing),
    job("100 columns a call", 10.0, &[Arguments("pricing", &[
        "solomon/R105.vrp 80 100", "solomon/C105.vrp 60 100",
        "colouring/DSJC125.5.col 110 100", "colouring/DSJC250.9.col 250 100",
    ])], pricing),
    job("Large duals to 0.1%", 5.0, &[Arguments("duals", &[
        "orlib/rail582.gz -209.712232957", "orlib/scpnrg1.gz -159.886240781",
        "orlib/scpd1.gz -55.3088315583", "lmi-models/mcp250-1.dat-s.gz 317.26434",
    ])], |part, all| report(part, all, &[("cutplane", SECONDS, 0.5, &["volume"])])),
    job("5,000 variables and few cuts", 5.0, &[Arguments("few_cuts", &["5000 20 1"])],
        |part, all| report(part, all, &[("cutplane", CALL_MILLISECONDS, 10.0, &[])])),
    job("Robust LP in 1,000 variables", 30.0, &[Arguments("robust", &["1000 1000 30 0 1", "1000 300 200 5 2"])],
        |part, all| report(part, all, &[("cutplane", SECONDS, 0.33, &["Clarabel"])])),
    job("Held–Karp on 500 cities", 11.0, &[Arguments("tours", &["clusters 500 1", "grid 500 1"])],
        |part, all| report(part, all, &[("cutplane", SECONDS, 10.0, &[])])),
];

/// A way, its figure, the most that this may be, and rivals. The most is a multiple of the best rival's figure, in the
/// mean; without rivals, it holds for each case.
type Goal = (&'static str, &'static str, f64, &'static [&'static str]);

fn pricing(part: &mut Part, all: &Group) {
    const LOOPS: &[&str] = &["simplex", "smoothed simplex"];
    report(part, all, &[("cutplane", CALLS, 0.85, LOOPS), ("cutplane", SECONDS, 0.7, LOOPS)]);
}

const fn job(heading: &'static str, limit: f64, cases: &'static [Source], report: fn(&mut Part, &Group)) -> Experiment {
    Experiment { heading, limit, cases, prepare, ours: run_every_way, report, ..STANDARD }
}

fn prepare(bench: &Bench, _: &mut Part) -> Result<()> {
    system::ensure_installed(&[system::CXX])?;
    python::lay_out_package(bench, &["numpy", "scipy", "highspy", "clarabel"])
}

fn run_every_way(bench: &Bench, case: &mut Case) -> Result<Run> {
    let mut script = python::script(bench, "jobs/run_job.py");
    script.current_dir(&bench.scratch).env("OPENBLAS_NUM_THREADS", "1");
    script.arg(&case.arguments[0]).arg(case.limit.to_string()).args(&case.arguments[1..]);
    let report = process::watch(script, None, case.limit)?.report();
    eprintln!("{}: {}", case.name, report.0);
    case.others = ways(&report.0);
    Ok(Run::default())
}

fn ways(report: &Value) -> Vec<(String, Run)> {
    let run = |way: Run| {
        let (calls, seconds) = (way.number("calls"), way.number("seconds"));
        let figures = json!({ CALLS: calls, SECONDS: seconds, CALL_MILLISECONDS: 1e3 * seconds / calls });
        Run(figures).with("status", "optimal").with("objective", way.number("optimum"))
    };
    let ways = report.as_object().into_iter().flatten().filter(|(_, way)| way.is_object());
    ways.map(|(name, way)| (name.clone(), run(Run(way.clone())))).collect()
}

fn report(part: &mut Part, all: &Group, goals: &[Goal]) {
    let runs = all.iter().flat_map(|case| case.others.iter().map(move |(way, run)| (case, way, run)));
    let rows =
        runs.map(|(case, way, run)| vec![case.name.clone(), way.clone(), run.calls(), run.cost(SECONDS).to_string()]);
    part.grid([["case", "way", "calls", "time, s"].map(String::from).to_vec()].into_iter().chain(rows));
    goals.iter().for_each(|&goal| judge(part, all, goal));
}

fn judge(part: &mut Part, all: &Group, (way, field, goal, rivals): Goal) {
    // The way's figure, if it found an optimum that no rival contradicts.
    let ours = |case: &Case| {
        let (optimum, mut others) = (case[way].optimum()?, rivals.iter().filter_map(|&rival| case[rival].optimum()));
        others.all(|other| relative_error(optimum, other) <= AGREEMENT).then(|| case[way].number(field))
    };
    let ratio = |case: &Case| {
        let costs = rivals.iter().map(|&rival| case[rival].cost(field)).filter(|cost| cost.is_present());
        costs.min_by(|a, b| a.value.total_cmp(&b.value)).map_or(Bounded::UNSOLVED, |best| best.over(ours(case)))
    };
    let (title, solved) = (all[0].experiment.heading, Vec::from_iter(all.iter().filter_map(ours)));
    let (claim, measured, verdict) = if rivals.is_empty() {
        let (unit, worst) = (if field == SECONDS { "s" } else { "ms a call" }, most(solved.iter().copied()));
        (unit.to_owned(), format!("at most {}", figure(worst)), Verdict::of(worst <= goal))
    } else {
        let theirs = format!("the {} of {}", if field == CALLS { "calls" } else { "time" }, rivals.join(" or "));
        let ratios = all.iter().map(|case| (case.name.clone(), ratio(case))).collect();
        part.compare("", &format!("{theirs} to that of {way}"), ratios);
        if way == "cutplane" {
            let job = format!(
                "{}{}",
                if field == CALLS { "oracle calls: " } else { "" },
                title.to_lowercase().replace(" lp", " LP")
            );
            part.headline_of(&job, &rivals.join(", "), all.iter().map(ratio).collect());
        }
        let mean = Bounded::mean(all.iter().map(ratio));
        let measured = format!("{}{}", if mean.is_lower_bound { "≤ " } else { "" }, figure(mean.value.recip()));
        (format!("of {theirs}"), measured, Verdict::reaching(mean, goal.recip()))
    };
    let measured = format!("{measured}; {} of {} solved", solved.len(), all.len());
    let verdict = verdict.max(Verdict::of(solved.len() == all.len()));
    part.judged(&format!("{title}: {way} takes at most {goal} {claim}"), measured, verdict);
}

#[test]
fn a_goal_needs_every_optimum_right_and_a_lead_over_the_better_rival() {
    let verdict = |optimum: Option<f64>, calls: u32| {
        let run = |optimum, calls| json!({ "optimum": optimum, "calls": calls, "seconds": 1 });
        let runs = |ours| ways(&json!({ "cutplane": ours, "a": run(Some(7.0), 20), "b": run(None, 90) }));
        let cases =
            [run(Some(7.0), 10), run(optimum, calls)].map(|ours| Case { others: runs(ours), ..Case::default() });
        let mut part = Part::default();
        judge(&mut part, &Group::new("all", cases), ("cutplane", CALLS, 0.5, &["a", "b"]));
        part.goals[0].is
    };
    assert_eq!(verdict(Some(7.0), 9), Verdict::Met);
    assert_eq!([verdict(Some(7.0), 11), verdict(Some(7.1), 1), verdict(None, 1)], [Verdict::Missed; 3]);
}
