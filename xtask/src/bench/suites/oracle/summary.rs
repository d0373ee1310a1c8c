//! The headline figures: `auto` against its rivals.
//!
//! A rival's unfinished run counts with the calls that it had made, which can only flatter the rival.

use super::grid::{Grid, Row};
use super::trial::{TOLERANCE, Trial};
use crate::bench::statistics::geometric_mean;
use crate::bench::table::figure;

/// Kelley's method is compared only where it needs more calls than this.
const KELLEY_IS_SLOW: f64 = 100.0;

pub fn lines(grid: &Grid) -> Vec<String> {
    let auto: Vec<(&Row, &Trial)> = grid.rows.iter().zip(grid.column("auto")).collect();
    let maxquad = auto.iter().find(|(row, _)| row.example == "maxquad");
    let lines = [
        Some(accuracy(&auto)),
        against_level_and_bundle(grid),
        against_kelley(grid),
        against_the_best(&auto),
        maxquad.map(|(_, trial)| format!("Calls on maxquad: {}.", trial.marked(trial.calls.to_string()))),
        newton_steps(&auto),
        overhead_at_50(&auto),
    ];
    lines.into_iter().flatten().collect()
}

fn accuracy(auto: &[(&Row, &Trial)]) -> String {
    let names = |keep: fn(&Trial) -> bool| -> Vec<&str> {
        auto.iter().filter(|(_, trial)| keep(trial)).map(|(row, _)| row.example.as_str()).collect()
    };
    let (missed, wrong) = (names(|trial| !trial.is_solved()), names(|trial| trial.is_wrong));
    let mut line = format!("Proven to {TOLERANCE:e}: {} of {}.", auto.len() - missed.len(), auto.len());
    if !missed.is_empty() {
        line += &format!(" **Missed, which makes the ratios below too kind: {}.**", missed.join(", "));
    }
    let wrong = if wrong.is_empty() { "none".to_owned() } else { format!("**{}**", wrong.join(", ")) };
    line + &format!(" Bounds beyond the optimum: {wrong}.")
}

fn calls(grid: &Grid, method: &str) -> Vec<f64> {
    grid.column(method).iter().map(|trial| trial.calls).collect()
}

/// The geometric mean of `ours / theirs`, where both ran.
fn mean_ratio(pairs: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    geometric_mean(pairs.map(|(ours, theirs)| ours / theirs).filter(|ratio| ratio.is_finite()))
}

fn against_level_and_bundle(grid: &Grid) -> Option<String> {
    let [auto, level, bundle] = ["auto", "level", "bundle"].map(|method| calls(grid, method));
    let against = |rival: &[f64]| mean_ratio(auto.iter().copied().zip(rival.iter().copied()));
    let better: Vec<f64> = level.iter().zip(&bundle).map(|(level, bundle)| level.min(*bundle)).collect();
    let (to_level, to_bundle) = (against(&level)?, against(&bundle)?);
    Some(format!(
        "Calls over those of level or bundle, in the geometric mean: {} against the better overall ({}), {} against \
         the better on each example.",
        figure(to_level.max(to_bundle)),
        if to_level > to_bundle { "level" } else { "bundle" },
        figure(against(&better)?)
    ))
}

fn against_kelley(grid: &Grid) -> Option<String> {
    let pairs = calls(grid, "auto").into_iter().zip(calls(grid, "kelley"));
    let slow: Vec<_> = pairs.filter(|&(_, kelley)| kelley > KELLEY_IS_SLOW).collect();
    let (count, ratio) = (slow.len(), figure(mean_ratio(slow.into_iter())?));
    Some(format!("Calls over Kelley's, where it needs over {KELLEY_IS_SLOW} ({count} examples): {ratio}."))
}

/// The example on which `auto` uses most of an allowance of 1.5 times the best method's calls, plus five.
fn against_the_best(auto: &[(&Row, &Trial)]) -> Option<String> {
    let standings = auto.iter().filter_map(|(row, ours)| {
        let best = row.trials.iter().filter(|trial| trial.is_solved()).map(|trial| trial.calls).reduce(f64::min)?;
        Some((ours.calls / (1.5 * best + 5.0), row.example.as_str(), ours.calls, best))
    });
    let over = standings.clone().filter(|standing| standing.0 > 1.0).count();
    let (_, example, ours, best) = standings.max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(format!(
        "Examples with over 1.5 times the best method's calls plus five: {over}. The worst is {example}, with {ours} \
         calls against {best}."
    ))
}

fn newton_steps(auto: &[(&Row, &Trial)]) -> Option<String> {
    let total = |measure: fn(&Trial) -> f64| auto.iter().map(|(_, trial)| measure(trial)).sum::<f64>();
    let mean = total(|trial| trial.newton_steps) / total(|trial| trial.calls);
    let (most, example) = worst(auto.iter(), |trial| trial.newton_steps / trial.calls)?;
    Some(format!("Newton steps a call: {} over all calls, and at most {} ({example}).", figure(mean), figure(most)))
}

fn overhead_at_50(auto: &[(&Row, &Trial)]) -> Option<String> {
    let (most, example) = worst(auto.iter().filter(|(row, _)| row.size == 50), Trial::overhead_milliseconds)?;
    Some(format!("A call's overhead at dimension 50, without the oracle: at most {} ms ({example}).", figure(most)))
}

fn worst<'a>(
    auto: impl Iterator<Item = &'a (&'a Row, &'a Trial)>,
    measure: fn(&Trial) -> f64,
) -> Option<(f64, &'a str)> {
    auto.map(|(row, trial)| (measure(trial), row.example.as_str())).max_by(|a, b| a.0.total_cmp(&b.0))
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
        let text = lines(&grid).join("\n");
        assert!(text.contains("0.500 against the better overall (level), 1.00 against"), "{text}");
        assert!(text.contains("(1 examples): 0.0500") && text.contains("five: 0. The worst is a, with 20"), "{text}");
    }
}
