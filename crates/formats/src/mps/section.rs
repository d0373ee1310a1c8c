//! The sections of an MPS file, and the lines that open them.

use crate::blanks::is_blank;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Section {
    /// Before any keyword, or after `NAME`.
    Name,
    Sense,
    ObjectiveName,
    Data(Table),
    /// A section that a linear program cannot hold: its keyword, and what it states.
    Refused(&'static str, &'static str),
    End,
}

/// A section whose lines have fields.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Table {
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
}

const KEYWORDS: &[(&str, Section)] = &[
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Data(Table::Rows)),
    ("LAZYCONS", Section::Data(Table::Rows)),
    ("COLUMNS", Section::Data(Table::Columns)),
    ("RHS", Section::Data(Table::Rhs)),
    ("RANGES", Section::Data(Table::Ranges)),
    ("BOUNDS", Section::Data(Table::Bounds)),
    ("ENDATA", Section::End),
];

const REFUSED: &[(&str, &str)] = &[
    ("QUADOBJ", "quadratic terms"),
    ("QMATRIX", "quadratic terms"),
    ("QSECTION", "quadratic terms"),
    ("QCMATRIX", "quadratic constraints"),
    ("CSECTION", "conic constraints"),
    ("SOS", "special ordered sets"),
    ("SETS", "special ordered sets"),
    ("INDICATORS", "indicator constraints"),
    ("GENCONS", "general constraints"),
    ("PWLOBJ", "piecewise-linear objectives"),
    ("PWLNAM", "piecewise-linear constraints"),
    ("PWLCON", "piecewise-linear constraints"),
    ("MODELCUTS", "user cuts"),
    ("USERCUTS", "user cuts"),
    ("SCENARIOS", "scenarios"),
];

impl Section {
    pub fn from_keyword(word: &[u8]) -> Option<Self> {
        let refused = REFUSED.iter().map(|&(keyword, feature)| (keyword, Self::Refused(keyword, feature)));
        let mut all = KEYWORDS.iter().copied().chain(refused);
        all.find(|(keyword, _)| word.eq_ignore_ascii_case(keyword.as_bytes())).map(|(_, section)| section)
    }

    /// The section that a line of these `words` opens, when `self` is the current one.
    ///
    /// A keyword is a valid name too, so what follows it, and whether it stands in the first column, tell them apart.
    #[inline]
    pub fn opened_by(self, words: &[&[u8]], indented: bool) -> Option<Self> {
        let may_open = match self {
            Self::Name | Self::Sense | Self::End => true,
            Self::ObjectiveName => !indented,
            Self::Data(_) | Self::Refused(..) => words.len() == 1 || !indented,
        };
        if !may_open {
            return None;
        }
        Self::from_keyword(words[0]).filter(|&opened| match (self, opened) {
            (Self::Data(_), Self::Refused(..)) => true,
            // Gurobi writes `LAZYCONS 2`, and no keyword is a row's type.
            (Self::Data(Table::Rows), _) => words.len() <= 2,
            (Self::Data(_), _) => words.len() == 1 || words.len() == 2 && opened != self,
            _ => true,
        })
    }
}

/// Whether `line` is the keyword `ROWS`, which every MPS file has.
pub(crate) fn opens_rows(line: &[u8]) -> bool {
    line.trim_ascii().eq_ignore_ascii_case(b"ROWS")
}

/// Whether `head`, the start of a text, opens with a keyword that can open an MPS file.
pub(crate) fn starts_like_mps(head: &[u8]) -> bool {
    let mut words = head
        .split(|&byte| byte == b'\n' || byte == b'\r')
        .filter(|line| !line.trim_ascii_start().starts_with(b"*"))
        .flat_map(|line| line.split(|&byte| is_blank(byte)))
        .filter(|word| !word.is_empty());
    match words.next() {
        Some(word) => matches!(
            Section::from_keyword(word),
            Some(Section::Name | Section::Sense | Section::ObjectiveName | Section::Data(Table::Rows))
        ),
        None => head.starts_with(b"*"),
    }
}
