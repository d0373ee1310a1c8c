//! The classical functions of any size whose minimum is zero. Indices in the formulas count from 1.

use super::piece::{Piece, largest};

/// xᵢ = i up to n/2, then −i.
pub(super) fn split_ramp(n: usize) -> Vec<f64> {
    (1..=n).map(|i| if i <= n / 2 { i as f64 } else { -(i as f64) }).collect()
}

/// xᵢ = i − (n + 1)/2
pub(super) fn centred_ramp(n: usize) -> Vec<f64> {
    (1..=n).map(|i| i as f64 - (n + 1) as f64 / 2.0).collect()
}

/// maxᵢ xᵢ²
pub(super) fn maxq(x: &[f64]) -> Piece {
    let (i, value) = largest(x.iter().map(|x| x * x));
    let mut slope = vec![0.0; x.len()];
    slope[i] = 2.0 * x[i];
    Piece { value, slope }
}

/// maxᵢ |xᵢ|
pub(super) fn maxl(x: &[f64]) -> Piece {
    let (i, value) = largest(x.iter().map(|x| x.abs()));
    let mut slope = vec![0.0; x.len()];
    slope[i] = x[i].signum();
    Piece { value, slope }
}

/// n·maxᵢ xᵢ − Σᵢ xᵢ, summed as differences so that nothing cancels.
pub(super) fn goffin(x: &[f64]) -> Piece {
    let (i, top) = largest(x.iter().copied());
    let mut slope = vec![-1.0; x.len()];
    slope[i] += x.len() as f64;
    Piece { value: x.iter().map(|x| top - x).sum(), slope }
}

/// maxᵢ |Σⱼ xⱼ/(i + j − 1)|
pub(super) fn mxhilb(x: &[f64]) -> Piece {
    (1..x.len()).map(|row| hilbert_row(row, x)).fold(hilbert_row(0, x), Piece::max)
}

/// Σᵢ |Σⱼ xⱼ/(i + j − 1)|
pub(super) fn l1hilb(x: &[f64]) -> Piece {
    (0..x.len()).fold(Piece::zero(x.len()), |sum, row| sum.plus(1.0, &hilbert_row(row, x)))
}

/// |Σⱼ xⱼ/(i + j − 1)| for i = `row` + 1.
fn hilbert_row(row: usize, x: &[f64]) -> Piece {
    let entries = (1..=x.len()).map(|j| 1.0 / (row + j) as f64);
    let product: f64 = entries.clone().zip(x).map(|(entry, x)| entry * x).sum();
    Piece { value: product.abs(), slope: entries.map(|entry| entry * product.signum()).collect() }
}
