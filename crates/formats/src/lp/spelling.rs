//! Where a name or a number ends. Blanks between tokens are optional, as in `3x+y<=4`.

use crate::blanks::is_blank;

/// No name in any dialect is longer, so the search for a closing bracket or a label's colon stops here.
const LONGEST_NAME: usize = 255;

const ENDS_NAME: [bool; 256] = {
    let (mut table, mut index) = ([false; 256], 0);
    while index < table.len() {
        table[index] = matches!(
            index as u8,
            0..=b' ' | b'+' | b'-' | b'*' | b'^' | b'<' | b'>' | b'=' | b':' | b'\\' | b'[' | b'('
        );
        index += 1;
    }
    table
};

#[inline(always)]
pub(super) fn ends_name(byte: u8) -> bool {
    ENDS_NAME[usize::from(byte)]
}

/// The length of the name that starts `text`. An index in brackets, as in `flow[a-b,-1]`, may hold anything but blanks.
#[inline(always)]
pub(super) fn name_length(text: &[u8]) -> usize {
    let mut length = 0;
    loop {
        length += text[length..].iter().position(|&byte| ends_name(byte)).unwrap_or(text.len() - length);
        let closing = match text.get(length) {
            Some(b'[') => b']',
            Some(b'(') => b')',
            _ => return length,
        };
        let index = first_word(&text[length..]).iter().position(|&byte| byte == closing);
        length += 1 + index.filter(|_| length > 0).unwrap_or(0);
    }
}

#[inline]
pub(super) fn first_word(text: &[u8]) -> &[u8] {
    let text = &text[..text.len().min(LONGEST_NAME + 1)];
    &text[..text.iter().position(|&byte| is_blank(byte) || byte == b'\\').unwrap_or(text.len())]
}

/// `text` without the spaces and tabs that start it.
#[inline(always)]
pub(super) fn after_spaces(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count()..]
}

/// Whether only blanks and comments are left of the line.
pub(super) fn ends_line(text: &[u8]) -> bool {
    matches!(after_spaces(text), [] | [b'\n' | b'\r' | b'\\' | 0x1a, ..] | [b'/', b'*', ..])
}

/// The length of the digits and points that start `text`.
#[inline(always)]
pub(super) fn mantissa_length(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b'.').count()
}

#[inline(always)]
pub(super) fn is_infinity(name: &[u8]) -> bool {
    name.eq_ignore_ascii_case(b"inf") || name.eq_ignore_ascii_case(b"infinity")
}
