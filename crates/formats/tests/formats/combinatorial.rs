//! TSPLIB, cutting stock and assignment.

use cutplane_core::{Cities, CuttingStock};
use cutplane_formats::{Format, Model, read_model_from};

fn read(text: &str, format: Format) -> Result<Model, String> {
    read_model_from(text.as_bytes(), "f", Some(format)).map(|parsed| parsed.model).map_err(|error| error.to_string())
}

#[track_caller]
fn cities(text: &str) -> Cities {
    let Model::Cities(cities) = read(text, Format::Tsplib).unwrap() else { panic!("not cities") };
    *cities
}

#[test]
fn every_layout_gives_the_same_distances() {
    let layouts = [
        ("FULL_MATRIX", "9 1 2 3 1 9 4 5\n2 4 9 6 3 5 6 9"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ];
    for (layout, weights) in layouts {
        let cities = cities(&format!(
            "TYPE: TSP (a remark)\nDIMENSION : 4\nEDGE_WEIGHT_TYPE:EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n\
             EDGE_WEIGHT_SECTION\n{weights}\nDISPLAY_DATA_SECTION\n1 0 0\nEOF"
        ));
        let distances = [(0, 1), (2, 0), (0, 3), (1, 2), (3, 1), (2, 3)].map(|(i, j)| cities.distance(i, j));
        assert_eq!(distances, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0], "{layout}");
    }
}

#[test]
fn every_metric_rounds_by_its_own_rule() {
    let cases = [
        ("EUC_2D", "3 4.4", 5.0),
        ("CEIL_2D", "3 4.4", 6.0),
        ("MAN_2D", "3.3 4.4", 8.0),
        ("MAX_2D", "3 -4.4", 4.0),
        ("ATT", "10 1", 4.0),
        ("EUC_3D", "2 3 6", 7.0),
        ("MAN_3D", "2 3 6", 11.0),
        ("MAX_3D", "2 3 6", 6.0),
        // A degree and a half of the equator.
        ("GEO", "0 -1.30", 167.0),
        ("GEOM", "0 -1.5", 166_986.0),
        // A quarter of a meridian, at whatever longitude.
        ("GEOM", "90 33", 10_019_149.0),
        ("XRAY1", "355 1 2", 500.0),
        ("XRAY2", "355 1 2", 400.0),
    ];
    for (metric, place, expected) in cases {
        let origin = vec!["0"; place.split(' ').count()].join(" ");
        let text =
            format!("DIMENSION: 3\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n3 {place}\n1 {origin}\n2 {origin}");
        assert_eq!(cities(&text).distance(0, 2), expected, "{metric}");
    }
}

#[test]
fn distances_that_rounding_swamps_are_warned_of() {
    for (unit, warnings) in [(0.45, 1), (2.5, 1), (1.0, 0), (100.5, 0)] {
        let text = format!("DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 {unit} 0\n3 0 {unit}");
        assert_eq!(read_model_from(text.as_bytes(), "a.tsp", None).unwrap().warnings.len(), warnings, "{unit}");
    }
}

#[test]
fn both_cutting_layouts_merge_equal_sizes() {
    let expected = Model::CuttingStock(Box::new(CuttingStock::new(10, [(4, 2), (3, 1)]).unwrap()));
    for text in ["3\r\n10\r\n4\r\n3\r\n4\r\n\r\n", "3\n10\n3 1\n4\t2.0\n7 0"] {
        assert_eq!(read(text, Format::CuttingStock).unwrap(), expected);
    }
}

#[test]
fn an_assignment_is_read_agent_by_agent() {
    let Model::Assignment(model) = read("2 3 1 2 3\n4 5 6.5 7 8 9 10 11 12 13 14", Format::Gap).unwrap() else {
        panic!()
    };
    assert_eq!((model.costs()[(1, 2)], model.weights()[(1, 0)], model.capacities()), (6.5, 10, &[13, 14][..]));
}

#[test]
fn faults_are_named_with_their_line() {
    let places = |rest: &str| format!("DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n{rest}");
    let listed = |count: u64, rest: &str| {
        format!(
            "DIMENSION: {count}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{rest}"
        )
    };
    let cases = [
        (Format::Tsplib, "TYPE: ATSP".into(), "line 1: the TYPE \"ATSP\" is not supported"),
        (Format::Tsplib, "EDGE_WEIGHT_TYPE: SPECIAL".into(), "\"SPECIAL\" is not supported"),
        (Format::Tsplib, places("FIXED_EDGES_SECTION"), "line 5: the data of FIXED_EDGES_SECTION"),
        (Format::Tsplib, places("1 1 1"), "line 5: city 1 is given twice"),
        (Format::Tsplib, places("3 1 1"), "city 2 has no coordinates"),
        (Format::Tsplib, places("2 1,5 1"), "write a decimal point"),
        (Format::Tsplib, listed(3, "0 1 2\n9"), "line 6: the matrix is not symmetric"),
        (Format::Tsplib, listed(1 << 29, "0 1"), "there are 2 weights"),
        (Format::CuttingStock, "2\n10\n4 1\n3".into(), "line 4: some item lines have a demand"),
        (Format::CuttingStock, "1\n10\n4.5".into(), "line 3: the size is \"4.5\", which is not a whole number"),
        (Format::CuttingStock, "1\n10\n4\n5".into(), "line 4: there are more item lines"),
        (Format::CuttingStock, "999999999\n10\n4".into(), "ends after 1 item lines"),
        (Format::Gap, "30000 30000\n1".into(), "ends before the cost of job 2 for agent 1"),
        (Format::Gap, "1 1\n1\n-1 1".into(), "line 3: the weight of job 1 for agent 1 is \"-1\""),
        (Format::Gap, "1 1 1 1 1\n7".into(), "line 2: \"7\" follows the last"),
    ];
    for (format, text, expected) in cases {
        let error = read(&text, format).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}
