//! The ways to choose the next query.

mod accpm;
mod auto;
mod bundle;
mod chebyshev;
mod curvature;
mod ellipsoid;
mod kelley;
mod level;
mod log_barrier;
mod separation;
mod subgradient;

use cutplane_core::{Problem, WeightRange};

use super::CuttingPlaneSettings;
use super::rule::Rule;
use crate::Unsupported;

/// How a cutting-plane method chooses its next query.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Strategy {
    /// A proximal centre of the cuts, bent by the curvature seen so far.
    #[default]
    Auto,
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
    /// That centre, drawn towards the best point.
    ProximalAccpm,
    /// The centre of the cone over that set, under a proximal term (Nesterov and Vial 1997).
    HomogeneousAccpm,
    /// Long steps along the central path of the cuts (den Hertog, Kaliski, Roos and Terlaky 1995).
    LogBarrier,
    /// Deflected subgradient steps to an adaptive target (Polyak 1969). It cannot handle known equations.
    Subgradient,
    /// The centre of an ellipsoid that deep cuts shrink. It cannot handle known equations.
    Ellipsoid,
}

impl Strategy {
    /// The method's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Kelley => "kelley",
            Self::Chebyshev => "chebyshev",
            Self::Level => "level",
            Self::Bundle => "bundle",
            Self::Accpm => "accpm",
            Self::ProximalAccpm => "proximal-accpm",
            Self::HomogeneousAccpm => "homogeneous-accpm",
            Self::LogBarrier => "log-barrier",
            Self::Subgradient => "subgradient",
            Self::Ellipsoid => "ellipsoid",
        }
    }
}

/// The rule that `settings` ask for, if it can handle `problem`.
pub(super) fn build(settings: &CuttingPlaneSettings, problem: &Problem) -> Result<Box<dyn Rule>, Unsupported> {
    Ok(match settings.strategy {
        Strategy::Auto => Box::<auto::Auto>::default(),
        Strategy::Kelley => Box::<kelley::Kelley>::default(),
        Strategy::Chebyshev => Box::<chebyshev::Chebyshev>::default(),
        Strategy::Level => Box::<level::Level>::default(),
        Strategy::Accpm => Box::new(accpm::Accpm::new(settings.restart, accpm::Pull::None)),
        Strategy::ProximalAccpm => Box::new(accpm::Accpm::new(settings.restart, accpm::Pull::PROXIMAL)),
        Strategy::HomogeneousAccpm => Box::new(accpm::Accpm::new(settings.restart, accpm::Pull::Homogeneous)),
        Strategy::LogBarrier => Box::<log_barrier::LogBarrier>::default(),
        Strategy::Bundle => Box::<bundle::Bundle>::default(),
        Strategy::Subgradient | Strategy::Ellipsoid if problem.constraints().ranges().contains(&WeightRange::Free) => {
            return Err(Unsupported { method: settings.strategy.name(), feature: "equality constraints" });
        }
        Strategy::Subgradient => Box::<subgradient::Subgradient>::default(),
        Strategy::Ellipsoid => Box::<ellipsoid::Ellipsoid>::default(),
    })
}
