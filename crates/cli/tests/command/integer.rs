//! Integer searches: their flags, their reports, their limits, and `verify` on their solutions.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Run, data, solve};
use crate::{assert_fails, assert_near, case};

/// Whole items are worth 21, which `b`, `c` and `d` make, and fractions 22.
const KNAPSACK: &str = "max\n 8 a + 11 b + 6 c + 4 d\nst\n room: 5 a + 7 b + 4 c + 3 d <= 14\nbinary\n a b c d\nend\n";
/// A plant of 4 units costs 5, and serves two markets, in each of which a lacking unit costs 1: 9, or 7.5 in fractions.
const MARKETS: &str = "min\n 5 x + s + t\nst\n one: 4 x + s >= 6\n two: 4 x + t >= 6\ngeneral\n x\nend\n";
const CORE: &str = "NAME P\nROWS\n N COST\n G NEED\nCOLUMNS\n M 'MARKER' 'INTORG'\n X COST 5 NEED 4\n M 'MARKER' 'INTEND'\n \
    S COST 2 NEED 1\nRHS\n RHS NEED 6\nBOUNDS\n UP BND X 9\nENDATA\n";
const FILES: [(&str, &str); 10] = [
    ("knapsack.lp", KNAPSACK),
    ("parity.lp", "min\n x\nst\n odd: 2 x - 2 y = 1\nbounds\n x <= 5\n y <= 5\ngeneral\n x y\nend\n"),
    ("markets.lp", MARKETS),
    ("markets.first", "x\n"),
    ("plants.cor", CORE),
    ("plants.tim", "TIME P\nPERIODS\n X COST ONE\n S NEED TWO\nENDATA\n"),
    ("plants.sto", "STOCH P\nINDEP DISCRETE\n RHS NEED 6 TWO 0.5\n RHS NEED 7 TWO 0.5\nENDATA\n"),
    // Three trips, in pairs at 2, the first alone at 3, or all at 6 or 7.
    ("spp-ring", "3 6\n2 2 1 2\n2 2 2 3\n2 2 1 3\n3 1 1\n6 3 1 2 3\n7 3 1 2 3\n"),
    // Each agent has room for two of the three jobs, and the first is cheaper.
    ("jobs.txt", "2 3\n1 1 1\n4 5 6\n2 2 2\n2 2 2\n5 5\n"),
    // Three pieces, of which two fit a roll.
    ("rolls.txt", "3\n10\n4\n4\n4\n"),
];
/// Arguments, the integer optimum, and the method that finds it.
const KINDS: [(&str, f64, &str); 7] = [
    ("knapsack.lp --max-iterations 1000", 21.0, "branch-and-bound"),
    ("spp-ring --integer", 5.0, "branch-and-bound"),
    ("p-median.lp --blocks auto", 4.0, "branch-and-price"),
    ("jobs.txt --format gap --integer", 6.0, "branch-and-price"),
    ("rolls.txt --format cutting-stock --integer", 2.0, "branch-and-price"),
    ("markets.lp --benders markets.first", 9.0, "branch-and-cut"),
    ("plants.cor", 10.0, "branch-and-cut"),
];

/// A folder with all the models.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        FILES.iter().for_each(|(name, text)| folder.write(name, text));
        folder.write("p-median.lp", &fs::read_to_string(case("structured/p-median.lp")).unwrap());
        folder
    }

    /// With `hard.lp`, in which the even weights of so many `items` cannot fill an odd capacity, which no bound sees.
    fn with_hard_model(items: usize) -> Self {
        let sum = Vec::from_iter((0..items).map(|item| format!("{} x{item}", 100 + 2 * item))).join(" + ");
        let names = Vec::from_iter((0..items).map(|item| format!("x{item}"))).join(" ");
        let (folder, capacity) = (Self::new(), items * (100 + items) / 4 * 2 + 1);
        let text = format!("min\n waste\nst\n fill: {sum} + waste = {capacity}\nbinary\n {names}\nend\n");
        folder.write("hard.lp", &text);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(Command::new(env!("CARGO_BIN_EXE_cutplane")).current_dir(&self.0).args(arguments.split_whitespace()))
    }

    /// The report of a solve whose solution goes to `out.json`.
    fn report(&self, arguments: &str) -> Value {
        self.run(&format!("solve {arguments} --json --solution out.json")).json()
    }

    /// Verifies `out.json` against the model of a solve with these `arguments`.
    fn verify(&self, arguments: &str) -> Run {
        let words = Vec::from_iter(arguments.split(' '));
        let model = if words.get(1) == Some(&"--format") { &words[..3] } else { &words[..1] };
        self.run(&format!("verify {} out.json", model.join(" ")))
    }

    fn edit_solution(&self, edit: impl FnOnce(&mut Value)) {
        let mut solution = serde_json::from_slice(&fs::read(self.0.path().join("out.json")).unwrap()).unwrap();
        edit(&mut solution);
        self.write("out.json", &solution.to_string());
    }
}

#[test]
fn marks_count_unless_they_are_relaxed_and_the_report_says_which() {
    let folder = Folder::new();
    for (arguments, objective, is_relaxed, is_search) in [
        ("knapsack.lp", 21.0, false, true),
        ("knapsack.lp --integer", 21.0, false, true),
        ("knapsack.lp --relax", 22.0, true, false),
        ("markets.lp --benders markets.first --relax", 7.5, true, false),
        ("plants.cor --relax", 8.5, true, false),
        ("spp-ring", 3.0, false, false),
        ("rolls.txt --format cutting-stock", 1.5, false, false),
    ] {
        let report = folder.report(arguments);
        assert_near(&report["objective"], objective);
        assert!(report["relaxed"] == is_relaxed && report["nodes"].is_u64() == is_search, "{arguments}: {report}");
        assert_eq!(report["warnings"].to_string().contains("relaxed"), is_relaxed, "{arguments}: {report}");
    }
    assert_fails(&folder.run("solve knapsack.lp --relax --integer"), "relax");
}

#[test]
fn each_kind_of_model_gets_its_search_and_a_solution_that_verifies() {
    let folder = Folder::new();
    for (arguments, optimum, method) in KINDS {
        let (report, check) = (folder.report(arguments), folder.verify(arguments));
        assert!(report["status"] == "optimal" && report["method"] == method, "{arguments}: {report}");
        ["objective", "bound"].iter().for_each(|figure| assert_near(&report[figure], optimum));
        assert_eq!(check.code, Some(0), "{arguments}: {check:?}");
        let summary = folder.run(&format!("solve {arguments}")).stdout;
        assert!(summary.contains(method) && summary.contains(" node"), "{summary}");
    }
}

#[test]
fn a_model_with_only_fractional_points_is_infeasible() {
    let folder = Folder::new();
    assert_eq!(folder.report("parity.lp --relax")["status"], "optimal");
    assert_eq!(folder.report("parity.lp")["status"], "infeasible");
    assert_eq!(folder.verify("parity.lp").code, Some(0));
}

#[test]
fn verify_rejects_a_relaxations_point_that_claims_to_be_whole() {
    let folder = Folder::new();
    for arguments in ["knapsack.lp --relax", "plants.cor --relax", "spp-ring", "rolls.txt --format cutting-stock"] {
        folder.report(arguments);
        assert_eq!(folder.verify(arguments).code, Some(0), "{arguments}");
        folder.edit_solution(|solution| solution["flags"]["integer"] = true.into());
        assert_eq!(folder.verify(arguments).code, Some(1), "{arguments}");
    }
}

#[test]
fn verify_rejects_a_whole_point_that_breaks_a_row() {
    let folder = Folder::new();
    folder.report("knapsack.lp");
    folder.edit_solution(|solution| {
        solution["values"]["a"] = 1.into();
        ["objective", "bound"].iter().for_each(|figure| solution[figure] = 29.into());
    });
    let check = folder.verify("knapsack.lp");
    assert!(check.code == Some(1) && check.stdout.contains("room"), "{check:?}");
}

#[test]
fn a_limit_leaves_the_best_plan_and_bound_so_far() {
    let folder = Folder::with_hard_model(60);
    // The second run has the plan of the first, however slow the machine is.
    for (flags, status) in
        [("--max-iterations 300 --checkpoint run", "iteration_limit"), ("--resume run --time-limit 0.5", "time_limit")]
    {
        let report = folder.report(&format!("hard.lp {flags}"));
        assert!(report["status"] == status && report["nodes"].as_u64() >= Some(300), "{report}");
        assert!(report["objective"].as_f64() >= Some(1.0 - 1e-6), "{report}");
        assert!(report["bound"].as_f64().is_none_or(|bound| bound <= 1.0), "{report}");
        assert_eq!(folder.verify("hard.lp").code, Some(0));
    }
}

#[test]
fn a_cutoff_asks_only_for_better_plans() {
    let folder = Folder::new();
    assert_near(&folder.report("knapsack.lp --cutoff 20.5")["objective"], 21.0);
    let report = folder.report("knapsack.lp --cutoff 23");
    assert_eq!(report["status"], "cutoff", "{report}");
    assert!(report["bound"].as_f64().is_some_and(|bound| (21.0..=23.0).contains(&bound)), "{report}");
}

#[test]
fn a_stopped_search_resumes_with_its_open_nodes() {
    let folder = Folder::with_hard_model(12);
    let whole = folder.report("hard.lp --max-iterations 1000000");
    let nodes = whole["nodes"].as_u64().unwrap();
    let stopped = folder.report(&format!("hard.lp --max-iterations {} --checkpoint run", 3 * nodes / 4));
    let resumed = folder.report("hard.lp --resume run");
    assert!(stopped["status"] == "iteration_limit" && resumed["status"] == "optimal", "{stopped} {resumed}");
    assert_near(&resumed["objective"], whole["objective"].as_f64().unwrap());
    assert!(resumed["nodes"].as_u64() < Some(3 * nodes / 2), "{whole} {resumed}");
    assert_fails(&folder.run("solve knapsack.lp --resume run"), "run");
}

#[test]
fn a_relaxations_checkpoint_resumes_as_that_relaxation() {
    let folder = Folder::new();
    assert_eq!(folder.report("plants.cor --relax --max-iterations 2 --checkpoint run")["status"], "iteration_limit");
    let resumed = folder.report("plants.cor --resume run");
    assert_near(&resumed["objective"], 8.5);
    assert!(resumed["relaxed"] == true && resumed["warnings"].to_string().contains("checkpoint"), "{resumed}");
}

#[test]
fn detected_blocks_of_a_p_median_model_are_those_that_bound_it_best() {
    assert_near(&Folder::new().report("p-median.lp --blocks auto --relax")["bound"], 4.0);
}

#[test]
fn the_quick_public_models_are_proven() {
    const QUICK: [&str; 10] =
        ["scp41", "sppnw2", "sppnw3", "sppnw4", "c05100", "Schwerin", "N1C1W4", "p2050", "gap8", "sslp_5_25"];
    let Some(table) = data("integer.tsv") else { return };
    let text = fs::read_to_string(&table).unwrap();
    for line in text.lines().filter(|line| QUICK.iter().any(|name| line.contains(name))) {
        let [file, flags, optimum, ..] = Vec::from_iter(line.split('\t'))[..] else { panic!("a short line: {line}") };
        let (file, flags) = (table.with_file_name(file), Vec::from_iter(flags.split_whitespace()));
        let format = if flags.first() == Some(&"--format") { &flags[..] } else { &[] };
        let mut command = solve();
        command.current_dir(file.parent().unwrap()).args(["--json", "--integer"]).args(&flags);
        let report = Run::verified(&mut command, &file, format).json();
        assert_eq!(report["status"], "optimal", "{line}");
        assert_near(&report["objective"], optimum.parse().unwrap());
    }
}
