//! Wide LPs, against the best of Clp and HiGHS.

mod comparison;
mod footprint;
mod summary;

use anyhow::Result;
use cutplane_benches::CrewShape;

use crate::bench::instance::{self, Instance};
use crate::bench::options::Options;
use crate::bench::peers::LpPeers;
use crate::bench::race::PEER_TOLERANCE;
use crate::bench::{Bench, ours, race};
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

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n## Wide linear programs");
    let instances = instances(&bench.options)?;
    if instances.is_empty() {
        println!("\nNo instance is selected.");
        return Ok(());
    }
    let mut peers = bench.options.with_peers.then(LpPeers::install).transpose()?;
    let comparisons =
        instances.into_iter().map(|instance| compare(bench, instance, peers.as_mut())).collect::<Result<Vec<_>>>()?;

    println!("\nTimes are wall seconds without reading; memory is the peak of the whole process, in MB.");
    if let Some(peers) = &peers {
        println!(
            "The rival is the fastest peer within {PEER_TOLERANCE:e} of the optimum; the ratio is its time over ours."
        );
        println!("{}", peers.notes.join(" "));
    }
    print!("\n{}", comparison::table(&comparisons, peers.is_some()));
    summary::print(&comparisons);
    footprint::print(bench, &comparisons)
}

fn instances(options: &Options) -> Result<Vec<Instance>> {
    let collections = [instance::public("orlib", options)?, instance::public("wide", options)?];
    let stand_ins = if collections.iter().all(Option::is_none) { &STAND_INS[..] } else { &[] };
    let large = if options.with_large { &LARGE_SHAPES[..] } else { &[] };
    let shapes = stand_ins.iter().chain(large).filter(|shape| options.selects(&shape.name()));
    let public = collections.into_iter().flatten().flatten();
    public.map(Ok).chain(shapes.map(|&shape| instance::generated(shape))).collect()
}

fn compare(bench: &Bench, instance: Instance, peers: Option<&mut LpPeers>) -> Result<Comparison> {
    let ours = ours::solve(bench, &instance.file, &[])?;
    let Some(peers) = peers else {
        return Ok(Comparison { reference: instance.objective, rival: None, instance, ours });
    };
    let file = peers.input(&instance)?;
    let result = race::run(&mut peers.peers, &file, instance.objective, ours.optimum(), &bench.options)?;
    Ok(Comparison { reference: result.reference, rival: result.rival, instance, ours })
}
