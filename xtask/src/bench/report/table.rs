//! Markdown tables that also read well as plain text.

use std::fmt;

use super::markdown::escape;

/// Stands for a figure that was not measured.
const ABSENT: &str = "-";
/// Cells are padded to a common width, up to this.
const WIDEST: usize = 28;

/// A table of plain text. Columns of figures align right.
pub struct Table {
    /// The titles, then the body, as Markdown.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(titles: &[&str]) -> Self {
        Self { rows: vec![titles.iter().map(|title| escape(title)).collect()] }
    }

    pub fn push(&mut self, cells: impl Into<Vec<String>>) {
        self.push_markdown(cells.into().iter().map(|cell| escape(cell)).collect());
    }

    pub(super) fn push_markdown(&mut self, cells: Vec<String>) {
        assert_eq!(cells.len(), self.rows[0].len(), "a row has one cell for each title");
        self.rows.push(cells);
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }

    /// Whether most of a column's cells, the first column apart, are figures.
    fn holds_figures(&self, column: usize) -> bool {
        let is_figure = |cell: &str| cell.chars().all(|letter| !letter.is_alphabetic() || letter == 'e');
        let figures = self.rows[1..].iter().filter(|row| is_figure(&row[column])).count();
        column > 0 && 2 * figures >= self.rows.len()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
        let columns: Vec<(usize, bool)> =
            (0..self.rows[0].len()).map(|column| (width(column).min(WIDEST), self.holds_figures(column))).collect();
        let rule = columns.iter().map(|&(width, is_right)| "-".repeat(width - 1) + if is_right { ":" } else { "-" });
        for row in [&self.rows[0], &rule.collect()].into_iter().chain(&self.rows[1..]) {
            formatter.write_str("|")?;
            for (cell, &(width, is_right)) in row.iter().zip(&columns) {
                if is_right { write!(formatter, " {cell:>width$} |") } else { write!(formatter, " {cell:<width$} |") }?;
            }
            writeln!(formatter)?;
        }
        Ok(())
    }
}

/// A figure, to three significant digits or to the unit.
pub fn figure(value: f64) -> String {
    if !value.is_finite() {
        return ABSENT.to_owned();
    }
    let decimals = if value == 0.0 { 0 } else { (2.0 - value.abs().log10().floor()).clamp(0.0, 5.0) as usize };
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

pub fn or_absent(value: Option<impl ToString>) -> String {
    value.map_or_else(|| ABSENT.to_owned(), |value| value.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_align_left_and_figures_right() {
        let mut table = Table::new(&["name", "time", "rival"]);
        table.push(["a|".to_owned(), "≥ 1".to_owned(), "Clp".to_owned()]);
        assert_eq!(table.to_string(), "| name | time | rival |\n| ---- | ---: | ----- |\n| a\\|  |  ≥ 1 | Clp   |\n");
    }

    #[test]
    fn figures_keep_three_digits() {
        let figures = [0.012_345, 1.0, 45.67, 1234.4, 0.0, f64::NAN].map(figure);
        assert_eq!(figures, ["0.0123", "1.00", "45.7", "1234", "0", "-"]);
    }
}
