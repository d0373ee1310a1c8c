//! What every method offers to the loop.

use cutplane_core::{Outcome, Progress, Query, Reply, Status};

use crate::Fault;

/// What a method wants next.
#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    /// The oracle's reply to this query.
    Ask(Query),
    /// Nothing: it has finished.
    Done(Status),
}

/// A method, as an ask/tell state machine. It knows neither the oracle nor the clock.
pub trait Driver {
    /// The next query, or the end. Asking again without a reply gives the same answer.
    fn ask(&self) -> Step;

    /// Takes the reply to the last query, and does the work that leads to the next.
    ///
    /// A reply that is refused changes nothing, so another may be given in its place.
    fn tell(&mut self, reply: Reply) -> Result<(), Fault>;

    /// Where the method stands.
    fn progress(&self) -> Progress;

    /// The best that the method has, under the given status.
    fn outcome(&self, status: Status) -> Outcome;

    /// Takes back the last verdict, which failed a check, to work towards a more accurate one.
    ///
    /// Returns false if the method can do no better.
    fn sharpen(&mut self) -> bool {
        false
    }
}
