//! Whole solutions over the columns of the user's pricer.

use std::sync::Arc;

use cutplane_core::{Balance, LinearProgram, OracleError, Tag};
use cutplane_oracles::{Column, Pricer, PricingRequest};
use cutplane_search::{Branching, Lattice};
use serde::{Deserialize, Serialize};

use super::fixes::{WHOLE, all_pairs, fraction, pair_splits};
use super::point::Original;
use super::priced::{Generator, METHOD, Offer, Priced, Shared};
use super::searcher::Searcher;
use crate::families::linear::extended;
use crate::run::checkpoint::Identity;
use crate::{ColumnSolution, Options, SolveError};

/// Solves the program that `master` becomes with every column that `pricer` can make, in whole numbers of those columns
/// and of its own marked ones.
///
/// It branches on pairs of the rows that must be exactly one, and each request says which pairs are
/// [`together`](PricingRequest::together) and which [`apart`](PricingRequest::apart). If every cost is a whole multiple of
/// one `step`, say so, and bounds are rounded up to that. The answer holds just the columns that its point uses, and its
/// `work.iterations` are the nodes. It is `Stalled` if fractions remain that no such pair tells apart.
pub fn branch_and_price<P>(
    master: &LinearProgram,
    pricer: &mut P,
    step: Option<f64>,
    options: &Options,
) -> Result<ColumnSolution<P::Tag>, SolveError>
where
    P: Pricer<Tag: Clone + Send + Sync> + Send,
{
    options.refuse_warm_start("a search over generated columns")?;
    let is_counted = |column: usize| master.costs()[column] == 0.0 || master.is_integer(column);
    if step.is_some_and(|step| {
        let is_multiple = |column: usize| is_counted(column) && fraction(master.costs()[column] / step) <= WHOLE;
        !(step > 0.0 && step.is_finite() && (0..master.columns()).all(is_multiple))
    }) {
        return Err(SolveError::BadOption("the step must be positive, and the master's costs must keep to it".into()));
    }
    options.apply(|| {
        let identity = || {
            let mut identity = Identity::of_linear("a master for generated columns", master);
            identity.digest.counts(master.integer_columns().iter().copied()).numbers(&step);
            identity
        };
        let lattice = step.map(|step| Lattice { step, offset: master.sense().sign() * master.constant() });
        let size = step.unwrap_or_else(|| Balance::of(master).ordinary_objective());
        let mut searcher = Searcher::new(options, identity, (master.sense(), size, lattice))?;
        let mut generator = Pairs { master, pricer, step, options, decided: Default::default() };
        Priced::search((master, master.rows()), &mut generator, None, &mut searcher)?;

        let (mut solution, mut columns) = (searcher.ending(METHOD), Vec::new());
        if let Some(Plan { values, used }) = searcher.record.point() {
            for Kept { cost, entries, pairs, saved, live } in used {
                let loaded = || pricer.load_tag(saved.as_ref().ok_or("the checkpoint lacks a column's tag")?);
                let tag =
                    live.as_ref().map_or_else(loaded, |column| Ok(column.tag.clone())).map_err(SolveError::Recovery)?;
                columns.push(Column::new(*cost, entries.iter().copied(), tag));
                columns.last_mut().into_iter().for_each(|column| column.pairs.clone_from(pairs));
            }
            solution.values = Some(values.clone().into());
        }
        Ok(ColumnSolution { solution, columns, false_bound: None })
    })
}

/// The values of the master's own columns, and then of those that are used.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
struct Plan<T> {
    values: Vec<f64>,
    used: Vec<Kept<T>>,
}

/// A column, as a checkpoint holds it too.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
struct Kept<T> {
    cost: f64,
    entries: Vec<(usize, f64)>,
    pairs: Option<Vec<[usize; 2]>>,
    saved: Option<Tag>,
    #[serde(skip)]
    live: Option<Shared<T>>,
}

struct Pairs<'a, P> {
    master: &'a LinearProgram,
    pricer: &'a mut P,
    step: Option<f64>,
    options: &'a Options,
    /// The pairs that are apart, and those that are together.
    decided: [Vec<[usize; 2]>; 2],
}

impl<P: Pricer> Pairs<'_, P> {
    /// Whether exactly one generated column covers `row` in any whole point.
    fn is_partition(&self, row: usize) -> bool {
        let own = || (0..self.master.columns()).flat_map(|column| self.master.matrix().column(column));
        [self.master.row_lower()[row], self.master.row_upper()[row]] == [1.0; 2] && own().all(|entry| entry.0 != row)
    }

    fn check(&self, column: &Column<P::Tag>) -> Result<(), OracleError> {
        let is_sound = |&(row, entry): &(usize, f64)| row < self.master.rows() && entry.is_finite();
        if !(column.cost.is_finite() && column.entries.iter().all(is_sound)) {
            return Err("a column has a number that is not finite, or a row that does not exist".into());
        } else if let Some(step) = self.step.filter(|step| fraction(column.cost / step) > WHOLE) {
            return Err(format!("a column costs {}, which is no multiple of the step {step}", column.cost).into());
        } else if !column.pairs.iter().flatten().flatten().all(|&row| column.covers(row)) {
            return Err("a column joins a row in which it has no entry".into());
        } else if column.entries.iter().any(|&(row, entry)| entry != entry.round().abs() && self.is_partition(row)) {
            return Err("in a row that must be exactly one, a column's entry must be whole and not negative".into());
        }
        self.options.checkpoints.are_wanted().then(|| self.pricer.save_tag(&column.tag)).transpose().map(drop)
    }
}

impl<P: Pricer<Tag: Clone + Send + Sync> + Send> Generator for Pairs<'_, P> {
    type Tag = P::Tag;
    type Decision = ([usize; 2], bool);
    type Point = Plan<P::Tag>;

    fn enter(&mut self, decisions: Vec<&Self::Decision>) -> Vec<[f64; 2]> {
        self.decided = Default::default();
        decisions.into_iter().for_each(|&(pair, is_together)| self.decided[usize::from(is_together)].push(pair));
        Vec::new()
    }

    fn admit(&self, column: &Column<P::Tag>) -> Option<Vec<usize>> {
        let mut request = PricingRequest::new([][..].into(), 0.0);
        [request.apart, request.together] = self.decided.each_ref().map(Vec::as_slice);
        request.allows(column).then(Vec::new)
    }

    fn price(&mut self, request: PricingRequest<'_>) -> Result<Offer<P::Tag>, OracleError> {
        let (mut request, [apart, together]) = (request.reborrow(), &self.decided);
        (request.apart, request.together) = (apart, together);
        let columns = Vec::from_iter(self.pricer.price(&request)?.into_iter().map(Column::merged));
        columns.iter().try_for_each(|column| self.check(column))?;
        // A forbidden column in place of an allowed one would pass for a proof that there is none.
        let wanted = columns.iter().filter(|column| request.reduced_cost(column) < request.threshold);
        if request.exact && wanted.map(|column| request.allows(column)).max() == Some(false) {
            return Err("the pricer gave only columns that the request's `together` or `apart` forbid".into());
        }
        Ok(Offer { columns, gain: None })
    }

    fn splits(&self, used: &[(Shared<P::Tag>, f64)], _: f64) -> Vec<Branching<Self::Decision>> {
        let is_partition = Vec::from_iter((0..self.master.rows()).map(|row| self.is_partition(row)));
        let shares = used.iter().flat_map(|(column, weight)| {
            let rows =
                || column.entries.iter().map(|entry| entry.0).filter(|&row| is_partition[row] && column.covers(row));
            let mut pairs = column.pairs.clone().unwrap_or_else(|| all_pairs(rows().collect()));
            pairs.sort_unstable();
            pairs.dedup();
            pairs.into_iter().filter(|pair| pair.iter().all(|&row| is_partition[row])).map(|pair| (pair, *weight))
        });
        pair_splits(shares, |pair, is_together| (pair, is_together))
    }

    fn point(&self, own: &[f64], used: &[(Shared<P::Tag>, f64)]) -> Option<(f64, Plan<P::Tag>)> {
        let used = Vec::from_iter(used.iter().filter(|(_, weight)| weight.round() > 0.0));
        let (columns, count) = (Vec::from_iter(used.iter().map(|it| Column::clone(&it.0))), own.len());
        let marked = self.master.integer_columns().iter().copied().chain(count..count + used.len()).collect();
        let whole = extended(self.master, &columns, true).ok()?.with_integer_columns(marked).ok()?;
        let values = own.iter().copied().chain(used.iter().map(|it| it.1)).collect();
        let (value, point) = Original::new(&whole, self.options).checked(values)?;
        let kept = |(column, _): &(Shared<P::Tag>, f64)| {
            let (saved, live) = (self.pricer.save_tag(&column.tag).ok(), Some(Arc::clone(column)));
            Kept { cost: column.cost, entries: column.entries.clone(), pairs: column.pairs.clone(), saved, live }
        };
        Some((
            value,
            Plan {
                values: super::point::dense(&point, whole.columns()).to_vec(),
                used: used.into_iter().map(kept).collect(),
            },
        ))
    }
}
