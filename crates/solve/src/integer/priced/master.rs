//! A node's master, by column generation with its duals in a box (Marsten, Hogan and Blankenship, 1975).
//!
//! Two artificial columns for each row hold its dual within the box. That steadies the pricing, and makes every master
//! feasible. The box follows the best bound, and grows while it is in the way.

use std::collections::HashSet;
use std::sync::Arc;

use cutplane_core::{Deadline, OracleError, Query, Reply};
use cutplane_linalg::simplex::{End, Simplex, Stand};
use cutplane_oracles::{Column, PricingRequest};
use cutplane_search::Record;

use super::pool::key;
use super::{Generator, Offer, Priced, Shared};
use crate::SolveError;
use crate::integer::searcher::guarded;

/// The first box reaches this share of a typical dual.
pub(super) const FIRST_WIDTH: f64 = 0.01;
/// A box that is in the way grows by this factor, and is dropped at this many times the duals.
const GROWTH: f64 = 3.0;
const WIDEST: f64 = 1e3;
/// A sum within this share of its terms is zero, and so is a smaller weight.
const NOISE: f64 = 1e-9;
/// A master starts with so many columns for each row, and starts afresh at so many.
const COLUMNS: [usize; 2] = [2, 8];
/// Small masters count as having this many rows.
const LEAST_ROWS: usize = 30;
/// The simplex method is going in circles after so many steps for each row and column.
const STEPS: usize = 30;

/// Where a master's solve ended, for the next to start from.
pub(in crate::integer) struct Start<T> {
    /// The best duals, and the bound that they give.
    pub centre: Vec<f64>,
    pub bound: f64,
    basic: Vec<Shared<T>>,
    /// Where the master's own columns stand, and its rows.
    stands: [Vec<Stand>; 2],
}

impl<T> Start<T> {
    pub fn at(centre: Vec<f64>) -> Self {
        Self { centre, bound: f64::NEG_INFINITY, basic: Vec::new(), stands: Default::default() }
    }
}

pub(super) struct Vertex<T> {
    pub bound: f64,
    pub own: Vec<f64>,
    /// The generated columns that it uses, after those that were fixed.
    pub used: Vec<(Shared<T>, f64)>,
    pub start: Start<T>,
}

type Entries = Vec<(usize, f64)>;

/// What the fixed columns of a dive leave of the master.
struct Residual {
    rows: Vec<[f64; 2]>,
    constant: f64,
    /// The rows that they fill, so that no other column may touch them.
    is_full: Vec<bool>,
}

/// A restricted master: the own columns, the artificial ones, and these generated ones.
struct Loaded<T> {
    simplex: Simplex,
    columns: Vec<Shared<T>>,
    keys: HashSet<u64>,
}

/// `cost − duals·entries`, or zero if that is noise.
fn reduced(cost: f64, entries: impl Iterator<Item = (usize, f64)>, duals: &[f64]) -> f64 {
    let terms = entries.map(|(row, entry)| entry * duals[row]);
    let (sum, size) = terms.fold((cost, cost.abs()), |(sum, size), term| (sum - term, size + term.abs()));
    if sum.abs() > NOISE * size { sum } else { 0.0 }
}

/// The least of `rate·x` within these bounds.
fn least(rate: f64, [lower, upper]: [f64; 2]) -> f64 {
    if rate == 0.0 { 0.0 } else { rate * if rate > 0.0 { lower } else { upper } }
}

impl<G: Generator> Priced<'_, G> {
    fn sign(&self) -> f64 {
        self.master.sense().sign()
    }

    /// The position of the first generated column.
    fn first(&self) -> usize {
        self.master.columns() + 2 * self.boxed
    }

    /// A column's entries in all the node's rows, if it is allowed.
    fn entries(&self, column: &Column<G::Tag>, is_full: &[bool]) -> Option<Entries> {
        column.entries.iter().all(|&(row, _)| is_full.get(row) != Some(&true)).then_some(())?;
        let added = self.generator.admit(column)?.into_iter().map(|row| (self.master.rows() + row, 1.0));
        Some(column.entries.iter().copied().chain(added).collect())
    }

    fn residual(&self, fixed: &[(Shared<G::Tag>, f64)]) -> Residual {
        let (mut rows, mut is_full) = (self.rows.clone(), vec![false; self.boxed]);
        for (column, weight) in fixed {
            for (row, entry) in self.entries(column, &[]).into_iter().flatten() {
                rows[row] = rows[row].map(|bound| bound - weight * entry);
                is_full
                    .get_mut(row)
                    .into_iter()
                    .for_each(|is_full| *is_full = entry > 0.0 && rows[row][1] <= NOISE * entry);
            }
        }
        let own = (0..self.master.columns()).flat_map(|column| self.master.matrix().column(column));
        let generated =
            self.pool.columns.iter().filter(|_| !fixed.is_empty()).flat_map(|column| column.entries.iter().copied());
        own.chain(generated)
            .filter(|&(row, entry)| entry < 0.0 && row < self.boxed)
            .for_each(|(row, _)| is_full[row] = false);
        let cost = fixed.iter().map(|(column, weight)| weight * column.cost).sum::<f64>();
        Residual { rows, constant: self.sign() * (self.master.constant() + cost), is_full }
    }

    /// The master with the columns that are basic at `start`, and those of the pool that its centre likes best.
    fn load(&self, start: &Start<G::Tag>, residual: &Residual) -> Loaded<G::Tag> {
        let (master, sign, rows) = (self.master, self.sign(), residual.rows.len());
        let allowed = |column: &'_ Shared<G::Tag>| Some((Arc::clone(column), self.entries(column, &residual.is_full)?));
        let price =
            |it: (Shared<G::Tag>, Entries)| (reduced(sign * it.0.cost, it.1.iter().copied(), &start.centre), it);
        let mut pooled = Vec::from_iter(self.pool.columns.iter().filter_map(allowed).map(price));
        pooled.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        pooled.truncate(COLUMNS[0] * rows.max(LEAST_ROWS));
        let basic = start.basic.iter().filter_map(allowed).map(|it| (Stand::Basic, it));
        let (mut keys, mut chosen) =
            (HashSet::new(), Vec::from_iter(basic.chain(pooled.into_iter().map(|it| (Stand::Lower, it.1)))));
        chosen.retain(|(_, (column, entries))| keys.insert(key(column.cost, entries)));
        let (stands, (columns, entries)): (Vec<_>, (Vec<_>, Vec<_>)) = chosen.into_iter().unzip();

        let own = (0..master.columns()).map(|column| Vec::from_iter(master.matrix().column(column)));
        let artificial = (0..2 * self.boxed).map(|k| vec![(k / 2, [1.0, -1.0][k % 2])]);
        let mut simplex = Simplex::new(rows, own.chain(artificial).chain(entries).collect());
        let costs = master
            .costs()
            .to_vec()
            .into_iter()
            .enumerate()
            .chain((self.first()..).zip(columns.iter().map(|it| it.cost)));
        costs.for_each(|(column, cost)| simplex.set_cost(column, sign * cost));
        let bounds = self.bounds.iter().enumerate().chain((self.first() + columns.len()..).zip(&residual.rows));
        bounds.for_each(|(variable, &[lower, upper])| simplex.set_bounds(variable, lower, upper));
        let padded = |known: &'_ [Stand], stand, length| {
            Vec::from_iter(known.iter().copied().chain(std::iter::repeat(stand)).take(length))
        };
        let [own, of_rows] =
            [padded(&start.stands[0], Stand::Lower, self.first()), padded(&start.stands[1], Stand::Basic, rows)];
        simplex.start_from(own.into_iter().chain(stands).chain(of_rows));
        Loaded { simplex, columns, keys }
    }

    /// Notes the basis of `loaded` in `start`.
    fn remember(&self, loaded: &Loaded<G::Tag>, start: &mut Start<G::Tag>) {
        let stands = Vec::from_iter(loaded.simplex.stands());
        let (generated, rows) = stands[self.first()..].split_at(loaded.columns.len());
        let basic = loaded.columns.iter().zip(generated).filter(|(_, stand)| **stand == Stand::Basic);
        start.basic = basic.map(|(column, _)| Arc::clone(column)).collect();
        start.stands = [stands[..self.first()].to_vec(), rows.to_vec()];
    }

    /// Holds the duals within `width` of the `centre`, as a share of their size.
    fn set_box(&self, loaded: &mut Loaded<G::Tag>, centre: &[f64], width: f64) {
        let mean = |sizes: Vec<f64>| Some(sizes.iter().sum::<f64>() / sizes.len() as f64).filter(|mean| *mean > 0.0);
        let typical = mean(centre[..self.boxed].iter().map(|dual| dual.abs()).collect());
        let typical =
            typical.or_else(|| mean(loaded.columns.iter().map(|column| column.cost.abs()).collect())).unwrap_or(1.0);
        for k in 0..2 * self.boxed {
            let (column, dual) = (self.master.columns() + k, centre[k / 2]);
            loaded.simplex.set_cost(column, [dual, -dual][k % 2] + width * typical.max(dual.abs()));
            loaded.simplex.set_bounds(column, 0.0, if width < WIDEST { f64::INFINITY } else { 0.0 });
        }
    }

    /// Prices at `duals`, with this `weight` on the costs, and adds the columns that gain. Returns whether any did, and the
    /// bound that the duals give; or nothing, if the pricer has no answer.
    fn price(
        &mut self,
        loaded: &mut Loaded<G::Tag>,
        (mut duals, weight): (Vec<f64>, f64),
        residual: &Residual,
        record: &mut Record<G::Point>,
    ) -> Result<Option<(bool, f64)>, SolveError> {
        let (master, factor) = (self.master, weight * self.sign());
        let own = |column: usize| reduced(factor * master.costs()[column], master.matrix().column(column), &duals);
        let terms = duals.iter().copied().zip(&residual.rows).chain((0..master.columns()).map(own).zip(&self.bounds));
        let terms = terms.map(|(rate, &bounds)| least(rate, bounds));
        let (value, size) =
            terms.fold((weight * residual.constant, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        let scale = duals.iter().fold(0.0, |most, dual| dual.abs().max(most));
        let deterrent = -2.0 * duals.iter().map(|dual| dual.abs()).sum::<f64>();
        duals.iter_mut().zip(&residual.is_full).filter(|it| *it.1).for_each(|it| *it.0 = deterrent);

        let mut request = PricingRequest::new(duals.as_slice().into(), factor);
        (request.threshold, request.max_columns) = (-NOISE * scale, master.rows().max(1));
        for exact in [false, true] {
            request.exact = exact;
            let mut offered = None;
            let mut call = |_: &Query| {
                offered = Some(self.generator.price(request)?);
                Ok::<_, OracleError>(Reply::cuts([]))
            };
            record.work.oracle_calls += 1;
            guarded(record.work.oracle_calls, &Query::at(Vec::new()), &mut call)?;
            let Some(Offer { columns, gain }) = offered else { return Ok(None) };
            let mut entering = Vec::new();
            for column in columns.into_iter().map(Arc::new) {
                if let Some(entries) = self.entries(&column, &residual.is_full)
                    && reduced(factor * column.cost, entries.iter().copied(), &duals) < 0.0
                    && loaded.keys.insert(key(column.cost, &entries))
                {
                    entering.push((self.sign() * column.cost, entries));
                    loaded.columns.push(Arc::clone(&column));
                    self.pool.add(column);
                }
            }
            let has_entered = !entering.is_empty();
            if has_entered || exact || gain.is_some() {
                record.work.cuts += entering.len();
                loaded.simplex.add_columns(entering);
                let bound = value - gain.unwrap_or(if has_entered { f64::INFINITY } else { 0.0 });
                // A ray must show more than noise.
                return Ok(Some((has_entered, if weight == 0.0 { bound - NOISE * size } else { bound })));
            }
        }
        Ok(None)
    }

    /// The node's optimal vertex with the `fixed` columns taken, unless there is only a bound, which is at least `bound`.
    pub(super) fn relax(
        &mut self,
        from: &Start<G::Tag>,
        fixed: &[(Shared<G::Tag>, f64)],
        mut bound: f64,
        record: &mut Record<G::Point>,
    ) -> Result<Result<Vertex<G::Tag>, f64>, SolveError> {
        if self.bounds.iter().chain(&self.rows).any(|[lower, upper]| lower > upper) {
            return Ok(Err(f64::INFINITY));
        }
        let residual = self.residual(fixed);
        let mut start =
            Start { basic: from.basic.clone(), stands: from.stands.clone(), ..Start::at(from.centre.clone()) };
        start.centre.resize(residual.rows.len(), 0.0);
        for (dual, (left, own)) in start.centre.iter_mut().zip(residual.rows.iter().zip(&self.rows)) {
            *dual *= f64::from(!(left[0] <= 0.0 && own[0] > 0.0));
        }
        let (mut loaded, mut width) = (self.load(&start, &residual), self.width);
        self.set_box(&mut loaded, &start.centre, width);
        let mut most_columns = COLUMNS[1] * residual.rows.len().max(LEAST_ROWS);
        while !record.closes(bound) && bound < f64::INFINITY && Deadline::reached().is_none() {
            let steps = STEPS * (self.first() + loaded.columns.len() + residual.rows.len());
            let end = loaded.simplex.solve_until(steps, &|| Deadline::reached().is_some());
            let (values, objective) = (loaded.simplex.values(), loaded.simplex.objective() + residual.constant);
            let is_held = values[self.master.columns()..self.first()].iter().any(|value| *value > NOISE);
            let is_done = match end {
                // A dive need only know that its bound cannot rise by a step.
                End::Optimal if !is_held && !fixed.is_empty() && objective <= record.rounded(bound) => true,
                End::Optimal => {
                    let duals = loaded.simplex.duals();
                    let Some((has_entered, found)) =
                        self.price(&mut loaded, (duals.clone(), 1.0), &residual, record)?
                    else {
                        break;
                    };
                    bound = bound.max(found);
                    if found > start.bound || !has_entered {
                        (start.centre, start.bound) = (duals, found);
                        width *= if has_entered || !is_held { 1.0 } else { GROWTH };
                        self.set_box(&mut loaded, &start.centre, width);
                    }
                    !has_entered && !is_held
                }
                End::Infeasible(ray) => match self.price(&mut loaded, (ray, 0.0), &residual, record)? {
                    Some((_, excess)) if excess > 0.0 => return Ok(Err(f64::INFINITY)),
                    Some((true, _)) => false,
                    _ => break,
                },
                End::Unbounded(_) if width < WIDEST => {
                    width *= GROWTH;
                    self.set_box(&mut loaded, &start.centre, width);
                    false
                }
                _ => break,
            };
            if is_done && !record.closes(bound) {
                self.remember(&loaded, &mut start);
                // The next box is as wide as this one had to be, in the geometric mean with the last.
                self.width = (self.width * width / GROWTH).sqrt().clamp(FIRST_WIDTH * FIRST_WIDTH, 1.0);
                let used =
                    loaded.columns.into_iter().zip(values[self.first()..].iter().copied()).filter(|it| it.1 > NOISE);
                let (own, used) =
                    (values[..self.master.columns()].to_vec(), fixed.iter().cloned().chain(used).collect());
                return Ok(Ok(Vertex { bound, own, used, start }));
            }
            if loaded.columns.len() > most_columns {
                self.remember(&loaded, &mut start);
                // Each time it may hold more, so that no columns come and go for ever.
                (loaded, most_columns) = (self.load(&start, &residual), most_columns + residual.rows.len());
                self.set_box(&mut loaded, &start.centre, width);
            }
        }
        Ok(Err(bound))
    }
}
