//! Dikin's ellipsoid: the barrier's Hessian, factored, within the equations.

use cutplane_linalg::vector::{add_scaled, dot};
use cutplane_linalg::{Columns, FactorError, NormalEquations};
use ndarray::Array1;

use super::{CentreError, Inequality, Region};

/// The damping that a Hessian gets when its factor proves unsound, how it grows each time, and the most it gets.
const FIRST_DAMPING: f64 = 1e-14;
const DAMPING_GROWTH: f64 = 10.0;
const MAX_DAMPING: f64 = 1e-10;

/// The steps `d` with `dᵀH·d ≤ 1` that keep a region's equations, where `H = A·X·S⁻¹·Aᵀ + Q`.
///
/// At a centre with weights of at least one, all of them stay in the region.
#[derive(Debug, Default)]
pub struct Ellipsoid {
    /// The factor of `H + E·Γ·Eᵀ`, which agrees with `H` on the equations `E` and is regular where `H` is not.
    hessian: NormalEquations,
    diagonal: Vec<f64>,
    /// `H⁻¹·e` for each equation.
    responses: Vec<Vec<f64>>,
    /// The factor of `EᵀH⁻¹E`.
    schur: NormalEquations,
    structure_changed: bool,
    /// The share of itself that is added to each diagonal entry.
    damping: f64,
}

impl Ellipsoid {
    /// `H⁻¹·normal`: the way to the point of the ellipsoid that is farthest along the normal of `side`.
    pub fn direction(&mut self, side: &Inequality) -> Result<Array1<f64>, CentreError> {
        side.check(self.diagonal.len())?;
        let mut vector = vec![0.0; self.diagonal.len()];
        side.normal.iter().for_each(|&(variable, value)| vector[variable] += value);
        self.solve(&mut vector, &vec![0.0; self.responses.len()]);
        Ok(vector.into())
    }

    /// `√(normalᵀH⁻¹normal)`: the most that the slack of `side` changes within the ellipsoid.
    pub fn reach(&mut self, side: &Inequality) -> Result<f64, CentreError> {
        Ok(side.dot(self.direction(side)?.view()).max(0.0).sqrt())
    }

    /// The [`reach`](Self::reach) by the diagonal of `H` alone, which costs no solve.
    pub fn rough_reach(&self, side: &Inequality) -> Result<f64, CentreError> {
        side.check(self.diagonal.len())?;
        Ok(squared_reach(side.normal.iter().copied(), &self.diagonal).sqrt())
    }

    /// Overwrites `vector` with the `d` of `H·d + E·u = vector` and `Eᵀd = residuals`.
    ///
    /// Returns `dᵀvector − uᵀresiduals`, which `dᵀH·d` cannot exceed if the factor is sound.
    pub(super) fn solve(&mut self, vector: &mut [f64], residuals: &[f64]) -> f64 {
        let (force, u) = (vector.to_vec(), self.reaction(vector, residuals));
        self.hessian.solve(vector);
        self.responses.iter().zip(&u).for_each(|(response, weight)| add_scaled(vector, -weight, response));
        dot(vector, &force) - dot(&u, residuals)
    }

    /// The `u` of that system: EᵀH⁻¹E·u = EᵀH⁻¹·vector − residuals.
    fn reaction(&mut self, vector: &[f64], residuals: &[f64]) -> Vec<f64> {
        let mut u: Vec<f64> = self.responses.iter().zip(residuals).map(|(row, r)| dot(row, vector) - r).collect();
        if !u.is_empty() {
            self.schur.solve(&mut u);
        }
        u
    }

    /// The next factorisation must analyse the matrix afresh. The last one stays usable.
    pub(super) fn forget_structure(&mut self) {
        self.structure_changed = true;
    }

    /// Makes all later factors more stable and less exact. Returns false if that has gone as far as it may.
    pub(super) fn damp(&mut self) -> bool {
        self.damping < MAX_DAMPING && {
            self.damping = (DAMPING_GROWTH * self.damping).max(FIRST_DAMPING);
            true
        }
    }

    /// The last factorisation is of no more use.
    pub(super) fn discard(&mut self) {
        self.diagonal.clear();
    }

    /// The first `equations` of `scaling` are chosen here. The unit columns come next.
    fn factor(&mut self, columns: &Columns, equations: usize, mut scaling: Vec<f64>) -> Result<(), FactorError> {
        // The diagonal stays empty, which marks the factor as unusable, unless everything succeeds.
        self.discard();
        let mut diagonal = vec![0.0; columns.rows()];
        for (column, scale) in scaling.iter().enumerate().skip(equations) {
            columns.entries(column).for_each(|(row, value)| diagonal[row] += scale * value * value);
        }
        for (column, scale) in scaling.iter_mut().enumerate().take(equations) {
            *scale = Some(squared_reach(columns.entries(column), &diagonal).recip())
                .filter(|s| s.is_finite())
                .unwrap_or(1.0);
        }
        scaling[equations..].iter_mut().zip(&diagonal).for_each(|(scale, entry)| *scale += self.damping * entry);
        if std::mem::take(&mut self.structure_changed) {
            self.hessian = NormalEquations::new();
        }
        self.hessian.factor(columns, &scaling)?;
        self.factor_equations(columns, equations, &scaling)?;
        self.diagonal = diagonal;
        Ok(())
    }

    /// With H = B·D·Bᵀ, the Schur complement is normal equations too: EᵀH⁻¹E = (EᵀH⁻¹B)·D·(EᵀH⁻¹B)ᵀ.
    fn factor_equations(&mut self, columns: &Columns, equations: usize, scaling: &[f64]) -> Result<(), FactorError> {
        self.responses.clear();
        if equations == 0 {
            return Ok(());
        }
        for column in 0..equations {
            let mut response = vec![0.0; columns.rows()];
            columns.add_to(column, 1.0, &mut response);
            self.hessian.solve(&mut response);
            self.responses.push(response);
        }
        let mut images = Columns::new(equations);
        for column in 0..columns.len() {
            images.push(self.responses.iter().map(|response| columns.dot(column, response)).enumerate());
        }
        self.schur = NormalEquations::new();
        self.schur.factor(&images, scaling)
    }
}

fn squared_reach(normal: impl Iterator<Item = (usize, f64)>, diagonal: &[f64]) -> f64 {
    normal.filter(|&(row, _)| diagonal[row] > 0.0).map(|(row, value)| value * value / diagonal[row]).sum()
}

impl Region {
    /// Factors the Hessian at the iterate, and returns its ellipsoid.
    pub fn ellipsoid(&mut self) -> Result<&mut Ellipsoid, CentreError> {
        let equations = self.equation_rhs.len();
        let mut scaling = vec![0.0; self.column_of(0)];
        self.proximal.iter().for_each(|term| scaling[equations + term.variable] = term.weight);
        scaling.extend(self.multipliers.iter().zip(&self.slacks).map(|(x, s)| x / s));
        self.factorizations += 1;
        self.ellipsoid.factor(&self.columns, equations, scaling)?;
        Ok(&mut self.ellipsoid)
    }

    /// The ellipsoid that was factored last, perhaps a step ago or before a change; a fresh one if there is none.
    pub fn last_ellipsoid(&mut self) -> Result<&mut Ellipsoid, CentreError> {
        if self.ellipsoid.diagonal.is_empty() { self.ellipsoid() } else { Ok(&mut self.ellipsoid) }
    }

    /// The multipliers `u` of the equations that come nearest to `A·x + Q(y − ȳ) + E·u = 0`; exact at a centre.
    pub fn equation_multipliers(&mut self) -> Result<Array1<f64>, CentreError> {
        let count = self.equation_rhs.len();
        if count == 0 {
            return Ok(Array1::zeros(0));
        }
        let mut force = vec![0.0; self.dimension()];
        self.proximal.iter().for_each(|q| force[q.variable] = q.weight * (q.anchor - self.point[q.variable]));
        self.multipliers.iter().enumerate().for_each(|(i, x)| self.columns.add_to(self.column_of(i), -x, &mut force));
        Ok(self.last_ellipsoid()?.reaction(&force, &vec![0.0; count]).into())
    }
}
