//! Removes the rows and columns whose fate the bounds alone decide.
//!
//! Forcing rows matter most: they leave a program without an interior, and column generation would discover their
//! columns one by one. The reductions run in rounds over the columns, so no transpose is needed. At any sign of
//! infeasibility presolve gives up, and the method finds the certificate on the whole model.

use cutplane_core::{LinearProgram, ModelError, without_rounding};

use super::{Reduced, Undo, is_worth_a_copy, must_stop};

const MAX_ROUNDS: usize = 30;
/// What its rows do to a column, as bits.
const HOLDS_UP: u8 = 1;
const HOLDS_DOWN: u8 = 2;
const TIGHTENS: u8 = 4;

/// A bound of `column` that `row` implied.
pub(super) struct Tightening {
    column: usize,
    row: usize,
    entry: f64,
    is_lower: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Stays,
    Gone,
    /// Its one column gets its bounds.
    Singleton,
    /// It holds only with every column at the bound that makes it least, or else greatest.
    Forcing {
        least: bool,
    },
}

/// The range of a row's activity over the live columns.
#[derive(Clone, Copy, Default)]
struct Activity {
    least: f64,
    most: f64,
    entries: usize,
}

struct Presolve<'a> {
    model: &'a LinearProgram,
    lower: Vec<f64>,
    upper: Vec<f64>,
    live: Vec<usize>,
    fates: Vec<Fate>,
    /// What the fixed columns add to each row, and the sum of those terms' magnitudes.
    settled: Vec<(f64, f64)>,
    tightenings: Vec<Tightening>,
}

/// The reduced model, if it is much smaller.
pub(super) fn reduce(model: &LinearProgram) -> Result<Option<Reduced<'_>>, ModelError> {
    let mut state = Presolve {
        model,
        lower: model.column_lower().to_vec(),
        upper: model.column_upper().to_vec(),
        live: (0..model.columns()).collect(),
        fates: vec![Fate::Stays; model.rows()],
        settled: vec![(0.0, 0.0); model.rows()],
        tightenings: Vec::new(),
    };
    state.retire_fixed_columns();
    for _ in 0..MAX_ROUNDS {
        let before = state.size();
        if must_stop(model) || state.judge_rows().and_then(|()| state.tighten_columns()).is_none() {
            return Ok(None);
        }
        state.retire_fixed_columns();
        if 200 * (before - state.size()) <= before {
            break;
        }
    }
    let rows: Vec<usize> = (0..model.rows()).filter(|&row| state.fates[row] == Fate::Stays).collect();
    if !is_worth_a_copy(model, rows.len(), state.live.len()) {
        return Ok(None);
    }
    let sides: Vec<_> = rows.iter().map(|&row| state.row_bounds(row)).collect();
    let Presolve { lower, upper, live, tightenings, .. } = state;
    Reduced::new(model, (rows, &sides), (live, lower, &upper), Undo::Tightenings(tightenings)).map(Some)
}

impl Presolve<'_> {
    fn size(&self) -> usize {
        self.live.len() + self.fates.iter().filter(|fate| **fate == Fate::Stays).count()
    }

    /// A row's bounds on the activity of the live columns.
    fn row_bounds(&self, row: usize) -> [f64; 2] {
        let (settled, terms) = self.settled[row];
        [self.model.row_lower()[row], self.model.row_upper()[row]].map(|bound| without_rounding(bound - settled, terms))
    }

    fn retire_fixed_columns(&mut self) {
        self.live.retain(|&column| {
            let (value, stays) = (self.lower[column], self.lower[column] < self.upper[column]);
            if !stays && value != 0.0 {
                for (row, entry) in self.model.matrix().column(column) {
                    self.settled[row].0 += entry * value;
                    self.settled[row].1 += (entry * value).abs();
                }
            }
            stays
        });
    }

    /// Decides the fate of each row. `None` if one cannot hold.
    fn judge_rows(&mut self) -> Option<()> {
        let mut activities = vec![Activity::default(); self.model.rows()];
        for &column in &self.live {
            let (lower, upper) = (self.lower[column], self.upper[column]);
            self.model.matrix().column(column).filter(|&(_, entry)| entry != 0.0).for_each(|(row, entry)| {
                let (activity, one, other) = (&mut activities[row], entry * lower, entry * upper);
                activity.least += if one < other { one } else { other };
                activity.most += if one < other { other } else { one };
                activity.entries += 1;
            });
        }
        for (row, Activity { least, most, entries }) in activities.into_iter().enumerate() {
            let [lower, upper] = self.row_bounds(row);
            self.fates[row] = match self.fates[row] {
                Fate::Stays if least > upper || most < lower => return None,
                Fate::Stays if least >= lower && most <= upper => Fate::Gone,
                Fate::Stays if least == upper || most == lower => Fate::Forcing { least: least == upper },
                Fate::Stays if entries == 1 => Fate::Singleton,
                Fate::Stays => Fate::Stays,
                _ => Fate::Gone,
            };
        }
        Some(())
    }

    /// Applies the rows' fates, and fixes each column that nothing keeps from its cheaper bound. `None` if bounds cross.
    fn tighten_columns(&mut self) -> Option<()> {
        // What each row does to a column with a positive entry in it, and to one with a negative entry.
        let effect = |(row, fate): (usize, &Fate)| match fate {
            Fate::Gone => [0; 2],
            Fate::Stays => {
                let [below, above] =
                    [self.model.row_lower(), self.model.row_upper()].map(|sides| u8::from(sides[row].is_finite()));
                [below * HOLDS_UP + above * HOLDS_DOWN, above * HOLDS_UP + below * HOLDS_DOWN]
            }
            Fate::Singleton | Fate::Forcing { .. } => [TIGHTENS; 2],
        };
        let effects = Vec::from_iter(self.fates.iter().enumerate().map(effect));
        for &column in &self.live {
            let (old_lower, old_upper) = (self.lower[column], self.upper[column]);
            let entries = self.model.matrix().column(column).filter(|&(_, entry)| entry != 0.0);
            let effect = entries.clone().fold(0, |all, (row, entry)| all | effects[row][usize::from(entry < 0.0)]);
            let (mut lower, mut upper) = (old_lower, old_upper);
            for (row, entry) in entries.take_while(|_| effect & TIGHTENS != 0) {
                let (least, most) = match self.fates[row] {
                    Fate::Gone | Fate::Stays => continue,
                    Fate::Singleton => {
                        let [one, other] = self.row_bounds(row).map(|bound| bound / entry);
                        (one.min(other), one.max(other))
                    }
                    Fate::Forcing { least } if least == (entry > 0.0) => (old_lower, old_lower),
                    Fate::Forcing { .. } => (old_upper, old_upper),
                };
                for (is_lower, _) in [(true, least > lower), (false, most < upper)].into_iter().filter(|side| side.1) {
                    self.tightenings.push(Tightening { column, row, entry, is_lower });
                }
                (lower, upper) = (lower.max(least), upper.min(most));
            }
            if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
                return None;
            }
            let cost = self.model.sense().sign() * self.model.costs()[column];
            if effect & HOLDS_UP == 0 && cost >= 0.0 && lower.is_finite() {
                upper = lower;
            } else if effect & HOLDS_DOWN == 0 && cost <= 0.0 && upper.is_finite() {
                lower = upper;
            }
            (self.lower[column], self.upper[column]) = (lower, upper);
        }
        Some(())
    }
}

impl Tightening {
    /// Moves a reduced cost that leans on the implied bound to the row that implied it.
    pub fn undo(&self, prices: &mut [f64], reduced_cost: impl Fn(usize, &[f64]) -> f64, sign: f64) {
        let reduced = reduced_cost(self.column, prices);
        if (sign * reduced > 0.0) == self.is_lower {
            prices[self.row] += reduced / self.entry;
        }
    }
}
