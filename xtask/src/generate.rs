//! `cargo xtask generate`: seeded instances as files.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail};
use cutplane_benches::{BlockAngular, CrewInstance, CrewShape, Expansion, Posynomials, Requirement, Roads, SparseLmi};
use pico_args::Arguments;

pub fn run(mut arguments: Arguments) -> Result<()> {
    let seed = arguments.opt_value_from_str("--seed")?.unwrap_or(CrewShape::DEFAULT_SEED);
    let operands = crate::operands(arguments)?;
    let Some(([kind, rows, columns], files @ [_, ..])) = operands.split_first_chunk() else {
        bail!(
            "usage: cargo xtask generate spp|rail ROWS COLUMNS FILE... [--seed N], lmi VARIABLES ORDER FILE..., \
             gp VARIABLES CONSTRAINTS FILE..., expansion PERIODS HOURS FILE..., blocks BLOCKS LINKING_ROWS NAME..., or roads LINKS COMMODITIES NAME..."
        );
    };
    let count = |word: &str| word.parse().with_context(|| format!("\"{word}\" is not a whole number"));
    let (first, second) = (count(rows)?, count(columns)?);
    let crew = |requirement| CrewInstance::generate(CrewShape { requirement, trips: first, duties: second, seed });
    let crew = match kind.as_str() {
        "spp" => Some(crew(Requirement::Partition)?),
        "rail" => Some(crew(Requirement::Cover)?),
        _ => None,
    };
    for name in files {
        let create = |ending: &str| {
            File::create(format!("{name}{ending}")).with_context(|| format!("cannot write {name}{ending}"))
        };
        match (kind.as_str(), &crew) {
            (_, Some(crew)) => write_crew(crew, Path::new(name))?,
            ("lmi", _) => SparseLmi { variables: first, order: second, seed }.write_sdpa(create("")?)?,
            ("gp", _) => Posynomials { variables: first, constraints: second, seed }.write_gp(create("")?)?,
            ("expansion", _) => Expansion { periods: first, hours: second, seed }.write_lp(create("")?)?,
            ("roads", _) => {
                let roads = Roads { links: first, commodities: second, seed };
                roads.write_tntp(create("_net.tntp")?, create("_trips.tntp")?)?;
            }
            ("blocks", _) => {
                let plan = BlockAngular { blocks: first, linking_rows: second, seed };
                plan.write_mps(create(".mps")?)?;
                plan.write_dec(create(".dec")?)?;
            }
            _ => bail!("the kind is spp, rail, expansion, blocks, gp, lmi or roads, not \"{kind}\""),
        }
    }
    Ok(())
}

/// Writes MPS if the name ends in `.mps`, and the OR-Library layout otherwise.
pub fn write_crew(instance: &CrewInstance, path: &Path) -> Result<()> {
    let is_mps = path.extension().is_some_and(|extension| extension == "mps");
    File::create(path)
        .and_then(|file| if is_mps { instance.write_mps(file) } else { instance.write_orlib(file) })
        .with_context(|| format!("cannot write {}", path.display()))
}
