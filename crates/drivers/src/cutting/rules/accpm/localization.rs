//! The localization set, kept in step with the model from one call to the next.

use std::collections::BTreeSet;

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Region};
use cutplane_barrier::master::Role;
use cutplane_restart::{Restart, RestartStrategy};
use ndarray::Array1;

use crate::cutting::model::{Kind, Model};
use crate::cutting::rule::News;

/// Without a centre to start from, no slack starts below this share of what the gap amounts to along its normal.
const COLD_SLACK: f64 = 0.1;
/// The objective cut's weight for each of the oracle's cuts. The survey's one takes as many calls and more Newton steps.
const OBJECTIVE_WEIGHT: f64 = 0.5;

#[derive(Debug)]
pub(super) struct Localization {
    /// In the model's variables `z`. The lasting columns come first, then the cuts, labelled with their ids.
    pub region: Region,
    strategy: Box<dyn RestartStrategy>,
    /// The model's columns for the box, the known inequalities and the objective cut.
    lasting: Vec<usize>,
    /// Its columns for the known equations and the fixed variables.
    equations: Vec<usize>,
    /// The model's origin and heights when the region last followed it.
    origin: Array1<f64>,
    /// Cuts with this id or a later one have not been offered to the strategy.
    first_unseen: u64,
    /// The cuts that the strategy weakened. They get their true form back after one centring.
    weakened: BTreeSet<usize>,
}

impl Localization {
    /// Holds all of the model, with the iterate at the best point.
    pub fn new(model: &Model, news: &News, strategy: Box<dyn RestartStrategy>) -> Result<Self, CentreError> {
        let roles = model.roles();
        let is_lasting = |&j: &usize| roles[j] == Role::Inequality || j == model.level_column();
        let lasting: Vec<usize> = (0..model.cuts().start).filter(is_lasting).collect();
        let mut region = Region::new(Array1::zeros(model.matrix.rows()));
        let (gap, steepness) = (news.gap(model), news.steepness(model).max(news.tolerance));
        for j in lasting.iter().copied().chain(model.cuts()) {
            let room = match model.records[j].kind {
                Kind::Level => gap,
                Kind::Optimality(_) => gap / model.components as f64,
                _ => (gap / steepness).min(1.0) * model.sizes[j],
            };
            let (row, slack) = (row(model, j), model.rhs[j].abs().max(COLD_SLACK * room));
            region.add_at(&row, slack, row.weight / slack)?;
        }
        let equations = (0..model.cuts().start).filter(|&j| roles[j] == Role::Equation).collect();
        let weakened = BTreeSet::new();
        Ok(Self { region, strategy, lasting, equations, origin: origin(model), first_unseen: next_id(model), weakened })
    }

    /// Takes over the model's origin, box, best value and deletions, and restarts from its new cuts.
    pub fn follow(&mut self, model: &Model, news: &News) -> Result<(), CentreError> {
        let last_origin = std::mem::replace(&mut self.origin, origin(model));
        self.region.move_origin((&self.origin - &last_origin).view())?;
        let equations: Vec<Inequality> = self.equations.iter().map(|&j| row(model, j)).collect();
        if !equations.is_empty() {
            self.region.set_equations(&equations)?;
        }
        let weakened = std::mem::take(&mut self.weakened);
        self.region.retain(|_, label| label.is_none_or(|id| column(model, id).is_some() && !weakened.contains(&id)));
        let restored: Vec<Inequality> =
            weakened.iter().filter_map(|&id| Some(row(model, column(model, id)?))).collect();
        Restart::InfeasibleNewton.strategy().add_cuts(&mut self.region, &restored)?;

        let columns = self.columns(model);
        self.admit(model, news, &columns)?;
        columns.iter().enumerate().try_for_each(|(index, &j)| self.region.shift(index, model.rhs[j], weight(model, j)))
    }

    /// Offers the strategy the cuts that it has not seen, and those that it dropped and the oracle has repeated.
    fn admit(&mut self, model: &Model, news: &News, present: &[usize]) -> Result<(), CentreError> {
        let mut is_wanted: Vec<bool> = model.records.iter().map(|record| record.id >= self.first_unseen).collect();
        news.columns.iter().for_each(|&j| is_wanted[j] = true);
        present.iter().for_each(|&j| is_wanted[j] = false);
        self.first_unseen = self.first_unseen.max(next_id(model));
        let cuts: Vec<Inequality> = model.cuts().filter(|&j| is_wanted[j]).map(|j| row(model, j)).collect();
        self.strategy.add_cuts(&mut self.region, &cuts)?;
        for (index, cut) in (present.len()..).zip(&cuts) {
            if self.region.inequality(index).is_some_and(|kept| kept.normal != cut.normal) {
                self.weakened.extend(cut.label);
            }
        }
        Ok(())
    }

    pub fn recentre(&mut self, centring: &Centring) -> Result<usize, CentreError> {
        self.strategy.recentre(&mut self.region, centring)
    }

    /// The barrier's parameter ν: the sum of its weights.
    pub fn total_weight(&self, model: &Model) -> f64 {
        (self.region.len() - 1) as f64 + weight(model, model.level_column())
    }

    /// The multiplier of each of the model's columns, relative to the objective cut's.
    pub fn weights(&mut self, model: &Model) -> Result<Vec<f64>, CentreError> {
        let mut weights = vec![0.0; model.len()];
        self.columns(model).into_iter().zip(self.region.multipliers()).for_each(|(j, &x)| weights[j] = x);
        self.equations.iter().zip(self.region.equation_multipliers()?).for_each(|(&j, u)| weights[j] = u);
        let share = weights[model.level_column()];
        Ok(weights.into_iter().map(|weight| weight / share).collect())
    }

    /// The model's column for each inequality.
    fn columns(&self, model: &Model) -> Vec<usize> {
        let cuts = self.region.labels().iter().filter_map(|label| column(model, (*label)?));
        self.lasting.iter().copied().chain(cuts).collect()
    }
}

fn origin(model: &Model) -> Array1<f64> {
    model.origin.iter().chain(&model.heights).copied().collect()
}

fn next_id(model: &Model) -> u64 {
    model.records.last().map_or(0, |record| record.id + 1)
}

fn column(model: &Model, id: usize) -> Option<usize> {
    model.records.binary_search_by_key(&(id as u64), |record| record.id).ok()
}

/// The objective cut gains weight with the oracle's cuts, which would otherwise push the centre up against it.
fn weight(model: &Model, column: usize) -> f64 {
    if column == model.level_column() { (OBJECTIVE_WEIGHT * model.cuts().len() as f64).max(1.0) } else { 1.0 }
}

fn row(model: &Model, column: usize) -> Inequality {
    model.inequality(column).weighted(weight(model, column))
}
