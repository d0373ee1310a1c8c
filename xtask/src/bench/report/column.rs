//! The columns that many tables share.

use super::table::error;
use crate::bench::case::Case;
use crate::bench::run::{self, MEGABYTES, SECONDS, SOLVER};

/// A title, and how a row gives its cell.
pub type Column<Row = Case> = (&'static str, fn(&Row) -> String);

pub const NAME: Column = ("instance", |case| case.name.clone());
pub const STATUS: Column = ("status", |case| case.ours.status().to_owned());
pub const TIME: Column = ("cutplane, s", |case| case.ours.figure(SECONDS));
pub const MEMORY: Column = ("MB", |case| case.ours.figure(MEGABYTES));
/// It gives the status where that is not `optimal`.
pub const ERROR: Column =
    ("error", |case| case.ours.optimum().map_or_else(|| STATUS.1(case), |_| error(case.error(&case.ours))));
pub const OUR_CALLS: Column = ("calls", |case| case.ours.calls());
pub const FACTORS: Column = ("factorisations", |case| case.ours.count(run::FACTORIZATIONS));
pub const RIVAL: Column = ("rival", |case| case.rival().text(SOLVER));
pub const RIVAL_TIME: Column = ("its time, s", |case| case.rival().cost(SECONDS).to_string());
pub const RATIO: Column = ("ratio", |case| case.ratio().to_string());

pub const STANDARD: &[Column] = &[NAME, TIME, MEMORY, ERROR, OUR_CALLS, RIVAL, RIVAL_TIME, RATIO];
