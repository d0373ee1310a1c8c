//! A simplex method in rational arithmetic. It has no tolerances, and Bland's rule makes both phases end.

use cutplane_core::LinearProgram;
use dashu_ratio::RBig;

/// What is true of a program whose numbers are exactly the doubles that it holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Truth {
    /// The double nearest to the optimum.
    Optimum(f64),
    Infeasible,
    Unbounded,
}

pub fn solve_exactly(model: &LinearProgram) -> Truth {
    let mut tableau = Tableau::of(model);
    if !tableau.find_point() {
        return Truth::Infeasible;
    }
    tableau.minimize().map_or(Truth::Unbounded, |least| {
        Truth::Optimum((least * exact(model.sense().sign()) + exact(model.constant())).to_f64().value())
    })
}

fn exact(value: f64) -> RBig {
    RBig::try_from(value).unwrap()
}

/// A column, a row's activity, or the objective.
struct Variable {
    /// Its place in Bland's order.
    rank: usize,
    value: RBig,
    lower: Option<RBig>,
    upper: Option<RBig>,
}

impl Variable {
    fn bound(&self, upwards: bool) -> Option<&RBig> {
        if upwards { self.upper.as_ref() } else { self.lower.as_ref() }
    }

    fn broken_bound(&self) -> Option<&RBig> {
        let (lower, upper) = (self.lower.as_ref(), self.upper.as_ref());
        lower.filter(|lower| self.value < **lower).or(upper.filter(|upper| self.value > **upper))
    }
}

/// `basic[i] = Σⱼ rates[i][j]·nonbasic[j]`. The objective is the last basic variable, and has no bounds.
struct Tableau {
    basic: Vec<Variable>,
    nonbasic: Vec<Variable>,
    rates: Vec<Vec<RBig>>,
}

impl Tableau {
    fn of(model: &LinearProgram) -> Self {
        let (rows, columns) = (model.rows(), model.columns());
        let variable = |rank, lower: f64, upper: f64| {
            let [lower, upper] = [lower, upper].map(|bound| bound.is_finite().then(|| exact(bound)));
            Variable { rank, value: RBig::ZERO, lower, upper }
        };
        let mut basic: Vec<_> =
            (0..rows).map(|i| variable(columns + i, model.row_lower()[i], model.row_upper()[i])).collect();
        basic.push(variable(columns + rows, f64::NEG_INFINITY, f64::INFINITY));
        let nonbasic = (0..columns).map(|j| variable(j, model.column_lower()[j], model.column_upper()[j])).collect();
        let mut rates = vec![vec![RBig::ZERO; columns]; rows];
        for (i, j, entry) in (0..columns).flat_map(|j| model.matrix().column(j).map(move |(i, entry)| (i, j, entry))) {
            rates[i][j] = exact(entry);
        }
        rates.push(model.costs().iter().map(|cost| exact(model.sense().sign() * cost)).collect());
        Self { basic, nonbasic, rates }
    }

    /// Moves each basic variable that breaks a bound onto it, until none does or one cannot be moved.
    fn find_point(&mut self) -> bool {
        let crosses = |variable: &Variable| variable.bound(false).zip(variable.bound(true)).is_some_and(|(l, u)| l > u);
        if self.basic.iter().chain(&self.nonbasic).any(crosses) {
            return false;
        }
        for j in 0..self.nonbasic.len() {
            if let Some(bound) = self.nonbasic[j].broken_bound().cloned() {
                self.step(j, &bound);
            }
        }
        loop {
            let broken = self.basic.iter().enumerate().filter_map(|(i, variable)| Some((i, variable.broken_bound()?)));
            let Some((i, bound)) = broken.min_by_key(|(i, _)| self.basic[*i].rank) else { return true };
            let change = bound - &self.basic[i].value;
            let Some((j, _)) = self.entering(i, change > RBig::ZERO) else { return false };
            self.step(j, &(change / &self.rates[i][j]));
            self.pivot(i, j);
        }
    }

    /// The least objective from a feasible point, unless there is none.
    fn minimize(&mut self) -> Option<RBig> {
        let objective = self.basic.len() - 1;
        while let Some((j, upwards)) = self.entering(objective, false) {
            let limit = |variable: &Variable, rate: &RBig, row: Option<usize>| {
                let step = (variable.bound(upwards == (*rate > RBig::ZERO))? - &variable.value) / rate;
                Some((if upwards { step } else { -step }, variable.rank, row))
            };
            let moving = (0..objective).filter(|&i| !self.rates[i][j].is_zero());
            let limits = moving.filter_map(|i| limit(&self.basic[i], &self.rates[i][j], Some(i)));
            let (length, _, row) = limits.chain(limit(&self.nonbasic[j], &RBig::ONE, None)).min()?;
            self.step(j, &if upwards { length } else { -length });
            row.into_iter().for_each(|i| self.pivot(i, j));
        }
        Some(self.basic[objective].value.clone())
    }

    /// The first nonbasic variable with room to move basic variable `i` the given way, and whether it rises itself.
    fn entering(&self, i: usize, upwards: bool) -> Option<(usize, bool)> {
        let rates = self.rates[i].iter().enumerate().filter(|(_, rate)| !rate.is_zero());
        let moves = rates.map(|(j, rate)| (j, upwards == (*rate > RBig::ZERO)));
        let has_room = |&(j, rises): &(usize, bool)| self.nonbasic[j].bound(rises) != Some(&self.nonbasic[j].value);
        moves.filter(has_room).min_by_key(|&(j, _)| self.nonbasic[j].rank)
    }

    fn step(&mut self, j: usize, change: &RBig) {
        self.nonbasic[j].value += change;
        self.basic.iter_mut().zip(&self.rates).for_each(|(variable, rates)| variable.value += &rates[j] * change);
    }

    fn pivot(&mut self, i: usize, j: usize) {
        let mut solved = std::mem::take(&mut self.rates[i]);
        let divisor = -std::mem::replace(&mut solved[j], RBig::NEG_ONE);
        solved.iter_mut().for_each(|rate| *rate /= &divisor);
        for rates in self.rates.iter_mut().filter(|rates| rates.get(j).is_some_and(|rate| !rate.is_zero())) {
            let factor = std::mem::take(&mut rates[j]);
            let terms = rates.iter_mut().zip(&solved).filter(|(_, term)| !term.is_zero());
            terms.for_each(|(rate, term)| *rate += &factor * term);
        }
        self.rates[i] = solved;
        std::mem::swap(&mut self.basic[i], &mut self.nonbasic[j]);
    }
}
