//! A saved solution as the warm start of a model that may have changed since.

use std::collections::HashMap;

use cutplane_core::{Names, WarmStart};
use ndarray::Array1;

use super::{NamedValues, SavedSolution};
use crate::Model;

/// A warm start for a model, and how well the saved names matched its own.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MatchedStart {
    /// The warm start, in the model's own order.
    pub start: WarmStart,
    /// How many of the model's rows and columns the solution does not name. They start at zero, or at one in a
    /// geometric program.
    pub added: usize,
    /// How many that it names the model lacks.
    pub removed: usize,
}

impl SavedSolution {
    /// The point, the weights and the cuts of a run on an oracle; `None` if the file holds no point.
    ///
    /// The cuts hold only for the oracle that gave them: for another, take the start `without_cuts`.
    pub fn warm_start(&self) -> Option<WarmStart> {
        let start = WarmStart::at(self.point.clone()?).with_cuts(self.cuts.iter().cloned());
        Some(self.constraint_weights.iter().cloned().fold(start, WarmStart::with_multipliers))
    }

    /// The warm start for `model`, with rows and columns matched by name where they have names.
    ///
    /// `None` if the file holds nothing for a model of that kind, or shares no name with it.
    pub fn warm_start_for(&self, model: &Model) -> Option<MatchedStart> {
        let mut tally = Tally::default();
        let from_multipliers = |multipliers: Array1<f64>| WarmStart::default().with_multipliers(multipliers);
        let start = match model {
            Model::Linear(_) | Model::Multistage(_) => {
                let model = model.linear()?;
                let values = tally.matched(&self.values, model.column_names(), 0..model.columns());
                let duals = tally.matched(&self.duals, model.row_names(), 0..model.rows());
                let start = values.map(WarmStart::at);
                duals.map(|duals| start.clone().unwrap_or_default().with_multipliers(duals)).or(start)?
            }
            Model::Geometric(model) => {
                let logarithms = tally.matched(&self.log_values, model.variable_names(), 0..model.variables())?;
                WarmStart::at(logarithms.mapv(|y| y.exp().clamp(f64::MIN_POSITIVE, f64::MAX)))
            }
            Model::TwoStage(model) => {
                let first_stage = (0..model.core().columns()).filter(|&column| model.is_first_stage(column));
                WarmStart::at(tally.matched(&self.values, model.core().column_names(), first_stage)?)
            }
            Model::Lmi(_) => WarmStart::at(self.point.clone()?),
            Model::Network(_) => from_multipliers(self.link_prices.clone()?),
            _ => from_multipliers(self.multipliers.clone()?),
        };
        Some(MatchedStart { start, added: tally.added, removed: tally.removed })
    }
}

#[derive(Default)]
struct Tally {
    added: usize,
    removed: usize,
}

impl Tally {
    /// The `saved` number for the name at each of the `places`, or zero. `None` if no name matches.
    fn matched(
        &mut self,
        saved: &Option<NamedValues>,
        names: &Names,
        places: impl Iterator<Item = usize> + Clone,
    ) -> Option<Array1<f64>> {
        let (saved, count) = (saved.as_ref()?, places.clone().count());
        if saved.values.len() == count && places.clone().enumerate().all(|(k, j)| saved.names.get(k) == names.get(j)) {
            return Some(saved.values.clone());
        }
        let by_name: HashMap<_, _> = saved.values.iter().enumerate().map(|(k, &x)| (saved.names.get(k), x)).collect();
        let found: Vec<Option<f64>> = places.map(|place| by_name.get(&names.get(place)).copied()).collect();
        let shared = found.iter().flatten().count();
        self.added += count - shared;
        self.removed += by_name.len().saturating_sub(shared);
        (shared > 0).then(|| found.into_iter().map(|value| value.unwrap_or(0.0)).collect())
    }
}
