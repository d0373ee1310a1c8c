//! The ways to choose the next query.

mod accpm;
mod auto;
mod bundle;
mod chebyshev;
mod ellipsoid;
mod kelley;
mod level;
mod log_barrier;
mod separation;
mod subgradient;
mod wide;

use cutplane_core::{Problem, WeightRange};

use super::CuttingPlaneSettings;
use super::model::Model;
use super::rule::Rule;
use crate::{Method, Unsupported};

/// The rule that `settings` ask for, if it can handle `problem`.
pub(super) fn build(settings: &CuttingPlaneSettings, problem: &Problem) -> Result<Box<dyn Rule>, Unsupported> {
    Ok(match settings.method {
        Method::SelfDual | Method::SelfDualPublished => {
            return Err(Unsupported { method: settings.method.name(), feature: "any driver but `SelfDual`" });
        }
        Method::Auto if Model::is_wide(problem) => Box::new(wide::Wide::new(Box::new(auto::Auto::new()))),
        Method::Auto => Box::new(auto::Auto::new()),
        Method::Kelley => Box::<kelley::Kelley>::default(),
        Method::Chebyshev => Box::<chebyshev::Chebyshev>::default(),
        Method::Level => Box::<level::Level>::default(),
        Method::Accpm => Box::new(accpm::Accpm::new(settings.restart, accpm::Form::Plain)),
        Method::ProximalAccpm => Box::new(accpm::Accpm::new(settings.restart, accpm::Form::proximal())),
        Method::HomogeneousAccpm => Box::new(accpm::Accpm::new(settings.restart, accpm::Form::Homogeneous)),
        Method::LogBarrier => Box::<log_barrier::LogBarrier>::default(),
        Method::Bundle => Box::<bundle::Bundle>::default(),
        Method::Subgradient | Method::Ellipsoid if problem.constraints().ranges().contains(&WeightRange::Free) => {
            return Err(Unsupported { method: settings.method.name(), feature: "equality constraints" });
        }
        Method::Subgradient => Box::<subgradient::Subgradient>::default(),
        Method::Ellipsoid => Box::<ellipsoid::Ellipsoid>::default(),
    })
}
