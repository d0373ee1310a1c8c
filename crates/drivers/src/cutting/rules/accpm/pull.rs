//! The proximal terms in which the forms of the method differ.

use cutplane_barrier::centre::{CentreError, Centring};
use ndarray::Array1;

use super::localization::Localization;
use crate::cutting::model::Model;
use crate::cutting::rule::News;
use crate::proximal::{Thresholds, WeightControl};

/// The proximal form's first stiffness, for each variable, and its limit; in the units of the model's region.
const FIRST_STIFFNESS: f64 = 1.0;
const MAX_STIFFNESS: f64 = 1e4;
/// The homogeneous form's stiffness counts as found once a centring changes it by less than this share.
const SETTLED: f64 = 0.1;
const MAX_RESCALINGS: usize = 5;

/// What draws the centre, apart from the barrier.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Pull {
    None,
    /// ½·stiffness·‖y − best‖², which keeps queries near the best point.
    Proximal {
        stiffness: f64,
        control: WeightControl,
    },
    /// Nesterov and Vial's ½‖(τ·(y − start)/R, τ)‖² on the cone over the set, for a ball of radius R around the box.
    Homogeneous,
}

impl Pull {
    pub fn proximal() -> Self {
        Self::Proximal { stiffness: FIRST_STIFFNESS, control: WeightControl::default() }
    }

    /// Learns from the last query, for which the cuts `predicted` this decrease.
    pub(super) fn adapt(&mut self, model: &Model, news: &News, predicted: f64) {
        if let Self::Proximal { stiffness, control } = self
            && let Some(trial) = news.trial(model, predicted)
        {
            *stiffness = control.adapt(*stiffness, trial, Thresholds::CENTRE).min(MAX_STIFFNESS);
        }
    }

    pub(super) fn centre(self, set: &mut Localization, model: &Model, centring: &Centring) -> Result<(), CentreError> {
        match self {
            Self::None => {}
            Self::Proximal { stiffness, .. } => {
                attach(set, model, stiffness * model.dimension as f64, &model.relative(&model.origin))?;
            }
            Self::Homogeneous => return centre_in_cone(set, model, centring),
        }
        set.recentre(centring).map(drop)
    }
}

/// On the cone the barrier is F(y) − ν·ln τ. The best τ has τ² = ν/(1 + ‖y − start‖²/R²), which leaves a proximal
/// term of stiffness τ²/R² in y. Minimising over τ and y in turn reaches the cone's centre.
fn centre_in_cone(set: &mut Localization, model: &Model, centring: &Centring) -> Result<(), CentreError> {
    let (region, start) = (&model.region, model.relative(&model.region.start));
    let farthest =
        |i: usize| (region.start[i] - region.sides[0][i]).abs().max((region.sides[1][i] - region.start[i]).abs());
    let squared_radius = model.squared_length(&(0..model.dimension).map(farthest).collect::<Vec<_>>());
    let stiffness_at = |set: &Localization| {
        let offset: Vec<f64> = set.region.point().iter().zip(&start).map(|(z, start)| z - start).collect();
        set.total_weight(model) / (squared_radius + model.squared_length(&offset))
    };
    for _ in 0..MAX_RESCALINGS {
        let stiffness = stiffness_at(set);
        attach(set, model, stiffness, &start)?;
        set.recentre(centring)?;
        if (stiffness_at(set) - stiffness).abs() <= SETTLED * stiffness {
            break;
        }
    }
    Ok(())
}

/// The components' variables feel no pull.
fn attach(set: &mut Localization, model: &Model, stiffness: f64, anchor: &[f64]) -> Result<(), CentreError> {
    let weight = |i: usize| model.region.units.get(i).map_or(0.0, |unit| stiffness / (unit * unit));
    set.region.set_proximal(Array1::from_shape_fn(anchor.len(), weight).view(), anchor.into())
}
