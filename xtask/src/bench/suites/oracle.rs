//! Every method and restart on the built-in nonsmooth examples.
//!
//! A rival's unfinished run counts with the calls that it had made, which can only flatter the rival.

use super::*;

const METHODS: &str = "auto bundle level proximal-accpm accpm kelley homogeneous-accpm chebyshev subgradient ellipsoid";
/// The gap that a run must prove.
const TOLERANCE: f64 = 1e-6;
/// How far past a known optimum, relatively, a bound may lie: the rounding in the optimum and the oracle's values.
const ROUNDING: f64 = 1e-12;

/// The limits are several times what a good method needs, and little enough to keep the suite to minutes.
const EXAMPLES: Experiment = Experiment {
    cases: &[Listed(examples)],
    flags: "--tolerance=1e-6 --max-iterations=2000",
    limit: 2.0,
    is_right: |_, run| is_proven(run) && !is_false(run),
    ..STANDARD
};

pub const ALL: &[Experiment] = &[
    Experiment {
        ours: |bench, case| each(bench, case, "--method", METHODS.split(' ')),
        ratio: |case| Bounded::exactly(best_other(case)).over(case.is_right().then(|| case.ours.number(CALLS))),
        ratio_of: "the best other method's calls to those of auto",
        comparison: "auto against the best other method",
        report: |part, all| {
            methods(part, all);
            goals(part, all);
        },
        ..EXAMPLES
    },
    Experiment {
        heading: "Restarts of accpm",
        ours: each_restart,
        report: |part, all| means(part, all, "restart"),
        ..EXAMPLES
    },
    Experiment {
        heading: "Restarts after q cuts a call",
        cases: &[Arguments("example separable --n", &["10", "30", "100", "300", "1000"])],
        limit: 5.0,
        ours: each_restart,
        report: many_cuts,
        ..EXAMPLES
    },
    Experiment {
        heading: "Many variables, and many components",
        cases: &[Large(&Arguments("example", SCALED))],
        flags: "--tolerance=1e-6",
        limit: 30.0,
        ours: |bench, case| {
            case.limit = if is_separable(case) { case.limit.min(20.0) } else { case.limit };
            solve_once(bench, case, if is_separable(case) { "--max-iterations=1000" } else { "--max-iterations=300" })
        },
        report: scaling,
        ..EXAMPLES
    },
];

const SCALED: &[&str] =
    &["max-affine --n 1000", "chained-lq --n 1000", "separable --n 100", "separable --n 1000", "separable --n 10000"];

fn listing(bench: &Bench) -> Result<Value> {
    Ok(serde_json::from_str(&shell::read(bench.program("cutplane")?.args(["example", "--json"]))?)?)
}

pub fn examples(bench: &Bench, _: &mut Part) -> Result<Vec<Case>> {
    let case = |known: Run| {
        let example = Case::new(known.text("name"), &format!("example {}", known.text("name")));
        Case { group: "oracles".into(), known, ..example }
    };
    Ok(listing(bench)?["examples"].as_array().context("no examples")?.iter().cloned().map(Run).map(case).collect())
}

/// Runs the case with each of the `values` of a `flag`. The first run counts as ours.
fn each<'a>(bench: &Bench, case: &mut Case, flag: &str, values: impl Iterator<Item = &'a str>) -> Result<Run> {
    for value in values {
        case.others.push((value.to_owned(), solve_once(bench, case, &format!("{flag} {value}"))?));
    }
    Ok(case.others.first().context("nothing to compare")?.1.clone())
}

fn each_restart(bench: &Bench, case: &mut Case) -> Result<Run> {
    let restarts: Vec<String> = serde_json::from_value(listing(bench)?["restarts"].take())?;
    each(bench, case, "--method accpm --restart", restarts.iter().map(String::as_str))
}

/// The papers bound the Newton steps after `q` cuts by a multiple of `q·ln(q + 1)`.
fn many_cuts(part: &mut Part, all: &Group) {
    let titles = ["q", "q·ln(q + 1)", "restart", "calls", "Newton steps a call", "ms"].map(String::from).to_vec();
    let rows = all.iter().flat_map(|case| case.others.iter().map(move |(restart, run)| (case, restart, run))).map(
        |(case, restart, run)| {
            let (cuts, steps) =
                (case.name.parse::<f64>().unwrap_or(f64::NAN), run.number(FACTORIZATIONS) / run.number(CALLS));
            vec![
                case.name.clone(),
                figure(cuts * cuts.ln_1p()),
                restart.clone(),
                marked(run),
                figure(steps),
                figure(1e3 * run.number(SECONDS)),
            ]
        },
    );
    part.grid([titles].into_iter().chain(rows));
}

fn is_proven(run: &Run) -> bool {
    run.status() == "optimal" && run.number("gap") <= TOLERANCE
}

fn is_false(run: &Run) -> bool {
    run.has_false_bound(run.number("optimum"), ROUNDING)
}

fn is_separable(case: &Case) -> bool {
    case.arguments[1] == "separable"
}

/// Its calls, marked `≥` if the run proved no optimum and `!` if its bound is wrong.
fn marked(run: &Run) -> String {
    let (before, after) = (if is_proven(run) { "" } else { "≥ " }, if is_false(run) { "!" } else { "" });
    if run.has(CALLS) { format!("{before}{}{after}", run.count(CALLS)) } else { "failed".to_owned() }
}

/// The method's own milliseconds for each call.
fn overhead(run: &Run) -> f64 {
    1e3 * (run.number(SECONDS) - run.number("oracle_seconds")) / run.number(CALLS)
}

fn best_other(case: &Case) -> f64 {
    let right = case.others[1..].iter().filter(|(_, run)| case.accepts(run));
    right.map(|(_, run)| run.number(CALLS)).fold(f64::NAN, f64::min)
}

/// A row for each way, with the geometric means of its runs.
fn means(part: &mut Part, all: &Group, subject: &'static str) {
    fn mean(group: &Group, field: &str, unit: f64) -> String {
        let cost = |case: &Case| Bounded { value: case.ours.number(field) / unit, is_lower_bound: !case.is_right() };
        Bounded::mean(group.iter().map(cost)).to_string()
    }
    let columns: [Column<Group>; 5] = [
        (subject, |group| group.name.clone()),
        ("proven", |group| group.count(Case::is_right).to_string()),
        ("oracle calls", |group| mean(group, CALLS, 1.0)),
        ("Newton steps", |group| mean(group, FACTORIZATIONS, 1.0)),
        ("ms", |group| mean(group, SECONDS, 1e-3)),
    ];
    part.table(&Vec::from_iter(all[0].others.iter().map(|(way, _)| all.run_by(way))), &columns);
}

fn methods(part: &mut Part, all: &Group) {
    let (count, limit, methods) = (all.len(), all[0].limit, Vec::from_iter(METHODS.split(' ')));
    part.text(&format!(
        "A run on one of the {count} examples ends at a proven gap of 1e-6, at 2000 calls or at {limit} s."
    ));
    means(part, all, "method");
    part.profile("nonsmooth", "Oracle calls on the nonsmooth functions", all, &methods, CALLS);
    let titles = ["example", "n"].into_iter().chain(methods).map(String::from).collect();
    let row = |case: &Case| {
        let calls = case.others.iter().map(|(_, run)| marked(run));
        [case.name.clone(), case.known.count("n")].into_iter().chain(calls).collect()
    };
    part.grid([titles].into_iter().chain(all.iter().map(row)));
}

/// The geometric mean of our calls over the fewest of the `rivals`, where they ran.
fn share(all: &Group, rivals: &[&str]) -> f64 {
    let fewest = |case: &Case| rivals.iter().map(|&rival| case[rival].number(CALLS)).fold(f64::NAN, f64::min);
    geometric_mean(all.iter().map(|case| case.ours.number(CALLS) / fewest(case)).filter(|share| share.is_finite()))
}

fn goals(part: &mut Part, all: &Group) {
    part.goal_all_right("auto proves a gap of 1e-6 on every example, with a true bound", all);
    let overall = most([share(all, &["level"]), share(all, &["bundle"])]);
    let measured =
        format!("{}; {} of the better on each example", figure(overall), figure(share(all, &["level", "bundle"])));
    part.goal("No more calls than the better of level and bundle", measured, overall <= 1.0);
    let of_kelley = share(&all.only(|case| case["kelley"].number(CALLS) > 100.0), &["kelley"]);
    if !of_kelley.is_nan() {
        part.goal("At most 0.4 of Kelley's calls, where it needs over 100", figure(of_kelley), of_kelley <= 0.4);
    }
    let compared = all.only(|case| !best_other(case).is_nan());
    let over = compared.count(|case| !case.is_right() || case.ours.number(CALLS) > 1.5 * best_other(case) + 5.0);
    let measured = format!("{over} of {} examples exceed it", compared.len());
    part.goal("Never over 1.5× the best method's calls plus five", measured, over == 0);
    if let Some(case) = all.iter().find(|case| case.name == "maxquad") {
        let is_met = case.is_right() && case.ours.number(CALLS) <= 100.0;
        part.goal("MAXQUAD in at most 100 calls", marked(&case.ours), is_met);
    }
    let steps = all.sum(FACTORIZATIONS) / all.sum(CALLS);
    part.goal("At most 3 Newton steps a call", figure(steps), steps <= 3.0);
    let fifty = all.only(|case| case.known.number("n") == 50.0);
    goal_overhead(part, "Without the oracle, a call costs under 1 ms at dimension 50", &fifty, 1.0);
}

fn goal_overhead(part: &mut Part, claim: &str, cases: &Group, milliseconds: f64) {
    if !cases.is_empty() {
        part.goal(claim, format!("at most {} ms", figure(cases.most(overhead))), cases.most(overhead) < milliseconds);
    }
}

fn scaling(part: &mut Part, all: &Group) {
    const COLUMNS: &[Column] = &[
        ("example", |case| case.arguments[1].clone()),
        ("variables or components", |case| case.arguments[3].clone()),
        ("calls", |case| marked(&case.ours)),
        ("ms", |case| figure(1e3 * case.ours.number(SECONDS))),
        ("ms a call, without the oracle", |case| figure(overhead(&case.ours))),
    ];
    part.table(all, COLUMNS);
    let wide = all.only(|case| !is_separable(case));
    goal_overhead(part, "At dimension 1,000, under 100 ms over the first 300 calls", &wide, 100.0);
    if let [few, _, many] = &all.only(is_separable)[..] {
        let growth = many.ours.number(SECONDS) / few.ours.number(SECONDS);
        let measured = format!("{}× the time of 100", figure(growth));
        part.goal("10,000 components cost no more than linear time", measured, many.is_right() && growth <= 100.0);
    }
}

#[test]
fn unfinished_runs_and_wrong_bounds_are_marked() {
    let mark = |status: &str, sense: &str, bound: f64| {
        marked(&Run(json!({ "status": status, "sense": sense, "bound": bound, "optimum": 2.0, "gap": 1e-7, CALLS: 9 })))
    };
    assert_eq!([mark("optimal", "minimize", 1.9), mark("optimal", "maximize", 1.9)], ["9", "9!"]);
    assert_eq!([mark("stalled", "minimize", 2.1), mark("stalled", "maximize", 2.1)], ["≥ 9!", "≥ 9"]);
    assert_eq!(marked(&Run::default()), "failed");
}

#[test]
fn the_better_rival_on_each_example_is_harder_to_beat_than_the_better_overall() {
    let case = |[ours, a, b]: [u32; 3]| {
        let others = [("a", a), ("b", b)].map(|(way, calls)| (way.into(), Run(json!({ CALLS: calls })))).into();
        Case { others, ..Case::measured("", json!({ CALLS: ours })) }
    };
    let all = Group::new("all", [[20, 10, 80], [10, 80, 20]].map(case));
    assert_eq!([share(&all, &["a"]), share(&all, &["a", "b"])].map(figure), ["0.500", "1.00"]);
}
