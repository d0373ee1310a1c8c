//! Tables as Markdown and as tab-separated values, and the figures in them.

/// Stands for a figure that was not measured.
const ABSENT: &str = "-";
/// Cells are padded to a common width, up to this.
const WIDEST: usize = 28;

/// The `cells` with tabs between them. None can break the line, or pass for a spreadsheet's formula.
pub fn line(cells: &[String]) -> String {
    let is_formula =
        |cell: &str| cell.len() > 1 && cell.starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
    let text =
        |cell: &String| format!("{}{}", if is_formula(cell) { "'" } else { "" }, cell.replace(char::is_control, " "));
    Vec::from_iter(cells.iter().map(text)).join("\t")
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
        let rows = [["name", "time", "rival"], ["a", "≥ 1", "Clp"]].map(|row| row.map(String::from).to_vec());
        assert_eq!(lay_out(rows.into()), "| name | time | rival |\n| ---- | ---: | ----- |\n| a    |  ≥ 1 | Clp   |\n");
    }

    #[test]
    fn a_cell_stays_one_cell_of_text() {
        assert_eq!(line(&["a\tb", "=1+1", "-2.5", "-"].map(String::from)), "a b\t'=1+1\t-2.5\t-");
    }

    #[test]
    fn figures_keep_three_digits() {
        let figures = [0.012_345, 1.0, 45.67, 1234.4, 0.0, f64::NAN].map(figure);
        assert_eq!(figures, ["0.0123", "1.00", "45.7", "1234", "0", "-"]);
    }
}
