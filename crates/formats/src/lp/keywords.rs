//! The sections of an LP file, and the phrases that open them.

use cutplane_core::Sense;

use super::spelling::after_spaces;
use crate::blanks::is_blank;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Section {
    /// Before the first keyword.
    Start,
    Objective(Sense),
    Constraints,
    LazyConstraints,
    Bounds,
    Generals,
    /// Like `Generals`, though some solvers give these columns an upper bound of one.
    Integers,
    Binaries,
    /// A section that a linear program cannot hold, by what it states.
    Refused(&'static str),
    End,
}

/// A phrase stands before any shorter one that starts it.
const PHRASES: &[(&[&str], Section)] = &[
    (&["minimize", "minimise", "minimum", "min"], Section::Objective(Sense::Minimize)),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective(Sense::Maximize)),
    (
        &["subject to", "subject to:", "such that", "such that:", "subjectto", "suchthat", "st", "s.t.", "st.", "s.t"],
        Section::Constraints,
    ),
    (&["lazy constraints", "delayed rows"], Section::LazyConstraints),
    (&["bounds", "bound"], Section::Bounds),
    (&["general constraints", "general constraint", "gencons", "g.c."], Section::Refused("general constraints")),
    (&["generals", "general", "gens", "gen"], Section::Generals),
    (&["integers", "integer", "ints", "int"], Section::Integers),
    (&["binaries", "binary", "bins", "bin"], Section::Binaries),
    (&["semi-integers", "semi-integer", "semi integers", "s.i."], Section::Refused("semi-integer variables")),
    (&["semi-continuous", "semi continuous", "semis", "semi", "s.c."], Section::Refused("semi-continuous variables")),
    (&["partial integers", "p.i."], Section::Refused("partial integer variables")),
    (&["sos", "sos1", "sos2"], Section::Refused("special ordered sets")),
    (&["pwlobj"], Section::Refused("piecewise-linear objectives")),
    (&["pwl"], Section::Refused("piecewise-linear constraints")),
    (&["user cuts", "model cuts"], Section::Refused("user cuts")),
    (&["scenario"], Section::Refused("scenarios")),
    (&["end"], Section::End),
];

/// The section whose phrase starts `text`, and the phrase's length.
pub(super) fn section_at(text: &[u8]) -> Option<(Section, usize)> {
    let initial = text.first()?.to_ascii_lowercase();
    PHRASES.iter().find_map(|&(phrases, section)| {
        let mut candidates = phrases.iter().filter(|phrase| phrase.as_bytes()[0] == initial);
        Some((section, candidates.find_map(|phrase| phrase_length(text, phrase))?))
    })
}

/// The length of `phrase` at the start of `text`, in any letter case and with any spaces between its words.
pub(super) fn phrase_length(text: &[u8], phrase: &str) -> Option<usize> {
    let mut rest = text;
    for letter in phrase.bytes() {
        rest = match rest.split_first()? {
            (b' ' | b'\t', after) if letter == b' ' => after_spaces(after),
            (first, after) if first.to_ascii_lowercase() == letter => after,
            _ => return None,
        };
    }
    rest.first().is_none_or(|&byte| is_blank(byte) || byte == b'\\').then_some(text.len() - rest.len())
}

/// Whether some reader takes `word` for more than a name.
pub(crate) fn is_keyword(word: &str) -> bool {
    const OTHERS: [&str; 8] = ["free", "inf", "infinity", "nan", "subject", "such", "lazy", "user"];
    section_at(word.as_bytes()).is_some() || OTHERS.iter().any(|other| word.eq_ignore_ascii_case(other))
}

/// Whether `head`, the start of a text, opens with an LP file's comment or sense.
pub(crate) fn starts_like_lp(head: &[u8]) -> bool {
    let head = head.trim_ascii_start();
    head.starts_with(b"\\") || matches!(section_at(head), Some((Section::Objective(_), _)))
}
