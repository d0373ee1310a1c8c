//! The least-squares problems of a Newton step: `rest = vector − Ã·x`, with `Ãᵀ·rest` given.

use cutplane_linalg::spectral::{Matrix, thin_qr};
use cutplane_linalg::vector::{add_scaled, dot};
use cutplane_linalg::{DenseSystem, FactorError, NormalEquations, PivotedQr, deadline, memory};

use super::Cone;
use super::balance::Balance;
use super::iterate::Iterate;

/// Under QR each column of `Ã` gets a row of its own with this share of its length, so that no pivot is zero.
const REGULARIZATION: f64 = 1e-13;
/// A variable depends on the earlier ones if less than this share of its column is new. A Cholesky factor has half
/// the digits, and can only raise the suspicion.
const DEPENDENT: f64 = 1e-11;
const SUSPECT: f64 = 1.1e-3;
/// The shares of its diagonal that are added to the Schur complement, in turn, while rounding makes its factor overflow.
const SHIFTS: [f64; 4] = [1e-15, 1e-12, 1e-9, 1e-6];
/// QR is affordable up to this many operations, about a second's. It holds three copies of `Ã`.
const QR_FLOPS: f64 = 2e10;
const QR_COPIES: f64 = 3.0;
const MAX_REFINEMENTS: usize = 8;
/// A solve is poor if its error is this many times the accuracy that was asked for.
const FAR_SHORT: f64 = 100.0;

pub(super) struct Projection {
    pub x: Vec<f64>,
    pub rest: Vec<f64>,
}

enum Factor {
    /// For sums of exponentials and linear rows.
    Sparse(Box<NormalEquations>),
    /// The Schur complement `ÃᵀÃ`.
    Schur(DenseSystem),
    /// `Q` and `R` of `Ã`, which keep the digits that the Schur complement loses.
    Orthogonal(Matrix, Matrix),
}

pub(super) struct System<'a> {
    pub factorizations: usize,
    balance: &'a Balance,
    factor: Factor,
    /// Whether the factor is that of the first iterate, and has yet to be used.
    is_ready: bool,
    /// The variables whose columns are combinations of the others'. They are held still.
    is_dependent: Vec<bool>,
    /// The error to refine to; infinite if the factor has shown that it needs no refinement.
    accuracy: f64,
}

impl<'a> System<'a> {
    pub fn new(cones: &[&Cone], balance: &'a Balance) -> Self {
        let is_sparse = cones.iter().all(|cone| matches!(cone, Cone::LogSum(_) | Cone::Nonnegative(_)))
            && cones.iter().any(|cone| matches!(cone, Cone::LogSum(_)));
        let factor = match is_sparse {
            true => Factor::Sparse(Box::new(NormalEquations::new().with_pivoted_qr(PivotedQr::WhenNeeded))),
            false => Factor::Schur(DenseSystem::default()),
        };
        Self {
            factorizations: 0,
            balance,
            factor,
            is_ready: false,
            is_dependent: vec![false; balance.variables.len()],
            accuracy: 0.0,
        }
    }

    /// The largest of some `residuals`, in balanced units.
    pub fn largest(&self, residuals: &[f64]) -> f64 {
        self.balance.largest(residuals)
    }

    /// Finds the dependent variables at the first iterate. If their costs are not the same combinations as their
    /// columns, returns a direction of descent along which no cone changes.
    pub fn free_descent(&mut self, iterate: &Iterate<'_>) -> Result<Option<Vec<f64>>, FactorError> {
        if matches!(self.factor, Factor::Sparse(_)) {
            return Ok(None);
        }
        self.refactor(iterate)?;
        if !(matches!(&self.factor, Factor::Schur(schur) if schur.least_pivot() < SUSPECT) && affords_qr(iterate)) {
            self.is_ready = true;
            return Ok(None);
        }
        let triangular = self.orthogonal(iterate)?.1;
        for (j, is_dependent) in self.is_dependent.iter_mut().enumerate() {
            *is_dependent |=
                triangular[(j, j)].abs() <= DEPENDENT * dot(triangular.column(j), triangular.column(j)).sqrt();
        }
        if !self.is_dependent.contains(&true) {
            return Ok(None);
        }
        let (q, r) = self.orthogonal(iterate)?;
        let zeros = vec![0.0; iterate.slack.len()];
        let mut unmatched = iterate.adjoint(&project_orthogonally(&q, &r, zeros.clone(), &iterate.costs).rest);
        for ((sum, cost), &is_dependent) in unmatched.iter_mut().zip(&iterate.costs).zip(&self.is_dependent) {
            *sum = if is_dependent { cost - *sum } else { 0.0 };
        }
        Ok((self.largest(&unmatched) > FAR_SHORT * DEPENDENT)
            .then(|| project_orthogonally(&q, &r, zeros, &unmatched).x))
    }

    /// Factors at `iterate` and solves once, to this `accuracy`. If that is out of reach, QR takes over where it can.
    pub fn factor_and_project(
        &mut self,
        iterate: &Iterate<'_>,
        vector: &[f64],
        sums: &[f64],
        accuracy: f64,
    ) -> Result<Projection, FactorError> {
        if !std::mem::take(&mut self.is_ready) {
            self.refactor(iterate)?;
        }
        self.accuracy = accuracy;
        let (projection, [first, last]) = self.refined(iterate, vector.to_vec(), sums);
        if last > FAR_SHORT * accuracy && affords_qr(iterate) {
            let (q, r) = self.orthogonal(iterate)?;
            self.factor = Factor::Orthogonal(q, r);
            return Ok(self.project(iterate, vector.to_vec(), sums));
        }
        if FAR_SHORT * first <= accuracy && matches!(self.factor, Factor::Schur(_)) {
            self.accuracy = f64::INFINITY;
        }
        Ok(projection)
    }

    /// The `x` and `rest = vector − Ã·x` with `Ãᵀ·rest = sums`.
    pub fn project(&mut self, iterate: &Iterate<'_>, vector: Vec<f64>, sums: &[f64]) -> Projection {
        self.refined(iterate, vector, sums).0
    }

    fn refactor(&mut self, iterate: &Iterate<'_>) -> Result<(), FactorError> {
        match (&mut self.factor, iterate.parts.first().and_then(|(part, _)| part.sparse_form())) {
            (Factor::Sparse(equations), Some((matrix, weights))) => {
                equations.raise_shift();
                equations.factor(matrix, weights)?;
            }
            (Factor::Schur(schur), _) => {
                for shift in SHIFTS {
                    schur.clear(iterate.x.len())?;
                    iterate.parts.iter().try_for_each(|(part, _)| part.add_normal(schur))?;
                    match schur.factor(shift, &self.is_dependent) {
                        Err(FactorError::NotFinite) if shift < SHIFTS[SHIFTS.len() - 1] => {}
                        result => return result.map(|()| self.factorizations += 1),
                    }
                }
            }
            _ => return self.orthogonal(iterate).map(|(q, r)| self.factor = Factor::Orthogonal(q, r)),
        }
        self.factorizations += 1;
        Ok(())
    }

    fn orthogonal(&mut self, iterate: &Iterate<'_>) -> Result<(Matrix, Matrix), FactorError> {
        let (length, variables) = (iterate.slack.len(), iterate.x.len());
        let mut scaled = Matrix::zeros(length + variables, variables);
        for j in 0..variables {
            if deadline::stops(qr_flops(iterate)) {
                return Err(FactorError::CutShort);
            }
            let image = iterate.apply(&Vec::from_iter((0..variables).map(|k| f64::from(k == j))));
            let norm = Some(dot(&image, &image).sqrt()).filter(|&norm| norm > 0.0);
            self.is_dependent[j] |= norm.is_none();
            scaled.column_mut(j)[..length].copy_from_slice(&image);
            scaled[(length + j, j)] = norm.unwrap_or(1.0) * if self.is_dependent[j] { 1.0 } else { REGULARIZATION };
        }
        self.factorizations += 1;
        Ok(thin_qr(&scaled))
    }

    /// Also returns the error of a Schur complement's solve, before and after conjugate gradients have refined it.
    fn refined(&mut self, iterate: &Iterate<'_>, mut rest: Vec<f64>, sums: &[f64]) -> (Projection, [f64; 2]) {
        let schur = match (&mut self.factor, iterate.parts.first().and_then(|(part, _)| part.sparse_form())) {
            (Factor::Sparse(equations), Some((matrix, weights))) => {
                rest.iter_mut().zip(weights).for_each(|(entry, weight)| *entry /= weight.sqrt());
                let negated = Vec::from_iter(sums.iter().map(|sum| -sum));
                let (mut rest, x) = equations.solve_augmented(matrix, &negated, &rest, self.accuracy);
                rest.iter_mut().zip(weights).for_each(|(entry, weight)| *entry /= -weight.sqrt());
                return (Projection { x, rest }, [0.0; 2]);
            }
            (Factor::Orthogonal(q, r), _) => return (project_orthogonally(q, r, rest, sums), [0.0; 2]),
            (Factor::Schur(schur), _) => schur,
            (Factor::Sparse(_), None) => return (Projection { x: vec![f64::NAN; sums.len()], rest }, [0.0; 2]),
        };
        let residual_of =
            |rest: &[f64]| Vec::from_iter(iterate.adjoint(rest).iter().zip(sums).map(|(is, ought)| is - ought));
        let mut x = schur.solve(&residual_of(&rest));
        add_scaled(&mut rest, -1.0, &iterate.apply(&x));
        if self.accuracy.is_infinite() {
            return (Projection { x, rest }, [0.0; 2]);
        }
        let mut residual = residual_of(&rest);
        let (mut best, first) = (Projection { x: x.clone(), rest: rest.clone() }, self.balance.largest(&residual));
        let (mut least, mut step, mut last_energy) = (first, vec![0.0; x.len()], f64::INFINITY);
        for _ in 0..MAX_REFINEMENTS {
            if least <= self.accuracy {
                break;
            }
            let mut next = schur.solve(&residual);
            let energy = dot(&next, &residual);
            add_scaled(&mut next, energy / last_energy, &step);
            (step, last_energy) = (next, energy);
            let image = iterate.apply(&step);
            let length = energy / dot(&image, &image);
            add_scaled(&mut x, length, &step);
            add_scaled(&mut rest, -length, &image);
            residual = residual_of(&rest);
            if self.balance.largest(&residual) < least {
                (best, least) = (Projection { x: x.clone(), rest: rest.clone() }, self.balance.largest(&residual));
            }
        }
        (best, [first, least])
    }
}

fn qr_flops(iterate: &Iterate<'_>) -> f64 {
    4.0 * (iterate.slack.len() + iterate.x.len()) as f64 * (iterate.x.len() as f64).powi(2)
}

fn affords_qr(iterate: &Iterate<'_>) -> bool {
    let entries = ((iterate.slack.len() + iterate.x.len()) * iterate.x.len()) as f64;
    qr_flops(iterate) <= QR_FLOPS && memory::fits(QR_COPIES * entries)
}

/// With `w = Qᵀ·vector − R⁻ᵀ·sums`: `rest = vector − Q·w` and `x = R⁻¹·w`.
fn project_orthogonally(q: &Matrix, r: &Matrix, mut rest: Vec<f64>, sums: &[f64]) -> Projection {
    let (length, mut reduced, mut x) = (rest.len(), Vec::new(), Vec::new());
    rest.resize(q.rows(), 0.0);
    for (j, sum) in sums.iter().enumerate() {
        reduced.push((sum - dot(&r.column(j)[..j], &reduced)) / r[(j, j)]);
        x.push(dot(q.column(j), &rest) - reduced[j]);
        add_scaled(&mut rest, -x[j], q.column(j));
    }
    for j in (0..x.len()).rev() {
        let value = x[j] / r[(j, j)];
        x[j] = value;
        add_scaled(&mut x[..j], -value, &r.column(j)[..j]);
    }
    rest.truncate(length);
    Projection { x, rest }
}
