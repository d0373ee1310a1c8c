//! Short words as integers, which are quicker than bytes to compare, hash and parse.

/// A word of at most eight bytes, with its first byte lowest and zeros above its last.
#[inline]
pub(crate) fn packed(word: &[u8]) -> Option<u64> {
    let length = word.len();
    // Loads that overlap cover each length of a range without a loop.
    match (word.first_chunk(), word.last_chunk()) {
        _ if length > 8 => None,
        (Some(&first), Some(&last)) => {
            Some(u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4)))
        }
        _ if length == 0 => Some(0),
        _ => Some([0, length / 2, length - 1].into_iter().fold(0, |bits, at| bits | u64::from(word[at]) << (8 * at))),
    }
}

/// Whether two words are the same.
#[inline]
pub(crate) fn same(first: &[u8], second: &[u8]) -> bool {
    first.len() == second.len() && packed(first).map_or_else(|| first == second, |bits| Some(bits) == packed(second))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_packed_word_is_its_bytes_in_little_endian_order() {
        for length in 0..=8 {
            let mut padded = [0; 8];
            padded[..length].copy_from_slice(&b"abcdefgh"[..length]);
            assert_eq!(packed(&padded[..length]), Some(u64::from_le_bytes(padded)));
        }
        assert_eq!(packed(b"abcdefghi"), None);
    }
}
