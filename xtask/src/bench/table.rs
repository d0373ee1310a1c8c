//! Markdown tables that also read well as plain text.

use std::fmt;

/// Stands for a figure that was not measured.
pub const ABSENT: &str = "-";

/// A table whose first column holds names, and the others figures.
pub struct Table {
    /// The titles, then the body.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(titles: &[&str]) -> Self {
        Self { rows: vec![titles.iter().map(|&title| title.to_owned()).collect()] }
    }

    pub fn push(&mut self, cells: impl Into<Vec<String>>) {
        let cells = cells.into();
        assert_eq!(cells.len(), self.rows[0].len(), "a row has one cell for each title");
        self.rows.push(cells);
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let mut rule: Vec<String> = widths.iter().map(|width| format!("{:->width$}", ":")).collect();
        rule[0] = "-".repeat(widths[0]);
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            write!(formatter, "| {:<1$} |", row[0], widths[0])?;
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                write!(formatter, " {cell:>width$} |")?;
            }
            writeln!(formatter)?;
        }
        Ok(())
    }
}

/// A positive figure, to three significant digits or to the unit.
pub fn figure(value: f64) -> String {
    if !value.is_finite() {
        return ABSENT.to_owned();
    }
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 5.0) as usize;
    format!("{value:.decimals$}")
}

/// A relative error, to two significant digits.
pub fn error(value: Option<f64>) -> String {
    match value {
        Some(0.0) => "0".to_owned(),
        Some(value) => format!("{value:.1e}"),
        None => ABSENT.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_align_left_and_figures_right() {
        let mut table = Table::new(&["name", "time"]);
        table.push(["a".to_owned(), "1".to_owned()]);
        assert_eq!(table.to_string(), "| name | time |\n| ---- | ---: |\n| a    |    1 |\n");
    }

    #[test]
    fn figures_keep_three_digits() {
        assert_eq!([0.012_345, 1.0, 45.67, 1234.4, f64::NAN].map(figure), ["0.0123", "1.00", "45.7", "1234", "-"]);
    }
}
