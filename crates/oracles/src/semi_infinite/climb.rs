//! Refines a sampled maximum without derivatives.

use super::index_set::Lattice;

/// Each section shrinks the bracket by the golden ratio. These leave 1e-8 of it, and so 1e-16 of a smooth peak's height.
const SECTIONS: usize = 40;
const GOLDEN: f64 = 0.618_033_988_749_894_9;
/// The most rounds of searches along the axes of a box.
const MAX_SWEEPS: usize = 40;
/// After a round, the search along its net move reaches this many times as far.
const PATTERN_REACH: f64 = 16.0;

/// A local maximum of a function of the index.
#[derive(Debug, Clone)]
pub(super) struct Peak {
    pub index: Vec<f64>,
    pub height: f64,
}

impl Peak {
    /// Climbs `function` from a point of `lattice`: along each axis in turn, and then along the net move.
    pub fn climb(&mut self, lattice: &Lattice, function: &mut impl FnMut(&mut [f64]) -> f64) {
        for _ in 0..if lattice.axes() == 1 { 1 } else { MAX_SWEEPS } {
            let before = self.clone();
            for axis in 0..lattice.axes() {
                let mut direction = vec![0.0; lattice.axes()];
                direction[axis] = lattice.spacing(axis);
                self.search_line(lattice, &direction, function);
            }
            if lattice.axes() == 1 || self.height <= before.height {
                return;
            }
            let net: Vec<f64> =
                self.index.iter().zip(&before.index).map(|(to, from)| PATTERN_REACH * (to - from)).collect();
            self.search_line(lattice, &net, function);
        }
    }

    /// Golden sections of the part of `index ± direction` that lies in the box. The best point met is kept.
    fn search_line(&mut self, lattice: &Lattice, direction: &[f64], function: &mut impl FnMut(&mut [f64]) -> f64) {
        let (centre, mut index) = (self.index.clone(), self.index.clone());
        let (mut low, mut high) = (-1.0_f64, 1.0_f64);
        for (axis, rate) in direction.iter().enumerate().filter(|(_, rate)| **rate != 0.0) {
            let ends = [lattice.lower[axis], lattice.upper[axis]].map(|side| (side - centre[axis]) / rate);
            (low, high) = (low.max(ends[0].min(ends[1])), high.min(ends[0].max(ends[1])));
        }
        let mut probe = |length: f64| {
            for (axis, value) in index.iter_mut().enumerate() {
                *value = (centre[axis] + length * direction[axis]).max(lattice.lower[axis]).min(lattice.upper[axis]);
            }
            let height = function(&mut index);
            if height > self.height {
                self.height = height;
                self.index.copy_from_slice(&index);
            }
            (length, height)
        };
        let (mut left, mut right) = (probe(high - GOLDEN * (high - low)), probe(low + GOLDEN * (high - low)));
        for _ in 0..SECTIONS {
            if left.1 >= right.1 {
                (high, right) = (right.0, left);
                left = probe(high - GOLDEN * (high - low));
            } else {
                (low, left) = (left.0, right);
                right = probe(low + GOLDEN * (high - low));
            }
        }
    }
}
