//! A block-angular program with integer marks, as a master and groups of identical blocks.

use std::collections::HashMap;

use cutplane_core::{LinearProgram, LpSolution, Partition, SparseMatrix, check_length};
use ndarray::Array1;

use super::{Blocks, Group, Plan, implied_bounds};
use crate::decomposition::dantzig_wolfe::copies::with_copies;
use crate::integer::point::Original;
use crate::integer::priced::{METHOD, Priced};
use crate::{Options, SolveError};

/// A block's own program, its columns' entries in the linking rows, and those columns in each block that is like it.
type Alike = (LinearProgram, Vec<Vec<(usize, f64)>>, Vec<Vec<usize>>);

/// All the numbers of a block, with its rows in order. There are none if a ray of it could matter, since a ray cannot be
/// shared out among blocks.
fn signature(program: &LinearProgram, coupling: &[Vec<(usize, f64)>]) -> Option<Vec<Vec<u64>>> {
    let bits = |(index, number): (usize, f64)| [index as u64, (number + 0.0).to_bits()];
    let (by_rows, bounds) = (program.matrix().transpose().ok()?, implied_bounds(program));
    let row = |row: usize| by_rows.column(row).chain([(0, program.row_lower()[row]), (0, program.row_upper()[row])]);
    let mut numbers = Vec::from_iter((0..program.rows()).map(|index| Vec::from_iter(row(index).flat_map(bits))));
    numbers.sort_unstable();
    numbers.push(Vec::new());
    for (column, (entries, [lower, upper])) in coupling.iter().zip(bounds).enumerate() {
        let is_integer = program.is_integer(column);
        ((upper - lower).is_finite() || (entries.is_empty() && !is_integer)).then_some(())?;
        let own = [(usize::from(is_integer), program.costs()[column]), (0, lower), (0, upper)];
        numbers.push(entries.iter().copied().chain(own).flat_map(bits).collect());
    }
    Some(numbers)
}

/// Solves `model` by branch and price, from these `duals` of its linking rows if they are known.
pub(in crate::integer) fn solve(
    model: &LinearProgram,
    partition: &Partition,
    duals: Option<Vec<f64>>,
    options: &Options,
) -> Result<LpSolution, SolveError> {
    check_length("the partition", model.rows(), partition.rows())?;
    let original = Original::new(model, options);
    let mut searcher = original
        .searcher(options, (0..model.rows()).map(|row| partition.block_of(row).map_or(0, |block| block + 1)))?;
    let copied = with_copies(model, partition)?;
    let (split, partition) = copied.as_ref().map_or((model, partition), |(split, partition)| (split, partition));

    // The rows and the columns of each block, and last those of the master.
    let (mut parts, last) = (vec![(Vec::new(), Vec::new()); partition.blocks() + 1], partition.blocks());
    let place = |row: usize| {
        let rows = &mut parts[partition.block_of(row).unwrap_or(last)].0;
        rows.push(row);
        rows.len() - 1
    };
    let places = Vec::from_iter((0..split.rows()).map(place));
    for column in 0..split.columns() {
        parts[split.matrix().column(column).find_map(|(row, _)| partition.block_of(row)).unwrap_or(last)]
            .1
            .push(column);
    }
    let linked = |&column: &usize| {
        let entries = split.matrix().column(column).filter(|entry| partition.block_of(entry.0).is_none());
        let mut entries = Vec::from_iter(entries.map(|(row, entry)| (places[row], entry)));
        entries.sort_by_key(|entry| entry.0);
        entries
    };
    let ((linking, own), mut kinds, mut known) = (parts.pop().unwrap_or_default(), Vec::<Alike>::new(), HashMap::new());
    for (rows, columns) in parts {
        let (program, coupling) = (split.select(&rows, &columns)?, Vec::from_iter(columns.iter().map(linked)));
        let kind =
            signature(&program, &coupling).map_or(kinds.len(), |numbers| *known.entry(numbers).or_insert(kinds.len()));
        kinds.extend((kind == kinds.len()).then(|| (program, coupling, Vec::new())));
        kinds[kind].2.push(columns);
    }

    let (part, counts) = (split.select(&linking, &own)?, Vec::from_iter(kinds.iter().map(|kind| kind.2.len() as f64)));
    let matrix = SparseMatrix::from_columns(linking.len() + kinds.len(), own.iter().map(linked))?;
    let [lower, upper] = [part.row_lower(), part.row_upper()].map(|sides| [sides.to_vec(), counts.clone()].concat());
    let master = LinearProgram::new(matrix, part.costs().to_owned(), lower, upper)?
        .with_column_bounds(part.column_lower().to_owned(), part.column_upper().to_owned())?
        .with_integer_columns(part.integer_columns().to_vec())?
        .with_sense(model.sense())
        .with_constant(model.constant())?;
    let (solver, mut members, mut groups) = (options.subproblem_solver(), Vec::new(), Vec::new());
    for (program, coupling, blocks) in kinds {
        groups.push(Group::new(program, coupling, blocks.len(), solver.as_ref()).map_err(SolveError::Recovery)?);
        members.push(blocks);
    }
    let accept = |own_values: &[f64], plan: Plan| {
        let mut values = Array1::zeros(split.columns());
        own.iter().zip(own_values).for_each(|(&column, &value)| values[column] = value);
        for (blocks, points) in members.iter().zip(&plan) {
            for (columns, point) in
                blocks.iter().zip(points.iter().flat_map(|(point, count)| std::iter::repeat_n(point, *count)))
            {
                point.iter().for_each(|&(column, value)| values[columns[column]] = value);
            }
        }
        let values = values.slice_move(ndarray::s![..model.columns()]);
        original.completed(values)
    };
    Priced::search(
        (&master, linking.len()),
        &mut Blocks { groups, linking_rows: linking.len(), accept },
        duals,
        &mut searcher,
    )?;
    Ok(original.solution(&searcher, METHOD))
}
