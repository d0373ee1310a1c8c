//! Where the index `s` of a family of constraints ranges, and the lattice on which it is sampled.

use cutplane_core::ModelError;
use ndarray::Array1;

/// Unless the user chooses, an interval is sampled in this many steps, or this many for each variable if that is more.
const INTERVAL_STEPS: usize = 1024;
const STEPS_PER_VARIABLE: usize = 32;
/// A box gets about this many samples in all.
const BOX_SAMPLES: f64 = 16_384.0;
/// The most points of a lattice: a search holds a number for each.
const MOST_POINTS: usize = 100_000_001;

/// The values of `s` at which a constraint must hold: an interval, a box, or a grid on either.
#[derive(Debug, Clone, PartialEq)]
pub struct IndexSet {
    lower: Vec<f64>,
    upper: Vec<f64>,
    steps: Option<usize>,
    is_grid: bool,
}

impl IndexSet {
    /// Every `s` from `lower` to `upper`.
    pub fn interval(lower: f64, upper: f64) -> Self {
        Self::between(vec![lower], vec![upper])
    }

    /// Every `s` in the box with these corners.
    pub fn between(lower: impl Into<Array1<f64>>, upper: impl Into<Array1<f64>>) -> Self {
        Self { lower: lower.into().to_vec(), upper: upper.into().to_vec(), steps: None, is_grid: false }
    }

    /// Only the grid of so many equal `steps` along each axis, both ends included. Its search misses nothing.
    pub fn grid(self, steps: usize) -> Self {
        Self { steps: Some(steps), is_grid: true, ..self }
    }

    /// The whole set, searched from samples at so many equal `steps` along each axis.
    pub fn sampled(self, steps: usize) -> Self {
        Self { steps: Some(steps), is_grid: false, ..self }
    }

    pub(super) fn is_grid(&self) -> bool {
        self.is_grid
    }

    fn usual_steps(&self, variables: usize) -> usize {
        match self.lower.len() {
            1 => INTERVAL_STEPS.max(STEPS_PER_VARIABLE * variables),
            axes => (BOX_SAMPLES.powf(1.0 / axes as f64) as usize).max(2),
        }
    }

    /// The grid, or the samples for a program of so many `variables`.
    pub(super) fn lattice(&self, variables: usize) -> Result<Lattice, ModelError> {
        let (expected, found) = (self.lower.len().max(1), self.upper.len().min(self.lower.len()));
        if expected != found || self.upper.len() != found {
            let found = if found == expected { self.upper.len() } else { found };
            return Err(ModelError::Length { what: "a corner of the index set", expected, found });
        }
        for (index, (lower, upper)) in self.lower.iter().zip(&self.upper).enumerate() {
            let value = upper - lower;
            if !(value >= 0.0 && value.is_finite()) {
                return Err(ModelError::Value { what: "the widths of the index set", index, value });
            }
        }
        let steps = self.steps.unwrap_or(self.usual_steps(variables));
        if steps == 0 || (steps as f64 + 1.0).powf(expected as f64) > MOST_POINTS as f64 {
            let what = "the steps of the index set (at least one, for at most 10⁸ points)";
            return Err(ModelError::Value { what, index: 0, value: steps as f64 });
        }
        Ok(Lattice { lower: self.lower.clone(), upper: self.upper.clone(), steps })
    }

    /// The usual samples, if this is a grid so fine that they are worth searching first.
    pub(super) fn coarse_lattice(&self, variables: usize) -> Option<Lattice> {
        let steps = self.usual_steps(variables);
        let is_fine = self.is_grid && self.steps.is_some_and(|own| own > 4 * steps);
        is_fine.then(|| Lattice { lower: self.lower.clone(), upper: self.upper.clone(), steps })
    }
}

/// Points at equal steps along each axis of a box. They are numbered with the first axis running fastest.
#[derive(Debug, Clone)]
pub(super) struct Lattice {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    steps: usize,
}

impl Lattice {
    pub fn axes(&self) -> usize {
        self.lower.len()
    }

    pub fn len(&self) -> usize {
        (self.steps + 1).pow(self.axes() as u32)
    }

    pub fn spacing(&self, axis: usize) -> f64 {
        (self.upper[axis] - self.lower[axis]) / self.steps as f64
    }

    fn coordinate(&self, axis: usize, step: usize) -> f64 {
        let (lower, upper) = (self.lower[axis], self.upper[axis]);
        if step >= self.steps { upper } else { lower + (upper - lower) * (step as f64 / self.steps as f64) }
    }

    /// Writes the point with this `number` to `index`.
    pub fn place(&self, mut number: usize, index: &mut [f64]) {
        for (axis, value) in index.iter_mut().enumerate() {
            *value = self.coordinate(axis, number % (self.steps + 1));
            number /= self.steps + 1;
        }
    }

    /// Moves `index` to the nearest point.
    pub fn snap(&self, index: &mut [f64]) {
        for (axis, value) in index.iter_mut().enumerate() {
            *value = self.coordinate(axis, ((*value - self.lower[axis]) / self.spacing(axis)).round() as usize);
        }
    }

    /// The numbers of the points whose `values` no neighbour's exceeds. Of equal neighbours the first counts.
    pub fn local_maxima(&self, values: &[f64]) -> Vec<usize> {
        let side = self.steps + 1;
        let is_peak = |number: usize, stride: usize, step: usize| {
            (step == 0 || values[number] > values[number - stride])
                && (step == self.steps || values[number] >= values[number + stride])
        };
        let mut maxima = Vec::new();
        for first in (0..values.len()).step_by(side) {
            maxima.extend((0..side).filter(|&step| is_peak(first + step, 1, step)).map(|step| first + step));
        }
        for stride in (1..self.axes()).map(|axis| side.pow(axis as u32)) {
            maxima.retain(|&number| is_peak(number, stride, number / stride % side));
        }
        maxima
    }
}
