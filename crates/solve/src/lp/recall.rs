//! Gives a column again to a method that has deleted it.

use cutplane_core::{Cut, CutKind, Oracle, OracleError, Query, Reply, Tag};

/// A violation below this share of its terms is rounding.
const ROUNDING: f64 = 1e-13;

/// An oracle that gives each cut only once, made to repeat those that a later point violates.
pub(super) struct Recall<'a> {
    oracle: &'a mut dyn Oracle,
    given: Vec<Cut>,
    /// The last reply of the oracle itself.
    last: Reply,
}

impl<'a> Recall<'a> {
    pub fn new(oracle: &'a mut dyn Oracle) -> Self {
        Self { oracle, given: Vec::new(), last: Reply::cuts([]) }
    }
}

fn is_violated(cut: &Cut, query: &Query) -> bool {
    let CutKind::Feasibility { rhs, .. } = cut.kind else { return false };
    let products = cut.normal.entries().map(|(i, value)| value * query.point.get(i).unwrap_or(&0.0));
    products.clone().sum::<f64>() - rhs > ROUNDING * (products.map(f64::abs).sum::<f64>() + rhs.abs())
}

impl Oracle for Recall<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let mut reply = self.oracle.query(query)?;
        let again: Vec<Cut> = self.given.iter().filter(|cut| is_violated(cut, query)).cloned().collect();
        self.given.extend_from_slice(&reply.cuts);
        self.last.clone_from(&reply);
        reply.cuts.extend(again);
        Ok(reply)
    }

    fn note(&self, _: &Reply) -> Result<Option<Tag>, OracleError> {
        Ok(Some(Tag::encode(&(self.oracle.note(&self.last)?, &self.last.cuts))?))
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        let (inner, cuts): (Option<Tag>, Vec<Cut>) = note.decode()?;
        self.given.extend(cuts);
        inner.map_or(Ok(()), |note| self.oracle.recall(&note))
    }
}
