//! Telling the oracle's time from the method's.

use std::time::{Duration, Instant};

use cutplane::{Oracle, OracleError, Query, Reply, Tag};

/// An oracle, and the wall time spent in it.
pub(crate) struct TimedOracle {
    oracle: Box<dyn Oracle + Send>,
    pub time: Duration,
}

impl TimedOracle {
    pub fn new(oracle: Box<dyn Oracle + Send>) -> Self {
        Self { oracle, time: Duration::ZERO }
    }
}

impl Oracle for TimedOracle {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let started = Instant::now();
        let reply = self.oracle.query(query);
        self.time += started.elapsed();
        reply
    }

    fn note(&self, reply: &Reply) -> Result<Option<Tag>, OracleError> {
        self.oracle.note(reply)
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        self.oracle.recall(note)
    }
}
