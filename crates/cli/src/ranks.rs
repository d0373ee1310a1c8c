//! How the ranks of a cluster come to hold the same model.

use std::fmt::{self, Write};
use std::hash::{DefaultHasher, Hasher};
use std::path::Path;

use cutplane::formats::{Model, Parsed};
use cutplane::{Cluster, SolveError};

use crate::arguments::SolveArguments;
use crate::failure::Failure;

/// Tells the other ranks that there are blocks to evaluate, and of which model.
pub(crate) fn summon(cluster: &dyn Cluster, model: &Model) -> Result<(), Failure> {
    Ok(cluster.send(1..cluster.ranks(), &fingerprint(model)).map_err(SolveError::Cluster)?)
}

/// Waits for the leader's [`summon`], and then reads this rank's copy of the model.
pub(crate) fn read_when_summoned(cluster: &dyn Cluster, arguments: &SolveArguments) -> Result<Parsed<Model>, Failure> {
    let expected = cluster.receive(0).map_err(SolveError::Cluster)?;
    let file = &arguments.file;
    if file == Path::new("-") || (file.exists() && !file.is_file()) {
        return Err(Failure::NotShared(file.clone()));
    }
    let parsed = arguments.limits.limits().read_model(file, arguments.format)?;
    if fingerprint(&parsed.model) == *expected { Ok(parsed) } else { Err(Failure::OtherModel(file.clone())) }
}

/// A hash of the model's debugging text, which holds every number of every file that it was read from.
fn fingerprint(model: &Model) -> [u8; 8] {
    let mut hashing = Hashing::default();
    // Hashing cannot fail.
    let _ = write!(hashing, "{model:?}");
    (hashing.in_order.finish() ^ hashing.in_any_order).to_le_bytes()
}

/// Hashes text in order, except within a map or a set, whose order differs between processes.
#[derive(Default)]
struct Hashing {
    in_order: DefaultHasher,
    in_any_order: u64,
    open_maps: usize,
}

impl Write for Hashing {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        match text {
            // The braces of a struct come with spaces.
            "{" => self.open_maps += 1,
            "}" => self.open_maps = self.open_maps.saturating_sub(1),
            _ if self.open_maps == 0 => self.in_order.write(text.as_bytes()),
            _ => {
                let mut piece = DefaultHasher::new();
                piece.write(text.as_bytes());
                self.in_any_order = self.in_any_order.wrapping_add(piece.finish());
            }
        }
        Ok(())
    }
}
