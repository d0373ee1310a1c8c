//! Diving with limited discrepancy (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, 2019).
//!
//! A dive takes columns whole, and generates others for what they leave. The pricer is told nothing but the duals.

use std::rc::Rc;
use std::sync::Arc;

use cutplane_core::Deadline;
use cutplane_search::Record;

use super::master::Vertex;
use super::{Generator, Priced, Shared};
use crate::SolveError;
use crate::integer::fixes::WHOLE;

/// At the root, dives may pass over so many of their first choices, within so many choices of the start.
const DISCREPANCIES: usize = 3;
const DEPTH: usize = 2;
/// A vertex has a column for each row. A dive that needs this many times as many is taking columns that cancel, without end.
const CHOICES_PER_ROW: usize = 2;

/// A choice that is still to be made.
struct Turn<T> {
    vertex: Rc<Vertex<T>>,
    /// How many of its first columns are fixed, and how many choices that took.
    fixed: usize,
    depth: usize,
    passed_over: Vec<Shared<T>>,
}

impl<G: Generator> Priced<'_, G> {
    /// Dives from the node's `vertex`: several times if it `is_thorough`.
    pub(super) fn dive(
        &mut self,
        vertex: &Rc<Vertex<G::Tag>>,
        is_thorough: bool,
        record: &mut Record<G::Point>,
    ) -> Result<(), SolveError> {
        let (width, mut turns) =
            (self.width, vec![Turn { vertex: Rc::clone(vertex), fixed: 0, depth: 0, passed_over: Vec::new() }]);
        while let Some(Turn { vertex, fixed, depth, passed_over }) =
            turns.pop().filter(|_| Deadline::reached().is_none())
        {
            let is_new = |column: &Shared<G::Tag>| {
                !passed_over.iter().any(|it| (it.cost, &it.entries) == (column.cost, &column.entries))
            };
            let free = vertex.used[fixed..].iter().filter(|(column, _)| is_new(column));
            // A column of one entry, such as an empty block's, decides nothing yet.
            let free =
                free.filter(|(column, weight)| column.entries.len() > 1 && (weight - weight.round()).abs() > WHOLE);
            let distance = |weight: f64| (weight - weight.round().max(1.0)).abs();
            let chosen =
                free.min_by(|a, b| distance(a.1).total_cmp(&distance(b.1))).filter(|_| !record.closes(vertex.bound));
            let Some((column, weight)) = chosen else { continue };
            if is_thorough && depth < DEPTH && passed_over.len() < DISCREPANCIES {
                let passed_over = passed_over.iter().chain([column]).cloned().collect();
                turns.push(Turn { vertex: Rc::clone(&vertex), fixed, depth, passed_over });
            }
            // Those that are whole already are taken too, but for the last copy of each.
            let sure = vertex.used[fixed..]
                .iter()
                .filter(|it| it.1 >= 2.0 && it.0.entries.len() > 1 && !Arc::ptr_eq(&it.0, column));
            let mut taken = vertex.used[..fixed].to_vec();
            taken.extend(sure.map(|(column, weight)| (Arc::clone(column), weight.floor() - 1.0)));
            taken.push((Arc::clone(column), weight.round().max(1.0)));
            if let Ok(next) = self.relax(&vertex.start, &taken, vertex.bound, record)?
                && !self.judge(&next, record).is_empty()
                && depth < CHOICES_PER_ROW * self.master.rows()
            {
                turns.push(Turn { vertex: Rc::new(next), fixed: taken.len(), depth: depth + 1, passed_over });
            }
        }
        self.width = width;
        Ok(())
    }
}
