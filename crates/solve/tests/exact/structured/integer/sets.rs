//! Set partitioning, covering and packing, with the columns listed or from a pricer.

use cutplane_core::{LinearProgram, LpSolution, Sense, SparseMatrix};
use cutplane_formats::Model;
use cutplane_oracles::{Column, PricingRequest};
use cutplane_solve::{ModelOptions, branch_and_price};
use ndarray::Array1;

use super::super::{Case, Dice};
use super::{answer_of, check_point, searched};
use crate::simplex::Truth;

const PARTITION: [f64; 2] = [1.0, 1.0];
const COVER: [f64; 2] = [1.0, f64::INFINITY];
const PACKING: [f64; 2] = [f64::NEG_INFINITY, 1.0];

struct Sets {
    rows: usize,
    bounds: [f64; 2],
    sense: Sense,
    /// The cost of each, and its rows in no order.
    sets: Vec<(f64, Vec<usize>)>,
}

impl Sets {
    fn new(bounds: [f64; 2], dice: &mut Dice) -> Self {
        let (rows, dearest) = (dice.count(3, 9), [1, 5, 100][dice.count(0, 2)]);
        let sense = if dice.chance(0.3) { Sense::Maximize } else { Sense::Minimize };
        let sign = if bounds == PACKING { -sense.sign() } else { sense.sign() };
        let count = dice.count(2 * rows, 8 * rows);
        let set = |_| {
            let mut left = Vec::from_iter(0..rows);
            let size = if dice.chance(0.05) { 1 } else { dice.count(2, 4).min(rows) };
            let members = Vec::from_iter((0..size).map(|_| left.swap_remove(dice.count(0, left.len() - 1))));
            let penalty = dice.penalty.filter(|_| size == 1);
            (sign * penalty.unwrap_or_else(|| dice.whole(1, dearest)), members)
        };
        Self { rows, bounds, sense, sets: (0..count).map(set).collect() }
    }

    /// From the least cost at which each subset of the rows is covered.
    fn truth(&self) -> Truth {
        let (sign, mut least) = (self.sense.sign(), vec![f64::INFINITY; 1 << self.rows]);
        least[0] = 0.0;
        for (cost, members) in &self.sets {
            let set: usize = members.iter().map(|row| 1 << row).sum();
            for covered in (0..least.len()).filter(|covered| self.bounds == COVER || covered & set == 0) {
                least[covered | set] = least[covered | set].min(least[covered] + sign * cost);
            }
        }
        let allowed = if self.bounds == PACKING { &least[..] } else { &least[least.len() - 1..] };
        let best = allowed.iter().copied().fold(f64::INFINITY, f64::min);
        if best.is_finite() { Truth::Optimum(sign * best) } else { Truth::Infeasible }
    }

    fn program(&self, currency: f64) -> LinearProgram {
        let entries = self.sets.iter().map(|set| set.1.iter().map(|&row| (row, 1.0)));
        let (matrix, [lower, upper]) = (SparseMatrix::from_columns(self.rows, entries), self.bounds);
        let costs = Vec::from_iter(self.sets.iter().map(|set| set.0 * currency));
        let program = LinearProgram::new(matrix.unwrap(), costs, vec![lower; self.rows], vec![upper; self.rows]);
        program.unwrap().with_sense(self.sense).with_integer_columns((0..self.sets.len()).collect()).unwrap()
    }
}

pub fn draw_listed(dice: &mut Dice) -> Case {
    let (sets, currency) = (Sets::new([PARTITION, PARTITION, COVER, PACKING][dice.count(0, 3)], dice), dice.unit());
    let (plain, model) = (sets.program(1.0), Model::Linear(sets.program(currency).into()));
    let solve = move |options| {
        searched((&model, &ModelOptions::default(), &options), |found: &LpSolution| {
            check_point(&plain, found.values.clone(), found.objective.map(|it| it / currency))
        })
    };
    Case { truth: sets.truth(), sense: sets.sense, currency, solve: Box::new(solve) }
}

pub fn draw_priced(dice: &mut Dice) -> Case {
    let (sets, currency) = (Sets::new(PARTITION, dice), dice.unit());
    let (are_routes, step, most) = (dice.chance(0.5), dice.chance(0.5).then_some(currency), dice.count(1, 10));
    let columns = Vec::from_iter(sets.sets.iter().enumerate().map(|(place, (cost, members))| {
        let column = Column::new(cost * currency, members.iter().map(|&row| (row, 1.0)), place);
        if are_routes { column.with_pairs(members.windows(2).map(|pair| [pair[0], pair[1]])) } else { column }
    }));
    let master = LinearProgram::from_rows(vec![1.0; sets.rows], vec![1.0; sets.rows]).unwrap().with_sense(sets.sense);
    let plain = sets.program(1.0);
    let solve = move |options| {
        let mut pricer = |request: &PricingRequest<'_>| {
            let mut allowed = Vec::from_iter(columns.iter().filter(|column| request.allows(column)));
            allowed.sort_by(|a, b| request.reduced_cost(a).total_cmp(&request.reduced_cost(b)));
            Ok(allowed.into_iter().take(most).cloned().collect())
        };
        let found = branch_and_price(&master, &mut pricer, step, &options)?;
        let point = found.solution.values.as_ref().map(|values| {
            let mut point = Array1::zeros(columns.len());
            found.columns.iter().zip(values).for_each(|(column, value)| point[column.tag] += value);
            point
        });
        check_point(&plain, point, found.solution.objective.map(|it| it / currency))?;
        Ok(answer_of((&found.solution).into(), &[]))
    };
    Case { truth: sets.truth(), sense: sets.sense, currency, solve: Box::new(solve) }
}
