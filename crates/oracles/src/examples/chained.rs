//! Sums of a function of two variables over neighbouring pairs, seen as one function.

use super::piece::Piece;
use super::small;

/// Σᵢ link(xᵢ, xᵢ₊₁)
fn chain(x: &[f64], link: fn(&[f64]) -> Piece) -> Piece {
    let mut sum = Piece::zero(x.len());
    for (i, term) in x.windows(2).map(link).enumerate() {
        sum.value += term.value;
        sum.slope[i] += term.slope[0];
        sum.slope[i + 1] += term.slope[1];
    }
    sum
}

/// Σᵢ lq(xᵢ, xᵢ₊₁)
pub(super) fn lq(x: &[f64]) -> Piece {
    chain(x, small::lq)
}

/// Σᵢ cb3(xᵢ, xᵢ₊₁)
pub(super) fn sum_of_cb3(x: &[f64]) -> Piece {
    chain(x, small::cb3)
}

/// The largest of the sums of cb3's three pieces.
pub(super) fn cb3_of_sums(x: &[f64]) -> Piece {
    chain(x, small::quartic).max(chain(x, small::bowl)).max(chain(x, small::exponential))
}
