//! The convergence of a run, as a self-contained SVG image.

use std::io::{self, Write};
use std::ops::Range;

use cutplane_core::Progress;
use plotters::coord::Shift;
use plotters::prelude::*;

const SIZE: (u32, u32) = (800, 625);
const FONT: (&str, u32) = ("sans-serif", 16);
/// The share of a curve's first points that may lie off the scale. They are often orders of magnitude out.
const EARLY_SHARE: f64 = 0.1;
/// Larger figures are left out, so that differences of them stay finite.
const LARGEST_FIGURE: f64 = 1e300;
/// As many characters as fit above the panels.
const TITLE_LENGTH: usize = 80;

type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

/// A named line through `(oracle calls, value)` points.
struct Curve {
    name: &'static str,
    colour: RGBColor,
    points: Vec<(usize, f64)>,
}

/// Draws the objective, the bound and the gap of `history` against oracle calls, under a `title` of any text.
///
/// The image has no scripts and refers to no other file. The `writer` needs no buffering.
pub fn write_plot(mut writer: impl Write, title: &str, history: &[Progress]) -> io::Result<()> {
    let (mut svg, title) = (String::new(), printable(title));
    draw(&mut svg, &title, history).map_err(io::Error::other)?;
    // The library has no element for the name that a screen reader gives the image.
    let name = title.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    writer.write_all(svg.replacen('\n', &format!("\n<title>{name}</title>\n"), 1).as_bytes())?;
    writer.flush()
}

fn draw(svg: &mut String, title: &str, history: &[Progress]) -> Drawn {
    let curve = |name, colour, figure: fn(&Progress) -> Option<f64>| {
        let points = history.iter().filter_map(|step| Some((step.work.oracle_calls, figure(step)?)));
        Curve { name, colour, points: points.filter(|(_, value)| value.abs() < LARGEST_FIGURE).collect() }
    };
    let objective = curve("objective", RGBColor(11, 98, 164), |step| step.objective);
    let mut values = [objective, curve("bound", RGBColor(196, 81, 10), |step| step.bound)];
    let gap = [curve("relative gap", RGBColor(36, 115, 63), |step| Some((step.gap()? + f64::EPSILON).log10()))];
    let calls = history.iter().map(|step| step.work.oracle_calls).fold(1, usize::max);

    let root = SVGBackend::with_string(svg, SIZE).into_drawing_area();
    root.fill(&WHITE)?;
    let (upper, lower) = root.margin(12, 0, 0, 0).titled(title, (FONT.0, 20))?.split_vertically(SIZE.1 / 2 - 20);
    // The library finds its marks only on an axis of moderate numbers, so the values are drawn in a unit of their size.
    let (low, high) = range(&values, EARLY_SHARE).unwrap_or((0.0, 1.0));
    let size = Some(low.abs().max(high.abs())).filter(|&size| size > 1e-100).unwrap_or(1.0);
    let (unit, margin) = (10f64.powf(size.log10().floor()), (0.05 * (high - low)).max(1e-6 * size));
    values.iter_mut().flat_map(|curve| &mut curve.points).for_each(|(_, value)| *value /= unit);
    panel(&upper, calls, (low - margin) / unit..(high + margin) / unit, &values, &|mark| label(*mark, unit))?;
    let (low, high) = range(&gap, 0.0).unwrap_or((-6.0, -1.0));
    let power = |exponent: &f64| if exponent.fract() == 0.0 { format!("1e{exponent}") } else { String::new() };
    panel(&lower, calls, low.floor()..high.floor() + 1.0, &gap, &power)
}

/// Draws steps, since a figure holds until the next call, and a dot at the end. What is out of `scale` is left out.
fn panel(
    area: &DrawingArea<SVGBackend<'_>, Shift>,
    calls: usize,
    scale: Range<f64>,
    curves: &[Curve],
    label: &dyn Fn(&f64) -> String,
) -> Drawn {
    let mut frame = ChartBuilder::on(area);
    frame.margin(12).margin_right(40).x_label_area_size(40).y_label_area_size(100);
    let mut chart = frame.build_cartesian_2d(0..calls, scale.clone())?;
    let mut mesh = chart.configure_mesh();
    // Asked for no light lines, the library never ends on an axis of whole numbers. So they are made invisible.
    mesh.light_line_style(TRANSPARENT).label_style(FONT);
    mesh.x_desc("oracle calls").y_labels(7).y_label_formatter(label).draw()?;
    for &Curve { name, colour, ref points } in curves {
        let absent = if points.is_empty() { ": none" } else { "" };
        // The last point of each pixel bounds the file's size, however long the run.
        let pixel = |call: usize| (call as f64 / calls as f64 * f64::from(SIZE.0)) as u32;
        let last = points.chunk_by(|a, b| pixel(a.0) == pixel(b.0)).filter_map(<[_]>::last);
        let shown: Vec<(usize, f64)> = last.copied().filter(|(_, value)| scale.contains(value)).collect();
        let steps = shown.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1)]).chain(shown.last().copied());
        let line = chart.draw_series([PathElement::new(Vec::from_iter(steps), colour.stroke_width(2))])?;
        line.label(format!("{name}{absent}"));
        line.legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)));
        chart.draw_series(shown.last().map(|&end| Circle::new(end, 3, colour.filled())))?;
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperRight).label_font(FONT).background_style(WHITE.mix(0.8)).draw()
}

/// The least and greatest value on `curves`, without the first `skipped_share` of each.
fn range(curves: &[Curve], skipped_share: f64) -> Option<(f64, f64)> {
    let kept = curves.iter().flat_map(|curve| &curve.points[(skipped_share * curve.points.len() as f64) as usize..]);
    kept.map(|&(_, value)| (value, value)).reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

/// So many units, to the eight digits that tell any two marks apart.
fn label(mark: f64, unit: f64) -> String {
    let value: f64 = format!("{:.7e}", (mark * 1e8).round() / 1e8 * unit).parse().unwrap_or(0.0);
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e8 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

/// `text`, shortened to fit, with nothing that XML would refuse, or that turns text round.
fn printable(text: &str) -> String {
    let shown = |character: char| {
        let is_odd = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        if is_odd || character.is_control() { character.escape_default().to_string() } else { character.to_string() }
    };
    let safe: String = text.chars().take(TITLE_LENGTH).map(shown).collect();
    if text.chars().nth(TITLE_LENGTH).is_some() { safe + "…" } else { safe }
}

#[test]
fn marks_are_round_at_any_size() {
    let marks = [(3.0, 0.1), (1.5, 1e9), (-1e-17, 1.0), (1.000_002, 1e-20)].map(|(mark, unit)| label(mark, unit));
    assert_eq!(marks, ["0.3", "1.5e9", "0", "1.000002e-20"]);
}
