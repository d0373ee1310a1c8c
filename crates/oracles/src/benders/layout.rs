//! How the scenarios fall into groups and chunks. It depends on the model alone.

use std::ops::Range;

use super::recourse::Recourse;

/// More groups save oracle calls, but each adds a cut of `n` entries to every call. This many groups for each unit
/// of `scenarios·entries·pivots / (n + MASTER_OVERHEAD)²` keep the master cheaper than the subproblems.
const GROUPS_FOR_WORK: f64 = 0.5;
const MASTER_OVERHEAD: f64 = 20.0;
/// A warm solve takes about one pivot, and one more for each this many rows.
const ROWS_FOR_A_PIVOT: f64 = 20.0;
const FEWEST_GROUPS: usize = 16;
const MOST_GROUPS: usize = 512;
/// A chunk's scenarios should hold this many entries in all, to repay its own solver and bases.
const CHUNK_ENTRIES: f64 = 3e4;
const MOST_CHUNKS: usize = 64;

#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    pub scenarios: usize,
    pub groups: usize,
    pub chunks: usize,
}

impl Layout {
    pub fn new(recourse: &Recourse, scenarios: usize) -> Self {
        let work = scenarios as f64 * (recourse.program.matrix().entries() + recourse.program.rows()) as f64;
        let pivots = 1.0 + recourse.program.rows() as f64 / ROWS_FOR_A_PIVOT;
        let groups = GROUPS_FOR_WORK * work * pivots / (recourse.technology.columns() as f64 + MASTER_OVERHEAD).powi(2);
        // Powers of two share out evenly.
        let groups = (groups as usize).clamp(FEWEST_GROUPS, MOST_GROUPS).next_power_of_two().min(scenarios);
        let chunks = ((work / CHUNK_ENTRIES) as usize).clamp(2, MOST_CHUNKS).next_power_of_two().min(groups);
        Self { scenarios, groups, chunks }
    }

    pub fn groups_of(&self, chunk: usize) -> Range<usize> {
        part(chunk, self.chunks, self.groups)
    }

    pub fn scenarios_of(&self, group: usize) -> Range<usize> {
        part(group, self.groups, self.scenarios)
    }
}

/// Number `index` of the nearly equal `parts` of `0..whole`.
fn part(index: usize, parts: usize, whole: usize) -> Range<usize> {
    let start = |index: usize| (index as u128 * whole as u128 / parts as u128) as usize;
    start(index)..start(index + 1)
}
