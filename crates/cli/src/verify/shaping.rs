//! Gives a model the shape in which it was solved.

use cutplane::formats::{Model, ModelFiles, SavedSolution};
use cutplane::{LinkCost, SolveError};

use super::VerifyArguments;
use crate::failure::Failure;
use crate::solve::priced;

/// The `model` under the flags of the user, or else of the solution file, and a note that names them.
///
/// A solution file can choose among the models that a file offers, so the user must see which it chose.
pub(super) fn shaped(
    model: Model,
    files: &ModelFiles,
    saved: &SavedSolution,
    arguments: &VerifyArguments,
) -> Result<(Model, Option<String>), Failure> {
    arguments.network.check(&model)?;
    arguments.samples.check(&model)?;
    let mut named = Vec::from_iter(files.format.map(|format| format!("--format {format}")));
    for (flag, path) in [("--time", &files.time), ("--stoch", &files.stoch), ("--trips", &files.trips)] {
        named.extend(path.as_ref().map(|path| format!("{flag} {}", path.display())));
    }
    let model = match (model, arguments.samples.sample().or(saved.sample)) {
        (Model::Network(network), _) => {
            let flags = arguments.network.added_to(saved.flags.clone());
            let cost = arguments.network.link_cost().or(saved.link_cost);
            named.extend(
                cost.filter(|cost| *cost != LinkCost::default()).map(|cost| format!("--link-cost {}", cost.name())),
            );
            named.extend(flags.toll_factor.map(|factor| format!("--toll-factor {factor}")));
            named.extend(flags.distance_factor.map(|factor| format!("--distance-factor {factor}")));
            Model::Network(Box::new(priced(*network, &flags, cost)))
        }
        (Model::TwoStage(model), Some((count, seed))) => {
            named.push(format!("--samples {count} --seed {seed}"));
            Model::TwoStage(Box::new(model.sampled(count, seed).map_err(SolveError::from)?))
        }
        (model, _) => model,
    };
    Ok((model, (!named.is_empty()).then(|| format!("the model is taken with {}", named.join(" ")))))
}
