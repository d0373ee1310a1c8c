//! The methods, by name.

use std::fmt;
use std::str::FromStr;

/// A method of solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// The best for the problem at hand.
    #[default]
    Auto,
    /// Column generation on the homogeneous self-dual model, pricing after every predictor-corrector step.
    SelfDual,
    /// The same model under Algorithm 6.1 of Andersen, Mitchell, Roos and Terlaky, as published.
    SelfDualPublished,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::SelfDual, Self::SelfDualPublished];

    /// The name that `--method` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::SelfDual => "self-dual",
            Self::SelfDualPublished => "self-dual-published",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A name that no method has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("there is no method {0:?}; choose from {names}", names = names())]
pub struct UnknownMethod(String);

fn names() -> String {
    Method::ALL.iter().map(|method| method.name()).collect::<Vec<_>>().join(", ")
}

impl FromStr for Method {
    type Err = UnknownMethod;

    fn from_str(name: &str) -> Result<Self, UnknownMethod> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| UnknownMethod(name.to_owned()))
    }
}
