//! The classical functions of one size. Indices in the formulas count from 1.

use super::piece::{Piece, dot, largest};

/// (2 − x₁)² + (2 − x₂)²
pub(super) fn bowl(x: &[f64]) -> Piece {
    Piece::new((2.0 - x[0]).powi(2) + (2.0 - x[1]).powi(2), [2.0 * x[0] - 4.0, 2.0 * x[1] - 4.0])
}

/// 2·exp(x₂ − x₁)
pub(super) fn exponential(x: &[f64]) -> Piece {
    let value = 2.0 * (x[1] - x[0]).exp();
    Piece::new(value, [-value, value])
}

/// x₁⁴ + x₂²
pub(super) fn quartic(x: &[f64]) -> Piece {
    Piece::new(x[0].powi(4) + x[1].powi(2), [4.0 * x[0].powi(3), 2.0 * x[1]])
}

/// Σ (squaresᵢ·xᵢ² + linearᵢ·xᵢ) + constant
fn quadratic<const N: usize>(x: &[f64], squares: [f64; N], linear: [f64; N], constant: f64) -> Piece {
    let value: f64 = (0..N).map(|i| (squares[i] * x[i] + linear[i]) * x[i]).sum();
    Piece::new(value + constant, std::array::from_fn::<_, N, _>(|i| 2.0 * squares[i] * x[i] + linear[i]))
}

/// linear·x + constant
fn affine(x: &[f64], linear: [f64; 2], constant: f64) -> Piece {
    Piece::new(dot(&linear, x) + constant, linear)
}

/// max{0, x₁² + x₂² − 1}
fn outside_disc(x: &[f64]) -> Piece {
    Piece::zero(2).max(quadratic(x, [1.0; 2], [0.0; 2], -1.0))
}

/// max{x₁² + x₂⁴, (2 − x₁)² + (2 − x₂)², 2·exp(x₂ − x₁)}
pub(super) fn cb2(x: &[f64]) -> Piece {
    Piece::new(x[0].powi(2) + x[1].powi(4), [2.0 * x[0], 4.0 * x[1].powi(3)]).max(bowl(x)).max(exponential(x))
}

/// max{x₁⁴ + x₂², (2 − x₁)² + (2 − x₂)², 2·exp(x₂ − x₁)}
pub(super) fn cb3(x: &[f64]) -> Piece {
    quartic(x).max(bowl(x)).max(exponential(x))
}

/// max{5x₁ + x₂, −5x₁ + x₂, x₁² + x₂² + 4x₂}
pub(super) fn dem(x: &[f64]) -> Piece {
    affine(x, [5.0, 1.0], 0.0).max(affine(x, [-5.0, 1.0], 0.0)).max(quadratic(x, [1.0; 2], [0.0, 4.0], 0.0))
}

/// x₁² + x₂² + 10·max{0, 4 − 4x₁ − x₂, 6 − x₁ − 2x₂}
pub(super) fn ql(x: &[f64]) -> Piece {
    let violation = Piece::zero(2).max(affine(x, [-4.0, -1.0], 4.0)).max(affine(x, [-1.0, -2.0], 6.0));
    quadratic(x, [1.0; 2], [0.0; 2], 0.0).plus(10.0, &violation)
}

/// −x₁ − x₂ + max{0, x₁² + x₂² − 1}
pub(super) fn lq(x: &[f64]) -> Piece {
    affine(x, [-1.0, -1.0], 0.0).plus(1.0, &outside_disc(x))
}

/// −x₁ + 20·max{0, x₁² + x₂² − 1}
pub(super) fn mifflin1(x: &[f64]) -> Piece {
    affine(x, [-1.0, 0.0], 0.0).plus(20.0, &outside_disc(x))
}

/// q + 10·max{0, g₁, g₂, g₃}: Rosen and Suzuki's quadratic program, with an exact penalty.
pub(super) fn rosen_suzuki(x: &[f64]) -> Piece {
    let violation = Piece::zero(4)
        .max(quadratic(x, [1.0, 1.0, 1.0, 1.0], [1.0, -1.0, 1.0, -1.0], -8.0))
        .max(quadratic(x, [1.0, 2.0, 1.0, 2.0], [-1.0, 0.0, 0.0, -1.0], -10.0))
        .max(quadratic(x, [1.0, 1.0, 1.0, 0.0], [2.0, -1.0, 0.0, -1.0], -5.0));
    quadratic(x, [1.0, 1.0, 2.0, 1.0], [-5.0, -5.0, -21.0, 7.0], 0.0).plus(10.0, &violation)
}

/// maxᵢ bᵢ·‖x − aᵢ‖², with Shor's weights and sites.
pub(super) fn shor(x: &[f64]) -> Piece {
    const SITES: [(f64, [u8; 5]); 10] = [
        (1.0, [0, 0, 0, 0, 0]),
        (5.0, [2, 1, 1, 1, 3]),
        (10.0, [1, 2, 1, 1, 2]),
        (2.0, [1, 4, 1, 2, 2]),
        (4.0, [3, 2, 1, 0, 1]),
        (3.0, [0, 2, 1, 0, 1]),
        (1.7, [1, 1, 1, 1, 1]),
        (2.5, [1, 0, 1, 2, 1]),
        (6.0, [0, 0, 2, 1, 0]),
        (3.5, [1, 1, 2, 0, 0]),
    ];
    let offset = |site: [u8; 5]| std::array::from_fn::<_, 5, _>(|i| x[i] - f64::from(site[i]));
    let (farthest, value) = largest(SITES.map(|(weight, site)| weight * dot(&offset(site), &offset(site))));
    let (weight, site) = SITES[farthest];
    Piece::new(value, offset(site).map(|entry| 2.0 * weight * entry))
}

/// Lemaréchal's max over k = 1…5 of xᵀAₖx − bₖᵀx.
pub(super) fn maxquad() -> impl Fn(&[f64]) -> Piece {
    let terms = [1.0, 2.0, 3.0, 4.0, 5.0].map(maxquad_term);
    move |x| {
        let piece = |(matrix, linear): &([[f64; 10]; 10], [f64; 10])| {
            let product = matrix.map(|row| dot(&row, x));
            let slope: [f64; 10] = std::array::from_fn(|i| 2.0 * product[i] - linear[i]);
            Piece::new(dot(&product, x) - dot(linear, x), slope)
        };
        terms[1..].iter().map(piece).fold(piece(&terms[0]), Piece::max)
    }
}

/// Aₖ(i, j) = exp(i/j)·cos(ij)·sin k for i < j, Aₖ(i, i) = (i/10)·|sin k| + Σⱼ |Aₖ(i, j)|, bₖ(i) = exp(i/k)·sin(ik).
fn maxquad_term(k: f64) -> ([[f64; 10]; 10], [f64; 10]) {
    let indices: [f64; 10] = std::array::from_fn(|i| (i + 1) as f64);
    let beside = |i: f64, j: f64| if i == j { 0.0 } else { (i.min(j) / i.max(j)).exp() * (i * j).cos() * k.sin() };
    let diagonal = |i: f64| i / 10.0 * k.sin().abs() + indices.iter().map(|&j| beside(i, j).abs()).sum::<f64>();
    let matrix = indices.map(|i| indices.map(|j| if i == j { diagonal(i) } else { beside(i, j) }));
    (matrix, indices.map(|i| (i / k).exp() * (i * k).sin()))
}
