//! Programs built in code, against their extensive forms under the interior-point solver.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use cutplane::ndarray::{Array1, array};
use cutplane::prelude::*;
use cutplane::{Benders, Distribution, TwoStageError, solve_second_stage};

use crate::support::close;

const INFINITY: f64 = f64::INFINITY;
const FIRST: usize = 3;
const COLUMNS: usize = 9;
const ROWS: usize = 5;

struct Dice(u64);

impl Dice {
    fn roll(&mut self, least: i32, most: i32) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        f64::from(least + (self.0 >> 40) as i32 % (most - least + 1))
    }

    fn pick(&mut self, least: usize, count: usize) -> usize {
        self.roll(least as i32, count as i32 - 1) as usize
    }
}

/// Rows of every kind around a point of ones. Even seeds vary only what lets bases be shared.
fn random_program(seed: u64) -> TwoStageProgram {
    let mut dice = Dice(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mut columns = vec![Vec::new(); COLUMNS];
    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    for row in 0..ROWS {
        let mut activity = 0.0;
        for column in &mut columns[..if row == 0 { FIRST } else { COLUMNS }] {
            let entry = dice.roll(-3, 3) * dice.roll(0, 1);
            column.push((row, entry));
            activity += entry;
        }
        let (below, above) = [(0.0, 0.0), (1.0, INFINITY), (INFINITY, 1.0), (1.0, 2.0)][dice.pick(0, 4)];
        lower.push(activity - below);
        upper.push(activity + above);
    }
    let sense = if seed.is_multiple_of(3) { Sense::Maximize } else { Sense::Minimize };
    let costs: Vec<f64> = (0..COLUMNS).map(|_| sense.sign() * dice.roll(-2, 5)).collect();
    let bounds = [(0.0, INFINITY), (0.0, INFINITY), (0.0, 4.0), (-2.0, 3.0), (0.0, 6.0), (-INFINITY, 5.0)];
    let (least, most): (Vec<_>, Vec<_>) = (0..COLUMNS).map(|_| bounds[dice.pick(0, bounds.len())]).unzip();
    let core = LinearProgram::new(SparseMatrix::from_columns(ROWS, columns).unwrap(), costs, lower, upper).unwrap();
    let core = core.with_column_bounds(least, most).unwrap().with_sense(sense).with_constant(2.5).unwrap();

    let mut elements = vec![
        Element::Rhs(dice.pick(1, ROWS)),
        Element::Entry(dice.pick(1, ROWS), dice.pick(0, FIRST)),
        [Element::Lower, Element::Upper][dice.pick(0, 2)](dice.pick(FIRST, COLUMNS)),
    ];
    if seed % 2 == 1 {
        let column = dice.pick(FIRST, COLUMNS);
        elements.push([Element::Cost(column), Element::Entry(dice.pick(1, ROWS), column)][dice.pick(0, 2)]);
    }
    elements.into_iter().fold(TwoStageProgram::new(core, 0..FIRST).unwrap(), |model, element| {
        let held = model.core_value(element).filter(|value| value.is_finite()).unwrap_or(1.0);
        let outcomes = [0.2, 0.3, 0.5].map(|probability| (probability, held + 0.5 * dice.roll(-3, 3)));
        model.with_discrete(element, outcomes).unwrap()
    })
}

fn probability(model: &TwoStageProgram, scenario: usize) -> f64 {
    model.scenario(scenario, Array1::zeros(model.elements().len()).view_mut())
}

#[test]
fn random_programs_get_the_verdict_of_their_extensive_form() {
    let (options, mut seen, mut wrong) = (Options::default().with_threads(1), Vec::new(), Vec::new());
    // In 1044 a row with no second-stage column holds only to rounding. The other late ones descend along a slab.
    for seed in (0..500).chain([636, 1044, 1701, 2283, 3276, 3887]) {
        let model = random_program(seed);
        let whole = solve_lp(&model.extensive_form().unwrap(), &options).unwrap();
        seen.push(whole.status);
        let own_solver = || options.clone().with_subproblem_solver(Arc::new(cutplane::SimplexSolver::default()));
        let options = if seed % 5 < 2 { own_solver() } else { options.clone() };
        for method in [Method::Auto, Method::Kelley] {
            let is_right = |solution: &cutplane::TwoStageSolution| {
                solution.status == whole.status
                    && (whole.status != Status::Optimal
                        || close(solution.objective.unwrap(), whole.objective.unwrap(), 2e-6))
            };
            match solve_two_stage(&model, &options.clone().with_method(method)) {
                Ok(solution) if is_right(&solution) => {}
                other => {
                    wrong.push(format!("{seed} {method}: {} {:?}, got {other:?}\n", whole.status, whole.objective))
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.concat());
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        assert!(seen.iter().filter(|seen| **seen == status).count() >= 5, "too few are {status}");
    }
}

#[test]
fn second_stages_add_up_to_the_objective_and_cuts_lie_below_it() {
    let (options, mut checked) = (Options::default(), 0);
    for model in (0..40).map(random_program) {
        let mut benders = Benders::new(&model, &options).unwrap();
        let solution = benders.solve().unwrap();
        let (Status::Optimal, Some(x)) = (solution.status, &solution.values) else { continue };
        let (first, sign) = (model.first_stage().unwrap(), model.core().sense().sign());
        let first_cost = first.costs().dot(x) + first.constant();
        let cost = |scenario| solve_second_stage(&model, scenario, x.view(), &options).unwrap().objective.unwrap();
        let later: f64 = (0..model.scenarios().unwrap()).map(|index| probability(&model, index) * cost(index)).sum();
        assert!(close(first_cost + later, solution.objective.unwrap(), 1e-7));

        benders.separate((x + &array![0.7, -0.4, 1.0]).view()).unwrap();
        let tight = benders.separate(x.view()).unwrap();
        assert!(close(tight.objective.unwrap(), solution.objective.unwrap(), 1e-7));
        for cut in benders.pool() {
            let ceiling = cut.group.map_or(0.0, |group| sign * tight.cuts[group].at(x.view()));
            assert!(cut.group.map_or(1.0, |_| sign) * cut.at(x.view()) <= ceiling + 1e-7, "{cut:?}");
        }
        checked += 1;
    }
    assert!(checked >= 10);
}

/// Stock costs 1 now and 3 later.
fn newsvendor() -> TwoStageProgram {
    let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]]).unwrap();
    TwoStageProgram::new(LinearProgram::new(matrix, vec![1.0, 3.0], vec![0.0], vec![INFINITY]).unwrap(), [0]).unwrap()
}

/// Under a demand that is even on [0, 9], it is best to buy the quantile 6, at a cost of 6 + 3·3²/18.
#[test]
fn a_sample_finds_the_newsvendors_quantile_with_the_same_bits_on_any_threads() {
    let model = newsvendor().with_continuous(Element::Rhs(0), Distribution::Uniform(0.0, 1.0), 0.0, 9.0).unwrap();
    let refusal = solve_two_stage(&model, &Options::default());
    assert!(matches!(refusal, Err(SolveError::TwoStage(TwoStageError::NeedsSampling(_)))));
    let on = |threads, seed| {
        solve_two_stage(&model.clone().sampled(100_000, seed).unwrap(), &Options::default().with_threads(threads))
            .unwrap()
    };
    let solution = on(1, 7);
    assert!(close(solution.objective.unwrap(), 7.5, 3e-3) && close(solution.values.as_ref().unwrap()[0], 6.0, 2e-2));
    assert_eq!(solution, on(3, 7));
    assert_ne!(solution.objective, on(1, 8).objective);
}

/// At the mean, one unit bought now for 1.5 saves less than that; but the scenario of a high yield pays for ever.
#[test]
fn a_ray_is_found_that_the_mean_does_not_have() {
    let matrix = SparseMatrix::from_columns(1, [[(0, -1.0)], [(0, 1.0)]]).unwrap();
    let core = LinearProgram::new(matrix, vec![1.5, -1.0], vec![-INFINITY], vec![0.0]).unwrap();
    let model = TwoStageProgram::new(core, [0]).unwrap();
    let model = model.with_discrete(Element::Entry(0, 1), [(0.5, 0.25), (0.5, 1.75)]).unwrap();
    let solution = solve_two_stage(&model, &Options::default()).unwrap();
    assert!(solution.status == Status::Unbounded && solution.improving_ray.unwrap()[0] > 0.0);
}

#[test]
fn an_interruption_is_a_status() {
    let options = Options::default().with_interrupt(Arc::new(AtomicBool::new(true)));
    assert_eq!(solve_two_stage(&newsvendor(), &options).unwrap().status, Status::Interrupted);
}

#[test]
fn what_cannot_be_random_is_refused() {
    let refusal = |element, outcomes: &[(f64, f64)]| {
        let demand = newsvendor().with_discrete(Element::Rhs(0), [(1.0, 2.0)]).unwrap();
        demand.with_discrete(element, outcomes.to_vec()).unwrap_err().to_string()
    };
    assert!(refusal(Element::Cost(0), &[(1.0, 2.0)]).contains("first stage"));
    assert!(refusal(Element::Rhs(0), &[(1.0, 2.0)]).contains("two independent ways"));
    assert!(refusal(Element::Entry(1, 1), &[(1.0, 2.0)]).contains("outside the core"));
    assert!(refusal(Element::Cost(1), &[(1.0, f64::NAN)]).contains("finite"));
    assert!(refusal(Element::Cost(1), &[(1.5, 1.0), (-0.5, 2.0)]).contains("not a probability"));
    assert!(refusal(Element::Cost(1), &[]).contains("sum to 0"));
}

/// `y ≤ 0` is learnt only from a cut, and leaves no interior beside the bound `y ≥ 0`.
#[test]
fn the_master_gets_on_where_feasibility_cuts_leave_no_interior() {
    let problem = Problem::new(2).with_bounds(vec![-1.0, 0.0], vec![0.0, 1.0]).unwrap();
    let mut oracle = |query: &Query| {
        let (x, y) = (query.point[0], query.point[1]);
        Ok(if y > 1e-9 { Reply::cuts([Cut::feasibility([0.0, 1.0], 0.0)]) } else { Reply::subgradient(x, [1.0, 0.0]) })
    };
    let outcome = solve(&problem, &mut oracle, &Options::default()).unwrap();
    assert!(outcome.status == Status::Optimal && close(outcome.objective(), -1.0, 1e-6), "{outcome:?}");
}

/// The slack of an equation that does not bind has no cost, so its row's multiplier must be exactly zero.
#[test]
fn idle_first_stage_equations_do_not_block_the_proof() {
    let mut columns = vec![(0..8).map(|row| (row, 1.0 + 0.37 * row as f64)).chain([(8, 1.0)]).collect::<Vec<_>>()];
    columns.extend((0..9).map(|row| vec![(row, 1.0)]));
    let (costs, sides) = ([vec![1.0], vec![0.0; 8], vec![3.0]].concat(), [vec![100.0; 8], vec![0.0]].concat());
    let upper = [vec![100.0; 8], vec![INFINITY]].concat();
    let core = LinearProgram::new(SparseMatrix::from_columns(9, columns).unwrap(), costs, sides, upper).unwrap();
    let model = TwoStageProgram::new(core, 0..9).unwrap();
    let model = model.with_discrete(Element::Rhs(8), [(0.75, 4.0), (0.25, 8.0)]).unwrap();
    let solution = solve_two_stage(&model, &Options::default()).unwrap();
    assert!(solution.status == Status::Optimal && close(solution.objective.unwrap(), 7.0, 1e-6), "{solution:?}");
}
