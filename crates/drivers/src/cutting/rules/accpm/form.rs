//! The proximal terms in which the forms of the method differ.

use cutplane_barrier::centre::{CentreError, Centring};
use ndarray::Array1;

use super::localization::Localization;
use crate::cutting::model::Model;
use crate::cutting::rule::News;
use crate::proximal::{Thresholds, WeightControl};

/// The proximal form's first weight, for each variable, and its limit; in the units of the model's region.
const FIRST_WEIGHT: f64 = 1.0;
const MAX_WEIGHT: f64 = 1e4;
/// The homogeneous form's weight counts as found once a centring changes it by less than this share.
const SETTLED: f64 = 0.1;
const MAX_RESCALINGS: usize = 5;

/// What draws the centre, apart from the barrier.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Form {
    Plain,
    /// ½·weight·‖y − best‖², which keeps queries near the best point.
    Proximal {
        weight: f64,
        control: WeightControl,
    },
    /// Nesterov and Vial's ½‖(τ·(y − start)/R, τ)‖² on the cone over the set, for a ball of radius R around the box.
    Homogeneous,
}

impl Form {
    pub fn proximal() -> Self {
        Self::Proximal { weight: FIRST_WEIGHT, control: WeightControl::default() }
    }

    /// Learns from the last query, for which the cuts `predicted` this decrease.
    pub(super) fn adapt(&mut self, model: &Model, news: &News, predicted: f64) {
        if let Self::Proximal { weight, control } = self
            && let Some(trial) = news.trial(model, predicted)
        {
            *weight = control.adapt(*weight, trial, Thresholds::CENTRE).min(MAX_WEIGHT);
        }
    }

    pub(super) fn centre(self, set: &mut Localization, model: &Model, centring: &Centring) -> Result<(), CentreError> {
        match self {
            Self::Plain => {}
            Self::Proximal { weight, .. } => {
                attach(set, model, weight * model.dimension as f64, &model.relative(&model.origin))?;
            }
            Self::Homogeneous => return centre_in_cone(set, model, centring),
        }
        set.recentre(centring).map(drop)
    }
}

/// On the cone the barrier is F(y) − ν·ln τ. The best τ has τ² = ν/(1 + ‖y − start‖²/R²), which leaves a proximal
/// term of weight τ²/R² in y. Minimising over τ and y in turn reaches the cone's centre.
fn centre_in_cone(set: &mut Localization, model: &Model, centring: &Centring) -> Result<(), CentreError> {
    let (region, start) = (&model.region, model.relative(&model.region.start));
    let farthest =
        |i: usize| (region.start[i] - region.sides[0][i]).abs().max((region.sides[1][i] - region.start[i]).abs());
    let squared_radius = model.squared_length(&(0..model.dimension).map(farthest).collect::<Vec<_>>());
    let weight_at = |set: &Localization| {
        let offset: Vec<f64> = set.region.point().iter().zip(&start).map(|(z, start)| z - start).collect();
        set.total_weight(model) / (squared_radius + model.squared_length(&offset))
    };
    for _ in 0..MAX_RESCALINGS {
        let weight = weight_at(set);
        attach(set, model, weight, &start)?;
        set.recentre(centring)?;
        if (weight_at(set) - weight).abs() <= SETTLED * weight {
            break;
        }
    }
    Ok(())
}

/// The components' variables have no proximal term.
fn attach(set: &mut Localization, model: &Model, weight: f64, anchor: &[f64]) -> Result<(), CentreError> {
    let scaled = |i: usize| model.region.units.get(i).map_or(0.0, |unit| weight / (unit * unit));
    set.region.set_proximal(Array1::from_shape_fn(anchor.len(), scaled).view(), anchor.into())
}
