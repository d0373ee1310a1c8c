//! Which scenarios of a multistage program cannot yet be told apart, period by period.

use std::collections::BTreeMap;

use cutplane_core::{Element, ScenarioTree, TwoStageProgram};

use super::outcomes::Outcome;
use super::time::Periods;
use crate::error::{Fault, invalid};
use crate::limits::{Limit, Limits};

/// Of one source of randomness: for each outcome and period, the outcome that stands for all that are alike so far.
/// `None` is the core.
pub(super) struct Branching(Vec<Vec<Option<usize>>>);

impl Branching {
    /// An independent datum or block becomes known all at once: in the period that its lines name, or when it is needed.
    pub fn at_once(outcomes: &[Outcome], periods: &Periods) -> Self {
        let needs = outcomes.iter().flat_map(|outcome| outcome.own.keys()).map(|&element| periods.of(element));
        let known = needs.chain(outcomes.iter().filter_map(|outcome| outcome.period)).min().unwrap_or(0);
        let path = |outcome| (0..periods.count()).map(|period| (period >= known).then_some(outcome)).collect();
        Self((0..outcomes.len()).map(path).collect())
    }

    /// A scenario leaves its parent in the period that its line names, or else where its data first differ. An error
    /// comes with its line.
    pub fn by_parents(outcomes: &[Outcome], periods: &Periods, model: &TwoStageProgram) -> Result<Self, (u64, Fault)> {
        let (mut paths, mut data) = (Vec::<Vec<Option<usize>>>::new(), Vec::<BTreeMap<Element, f64>>::new());
        for (index, Outcome { parent, own, period, line, .. }) in outcomes.iter().enumerate() {
            let mut values = parent.map(|parent| data[parent].clone()).unwrap_or_default();
            let differs = |&(&element, &value): &(&Element, &f64)| {
                values.insert(element, value).or_else(|| model.core_value(element)) != Some(value)
            };
            let first = own.iter().filter(differs).map(|(&element, _)| periods.of(element)).min();
            if first.zip(*period).is_some_and(|(first, period)| first < period) {
                return Err((
                    *line,
                    invalid!("this scenario changes data of a period before the one in which it branches"),
                ));
            }
            let leaves = period.or(first).unwrap_or(periods.count() - 1);
            let node = |period: usize| if period >= leaves { Some(index) } else { paths[(*parent)?][period] };
            paths.push((0..periods.count()).map(node).collect());
            data.push(values);
        }
        Ok(Self(paths))
    }
}

/// The tree of `model`, whose sources branch so.
pub(super) fn grow(
    model: &TwoStageProgram,
    sources: &[Branching],
    periods: &Periods,
    limits: Limits,
) -> Result<ScenarioTree, Fault> {
    let (core, scenarios) = (model.core(), sources.iter().map(|source| source.0.len() as f64).product::<f64>());
    let numbers = (scenarios * (core.rows() + core.columns() + core.matrix().entries()) as f64) as u64;
    limits.check(Limit::Implied, numbers, || {
        format!("the tree's {scenarios:.0} scenarios hold up to {numbers} numbers")
    })?;
    // The source that was added first varies fastest.
    let history = |scenario: usize, period: usize| {
        let outcomes = sources.iter().scan(scenario, |rest, Branching(paths)| {
            Some(paths[std::mem::replace(rest, *rest / paths.len()) % paths.len()][period])
        });
        Vec::from_iter(outcomes)
    };
    ScenarioTree::new(model, [&periods.rows, &periods.columns], history).map_err(|error| invalid!("{error}"))
}
