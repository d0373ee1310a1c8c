//! Wide LPs, against the best of Clp and HiGHS.

mod comparison;
mod footprint;
mod summary;

use anyhow::Result;
use cutplane_benches::CrewShape;

use crate::bench::instance::{self, Instance};
use crate::bench::options::Patience;
use crate::bench::peers::{self, Algorithms};
use crate::bench::report::Part;
use crate::bench::{Bench, ours, race};
use crate::setup::python::Python;
use comparison::Comparison;

/// The shapes of sppus01 and rail4284, the largest instances of each kind in the homogenized cutting plane paper.
const LARGE_SHAPES: [CrewShape; 2] = [CrewShape::partition(145, 1_000_000), CrewShape::cover(4_000, 1_000_000)];
/// What is solved when the public instances are absent.
const STAND_INS: [CrewShape; 4] = [
    CrewShape::partition(70, 40_000),
    CrewShape::partition(145, 90_000),
    CrewShape::partition(800, 9_000),
    CrewShape::cover(500, 60_000),
];
const COLLECTIONS: [&str; 2] = ["orlib", "wide"];
const PEERS: [&str; 2] = ["Clp", "HiGHS"];
const PATIENCE: Patience = Patience { least: 10.0, most: 20.0 };

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let instances = instances(bench, part)?;
    if instances.is_empty() {
        return Ok(());
    }
    let python = bench.options.with_peers.then(Python::prepare).transpose()?;
    let mut peers = [peers::clp(bench, part), peers::highs(bench, part)];
    let compared = instances.into_iter().map(|instance| compare(bench, instance, python.as_ref(), &mut peers));
    let comparisons = compared.collect::<Result<Vec<_>>>()?;
    if python.is_some() {
        part.text(&bench.options.peer_rule("Each of the peers' algorithms", PATIENCE));
    }
    summary::report(&comparisons, part);
    footprint::report(bench, &comparisons, part)
}

fn instances(bench: &Bench, part: &mut Part) -> Result<Vec<Instance>> {
    let mut instances = Vec::new();
    for collection in COLLECTIONS {
        instances.extend(instance::public(collection, bench, part)?);
    }
    let stand_ins = if COLLECTIONS.into_iter().any(instance::is_present) { &[] } else { &STAND_INS[..] };
    let large = if bench.options.with_large { &LARGE_SHAPES[..] } else { &[] };
    for &shape in stand_ins.iter().chain(large).filter(|shape| bench.options.selects(&shape.name())) {
        instances.push(instance::crew(shape, bench)?);
    }
    Ok(instances)
}

/// Each peer has a race of its own among its algorithms, so that the profile has the best time of each.
fn compare(
    bench: &Bench,
    instance: Instance,
    python: Option<&Python>,
    peers: &mut [Algorithms; 2],
) -> Result<Comparison> {
    let ours = ours::solve(bench, &instance.file, &[])?;
    let (mut reference, mut bests) = (instance.objective, [None, None]);
    if let Some(python) = python {
        let (file, limit) =
            (peers::as_mps(&instance, python, bench)?, bench.options.peer_limit(PATIENCE, ours.solve_seconds));
        for (algorithms, best) in peers.iter_mut().zip(&mut bests) {
            let result = race::run(algorithms, &file, reference, ours.optimum(), limit, bench.options.repeats)?;
            (reference, *best) = (result.reference, result.rival);
        }
    }
    Ok(Comparison { instance, ours, reference, bests })
}
