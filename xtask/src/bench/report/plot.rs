//! A performance profile as SVG.

use super::markdown::escape_xml;
use super::profile::{Curve, Profile};

const WIDTH: f64 = 740.0;
const HEIGHT: f64 = 360.0;
/// The edges of the plotting area. The legend is to its right.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 540.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 308.0;
/// The axis of factors ends at 2 to at most this power.
const MOST_DOUBLINGS: f64 = 10.0;
/// Okabe and Ito's colours, which the colour-blind can tell apart. Dashes mark their second use.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#555555"];

pub fn draw(title: &str, profile: &Profile) -> String {
    let largest = profile.curves.iter().filter_map(|curve| curve.factors.last()).fold(1.0, |most, &f| f.max(most));
    let doublings = (largest.log2().floor() + 1.0).min(MOST_DOUBLINGS);
    let x = |factor: f64| LEFT + (RIGHT - LEFT) * factor.log2() / doublings;
    let y = |share: f64| BOTTOM - (BOTTOM - TOP) * share;
    let label = |x: f64, y: f64, anchor: &str, text: &str| {
        format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escape_xml(text))
    };
    let rule = |path: String| format!(r##"<path d="{path}" stroke="#ddd"/>"##);

    let mut svg = vec![
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13" fill="#222">"##
        ),
        format!(r#"<title>{}</title><rect width="100%" height="100%" fill="white"/>"#, escape_xml(title)),
        format!(r#"<g font-weight="bold">{}</g>"#, label(LEFT, TOP - 18.0, "start", title)),
        label((LEFT + RIGHT) / 2.0, BOTTOM + 40.0, "middle", "within this factor of the best"),
        format!(
            r#"<g transform="rotate(-90)">{}</g>"#,
            label(-(TOP + BOTTOM) / 2.0, 16.0, "middle", &format!("share of the {} instances", profile.instances))
        ),
    ];
    for factor in (0..=doublings as i32).map(|power| 2f64.powi(power)) {
        svg.push(rule(format!("M{:.1} {TOP}V{BOTTOM}", x(factor))));
        svg.push(label(x(factor), BOTTOM + 18.0, "middle", &factor.to_string()));
    }
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        svg.push(rule(format!("M{LEFT} {:.1}H{RIGHT}", y(share))));
        svg.push(label(LEFT - 6.0, y(share) + 4.0, "end", &format!("{}%", 100.0 * share)));
    }
    let steps = |curve: &Curve| {
        let rises = curve.factors.iter().filter(|&&factor| factor > 1.0 && x(factor) <= RIGHT);
        let rises = rises.map(|&factor| format!("H{:.1}V{:.1}", x(factor), y(profile.share(curve, factor))));
        format!("M{LEFT} {:.1}{}H{RIGHT}", y(profile.share(curve, 1.0)), rises.collect::<String>())
    };
    // The first curve is cutplane's: it is heavier, and drawn last.
    for (place, curve) in profile.curves.iter().enumerate().rev() {
        let (colour, height) = (COLOURS[place % COLOURS.len()], TOP + 6.0 + 22.0 * place as f64);
        svg.push(format!(
            r#"<path d="{} M{} {height}h26" fill="none" stroke="{colour}" stroke-width="{}"{}/>"#,
            steps(curve),
            RIGHT + 14.0,
            if place == 0 { 3.0 } else { 1.6 },
            if place < COLOURS.len() { "" } else { r#" stroke-dasharray="5 3""# }
        ));
        svg.push(label(RIGHT + 46.0, height + 4.0, "start", &curve.solver));
    }
    svg.join("\n") + "\n</svg>\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_steps_up_at_its_factor_and_names_stay_text() {
        let costs = vec![("<a>".into(), vec![Some(1.0), Some(2.0)]), ("b".into(), vec![None, Some(1.0)])];
        let svg = draw("x & y", &Profile::new(costs));
        // The axis runs to 4, so the factor 2 is at its middle.
        assert!(svg.contains("\"M64 176.0H302.0V44.0H540 ") && svg.contains("\"M64 176.0H540 "), "{svg}");
        assert!(svg.contains(">&lt;a&gt;<") && svg.contains("<title>x &amp; y</title>"), "{svg}");
    }
}
