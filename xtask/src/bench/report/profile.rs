//! Performance profiles, after Dolan and Moré.

use anyhow::Result;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

/// The axis of factors ends at 2 to at most this power.
const MOST_DOUBLINGS: f64 = 10.0;
/// Okabe and Ito's colours, which the colour-blind can tell apart. Dashes mark their second use.
const COLOURS: [u32; 6] = [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x555555];

/// Each solver's costs on the same instances, with `None` for one that it did not solve.
type Costs<'a> = [(&'a str, Vec<Option<f64>>)];

/// A solver's cost over the least cost, on each instance that it solved, in rising order.
fn factors(own: &[Option<f64>], all: &Costs) -> Vec<f64> {
    let usable = |cost: Option<f64>| cost.filter(|cost| cost.is_finite() && *cost > 0.0);
    let least = |instance: usize| all.iter().filter_map(|(_, costs)| usable(costs[instance])).reduce(f64::min);
    let mut factors: Vec<f64> = (0..own.len()).filter_map(|i| Some(usable(own[i])? / least(i)?)).collect();
    factors.sort_by(f64::total_cmp);
    factors
}

/// The share of the instances that each solver solved within a factor of the least cost, as SVG. The first is heavier.
pub fn draw(title: &str, costs: &Costs) -> Result<String> {
    let (mut svg, instances) = (String::new(), costs[0].1.len());
    let largest = costs.iter().flat_map(|(_, own)| factors(own, costs)).fold(1.0, f64::max);
    let end = (largest.log2().floor() + 1.0).min(MOST_DOUBLINGS);
    let root = SVGBackend::with_string(&mut svg, (740, 400)).into_drawing_area();
    root.fill(&WHITE)?;
    let mut frame = ChartBuilder::on(&root);
    frame.caption(title, ("sans-serif", 20)).margin(16).x_label_area_size(44).y_label_area_size(60);
    let mut chart = frame.build_cartesian_2d(0.0..end, 0.0..100.0)?;
    (chart.configure_mesh().max_light_lines(0).label_style(("sans-serif", 16)))
        .x_labels(end as usize + 1)
        .x_label_formatter(&|doublings: &f64| doublings.exp2().round().to_string())
        .y_label_formatter(&|share| format!("{share}%"))
        .x_desc("within this factor of the best")
        .y_desc(format!("share of the {instances} instances"))
        .draw()?;
    for (place, (solver, own)) in costs.iter().enumerate() {
        let rises = Vec::from_iter(factors(own, costs).into_iter().map(f64::log2).filter(|&rise| rise <= end));
        let share = |at: f64| 100.0 * rises.partition_point(|&rise| rise <= at) as f64 / instances as f64;
        let mut corners = vec![(0.0, share(0.0))];
        for &at in rises.iter().chain([&end]) {
            corners.extend([(at, corners[corners.len() - 1].1), (at, share(at))]);
        }
        corners.dedup();
        let [_, red, green, blue] = COLOURS[place % COLOURS.len()].to_be_bytes();
        let style = RGBColor(red, green, blue).stroke_width(if place == 0 { 3 } else { 2 });
        let dash = if place < COLOURS.len() { 10_000 } else { 5 };
        let curve = chart.draw_series([DashedPathElement::new(corners, dash, 3, style)])?;
        curve.label(*solver).legend(move |(x, y)| DashedPathElement::new([(x, y), (x + 22, y)], dash, 3, style));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::LowerRight).label_font(("sans-serif", 16)).background_style(WHITE).draw()?;
    drop(chart);
    drop(root);
    Ok(svg)
}

#[test]
fn ties_count_for_both_solvers_failures_for_neither_and_names_stay_text() {
    let costs = [
        ("<a>", vec![Some(1.0), Some(6.0), Some(5.0), Some(9.0), None]),
        ("b", vec![Some(4.0), Some(2.0), Some(5.0), None, Some(f64::NAN)]),
    ];
    assert_eq!(factors(&costs[0].1, &costs), [1.0, 1.0, 1.0, 3.0]);
    assert_eq!(factors(&costs[1].1, &costs), [1.0, 1.0, 4.0]);
    let svg = draw("x & y", &costs).unwrap();
    assert!(svg.contains("&lt;a&gt;") && svg.contains("x &amp; y") && svg.ends_with("</svg>\n"), "{svg}");
}
