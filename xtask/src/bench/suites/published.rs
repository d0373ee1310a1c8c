//! The self-dual method with its published settings, beside the counts that its authors report.

use super::*;

/// Instance, outer and inner iterations, from Table 1.1 of Andersen, Mitchell, Roos and Terlaky, "A homogenized
/// cutting plane method to solve the convex feasibility problem".
#[rustfmt::skip]
const PAPER: &[(&str, u32, u32)] = &[
    ("rail507", 35, 144), ("rail516", 29, 100), ("rail582", 35, 146), ("sppaa01", 42, 121), ("sppaa03", 37, 83),
    ("sppaa04", 36, 93), ("sppaa05", 38, 97), ("sppkl02", 26, 61), ("sppnw01", 38, 76), ("sppnw02", 39, 80),
    ("sppnw04", 28, 67), ("sppnw06", 22, 37), ("sppnw07", 20, 34), ("sppnw08", 20, 35), ("sppnw09", 23, 45),
    ("sppnw10", 20, 37), ("sppnw11", 22, 45), ("sppnw12", 20, 34), ("sppnw14", 35, 78), ("sppnw15", 21, 36),
    ("sppnw19", 20, 35), ("sppnw20", 19, 34), ("sppnw21", 17, 26), ("sppnw22", 18, 32), ("sppnw23", 22, 38),
    ("sppnw24", 18, 27), ("sppnw25", 19, 32), ("sppnw26", 20, 33), ("sppnw27", 20, 36), ("sppnw28", 20, 33),
    ("sppnw29", 22, 43), ("sppnw30", 20, 34), ("sppnw31", 19, 32), ("sppnw32", 20, 38), ("sppnw33", 19, 30),
    ("sppnw34", 18, 24), ("sppnw35", 18, 28), ("sppnw36", 21, 38), ("sppnw37", 18, 28), ("sppnw38", 19, 42),
    ("sppnw39", 18, 28), ("sppnw40", 19, 30), ("sppnw41", 18, 28), ("sppnw42", 18, 31), ("sppnw43", 20, 36),
];
/// From its Table 1.2: the steps on all columns, and the seconds on all and on generated ones.
#[rustfmt::skip]
const WHOLE: &[(&str, u32, f64, f64)] = &[
    ("sppnw01", 15, 23.2, 2.55), ("sppnw02", 15, 40.2, 3.91), ("sppnw04", 20, 28.1, 1.94), ("sppnw14", 23, 60.2, 3.35),
    ("rail507", 23, 44.7, 26.86), ("rail516", 15, 25.8, 14.10), ("rail582", 22, 43.8, 27.93),
];
/// The instances that the paper's authors found hardest are shown first: those with this many inner iterations.
const HARD: f64 = 76.0;

pub const ALL: &[Experiment] = &[
    Experiment {
        cases: &[Collection("orlib", "")],
        keep: |case| paper(case).is_some(),
        ours: |bench, case| solve_once(bench, case, "--method=self-dual-published"),
        others: &[Way::new("paper", |_, case, _| Ok(paper(case).unwrap_or_default())), Way::cutplane("auto", "")],
        is_right: |_, run| run.optimum().is_some(),
        ratio: |case| case.lead(&case["paper"], FACTORIZATIONS),
        ratio_of: "the paper's inner iterations to the factorisations of self-dual-published",
        report: |part, all| {
            let is_hard = |case: &Case| case["paper"].number(FACTORIZATIONS) >= HARD;
            let solved = all.only(|case| case.is_right() && case.accepts(&case["auto"]));
            let means = solved.total(&format!("geometric mean of all {}", solved.len()), Group::mean);
            part.table(&[all.only(is_hard).cases, vec![means]].concat(), COLUMNS);
            part.table(&all.only(|case| !is_hard(case)), COLUMNS);
        },
        ..STANDARD
    },
    Experiment {
        heading: "Table 1.2: all columns against generated ones",
        cases: &[Collection("orlib", "")],
        keep: |case| WHOLE.iter().any(|row| row.0 == case.name),
        flags: "--method=self-dual-published",
        others: &[Way::new("whole", |bench, case, _| {
            let mut command = bench.program("all_columns")?;
            command.arg(&case.file);
            Ok(process::watch(command, None, bench.options.cap)?.report())
        })],
        ratio: |case| case.lead(&case["whole"], SECONDS),
        report: |part, all| {
            fn paper(case: &Case) -> (u32, f64, f64) {
                WHOLE.iter().find(|row| row.0 == case.name).map_or((0, f64::NAN, f64::NAN), |row| (row.1, row.2, row.3))
            }
            let columns: [Column; 8] = [
                NAME,
                ("paper: steps on all columns", |case| paper(case).0.to_string()),
                ("ours", |case| case["whole"].count(FACTORIZATIONS)),
                ("all columns, s", |case| case["whole"].figure(SECONDS)),
                ("its error", |case| error(case.error(&case["whole"]))),
                ("generated, s", TIME.1),
                RATIO,
                ("the paper's ratio", |case| figure(paper(case).1 / paper(case).2)),
            ];
            part.table(all, &columns);
        },
        ..STANDARD
    },
];

const COLUMNS: &[Column] = &[
    NAME,
    ("paper: outer", |case| case["paper"].count(CALLS)),
    ("oracle calls", OUR_CALLS.1),
    ("paper: inner", |case| case["paper"].count(FACTORIZATIONS)),
    FACTORS,
    ("error", |case| if case.ours.status() == FINISHED { String::new() } else { ERROR.1(case) }),
    ("auto's factorisations", |case| case["auto"].count(FACTORIZATIONS)),
];

fn paper(case: &Case) -> Option<Run> {
    let (_, outer, inner) = PAPER.iter().find(|row| row.0 == case.name)?;
    Some(Run(json!({ "status": FINISHED, CALLS: outer, FACTORIZATIONS: inner })))
}
