//! Our counts and gaps beside the tables of the log-barrier paper, by den Hertog, Kaliski, Roos and Terlaky.

use super::*;

/// Tables 2a and 2b. Problems 1 to 15, matched to files by their sizes: factorisations and cuts with a line search and
/// without, and from Table 3 the factorisations of phase one.
#[rustfmt::skip]
const GEOMETRIC: [(&str, [[u64; 2]; 2], u64); 15] = [
    ("demb781", [[53, 27], [61, 34]], 8), ("rijc781", [[66, 27], [62, 23]], 9), ("rijc782", [[78, 48], [84, 50]], 9),
    ("rijc783", [[108, 74], [100, 68]], 10), ("demb762", [[138, 99], [139, 106]], 0), ("rijc784", [[94, 52], [113, 70]], 25),
    ("rijc785", [[118, 65], [166, 108]], 29), ("rijc786", [[117, 79], [166, 112]], 21), ("rijc787", [[150, 115], [152, 123]], 0),
    ("beck751", [[181, 128], [233, 190]], 30), ("beck752", [[168, 114], [189, 138]], 30), ("beck753", [[158, 108], [182, 128]], 30),
    ("fiac81b", [[207, 135], [259, 176]], 44), ("fiac81a", [[327, 253], [321, 262]], 41), ("jha88", [[557, 471], [652, 560]], 119),
];
/// The gaps of Tables 2a and 5a.
const GAPS: [f64; 15] = [
    9.9e-15, 2.6e-15, 4.6e-12, 1.0e-9, 1.0e-10, 4.8e-9, 7.2e-13, 7.2e-13, 6.4e-13, 9.7e-11, 4.7e-10, 1.5e-10, 8.1e-7,
    2.5e-11, 1.4e-9,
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
            Way::cutplane("boundary", "--method=log-barrier-published --cuts=boundary"),
            Way::cutplane("query", "--method=log-barrier-published --cuts=query"),
            Way::cutplane("primal-dual", "--method=log-barrier --cuts=boundary"),
        ],
        is_right: |_, run| run.optimum().is_some(),
        ratio: |case| Bounded::exactly(fewer(case)).over(case.is_right().then(|| case.ours.number(FACTORIZATIONS))),
        ratio_of: "the paper's fewer factorisations to those of auto",
        report: geometric_programs,
        ..STANDARD
    },
    Experiment {
        heading: "Table 6: the tan problem",
        cases: &[Listed(tan_cases)],
        ours: tan::solve_and_check,
        others: &[Way::new("published", |bench, case, _| {
            let mut case = case.clone();
            case.arguments
                .iter_mut()
                .filter(|word| word.starts_with("--method"))
                .for_each(|word| *word += "-published");
            solve_once(bench, &case, "")
        })],
        is_right: |_, run| run.optimum().is_some() && run.number("violation") < 1e-10,
        ratio: |case| case.lead(&case["paper"], FACTORIZATIONS),
        ratio_of: "the paper's factorisations to cutplane's",
        report: tan_problem,
        ..STANDARD
    },
];

fn published(factorizations: impl Into<Value>) -> Run {
    Run::default().with("status", FINISHED).with(FACTORIZATIONS, factorizations)
}

fn geometric_cases(bench: &Bench, part: &mut Part) -> Result<Vec<Case>> {
    let files = sources::gather(&[Collection("gp", "--tolerance=1e-9")], bench, part)?;
    let case = |(number, (name, counts, phase_one)): (usize, (&str, [[u64; 2]; 2], u64))| {
        let [with_search, without] = counts.map(|[factorizations, cuts]| published(factorizations).with("cuts", cuts));
        let others = vec![
            ("2a".into(), with_search.with("gap", GAPS[number - 1]).with("phase_one", phase_one)),
            ("2b".into(), without),
        ];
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
        format!("{} / {}{status}", run.count(FACTORIZATIONS), run.count("cuts"))
    }
    const COLUMNS: &[Column] = &[
        ("problem", |case| format!("{}{}", case.group, case.name)),
        ("Table 2a", |case| cell(&case["2a"])),
        ("Table 3: phase one", |case| case["2a"].count("phase_one")),
        ("Table 5a: gap", |case| error(case["2a"].0["gap"].as_f64())),
        ("log-barrier-published, boundary cuts", |case| cell(&case["boundary"])),
        ("its gap", |case| error(case["boundary"].0["gap"].as_f64())),
        ("Table 2b", |case| cell(&case["2b"])),
        ("log-barrier-published, query cuts", |case| cell(&case["query"])),
        ("log-barrier", |case| cell(&case["primal-dual"])),
        ("auto", |case| cell(&case.ours)),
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
        ("log-barrier's", FACTORS.1),
        ("its cuts", |case| case.ours.count("cuts")),
        ("log-barrier-published's", |case| case["published"].count(FACTORIZATIONS)),
        ("its cuts", |case| case["published"].count("cuts")),
        ("its gap", |case| error(case["published"].0["gap"].as_f64())),
        ("paper: gap", |case| error(case["paper"].0["gap"].as_f64())),
        ("log-barrier's", |case| error(case.ours.0["gap"].as_f64())),
        ("violation", |case| error(case.ours.0["violation"].as_f64())),
        ("time, s", TIME.1),
    ];
    part.table(all, COLUMNS);
    let (fewer, compared) = (all.count(|case| case.ratio().value > 1.0), all.ratios().len());
    let measured = format!("{} of {} solved, {fewer} of {compared} in fewer", all.count(Case::is_right), all.len());
    let claim = "tan to a gap and a violation of 1e-10, in fewer factorisations than the paper";
    part.goal(claim, measured, all.is_right() && fewer == compared);
    let widest = all.only(|case| case.name.starts_with("tan-10-")).most(|run| run.number("gap"));
    part.goal("tan at n = 10 to a gap of 2e-12", error(Some(widest)), widest <= 2e-12);
}
