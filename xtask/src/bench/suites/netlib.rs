//! Netlib's LPs: a test of robustness, with `cutplane verify` as the judge and Clp as the yardstick.

use super::*;

pub const ALL: &[Experiment] = &[Experiment {
    cases: &[Collection("netlib", ""), Collection("netlib-infeasible", "")],
    ours: solve_and_verify,
    others: &[CLP.with("default").within(2.0, 15.0)],
    ratio_of: "Clp's time to cutplane's",
    comparison: "Netlib against Clp",
    report,
    ..STANDARD
}];

const SUMMARY: &[Column<Group>] = &[
    ("collection", |group| group.name.clone()),
    ("instances", |group| group.len().to_string()),
    ("right", |group| group.count(Case::is_right).to_string()),
    ("verified", |group| group.count(is_verified).to_string()),
    ("time in all, s", |group| figure(group.sum(SECONDS))),
    ("the slowest", |group| {
        let (name, seconds) = group.slowest(|run| run.number(SECONDS));
        format!("{name}, {} s", figure(seconds))
    }),
    ("Clp's time over cutplane's", |group| group.mean_ratio().to_string()),
];

fn solve_and_verify(bench: &Bench, case: &mut Case) -> Result<Run> {
    let solution = bench.scratch.join("solution.json");
    // A run that writes none must not be judged by its predecessor's.
    fs::write(&solution, "")?;
    case.arguments.push(format!("--solution={}", solution.display()));
    let (run, mut verify) = (solve(bench, case)?, bench.program("cutplane")?);
    verify.arg("verify").args([&case.file, &solution]).arg("--json");
    let is_accepted = run.has_verdict() && process::watch(verify, None, case.limit)?.report().0["accepted"] == true;
    Ok(run.with("accepted", is_accepted))
}

fn is_verified(case: &Case) -> bool {
    case.ours.0["accepted"] == true
}

fn report(part: &mut Part, all: &Group) {
    part.table(&all.split(), SUMMARY);
    part.headline("Netlib's LPs", "Clp", all);
    for group in all.split() {
        let (right, verified) = (group.count(Case::is_right), group.count(is_verified));
        let claim = format!("All of {} right, and each solution accepted by verify", group.name);
        let measured = format!("{right} right and {verified} accepted of {}", group.len());
        part.goal(&claim, measured, right.min(verified) == group.len());
    }
    part.text(&format!(
        "Wrong: {}. Without a verdict: {}. Rejected by `verify`: {}.",
        all.names(Case::is_wrong),
        all.names(|case| !case.ours.has_verdict()),
        all.names(|case| case.ours.has_verdict() && !is_verified(case))
    ));
    let columns = [NAME, TIME, ERROR, FACTORS, ("Clp, s", RIVAL_TIME.1), RATIO];
    part.table(all, &columns);
}
