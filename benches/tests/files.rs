//! Both of the generator's file formats hold the instance.

use cutplane_benches::{CrewInstance, CrewShape};
use cutplane_formats::read_lp_from;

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
