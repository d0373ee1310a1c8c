//! Parsing crew instances from memory, in bytes a second.

use std::hint::black_box;

use criterion::{Criterion, SamplingMode, Throughput};
use cutplane_benches::{CrewInstance, CrewShape};
use cutplane_formats::read_lp_from;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for shape in [CrewShape::partition(145, 100_000), CrewShape::cover(4_000, 100_000)] {
        parse(&mut criterion, shape);
    }
    criterion.final_summary();
}

fn parse(criterion: &mut Criterion, shape: CrewShape) {
    let instance = CrewInstance::generate(shape).expect("the shape is valid");
    let (mut orlib, mut mps) = (Vec::new(), Vec::new());
    instance.write_orlib(&mut orlib).and_then(|()| instance.write_mps(&mut mps)).expect("memory can be written");

    let mut group = criterion.benchmark_group("parsing");
    group.sampling_mode(SamplingMode::Flat);
    for (extension, text) in [("txt", orlib), ("mps", mps)] {
        let name = format!("{}.{extension}", shape.name());
        group.throughput(Throughput::BytesDecimal(text.len() as u64));
        group.bench_function(&name, |bencher| {
            bencher.iter(|| read_lp_from(black_box(text.as_slice()), &name, None).expect("the text is a model"));
        });
    }
    group.finish();
}
