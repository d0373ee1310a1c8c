//! The decompositions on small random models, in unlike units and with large penalties, against exact arithmetic.

mod assignment;
mod blocks;
mod draft;
mod flows;
mod integer;
mod linked;
mod two_stage;

use std::io::Write;
use std::ops::Range;

use cutplane_core::{Sense, Status};
use cutplane_solve::Options;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::UNDECIDED;
use crate::simplex::Truth;

/// How far a figure may lie on the wrong side of the optimum: the tolerance of the gap, and as much for the rows.
const ERROR: f64 = 2e-6;
/// One model in so many is also stopped at each of its iterations.
const STOPPED: u64 = 10;

type Solved = Result<Answer, Box<dyn std::error::Error>>;
type Draw = fn(&mut Dice) -> Case;

const FAMILIES: [(&str, Draw); 7] = [
    ("two-stage", two_stage::draw),
    ("linking columns", linked::draw),
    ("blocks", blocks::draw_linear),
    ("integer blocks", blocks::draw_integer),
    ("flows", flows::draw_linear),
    ("congested flows", flows::draw_congested),
    ("assignment", assignment::draw),
];

pub struct Dice {
    random: ChaCha8Rng,
    /// Units lie within this many powers of ten from one.
    reach: i32,
    /// The cost of a shortfall, in half of the models.
    pub penalty: Option<f64>,
    /// The factor on all costs.
    pub currency: f64,
}

impl Dice {
    fn new(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let reach = [0, 3, 6, 6][random.random_range(0..4)];
        let penalty = random.random_bool(0.5).then(|| 10f64.powi(random.random_range(2..=9)));
        let currency = 10f64.powi(-random.random_range(0..=reach));
        Self { random, reach, penalty, currency }
    }

    pub fn count(&mut self, least: usize, most: usize) -> usize {
        self.random.random_range(least..=most)
    }

    pub fn whole(&mut self, least: i32, most: i32) -> f64 {
        self.random.random_range(least..=most).into()
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.random.random_bool(probability)
    }

    pub fn unit(&mut self) -> f64 {
        10f64.powi(self.random.random_range(-self.reach..=self.reach))
    }
}

pub struct Answer {
    pub status: Status,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub iterations: usize,
    pub was_solved_whole: bool,
}

pub struct Case {
    /// Of the model as it was drawn, in whole numbers.
    pub truth: Truth,
    pub sense: Sense,
    /// The factor on the objective of the model that is solved.
    pub currency: f64,
    pub solve: Box<dyn Fn(Options) -> Solved>,
}

impl Case {
    fn allows(&self, answer: &Answer) -> bool {
        let sign = self.sense.sign();
        let [objective, bound] = [answer.objective, answer.bound].map(|figure| Some(sign * figure? / self.currency));
        match self.truth {
            Truth::Optimum(optimum) => {
                let (optimum, error) = (sign * optimum, ERROR * optimum.abs().max(1.0));
                let is_near = objective.is_some_and(|found| found <= optimum + error);
                objective.is_none_or(|found| found >= optimum - error)
                    && bound.is_none_or(|bound| bound <= optimum + error)
                    && (!answer.status.is_verdict() || (answer.status == Status::Optimal && is_near))
            }
            Truth::Infeasible => {
                objective.is_none() && (!answer.status.is_verdict() || answer.status == Status::Infeasible)
            }
            Truth::Unbounded => bound.is_none() && (!answer.status.is_verdict() || answer.status == Status::Unbounded),
        }
    }

    /// The answer, or what is wrong with it or, if `is_stopped`, with that at any limit on iterations.
    fn try_out(&self, is_stopped: bool) -> Result<Answer, String> {
        let solve = |options: Options| match (self.solve)(options.clone()) {
            Ok(answer) if self.allows(&answer) => Ok(answer),
            Ok(Answer { status, objective, bound, was_solved_whole, .. }) => {
                Err(format!("{status} {objective:?} {bound:?}, whole: {was_solved_whole}, {options:?}"))
            }
            Err(error) => Err(error.to_string()),
        };
        // A run without end must show as one without a verdict.
        let answer = solve(Options::default().with_time_limit(std::time::Duration::from_secs(10)))?;
        let mut limits = (0..answer.iterations.min(40)).filter(|_| is_stopped);
        limits.try_for_each(|limit| solve(Options::default().with_max_iterations(limit)).map(drop))?;
        Ok(answer)
    }
}

/// Solves each family's model of each seed, and at most `whole_share` of them may reach an optimum only by being
/// solved whole. Returns a Markdown table, and what falls short, if anything does.
fn survey(families: &[(&str, Draw)], seeds: Range<u64>, whole_share: f64) -> (String, Option<String>) {
    let mut table = "| family | optimal | infeasible | unbounded | solved whole | no verdict | wrong |\n\
                     |---|--:|--:|--:|--:|--:|--:|\n"
        .to_owned();
    let (mut misses, mut totals, mut falls_short) = (String::new(), [0; 6], false);
    for &(name, draw) in families {
        let trial = |seed: u64| {
            let mut dice = Dice::new(seed);
            let case = draw(&mut dice);
            let miss = |what: &str| {
                format!(
                    "{name}, seed {seed}, {:?}, {} {}: {what}, not {:?}\n",
                    dice.penalty, dice.reach, case.currency, case.truth
                )
            };
            match case.try_out(seed.is_multiple_of(STOPPED)) {
                Ok(Answer { status, was_solved_whole, iterations, objective, bound }) => {
                    let verdicts =
                        [Status::Optimal, Status::Infeasible, Status::Unbounded].map(|verdict| verdict == status);
                    let counts = [verdicts[0], verdicts[1], verdicts[2], was_solved_whole, !status.is_verdict(), false];
                    (
                        counts,
                        (!status.is_verdict() || (was_solved_whole && status == Status::Optimal)).then(|| {
                            miss(&format!(
                                "{status} after {iterations}: {objective:?} {bound:?}, whole: {was_solved_whole}"
                            ))
                        }),
                    )
                }
                Err(fault) => ([false, false, false, false, false, true], Some(miss(&format!("WRONG {fault}")))),
            }
        };
        let (mut counts, mut given_up) = ([0; 6], 0);
        for (own, miss) in seeds.clone().into_par_iter().map(trial).collect::<Vec<_>>() {
            counts.iter_mut().zip(own).for_each(|(count, is_one)| *count += usize::from(is_one));
            given_up += usize::from(own[0] && own[3]);
            misses.extend(miss);
        }
        let share = |count: usize| count as f64 / (seeds.end - seeds.start) as f64;
        falls_short |= counts[5] > 0 || share(counts[4]) >= UNDECIDED || share(given_up) > whole_share;
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        table += &row(name, counts);
    }
    (table + &row("all", totals), falls_short.then_some(misses))
}

fn row(name: &str, counts: [usize; 6]) -> String {
    format!("| {name} | {} |\n", counts.map(|count| count.to_string()).join(" | "))
}

#[test]
fn no_decomposition_is_wrong_and_few_lack_a_verdict() {
    let (table, shortfall) = survey(&FAMILIES, 100_000..100_500, 1.0);
    assert!(shortfall.is_none(), "{table}{}", shortfall.unwrap_or_default());
}

#[test]
fn a_small_objective_beside_large_penalties_keeps_its_digits_when_solved_whole() {
    for seed in [18_337, 18_489] {
        let answer = two_stage::draw(&mut Dice::new(seed)).try_out(false).unwrap();
        assert_eq!(answer.status, Status::Optimal, "seed {seed}");
    }
}

#[test]
#[ignore = "takes minutes: `cargo xtask bench random` runs it"]
fn twenty_thousand_models_of_each_family() {
    let (table, shortfall) = survey(&FAMILIES, 0..20_000, 1.0);
    std::io::stdout().write_all(format!("\n{table}\n").as_bytes()).unwrap();
    assert!(shortfall.is_none(), "{}", shortfall.unwrap_or_default());
}
