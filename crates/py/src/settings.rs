//! The options of a solve.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use cutplane::{HeldCut, Options, WarmStart};
use pyo3::prelude::*;

use crate::arrays::Vector;
use crate::dialogue::{PlainCut, cut};
use crate::failure::bad_value;

/// The point, the multipliers, and each cut with its weight.
type PlainStart = (Option<Vector>, Option<Vector>, Vec<(PlainCut, f64)>);

/// The attributes of `cutplane._options.Settings`.
#[derive(FromPyObject)]
pub(crate) struct Settings {
    method: Option<String>,
    restart: Option<String>,
    backend: Option<String>,
    tolerance: Option<f64>,
    absolute_tolerance: Option<f64>,
    cutoff: Option<f64>,
    time_limit: Option<f64>,
    max_iterations: Option<usize>,
    pub threads: Option<usize>,
    pub vertex: bool,
    start: Option<PlainStart>,
    pub checkpoint: Option<PathBuf>,
    resume: Option<PathBuf>,
    checkpoint_interval: Option<f64>,
    checkpoint_label: Option<String>,
    /// Takes a row of the history, and says whether to stop.
    pub observer: Option<Py<PyAny>>,
}

impl Settings {
    /// A time too long for a `Duration` is no limit.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
    }

    /// The library's defaults, changed by the settings that were given.
    pub fn options(&mut self) -> PyResult<Options> {
        let start = self.start.take().map(warm_start).transpose()?;
        let options = start.into_iter().fold(Options::default(), Options::with_warm_start);
        let options = self.checkpoint.iter().fold(options, Options::with_checkpoint);
        let options = self.resume.iter().fold(options, Options::with_resume);
        let interval = self.checkpoint_interval.map(|time| Duration::try_from_secs_f64(time).unwrap_or(Duration::MAX));
        let options = interval.into_iter().fold(options, Options::with_checkpoint_interval);
        let options = self.checkpoint_label.as_deref().into_iter().fold(options, Options::with_checkpoint_label);
        let options = named(self.method.as_deref())?.into_iter().fold(options, Options::with_method);
        let options = named(self.restart.as_deref())?.into_iter().fold(options, Options::with_restart);
        let options = named(self.backend.as_deref())?.into_iter().fold(options, Options::with_backend);
        // A back end moves the work to a pool of its own, and `threads` is how a run knows of that.
        if self.backend.is_some() && self.threads.is_none() {
            self.threads = Some(std::thread::available_parallelism()?.get());
        }
        let options = self.tolerance.into_iter().fold(options, Options::with_tolerance);
        let options = self.absolute_tolerance.into_iter().fold(options, Options::with_absolute_tolerance);
        let options = self.cutoff.into_iter().fold(options, Options::with_cutoff);
        let options = self.time_limit().into_iter().fold(options, Options::with_time_limit);
        let options = self.max_iterations.into_iter().fold(options, Options::with_max_iterations);
        Ok(self.threads.into_iter().fold(options, Options::with_threads))
    }
}

fn warm_start((point, multipliers, cuts): PlainStart) -> PyResult<WarmStart> {
    let start = point.map_or_else(WarmStart::default, |point| WarmStart::at(point.0));
    let start = multipliers.into_iter().fold(start, |start, multipliers| start.with_multipliers(multipliers.0));
    let cuts = cuts.into_iter().map(|(plain, weight)| Ok(HeldCut::new(cut(plain)?, weight)));
    Ok(start.with_cuts(cuts.collect::<PyResult<Vec<_>>>()?))
}

/// What `name` stands for, if there is a name.
pub(crate) fn named<T: FromStr<Err: ToString>>(name: Option<&str>) -> PyResult<Option<T>> {
    name.map(str::parse).transpose().map_err(bad_value)
}
