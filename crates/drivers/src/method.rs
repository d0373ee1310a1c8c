//! The methods, by name.

use std::fmt;
use std::str::FromStr;

use cutplane_core::{Problem, WeightRange};

use crate::Unsupported;

/// A method of solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Method {
    /// The best for the problem at hand. For an oracle: the cuts' minimum, a proximal step or a centre, in turns.
    #[default]
    Auto,
    /// Column generation on the homogeneous self-dual model, pricing after every predictor-corrector step.
    SelfDual,
    /// The same model under Algorithm 6.1 of Andersen, Mitchell, Roos and Terlaky, as published.
    SelfDualPublished,
    /// The minimiser of the cuts (Kelley 1960).
    Kelley,
    /// The centre of the largest ball that the cuts leave (Elzinga and Moore 1975).
    Chebyshev,
    /// The nearest point of a level set of the cuts (Lemaréchal, Nemirovskii and Nesterov 1995).
    Level,
    /// The minimiser of the cuts and a proximal term (Kiwiel 1990).
    Bundle,
    /// The analytic centre of what the cuts leave below the best value (Goffin, Haurie and Vial 1992).
    Accpm,
    /// The analytic centre, drawn towards the best point.
    ProximalAccpm,
    /// The centre of the cone over that set, under a proximal term (Nesterov and Vial 1997).
    HomogeneousAccpm,
    /// Long primal-dual steps along the central path of the cuts (after den Hertog, Kaliski, Roos and Terlaky 1995). It also
    /// solves linear programs.
    LogBarrier,
    /// The same as its authors state it: dual Newton steps, through feasible points. It cannot handle known equations.
    LogBarrierPublished,
    /// Deflected subgradient steps to an adaptive target (Polyak 1969). It cannot handle known equations.
    Subgradient,
    /// The centre of an ellipsoid that deep cuts shrink. It cannot handle known equations.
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
        Self::LogBarrierPublished,
        Self::Subgradient,
        Self::Ellipsoid,
    ];

    /// The name that `--method` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::SelfDual => "self-dual",
            Self::SelfDualPublished => "self-dual-published",
            Self::Kelley => "kelley",
            Self::Chebyshev => "chebyshev",
            Self::Level => "level",
            Self::Bundle => "bundle",
            Self::Accpm => "accpm",
            Self::ProximalAccpm => "proximal-accpm",
            Self::HomogeneousAccpm => "homogeneous-accpm",
            Self::LogBarrier => "log-barrier",
            Self::LogBarrierPublished => "log-barrier-published",
            Self::Subgradient => "subgradient",
            Self::Ellipsoid => "ellipsoid",
        }
    }

    /// Whether it works on the self-dual model, and so needs an oracle that heeds a query's `cost_weight`.
    pub fn is_self_dual(self) -> bool {
        matches!(self, Self::SelfDual | Self::SelfDualPublished)
    }

    /// Whether it makes use of `feature`. `Auto` takes a smooth term through [`ProximalSmooth`](crate::ProximalSmooth).
    pub fn takes(self, feature: Feature) -> bool {
        match feature {
            Feature::Components | Feature::Cutoff => !self.is_self_dual(),
            Feature::WeightLimits => self.is_self_dual(),
            Feature::SmoothTerm => self == Self::Auto,
            Feature::Equations => !matches!(self, Self::LogBarrierPublished | Self::Subgradient | Self::Ellipsoid),
            Feature::Restart => matches!(self, Self::Accpm | Self::ProximalAccpm | Self::HomogeneousAccpm),
            Feature::WarmStart => self != Self::SelfDualPublished,
        }
    }

    /// Refuses by name the first of `features` that it does not [take](Self::takes).
    pub fn require(self, features: impl IntoIterator<Item = Feature>) -> Result<(), Unsupported> {
        let lacking = features.into_iter().find(|&feature| !self.takes(feature));
        lacking.map_or(Ok(()), |feature| Err(Unsupported { method: self.name(), feature: feature.name() }))
    }
}

/// What a problem or an option may ask of a [`Method`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// A separable term with known derivatives.
    SmoothTerm,
    /// A part of the objective that only the oracle knows.
    Components,
    /// Known constraints that may be violated at a price.
    WeightLimits,
    /// Known equations.
    Equations,
    /// An end once the bound has passed a value.
    Cutoff,
    /// A choice of how to get back inside after cuts.
    Restart,
    /// A start from an earlier answer.
    WarmStart,
}

impl Feature {
    /// Those that `problem` has.
    pub fn of(problem: &Problem) -> impl Iterator<Item = Self> + use<> {
        let ranges = problem.constraints().ranges();
        let features = [
            problem.smooth_term().map(|_| Self::SmoothTerm),
            (problem.components() > 0).then_some(Self::Components),
            ranges.iter().any(|range| matches!(range, WeightRange::UpTo(_))).then_some(Self::WeightLimits),
            ranges.contains(&WeightRange::Free).then_some(Self::Equations),
        ];
        features.into_iter().flatten()
    }

    /// What a message calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::SmoothTerm => "a smooth term",
            Self::Components => "an objective that only the oracle knows",
            Self::WeightLimits => "constraints with a weight limit",
            Self::Equations => "equality constraints",
            Self::Cutoff => "a cutoff",
            Self::Restart => "a restart",
            Self::WarmStart => "a warm start",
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
