//! Makes a point feasible, along a direction that adds a positive diagonal to the blocks.

use cutplane_core::LmiBlock;
use cutplane_linalg::spectral::SparseSymmetric;
use ndarray::{Array1, ArrayView1};

use super::LmiOracle;

/// The step is found to within this factor, with a factorisation for each trial.
const PRECISION: f64 = 1.2;
/// It is at least this share of the one that Gershgorin's discs vouch for.
const LEAST_SHARE: f64 = 1e-9;

impl LmiOracle<'_> {
    /// A feasible point near `point`, if variables whose matrices are diagonal and of one sign can raise every row that
    /// needs it. A largest eigenvalue is such a variable, and so are those of a max-cut relaxation.
    pub fn repaired(&self, point: ArrayView1<'_, f64>) -> Option<Array1<f64>> {
        let mut signs = vec![[true; 2]; point.len()];
        for (variable, matrix) in self.model.blocks().iter().flat_map(LmiBlock::terms) {
            let is_of =
                |sign: f64| matrix.entries().iter().all(|&(row, column, value)| row == column && sign * value > 0.0);
            signs[*variable] = [signs[*variable][0] && is_of(1.0), signs[*variable][1] && is_of(-1.0)];
        }
        let direction = Array1::from_iter(signs.iter().map(|&[rises, falls]| f64::from(rises) - f64::from(falls)));
        let mut step: f64 = 0.0;
        for block in self.model.blocks() {
            let holds = |step: f64| slack(block, (&point + step * &direction).view(), 1.0).exceeds(0.0);
            if holds(step) {
                continue;
            }
            let (mut deficits, mut rates) = (vec![0.0; block.order()], vec![0.0; block.order()]);
            slack(block, direction.view(), 0.0).entries().iter().for_each(|&(row, _, rate)| rates[row] += rate);
            for &(row, column, value) in slack(block, point, 1.0).entries() {
                deficits[row] += if row == column { -value } else { value.abs() };
                deficits[column] += if row == column { 0.0 } else { value.abs() };
            }
            let mut enough = deficits.iter().zip(&rates).map(|(deficit, rate)| deficit / rate).fold(step, f64::max);
            let mut short = step.max(LEAST_SHARE * enough);
            while enough.is_finite() && enough > PRECISION * short {
                let trial = (short * enough).sqrt();
                *(if holds(trial) { &mut enough } else { &mut short }) = trial;
            }
            step = enough;
        }
        step.is_finite().then(|| &point + step * &direction)
    }
}

/// `Σ xᵢFᵢ − weight·F₀`.
fn slack(block: &LmiBlock, point: ArrayView1<'_, f64>, weight: f64) -> SparseSymmetric {
    super::Slack::new(block, &point.to_vec(), weight, 0.0).matrix
}
