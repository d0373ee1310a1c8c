//! Benders decomposition by detected linking columns: against HiGHS on the whole model, and as the periods grow.

use super::*;

const BLOCK_SECONDS: &str = "block_seconds";
const IN_BLOCKS: Column = ("in blocks, s", |case| case.ours.figure(BLOCK_SECONDS));
const DETECTION: Column = ("detection, s", |case| case.ours.figure("detection_seconds"));

pub const ALL: &[Experiment] = &[
    Experiment {
        heading: "Public energy models",
        cases: &[Collection("energy", "")],
        flags: "--benders=auto --relax",
        others: &[HIGHS.with("hipo ipx simplex").within(20.0, 90.0)],
        is_right: |case, run| case.agrees(run, 3e-6),
        ratio_of: "HiGHS's time to cutplane's",
        comparison: "Energy models against HiGHS",
        report: energy,
        ..STANDARD
    },
    Experiment {
        heading: "Ten times the periods",
        cases: &[Generated(&["expansion 10 72", "expansion 100 72"])],
        flags: "--benders=auto",
        report: growth,
        ..STANDARD
    },
    Experiment {
        heading: "More than two stages",
        cases: &[Collection("multistage", "")],
        is_right: |case, run| case.agrees(run, 1e-5),
        report: |part, all| {
            part.table(all, &[NAME, TIME, IN_BLOCKS, MEMORY, ERROR, OUR_CALLS]);
            part.goal_all_right("Every multistage program right to 1e-5", all);
        },
        ..STANDARD
    },
];

fn energy(part: &mut Part, all: &Group) {
    part.table(all, &[NAME, TIME, IN_BLOCKS, DETECTION, MEMORY, ERROR, OUR_CALLS, RIVAL, RIVAL_TIME, RATIO]);
    part.goal_all_right("Every energy model right to 3e-6", all);
    let split = all.only(|case| case.ours.has(BLOCK_SECONDS) && case.rival().number(SECONDS) > 2.0);
    part.headline("capacity expansion by Benders, where HiGHS takes over 2 s", "HiGHS", &split);
    part.goal_lead(
        "On those that split and take HiGHS over 2 s, 5× its best in the geometric mean",
        [split.mean_ratio()],
        5.0,
    );
    let (memory, share) =
        (most(all.numbers(MEGABYTES)), all.most(|run| run.number("detection_seconds") / run.number(SECONDS)));
    part.goal("Each in under 1 GB", format!("{} MB", figure(memory)), memory < 1_000.0);
    part.goal("Detection takes under a tenth of each solve", figure(share), share < 0.1);
}

fn growth(part: &mut Part, all: &Group) {
    part.table(all, &[NAME, STATUS, TIME, IN_BLOCKS, MEMORY, OUR_CALLS]);
    if let [small, large] = &all[..] {
        let [time, memory] = [SECONDS, MEGABYTES].map(|field| large.ours.number(field) / small.ours.number(field));
        let measured = format!("{}× the time, {}× the memory", figure(time), figure(memory));
        part.goal(
            "Ten times the periods cost at most 12× the time and memory",
            measured,
            all.is_right() && time.max(memory) <= 12.0,
        );
    }
}
