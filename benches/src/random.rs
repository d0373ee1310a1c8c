//! Random integers that no library upgrade can change.

use std::ops::RangeInclusive;

/// The SplitMix64 generator.
pub struct Random {
    state: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    /// A number in `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        ((u128::from(scramble(self.state)) * count as u128) >> 64) as usize
    }

    /// A number in `0..count`, with a chance that falls linearly from the first to the last.
    pub fn early_below(&mut self, count: usize) -> usize {
        self.below(count).min(self.below(count))
    }

    /// A number in `range`.
    pub fn within(&mut self, range: RangeInclusive<u32>) -> u32 {
        range.start() + self.below((range.end() - range.start() + 1) as usize) as u32
    }
}

/// A one-to-one map under which every input bit affects every output bit.
pub fn scramble(bits: u64) -> u64 {
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_that_of_the_reference_splitmix64() {
        let mut random = Random::new(0);
        // The upper halves of the reference implementation's first outputs from seed zero.
        let expected: [usize; 3] = [0xe220_a839, 0x6e78_9e6a, 0x06c4_5d18];
        assert_eq!([(); 3].map(|()| random.below(1 << 16)), expected.map(|bits| bits >> 16));
    }
}
