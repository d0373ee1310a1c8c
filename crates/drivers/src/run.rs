//! The one loop that runs every method against every oracle.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cutplane_core::{Deadline, Oracle, Outcome, Query, Reply, Status, Unfinished};

use crate::{Control, Driver, Fault, RunError, Step, audit};

/// Passes queries and replies between `driver` and `oracle` until the method ends or `control` stops it.
///
/// A driver that was stopped by `control` goes on from there when it is run again. An oracle that fails after the
/// [`Deadline`] told it to stop is not at fault: the run ends with the limit's status.
pub fn run(driver: &mut dyn Driver, oracle: &mut dyn Oracle, control: &Control<'_>) -> Result<Outcome, RunError> {
    loop {
        if let Some(status) = control.turn(driver, oracle)? {
            return Ok(driver.outcome(status));
        }
    }
}

impl Control<'_> {
    /// One pass through the loop of [`run`]. Returns the status if the run has ended instead.
    pub fn turn(&self, driver: &mut dyn Driver, oracle: &mut dyn Oracle) -> Result<Option<Status>, RunError> {
        let query = match self.ask(driver) {
            Step::Ask(query) => query,
            Step::Done(status) => return Ok(Some(status)),
        };
        let reply = guarded(oracle, &query);
        let unfinished = match &reply {
            Err(Fault::Failed(cause)) => {
                Deadline::cut_short().or(cause.downcast_ref().map(|&Unfinished(status)| status))
            }
            Err(Fault::Panicked(_)) => Deadline::cut_short(),
            _ => None,
        };
        if unfinished.is_none() {
            self.tell(driver, reply)?;
        }
        Ok(unfinished)
    }
}

/// Puts one query to `oracle` outside any run, with the loop's guards. Errors name it as call number `call`.
pub fn consult(oracle: &mut dyn Oracle, query: &Query, call: usize) -> Result<Reply, RunError> {
    guarded(oracle, query)
        .map(|reply| reply.linearized(query))
        .and_then(|reply| audit::check_form(&reply, query.point.len(), usize::MAX).map(|()| reply))
        .map_err(|fault| RunError { call, fault, outcome: None })
}

fn guarded(oracle: &mut dyn Oracle, query: &Query) -> Result<Reply, Fault> {
    let _span = tracing::debug_span!("oracle_call").entered();
    // After a panic the loop ends and never touches the oracle again.
    match catch_unwind(AssertUnwindSafe(|| oracle.query(query))) {
        Ok(reply) => reply.map_err(Fault::Failed),
        Err(payload) => {
            let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
            Err(Fault::Panicked(text.unwrap_or("no message").to_owned()))
        }
    }
}
