//! The generators' files hold their instances.

use cutplane_benches::{CrewInstance, CrewShape};
use cutplane_formats::read_lp_from;

#[test]
fn roads_have_the_counts_that_were_asked_for() {
    let (mut network, mut trips) = (Vec::new(), Vec::new());
    cutplane_benches::Roads { links: 101, commodities: 70, seed: 3 }.write_tntp(&mut network, &mut trips).unwrap();
    let records = |text: &[u8]| {
        text.split(|&byte| byte == b'\n').filter(|line| line.first().is_some_and(u8::is_ascii_digit)).count()
    };
    assert_eq!((records(&network), records(&trips)), (101, 70));
}

#[test]
fn both_formats_read_back_as_the_instance() {
    for (shape, row_upper) in [(CrewShape::partition(31, 200), 1.0), (CrewShape::cover(150, 400), f64::INFINITY)] {
        let instance = CrewInstance::generate(shape).unwrap();
        let (mut orlib, mut mps) = (Vec::new(), Vec::new());
        instance.write_orlib(&mut orlib).unwrap();
        instance.write_mps(&mut mps).unwrap();

        for (extension, text) in [("txt", orlib), ("mps", mps)] {
            let model = read_lp_from(text.as_slice(), &format!("{}.{extension}", shape.name()), None).unwrap().model;
            assert_eq!(model.row_lower().to_vec(), vec![1.0; shape.trips]);
            assert_eq!(model.row_upper().to_vec(), vec![row_upper; shape.trips]);
            assert_eq!(model.columns(), shape.duties);
            for (column, duty) in instance.duties().iter().enumerate() {
                assert_eq!(model.costs()[column], f64::from(duty.cost));
                assert!(model.matrix().column(column).eq(duty.trips.iter().map(|&trip| (trip as usize, 1.0))));
            }
        }
    }
}
