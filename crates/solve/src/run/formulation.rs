//! What a family gives the supervisor.

use cutplane_core::{Oracle, OracleError, Outcome, Progress};
use cutplane_drivers::Driver;

use super::{Run, Supervisor};
use crate::SolveError;

/// Why a run is checked.
pub(crate) enum Stop {
    /// The method has ended, or a limit has stopped it.
    End,
    /// The formulation asked for it. The outcome's status means nothing.
    Early,
    /// The oracle has found something that no reply can say, such as a block without any point.
    Finding(OracleError),
}

/// What follows a check.
pub(crate) enum Decision<S> {
    Accept(S),
    /// The method should work to a finer tolerance. If it cannot, this is the answer.
    Sharpen(S),
    /// The run goes on from an early check.
    GoOn,
    /// Another run takes its place.
    Restart(Run),
}

/// A model as a problem for a method: its oracle, and how the method's figures and claims become the model's.
pub(crate) trait Formulation {
    type Solution;

    fn oracle(&mut self) -> &mut dyn Oracle;

    /// Turns the method's objective and bound into those of the user's model.
    fn restate(&self, _progress: &mut Progress) {}

    /// Whether the run should be checked before its next query.
    fn wants_check(&self, _driver: &dyn Driver) -> bool {
        false
    }

    /// Whether this error of the oracle is a finding about the model, and no fault.
    fn is_finding(&self, _error: &OracleError) -> bool {
        false
    }

    /// Holds `outcome` to the user's data.
    fn check(
        &mut self,
        stop: Stop,
        outcome: Outcome,
        run: &mut Run,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Decision<Self::Solution>, SolveError>;
}

/// A problem that is known only through its oracle, so that there is nothing else to hold an outcome to.
pub(crate) struct Plain<'a>(pub &'a mut dyn Oracle);

impl Formulation for Plain<'_> {
    type Solution = Outcome;

    fn oracle(&mut self) -> &mut dyn Oracle {
        self.0
    }

    fn check(
        &mut self,
        _: Stop,
        mut outcome: Outcome,
        run: &mut Run,
        _: &mut Supervisor<'_>,
    ) -> Result<Decision<Outcome>, SolveError> {
        outcome.cuts = run.driver.cuts();
        Ok(Decision::Accept(outcome))
    }
}
