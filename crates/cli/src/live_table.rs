//! The table of progress that a terminal shows on standard error.

use std::io::{self, IsTerminal};

use cutplane::Progress;

use crate::console;

/// Every iteration gets a row until there are this many.
const UNTHROTTLED_ROWS: usize = 40;

/// The least time between later rows.
const SECONDS_BETWEEN_ROWS: f64 = 0.5;

#[derive(Default)]
pub(crate) struct LiveTable {
    rows: usize,
    last_row_at: f64,
}

impl LiveTable {
    /// An empty table, if standard error is a terminal.
    pub fn on_terminal() -> Option<Self> {
        io::stderr().is_terminal().then(Self::default)
    }

    pub fn show(&mut self, progress: &Progress) {
        self.lines(progress).iter().for_each(|line| console::tell(line));
    }

    /// The lines that `progress` adds to the table.
    fn lines(&mut self, progress: &Progress) -> Vec<String> {
        if self.rows >= UNTHROTTLED_ROWS && progress.seconds - self.last_row_at < SECONDS_BETWEEN_ROWS {
            return Vec::new();
        }
        let heading = (self.rows == 0).then(|| align(["iteration", "objective", "bound", "gap", "cuts", "time"]));
        self.rows += 1;
        self.last_row_at = progress.seconds;
        let figure = |value: Option<f64>, digits| value.map_or("-".to_owned(), |value| format!("{value:.digits$e}"));
        let row = align([
            &progress.work.iterations.to_string(),
            &figure(progress.objective, 9),
            &figure(progress.bound, 9),
            &figure(progress.gap(), 1),
            &progress.work.cuts.to_string(),
            &format!("{:.2} s", progress.seconds),
        ]);
        heading.into_iter().chain([row]).collect()
    }
}

fn align([iteration, objective, bound, gap, cuts, time]: [&str; 6]) -> String {
    format!("{iteration:>9} {objective:>17} {bound:>17} {gap:>9} {cuts:>9} {time:>10}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_is_shown_at_intervals() {
        let (mut table, mut progress) = (LiveTable::default(), Progress::default());
        let lines: usize = (0..1000).map(|_| table.lines(&progress).len()).sum();
        assert_eq!(lines, 1 + UNTHROTTLED_ROWS);
        progress.seconds = SECONDS_BETWEEN_ROWS;
        assert_eq!([table.lines(&progress).len(), table.lines(&progress).len()], [1, 0]);
    }
}
