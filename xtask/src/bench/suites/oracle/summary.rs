//! The goals of `auto`, against its rivals.
//!
//! A rival's unfinished run counts with the calls that it had made, which can only flatter the rival.

use super::grid::{Grid, Row};
use super::trial::{TOLERANCE, Trial};
use crate::bench::bounded::Bounded;
use crate::bench::report::{Part, Verdict, figure};
use crate::bench::statistics::{geometric_mean, most};

/// Kelley's method is compared only where it needs more calls than this.
const KELLEY_IS_SLOW: f64 = 100.0;

pub fn report(grid: &Grid, part: &mut Part) {
    let auto: Vec<(&Row, &Trial)> = grid.rows.iter().zip(grid.column("auto")).collect();
    let solved = auto.iter().filter(|(_, trial)| trial.is_solved()).count();
    let claim = format!("auto proves a gap of {TOLERANCE:e} on every example, with a true bound");
    part.goal(claim, format!("{solved} of {}", auto.len()), Verdict::of(solved == auto.len()));

    if let Some([overall, each]) = against_level_and_bundle(grid) {
        let measured = format!("{}; {} of the better on each example", figure(overall), figure(each));
        part.goal("No more calls than the better of level and bundle", measured, Verdict::of(overall <= 1.0));
    }
    if let Some(ratio) = against_kelley(grid) {
        let claim = format!("At most 0.4 of Kelley's calls, where it needs over {KELLEY_IS_SLOW}");
        part.goal(claim, figure(ratio), Verdict::of(ratio <= 0.4));
    }
    against_the_best(&auto, part);
    if let Some((_, trial)) = auto.iter().find(|(row, _)| row.example == "maxquad") {
        let is_met = trial.is_solved() && trial.calls <= 100.0;
        part.goal("MAXQUAD in at most 100 calls", trial.marked(trial.calls.to_string()), Verdict::of(is_met));
    }
    let total = |measure: fn(&Trial) -> f64| auto.iter().map(|(_, trial)| measure(trial)).sum::<f64>();
    let steps = total(|trial| trial.newton_steps) / total(|trial| trial.calls);
    part.goal("At most 3 Newton steps a call", figure(steps), Verdict::of(steps <= 3.0));
    if auto.iter().any(|(row, _)| row.size == 50) {
        let cost = most(auto.iter().filter(|(row, _)| row.size == 50).map(|(_, trial)| trial.overhead_milliseconds()));
        let claim = "Without the oracle, a call costs under 1 ms at dimension 50";
        part.goal(claim, format!("at most {} ms", figure(cost)), Verdict::of(cost < 1.0));
    }
}

fn calls(grid: &Grid, method: &str) -> Vec<f64> {
    grid.column(method).iter().map(|trial| trial.calls).collect()
}

/// The geometric mean of `ours / theirs`, where both ran.
fn mean_ratio(pairs: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    geometric_mean(pairs.map(|(ours, theirs)| ours / theirs).filter(|ratio| ratio.is_finite()))
}

/// Our calls over those of the better of the two overall, and over those of the better on each example.
fn against_level_and_bundle(grid: &Grid) -> Option<[f64; 2]> {
    let [auto, level, bundle] = ["auto", "level", "bundle"].map(|method| calls(grid, method));
    let against = |rival: &[f64]| mean_ratio(auto.iter().copied().zip(rival.iter().copied()));
    let better: Vec<f64> = level.iter().zip(&bundle).map(|(level, bundle)| level.min(*bundle)).collect();
    Some([against(&level)?.max(against(&bundle)?), against(&better)?])
}

fn against_kelley(grid: &Grid) -> Option<f64> {
    let pairs = calls(grid, "auto").into_iter().zip(calls(grid, "kelley"));
    mean_ratio(pairs.filter(|&(_, kelley)| kelley > KELLEY_IS_SLOW))
}

fn against_the_best(auto: &[(&Row, &Trial)], part: &mut Part) {
    let (mut ratios, mut over) = (Vec::new(), 0);
    for (row, ours) in auto {
        let others = row.trials.iter().filter(|&trial| trial.is_solved() && !std::ptr::eq(trial, *ours));
        if let Some(best) = others.map(|trial| trial.calls).reduce(f64::min) {
            ratios.push((row.example.clone(), Bounded::exactly(best).over(ours.is_solved().then_some(ours.calls))));
            over += usize::from(!ours.is_solved() || ours.calls > 1.5 * best + 5.0);
        }
    }
    part.compare("auto against the best other method", "the best other method's calls to those of auto", &ratios);
    part.goal(
        "Never over 1.5× the best method's calls plus five",
        format!("{over} of {} examples exceed it", ratios.len()),
        Verdict::of(over == 0),
    );
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn the_better_rival_on_each_example_is_harder_to_beat_than_the_better_overall() {
        let trial = |calls: u32| Trial::of(&json!({ "status": "optimal", "gap": 0.0, "oracle_calls": calls }));
        let row =
            |example: &str, calls: [u32; 4]| Row { example: example.into(), size: 2, trials: calls.map(trial).into() };
        let columns = ["auto", "level", "bundle", "kelley"].map(str::to_owned).into();
        let grid = Grid { columns, rows: vec![row("a", [20, 10, 80, 50]), row("b", [10, 80, 20, 200])] };
        assert_eq!(against_level_and_bundle(&grid).unwrap().map(figure), ["0.500", "1.00"]);
        assert_eq!(figure(against_kelley(&grid).unwrap()), "0.0500");
    }
}
