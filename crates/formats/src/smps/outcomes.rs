//! Outcomes that start from the values of an earlier one.

use std::collections::{BTreeMap, HashSet};

use cutplane_core::Element;

/// An outcome as the file writes it.
pub(super) struct Outcome {
    pub probability: f64,
    /// The position of the earlier outcome whose values it keeps, unless it has its own.
    pub parent: Option<usize>,
    pub own: BTreeMap<Element, f64>,
    /// The period from which it is told from the others, if its line says so, and that line.
    pub period: Option<usize>,
    pub line: u64,
}

/// At most how many values the `outcomes` inherit in all.
pub(super) fn inherited(outcomes: &[Outcome]) -> u64 {
    if outcomes.iter().all(|outcome| outcome.parent.is_none()) {
        return 0;
    }
    let elements = outcomes.iter().flat_map(|outcome| outcome.own.keys()).collect::<HashSet<_>>().len();
    let (mut sizes, mut total) = (Vec::<usize>::new(), 0);
    for Outcome { parent, own, .. } in outcomes {
        let kept = parent.map_or(0, |parent| sizes[parent]).min(elements - own.len());
        sizes.push(kept + own.len());
        total += kept as u64;
    }
    total
}

/// Each probability, with all the values that differ from the core's.
pub(super) fn spelled_out(outcomes: Vec<Outcome>) -> Vec<(f64, BTreeMap<Element, f64>)> {
    let mut all: Vec<(f64, BTreeMap<Element, f64>)> = Vec::new();
    for Outcome { probability, parent, own, .. } in outcomes {
        let mut values = parent.map(|parent| all[parent].1.clone()).unwrap_or_default();
        values.extend(own);
        all.push((probability, values));
    }
    all
}
