//! What a tree search asks of a basis: further columns, and a look ahead.

use super::{End, Entries, Simplex, Stand};

impl Simplex {
    /// Adds nonnegative `columns`, each with its cost, after the others. The basis stays.
    pub fn add_columns(&mut self, columns: Vec<(f64, Vec<(usize, f64)>)>) {
        fn insert<T: Clone>(vector: &mut Vec<T>, at: usize, count: usize, value: T) {
            vector.splice(at..at, vec![value; count]);
        }
        let (at, count) = (self.width(), columns.len());
        let (costs, mut columns): (Vec<f64>, Vec<Entries>) = columns.into_iter().unzip();
        for (j, column) in (at..).zip(&mut columns) {
            for (i, value) in column {
                *value /= -self.scales[at + *i];
                self.rows[*i].push((j, *value));
            }
        }
        self.columns.splice(at..at, columns);
        self.true_costs.splice(at..at, costs);
        for (vector, value) in [(&mut self.scales, 1.0), (&mut self.edge_weights, 1.0)] {
            insert(vector, at, count, value);
        }
        for vector in [&mut self.costs, &mut self.values, &mut self.reduced, &mut self.zeros] {
            insert(vector, at, count, 0.0);
        }
        for vector in [&mut self.true_bounds, &mut self.bounds] {
            insert(vector, at, count, (0.0, f64::INFINITY));
        }
        insert(&mut self.stands, at, count, Stand::Lower);
        self.basic.iter_mut().filter(|j| **j >= at).for_each(|j| *j += count);
        self.duals_are_stale = true;
    }

    /// The objective of the present basic solution.
    pub fn objective(&self) -> f64 {
        self.true_costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum()
    }

    /// How far the objective rises from this optimum in at most `max_steps` steps, under other `bounds` of some
    /// columns. It is infinite if they leave no point. The basis stays.
    pub fn probe(&mut self, bounds: impl IntoIterator<Item = (usize, [f64; 2])>, max_steps: usize) -> f64 {
        if !self.factor.is_fresh() {
            self.refresh();
        }
        let matrix = (std::mem::take(&mut self.columns), std::mem::take(&mut self.rows));
        let mut trial = self.clone();
        (trial.columns, trial.rows) = matrix;
        bounds.into_iter().for_each(|(column, [lower, upper])| trial.set_bounds(column, lower, upper));
        let is_infeasible = matches!(trial.solve(max_steps), End::Infeasible(_));
        let gain = if is_infeasible { f64::INFINITY } else { trial.objective() - self.objective() };
        (self.columns, self.rows) = (trial.columns, trial.rows);
        gain
    }
}
