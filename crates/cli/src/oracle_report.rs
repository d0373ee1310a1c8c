//! The end of a run on an oracle, built in or not.

use cutplane::formats::write_outcome;
use cutplane::model::counts;
use cutplane::{Outcome, Problem, Sense, SolveError, Status};

use crate::console;
use crate::failure::Failure;
use crate::outputs::Outputs;
use crate::report::Report;

/// Shows and saves the `result`. If the oracle failed, the work so far is saved all the same.
pub(crate) fn conclude(
    name: &str,
    result: Result<Outcome, SolveError>,
    outputs: &Outputs,
    report: impl FnOnce(&Outcome) -> Report,
) -> Result<Status, Failure> {
    let save = |report: &Report, outcome| outputs.save(name, report, |out| write_outcome(out, name, outcome));
    match result {
        Ok(outcome) => {
            let report = report(&outcome);
            let shown = outputs.show(&report);
            save(&report, &outcome).and(shown).map(|()| outcome.status)
        }
        Err(error) => {
            if let SolveError::Run(failed) = &error
                && let Some(so_far) = failed.outcome.as_deref()
            {
                if let Some(objective) = so_far.objective {
                    let calls = counts([(so_far.work.oracle_calls, "oracle call")]);
                    console::tell(&format!("note: after {calls}, the best objective was {objective}"));
                }
                save(&report(so_far), so_far).unwrap_or_else(|unsaved| console::fail(&unsaved));
            }
            Err(error.into())
        }
    }
}

pub(crate) fn describe(name: &str, problem: &Problem) -> String {
    let size = counts([(problem.dimension(), "variable"), (problem.components(), "component")]);
    format!("{name}: {size}{}", if problem.sense() == Sense::Maximize { ", maximised" } else { "" })
}
