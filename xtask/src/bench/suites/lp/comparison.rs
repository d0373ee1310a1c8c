//! Our run and the rival's on one instance, and the table of those.

use cutplane_benches::CrewShape;

use crate::bench::instance::Instance;
use crate::bench::ours::Run;
use crate::bench::race::Rival;
use crate::bench::statistics::relative_error;
use crate::bench::table::{self, ABSENT, Table, figure};

/// The relative error up to which our optimum counts as right.
pub const TOLERANCE: f64 = 1e-7;

pub struct Comparison {
    pub instance: Instance,
    pub ours: Run,
    /// The optimum, as far as it is known from others.
    pub reference: Option<f64>,
    pub rival: Option<Rival>,
}

impl Comparison {
    /// Whether we found no optimum, or one that the reference contradicts.
    pub fn is_missed(&self) -> bool {
        self.ours.optimum().is_none() || self.ours.error(self.reference).is_some_and(|error| error > TOLERANCE)
    }

    /// The rival's time over ours. A miss has no ratio.
    pub fn ratio(&self) -> Option<f64> {
        self.rival.as_ref().filter(|_| !self.is_missed()).map(|rival| rival.seconds() / self.ours.solve_seconds)
    }

    /// Whether the rival's time, and so the ratio, is only a lower bound.
    pub fn is_lower_bound(&self) -> bool {
        matches!(self.rival, Some(Rival::SlowerThan(_)))
    }

    /// Its shape, if this is one of the million-column instances.
    pub fn large_shape(&self) -> Option<CrewShape> {
        super::LARGE_SHAPES.into_iter().find(|shape| shape.name() == self.instance.name)
    }

    fn our_cells(&self) -> Vec<String> {
        vec![
            self.instance.name.clone(),
            self.instance.size.map_or_else(|| ABSENT.to_owned(), |(rows, columns)| format!("{rows} × {columns}")),
            figure(self.ours.solve_seconds),
            figure(self.ours.megabytes),
            self.ours.error_cell(self.reference),
            self.ours.factorizations.to_string(),
        ]
    }

    fn rival_cells(&self) -> [String; 5] {
        let absent = || ABSENT.to_owned();
        let ratio = self.ratio().map_or_else(absent, |ratio| bounded(ratio, self.is_lower_bound()));
        match &self.rival {
            Some(Rival::Finished { name, answer }) => {
                let error = self.reference.map(|reference| relative_error(answer.objective, reference));
                [name.clone(), figure(answer.seconds), figure(answer.megabytes), table::error(error), ratio]
            }
            Some(Rival::SlowerThan(seconds)) => {
                ["none in time".into(), bounded(*seconds, true), absent(), absent(), ratio]
            }
            None => ["all failed".into(), absent(), absent(), absent(), ratio],
        }
    }
}

/// A figure, marked if it is only a lower bound.
pub fn bounded(value: f64, is_lower_bound: bool) -> String {
    format!("{}{}", if is_lower_bound { "≥ " } else { "" }, figure(value))
}

pub fn table(comparisons: &[Comparison], with_rivals: bool) -> Table {
    let mut titles = vec!["instance", "rows × columns", "time", "memory", "error", "factorisations"];
    if with_rivals {
        titles.extend(["rival", "its time", "its memory", "its error", "ratio"]);
    }
    let mut table = Table::new(&titles);
    for comparison in comparisons {
        let mut cells = comparison.our_cells();
        if with_rivals {
            cells.extend(comparison.rival_cells());
        }
        table.push(cells);
    }
    table
}
