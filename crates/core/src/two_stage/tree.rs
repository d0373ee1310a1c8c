//! A stochastic program of any number of stages.

use std::collections::HashMap;

use ndarray::Array1;

use super::data::Data;
use super::{TwoStageError, TwoStageProgram};
use crate::{LinearProgram, check_length};

/// A stochastic program whose scenarios branch from period to period, as one linear program.
///
/// Each node has a copy of its period's rows and columns. After the first period, their names end in `@` and the node's
/// number within its period, and their costs are weighted by its probability.
#[derive(Debug, Clone, PartialEq)]
pub struct ScenarioTree {
    form: LinearProgram,
    column_periods: Vec<usize>,
    nodes: Vec<usize>,
}

/// The rows and columns that one node adds, from these positions of the extensive form on.
struct Node {
    first_row: usize,
    first_column: usize,
    probability: f64,
}

impl ScenarioTree {
    /// The tree of the scenarios of `program`, whose core's rows and columns have these periods, from zero.
    ///
    /// Two scenarios share a node while `history(scenario, period)` is the same for both, so it must tell apart any two
    /// whose data differ by then.
    pub fn new<H: std::hash::Hash + Eq>(
        program: &TwoStageProgram,
        [row_periods, column_periods]: [&[usize]; 2],
        history: impl Fn(usize, usize) -> H,
    ) -> Result<Self, TwoStageError> {
        let core = program.core();
        check_length("the rows' periods", core.rows(), row_periods.len())?;
        check_length("the columns' periods", core.columns(), column_periods.len())?;
        let periods = row_periods.iter().chain(column_periods).max().map_or(1, |last| last + 1);
        let [(rows, row_places), (columns, column_places)] =
            [row_periods, column_periods].map(|of| by_period(of, periods));

        let (mut data, mut nodes, mut homes) = (Data::default(), Vec::<Node>::new(), Vec::new());
        let mut known = Vec::from_iter((0..periods).map(|_| HashMap::new()));
        let (mut values, mut marked) = (Array1::zeros(program.elements().len()), Vec::new());
        for scenario in 0..program.scenarios()? {
            let probability = program.scenario(scenario, values.view_mut());
            let (own, fresh, mut path) = (program.realize(values.view())?, nodes.len(), Vec::new());
            for (period, known) in known.iter_mut().enumerate() {
                let suffix = if period == 0 { String::new() } else { format!("@{}", known.len()) };
                let key = (path.last().copied(), (period > 0).then(|| history(scenario, period)));
                let node = *known.entry(key).or_insert(nodes.len());
                if node == nodes.len() {
                    nodes.push(Node { first_row: data.row_lower.len(), first_column: homes.len(), probability: 0.0 });
                    for &row in &rows[period] {
                        let name = format!("{}{suffix}", core.row_names().get(row));
                        data.push_row(&name, [own.row_lower()[row], own.row_upper()[row]]);
                    }
                    for &column in &columns[period] {
                        let name = format!("{}{suffix}", core.column_names().get(column));
                        let bounds = [own.column_lower()[column], own.column_upper()[column]];
                        let position = data.push_column(&name, own.costs()[column], bounds);
                        marked.extend(core.integer_columns().binary_search(&column).map(|_| position));
                        homes.push((node, period));
                    }
                }
                nodes[node].probability += probability;
                path.push(node);
            }
            for (column, &period) in column_periods.iter().enumerate() {
                let position = nodes[path[period]].first_column + column_places[column];
                for (row, entry) in own.matrix().column(column) {
                    if row_periods[row] < period {
                        let (column, row) = (core.column_names().get(column), core.row_names().get(row));
                        let cause = format!("column {column:?} has an entry in row {row:?} of an earlier period");
                        return Err(TwoStageError::Tree(cause));
                    } else if path[row_periods[row]] >= fresh {
                        data.columns[position].push((nodes[path[row_periods[row]]].first_row + row_places[row], entry));
                    }
                }
            }
        }
        for (cost, &(node, _)) in data.costs.iter_mut().zip(&homes).filter(|(_, home)| home.1 > 0) {
            *cost *= nodes[node].probability;
        }
        let (form, column_periods) = (data.finish(core)?, homes.into_iter().map(|home| home.1).collect());
        let nodes = known.iter().map(HashMap::len).collect();
        Ok(Self { form: form.with_integer_columns(marked)?, column_periods, nodes })
    }

    /// The whole program as one.
    pub fn extensive_form(&self) -> &LinearProgram {
        &self.form
    }

    /// The period of each of its columns.
    pub fn column_periods(&self) -> &[usize] {
        &self.column_periods
    }

    /// The number of nodes in each period. The last is the number of scenarios.
    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }
}

/// The indices that each of `count` periods holds, and the position of each index within its period.
fn by_period(periods: &[usize], count: usize) -> (Vec<Vec<usize>>, Vec<usize>) {
    let mut members = vec![Vec::new(); count];
    let place = |(index, &period): (usize, &usize)| {
        members[period].push(index);
        members[period].len() - 1
    };
    let places = periods.iter().enumerate().map(place).collect();
    (members, places)
}
