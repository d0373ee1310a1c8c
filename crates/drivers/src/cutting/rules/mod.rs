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

use std::sync::Arc;

use cutplane_core::Problem;
use cutplane_restart::RestartStrategy;

use super::model::Model;
use super::rule::Rule;
use crate::{CuttingPlaneSettings, Method, Unsupported};
use accpm::{Accpm, Form};

/// A method's name, and how to make its rule afresh.
#[derive(Clone)]
pub(super) struct Recipe {
    pub name: &'static str,
    pub make: Arc<dyn Fn() -> Box<dyn Rule> + Send + Sync>,
}

impl Recipe {
    /// That of the chosen method on `problem`. A centre method gets its restarts from `strategy`.
    pub fn of(
        CuttingPlaneSettings { method, distrusts_start, .. }: CuttingPlaneSettings,
        problem: &Problem,
        strategy: impl Fn() -> Box<dyn RestartStrategy> + Send + Sync + 'static,
    ) -> Result<Self, Unsupported> {
        let (strategy, dimension) = (Arc::new(strategy), problem.dimension());
        let is_centred = distrusts_start && problem.components() > 1;
        let make: Arc<dyn Fn() -> Box<dyn Rule> + Send + Sync> = match method {
            Method::SelfDual | Method::SelfDualPublished => {
                return Err(Unsupported { method: method.name(), feature: "any driver but `SelfDual`" });
            }
            Method::Auto if Model::is_wide(problem) => {
                Arc::new(move || Box::new(wide::Wide::new(dimension, Box::new(auto::Auto::new(is_centred)))))
            }
            Method::Auto => Arc::new(move || Box::new(auto::Auto::new(is_centred))),
            Method::Kelley => Arc::new(|| Box::<kelley::Kelley>::default()),
            Method::Chebyshev => Arc::new(|| Box::<chebyshev::Chebyshev>::default()),
            Method::Level => Arc::new(|| Box::<level::Level>::default()),
            Method::Accpm => Arc::new(move || Box::new(Accpm::new(strategy.clone(), Form::Plain))),
            Method::ProximalAccpm => Arc::new(move || Box::new(Accpm::new(strategy.clone(), Form::proximal()))),
            Method::HomogeneousAccpm => Arc::new(move || Box::new(Accpm::new(strategy.clone(), Form::Homogeneous))),
            Method::LogBarrier => Arc::new(|| Box::<log_barrier::LogBarrier>::default()),
            Method::LogBarrierPublished => Arc::new(|| Box::<log_barrier::Published>::default()),
            Method::Bundle => Arc::new(|| Box::<bundle::Bundle>::default()),
            Method::Subgradient => Arc::new(|| Box::<subgradient::Subgradient>::default()),
            Method::Ellipsoid => Arc::new(|| Box::<ellipsoid::Ellipsoid>::default()),
        };
        Ok(Self { name: method.name(), make })
    }
}
