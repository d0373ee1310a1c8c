//! Markdown tables that also read well as plain text.

use super::column::Column;
use super::markdown::escape;

/// Stands for a figure that was not measured.
const ABSENT: &str = "-";
/// Cells are padded to a common width, up to this.
const WIDEST: usize = 28;

/// The `columns`' titles, and their cells for each of the `rows`, as Markdown.
pub fn cells<Row>(rows: &[Row], columns: &[Column<Row>]) -> Vec<Vec<String>> {
    let titles = columns.iter().map(|(title, _)| escape(title)).collect();
    let body = rows.iter().map(|row| columns.iter().map(|(_, cell)| escape(&cell(row))).collect());
    [titles].into_iter().chain(body).collect()
}

/// A table of `rows` of Markdown, the titles first. A column that is mostly figures aligns right, unless it is the first.
pub fn lay_out(mut rows: Vec<Vec<String>>) -> String {
    let is_figure = |cell: &str| cell.chars().all(|letter| !letter.is_alphabetic() || letter == 'e');
    let layout = |column: usize| {
        let width = rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
        let figures = rows[1..].iter().filter(|row| is_figure(&row[column])).count();
        (width.min(WIDEST), column > 0 && 2 * figures >= rows.len())
    };
    let columns: Vec<(usize, bool)> = (0..rows[0].len()).map(layout).collect();
    let rule = columns.iter().map(|&(width, is_right)| "-".repeat(width - 1) + if is_right { ":" } else { "-" });
    rows.insert(1, rule.collect());
    let padded = |(cell, &(width, is_right)): (&String, &(usize, bool))| {
        if is_right { format!(" {cell:>width$} |") } else { format!(" {cell:<width$} |") }
    };
    rows.iter().map(|row| format!("|{}\n", row.iter().zip(&columns).map(padded).collect::<String>())).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_align_left_and_figures_right() {
        let columns: [Column<()>; 3] =
            [("name", |_| "a|".into()), ("time", |_| "≥ 1".into()), ("rival", |_| "Clp".into())];
        assert_eq!(
            lay_out(cells(&[()], &columns)),
            "| name | time | rival |\n| ---- | ---: | ----- |\n| a\\|  |  ≥ 1 | Clp   |\n"
        );
    }

    #[test]
    fn figures_keep_three_digits() {
        let figures = [0.012_345, 1.0, 45.67, 1234.4, 0.0, f64::NAN].map(figure);
        assert_eq!(figures, ["0.0123", "1.00", "45.7", "1234", "0", "-"]);
    }
}
