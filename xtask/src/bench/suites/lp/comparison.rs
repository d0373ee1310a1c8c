//! Our run and the peers' on one instance, and the table of those.

use cutplane_benches::CrewShape;

use crate::bench::bounded::Bounded;
use crate::bench::instance::Instance;
use crate::bench::ours::Run;
use crate::bench::race::Rival;
use crate::bench::report::{Table, figure, or_absent};

/// The relative error up to which our optimum counts as right.
pub const TOLERANCE: f64 = 1e-7;

pub struct Comparison {
    pub instance: Instance,
    pub ours: Run,
    /// The optimum, as far as it is known from others.
    pub reference: Option<f64>,
    /// The best algorithm of each of [`super::PEERS`].
    pub bests: [Option<Rival>; 2],
}

impl Comparison {
    /// Our time, unless we found no optimum, or one that the reference contradicts.
    pub fn seconds(&self) -> Option<f64> {
        self.ours.seconds_if_right(self.reference, TOLERANCE)
    }

    pub fn rival(&self) -> Option<&Rival> {
        self.bests.iter().flatten().min_by(|a, b| a.seconds().value.total_cmp(&b.seconds().value))
    }

    /// The rival's time over ours.
    pub fn ratio(&self) -> Option<Bounded> {
        self.rival().map(|rival| rival.seconds().over(self.seconds()))
    }

    /// Its shape, if this is one of the million-column instances.
    pub fn large_shape(&self) -> Option<CrewShape> {
        super::LARGE_SHAPES.into_iter().find(|shape| shape.name() == self.instance.name)
    }
}

pub fn table<'a>(comparisons: impl IntoIterator<Item = &'a Comparison>) -> Table {
    let ours = ["instance", "rows × columns", "cutplane, s", "MB", "error", "factorisations"];
    let mut table = Table::new(&[&ours[..], &["rival", "rival, s", "MB", "ratio"]].concat());
    for comparison in comparisons {
        let (Comparison { instance, ours, reference, .. }, rival) = (comparison, comparison.rival());
        table.push([
            instance.name.clone(),
            or_absent(instance.size.map(|(rows, columns)| format!("{rows} × {columns}"))),
            figure(ours.solve_seconds),
            figure(ours.megabytes),
            ours.error_cell(*reference),
            ours.factorizations.to_string(),
            or_absent(rival.map(Rival::name)),
            or_absent(rival.map(Rival::seconds)),
            or_absent(rival.and_then(Rival::answer).map(|answer| figure(answer.megabytes))),
            or_absent(comparison.ratio()),
        ]);
    }
    table
}
