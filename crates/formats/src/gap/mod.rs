//! The OR-Library layout of one generalised assignment problem.

use cutplane_core::Assignment;
use ndarray::Array2;

use crate::error::{Fault, ReadError, invalid, quoted};
use crate::warnings::Warnings;
use crate::whole::{announced, finite, whole};
use crate::window::Window;
use crate::words::Words;

const ONE_INSTANCE: &str = "a file holds one problem, and does not start with a count of problems";

pub(crate) fn read(window: Window<'_>, file: &str, _: &mut Warnings) -> Result<Assignment, ReadError> {
    let mut words = Words::new(window);
    model(&mut words).map_err(|fault| fault.at(file, words.line()))
}

fn model(words: &mut Words<'_>) -> Result<Assignment, Fault> {
    let limits = *words.limits();
    let mut count = |what: &str| announced(next(words, || what.into())?, 1, what, &limits).map(|count| count as usize);
    let (agents, jobs) = (count("the number of agents")?, count("the number of jobs")?);
    limits.check_count(agents as f64 * jobs as f64, "the number of pairs of an agent and a job")?;
    let pairs = || (1..=agents).flat_map(|agent| (1..=jobs).map(move |job| (agent, job)));
    let (mut costs, mut weights, mut capacities) = (Vec::new(), Vec::new(), Vec::new());
    for (agent, job) in pairs() {
        let what = || format!("the cost of job {job} for agent {agent}");
        costs.push(finite(next(words, what)?, what)?);
    }
    for (agent, job) in pairs() {
        weights.push(next_whole(words, 0, || format!("the weight of job {job} for agent {agent}"))?);
    }
    for agent in 1..=agents {
        capacities.push(next_whole(words, 0, || format!("the capacity of agent {agent}"))?);
    }
    if let Some(word) = words.next()? {
        return Err(invalid!("{} follows the last of {agents} capacities ({ONE_INSTANCE})", quoted(word)));
    }
    let costs = Array2::from_shape_fn((agents, jobs), |(agent, job)| costs[agent * jobs + job]);
    let weights = Array2::from_shape_fn((agents, jobs), |(agent, job)| weights[agent * jobs + job]);
    Ok(Assignment::new(costs, weights, capacities)?)
}

fn next<'w>(words: &'w mut Words<'_>, what: impl Fn() -> String) -> Result<&'w [u8], Fault> {
    words.next()?.ok_or_else(|| invalid!("the file ends before {} ({ONE_INSTANCE})", what()))
}

fn next_whole(words: &mut Words<'_>, least: u64, what: impl Fn() -> String) -> Result<u64, Fault> {
    whole(next(words, &what)?, least, what)
}
