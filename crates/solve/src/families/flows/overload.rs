//! Ends a run as soon as a query's prices show that the capacities cannot carry the demands.
//!
//! Flows within the capacities have `Σ amount·distance ≤ Σ capacity·length` under any lengths. If there are none, the
//! dual rises without end along surcharges that break this.

use cutplane_core::{ArcCost, CutKind, Oracle, OracleError, Query, Reply};
use cutplane_oracles::FlowOracle;
use ndarray::Array1;

/// Lengths of the links under which the demands need more than the capacities offer, by this share.
#[derive(Debug, thiserror::Error)]
#[error("the links cannot carry the demands")]
pub(super) struct Overload {
    pub lengths: Array1<f64>,
    pub share: f64,
}

/// An oracle that gives an [`Overload`] in place of a reply that shows one.
pub(super) struct Watched {
    pub oracle: FlowOracle,
    /// Linear capacities give way by this share, and an overload counts from there.
    pub give: f64,
}

impl Oracle for Watched {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let (reply, trees) = (self.oracle.query(query)?, self.oracle.trees());
        let (mut surcharges, mut room, total_demand) = (query.point.iter(), 0.0, trees.total_demand());
        let length = |cost: &ArcCost| {
            let surcharge = if cost.is_congestible() { surcharges.next().map_or(0.0, |y| y.max(0.0)) } else { 0.0 };
            // A link that can take all the demand gets length zero, which saves the demands at most its price each.
            let (price, is_limited) = (cost.base() + surcharge, cost.limit() <= total_demand);
            room += price * if is_limited { cost.limit() } else { total_demand };
            if is_limited { price } else { 0.0 }
        };
        let lengths = trees.costs().iter().map(length).collect();
        let paid = reply.cuts.iter().map(|cut| match cut.kind {
            CutKind::Optimality { component, value, .. } if component < trees.commodities() => value,
            _ => 0.0,
        });
        let share = paid.sum::<f64>() / room - 1.0;
        if share > self.give { Err(Overload { lengths, share }.into()) } else { Ok(reply) }
    }
}
