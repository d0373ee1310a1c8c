//! What every integer solve shares: its goal, its limits, its observer and its checkpoint.

use std::time::Instant;

use cutplane_core::{Deadline, LpSolution, Oracle, Progress, Query, Reply, Sense, Status, Tag, Unfinished, Work};
use cutplane_drivers::{Fault, RunError, consult};
use cutplane_search::{Goal, Lattice, Record, Search, Tree};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::run::checkpoint::{Identity, Slate};
use crate::run::scaled::Gap;
use crate::{Options, SolveError};

/// How the description of a search's checkpoint starts.
pub(crate) const KIND: &str = "an integer search of";
/// Two solves of one relaxation differ by less than this share, or this many tolerances.
const SAME_ROOT: [f64; 2] = [1e-4, 4.0];

/// What a checkpoint holds.
#[derive(Serialize, Deserialize)]
struct Saved<P, S> {
    best: Option<(f64, P)>,
    work: Work,
    root: Option<f64>,
    settings: u64,
    /// The open nodes, with what their tree was made from.
    tree: Option<(Vec<usize>, S)>,
}

/// Runs the searches of one solve. All its figures are in the user's units, as if minimising.
pub(super) struct Searcher<'a, P> {
    pub options: &'a Options,
    pub record: Record<P>,
    /// The best bound that is proven.
    bound: f64,
    sign: f64,
    started: Instant,
    slate: Option<Slate>,
    /// The nodes of the checkpoint, which stands until there are more.
    saved_nodes: usize,
    root: Option<f64>,
    resumed: Option<(Vec<usize>, Tag)>,
}

impl<'a, P: Serialize + DeserializeOwned> Searcher<'a, P> {
    /// For an objective of this `sense`, `size` and `lattice`. The `options` must have been applied.
    pub fn new(
        options: &'a Options,
        identity: impl FnOnce() -> Identity,
        (sense, size, lattice): (Sense, f64, Option<Lattice>),
    ) -> Result<Self, SolveError> {
        let (sign, tolerance) = (sense.sign(), Gap::new(options, size).tolerance);
        let goal =
            Goal { tolerance, size, lattice, cutoff: options.cutoff.map_or(f64::INFINITY, |cutoff| sign * cutoff) };
        let mut slate = Slate::open(options, || {
            let mut identity = identity();
            identity.description = format!("{KIND} {}", identity.description);
            identity.digest.text(KIND);
            identity
        })?;
        let (mut record, mut root, mut resumed) = (Record::new(goal), None, None);
        if let Some(slate) = &mut slate
            && let Some(Saved { best, work, root: saved_root, settings, tree }) = slate.saved()?
        {
            best.into_iter().for_each(|(value, point)| record.offer(value, point));
            // Under another tolerance or cutoff, other nodes would have been closed.
            (record.work, root, resumed) = (work, saved_root, tree.filter(|_| settings == slate.settings()));
        }
        Ok(Self {
            options,
            saved_nodes: record.work.iterations,
            record,
            bound: f64::NEG_INFINITY,
            sign,
            started: Instant::now(),
            slate,
            root,
            resumed,
        })
    }

    /// The options for a relaxation or another solve on the side.
    pub fn aside(&self) -> Options {
        let Options { method, restart, .. } = *self.options;
        Options { method, restart, ..self.options.aside() }
    }

    /// Notes the `optimum` of the relaxation, and refuses a checkpoint that has another: the user's code has changed.
    pub fn recheck(&mut self, optimum: f64) -> Result<(), SolveError> {
        let doubt = (SAME_ROOT[0] * optimum.abs()).max(SAME_ROOT[1] * self.record.goal.allowed_gap(optimum));
        match (&self.slate, self.root.replace(optimum)) {
            (Some(slate), Some(saved)) if (saved - optimum).abs() > doubt => {
                let [saved, now] = [saved, optimum].map(|value| self.sign * value);
                Err(slate.misfit(format!("its relaxation had the optimum {saved}, and this one has {now}")).into())
            }
            _ => Ok(()),
        }
    }

    /// What the tree of the checkpoint was made from.
    pub fn resumed_form(&self) -> Option<&[usize]> {
        self.resumed.as_ref().map(|(form, _)| form.as_slice())
    }

    /// Takes a proven `bound`, and tells the observer where the solve stands.
    pub fn raise(&mut self, bound: f64) {
        self.bound = self.bound.max(self.record.rounded(bound));
        if let Some(observer) = &self.options.observer {
            let mut progress = Progress::default();
            ([progress.objective, progress.bound], progress.work) = (self.figures(), self.record.work);
            progress.seconds = self.started.elapsed().as_secs_f64();
            observer(&progress);
        }
    }

    fn limit(&self) -> Option<Status> {
        let is_spent = self.options.max_iterations.is_some_and(|most| self.record.work.iterations >= most);
        Deadline::reached().or(is_spent.then_some(Status::IterationLimit))
    }

    /// Whether the bound has closed the gap, or a limit has come.
    pub fn is_over(&self) -> bool {
        self.bound == f64::INFINITY || self.record.closes(self.bound) || self.limit().is_some()
    }

    /// Looks for points in at most so many `nodes` of a `tree` that holds only some. Returns its bound on those.
    pub fn sample<T: Tree<Point = P, Error = SolveError>>(
        &mut self,
        tree: &mut T,
        nodes: usize,
    ) -> Result<f64, SolveError> {
        let (mut search, last) = (Search::above(self.bound), self.record.work.iterations + nodes);
        while !self.is_over() && self.record.work.iterations < last && search.step(tree, &mut self.record)? {
            self.raise(self.bound);
        }
        self.save(None::<(Vec<usize>, ())>);
        Ok(search.bound(&self.record))
    }

    /// Searches a `tree` that holds every point below the cutoff and was made from `form`, to its end or `until`.
    pub fn explore<T>(
        &mut self,
        tree: &mut T,
        form: &[usize],
        until: impl Fn(&Record<P>) -> bool,
    ) -> Result<(), SolveError>
    where
        T: Tree<Point = P, Error = SolveError, Decision: Serialize + DeserializeOwned>,
    {
        let resumed = self.resumed.take().filter(|saved| saved.0 == form).and_then(|saved| saved.1.decode().ok());
        let mut search = resumed.unwrap_or_else(|| Search::above(self.bound));
        let mut stepped = Ok(true);
        while matches!(stepped, Ok(true)) && !self.is_over() && !until(&self.record) {
            stepped = search.step(tree, &mut self.record);
            self.raise(search.bound(&self.record));
            if self.slate.as_ref().is_some_and(Slate::is_due) {
                self.save(Some((form.to_vec(), &search)));
            }
        }
        self.bound = self.bound.max(search.bound(&self.record));
        self.save(Some((form.to_vec(), &search)));
        stepped.map(drop)
    }

    fn save<S: Serialize>(&mut self, tree: Option<(Vec<usize>, S)>) {
        let Some(slate) = self.slate.as_mut().filter(|_| self.record.work.iterations > self.saved_nodes) else {
            return;
        };
        let best = self.record.point().map(|point| (self.record.value(), point));
        slate.write(&Saved { best, work: self.record.work, root: self.root, settings: slate.settings(), tree });
    }

    /// The objective and the bound, in the model's own sense.
    fn figures(&self) -> [Option<f64>; 2] {
        let value = self.record.value();
        [value, self.bound.min(value)].map(|figure| Some(self.sign * figure + 0.0).filter(|figure| figure.is_finite()))
    }

    /// The status, the figures and the work, under the name of this `method`.
    pub fn ending(&self, method: &'static str) -> LpSolution {
        let (value, goal) = (self.record.value(), self.record.goal);
        let mut ending = LpSolution::new(match self.bound {
            bound if value.is_finite() && value - bound <= goal.allowed_gap(value) => Status::Optimal,
            f64::INFINITY => Status::Infeasible,
            bound if bound >= goal.cutoff => Status::Cutoff,
            _ => self.limit().unwrap_or(Status::Stalled),
        });
        ([ending.objective, ending.bound], ending.method, ending.work) = (self.figures(), method, self.record.work);
        ending
    }
}

/// The work of a solve on the side, whose iterations are no nodes.
pub(super) fn beside(mut work: Work) -> Work {
    work.iterations = 0;
    work
}

/// The reply of `oracle` to a `query` that is the `call`-th, unless it has none through no fault of its own.
pub(super) fn guarded(call: usize, query: &Query, oracle: &mut dyn Oracle) -> Result<Option<Reply>, SolveError> {
    match consult(oracle, query, call) {
        Err(RunError { fault: Fault::Failed(cause), .. })
            if cause.is::<Unfinished>() || Deadline::reached().is_some() =>
        {
            Ok(None)
        }
        reply => Ok(Some(reply?)),
    }
}
