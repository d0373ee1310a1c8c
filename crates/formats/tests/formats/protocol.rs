//! The lines that pass to and from an oracle.

use cutplane_core::{Cut, Normal, Query, Reply};
use cutplane_formats::{read_reply, write_query};

#[test]
fn a_query_is_one_line_that_keeps_its_bits() {
    let (point, mut line) = ([0.1 + 0.2, -1e300, 5e-324], Vec::new());
    write_query(&mut line, &Query::at(point.to_vec())).unwrap();
    let read: serde_json::Value = serde_json::from_slice(&line).unwrap();
    assert!(read["point"] == serde_json::json!(point) && read["max_cuts"].is_null());
    assert_eq!(line.iter().position(|&byte| byte == b'\n'), Some(line.len() - 1));
    assert!(write_query(Vec::new(), &Query::at(vec![f64::NAN])).is_err());
}

#[test]
fn a_reply_carries_the_whole_dialogue() {
    let line = concat!(
        "\u{feff}",
        r#"{"value": 2, "exhaustive": false, "feasibility_cuts": [{"normal": [1], "rhs": 3, "weight_limit": 4}],"#,
        r#" "optimality_cuts": [{"component": 1, "value": 5, "subgradient": {"indices": [7], "values": [6]},"#,
        r#" "tag": "\" NaN's"}]}"#,
        "\r\n"
    );
    let support = Cut::optimality(1, 5.0, Normal::Sparse(vec![(7, 6.0)])).tagged("\" NaN's");
    let expected = Reply::cuts([support, Cut::penalty([1.0], 3.0, 4.0)]).with_value(2.0).partial();
    assert_eq!(read_reply(line.as_bytes()), Ok(expected));
}

#[test]
fn a_wrong_reply_says_what_is_wrong() {
    let deep = format!(r#"{{"tag": {}"#, "[".repeat(100_000));
    let cases = [
        ("[1, [2]]", "not a reply"),
        (r#"{"value": NaN}"#, "NaN at column 11"),
        (r#"{"value": -Infinity}"#, "Infinity at column 12"),
        (r#"{"value": 1e999}"#, "out of range"),
        (r#"{"value": null, "subgradient": [1]}"#, "needs a number"),
        (r#"{"value": 1, "value": 2}"#, "duplicate field"),
        (r#"{"value": 1, "tag": 2}"#, "belongs inside a cut"),
        (r#"{"value": 1} {"value": 2}"#, "trailing"),
        (r#"{"feasibility_cuts": [{"normal": [1], "rhs": 1, "tags": 1}]}"#, "unknown field `tags`"),
        (r#"{"feasibility_cuts": [[[1], 1, null, null]]}"#, "named fields"),
        (r#"{"value": 1, "subgradient": {"indices": [0, 1], "values": [1]}}"#, "2 indices but 1 values"),
        ("{'value': 1}", "json.dumps"),
        ("{", "one line"),
        (&deep, "deep"),
    ];
    for (line, cause) in cases {
        let message = read_reply(line.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause) && message.len() < 500, "{message}");
    }
}
