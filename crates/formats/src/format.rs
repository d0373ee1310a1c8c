//! The model formats, and how one is recognised.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::{compression, lp, mps};

/// The layout of a model file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// MPS, free or fixed.
    Mps,
    /// The CPLEX LP format.
    Lp,
    /// OR-Library set partitioning, column by column: `A·x = 1`.
    OrlibSpp,
    /// OR-Library set covering, column by column: `A·x ≥ 1`.
    OrlibRail,
    /// OR-Library set covering, row by row: `A·x ≥ 1`.
    OrlibScp,
    /// A geometric program in algebraic text.
    Gp,
    /// A geometric program as a stream of numbers.
    Eo,
    /// Linear matrix inequalities in the sparse SDPA format.
    Sdpa,
    /// A two-stage stochastic program: a core file, with its time and stochastic files beside it, or a list of the three.
    Smps,
    /// A road network, with its trips beside it.
    Tntp,
    /// The cities of a symmetric travelling salesman problem.
    Tsplib,
    /// A cutting-stock or bin-packing problem.
    CuttingStock,
    /// A generalised assignment problem.
    Gap,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Mps,
        Self::Lp,
        Self::OrlibSpp,
        Self::OrlibRail,
        Self::OrlibScp,
        Self::Gp,
        Self::Eo,
        Self::Sdpa,
        Self::Smps,
        Self::Tntp,
        Self::Tsplib,
        Self::CuttingStock,
        Self::Gap,
    ];

    /// The name that `Display` writes and `FromStr` reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mps => "mps",
            Self::Lp => "lp",
            Self::OrlibSpp => "orlib-spp",
            Self::OrlibRail => "orlib-rail",
            Self::OrlibScp => "orlib-scp",
            Self::Gp => "gp",
            Self::Eo => "eo",
            Self::Sdpa => "sdpa",
            Self::Smps => "smps",
            Self::Tntp => "tntp",
            Self::Tsplib => "tsplib",
            Self::CuttingStock => "cutting-stock",
            Self::Gap => "gap",
        }
    }

    pub(crate) fn names() -> String {
        Self::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
    }

    /// The format that a file's name shows by itself, by its extension or its first letters.
    pub fn of_name(file: &str) -> Option<Self> {
        Self::recognise(file, b"")
    }

    /// The format of the file called `file` whose text starts with `head`.
    pub(crate) fn recognise(file: &str, head: &[u8]) -> Option<Self> {
        let name = Path::new(file).file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let name = compression::without_suffix(&name);
        let extensions = [
            (".mps", Self::Mps),
            (".lp", Self::Lp),
            (".gp", Self::Gp),
            (".eo", Self::Eo),
            (".dat-s", Self::Sdpa),
            (".cor", Self::Smps),
            (".core", Self::Smps),
            (".smps", Self::Smps),
            (".tntp", Self::Tntp),
            (".tsp", Self::Tsplib),
        ];
        if let Some((_, format)) = extensions.into_iter().find(|(extension, _)| name.ends_with(extension)) {
            return Some(format);
        }
        if mps::starts_like_mps(head) {
            return Some(Self::Mps);
        }
        if lp::starts_like_lp(head) {
            return Some(Self::Lp);
        }
        [("spp", Self::OrlibSpp), ("rail", Self::OrlibRail), ("scp", Self::OrlibScp)]
            .into_iter()
            .find_map(|(prefix, format)| name.starts_with(prefix).then_some(format))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A word that is the name of no [`Format`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("there is no format {name:?}; the formats are {}", Format::names())]
#[non_exhaustive]
pub struct UnknownFormat {
    name: String,
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        known.copied().ok_or_else(|| UnknownFormat { name: name.to_owned() })
    }
}
