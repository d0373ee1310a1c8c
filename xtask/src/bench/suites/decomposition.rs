//! Decompositions: against known optima, Kelley's method on the same oracle, and HiGHS on the whole model.

use super::*;

const DECOMPOSED: Experiment = Experiment { is_right: |case, run| case.agrees(run, 1e-5), ..STANDARD };

pub const ALL: &[Experiment] = &[
    Experiment {
        heading: "Against Kelley's method",
        cases: &[
            Collection("smps", "--relax"),
            Collection("traffic", ""),
            Collection("tsplib", ""),
            Collection("cutting-stock", "--format=cutting-stock"),
            Collection("gap", "--format=gap"),
            StandIn(&Generated(&["roads 80 200", "roads 300 600", "blocks 50 10", "blocks 200 30"])),
        ],
        others: &[KELLEY],
        ratio: |case| case.lead(&case["Kelley"], CALLS),
        ratio_of: "Kelley's calls to cutplane's",
        comparison: "Decompositions against Kelley's calls",
        report: against_kelley,
        ..DECOMPOSED
    },
    Experiment {
        heading: "Against HiGHS on the whole model",
        cases: &[Arguments("solve", STOCHASTIC), Generated(&["blocks 500 20", "blocks 4000 50"])],
        others: &[KELLEY, HIGHS.within(5.0, 20.0)],
        ratio_of: "HiGHS's time to cutplane's",
        comparison: "Decompositions against HiGHS on the whole model",
        report: against_highs,
        ..DECOMPOSED
    },
    Experiment {
        heading: "A million scenarios",
        cases: &[Arguments("solve", &["lands3 whole: smps/large/lands3.cor"])],
        report: million,
        ..DECOMPOSED
    },
    // The size is that in Goffin and Vial's survey.
    Experiment {
        heading: "A network of 5,000 links and 10,000 commodities",
        cases: &[Generated(&["roads 5000 10000"])],
        flags: "--tolerance=1e-6",
        ours: |_, _| Ok(Run::default()),
        others: &[Way::new("bpr", link_cost), Way::new("kleinrock", link_cost), Way::new("linear", link_cost)],
        report: network,
        ..DECOMPOSED
    },
];

const STOCHASTIC: &[&str] = &[
    "env_1200: smps/env_1200.cor",
    "lands3 × 1000: smps/large/lands3.cor --samples=1000",
    "lands3 × 20000: smps/large/lands3.cor --samples=20000",
    "storm × 1000: smps/large/storm.cor --samples=1000",
    "20term × 1000: smps/large/20term.cor --samples=1000",
    "ssn × 1000: smps/large/ssn.cor --samples=1000",
];
const KELLEYS_CALLS: Column = ("Kelley's calls", |case| case["Kelley"].calls());
const KELLEYS_TIME: Column = ("its time, s", |case| case["Kelley"].cost(SECONDS).to_string());
const FAMILIES: &[Column<Group>] = &[
    ("family", |group| group.name.clone()),
    ("right", |group| format!("{}/{}", group.count(Case::is_right), group.len())),
    ("mean time, s", |group| figure(group.only(Case::is_right).mean(SECONDS))),
    ("longest, s", |group| figure(most(group.numbers(SECONDS)))),
    ("mean calls", |group| figure(group.only(Case::is_right).mean(CALLS))),
    ("Kelley finished", |group| {
        let ran = group.run_by("Kelley").only(|case| case.ours.has(CALLS));
        format!("{}/{}", ran.count(|case| case.ours.optimum().is_some()), ran.len())
    }),
    ("its calls over ours", |group| group.mean_ratio().to_string()),
];

fn against_kelley(part: &mut Part, all: &Group) {
    part.table(&[all.split(), vec![all.clone()]].concat(), FAMILIES);
    part.headline("oracle calls on decomposed models", "Kelley's method", all);
    part.profile("decomposition", "Oracle calls on the decompositions", all, &["cutplane", "Kelley"], CALLS);
    let columns = [NAME, ("time, s", TIME.1), ERROR, OUR_CALLS, KELLEYS_CALLS, KELLEYS_TIME, RATIO];
    part.table(all, &columns);
    if all.iter().all(|case| case.reference.is_some()) {
        let longest = all.most(Run::seconds_with_reading);
        let measured = format!("{} of {}, within {} s", all.count(Case::is_right), all.len(), figure(longest));
        let claim = "Every public file right to 1e-5, each within two minutes";
        part.goal(claim, measured, all.is_right() && longest <= 120.0);
    }
    part.goal_lead("Kelley's method needs twice the oracle calls, in the geometric mean", [all.mean_ratio()], 2.0);
    let means = all.split().into_iter().map(|family| (family.mean_ratio(), family.name));
    let means = Vec::from_iter(means.filter(|(mean, _)| mean.is_present()));
    if !means.is_empty() {
        let measured = listed(means.iter().map(|(mean, family)| format!("{family} {mean}×")));
        let verdict = Verdict::all_reaching(means.iter().map(|family| family.0), 1.0);
        part.judged("On each family alone, Kelley's method needs at least as many calls", measured, verdict);
    }
}

fn against_highs(part: &mut Part, all: &Group) {
    part.table(
        all,
        &[NAME, TIME, MEMORY, ERROR, OUR_CALLS, KELLEYS_CALLS, ("HiGHS's best", RIVAL.1), RIVAL_TIME, RATIO],
    );
    let stochastic = all.only(|case| case.group != "generated");
    part.headline("stochastic programs of 1,000 scenarios or more", "HiGHS", &stochastic);
    let (mean, solved) = (stochastic.mean_ratio(), stochastic.count(|case| case.ratio().value > 0.0));
    if mean.is_present() {
        let measured = format!("{mean}× over {solved} of {} models", stochastic.len());
        let verdict = Verdict::reaching(mean, 5.0).max(Verdict::of(solved == stochastic.ratios().len()));
        part.judged("At 1,000 scenarios or more, 5× HiGHS's best in the geometric mean", measured, verdict);
    }
}

fn million(part: &mut Part, all: &Group) {
    let (run, status) = (&all[0].ours, all[0].ours.status());
    let cost = format!("{} s and {} MB", figure(run.seconds_with_reading()), run.figure(MEGABYTES));
    part.text(&format!(
        "All of LandS ends `{status}` at {:.4}, after {} calls, {cost}, reading included. Linderoth, Shapiro and Wright \
         estimate 225.624 ± 0.005 by sampling.",
        run.number("objective"),
        run.count(CALLS)
    ));
    let is_met = all.is_right() && run.seconds_with_reading() < 60.0 && run.number(MEGABYTES) < 1_000.0;
    let measured = if all.is_right() { &cost } else { status };
    part.goal("A million scenarios of LandS in under a minute and 1 GB", measured, is_met);
}

fn link_cost(bench: &Bench, case: &mut Case, way: &Way) -> Result<Run> {
    let mut case = case.clone();
    case.arguments.push(format!("--link-cost={}", way.name));
    solve(bench, &case)
}

fn network(part: &mut Part, all: &Group) {
    let costs = all[0].others.iter().map(|(cost, run)| Case::measured(cost, run.0.clone()));
    let costs = Group::new("all", Vec::from_iter(costs));
    let gap: Column = ("gap", |case| error(case.ours.0["gap"].as_f64()));
    part.table(&costs, &[("link cost", NAME.1), STATUS, gap, ("time, s", TIME.1), MEMORY, OUR_CALLS]);
    let outcome = |case: &Case| if case.is_right() { TIME.1(case) + " s" } else { STATUS.1(case) };
    let measured = listed(costs.iter().map(|case| format!("{} {}", case.name, outcome(case))));
    let is_met = costs.is_right() && costs.most(Run::seconds_with_reading) <= 60.0;
    part.goal("5,000 links and 10,000 commodities to 1e-6 within a minute", measured, is_met);
}
