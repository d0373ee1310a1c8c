//! Every example under every value of one flag.

use anyhow::Result;

use super::trial::{Limits, Trial};
use crate::bench::Bench;
use crate::bench::statistics::geometric_mean;
use crate::bench::table::{Table, figure};

pub struct Grid {
    /// The methods or restarts.
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub example: String,
    pub size: u64,
    /// One for each column.
    pub trials: Vec<Trial>,
}

impl Grid {
    /// Runs each example with `flags`, followed by each of the `columns`.
    pub fn measure(
        bench: &Bench,
        examples: &[(String, u64)],
        flags: &[&str],
        columns: Vec<String>,
        limits: Limits,
    ) -> Result<Self> {
        let row = |(example, size): &(String, u64)| {
            let trials = columns.iter().map(|column| Trial::run(bench, example, &[flags, &[column]].concat(), limits));
            Ok(Row { example: example.clone(), size: *size, trials: trials.collect::<Result<_>>()? })
        };
        Ok(Self { rows: examples.iter().map(row).collect::<Result<_>>()?, columns })
    }

    /// The trials of the column called `name`, in the order of the rows.
    pub fn column(&self, name: &str) -> Vec<&Trial> {
        let index = self.columns.iter().position(|column| column == name).expect("the column was measured");
        self.rows.iter().map(|row| &row.trials[index]).collect()
    }

    pub fn print(&self, subject: &str) {
        let whole = |count: f64| count.to_string();
        println!("\n### Oracle calls {subject}\n\n{}", self.table(|trial| trial.calls, whole));
        println!("### Newton steps {subject}\n\n{}", self.table(|trial| trial.newton_steps, whole));
        print!("### Milliseconds {subject}\n\n{}", self.table(|trial| 1e3 * trial.seconds, figure));
    }

    fn table(&self, measure: fn(&Trial) -> f64, show: fn(f64) -> String) -> Table {
        let titles: Vec<&str> = ["example", "n"].into_iter().chain(self.columns.iter().map(String::as_str)).collect();
        let mut table = Table::new(&titles);
        for Row { example, size, trials } in &self.rows {
            let cells = trials.iter().map(|trial| trial.marked(show(measure(trial))));
            table.push([example.clone(), size.to_string()].into_iter().chain(cells).collect::<Vec<_>>());
        }
        let (mut means, mut solved) =
            (vec!["geometric mean".into(), String::new()], vec!["solved".into(), String::new()]);
        for trials in self.columns.iter().map(|name| self.column(name)) {
            let count = trials.iter().filter(|trial| trial.is_solved()).count();
            let mean = geometric_mean(trials.iter().map(|trial| measure(trial)).filter(|value| *value > 0.0));
            means.push(format!("{}{}", if count < trials.len() { ">" } else { "" }, figure(mean.unwrap_or(f64::NAN))));
            solved.push(count.to_string());
        }
        table.push(means);
        table.push(solved);
        table
    }
}
