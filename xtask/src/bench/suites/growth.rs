//! Five families at sizes that differ tenfold.

use super::*;

const SIZES: Experiment = Experiment {
    limit: 20.0,
    prepare: |bench, _| bench.python.install(&["numpy"]),
    ours: write_and_solve,
    report,
    ..STANDARD
};

pub const ALL: &[Experiment] = &[
    Experiment {
        heading: "A 5-row LP with columns in [0, 1]",
        cases: &[Arguments("bounded_columns", &["5000", "50000", "500000"])],
        others: &[CLP.within(10.0, 10.0), HIGHS.within(10.0, 10.0)],
        ratio_of: "the rival's time to cutplane's",
        comparison: "A 5-row LP against Clp and HiGHS",
        ..SIZES
    },
    Experiment { heading: "Kleinrock links", cases: &[Arguments("kleinrock_links", &["1000", "10000"])], ..SIZES },
    Experiment { heading: "Jobs for 10 agents", cases: &[Arguments("jobs", &["50", "500"])], ..SIZES },
    Experiment { heading: "Cities", cases: &[Arguments("cities", &["100", "1000", "10000"])], ..SIZES },
    Experiment {
        heading: "The width of a roll",
        cases: &[Arguments("roll_width", &["10000", "100000", "1000000"])],
        ..SIZES
    },
];

fn write_and_solve(bench: &Bench, case: &mut Case) -> Result<Run> {
    let stem = bench.scratch.join(case.arguments.join("-"));
    let words = shell::read(bench.python.script("growth.py").args(&case.arguments).arg(stem))?;
    case.arguments = ["solve"].into_iter().chain(words.lines()).map(String::from).collect();
    case.file = case.arguments.get(1).context("the generator named no file")?.into();
    solve(bench, case)
}

fn report(part: &mut Part, all: &Group) {
    let family = all[0].experiment.heading;
    part.table(all, &[("size", NAME.1), STATUS, TIME, OUR_CALLS, FACTORS, RIVAL, RIVAL_TIME, RATIO]);
    part.headline("a 5-row LP of 5,000 to 500,000 bounded columns", "Clp, HiGHS", all);
    let growth = |pair: &[Case]| pair[1].ours.cost(SECONDS).over(Some(pair[0].ours.number(SECONDS)));
    let growth = Vec::from_iter(all.windows(2).map(growth));
    let measured = listed(growth.iter().map(|growth| format!("{growth}×")));
    part.text(&format!("Ten times the size costs {measured} the time."));
    part.goal(
        &format!("{family}: ten times the size costs at most 20× the time"),
        measured,
        all.is_right() && growth.iter().all(|growth| growth.value <= 20.0),
    );
}
