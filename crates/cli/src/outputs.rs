//! All that a run shows and saves: the live table, the report, the solution, the trace and the plot.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use cutplane::formats::{write_plot, write_trace};
use cutplane::{Options, Progress};

use crate::checkpoint::Checkpoints;
use crate::console;
use crate::failure::Failure;
use crate::flags::OutputArguments;
use crate::live_table::LiveTable;
use crate::report::Report;
use crate::target::{Claims, Input, Target};

pub(crate) struct Outputs {
    as_json: bool,
    solution: Target,
    trace: Target,
    plot: Target,
    checkpoints: Checkpoints,
    /// Every iteration so far, if a trace or a plot is wanted.
    history: Arc<Mutex<Vec<Progress>>>,
}

impl Outputs {
    /// Checks the targets before any work is done. None may be a file of the `model`, or another of the `inputs`.
    pub fn check<'a>(
        arguments: &OutputArguments,
        model: &[PathBuf],
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Self, Failure> {
        let mut claims = Claims::new(model, arguments.json);
        let outputs = Self {
            as_json: arguments.json,
            solution: claims.claim("--solution", arguments.solution.as_deref())?,
            trace: claims.claim("--trace", arguments.trace.as_deref())?,
            plot: claims.claim("--plot", arguments.plot.as_deref())?,
            checkpoints: Checkpoints::check(&arguments.checkpoints, &mut claims)?,
            history: Arc::default(),
        };
        inputs.into_iter().try_for_each(|input| claims.spare(input))?;
        Ok(outputs)
    }

    /// `options` with the checkpoints, and an observer that feeds the live table and the history.
    pub fn observing(&self, options: Options) -> Options {
        let table = LiveTable::on_terminal().map(Mutex::new);
        let wants_history = [&self.trace, &self.plot].iter().any(|target| !matches!(target, Target::Nowhere));
        let history = wants_history.then(|| Arc::clone(&self.history));
        self.checkpoints.apply(options).with_observer(move |progress: &Progress| {
            if let Some(table) = &table {
                table.lock().unwrap_or_else(PoisonError::into_inner).show(progress);
            }
            if let Some(history) = &history {
                history.lock().unwrap_or_else(PoisonError::into_inner).push(*progress);
            }
        })
    }

    /// Prints the report, unless a file takes its place on standard output.
    pub fn show(&self, report: &Report) -> Result<(), Failure> {
        let targets = [&self.solution, &self.trace, &self.plot];
        let is_taken = targets.iter().any(|target| matches!(target, Target::StandardOutput));
        let mut report = report.clone();
        report.warnings.extend(self.checkpoints.warnings());
        let notices = Vec::from_iter(self.spared(&report).into_iter().flatten().map(left_alone));
        report.warnings.extend(notices);
        if is_taken { Ok(()) } else { report.print(self.as_json) }
    }

    /// The paths of the solution, the trace and the plot, where this run has nothing to put in place of a file there.
    fn spared(&self, report: &Report) -> [Option<&Path>; 3] {
        let has_work = report.has_work();
        [(&self.solution, report.has_result()), (&self.trace, has_work), (&self.plot, has_work)]
            .map(|(target, has_content)| target.occupied().filter(|_| !has_content))
    }

    /// Writes the files of a run on the problem called `name`. The failure of one does not cost the user the others.
    pub fn save(
        &self,
        name: &str,
        report: &Report,
        solution: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut history = self.history.lock().unwrap_or_else(PoisonError::into_inner);
        // The checked figures take the place of the last iteration's estimates.
        let end = report.as_progress();
        history.pop_if(|last| last.work.iterations == end.work.iterations);
        history.push(end);
        let spared = self.spared(report);
        spared.into_iter().flatten().for_each(|path| console::warn(left_alone(path)));
        let written = [
            spared[0].is_none().then(|| self.solution.write(solution)),
            spared[1].is_none().then(|| self.trace.write(|out| write_trace(out, &history))),
            spared[2].is_none().then(|| self.plot.write(|out| write_plot(out, &report.headline(name), &history))),
        ];
        written.into_iter().flatten().collect()
    }
}

fn left_alone(path: &Path) -> String {
    console::printable(&format!("{} is left as it was, since this run has nothing to put in its place", path.display()))
}
