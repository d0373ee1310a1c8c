//! Where the words and lines of a text start and end, found 64 bytes at a time.

use wide::u8x16;

#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The offsets at which a text's words and lines part.
#[derive(Default)]
pub(crate) struct Outline {
    /// The start and the end of each word in turn. A last word that no blank follows has no end.
    pub word_edges: Vec<u32>,
    /// Each line feed and carriage return.
    pub line_breaks: Vec<u32>,
}

impl Outline {
    pub fn redraw(&mut self, text: &[u8]) {
        self.word_edges.clear();
        self.line_breaks.clear();
        let (blocks, rest) = text.as_chunks::<64>();
        let mut last_block = [if text.last().is_none_or(|&byte| is_blank(byte)) { b' ' } else { b'x' }; 64];
        last_block[..rest.len()].copy_from_slice(rest);
        let mut follows_blank = 1;
        for (block, offset) in blocks.iter().chain([&last_block]).zip((0..).step_by(64)) {
            let is = |bytes: u8x16, byte| bytes.simd_eq(u8x16::splat(byte));
            let blanks = bits_where(block, |bytes| {
                let clamped = bytes.max(u8x16::splat(b'\t')).min(u8x16::splat(b'\r'));
                clamped.simd_eq(bytes) | is(bytes, b' ')
            });
            push_set_bits(&mut self.word_edges, offset, blanks ^ (blanks << 1 | follows_blank));
            push_set_bits(
                &mut self.line_breaks,
                offset,
                bits_where(block, |bytes| is(bytes, b'\n') | is(bytes, b'\r')),
            );
            follows_blank = blanks >> 63;
        }
    }
}

/// A bit for each byte that passes `test`, the first lowest.
#[inline(always)]
fn bits_where(block: &[u8; 64], test: impl Fn(u8x16) -> u8x16) -> u64 {
    block.as_chunks::<16>().0.iter().rev().fold(0, |bits, &lane| bits << 16 | u64::from(test(lane.into()).to_bitmask()))
}

#[inline(always)]
fn push_set_bits(offsets: &mut Vec<u32>, offset: u32, mut bits: u64) {
    offsets.extend((0..bits.count_ones()).map(|_| {
        let lowest = offset + bits.trailing_zeros();
        bits &= bits.wrapping_sub(1);
        lowest
    }));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_are_where_blanks_and_other_bytes_meet() {
        let text: Vec<u8> = (0..=u8::MAX).flat_map(|byte| [b' ', byte, b'x']).collect();
        let mut outline = Outline::default();
        for length in 0..=text.len() {
            outline.redraw(&text[..length]);
            let changes = (0..length).filter(|&at| is_blank(text[at]) != (at == 0 || is_blank(text[at - 1])));
            assert_eq!(outline.word_edges, changes.map(|at| at as u32).collect::<Vec<_>>());
        }
    }
}
