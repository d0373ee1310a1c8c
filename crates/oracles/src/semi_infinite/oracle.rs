//! Answers queries with a cut at every local maximum of the violation.

use std::fmt;

use cutplane_core::{Cut, ModelError, Oracle, OracleError, Query, Reply, Tag, check_length};
use cutplane_linalg::vector::{dot, max_abs};

use super::family::{Family, Form, Probe};

/// A violation below this share of its terms is rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A direction is followed this far to find a tangent of a convex constraint that blocks it.
const FAR: f64 = 1e6;

/// The oracle of a [`SemiInfiniteProgram`](super::SemiInfiniteProgram). Each cut is tagged with `(family, s)`.
pub struct SemiInfiniteOracle<'a> {
    pub(super) dimension: usize,
    pub(super) families: Vec<Family<'a>>,
}

impl SemiInfiniteOracle<'_> {
    pub(super) fn check_length(&self, found: usize) -> Result<(), ModelError> {
        check_length("the point", self.dimension, found)
    }
}

impl Oracle for SemiInfiniteOracle<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        self.check_length(query.point.len())?;
        let (point, weight) = (query.point.to_vec(), query.cost_weight);
        let divisor = if weight > 0.0 { weight } else { max_abs(&point).max(f64::MIN_POSITIVE) / FAR };
        let tangent_at: Vec<f64> = point.iter().map(|value| value / divisor).collect();
        let probe = Probe { point: &point, weight, tangent_at: &tangent_at };

        let mut found = Vec::new();
        for (number, family) in self.families.iter_mut().enumerate() {
            // The coarse search of a fine grid may end it only with a cut that is sure to be given.
            for enough in [-query.threshold, f64::INFINITY] {
                let mut peaks = family.peaks(probe, enough)?;
                peaks.retain(|peak| peak.height > -query.threshold);
                let (before, is_final) = (found.len(), peaks.is_empty() || !family.is_grid);
                for peak in peaks {
                    let mut normal = vec![0.0; self.dimension];
                    let rhs = family.form.cut(&tangent_at, &peak.index, &mut normal);
                    let terms = normal.iter().zip(&point).map(|(a, x)| (a * x).abs()).sum::<f64>() + weight * rhs.abs();
                    if dot(&normal, &point) - weight * rhs > ROUNDING * terms {
                        found.push((
                            peak.height,
                            Cut::feasibility(normal, rhs).tagged(Tag::encode(&(number, &peak.index))?),
                        ));
                    }
                }
                if is_final || found.len() > before {
                    break;
                }
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let reply = Reply::cuts(found.into_iter().take(query.max_cuts.max(1)).map(|(_, cut)| cut));
        // No finite number of tangents shows that a convex constraint never blocks a direction.
        let is_complete = weight > 0.0 || self.families.iter().all(|family| matches!(family.form, Form::Linear(_)));
        Ok(if is_complete { reply } else { reply.partial() })
    }
}

impl fmt::Debug for SemiInfiniteOracle<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("SemiInfiniteOracle").field("families", &self.families.len()).finish_non_exhaustive()
    }
}
