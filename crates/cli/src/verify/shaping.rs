//! Gives a model the shape in which it was solved.

use cutplane::LinkCost;
use cutplane::formats::{Model, ModelFiles, SavedSolution};
use cutplane::model::ModelOptions;

use crate::failure::Failure;

/// The `model` under the flags of the user, or else of the solution file, and a note that names them.
///
/// A solution file can choose among the models that a file offers, so the user must see which it chose.
pub(super) fn shaped(
    model: Model,
    files: &ModelFiles,
    saved: &SavedSolution,
    mut choices: ModelOptions,
) -> Result<(Model, Option<String>), Failure> {
    choices.sample = choices.sample.or(saved.sample);
    choices.cvar = choices.cvar.or(saved.flags.cvar);
    choices.link_cost = choices.link_cost.or(saved.link_cost);
    choices.toll_factor = choices.toll_factor.or(saved.flags.toll_factor);
    choices.distance_factor = choices.distance_factor.or(saved.flags.distance_factor);
    let mut named = Vec::from_iter(files.format.map(|format| format!("--format {format}")));
    for (flag, path) in [("--time", &files.time), ("--stoch", &files.stoch), ("--trips", &files.trips)] {
        named.extend(path.as_ref().map(|path| format!("{flag} {}", path.display())));
    }
    let model = match model {
        Model::Network(network) => {
            let cost = choices.link_cost.filter(|cost| *cost != LinkCost::default());
            named.extend(cost.map(|cost| format!("--link-cost {}", cost.name())));
            named.extend(choices.toll_factor.map(|factor| format!("--toll-factor {factor}")));
            named.extend(choices.distance_factor.map(|factor| format!("--distance-factor {factor}")));
            Model::Network(Box::new(choices.priced(&network).into_owned()))
        }
        Model::TwoStage(model) => {
            named.extend(choices.sample.map(|(count, seed)| format!("--samples {count} --seed {seed}")));
            named.extend(choices.cvar.map(|cvar| format!("--cvar {} --cvar-level {}", cvar.weight, cvar.level)));
            Model::TwoStage(Box::new(choices.shaped(&model)?.into_owned()))
        }
        model => model,
    };
    Ok((model, (!named.is_empty()).then(|| format!("the model is taken with {}", named.join(" ")))))
}
