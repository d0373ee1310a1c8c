//! Generalised assignment, where a penalty all but forbids some pairs.

use cutplane_core::{Assignment, LinearProgram, Sense, SparseMatrix};
use cutplane_solve::solve_assignment;
use ndarray::Array2;

use super::{Answer, Case, Dice};
use crate::simplex::solve_exactly;

pub fn draw(dice: &mut Dice) -> Case {
    let (agents, jobs) = (dice.count(1, 3), dice.count(2, 6));
    let costs = Array2::from_shape_simple_fn((agents, jobs), || {
        dice.penalty.filter(|_| dice.chance(0.3)).unwrap_or_else(|| dice.whole(1, 20))
    });
    let weights = Array2::from_shape_simple_fn((agents, jobs), || dice.count(1, 9) as u64);
    let capacities: Vec<u64> = (0..agents).map(|_| (dice.count(4, 9) * jobs / agents) as u64).collect();

    // A column for every set of jobs that an agent can take.
    let (mut columns, mut prices) = (Vec::new(), Vec::new());
    for (agent, set) in (0..agents).flat_map(|agent| (0..1 << jobs).map(move |set| (agent, set))) {
        let taken = (0..jobs).filter(move |job| set >> job & 1 == 1);
        if taken.clone().map(|job| weights[(agent, job)]).sum::<u64>() <= capacities[agent] {
            prices.push(taken.clone().map(|job| costs[(agent, job)]).sum::<f64>());
            columns.push(taken.chain([jobs + agent]).map(|row| (row, 1.0)));
        }
    }
    let (matrix, ones) = (SparseMatrix::from_columns(jobs + agents, columns).unwrap(), vec![1.0; jobs + agents]);
    let truth = solve_exactly(&LinearProgram::new(matrix, prices, ones.clone(), ones).unwrap());

    let (currency, grain) = (dice.unit(), dice.unit().max(1.0) as u64);
    let model =
        Assignment::new(costs * currency, weights * grain, Vec::from_iter(capacities.iter().map(|room| room * grain)))
            .unwrap();
    let solve = move |options| {
        let cutplane_core::LagrangianSolution { status, objective, bound, work, .. } =
            solve_assignment(&model, &options)?;
        Ok(Answer { status, objective, bound, iterations: work.iterations, was_solved_whole: false })
    };
    Case { truth, sense: Sense::Minimize, currency, solve: Box::new(solve) }
}
