//! What the crew generator promises.

use std::collections::HashSet;

use cutplane_benches::{CrewInstance, CrewShape, ShapeError};

fn generate(shape: CrewShape) -> CrewInstance {
    CrewInstance::generate(shape).unwrap()
}

fn chains(instance: &CrewInstance) -> HashSet<&[u32]> {
    instance.duties().iter().map(|duty| duty.trips.as_slice()).collect()
}

#[test]
fn a_seed_fixes_the_instance() {
    let shape = CrewShape::cover(300, 2_000);
    assert_eq!(generate(shape).duties(), generate(shape).duties());
    assert_ne!(generate(shape).duties(), generate(CrewShape { seed: 2, ..shape }).duties());
}

#[test]
fn duties_are_distinct_and_hold_about_ten_trips_in_order() {
    for shape in [CrewShape::partition(145, 20_000), CrewShape::cover(4_000, 20_000)] {
        let instance = generate(shape);
        let chains = chains(&instance);
        assert_eq!(chains.len(), shape.duties);
        assert!(chains.iter().all(|chain| chain.is_sorted_by(|a, b| a < b)));
        let mean = chains.iter().map(|chain| chain.len()).sum::<usize>() as f64 / shape.duties as f64;
        assert!((8.0..12.0).contains(&mean), "{mean} trips a duty");
    }
}

#[test]
fn every_instance_holds_a_partition_of_its_trips() {
    for (trips, seed) in [(1, 1), (2, 2), (17, 3), (145, 4), (1_000, 5)] {
        let shape = |duties| CrewShape { seed, ..CrewShape::partition(trips, duties) };
        let Err(ShapeError::TooFewDuties { needed }) = CrewInstance::generate(shape(0)) else {
            panic!("no columns cannot cover {trips} rows");
        };
        let (least, wide) = (generate(shape(needed)), generate(shape(3_000)));
        let mut covered: Vec<u32> = least.duties().iter().flat_map(|duty| duty.trips.clone()).collect();
        covered.sort_unstable();
        assert_eq!(covered, (0..trips as u32).collect::<Vec<_>>());
        assert!(chains(&least).is_subset(&chains(&wide)));
        assert_eq!(wide.duties().len(), 3_000);
    }
}

#[test]
fn an_instance_needs_a_row() {
    assert_eq!(CrewInstance::generate(CrewShape::cover(0, 5)).unwrap_err(), ShapeError::NoTrips);
}
