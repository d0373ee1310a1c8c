//! Every example under every value of one flag.

use anyhow::Result;

use super::trial::{Limits, Trial};
use crate::bench::Bench;
use crate::bench::bounded::Bounded;
use crate::bench::report::{Profile, Table, or_absent};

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

    /// A row for each column, with the geometric means of its trials.
    pub fn means(&self, subject: &str) -> Table {
        let mut table = Table::new(&[subject, "proven", "oracle calls", "Newton steps", "ms"]);
        for name in &self.columns {
            let trials = self.column(name);
            let mean = |measure: fn(&Trial) -> f64| {
                let figures =
                    trials.iter().map(|trial| Bounded { value: measure(trial), is_lower_bound: !trial.is_solved() });
                or_absent(Bounded::mean(figures))
            };
            table.push([
                name.clone(),
                trials.iter().filter(|trial| trial.is_solved()).count().to_string(),
                mean(|trial| trial.calls),
                mean(|trial| trial.newton_steps),
                mean(|trial| 1e3 * trial.seconds),
            ]);
        }
        table
    }

    pub fn calls(&self) -> Table {
        let titles: Vec<&str> = ["example", "n"].into_iter().chain(self.columns.iter().map(String::as_str)).collect();
        let mut table = Table::new(&titles);
        for Row { example, size, trials } in &self.rows {
            let cells = trials.iter().map(|trial| trial.marked(trial.calls.to_string()));
            table.push([example.clone(), size.to_string()].into_iter().chain(cells).collect::<Vec<_>>());
        }
        table
    }

    pub fn profile_of_calls(&self) -> Profile {
        let calls =
            |name: &String| self.column(name).iter().map(|trial| trial.is_solved().then_some(trial.calls)).collect();
        Profile::new(self.columns.iter().map(|name| (name.clone(), calls(name))).collect())
    }
}
