//! What is looked for in a line before it is parsed: deep nesting, and what languages print in place of JSON.

/// The most brackets that may be open at once. A checkpoint must be able to nest a tag further.
const MAX_DEPTH: usize = 32;

/// Says what is wrong with `line` outside its strings.
pub(super) fn screen(line: &[u8]) -> Result<(), String> {
    let (mut depth, mut bytes) = (0, line.iter().enumerate());
    while let Some((place, byte)) = bytes.next() {
        let at = |cause: &str, advice: &str| Err(format!("{cause} at column {}{advice}", place + 1));
        let begins = |word: &[u8]| line.get(place..place + word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        match byte {
            b'"' => {
                while let Some((_, byte)) = bytes.next().filter(|(_, byte)| **byte != b'"') {
                    if *byte == b'\\' {
                        bytes.next();
                    }
                }
            }
            b'[' | b'{' if depth == MAX_DEPTH => return at(&format!("it nests more than {MAX_DEPTH} deep"), ""),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = usize::saturating_sub(depth, 1),
            b'\'' => return at("it has a single quote", ", which is not JSON; in Python, print json.dumps(reply)"),
            b'N' | b'n' if begins(b"nan") => return at("it has NaN", "; every number must be finite"),
            b'I' | b'i' if begins(b"inf") => {
                let advice = "; every number must be finite, so at a point that is not allowed give a feasibility cut";
                return at("it has Infinity", advice);
            }
            _ => {}
        }
    }
    Ok(())
}
