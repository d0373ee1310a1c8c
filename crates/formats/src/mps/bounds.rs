//! The columns' bounds and integer marks, as `BOUNDS` states or implies them.

use super::fields::{Fields, Pair};
use super::sets::Sets;
use super::value::limit;
use crate::error::{Fault, invalid, quoted};
use crate::name_table::NameTable;
use crate::warnings::Warnings;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum BoundKind {
    Lower,
    Upper,
    Fixed,
    Free,
    NoLower,
    NoUpper,
    Binary,
    IntegerLower,
    IntegerUpper,
}

impl BoundKind {
    pub fn from_code(code: &[u8]) -> Option<Self> {
        match &<[u8; 2]>::try_from(code).ok()?.map(|byte| byte.to_ascii_uppercase()) {
            b"LO" => Some(Self::Lower),
            b"UP" => Some(Self::Upper),
            b"FX" => Some(Self::Fixed),
            b"FR" => Some(Self::Free),
            b"MI" => Some(Self::NoLower),
            b"PL" => Some(Self::NoUpper),
            b"BV" => Some(Self::Binary),
            b"LI" => Some(Self::IntegerLower),
            b"UI" => Some(Self::IntegerUpper),
            _ => None,
        }
    }

    pub fn needs_number(self) -> bool {
        !matches!(self, Self::Free | Self::NoLower | Self::NoUpper | Self::Binary)
    }

    /// The lower and the upper bound that a line of this kind states.
    fn states(self, number: f64) -> (Option<f64>, Option<f64>) {
        match self {
            Self::Lower | Self::IntegerLower => (Some(number), None),
            Self::Upper | Self::IntegerUpper => (None, Some(number)),
            Self::Fixed => (Some(number), Some(number)),
            Self::Free => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            Self::NoLower => (Some(f64::NEG_INFINITY), None),
            Self::NoUpper => (None, Some(f64::INFINITY)),
            Self::Binary => (Some(0.0), Some(1.0)),
        }
    }
}

/// The bounds of a finished model.
pub(super) struct FinishedBounds {
    /// The lower and the upper bounds, unless they are `x ≥ 0` throughout.
    pub sides: Option<(Vec<f64>, Vec<f64>)>,
    pub integer_columns: Vec<usize>,
}

/// Stands for a bound that no line has stated. No number in a file reads as NaN.
const UNSTATED: f64 = f64::NAN;

#[derive(Default)]
pub(super) struct Bounds {
    /// Empty until a bound is stated, and likewise `upper`.
    lower: Vec<f64>,
    upper: Vec<f64>,
    integer_columns: Vec<usize>,
    sets: Sets,
    /// The column of the line above. Writers list bounds in the order of the columns.
    last_column: usize,
}

impl Bounds {
    pub fn set(
        &mut self,
        fields: Fields,
        columns: &NameTable,
        line: u64,
        warnings: &mut Warnings,
    ) -> Result<(), Fault> {
        let Pair { name, number } = fields.first;
        let kind = BoundKind::from_code(fields.code).ok_or_else(|| unknown_code(fields.code, name))?;
        let column = columns.find_near(name, self.last_column).ok_or_else(|| {
            invalid!("BOUNDS names column {}, which COLUMNS does not list{}", quoted(name), columns.suggestion(name))
        })?;
        self.last_column = column;
        let what = || format!("the {} bound of column {}", String::from_utf8_lossy(fields.code), quoted(name));
        let (lower, upper) = kind.states(match number {
            [] if kind.needs_number() => return Err(invalid!("{} has no number", what())),
            [] => 0.0,
            _ => limit(number, what, line, warnings)?,
        });
        if !self.sets.admits(fields.name, "BOUNDS", line, warnings) {
            return Ok(());
        }
        if lower == Some(f64::INFINITY) || upper == Some(f64::NEG_INFINITY) {
            return Err(invalid!("{} is {}, an infinity that no value can meet", what(), quoted(number)));
        }
        self.make_room(columns.len());
        self.lower[column] = lower.unwrap_or(self.lower[column]);
        self.upper[column] = upper.unwrap_or(self.upper[column]);
        if matches!(kind, BoundKind::Binary | BoundKind::IntegerLower | BoundKind::IntegerUpper) {
            self.integer_columns.push(column);
        }
        Ok(())
    }

    fn make_room(&mut self, columns: usize) {
        self.lower.resize(columns, UNSTATED);
        self.upper.resize(columns, UNSTATED);
    }

    /// Fills in the bounds that no line stated. The `marked` columns stood between integer markers.
    pub fn finish(mut self, columns: &NameTable, mut marked: Vec<usize>, warnings: &mut Warnings) -> FinishedBounds {
        self.bound_bare_integers(columns, &marked, warnings);
        for (column, (lower, upper)) in self.lower.iter_mut().zip(&mut self.upper).enumerate() {
            if upper.is_nan() {
                *upper = f64::INFINITY;
            }
            if lower.is_nan() && *upper < 0.0 {
                *lower = f64::NEG_INFINITY;
                warnings.add("negative upper bounds without a lower bound", None, || {
                    let name = quoted(&*columns.name(column));
                    format!("column {name} has the upper bound {upper} and no lower bound, which is taken as -infinity")
                });
            } else if lower.is_nan() {
                *lower = 0.0;
            }
        }
        marked.append(&mut self.integer_columns);
        FinishedBounds { sides: (!self.lower.is_empty()).then_some((self.lower, self.upper)), integer_columns: marked }
    }

    fn bound_bare_integers(&mut self, columns: &NameTable, marked: &[usize], warnings: &mut Warnings) {
        let (mut first, mut count) = (None, 0);
        for &column in marked {
            self.make_room(columns.len());
            if self.lower[column].is_nan() && self.upper[column].is_nan() {
                self.upper[column] = 1.0;
                first.get_or_insert(column);
                count += 1;
            }
        }
        if let Some(first) = first {
            let first = quoted(&*columns.name(first));
            let which = if count == 1 { first } else { format!("{count} of them, first {first}") };
            warnings.note(None, format!("marked integer columns without bounds are taken to lie in [0, 1]: {which}"));
        }
    }
}

fn unknown_code(code: &[u8], column: &[u8]) -> Fault {
    match &code.to_ascii_uppercase()[..] {
        b"SC" => Fault::Unsupported(format!("semi-continuous variables (SC bound of column {})", quoted(column))),
        b"SI" => Fault::Unsupported(format!("semi-integer variables (SI bound of column {})", quoted(column))),
        _ => invalid!("{} is no bound type; the types are LO, UP, FX, FR, MI, PL, BV, LI and UI", quoted(code)),
    }
}
