//! The convergence of a run, as a self-contained SVG image.

mod axis;
mod panel;

use std::io::{self, BufWriter, Write};

use cutplane_core::Progress;

use axis::Axis;
use panel::{Curve, HEIGHT, LEFT, Panel, WIDTH};

/// The tops of the two panels, and the size of the image.
const VALUES_TOP: f64 = 70.0;
const GAP_TOP: f64 = VALUES_TOP + HEIGHT + 60.0;
const IMAGE: (f64, f64) = (LEFT + WIDTH + 40.0, GAP_TOP + HEIGHT + 55.0);

/// The share of a curve's first points that may lie off the scale. They are often orders of magnitude out.
const EARLY_SHARE: f64 = 0.1;
/// Larger figures are left out, so that differences of them stay finite.
const LARGEST_FIGURE: f64 = 1e300;
/// As many characters as fit above the panels.
const TITLE_LENGTH: usize = 80;

/// Draws the objective, the bound and the gap of `history` against oracle calls, under a `title` of any text.
///
/// The image has no scripts and refers to no other file. The `writer` needs no buffering.
pub fn write_plot(writer: impl Write, title: &str, history: &[Progress]) -> io::Result<()> {
    let curve = |name, colour, figure: fn(&Progress) -> Option<f64>| {
        let points = history.iter().filter_map(|step| Some((step.work.oracle_calls as f64, figure(step)?)));
        Curve { name, colour, points: points.filter(|(_, value)| value.abs() < LARGEST_FIGURE).collect() }
    };
    let values = [curve("objective", "#0b62a4", |step| step.objective), curve("bound", "#c4510a", |step| step.bound)];
    let gap = [curve("relative gap", "#24733f", |step| Some((step.gap()? + f64::EPSILON).log10()))];
    let calls = Axis::counting(history.iter().map(|step| step.work.oracle_calls).max().unwrap_or(0) as f64);

    let (mut out, (width, height), title) = (BufWriter::new(writer), IMAGE, as_text(title));
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
    writeln!(out, r#"viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#)?;
    writeln!(out, r#"<title>{title}</title><rect width="{width}" height="{height}" fill="white"/>"#)?;
    writeln!(out, r#"<text x="{LEFT}" y="30" font-size="16" font-weight="bold">{title}</text>"#)?;
    let (low, high) = range(&values, EARLY_SHARE).unwrap_or((0.0, 1.0));
    Panel { top: VALUES_TOP, across: &calls, up: Axis::linear(low, high) }.write(&mut out, &values)?;
    let (low, high) = range(&gap, 0.0).unwrap_or((-6.0, -1.0));
    Panel { top: GAP_TOP, across: &calls, up: Axis::decades(low, high) }.write(&mut out, &gap)?;
    let (middle, foot) = (LEFT + WIDTH / 2.0, height - 14.0);
    writeln!(out, r#"<text x="{middle}" y="{foot}" text-anchor="middle">oracle calls</text></svg>"#)?;
    out.flush()
}

/// The least and greatest value on `curves`, without the first `skipped_share` of each.
fn range(curves: &[Curve], skipped_share: f64) -> Option<(f64, f64)> {
    let kept = curves.iter().flat_map(|curve| &curve.points[(skipped_share * curve.points.len() as f64) as usize..]);
    kept.map(|&(_, value)| (value, value)).reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

/// `text`, shortened to fit, with nothing that XML would read as markup or refuse, or that turns text round.
fn as_text(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars().take(TITLE_LENGTH) {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
                safe.extend(character.escape_default());
            }
            _ if character.is_control() => safe.extend(character.escape_default()),
            _ => safe.push(character),
        }
    }
    if text.chars().nth(TITLE_LENGTH).is_some() { safe + "…" } else { safe }
}
