//! Semi-infinite, semidefinite and geometric programs against other solvers.

use super::*;

const TAN_STEPS: u64 = 100_000;
const LMI_TOLERANCE: f64 = 1e-5;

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
            part.goal_lead("50× HiGHS's speed on tan with 100,000 points", all.iter().map(Case::ratio), 50.0);
        },
        ..STANDARD
    },
    Experiment {
        heading: "Matrix inequalities",
        cases: &[Generated(&["lmi 10 2000", "lmi 25 2000", "lmi 50 2000", "lmi 50 5000"]), Collection("sdplib", "")],
        ours: solve_lmi,
        others: &[CSDP.within(5.0, 300.0)],
        is_right: |case, run| case.agrees(run, LMI_TOLERANCE) && !has_false_bound(case),
        ratio: |case| case.lead(&case["CSDP"], PROCESS_SECONDS),
        ratio_of: "CSDP's time to cutplane's",
        comparison: "Matrix inequalities against CSDP",
        report: matrix_inequalities,
        ..STANDARD
    },
    Experiment {
        heading: "Geometric programs",
        cases: &[Collection("gp", "")],
        others: &[CLARABEL],
        is_right: |case, run| {
            let tolerance = if run.has("solver") { 1e-6 } else { 1e-7 };
            case.agrees(run, f64::INFINITY) && gp_error(case, run).is_none_or(|error| error <= tolerance)
        },
        ratio: |case| if case.accepts(case.rival()) { case.lead(case.rival(), SECONDS) } else { Bounded::ABSENT },
        ratio_of: "Clarabel's time to cutplane's",
        comparison: "Geometric programs against Clarabel",
        report: geometric_programs,
        ..STANDARD
    },
];

/// Whether it lies outside what cutplane is meant for, so that it need not get a verdict.
fn is_optional(case: &Case) -> bool {
    case.known.0["required"] == "no"
}

fn has_false_bound(case: &Case) -> bool {
    case.reference.is_some_and(|optimum| case.ours.has_false_bound(optimum, LMI_TOLERANCE))
}

fn solve_lmi(bench: &Bench, case: &mut Case) -> Result<Run> {
    if case.group == "sdplib" {
        // CSDP reads only plain text.
        let file = bench.scratch.join(format!("{}.dat-s", case.name));
        fs::write(&file, shell::read(Command::new("gzip").arg("-dcf").arg(&case.file))? + "\n")?;
        *case = Case { limit: case.limit.min(if is_optional(case) { 10.0 } else { 60.0 }), ..case.reading(file) };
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
    let [sparse, sdplib] = ["generated", "sdplib"].map(|group| all.only(|case| case.group == group));
    part.text(
        "On SDPLIB cutplane gets 60 s for the problems with few variables or small blocks, and 10 s for the others.",
    );
    part.table(&sparse, COLUMNS);
    part.folded("SDPLIB", |part| part.table(&sdplib, COLUMNS));
    part.goal_lead("10× CSDP's speed on sparse LMIs of order 2,000 or more", sparse.iter().map(Case::ratio), 10.0);
    if !sdplib.is_empty() {
        let wrong = sdplib.count(|case| case.is_wrong() || has_false_bound(case));
        let measured = format!("{} of {} right, {wrong} wrong", sdplib.count(Case::is_right), sdplib.len());
        let is_met = wrong == 0 && sdplib.only(|case| !is_optional(case)).is_right();
        part.goal("SDPLIB: the small problems right to 1e-5, and no wrong verdict or bound on any", measured, is_met);
    }
}

/// The error relative to the optimum alone, which is positive.
fn gp_error(case: &Case, run: &Run) -> Option<f64> {
    Some((run.optimum()? / case.reference? - 1.0).abs())
}

fn geometric_programs(part: &mut Part, all: &Group) {
    fn cell(case: &Case, run: &Run) -> String {
        gp_error(case, run).map_or_else(|| run.text("status"), |found| error(Some(found)))
    }
    part.goal_all_right("Every public geometric program right to 1e-7", all);
    let (mean, count) = (all.mean_ratio(), all.ratios().len());
    if mean.is_present() {
        part.text(&format!("Clarabel's time over cutplane's is {mean} in the geometric mean of {count}."));
    }
    part.profile("geometric-programs", "Time on the geometric programs", all, &["cutplane", "Clarabel"], SECONDS);
    let ours: Column = ("error", |case| cell(case, &case.ours));
    let theirs: Column = ("error", |case| cell(case, case.rival()));
    let columns = [NAME, TIME, ours, FACTORS, ("Clarabel, s", RIVAL_TIME.1), theirs, RATIO];
    part.folded("Every instance", |part| part.table(all, &columns));
}
