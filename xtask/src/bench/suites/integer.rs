//! Whole solutions: proofs against HiGHS and GCG, good plans in a short time, and routing through the public pricer.

use super::*;

/// The seconds in which each proof must be found.
const LIMIT: f64 = 120.0;
const MIP: Way = HIGHS.with("mip").within(5.0, 15.0);
const NODES: Column = ("nodes", |case| case.ours.count("nodes"));
const SOLOMON: &[&str] =
    &["R101: solomon/R101.vrp", "R105: solomon/R105.vrp", "C101: solomon/C101.vrp", "C105: solomon/C105.vrp"];

const PROOFS: Experiment = Experiment {
    cases: &[Listed(listed_models)],
    limit: LIMIT,
    others: &[MIP],
    ratio_of: "HiGHS's time to cutplane's",
    ..STANDARD
};

pub const ALL: &[Experiment] = &[
    Experiment {
        heading: "Set partitioning and covering",
        keep: |case| is_proof_in(case, &["orlib"]),
        comparison: "Whole crew plans against HiGHS",
        report: |part, all| {
            raced(part, all);
            goal_proven(part, "Every set partitioning and covering problem", all);
            let crew = all.only(|case| case.name.starts_with("spp"));
            part.headline("whole crew plans, proven optimal", "HiGHS", &crew);
            part.goal_lead("Whole crew plans 5× as fast as HiGHS, in the geometric mean", [crew.mean_ratio()], 5.0);
        },
        ..PROOFS
    },
    Experiment {
        heading: "Block models",
        keep: |case| is_proof_in(case, &["block-mips"]),
        others: &[MIP, GCG.within(5.0, 15.0)],
        ratio_of: "the faster peer's time to cutplane's",
        comparison: "Integer block models against GCG and HiGHS",
        report: |part, all| {
            let highs: Column = ("HiGHS, s", |case| case["HiGHS"].cost(SECONDS).to_string());
            let gcg: Column = ("GCG, s", |case| case["GCG"].cost(SECONDS).to_string());
            part.table(all, &[NAME, TIME, NODES, ERROR, highs, gcg, RATIO]);
            goal_proven(part, "Every integer block model", all);
            part.headline("integer block models", "GCG, HiGHS", all);
            let claim = "Block models 2× as fast as the better of GCG and HiGHS, in the geometric mean";
            part.goal_lead(claim, [all.mean_ratio()], 2.0);
        },
        ..PROOFS
    },
    Experiment {
        heading: "Integer Benders",
        keep: |case| is_proof_in(case, &["siplib", "energy"]),
        others: &[MIP.within(5.0, 60.0)],
        comparison: "Integer Benders against HiGHS",
        report: |part, all| {
            raced(part, all);
            goal_proven(part, "Every integer Benders model", all);
            let scenarios = |case: &Case| case.name.strip_prefix("sslp")?.rsplit('_').next()?.parse::<u32>().ok();
            let many = all.only(|case| scenarios(case) >= Some(50));
            part.headline("integer stochastic programs of 50 scenarios or more", "HiGHS", &many);
            let claim = "sslp of 50 scenarios or more 5× as fast as HiGHS, in the geometric mean";
            part.goal_lead(claim, [many.mean_ratio()], 5.0);
        },
        ..PROOFS
    },
    Experiment {
        heading: "Assignment and cutting stock",
        keep: |case| is_proof_in(case, &["gap", "cutting-stock"]),
        others: &[],
        ratio_of: "",
        report: |part, all| alone(part, "Every assignment and cutting-stock problem", all),
        ..PROOFS
    },
    Experiment {
        heading: "Good plans in a short time",
        cases: PROOFS.cases,
        keep: |case| case.known.0["within"].is_number(),
        ours: |bench, case| {
            case.limit = case.limit.min(if is_rail(case) { 10.0 } else { 30.0 });
            solve_once(bench, case, "")
        },
        is_right: |case, run| excess(case, run) <= case.known.number("within"),
        report: plans,
        ..STANDARD
    },
    Experiment {
        heading: "Vehicle routing with time windows",
        cases: &[Arguments("", SOLOMON)],
        limit: LIMIT,
        ours: route,
        report: |part, all| alone(part, "Each of Solomon's R101, R105, C101 and C105", all),
        ..STANDARD
    },
];

/// The table's files lie in their collections' folders, and a file of blocks lies beside its model.
fn listed_models(bench: &Bench, part: &mut Part) -> Result<Vec<Case>> {
    let mut cases = sources::gather(&[Collection("integer.tsv", "--integer")], bench, part)?;
    for case in &mut cases {
        let (group, name) = case.name.split_once('/').context("a file of integer.tsv lies in no folder")?;
        (case.group, case.name) = (group.to_owned(), name.to_owned());
        for blocks in case.arguments.iter_mut().filter(|argument| argument.ends_with(".dec")) {
            *blocks = case.file.with_file_name(&blocks).display().to_string();
        }
    }
    Ok(cases)
}

fn is_proof_in(case: &Case, collections: &[&str]) -> bool {
    case.known.0["within"] == "proven" && collections.contains(&case.group.as_str())
}

fn is_rail(case: &Case) -> bool {
    case.name.starts_with("rail")
}

/// The share by which a plan costs more than the best known one.
fn excess(case: &Case, run: &Run) -> f64 {
    run.number("objective") / case.known.number("objective") - 1.0
}

fn route(bench: &Bench, case: &mut Case) -> Result<Run> {
    let optima = fs::read_to_string(case.file.with_file_name("expected.tsv"))?;
    let optimum = optima.lines().find_map(|line| line.strip_prefix(&format!("{}.vrp\t", case.name))?.parse().ok());
    case.reference = Some(optimum.with_context(|| format!("{} has no known optimum", case.name))?);
    let mut command = bench.program("routing")?;
    command.arg(&case.file).arg(case.limit.to_string());
    Ok(process::watch(command, None, case.limit)?.report())
}

fn goal_proven(part: &mut Part, models: &str, all: &Group) {
    let (name, longest) = all.slowest(|run| run.number(PROCESS_SECONDS));
    let measured =
        format!("{} of {}; the longest is {name}, {} s", all.count(Case::is_right), all.len(), figure(longest));
    part.goal(&format!("{models} proven within two minutes"), measured, all.is_right() && longest <= LIMIT);
}

fn raced(part: &mut Part, all: &Group) {
    part.table(all, &[NAME, TIME, NODES, ERROR, ("HiGHS, s", RIVAL_TIME.1), RATIO]);
}

fn alone(part: &mut Part, models: &str, all: &Group) {
    part.table(all, &[NAME, TIME, NODES, OUR_CALLS, ERROR]);
    goal_proven(part, models, all);
}

fn plans(part: &mut Part, all: &Group) {
    let columns: [Column; 5] = [
        ("plan", |case| case.ours.count("objective")),
        ("bound", |case| case.ours.count("bound")),
        ("best known", |case| case.known.count("objective")),
        ("above it, %", |case| format!("{:.2}", 100.0 * excess(case, &case.ours))),
        ("allowed, %", |case| format!("{:.2}", 100.0 * case.known.number("within"))),
    ];
    part.table(all, &[&[NAME, STATUS, TIME, NODES][..], &columns].concat());
    let claims = [
        ("The rail problems within 1.2% of their best known plans in 10 s", all.only(is_rail)),
        ("Every other plan as near to the best known as is allowed, in 30 s", all.only(|case| !is_rail(case))),
    ];
    claims.iter().filter(|claim| !claim.1.is_empty()).for_each(|(claim, cases)| part.goal_all_right(claim, cases));
}
