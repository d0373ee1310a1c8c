//! Holding a run to the known answer.

use super::instance::Instance;
use super::ours::Run;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grade {
    Right,
    /// A limit, a stall or a failure: no claim was made.
    NoVerdict,
    /// The wrong status, or an optimum that is off by more than the tolerance.
    Wrong,
}

impl Grade {
    /// `tolerance` is the relative error up to which an optimum counts as right.
    pub fn of(run: &Run, instance: &Instance, tolerance: f64) -> Self {
        let is_close = run.error(instance.objective).is_none_or(|error| error <= tolerance);
        if !run.has_verdict() {
            Self::NoVerdict
        } else if instance.status == "any" || (run.status == instance.status && is_close) {
            Self::Right
        } else {
            Self::Wrong
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn grade(expected: &str, optimum: Option<f64>, report: Value) -> Grade {
        let instance = Instance { status: expected.into(), objective: optimum, ..Instance::made("a", "a".into()) };
        Grade::of(&Run::of(&report, 1.0), &instance, 1e-6)
    }

    #[test]
    fn a_false_claim_is_wrong_but_a_stall_is_not() {
        let of = |status, objective| grade("optimal", Some(100.0), json!({ "status": status, "objective": objective }));
        assert_eq!(of("optimal", Some(100.000_01)), Grade::Right);
        assert_eq!(of("optimal", Some(100.001)), Grade::Wrong);
        assert_eq!(of("infeasible", None), Grade::Wrong);
        assert_eq!(of("stalled", Some(100.0)), Grade::NoVerdict);
        assert_eq!(of("optimal", None), Grade::NoVerdict);
        assert_eq!(grade("optimal", Some(100.0), Value::Null), Grade::NoVerdict);
    }

    #[test]
    fn a_nearly_feasible_model_may_get_either_verdict() {
        assert_eq!(grade("any", None, json!({ "status": "optimal", "objective": 0.5 })), Grade::Right);
        assert_eq!(grade("any", None, json!({ "status": "infeasible" })), Grade::Right);
    }
}
