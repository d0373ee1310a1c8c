//! How the ranks of a cluster come to hold the same model.

use std::path::Path;

use cutplane::formats::{Model, Parsed};
use cutplane::{Cluster, SolveError, detect_blocks};

use crate::arguments::SolveArguments;
use crate::failure::Failure;

/// Tells the other ranks that there are blocks to evaluate, and of which model. Returns whether there are any.
pub(crate) fn summon(cluster: &dyn Cluster, model: &Model, arguments: &SolveArguments) -> Result<bool, Failure> {
    let Some(hash) = fingerprint(model, arguments)? else { return Ok(false) };
    cluster.send(1..cluster.ranks(), &hash).map_err(SolveError::Cluster)?;
    Ok(true)
}

/// Waits for the leader's [`summon`], and then reads this rank's copy of the model.
pub(crate) fn read_when_summoned(cluster: &dyn Cluster, arguments: &SolveArguments) -> Result<Parsed<Model>, Failure> {
    let expected = cluster.receive(0).map_err(SolveError::Cluster)?;
    let file = shared(&arguments.file)?;
    let parsed = arguments.limits.limits().read_files(&arguments.files())?;
    let is_same = fingerprint(&parsed.model, arguments)?.is_some_and(|hash| hash == *expected);
    if is_same { Ok(parsed) } else { Err(Failure::OtherModel(file.to_owned())) }
}

/// A hash of the data and the blocks of `model` as the flags shape it, if it has blocks.
fn fingerprint(model: &Model, arguments: &SolveArguments) -> Result<Option<[u8; 8]>, Failure> {
    let hash = match model {
        Model::Linear(program) if arguments.blocks.are_wanted() => {
            let blocks = match arguments.blocks.file() {
                Some(file) => Some(arguments.limits.limits().read_blocks(shared(file)?, program)?.partition),
                None => detect_blocks(program),
            };
            cutplane::fingerprint(model, blocks.as_ref())
        }
        Model::TwoStage(program) => {
            let program = arguments.samples.applied_to(program)?.into_owned();
            cutplane::fingerprint(&Model::TwoStage(Box::new(program)), None)
        }
        Model::Network(network) => {
            let network = arguments.network.applied_to(network.as_ref().clone());
            cutplane::fingerprint(&Model::Network(Box::new(network)), None)
        }
        _ => cutplane::fingerprint(model, None),
    };
    Ok(hash.map(u64::to_le_bytes))
}

/// Refuses a stream, which only one rank could read.
fn shared(file: &Path) -> Result<&Path, Failure> {
    let is_stream = file == Path::new("-") || (file.exists() && !file.is_file());
    if is_stream { Err(Failure::NotShared(file.to_owned())) } else { Ok(file) }
}
