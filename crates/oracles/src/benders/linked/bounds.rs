//! Rows that hold a single column, as bounds on it.

use cutplane_core::{LinearProgram, SparseMatrix};

/// The bounds that `lower ≤ entry·y ≤ upper` puts on `y`, as `(side, row bound)`: side 0 is the lower one.
pub(super) fn sides(entry: f64, [lower, upper]: [f64; 2]) -> impl Iterator<Item = (usize, f64)> {
    let is_flipped = usize::from(entry < 0.0);
    [(is_flipped, lower), (1 - is_flipped, upper)].into_iter().filter(|side| side.1.is_finite())
}

/// Each column's bounds under its own rows.
pub(super) struct Tightened {
    pub bounds: Vec<[f64; 2]>,
    /// For each side, the row that gives it, and its entry.
    sources: Vec<[Option<(usize, f64)>; 2]>,
}

impl Tightened {
    pub fn of(model: &LinearProgram, by_rows: &SparseMatrix) -> Self {
        let own = model.column_lower().into_iter().zip(model.column_upper());
        let mut bounds: Vec<[f64; 2]> = own.map(|(&lower, &upper)| [lower, upper]).collect();
        let mut sources = vec![[None; 2]; model.columns()];
        for row in (0..model.rows()).filter(|&row| by_rows.column(row).len() == 1) {
            for (column, entry) in by_rows.column(row) {
                for (side, bound) in sides(entry, [model.row_lower()[row], model.row_upper()[row]]) {
                    if [1.0, -1.0][side] * (bound / entry - bounds[column][side]) > 0.0 {
                        bounds[column][side] = bound / entry;
                        sources[column][side] = Some((row, entry));
                    }
                }
            }
        }
        Self { bounds, sources }
    }

    /// The multipliers on the `rows` by which the bounds of some column cross the furthest, if any cross.
    pub fn crossing(&self, rows: usize) -> Option<Vec<f64>> {
        let depth = |[lower, upper]: [f64; 2]| (lower - upper) / (lower.abs() + upper.abs());
        let crossed = self.bounds.iter().zip(&self.sources).filter(|(bounds, _)| bounds[0] > bounds[1]);
        let (_, sources) = crossed.max_by(|a, b| depth(*a.0).total_cmp(&depth(*b.0)))?;
        let mut ray = vec![0.0; rows];
        for (source, sign) in sources.iter().zip([1.0, -1.0]) {
            source.inspect(|&(row, entry)| ray[row] += sign / entry);
        }
        Some(ray)
    }

    /// Hands each reduced cost under `duals` and the `costs` on to the row that gives the bound which it leans on.
    pub fn lean_on_rows(&self, model: &LinearProgram, costs: impl Iterator<Item = f64>, duals: &mut [f64]) {
        for ((column, sources), cost) in self.sources.iter().enumerate().zip(costs) {
            let reduced = cost - model.matrix().column_dot(column, duals);
            if let Some((row, entry)) = sources[usize::from(reduced < 0.0)] {
                duals[row] += reduced / entry;
            }
        }
    }
}
