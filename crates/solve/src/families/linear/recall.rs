//! Gives a column again to a method that has deleted it.

use cutplane_core::{Cut, CutKind, Oracle, OracleError, Query, Reply, Tag};

/// A violation below this share of its terms is rounding.
const ROUNDING: f64 = 1e-13;

/// Makes an oracle that gives each cut only once repeat those that a later point violates.
#[derive(Default)]
pub(super) struct Recall {
    given: Vec<Cut>,
    /// The last reply of the oracle itself.
    last: Option<Reply>,
}

fn is_violated(cut: &Cut, query: &Query) -> bool {
    let CutKind::Feasibility { rhs, .. } = cut.kind else { return false };
    let products = cut.normal.entries().map(|(i, value)| value * query.point.get(i).unwrap_or(&0.0));
    products.clone().sum::<f64>() - rhs > ROUNDING * (products.map(f64::abs).sum::<f64>() + rhs.abs())
}

impl Recall {
    pub fn add_violated(&mut self, query: &Query, reply: &mut Reply) {
        let again: Vec<Cut> = self.given.iter().filter(|cut| is_violated(cut, query)).cloned().collect();
        self.given.extend_from_slice(&reply.cuts);
        self.last = Some(reply.clone());
        reply.cuts.extend(again);
    }

    /// The note of `oracle` on its last reply, with that reply's cuts.
    pub fn note(&self, oracle: &dyn Oracle) -> Result<Tag, OracleError> {
        let last = self.last.as_ref().ok_or("the oracle has not replied")?;
        Ok(Tag::encode(&(oracle.note(last)?, &last.cuts))?)
    }

    pub fn take_note(&mut self, note: &Tag, oracle: &mut dyn Oracle) -> Result<(), OracleError> {
        let (inner, cuts): (Option<Tag>, Vec<Cut>) = note.decode()?;
        self.given.extend(cuts);
        inner.map_or(Ok(()), |note| oracle.recall(&note))
    }
}
