//! The one loop that runs every method against every oracle.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cutplane_core::{Deadline, Oracle, Outcome, Query, Reply, Unfinished};

use crate::{Control, Driver, Fault, RunError, Step, audit};

/// Passes queries and replies between `driver` and `oracle` until the method ends or `control` stops it.
///
/// A driver that was stopped by `control` goes on from there when it is run again. An oracle that fails after the
/// [`Deadline`] told it to stop is not at fault: the run ends with the limit's status.
pub fn run(driver: &mut dyn Driver, oracle: &mut dyn Oracle, control: &Control<'_>) -> Result<Outcome, RunError> {
    loop {
        match control.ask(driver) {
            Step::Ask(query) => match (guarded(oracle, &query), Deadline::cut_short()) {
                (Err(Fault::Failed(_) | Fault::Panicked(_)), Some(status)) => return Ok(driver.outcome(status)),
                (Err(Fault::Failed(cause)), _) => match cause.downcast_ref() {
                    Some(&Unfinished(status)) => return Ok(driver.outcome(status)),
                    None => control.tell(driver, Err(Fault::Failed(cause)))?,
                },
                (reply, _) => control.tell(driver, reply)?,
            },
            Step::Done(status) => return Ok(driver.outcome(status)),
        }
    }
}

/// Puts one query to `oracle` outside any run, with the loop's guards. Errors name it as call number `call`.
pub fn consult(oracle: &mut dyn Oracle, query: &Query, call: usize) -> Result<Reply, RunError> {
    guarded(oracle, query)
        .and_then(|reply| audit::check_form(&reply, query.point.len(), usize::MAX).map(|()| reply))
        .map_err(|fault| RunError { call, fault, outcome: None })
}

fn guarded(oracle: &mut dyn Oracle, query: &Query) -> Result<Reply, Fault> {
    // After a panic the loop ends and never touches the oracle again.
    match catch_unwind(AssertUnwindSafe(|| oracle.query(query))) {
        Ok(reply) => reply.map_err(Fault::Failed),
        Err(payload) => {
            let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
            Err(Fault::Panicked(text.unwrap_or("no message").to_owned()))
        }
    }
}
