//! What every method offers to the loop.

use cutplane_core::{HeldCut, Outcome, Progress, Query, Reply, Snapshot, Status};

use crate::Fault;

/// Why a method cannot go on from a [`Snapshot`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RestoreError {
    /// The method takes no snapshots.
    #[error("this method cannot start from a saved state")]
    Unsupported,
    /// The snapshot is malformed, or belongs to a problem of another shape.
    #[error("the saved state does not fit the problem: {0}")]
    Misfit(String),
}

/// What a method wants next.
#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    /// The oracle's reply to this query.
    Ask(Query),
    /// Nothing: it has finished.
    Done(Status),
}

/// Where a method stands between two replies. `Q` is what it keeps of its query.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum State<Q> {
    Asking(Q),
    Ended(Status),
}

impl<Q> State<Q> {
    pub fn query(&self) -> Option<&Q> {
        if let Self::Asking(query) = self { Some(query) } else { None }
    }

    pub fn status(&self) -> Option<Status> {
        if let Self::Ended(status) = self { Some(*status) } else { None }
    }
}

/// A method, as an ask/tell state machine. It knows neither the oracle nor the clock.
pub trait Driver: Send {
    /// The next query, or the end. Asking again without a reply gives the same answer.
    fn ask(&self) -> Step;

    /// Takes the reply to the last query, and does the work that leads to the next.
    ///
    /// A reply that is refused changes nothing, so another may be given in its place. If the deadline cuts the work
    /// short, the reply is kept, and the next query may repeat the last.
    fn tell(&mut self, reply: Reply) -> Result<(), Fault>;

    /// Where the method stands.
    fn progress(&self) -> Progress;

    /// The best that the method has, under the given status.
    fn outcome(&self, status: Status) -> Outcome;

    /// The cuts that the method holds, as a reply at the outcome's point would state them, if it can start from cuts.
    fn cuts(&self) -> Vec<HeldCut> {
        Vec::new()
    }

    /// The cuts that prove the outcome's bound or contradiction, stated likewise, with their weights in that proof.
    ///
    /// The outcome has the known constraints' weights. Only a [`CuttingPlane`](crate::CuttingPlane) keeps these cuts.
    fn proof(&self) -> Vec<HeldCut> {
        Vec::new()
    }

    /// Takes back the last verdict, which failed a check, to work towards a more accurate one.
    ///
    /// Returns false if the method can do no better.
    fn sharpen(&mut self) -> bool {
        false
    }

    /// All that the method needs to go on from here, if it can say.
    fn snapshot(&self) -> Option<Snapshot> {
        None
    }

    /// Forgets the run so far and goes on from `snapshot`, which was taken on the same problem with the same oracle.
    ///
    /// The next query is the one that awaited its reply. Those after it depend on the snapshot and the replies alone,
    /// but may differ from those of the run that was never stopped. A snapshot that is refused changes nothing.
    fn restore(&mut self, _snapshot: &Snapshot) -> Result<(), RestoreError> {
        Err(RestoreError::Unsupported)
    }
}
