//! `solve_lp` on small random programs, against a simplex method in rational arithmetic.

mod disguise;
mod families;
mod simplex;
mod structured;
mod trial;

use std::io::Write;
use std::ops::Range;

use cutplane_core::{LinearProgram, SparseMatrix, Status};
use cutplane_solve::{Options, solve_lp};
use disguise::Scaling;
use families::Family;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use simplex::{Truth, solve_exactly};
use trial::{Grade, Trial, agrees};

/// Fewer than this share of the programs may end without a verdict.
const UNDECIDED: f64 = 1e-3;

/// Solves the program of each seed. Returns a Markdown table of the outcomes, and what falls short, if anything does.
fn survey(seeds: Range<u64>) -> (String, Option<String>) {
    let (mut outcomes, mut misses) = (Vec::new(), String::new());
    for seed in seeds {
        let trial = Trial::new(seed);
        let solution = trial.solve();
        let (Trial { family, scaling, plain, .. }, grade, status) = (&trial, trial.grade(&solution), solution.status);
        if matches!(grade, Grade::Wrong | Grade::NoVerdict) {
            let (found, truth) = (solution.objective, solve_exactly(plain));
            misses += &format!("{grade:?}: seed {seed}, {family:?}, {scaling:?}: {status} {found:?}, not {truth:?}\n");
        }
        outcomes.push((*family, status, grade));
    }
    let mut table =
        "| family | optimal | infeasible | unbounded | right only within the tolerance | no verdict | wrong |\n\
                     |---|--:|--:|--:|--:|--:|--:|\n"
            .to_owned();
    for family in Family::ALL.map(Some).into_iter().chain([None]) {
        let own = || outcomes.iter().filter(|outcome| family.is_none_or(|family| outcome.0 == family));
        let verdicts = [Status::Optimal, Status::Infeasible, Status::Unbounded];
        let verdicts = verdicts.map(|status| own().filter(|outcome| outcome.1 == status).count());
        let grades = [Grade::WithinTolerance, Grade::NoVerdict, Grade::Wrong];
        let grades = grades.map(|grade| own().filter(|outcome| outcome.2 == grade).count());
        let cells: String = verdicts.iter().chain(&grades).map(|count| format!(" {count} |")).collect();
        table += &format!("| {} |{cells}\n", family.map_or("all".to_owned(), |family| format!("{family:?}")));
    }
    let count = |grade| outcomes.iter().filter(|outcome| outcome.2 == grade).count() as f64;
    let falls_short = count(Grade::Wrong) > 0.0 || count(Grade::NoVerdict) >= UNDECIDED * outcomes.len() as f64;
    (table, falls_short.then_some(misses))
}

#[test]
fn no_verdict_is_wrong_and_few_are_missing() {
    let (table, shortfall) = survey(100_000..104_000);
    assert!(shortfall.is_none(), "{table}{}", shortfall.unwrap_or_default());
}

#[test]
#[ignore = "takes minutes: `cargo xtask bench random` runs it"]
fn a_hundred_thousand_programs() {
    let (table, shortfall) = survey(0..100_000);
    std::io::stdout().write_all(format!("\n{table}\n").as_bytes()).unwrap();
    assert!(shortfall.is_none(), "{}", shortfall.unwrap_or_default());
}

#[test]
fn permuting_and_scaling_keep_the_optimum() {
    for (seed, family) in (0..100).zip([Family::Solvable, Family::Degenerate].into_iter().cycle()) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let model = family.draw(random);
        let truth = solve_exactly(&model);
        assert_eq!(solve_exactly(&Scaling::BAD[1].disguise(&model, random)), truth, "seed {seed}");
        for scaling in Scaling::BAD.into_iter().chain([Scaling::NONE]) {
            let solution = solve_lp(&scaling.disguise(&model, random), &Options::default()).unwrap();
            assert!(agrees(&solution, truth), "seed {seed}, {scaling:?}: {solution:?}, not {truth:?}");
        }
    }
}

#[test]
fn the_exact_solver_finds_what_each_family_plants() {
    for seed in 0..200 {
        let truth = |family: Family| solve_exactly(&family.draw(&mut ChaCha8Rng::seed_from_u64(seed)));
        assert!(
            [Family::Solvable, Family::Degenerate].map(truth).iter().all(|truth| matches!(truth, Truth::Optimum(_)))
        );
        assert_eq!([Family::Infeasible, Family::BothInfeasible].map(truth), [Truth::Infeasible; 2], "seed {seed}");
        // Far bounds may close the ray, far away.
        assert!(match truth(Family::Unbounded) {
            Truth::Optimum(optimum) => optimum.abs() > 1e5,
            other => other == Truth::Unbounded,
        });
    }
}

/// Beale's program, on which the rule of the largest coefficient goes round in a circle.
#[test]
fn the_exact_solver_does_not_cycle() {
    let columns = [[0.25, 0.5, 0.0], [-8.0, -12.0, 0.0], [-1.0, -0.5, 1.0], [9.0, 3.0, 0.0]];
    let matrix = SparseMatrix::from_columns(3, columns.map(|column| column.into_iter().enumerate())).unwrap();
    let model =
        LinearProgram::new(matrix, vec![-0.75, 20.0, -0.5, 6.0], vec![f64::NEG_INFINITY; 3], vec![0.0, 0.0, 1.0]);
    assert_eq!(solve_exactly(&model.unwrap()), Truth::Optimum(-1.25));
}
