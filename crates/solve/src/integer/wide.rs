//! Set partitioning, covering and other wide programs: few of the many columns matter, and the relaxation's reduced costs say which.

use cutplane_core::{LinearProgram, LpSolution, Status};
use cutplane_search::Record;

use super::plain::Plain;
use super::point::{Original, Point};
use super::searcher::beside;
use super::whole::{METHOD, ask_reserve};
use crate::families::linear::unnested;
use crate::run::is_limit;
use crate::subproblems::Warm;
use crate::{Options, SolveError, solve_lp};

/// The first core has so many of the best columns for each row, and each row's own best (Caprara, Fischetti and Toth, 1999).
const CORE: usize = 5;
/// Each core is this many times the last, and so is the saving for which a search starts afresh on fewer columns.
const GROWTH: usize = 3;
/// The nodes that a core is given.
const CORE_NODES: usize = 50;

/// Any program is wide with this many columns for each row that could be left out, and a set problem with this many.
const WIDE: [usize; 2] = [GROWTH * CORE, 2];

/// Whether `column` is zero unless it is at least one.
fn is_optional(model: &LinearProgram, column: usize) -> bool {
    model.column_lower()[column] == 0.0 && model.is_integer(column)
}

/// Whether `model` chooses among sets: nine rows in ten only count columns, and a column meets two such on average.
fn is_set_problem(model: &LinearProgram) -> bool {
    let (mut is_count, mut lengths) = (vec![true; model.rows()], vec![0; model.rows()]);
    for (row, entry) in (0..model.columns()).flat_map(|column| model.matrix().column(column)) {
        (is_count[row], lengths[row]) = (is_count[row] && entry == 1.0, lengths[row] + 1);
    }
    let counts = Vec::from_iter(lengths.into_iter().zip(is_count).filter(|it| it.1).map(|it| it.0));
    model.integer_columns().len() == model.columns()
        && 10 * counts.len() >= 9 * model.rows()
        && counts.iter().sum::<usize>() >= 2 * model.columns()
}

pub(super) fn suits(model: &LinearProgram) -> bool {
    let optional = model.integer_columns().iter().filter(|&&column| is_optional(model, column)).count();
    optional > WIDE[0] * model.rows() || (optional >= WIDE[1] * model.rows() && is_set_problem(model))
}

/// `None` if the relaxation has no optimum by which to rank the columns.
pub(super) fn solve(model: &LinearProgram, options: &Options) -> Result<Option<LpSolution>, SolveError> {
    let (original, sign) = (Original::new(model, options), model.sense().sign());
    let root = solve_lp(model, &Options { tolerance: None, method: options.method, ..options.aside() })?;
    if root.status != Status::Optimal && !is_limit(root.status) {
        return Ok(None);
    }
    let mut searcher = original.searcher(options, [].into_iter())?;
    let (Some(bound), Some(values), Some(reduced)) = (root.bound, root.values, root.reduced_costs) else {
        root.bound.into_iter().for_each(|bound| searcher.raise(sign * bound));
        return Ok(Some(original.solution(&searcher, METHOD)));
    };
    let (bound, mut reduced) = (sign * bound, reduced * sign);
    (0..model.columns())
        .filter(|&column| !is_optional(model, column))
        .for_each(|column| reduced[column] = f64::NEG_INFINITY);
    searcher.record.work = searcher.record.work + beside(root.work);
    original.checked(values.clone()).into_iter().for_each(|(value, point)| searcher.record.offer(value, point));
    searcher.raise(bound);

    // A point that takes column j costs at least the bound and its reduced cost.
    let mut order = Vec::from_iter(0..model.columns());
    order.sort_unstable_by(|&a, &b| reduced[a].total_cmp(&reduced[b]));
    let useful = |record: &Record<Point>| order.partition_point(|&column| bound + reduced[column] < record.cutoff());
    let (units, needed) = (original.units(), order.partition_point(|&column| reduced[column] == f64::NEG_INFINITY));
    let loaded = |columns: &[usize]| -> Result<(Warm, Vec<usize>), SolveError> {
        let mut kept = [Vec::from_iter(0..model.rows()), columns.to_vec()];
        if let Some([rows, places]) = unnested(&model.select(&kept[0], columns)?)? {
            kept = [rows, places.into_iter().map(|place| columns[place]).collect()];
        }
        let [rows, columns] = kept;
        let part = model.select(&rows, &columns)?.with_constant(model.constant())?;
        let mut warm = Warm::new(&units.select(&columns, &rows).program(&part)?);
        warm.start_at(&Vec::from_iter(columns.iter().map(|&column| values[column])));
        Ok((warm, columns))
    };
    let (mut per_row, mut resumed) =
        (CORE, searcher.resumed_form().filter(|form| !form.is_empty()).map(<[usize]>::to_vec));
    while !searcher.is_over() {
        let (count, size) = (useful(&searcher.record), per_row * model.rows().max(1) + needed);
        if resumed.is_none() && count > GROWTH * size {
            let (mut warm, kept) = loaded(&core(model, &order[..count], size, per_row))?;
            let found = searcher.sample(&mut Plain::part(&mut warm, &kept, &units)?, CORE_NODES)?;
            searcher.raise(found.min(bound + reduced[order[size]]));
            per_row *= GROWTH;
            continue;
        }
        let mut columns = resumed.take().unwrap_or_else(|| order[..count].to_vec());
        columns.sort_unstable();
        let has_shrunk = |record: &Record<Point>| GROWTH * useful(record).max(model.rows()) < columns.len();
        let (mut warm, kept) = loaded(&columns)?;
        if !is_set_problem(model)
            && let Some(method) = ask_reserve(&original, (warm.model(), &kept, &units), &mut searcher)?
        {
            return Ok(Some(original.solution(&searcher, method)));
        }
        searcher.explore(&mut Plain::part(&mut warm, &kept, &units)?, &columns, has_shrunk)?;
        if !has_shrunk(&searcher.record) {
            break;
        }
    }
    Ok(Some(original.solution(&searcher, METHOD)))
}

/// The first `size` of the columns in `order`, and the first so many of each row.
fn core(model: &LinearProgram, order: &[usize], size: usize, per_row: usize) -> Vec<usize> {
    let mut counts = vec![0; model.rows()];
    let is_taken = |&(place, &column): &(usize, &usize)| {
        let is_taken = place < size || model.matrix().column(column).any(|(row, _)| counts[row] < per_row);
        model.matrix().column(column).for_each(|(row, _)| counts[row] += usize::from(is_taken));
        is_taken
    };
    order.iter().enumerate().filter(is_taken).map(|(_, &column)| column).collect()
}
