//! The methods, by name.

use std::fmt;
use std::str::FromStr;

use cutplane_drivers::Strategy;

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
    /// Kelley's method: the minimiser of the cuts.
    Kelley,
    /// The centre of the largest ball that the cuts leave.
    Chebyshev,
    /// The level method.
    Level,
    /// The proximal bundle method.
    Bundle,
    /// The analytic centre cutting plane method.
    Accpm,
    /// Its proximal form.
    ProximalAccpm,
    /// Its homogeneous form.
    HomogeneousAccpm,
    /// The long-step logarithmic barrier cutting-plane method, for oracles and for linear programs.
    LogBarrier,
    /// The subgradient method, with Polyak's steps.
    Subgradient,
    /// The ellipsoid method.
    Ellipsoid,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::SelfDual,
        Self::SelfDualPublished,
        Self::Kelley,
        Self::Chebyshev,
        Self::Level,
        Self::Bundle,
        Self::Accpm,
        Self::ProximalAccpm,
        Self::HomogeneousAccpm,
        Self::LogBarrier,
        Self::Subgradient,
        Self::Ellipsoid,
    ];

    /// The name that `--method` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::SelfDualPublished => "self-dual-published",
            other => other.strategy().map_or("self-dual", Strategy::name),
        }
    }

    /// How it chooses an oracle's queries; `None` for the self-dual methods.
    pub(crate) fn strategy(self) -> Option<Strategy> {
        Some(match self {
            Self::SelfDual | Self::SelfDualPublished => return None,
            Self::Auto => Strategy::Auto,
            Self::Kelley => Strategy::Kelley,
            Self::Chebyshev => Strategy::Chebyshev,
            Self::Level => Strategy::Level,
            Self::Bundle => Strategy::Bundle,
            Self::Accpm => Strategy::Accpm,
            Self::ProximalAccpm => Strategy::ProximalAccpm,
            Self::HomogeneousAccpm => Strategy::HomogeneousAccpm,
            Self::LogBarrier => Strategy::LogBarrier,
            Self::Subgradient => Strategy::Subgradient,
            Self::Ellipsoid => Strategy::Ellipsoid,
        })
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
