//! What a run on an oracle leaves behind: its outcome, trace and plot.

use cutplane_core::{Outcome, Progress, Status, Tag};
use cutplane_formats::{read_solution_from, write_outcome, write_plot, write_trace};
use ndarray::array;

fn history(figures: impl IntoIterator<Item = (Option<f64>, Option<f64>)>) -> Vec<Progress> {
    let step = |(index, figures)| {
        let mut progress = Progress::default();
        (progress.objective, progress.bound) = figures;
        progress.work.oracle_calls = index + 1;
        progress
    };
    figures.into_iter().enumerate().map(step).collect()
}

fn plot(title: &str, history: &[Progress]) -> String {
    let mut image = Vec::new();
    write_plot(&mut image, title, history).unwrap();
    String::from_utf8(image).unwrap()
}

#[test]
fn an_outcome_reads_back_to_the_same_bits() {
    let mut outcome = Outcome::new(Status::Optimal, "level", array![0.1 + 0.2, -1e-300]);
    (outcome.objective, outcome.bound, outcome.residual) = (Some(1.0 / 3.0), Some(0.3), Some(1e-12));
    (outcome.ray, outcome.constraint_weights) = (Some(array![1.0, 0.0]), array![2.5]);
    outcome.cut_weights = vec![(Tag::encode(&[3, 5]).unwrap(), 0.25), ("a\u{9b}\"".into(), 0.75)];
    let mut file = Vec::new();
    write_outcome(&mut file, "fit", &outcome).unwrap();
    let saved = read_solution_from(&file[..], "fit.json").unwrap();
    assert_eq!((&*saved.model, saved.status, saved.values), ("fit", Status::Optimal, None));
    assert_eq!((saved.objective, saved.bound, saved.residual), (outcome.objective, outcome.bound, outcome.residual));
    assert_eq!((saved.point, saved.ray), (Some(outcome.point), outcome.ray));
    assert_eq!((saved.constraint_weights, saved.cut_weights), (Some(outcome.constraint_weights), outcome.cut_weights));
}

#[test]
fn an_outcome_that_json_cannot_hold_writes_nothing() {
    let mut file = Vec::new();
    let error = write_outcome(&mut file, "", &Outcome::new(Status::Stalled, "level", array![f64::NAN])).unwrap_err();
    assert_eq!((error.kind(), file.len()), (std::io::ErrorKind::InvalidInput, 0));
}

#[test]
fn a_trace_has_a_line_for_each_step() {
    let mut file = Vec::new();
    write_trace(&mut file, &history([(Some(8.0), None), (Some(4.0), Some(3.0))])).unwrap();
    let text = String::from_utf8(file).unwrap();
    let lines: Vec<serde_json::Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.len() == 2 && lines[0]["gap"].is_null() && lines[1]["gap"] == 0.25 && lines[1]["oracle_calls"] == 2);
}

#[test]
fn a_title_stays_text() {
    let image = plot("</text><script>&\0\u{ffff}", &[]);
    assert_eq!(image.matches("&lt;script&gt;").count(), 2, "as the image's name and as its heading");
    assert!(image.contains(r"<title>&lt;/text&gt;&lt;script&gt;&amp;\u{0}\u{ffff}<") && !image.contains("<script"));
}

#[test]
fn any_figures_make_a_small_plot_with_finite_coordinates() {
    let odd = [0.0, 1.0, -1e-320, 1e299, -1e299, f64::MAX, f64::INFINITY, f64::NAN];
    let pairs = odd.iter().flat_map(|&objective| odd.map(|bound| history([(Some(objective), Some(bound))])));
    let long = history((1..200_000).map(|call| (Some(1.0 / f64::from(call)), Some(-1e9 / f64::from(call)))));
    for history in pairs.chain([long, Vec::new()]) {
        let image = plot("", &history);
        assert!(image.len() < 50_000 && !image.contains("NaN") && !image.contains("inf"), "{image}");
    }
}
