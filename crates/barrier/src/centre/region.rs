//! A polyhedron, and a primal-dual iterate on the way to its centre.

use cutplane_linalg::Columns;
use ndarray::{Array1, ArrayView1};

use super::error::{CentreError, is_positive, require};
use super::{Ellipsoid, Inequality};

/// One variable's share `½·weight·(y − anchor)²` of the proximal term.
#[derive(Debug, Clone, Copy)]
pub(super) struct ProximalTerm {
    pub variable: usize,
    pub weight: f64,
    pub anchor: f64,
}

/// A polyhedron with an iterate: a point, and a positive slack and multiplier for each inequality.
///
/// The slacks need not be those of the point. What they differ by is a residual, which centring removes.
#[derive(Debug)]
pub struct Region {
    /// The normals of the equations, then a unit column for each variable, then the normals of the inequalities.
    pub(super) columns: Columns,
    pub(super) equation_rhs: Vec<f64>,
    pub(super) proximal: Vec<ProximalTerm>,
    pub(super) rhs: Vec<f64>,
    pub(super) weights: Vec<f64>,
    labels: Vec<Option<usize>>,
    pub(super) point: Vec<f64>,
    pub(super) slacks: Vec<f64>,
    pub(super) multipliers: Vec<f64>,
    pub(super) ellipsoid: Ellipsoid,
    pub(super) factorizations: usize,
}

impl Region {
    /// The whole space, with the iterate at `start`.
    pub fn new(start: impl Into<Array1<f64>>) -> Self {
        let point = start.into().to_vec();
        let mut columns = Columns::new(point.len());
        (0..point.len()).for_each(|variable| columns.push([(variable, 1.0)]));
        Self {
            columns,
            equation_rhs: Vec::new(),
            proximal: Vec::new(),
            rhs: Vec::new(),
            weights: Vec::new(),
            labels: Vec::new(),
            point,
            slacks: Vec::new(),
            multipliers: Vec::new(),
            ellipsoid: Ellipsoid::default(),
            factorizations: 0,
        }
    }

    /// Confines the region to where all of `equations` hold with equality, in place of any earlier ones.
    ///
    /// They may repeat each other, and the point need not satisfy them.
    pub fn set_equations(&mut self, equations: &[Inequality]) -> Result<(), CentreError> {
        equations.iter().try_for_each(|equation| equation.check(self.dimension()))?;
        let mut columns = Columns::new(self.dimension());
        equations.iter().for_each(|equation| columns.push(equation.normal.iter().copied()));
        self.copy_columns(self.equation_rhs.len()..self.columns.len(), &mut columns);
        self.equation_rhs = equations.iter().map(|equation| equation.rhs).collect();
        if columns != self.columns {
            self.replace_columns(columns);
            self.ellipsoid.discard();
        }
        Ok(())
    }

    /// Adds `½ Σ weightsⱼ·(yⱼ − anchorⱼ)²` to the barrier, in place of any earlier such term. Weights may be zero.
    pub fn set_proximal(
        &mut self,
        weights: ArrayView1<'_, f64>,
        anchor: ArrayView1<'_, f64>,
    ) -> Result<(), CentreError> {
        self.check_vector(weights)?;
        self.check_vector(anchor)?;
        require(weights.iter().all(|&weight| weight >= 0.0), "a proximal weight must not be negative")?;
        let proximal =
            (0..self.dimension()).map(|j| ProximalTerm { variable: j, weight: weights[j], anchor: anchor[j] });
        self.proximal = proximal.filter(|term| term.weight > 0.0).collect();
        Ok(())
    }

    /// Adds an inequality. Its slack starts as the point's distance from it, on whichever side, or else as one.
    pub fn add(&mut self, inequality: &Inequality) -> Result<(), CentreError> {
        inequality.check(self.dimension())?;
        let slack = Some(inequality.slack(self.point()).abs()).filter(|slack| slack.is_normal()).unwrap_or(1.0);
        self.add_at(inequality, slack, inequality.weight / slack)
    }

    /// Adds an inequality with a chosen positive `slack` and `multiplier`.
    pub fn add_at(&mut self, inequality: &Inequality, slack: f64, multiplier: f64) -> Result<(), CentreError> {
        inequality.check(self.dimension())?;
        require(is_positive(slack) && is_positive(multiplier), "a slack and a multiplier must be positive and finite")?;
        self.columns.push(inequality.normal.iter().copied());
        self.rhs.push(inequality.rhs);
        self.weights.push(inequality.weight);
        self.labels.push(inequality.label);
        self.slacks.push(slack);
        self.multipliers.push(multiplier);
        Ok(())
    }

    /// Gives inequality number `index` another right-hand side and weight.
    ///
    /// If that loosens it, the slack follows. If it tightens it, the slack stays and a residual appears.
    pub fn shift(&mut self, index: usize, rhs: f64, weight: f64) -> Result<(), CentreError> {
        require(index < self.len(), "the index must be that of an inequality")?;
        require(rhs.is_finite() && is_positive(weight), "a right-hand side must be finite, and a weight positive")?;
        let slack = self.slacks[index] + (rhs - self.rhs[index]).max(0.0);
        self.multipliers[index] *= (self.slacks[index] / slack) * (weight / self.weights[index]);
        (self.slacks[index], self.rhs[index], self.weights[index]) = (slack, rhs, weight);
        Ok(())
    }

    /// Drops the inequalities whose index and label `keep` refuses. The rest keep their order.
    pub fn retain(&mut self, mut keep: impl FnMut(usize, Option<usize>) -> bool) {
        let kept: Vec<usize> = (0..self.len()).filter(|&index| keep(index, self.labels[index])).collect();
        if kept.len() == self.len() {
            return;
        }
        let mut columns = Columns::new(self.dimension());
        self.copy_columns((0..self.column_of(0)).chain(kept.iter().map(|&index| self.column_of(index))), &mut columns);
        self.replace_columns(columns);
        for values in [&mut self.rhs, &mut self.weights, &mut self.slacks, &mut self.multipliers] {
            *values = kept.iter().map(|&index| values[index]).collect();
        }
        self.labels = kept.iter().map(|&index| self.labels[index]).collect();
    }

    /// Moves the point by `step`, with its slacks, and the multipliers by `multiplier_step`. All must stay positive.
    pub fn displace(
        &mut self,
        step: ArrayView1<'_, f64>,
        multiplier_step: ArrayView1<'_, f64>,
    ) -> Result<(), CentreError> {
        require(multiplier_step.len() == self.len(), "there must be one multiplier for each inequality")?;
        let slacks = &self.slacks() - &self.products(step)?;
        let multipliers = &self.multipliers() + &multiplier_step;
        require(slacks.iter().chain(&multipliers).all(|&value| is_positive(value)), "a step must stay interior")?;
        (self.slacks, self.multipliers) = (slacks.to_vec(), multipliers.to_vec());
        self.point.iter_mut().zip(step).for_each(|(value, change)| *value += change);
        Ok(())
    }

    /// Changes coordinates so that `origin` becomes zero. Region and iterate stay where they are.
    pub fn move_origin(&mut self, origin: ArrayView1<'_, f64>) -> Result<(), CentreError> {
        let products = self.products(origin)?;
        let origin = origin.to_vec();
        self.rhs.iter_mut().zip(products).for_each(|(rhs, product)| *rhs -= product);
        self.equation_rhs.iter_mut().enumerate().for_each(|(k, rhs)| *rhs -= self.columns.dot(k, &origin));
        self.proximal.iter_mut().for_each(|term| term.anchor -= origin[term.variable]);
        self.point.iter_mut().zip(origin).for_each(|(value, origin)| *value -= origin);
        Ok(())
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.point.len()
    }

    /// The number of inequalities.
    pub fn len(&self) -> usize {
        self.rhs.len()
    }

    /// Whether there are no inequalities.
    pub fn is_empty(&self) -> bool {
        self.rhs.is_empty()
    }

    /// Inequality number `index`, if there is one.
    pub fn inequality(&self, index: usize) -> Option<Inequality> {
        let label = *self.labels.get(index)?;
        let normal = self.columns.entries(self.column_of(index)).collect();
        Some(Inequality { normal, rhs: self.rhs[index], weight: self.weights[index], label })
    }

    /// The label of each inequality.
    pub fn labels(&self) -> &[Option<usize>] {
        &self.labels
    }

    /// The point `y`.
    pub fn point(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.point)
    }

    /// The slacks `s`.
    pub fn slacks(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.slacks)
    }

    /// The multipliers `x`.
    pub fn multipliers(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.multipliers)
    }

    /// `aᵢ·vector` for each inequality.
    pub fn products(&self, vector: ArrayView1<'_, f64>) -> Result<Array1<f64>, CentreError> {
        self.check_vector(vector)?;
        let vector = vector.to_vec();
        Ok((0..self.len()).map(|index| self.columns.dot(self.column_of(index), &vector)).collect())
    }

    /// How many times the Hessian has been factored: once for each Newton step and each fresh ellipsoid.
    pub fn factorizations(&self) -> usize {
        self.factorizations
    }

    pub(super) fn column_of(&self, index: usize) -> usize {
        self.equation_rhs.len() + self.dimension() + index
    }

    fn check_vector(&self, vector: ArrayView1<'_, f64>) -> Result<(), CentreError> {
        let fits = vector.len() == self.dimension() && vector.iter().all(|value| value.is_finite());
        require(fits, "a vector must have one finite entry for each variable")
    }

    fn copy_columns(&self, which: impl Iterator<Item = usize>, target: &mut Columns) {
        which.for_each(|column| target.push(self.columns.entries(column)));
    }

    fn replace_columns(&mut self, columns: Columns) {
        self.columns = columns;
        self.ellipsoid.forget_structure();
    }
}
