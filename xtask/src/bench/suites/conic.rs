//! Semi-infinite, semidefinite and geometric programs against other solvers.

use super::*;

const TAN_STEPS: u64 = 100_000;
const LMI_TOLERANCE: f64 = 1e-5;
/// The seconds for a generated sparse inequality, which is far larger than the public ones.
const SPARSE_LIMIT: f64 = 60.0;

pub const ALL: &[Experiment] = &[
    Experiment {
        heading: "The tan problem on a grid",
        cases: &[Listed(|_, _| Ok([10, 20, 30].map(|terms| tan::case(terms, Some(TAN_STEPS))).into()))],
        ours: |bench, case| {
            let grid = case.plain_file.insert(bench.scratch.join("tan.mps"));
            tan::write_grid(grid, case.known.number("terms") as u64, TAN_STEPS)?;
            tan::solve_and_check(bench, case)
        },
        others: &[HIGHS.within(10.0, 10.0)],
        is_right: |_, run| run.optimum().is_some(),
        ratio_of: "HiGHS's time to cutplane's",
        comparison: "The tan problem against HiGHS",
        report: |part, all| {
            let difference: Column = ("its objective less cutplane's", |case| {
                error(case.rival().optimum().zip(case.ours.optimum()).map(|(theirs, ours)| theirs - ours))
            });
            part.table(all, &[NAME, TIME, ("HiGHS's best", RIVAL.1), RIVAL_TIME, difference, RATIO]);
            part.headline("a semi-infinite program on 100,000 points", "HiGHS", all);
            part.goal_lead("50× HiGHS's speed on tan with 100,000 points", all.iter().map(Case::ratio), 50.0);
        },
        ..STANDARD
    },
    Experiment {
        heading: "Matrix inequalities",
        cases: &[
            Generated(&["lmi 10 2000", "lmi 25 2000", "lmi 50 2000", "lmi 50 5000"]),
            Collection("sdplib", ""),
            Collection("lmi-models", ""),
        ],
        limit: 20.0,
        ours: solve_lmi,
        others: &[CSDP.within(10.0, 300.0)],
        is_right: |case, run| case.agrees(run, LMI_TOLERANCE) && !has_false_bound(case),
        ratio: |case| case.lead(&case["CSDP"], PROCESS_SECONDS),
        ratio_of: "CSDP's time to cutplane's",
        comparison: "Matrix inequalities against CSDP",
        report: matrix_inequalities,
        ..STANDARD
    },
    Experiment {
        heading: "Geometric programs",
        cases: &[Collection("gp", ""), Collection("gp-models", ""), Generated(&["gp 100 100000"])],
        limit: 20.0,
        others: &[CLARABEL],
        is_right: |case, run| {
            let is_agreed = case.agrees(run, f64::INFINITY) || (case.reference.is_none() && run.optimum().is_some());
            is_agreed && gp_error(case, run).is_none_or(|error| error <= 2e-5)
        },
        ratio: |case| if case.accepts(case.rival()) { case.lead(case.rival(), SECONDS) } else { Bounded::ABSENT },
        ratio_of: "Clarabel's time to cutplane's",
        comparison: "Geometric programs against Clarabel",
        report: geometric_programs,
        ..STANDARD
    },
];

fn has_false_bound(case: &Case) -> bool {
    case.reference.is_some_and(|optimum| case.ours.has_false_bound(optimum, LMI_TOLERANCE))
}

fn solve_lmi(bench: &Bench, case: &mut Case) -> Result<Run> {
    if case.group == "generated" {
        case.limit = SPARSE_LIMIT;
    } else {
        // CSDP reads only plain text.
        let file = bench.scratch.join(format!("{}.dat-s", case.name));
        fs::write(&file, shell::read(Command::new("gzip").arg("-dcf").arg(&case.file))? + "\n")?;
        *case = case.reading(file);
    }
    solve(bench, case)
}

fn matrix_inequalities(part: &mut Part, all: &Group) {
    const COLUMNS: &[Column] = &[
        NAME,
        ("cutplane, s", |case| case.ours.figure(PROCESS_SECONDS)),
        STATUS,
        ("error", |case| error(case.error(&case.ours))),
        ("oracle calls", |case| case.ours.count(CALLS)),
        ("CSDP, s", |case| case["CSDP"].cost(PROCESS_SECONDS).to_string()),
        RATIO,
    ];
    let [sparse, public] =
        [true, false].map(|is_generated| all.only(|case| (case.group == "generated") == is_generated));
    part.table(all, COLUMNS);
    part.goal_all_right("Every matrix inequality right to 1e-5 with a true bound, the public ones within 20 s", all);
    part.goal_lead("10× CSDP's speed on sparse LMIs of order 2,000 or more", sparse.iter().map(Case::ratio), 10.0);
    let slow = public.only(|case| case["CSDP"].number(PROCESS_SECONDS) > 0.05);
    part.goal_lead("CSDP's speed where it takes over 50 ms, in the geometric mean", [slow.mean_ratio()], 1.0);
    part.headline("few variables, sparse matrices of order 2,000 to 5,000", "CSDP", &sparse);
    part.headline("SDPLIB, max-cut and mixing chains, where CSDP takes over 50 ms", "CSDP", &slow);
}

/// The error relative to the optimum alone, which is positive.
fn gp_error(case: &Case, run: &Run) -> Option<f64> {
    Some((run.optimum()? / case.reference? - 1.0).abs())
}

fn geometric_programs(part: &mut Part, all: &Group) {
    fn cell(case: &Case, run: &Run) -> String {
        gp_error(case, run).map_or_else(|| run.text("status"), |found| error(Some(found)))
    }
    part.goal_all_right("Every geometric program right to 2e-5 within 20 s", all);
    let slow = all.only(|case| case.group != "generated" && case.rival().number(SECONDS) > 0.002);
    let tall = all.only(|case| case.group == "generated");
    part.goal_lead("2× Clarabel's speed where it takes over 2 ms, in the geometric mean", [slow.mean_ratio()], 2.0);
    part.goal_lead("20× Clarabel's speed on 100,000 constraints", [tall.mean_ratio()], 20.0);
    part.headline("geometric programs, where Clarabel takes over 2 ms", "Clarabel", &slow);
    part.headline("a geometric program of 100 variables and 100,000 constraints", "Clarabel", &tall);
    part.profile("geometric-programs", "Time on the geometric programs", all, &["cutplane", "Clarabel"], SECONDS);
    let ours: Column = ("error", |case| cell(case, &case.ours));
    let theirs: Column = ("error", |case| cell(case, case.rival()));
    let columns = [NAME, TIME, ours, FACTORS, ("Clarabel, s", RIVAL_TIME.1), theirs, RATIO];
    part.table(all, &columns);
}
