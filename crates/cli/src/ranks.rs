//! How the ranks of a cluster come to hold the same model.

use std::path::Path;

use cutplane::formats::{Model, ModelFiles};
use cutplane::model::ModelOptions;
use cutplane::{Cluster, SolveError};

use crate::failure::Failure;

/// Tells the other ranks that there are blocks to evaluate, and of which model. Returns whether there are any.
pub(crate) fn summon(cluster: &dyn Cluster, model: &Model, choices: &ModelOptions) -> Result<bool, Failure> {
    choices.structure_files().try_for_each(shared)?;
    let Some(hash) = choices.fingerprint(model)? else { return Ok(false) };
    cluster.send(1..cluster.ranks(), &hash.to_le_bytes()).map_err(SolveError::Cluster)?;
    Ok(true)
}

/// Waits for the leader's [`summon`], and then reads this rank's copy of the model.
pub(crate) fn read_when_summoned(
    cluster: &dyn Cluster,
    files: &ModelFiles,
    choices: &ModelOptions,
) -> Result<Model, Failure> {
    let expected = cluster.receive(0).map_err(SolveError::Cluster)?;
    choices.structure_files().chain([files.model.as_path()]).try_for_each(shared)?;
    let model = choices.limits.read_files(files)?.model;
    let is_same = choices.fingerprint(&model)?.is_some_and(|hash| hash.to_le_bytes() == *expected);
    if is_same { Ok(model) } else { Err(Failure::OtherModel(files.model.clone())) }
}

/// Refuses a stream, which only one rank could read.
fn shared(file: &Path) -> Result<(), Failure> {
    let is_stream = file == Path::new("-") || (file.exists() && !file.is_file());
    if is_stream { Err(Failure::NotShared(file.to_owned())) } else { Ok(()) }
}
