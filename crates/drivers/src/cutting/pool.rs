//! Admits the oracle's cuts to the model, merges repeats, and aggregates or deletes idle ones so that memory stays bounded.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use cutplane_core::{Cut, CutKind};
use cutplane_linalg::Columns;

use super::model::{Kind, Model};

/// The model holds this many cuts for each variable and component, and this many more.
const CUTS_PER_VARIABLE: usize = 6;
const SPARE_CUTS: usize = 100;
/// Deletion leaves this share of the capacity.
const KEPT_SHARE: f64 = 0.8;
/// A cut's importance fades by this factor with each call.
const FADING: f64 = 0.7;
/// A warm start's cuts are superseded once they matter less than this share of what the run's own do.
const SUPERSEDED: f64 = 0.01;

/// Finds the column that has a given kind and normal.
#[derive(Debug, Default)]
pub(super) struct Pool {
    columns: HashMap<u64, usize>,
}

fn fingerprint(matrix: &Columns, column: usize) -> u64 {
    let (rows, values) = matrix.column(column);
    let mix = |hash: u64, (row, value): (&u32, &f64)| {
        (hash.rotate_left(23) ^ value.to_bits() ^ u64::from(*row)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    BuildHasherDefault::<DefaultHasher>::default().hash_one(rows.iter().zip(values).fold(1, mix))
}

impl Pool {
    /// Adds the `cuts` of oracle call number `call`, made at the user's `point`, and returns the column of each.
    pub fn admit(&mut self, model: &mut Model, cuts: Vec<Cut>, point: &[f64], sign: f64, call: usize) -> Vec<usize> {
        let (z, mut columns) = (model.relative(point), Vec::with_capacity(cuts.len()));
        for cut in cuts {
            let (kind, rhs, terms) = match cut.kind {
                // t ≥ value + g·(y − point)
                CutKind::Optimality { component, value, .. } => {
                    let (along, terms) = sums(&cut, &z);
                    (
                        Kind::Optimality(component),
                        sign * (along - value) + model.heights[component],
                        terms + value.abs(),
                    )
                }
                CutKind::Feasibility { rhs, .. } => {
                    let (at_origin, terms) = sums(&cut, &model.origin);
                    (Kind::Feasibility, rhs - at_origin, terms + rhs.abs())
                }
                _ => continue,
            };
            let (factor, epigraph) = match kind {
                Kind::Optimality(component) => (sign, Some((model.dimension + component, -1.0))),
                _ => (1.0, None),
            };
            let fresh = model.len();
            let entries = cut.normal.entries().map(|(i, value)| (i, factor * value));
            push(model, kind, entries, epigraph, rhs, terms);
            let mut column = *self.columns.entry(fingerprint(&model.matrix, fresh)).or_insert(fresh);
            if column != fresh && model.matrix.column(column) == model.matrix.column(fresh) {
                model.matrix.truncate(fresh);
                model.rhs.truncate(fresh);
                model.sizes.truncate(fresh);
                model.records.truncate(fresh);
            } else {
                column = fresh;
            }
            // Of two parallel cuts the tighter stays; of two that differ by rounding, the more accurate.
            let record = &mut model.records[column];
            let noise = 4.0 * f64::EPSILON * (record.terms + terms);
            if rhs < model.rhs[column] - noise || (rhs <= model.rhs[column] + noise && terms <= record.terms) {
                (model.rhs[column], record.terms, record.tag) = (rhs, terms, cut.tag);
            }
            record.call = call;
            columns.push(column);
        }
        columns
    }

    /// Notes which cuts carry weight now.
    pub fn note_weights(model: &mut Model, weights: &[f64]) {
        for j in model.facts() {
            let record = &mut model.records[j];
            record.weight = weights[j];
            record.importance = (FADING * record.importance).max(weights[j] * model.sizes[j]);
        }
    }

    pub fn is_full(model: &Model) -> bool {
        model.cuts().len() > capacity(model)
    }

    /// Deletes the least important cuts, but neither those of call number `call` nor a component's highest at the origin.
    pub fn retire_idle(&mut self, model: &mut Model, call: usize) {
        if !Self::is_full(model) {
            return;
        }
        let mut highest: Vec<Option<usize>> = vec![None; model.components];
        for j in model.cuts() {
            if let Kind::Optimality(k) = model.records[j].kind
                && highest[k].is_none_or(|best| model.rhs[j] <= model.rhs[best])
            {
                highest[k] = Some(j);
            }
        }
        let is_flat = |j: usize| model.matrix.column(j).0.len() == 1;
        let mut idle: Vec<usize> = model.cuts().filter(|&j| model.records[j].call < call).collect();
        idle.retain(|&j| !matches!(model.records[j].kind, Kind::Optimality(k) if highest[k] == Some(j) || is_flat(j)));
        idle.sort_by(|&a, &b| model.records[a].importance.total_cmp(&model.records[b].importance));
        idle.truncate(model.cuts().len().saturating_sub((KEPT_SHARE * capacity(model) as f64) as usize));
        self.delete(model, &idle);
    }

    /// A warm start's cuts of a model's only component, once the run's own have taken their place. They were made
    /// around another optimum, and would only slow every step.
    pub fn superseded(model: &Model) -> Vec<usize> {
        let is_sloped = |&j: &usize| model.records[j].kind == Kind::Optimality(0) && model.matrix.column(j).0.len() > 1;
        let (mut inherited, own): (Vec<_>, Vec<_>) =
            model.cuts().filter(is_sloped).partition(|&j| model.records[j].call == 0);
        let importance = |cuts: &[usize]| cuts.iter().map(|&j| model.records[j].importance).sum::<f64>();
        let is_superseded = model.components == 1 && importance(&inherited) < SUPERSEDED * importance(&own);
        // One that touches at the origin may be all that holds up its height.
        inherited.retain(|&j| is_superseded && own.iter().any(|&k| model.rhs[k] <= model.rhs[j]));
        inherited
    }

    /// The cuts of a model's only component that should be aggregated to leave it fewer than `most`, the lightest first.
    ///
    /// A tagged cut stays whole, since its own weight is part of the answer. So do those that have no weight yet, the
    /// highest at the origin, and a bound on the component.
    pub fn surplus(model: &Model, most: usize) -> Vec<usize> {
        let is_free = |&j: &usize| {
            let record = &model.records[j];
            record.kind == Kind::Optimality(0) && record.tag.is_none() && model.matrix.column(j).0.len() > 1
        };
        let mut cuts: Vec<usize> = model.cuts().filter(is_free).collect();
        if cuts.len() <= most {
            return Vec::new();
        }
        let excess = cuts.len() - (KEPT_SHARE * most as f64) as usize;
        let highest = model.cuts().min_by(|&a, &b| model.rhs[a].total_cmp(&model.rhs[b]));
        cuts.retain(|&j| Some(j) != highest && model.records[j].weight > 0.0);
        cuts.sort_by(|&a, &b| model.records[a].weight.total_cmp(&model.records[b].weight));
        cuts.truncate(2 * excess);
        cuts
    }

    /// Replaces each pair of these `cuts` by its weighted mean, which leaves the latest aggregate as it was.
    pub fn aggregate(&mut self, model: &mut Model, cuts: &[usize]) {
        if cuts.is_empty() {
            return;
        }
        for pair in cuts.chunks(2) {
            let weight: f64 = pair.iter().map(|&j| model.records[j].weight).sum();
            let (mut normal, mut rhs, mut terms) = (vec![0.0; model.matrix.rows()], 0.0, 0.0);
            let (mut call, mut importance) = (0, 0.0);
            for &j in pair {
                let record = &model.records[j];
                let share = record.weight / weight;
                model.matrix.add_to(j, share, &mut normal);
                rhs += share * model.rhs[j];
                terms += share * (record.terms + model.rhs[j].abs());
                call = call.max(record.call);
                importance += record.importance;
            }
            let entries = normal[..model.dimension].iter().copied().enumerate().filter(|entry| entry.1 != 0.0);
            push(model, Kind::Optimality(0), entries, Some((model.dimension, -1.0)), rhs, terms);
            if let Some(record) = model.records.last_mut() {
                (record.weight, record.call, record.importance) = (weight, call, importance);
            }
        }
        self.delete(model, cuts);
    }

    pub fn delete(&mut self, model: &mut Model, cuts: &[usize]) {
        if cuts.is_empty() {
            return;
        }
        let mut keep = vec![true; model.len()];
        cuts.iter().for_each(|&j| keep[j] = false);
        model.matrix = model.matrix.filtered(|j| keep[j]);
        fn retain<T>(values: &mut Vec<T>, keep: &[bool]) {
            let mut keep = keep.iter();
            values.retain(|_| keep.next() == Some(&true));
        }
        retain(&mut model.rhs, &keep);
        retain(&mut model.sizes, &keep);
        retain(&mut model.records, &keep);
        model.deletions += 1;
        self.columns = model.cuts().map(|j| (fingerprint(&model.matrix, j), j)).collect();
    }
}

/// Adds a cut to the model. A long one that is mostly full gets its zeros too, since a dense column is quicker to use.
fn push(
    model: &mut Model,
    kind: Kind,
    entries: impl Iterator<Item = (usize, f64)> + Clone,
    epigraph: Option<(usize, f64)>,
    rhs: f64,
    terms: f64,
) {
    if model.components == 1 && model.has_many_variables() && 2 * entries.clone().count() > model.dimension {
        let mut normal = vec![0.0; model.dimension];
        entries.for_each(|(i, value)| normal[i] += value);
        model.push(kind, normal.into_iter().enumerate().chain(epigraph), rhs, terms);
    } else {
        model.push(kind, entries.chain(epigraph), rhs, terms);
    }
}

fn capacity(model: &Model) -> usize {
    CUTS_PER_VARIABLE * (model.dimension + model.components) + SPARE_CUTS
}

/// `normal·vector`, and the sum of its terms' magnitudes.
pub(super) fn sums(cut: &Cut, vector: &[f64]) -> (f64, f64) {
    let products = cut.normal.entries().map(|(i, value)| value * vector[i]);
    products.fold((0.0, 0.0), |(sum, terms), product| (sum + product, terms + product.abs()))
}
