//! Wide LPs against the best of Clp and HiGHS, and what a million columns cost us.

use super::*;

/// The shapes of sppus01 and rail4284, the largest instances of each kind in the homogenized cutting plane paper.
const MILLION: Source = Large(&Generated(&["spp 145 1000000", "rail 4000 1000000"]));
/// Below this time of the rival's, a ratio says more about overheads than about methods.
const NOTABLE_SECONDS: f64 = 0.1;

pub const ALL: &[Experiment] = &[
    Experiment {
        cases: &[
            Collection("orlib", ""),
            Collection("wide", ""),
            StandIn(&Generated(&["spp 70 40000", "spp 145 90000", "spp 800 9000", "rail 500 60000"])),
            MILLION,
        ],
        others: &[CLP.within(10.0, 20.0), HIGHS.within(10.0, 20.0)],
        is_right: |case, run| case.agrees(run, 1e-7),
        ratio_of: "the rival's time to cutplane's",
        comparison: "Wide LPs against Clp and HiGHS",
        report: |part, all| {
            speed(part, all);
            accuracy(part, all);
        },
        ..STANDARD
    },
    Experiment {
        heading: "A million columns",
        cases: &[MILLION],
        others: &[
            Way::new("a tenth", |bench, case, _| {
                let recipe = case.name.replace("-crew-", " ").replace("x1000000", " 100000");
                solve(bench, &case.reading(sources::generate(&recipe, bench)?.file))
            }),
            Way::new("MPS", |bench, case, _| solve(bench, &case.reading(case.file.with_extension("mps")))),
        ],
        report: footprint,
        ..STANDARD
    },
];

const COLUMNS: &[Column] = &[
    NAME,
    ("rows × columns", |case| format!("{} × {}", case.known.count("rows"), case.known.count("columns"))),
    TIME,
    MEMORY,
    ERROR,
    FACTORS,
    RIVAL,
    ("rival, s", RIVAL_TIME.1),
    ("MB", |case| case.rival().figure(MEGABYTES)),
    RATIO,
];
const SUMMARY: &[Column<Group>] = &[
    ("instances", |group| group.name.clone()),
    ("count", |group| group.ratios().len().to_string()),
    ("cutplane is first on", |group| group.count(is_won).to_string()),
    ("geometric mean ratio", |group| group.mean_ratio().to_string()),
    ("worst", |group| group.ratios()[0].1.to_string()),
];

fn is_won(case: &Case) -> bool {
    case.ratio().value >= 1.0
}

fn speed(part: &mut Part, all: &Group) {
    let is_large = |case: &Case| case.group == "generated" && case.known.number("columns") == 1e6;
    let is_quick = |case: &Case| !is_large(case) && case.rival().number(SECONDS) <= NOTABLE_SECONDS;
    let others = all.only(|case| !is_large(case));
    let origin = if others.iter().any(|case| case.group == "generated") { "generated" } else { "public" };
    let groups @ [notable, quick, large] = &[
        Group::new(&format!("{origin}, where the rival takes over 0.1 s"), others.only(|case| !is_quick(case)).cases),
        Group::new(&format!("{origin}, where it takes less"), all.only(is_quick).cases),
        Group::new("generated, with a million columns", all.only(is_large).cases),
    ];
    part.table(&Vec::from_iter(groups.iter().filter(|group| !group.ratios().is_empty()).cloned()), SUMMARY);
    let title = format!("Time on the {origin} wide LPs");
    part.profile("wide-lps", &title, &others, &["cutplane", "Clp", "HiGHS"], SECONDS);
    part.table(&all.only(|case| !is_quick(case)), COLUMNS);
    part.table(quick, COLUMNS);

    part.headline(&format!("{origin} wide LPs that take the rival over 0.1 s"), "Clp, HiGHS", notable);
    part.headline("the quicker ones", "Clp, HiGHS", quick);

    let each = |group: &Group, goal| Verdict::all_reaching(group.ratios().iter().map(|ratio| ratio.1), goal);
    if let Some((name, least)) = notable.ratios().first() {
        let (claim, mean) =
            ("3× the rival's speed in the geometric mean, where it takes over 0.1 s", notable.mean_ratio());
        part.judged(claim, format!("{mean}× over {} instances", notable.ratios().len()), Verdict::reaching(mean, 3.0));
        part.goal_lead("10× on the same instances", [mean], 10.0);
        let claim = "On none of them over 1.5× slower: no ratio under 0.667";
        part.judged(claim, format!("{least} ({name})"), each(notable, 1.0 / 1.5));
    }
    if !all.ratios().is_empty() {
        let measured = format!("{} of {}", all.count(is_won), all.ratios().len());
        part.judged("First on every instance, the quick ones too", measured, each(all, 1.0));
    }
    part.goal_lead("5× on the million-column shapes", [large.mean_ratio()], 5.0);
}

fn accuracy(part: &mut Part, all: &Group) {
    let is_unconfirmed = |case: &Case| case.is_right() && case.reference.is_none();
    if !all.is_right() {
        part.text(&format!("Missed, and left out of the means: {}.", all.names(|case| !case.is_right())));
    }
    if all.iter().any(is_unconfirmed) {
        let names = all.names(is_unconfirmed);
        part.text(&format!("These optima rest on cutplane's own check, for want of a peer's: {names}."));
    }
    if !all.iter().all(is_unconfirmed) {
        part.goal_all_right("Every known optimum right to 1e-7", &all.only(|case| !is_unconfirmed(case)));
    }
    let solved = all.only(|case| case.group == "orlib" && case.is_right());
    let mean = geometric_mean(solved.numbers(FACTORIZATIONS).map(|count| count.max(1.0)));
    if !solved.is_empty() {
        part.goal("At most 25 factorisations on OR-Library, in the geometric mean", figure(mean), mean <= 25.0);
    }
}

/// A figure of a run that found an optimum.
fn solved(run: &Run, field: &str) -> f64 {
    run.optimum().map_or(f64::NAN, |_| run.number(field))
}

fn growth(case: &Case, field: &str) -> f64 {
    solved(&case.ours, field) / solved(&case["a tenth"], field)
}

/// Megabytes a second, from the OR-Library layout and from MPS.
fn parsing(case: &Case) -> [f64; 2] {
    let size = |ending| fs::metadata(case.file.with_extension(ending)).map_or(f64::NAN, |file| file.len() as f64 / 1e6);
    [size("txt") / case.ours.number(READ_SECONDS), size("mps") / case["MPS"].number(READ_SECONDS)]
}

fn footprint(part: &mut Part, all: &Group) {
    const COLUMNS: &[Column] = &[
        ("shape", |case| format!("{} rows", case.known.count("rows"))),
        ("time over that of 100,000", |case| figure(growth(case, SECONDS))),
        ("memory over that of 100,000", |case| figure(growth(case, MEGABYTES))),
        ("parsing, MB/s: OR-Library", |case| figure(parsing(case)[0])),
        ("MPS", |case| figure(parsing(case)[1])),
        ("peak MB: OR-Library", |case| figure(solved(&case.ours, MEGABYTES))),
        ("MPS", |case| figure(solved(&case["MPS"], MEGABYTES))),
    ];
    part.table(all, COLUMNS);
    let [time, memory] = [SECONDS, MEGABYTES].map(|field| most(all.iter().map(|case| growth(case, field))));
    let measured = format!("{}× the time, {}× the memory", figure(time), figure(memory));
    part.goal("Ten times the columns cost at most 12×", measured, time <= 12.0 && memory <= 12.0);
    let peak = most(all.iter().flat_map(|case| [&case.ours, &case["MPS"]]).map(|run| solved(run, MEGABYTES)));
    let rate = most(all.iter().flat_map(parsing).map(f64::recip)).recip();
    let measured = format!("{} MB, {} MB/s", figure(peak), figure(rate));
    part.goal("A million columns in 250 MB, parsed at 150 MB/s", measured, peak <= 250.0 && rate >= 150.0);
}
