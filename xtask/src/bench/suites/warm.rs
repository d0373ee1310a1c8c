//! Warm solves against cold ones, after a small change of costs or one branching bound.

use super::*;

const MODELS: &[Source] = &[
    Collection("orlib", ""),
    Collection("wide", ""),
    StandIn(&Generated(&["spp 70 10000"])),
    Collection("netlib", ""),
    Listed(oracle::examples),
];
/// To keep the suite short, models with more rows are left out, or with larger files if their rows are not listed.
const MOST_ROWS: f64 = 1200.0;
const MOST_BYTES: u64 = 50_000;

pub const ALL: &[Experiment] = &[Experiment {
    cases: &[Measured("", changes)],
    // The two optima must agree to twice the tolerance for oracles.
    is_right: |case, run| case.agrees(run, 2e-6),
    ratio: |case| {
        let cold = Bounded::exactly(if case["cold"].has_verdict() { 1.0 } else { f64::NAN });
        cold.over(case.is_right().then(|| share(case, FACTORIZATIONS)))
    },
    ratio_of: "cold factorisations to warm ones",
    comparison: "Warm solves against cold ones",
    report,
    ..STANDARD
}];

/// A case for each change of each model, in which the warm solve is ours. A model that ends in an error is one case.
fn changes(bench: &Bench, part: &mut Part) -> Result<Vec<Case>> {
    let is_small = |model: &Case| match model.known.0["rows"].as_f64() {
        Some(rows) => rows <= MOST_ROWS,
        None => model.file.metadata().map_or(0, |file| file.len()) <= MOST_BYTES,
    };
    let mut cases = Vec::new();
    for model in sources::gather(MODELS, bench, part)?.into_iter().filter(is_small) {
        eprintln!("{}", model.name);
        let Ok(text) = shell::read(bench.program("warm_starts")?.arg(&model.arguments[1]))
            .inspect_err(|error| eprintln!("{error:#}"))
        else {
            cases.push(Case::measured(model.name, json!({ "status": "error" })));
            continue;
        };
        for line in text.lines() {
            cases.push(parse(&model, line).with_context(|| format!("cannot read \"{line}\""))?);
        }
    }
    Ok(cases)
}

fn parse(model: &Case, line: &str) -> Option<Case> {
    let fields: Vec<&str> = line.split('\t').collect();
    let run = |fields: &[&str]| {
        let [status, objective, calls, factorizations] = fields else { return None };
        let [objective, calls, factorizations] =
            [objective, calls, factorizations].map(|field| field.parse::<f64>().ok());
        Some(Run(json!({ "status": status, "objective": objective?, CALLS: calls?, FACTORIZATIONS: factorizations? })))
    };
    let (cold, warm) = (run(fields.get(2..6)?)?, run(fields.get(6..)?)?);
    let group = match model.group.as_str() {
        "netlib" => "Netlib",
        "oracles" => "oracles",
        _ => "wide LPs",
    };
    let change = if fields[1] == "costs" { "costs" } else { "a branch" };
    let case = Case { group: group.into(), ..Case::measured(format!("{} {}", model.name, fields[1]), warm.0) };
    let known = Run(json!({ "status": cold.status(), "change": change }));
    Some(Case { known, reference: cold.optimum(), others: vec![("cold".into(), cold)], ..case })
}

/// The warm solve's work over the cold one's.
fn share(case: &Case, field: &str) -> f64 {
    case.ours.number(field).max(1.0) / case["cold"].number(field).max(1.0)
}

fn mean_share(group: &Group, field: &str) -> f64 {
    geometric_mean(group.iter().map(|case| share(case, field)))
}

fn report(part: &mut Part, all: &Group) {
    const COLUMNS: &[Column<Group>] = &[
        ("models", |group| group.name.clone()),
        ("change", |group| group[0].known.text("change")),
        ("solves", |group| group.len().to_string()),
        ("oracle calls", |group| figure(mean_share(group, CALLS))),
        ("factorisations", |group| figure(mean_share(group, FACTORIZATIONS))),
    ];
    let judged = all.only(|case| case["cold"].has_verdict());
    let by_change =
        |group: &Group| ["costs", "a branch"].map(|change| group.only(|case| case.known.0["change"] == change));
    let groups = [judged.split(), vec![judged.clone()]].concat();
    part.text(&format!(
        "LPs of over {MOST_ROWS} rows are left out, or of over {MOST_BYTES} bytes if no rows are listed."
    ));
    part.table(&Vec::from_iter(groups.iter().flat_map(by_change).filter(|group| !group.is_empty())), COLUMNS);
    part.text(&format!(
        "No verdict from the cold solve: {}. Another answer from the warm solve: {}. Ended in an error: {}.",
        all.names(|case| case["cold"].has("status") && !case["cold"].has_verdict()),
        judged.names(|case| !case.is_right()),
        all.names(|case| case.others.is_empty())
    ));
    for (after, group) in ["a 1% change of costs", "one branching bound"].into_iter().zip(by_change(&judged)) {
        let [calls, factorizations] = [CALLS, FACTORIZATIONS].map(|field| mean_share(&group, field));
        if !group.is_empty() {
            let claim = format!("After {after}, a warm solve takes half the calls or factorisations");
            let measured = format!("{} of the calls, {} of the factorisations", figure(calls), figure(factorizations));
            part.goal(&claim, measured, calls.min(factorizations) <= 0.5);
        }
    }
}
