//! Netlib's LPs: a test of robustness, with no peers.

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::instance::{self, Instance};
use crate::bench::ours::{self, Run};
use crate::bench::table::{self, Table, figure};

/// The relative error up to which an optimum counts as right.
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Grade {
    Right,
    /// A limit, a stall or a failure: no claim was made.
    NoVerdict,
    /// The wrong status, or an optimum that is off by more than the tolerance.
    Wrong,
}

pub fn run(bench: &Bench) -> Result<()> {
    for (collection, title) in [("netlib", "Netlib"), ("netlib-infeasible", "Netlib, infeasible")] {
        println!("\n## {title}");
        match instance::public(collection, &bench.options)? {
            Some(instances) if instances.is_empty() => println!("\nNo instance is selected."),
            Some(instances) => report(bench, &instances)?,
            None => {}
        }
    }
    Ok(())
}

fn report(bench: &Bench, instances: &[Instance]) -> Result<()> {
    let runs = instances.iter().map(|instance| ours::solve(bench, &instance.file, &[])).collect::<Result<Vec<_>>>()?;
    let mut table = Table::new(&["instance", "status", "error", "factorisations", "time, s", "memory, MB"]);
    for (instance, run) in instances.iter().zip(&runs) {
        table.push([
            instance.name.clone(),
            run.status.clone(),
            table::error(run.error(instance.objective)),
            run.factorizations.to_string(),
            figure(run.solve_seconds),
            figure(run.megabytes),
        ]);
    }
    println!("\n{table}");

    let graded = |wanted: Grade| -> Vec<&str> {
        let matching = instances.iter().zip(&runs).filter(|(i, run)| grade(&i.status, i.objective, run) == wanted);
        matching.map(|(instance, _)| instance.name.as_str()).collect()
    };
    println!("- Right, optima to {TOLERANCE:e}: {} of {}.", graded(Grade::Right).len(), instances.len());
    for (title, names) in [("No verdict", graded(Grade::NoVerdict)), ("Wrong", graded(Grade::Wrong))] {
        println!("- {title}: {}.", if names.is_empty() { "none".to_owned() } else { names.join(", ") });
    }
    let seconds = runs.iter().map(|run| run.solve_seconds).filter(|seconds| seconds.is_finite());
    println!("- Time in all: {} s.", figure(seconds.sum()));
    Ok(())
}

fn grade(status: &str, objective: Option<f64>, run: &Run) -> Grade {
    let is_close = objective.is_none() || run.error(objective).is_some_and(|error| error <= TOLERANCE);
    if !run.has_verdict() {
        Grade::NoVerdict
    } else if status == "any" || (run.status == status && is_close) {
        Grade::Right
    } else {
        Grade::Wrong
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run_with(status: &str, objective: Option<f64>) -> Run {
        let status = status.to_owned();
        Run {
            status,
            objective,
            oracle_calls: 1,
            factorizations: 1,
            read_seconds: 1.0,
            solve_seconds: 1.0,
            block_seconds: f64::NAN,
            megabytes: 1.0,
        }
    }

    #[test]
    fn a_false_claim_is_wrong_but_a_stall_is_not() {
        let grade_of = |status, objective| grade("optimal", Some(100.0), &run_with(status, objective));
        assert_eq!(grade_of("optimal", Some(100.000_01)), Grade::Right);
        assert_eq!(grade_of("optimal", Some(100.001)), Grade::Wrong);
        assert_eq!(grade_of("infeasible", None), Grade::Wrong);
        assert_eq!(grade_of("stalled", Some(100.0)), Grade::NoVerdict);
    }

    #[test]
    fn a_nearly_feasible_model_may_get_either_verdict() {
        assert_eq!(grade("any", None, &run_with("optimal", Some(0.5))), Grade::Right);
        assert_eq!(grade("any", None, &run_with("infeasible", None)), Grade::Right);
    }
}
