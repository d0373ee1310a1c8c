//! Finding the fastest of a peer's algorithms that gets a case right.

use anyhow::Result;

use super::case::Case;
use super::run::{Run, SECONDS, SOLVER};
use super::statistics::{median, relative_error};
use super::ways::fastest;

/// The error that a peer is allowed. Peers run at their default tolerances, so this is looser than ours.
pub const PEER_TOLERANCE: f64 = 1e-6;
/// An algorithm is stopped after this multiple of the best time so far, plus [`CUT_OFF_GRACE`].
const CUT_OFF_FACTOR: f64 = 1.5;
/// Seconds that keep a hiccup of the machine from deciding a short race.
const CUT_OFF_GRACE: f64 = 0.1;

/// Lets the `entrants` `solve` in turn. Returns the winner's run, or else the one that was stopped soonest.
///
/// Only a right answer shortens the others' limit. Where the case has no reference, that means one that agrees with
/// ours; but the reference that it then gets, and that we are judged by, is the median of the entrants alone.
pub fn run(
    entrants: &[String],
    case: &mut Case,
    mut limit: f64,
    repeats: usize,
    solve: impl Fn(&str, f64) -> Result<Run>,
) -> Result<Run> {
    let agrees = |run: &Run, optimum: Option<f64>| {
        run.optimum().is_some_and(|found| optimum.is_none_or(|right| relative_error(found, right) <= PEER_TOLERANCE))
    };
    let (mut runs, mut best, expected) = (Vec::new(), f64::INFINITY, case.reference.or(case.ours.optimum()));
    for entrant in entrants {
        // One that is far behind is not run again.
        let is_in_contention = |run: &Run| agrees(run, expected) && run.number(SECONDS) <= CUT_OFF_FACTOR * best;
        let run = fastest(repeats, || solve(entrant, limit), is_in_contention)?;
        eprintln!("    {entrant}: {} at {} in {} s", run.status(), run.number("objective"), run.figure(SECONDS));
        if agrees(&run, expected) {
            best = best.min(run.number(SECONDS));
            limit = limit.min(best * CUT_OFF_FACTOR + CUT_OFF_GRACE);
        }
        runs.push(run.with(SOLVER, entrant.as_str()));
    }
    case.reference = case.reference.or_else(|| median(runs.iter().filter_map(Run::optimum)));
    runs.sort_by(|a, b| a.number(SECONDS).total_cmp(&b.number(SECONDS)));
    let stopped = || Some(runs.iter().find(|run| run.status() == "time_limit")?.clone().with(SOLVER, "none in time"));
    Ok(runs.iter().find(|run| agrees(run, case.reference)).cloned().or_else(stopped).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    /// The winner, its time and the reference, from each entrant's objective and seconds.
    fn race(known: Option<f64>, ours: f64, entrants: &[(f64, f64)]) -> (String, String, Option<f64>) {
        let optimal = |objective, seconds| json!({ "status": "optimal", "objective": objective, SECONDS: seconds });
        let mut case = Case { reference: known, ..Case::measured("a", optimal(ours, 1.0)) };
        let solve = |entrant: &str, limit: f64| {
            let (objective, seconds) = entrants[entrant.parse::<usize>()?];
            let stopped = json!({ "status": "time_limit", SECONDS: limit });
            Ok(Run(if seconds <= limit { optimal(objective, seconds) } else { stopped }))
        };
        let names = Vec::from_iter((0..entrants.len()).map(|place| place.to_string()));
        let winner = run(&names, &mut case, 60.0, 3, solve).unwrap();
        (winner.text(SOLVER), winner.cost(SECONDS).to_string(), case.reference)
    }

    #[test]
    fn the_fastest_right_entrant_wins_and_a_wrong_one_stops_no_other() {
        assert_eq!(race(Some(7.0), 7.0, &[(7.0, 9.0), (7.0, 2.0), (7.0, 2.5)]).0, "1");
        assert_eq!(race(Some(7.0), 7.0, &[(7.1, 0.1), (7.0, 50.0)]).0, "1");
    }

    #[test]
    fn the_limit_is_a_lower_bound_when_none_finishes() {
        assert_eq!(race(None, 7.0, &[(7.0, 61.0)]), ("none in time".into(), "≥ 60.0".into(), None));
    }

    #[test]
    fn our_own_wrong_answer_does_not_become_the_reference() {
        assert_eq!(race(None, 8.0, &[(7.0, 3.0), (7.0, 1.0)]), ("1".into(), "1.00".into(), Some(7.0)));
    }
}
