//! Where each row and column of a linear program goes, once its linking columns are chosen.
//!
//! A row that spans blocks is shared out: each block's part of it may use up to a *budget*, which is a further variable
//! of the master, and the row holds the budgets.

use std::sync::Arc;

use cutplane_core::{LinearProgram, ModelError, Units, check_length};
use ndarray::{Array1, ArrayView1};

use super::LinkedBlock;
use super::bounds::Tightened;
use crate::{FirstStage, Submodel};

/// The master of a linear program with linking columns.
pub struct LinkLayout {
    pub(super) model: Arc<LinearProgram>,
    pub(super) tightened: Tightened,
    /// To minimise. Its columns are the `linking` ones and then the budgets, and its `rows` are these of the model.
    pub(super) master: FirstStage,
    pub(super) linking: Vec<usize>,
    pub(super) rows: Vec<usize>,
    budgets: Vec<Budget>,
}

struct Budget {
    /// The entries that it pays for, by the model's columns.
    entries: Vec<(usize, f64)>,
    /// An even share of the row's bound.
    share: f64,
}

impl LinkLayout {
    /// That of `model` in these `units`, where `homes` has each column's block, from zero, or `None` if it links them.
    pub fn new(
        model: Arc<LinearProgram>,
        units: &Units,
        homes: &[Option<usize>],
    ) -> Result<(Self, Vec<LinkedBlock>), ModelError> {
        check_length("the columns' blocks", model.columns(), homes.len())?;
        let by_rows = model.matrix().transpose()?;
        let (tightened, count) =
            (Tightened::of(&model, &by_rows), homes.iter().flatten().max().map_or(0, |last| last + 1));
        let mut blocks = Vec::from_iter((0..count).map(|index| LinkedBlock::new(index, Submodel::new(units))));
        let mut master = Submodel::new(units);
        let push = |(column, home): (usize, &Option<usize>)| {
            let own = home.map_or(&mut master, |home| &mut blocks[home].own);
            own.push_column(&model, units, column, tightened.bounds[column])
        };
        let positions: Vec<usize> = homes.iter().enumerate().map(push).collect();
        let linking: Vec<usize> = master.columns.iter().map(|column| column.index).collect();
        let placed = |entries: &[(usize, f64)]| Vec::from_iter(entries.iter().map(|&(j, entry)| (positions[j], entry)));

        let (mut budgets, mut entries) = (Vec::new(), Vec::new());
        for row in (0..model.rows()).filter(|&row| by_rows.column(row).len() != 1) {
            let bounds = [model.row_lower()[row], model.row_upper()[row]];
            let Some(&side) = bounds.iter().rfind(|bound| bound.is_finite()) else { continue };
            entries.clear();
            entries.extend(by_rows.column(row));
            entries.sort_by_key(|&(column, _)| homes[column]);
            let (linked, inner) = entries.split_at(entries.partition_point(|&(column, _)| homes[column].is_none()));
            let parts = Vec::from_iter(inner.chunk_by(|a, b| homes[a.0] == homes[b.0]));
            let mut add_to_block = |part: &[(usize, f64)], bounds: [f64; 2], links: &[(usize, f64)]| {
                let block = &mut blocks[homes[part[0].0].unwrap_or(0)];
                if let [(column, entry)] = *part {
                    block.add_limits(row, bounds, (positions[column], entry), links);
                } else {
                    block.own.push_row(&model, units, row, bounds);
                    block.fill_row(&placed(part), links);
                }
            };
            let mut links = placed(linked);
            if let [part] = parts[..] {
                add_to_block(part, bounds, &links);
                continue;
            }
            for part in &parts {
                let budget = master.push_budget(units.rows[row], reach(part, &tightened, bounds));
                add_to_block(part, bounds.map(|bound| if bound.is_finite() { 0.0 } else { bound }), &[(budget, -1.0)]);
                links.push((budget, 1.0));
                budgets.push(Budget { entries: part.to_vec(), share: side / parts.len() as f64 });
            }
            let position = master.push_row(&model, units, row, bounds);
            links.into_iter().for_each(|(column, entry)| master.columns[column].entries.push((position, entry)));
        }
        blocks.iter_mut().for_each(LinkedBlock::finish);

        let program = master.program()?.with_constant(model.sense().sign() * model.constant() / units.objective)?;
        let variables = master.columns.iter().map(|column| column.unit).collect();
        let (rows, row_units): (_, Vec<f64>) = master.rows.iter().map(|row| (row.index, row.unit)).unzip();
        let master =
            FirstStage { program, units: Units { variables, rows: row_units.into(), objective: units.objective } };
        Ok((Self { model, tightened, master, linking, rows, budgets }, blocks))
    }

    /// The master's point for these `values` of the model's columns. Without them, nothing is built and the budgets
    /// are even.
    pub(super) fn point(&self, values: Option<ArrayView1<'_, f64>>) -> Array1<f64> {
        let linking = self.linking.iter().map(|&column| values.map_or(0.0, |values| values[column]));
        let used = |budget: &Budget| {
            values.map_or(budget.share, |values| budget.entries.iter().map(|&(j, entry)| entry * values[j]).sum())
        };
        linking.chain(self.budgets.iter().map(used)).collect()
    }
}

/// The bounds of a budget for these `entries` of a row with these `bounds`: no block needs less than it can use.
fn reach(entries: &[(usize, f64)], tightened: &Tightened, bounds: [f64; 2]) -> [f64; 2] {
    let most = |side: usize| -> f64 {
        entries.iter().map(|&(column, entry)| entry * tightened.bounds[column][side ^ usize::from(entry < 0.0)]).sum()
    };
    [
        if bounds[1].is_finite() { most(0) } else { f64::NEG_INFINITY },
        if bounds[0].is_finite() { most(1) } else { f64::INFINITY },
    ]
}
