//! The answer to a model of any family.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use cutplane_core::{
    FlowSolution, GpSolution, LagrangianSolution, LmiSolution, LpSolution, Outcome, Status, TwoStageSolution, Work,
};
use cutplane_formats::Flags;
use serde::Serialize;

use super::Warning;

/// The figures that a solution of any family has.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// How the solve ended.
    pub status: Status,
    /// The objective of the best feasible point.
    pub objective: Option<f64>,
    /// The best proven bound.
    pub bound: Option<f64>,
    /// While there is no `bound`, a likely one, which is not proven.
    pub estimate: Option<f64>,
    /// The relative gap between the first two.
    pub gap: Option<f64>,
    /// Whether integer marks were dropped, so that the `objective` is only a bound on the model.
    pub relaxed: bool,
    /// The nodes of an integer search.
    pub nodes: Option<usize>,
    /// The name of the method that ran.
    pub method: &'static str,
    /// The work that it did.
    #[serde(flatten)]
    pub work: Work,
}

/// A [`Summary`] from each type that has fields of its names.
macro_rules! summaries {
    ($(<$($generic:ident)?> $solution:ty),*) => {$(
        impl<$($generic)?> From<&$solution> for Summary {
            fn from(it: &$solution) -> Self {
                let (status, objective, bound) = (it.status, it.objective, it.bound);
                Self { status, objective, bound, estimate: None, gap: it.gap(), relaxed: false, nodes: None, method: it.method, work: it.work }
            }
        }
    )*};
}
summaries!(<> LpSolution, <> LmiSolution, <> FlowSolution, <> TwoStageSolution, <P> LagrangianSolution<P>);

impl From<&Outcome> for Summary {
    fn from(outcome: &Outcome) -> Self {
        let Outcome { status, objective, bound, estimate, method, work, .. } = *outcome;
        Self { status, objective, bound, estimate, gap: outcome.gap(), relaxed: false, nodes: None, method, work }
    }
}

impl From<&GpSolution> for Summary {
    fn from(solution: &GpSolution) -> Self {
        let GpSolution { status, method, work, .. } = *solution;
        let (objective, bound) = (solution.objective(), solution.bound());
        Self {
            status,
            objective,
            bound,
            estimate: None,
            gap: solution.gap(),
            relaxed: false,
            nodes: None,
            method,
            work,
        }
    }
}

type Writer<'a> = Box<dyn Fn(&mut dyn Write, &str) -> io::Result<()> + Send + 'a>;

/// The answer of [`solve_model`](crate::solve_model).
pub struct Answer<'a> {
    /// Its figures.
    pub summary: Summary,
    /// A phrase on the model's size, and on the structure by which it was solved.
    pub description: String,
    /// The model's own name, if it has one.
    pub name: Option<&'a str>,
    /// Further figures that the options asked for, by name.
    pub measures: Vec<(&'static str, f64)>,
    /// How long the search for linking columns took, if one was asked for.
    pub detection_time: Option<Duration>,
    /// What a user should know about it.
    pub warnings: Vec<Warning>,
    /// What its solution file says of how the model was shaped.
    pub flags: Flags,
    solution: Arc<dyn Any + Send + Sync>,
    writer: Writer<'a>,
}

impl<'a> Answer<'a> {
    pub(crate) fn new<S: Any + Send + Sync>(
        summary: Summary,
        description: String,
        solution: S,
        write: impl Fn(&mut dyn Write, &str, &S) -> io::Result<()> + Send + 'a,
    ) -> Self {
        let solution = Arc::new(solution);
        let written = Arc::clone(&solution);
        let writer = Box::new(move |out: &mut dyn Write, name: &str| write(out, name, &written));
        Self {
            summary,
            description,
            name: None,
            measures: Vec::new(),
            detection_time: None,
            warnings: Vec::new(),
            flags: Flags::default(),
            solution,
            writer,
        }
    }

    pub(crate) fn named(self, name: &'a str) -> Self {
        Self { name: Some(name).filter(|name| !name.is_empty()), ..self }
    }

    /// The solution, if it is of this type: the one that the family's own function returns, such as [`LpSolution`].
    pub fn solution<S: Any>(&self) -> Option<&S> {
        self.solution.downcast_ref()
    }

    /// Writes the solution file. A model that cannot have a name of its own is called `name` there.
    pub fn write(&self, out: &mut dyn Write, name: &str) -> io::Result<()> {
        (self.writer)(&mut self.flags.clone().recording(out), name)
    }
}

/// Counts with their nouns, as in a description: `1 row, 2 columns`.
pub fn counts<const N: usize>(counts: [(usize, &str); N]) -> String {
    counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" })).join(", ")
}
