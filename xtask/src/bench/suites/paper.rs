//! Our counts and gaps beside the tables of the log-barrier paper, by den Hertog, Kaliski, Roos and Terlaky.

use super::*;

/// Tables 2a and 2b. Problems 1 to 15, matched to files by their sizes: factorisations with a line search and without.
#[rustfmt::skip]
const GEOMETRIC: [(&str, u64, u64); 15] = [
    ("demb781", 53, 61), ("rijc781", 66, 62), ("rijc782", 78, 84), ("rijc783", 108, 100), ("demb762", 138, 139),
    ("rijc784", 94, 113), ("rijc785", 118, 166), ("rijc786", 117, 166), ("rijc787", 150, 152), ("beck751", 181, 233),
    ("beck752", 168, 189), ("beck753", 158, 182), ("fiac81b", 207, 259), ("fiac81a", 327, 321), ("jha88", 557, 652),
];
const GRIDS: [u64; 5] = [100, 1_000, 10_000, 100_000, 1_000_000];
/// Table 6. For each number of variables, the factorisations and the gap on each of the grids.
const TAN: [(u64, [(u32, f64); 5]); 3] = [
    (10, [(63, 3.6e-14), (79, 1.8e-13), (78, 2.1e-12), (83, 2.2e-13), (84, 2.6e-13)]),
    (20, [(54, 1.2e-8), (76, 6.4e-10), (66, 3.5e-8), (52, 8.4e-10), (67, 9.2e-10)]),
    (30, [(48, 9.0e-8), (59, 5.9e-10), (51, 6.0e-9), (52, 5.2e-9), (55, 2.0e-7)]),
];

pub const ALL: &[Experiment] = &[
    Experiment {
        heading: "Tables 2a and 2b: geometric programs",
        cases: &[Listed(geometric_cases)],
        ours: |bench, case| solve_once(bench, case, ""),
        others: &[
            Way::cutplane("boundary", "--method=log-barrier --cuts=boundary"),
            Way::cutplane("query", "--method=log-barrier --cuts=query"),
        ],
        is_right: |_, run| run.optimum().is_some(),
        ratio: |case| Bounded::exactly(fewer(case)).over(case.is_right().then(|| case.ours.number(FACTORIZATIONS))),
        ratio_of: "the paper's fewer factorisations to those of auto",
        comparison: "Geometric programs against Tables 2a and 2b",
        report: geometric_programs,
        ..STANDARD
    },
    Experiment {
        heading: "Table 6: the tan problem",
        cases: &[Listed(tan_cases)],
        ours: tan::solve_and_check,
        is_right: |_, run| run.optimum().is_some() && run.number("violation") < 1e-10,
        ratio: |case| case.lead(&case["paper"], FACTORIZATIONS),
        ratio_of: "the paper's factorisations to cutplane's",
        comparison: "The tan problem against Table 6",
        report: tan_problem,
        ..STANDARD
    },
];

fn published(factorizations: impl Into<Value>) -> Run {
    Run::default().with("status", FINISHED).with(FACTORIZATIONS, factorizations)
}

fn geometric_cases(bench: &Bench, part: &mut Part) -> Result<Vec<Case>> {
    let files = sources::gather(&[Collection("gp", "--tolerance=1e-9")], bench, part)?;
    let case = |(number, (name, with_search, without_search)): (u32, (&str, u64, u64))| {
        let others = vec![("2a".into(), published(with_search)), ("2b".into(), published(without_search))];
        Some(Case { group: format!("{number}: "), others, ..files.iter().find(|case| case.name == name)?.clone() })
    };
    Ok((1..).zip(GEOMETRIC).filter_map(case).collect())
}

fn fewer(case: &Case) -> f64 {
    case["2a"].number(FACTORIZATIONS).min(case["2b"].number(FACTORIZATIONS))
}

fn geometric_programs(part: &mut Part, all: &Group) {
    fn cell(run: &Run) -> String {
        let status = if run.has_verdict() { String::new() } else { format!(" ({})", run.status()) };
        run.count(FACTORIZATIONS) + &status
    }
    const COLUMNS: &[Column] = &[
        ("problem", |case| format!("{}{}", case.group, case.name)),
        ("Table 2a", |case| cell(&case["2a"])),
        ("Table 2b", |case| cell(&case["2b"])),
        ("auto", |case| cell(&case.ours)),
        ("log-barrier, boundary cuts", |case| cell(&case["boundary"])),
        ("query cuts", |case| cell(&case["query"])),
    ];
    let total = all.total("in all", Group::sum);
    let (ours, theirs) = (total.ours.number(FACTORIZATIONS), fewer(&total));
    part.table(&[all.to_vec(), vec![total]].concat(), COLUMNS);
    let claim = "Geometric programs to a gap of 1e-9 in fewer factorisations than the paper";
    part.goal(claim, format!("{ours} against {theirs}"), ours < theirs && all.is_right());
}

fn tan_cases(_: &Bench, _: &mut Part) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for (terms, rows) in TAN {
        for (steps, (factorizations, gap)) in GRIDS.into_iter().zip(rows) {
            let others = vec![("paper".into(), published(factorizations).with("gap", gap))];
            cases.push(Case { others, ..tan::case(terms, Some(steps)) });
        }
        cases.push(tan::case(terms, None));
    }
    Ok(cases)
}

fn tan_problem(part: &mut Part, all: &Group) {
    const COLUMNS: &[Column] = &[
        NAME,
        STATUS,
        ("paper: factorisations", |case| case["paper"].count(FACTORIZATIONS)),
        ("cutplane's", FACTORS.1),
        ("paper: gap", |case| error(case["paper"].0["gap"].as_f64())),
        ("cutplane's", |case| error(case.ours.0["gap"].as_f64())),
        ("violation", |case| error(case.ours.0["violation"].as_f64())),
        ("time, s", TIME.1),
    ];
    part.table(all, COLUMNS);
    let (fewer, compared) = (all.count(|case| case.ratio().value > 1.0), all.ratios().len());
    let measured = format!("{} of {} solved, {fewer} of {compared} in fewer", all.count(Case::is_right), all.len());
    let claim = "tan to a gap and a violation of 1e-10, in fewer factorisations than the paper";
    part.goal(claim, measured, all.is_right() && fewer == compared);
}
