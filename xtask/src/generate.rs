//! `cargo xtask generate`: seeded instances as files.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail};
use cutplane_benches::{BlockAngular, CrewInstance, CrewShape, Requirement, Roads, SparseLmi};
use pico_args::Arguments;

pub fn run(mut arguments: Arguments) -> Result<()> {
    let seed = arguments.opt_value_from_str("--seed")?.unwrap_or(CrewShape::DEFAULT_SEED);
    let operands = crate::operands(arguments)?;
    let Some(([kind, rows, columns], files @ [_, ..])) = operands.split_first_chunk() else {
        bail!(
            "usage: cargo xtask generate spp|rail ROWS COLUMNS FILE... [--seed N], lmi VARIABLES ORDER FILE..., \
             blocks BLOCKS LINKING_ROWS NAME..., or roads LINKS COMMODITIES NAME..."
        );
    };
    let count = |word: &str| word.parse().with_context(|| format!("\"{word}\" is not a whole number"));
    if kind == "roads" {
        let instance = Roads { links: count(rows)?, commodities: count(columns)?, seed };
        return files.iter().try_for_each(|name| write_roads(instance, name));
    }
    if kind == "blocks" {
        let instance = BlockAngular { blocks: count(rows)?, linking_rows: count(columns)?, seed };
        return files.iter().try_for_each(|name| write_blocks(instance, name));
    }
    if kind == "lmi" {
        let instance = SparseLmi { variables: count(rows)?, order: count(columns)?, seed };
        return files.iter().try_for_each(|file| write_lmi(instance, Path::new(file)));
    }
    let requirement = match kind.as_str() {
        "spp" => Requirement::Partition,
        "rail" => Requirement::Cover,
        other => {
            bail!("the kind is spp (set partitioning), rail (set covering), blocks, lmi or roads, not \"{other}\"")
        }
    };
    let count = |word: &str| word.parse().with_context(|| format!("\"{word}\" is not a number of rows or columns"));
    let instance =
        CrewInstance::generate(CrewShape { requirement, trips: count(rows)?, duties: count(columns)?, seed })?;
    files.iter().try_for_each(|file| write(&instance, Path::new(file)))
}

/// The operands that make this task generate `shape`, files left out.
pub fn operands_for(shape: CrewShape) -> [String; 4] {
    let kind = match shape.requirement {
        Requirement::Partition => "spp",
        Requirement::Cover => "rail",
    };
    [kind.to_owned(), shape.trips.to_string(), shape.duties.to_string(), format!("--seed={}", shape.seed)]
}

/// Writes MPS if the name ends in `.mps`, and the OR-Library layout otherwise.
pub fn write(instance: &CrewInstance, path: &Path) -> Result<()> {
    let is_mps = path.extension().is_some_and(|extension| extension == "mps");
    File::create(path)
        .and_then(|file| if is_mps { instance.write_mps(file) } else { instance.write_orlib(file) })
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Writes `instance` as `NAME_net.tntp` and `NAME_trips.tntp`.
pub fn write_roads(instance: Roads, name: &str) -> Result<()> {
    File::create(format!("{name}_net.tntp"))
        .and_then(|network| instance.write_tntp(network, File::create(format!("{name}_trips.tntp"))?))
        .with_context(|| format!("cannot write {name}_net.tntp and its trips"))
}

/// Writes `instance` in the SDPA format.
pub fn write_lmi(instance: SparseLmi, path: &Path) -> Result<()> {
    File::create(path)
        .and_then(|file| instance.write_sdpa(file))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Writes `instance` as `name.mps` and `name.dec`.
fn write_blocks(instance: BlockAngular, name: &str) -> Result<()> {
    File::create(format!("{name}.mps"))
        .and_then(|file| instance.write_mps(file))
        .and_then(|()| instance.write_dec(File::create(format!("{name}.dec"))?))
        .with_context(|| format!("cannot write {name}.mps and {name}.dec"))
}
