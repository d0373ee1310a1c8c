//! One framed chart of a plot, as SVG elements.

use std::io::{self, Write};

use super::axis::Axis;

pub(super) const LEFT: f64 = 100.0;
pub(super) const WIDTH: f64 = 660.0;
pub(super) const HEIGHT: f64 = 220.0;

/// A named line through `(oracle calls, value)` points.
pub(super) struct Curve {
    pub name: &'static str,
    pub colour: &'static str,
    pub points: Vec<(f64, f64)>,
}

pub(super) struct Panel<'a> {
    pub top: f64,
    pub across: &'a Axis,
    pub up: Axis,
}

impl Panel<'_> {
    pub fn write(&self, out: &mut impl Write, curves: &[Curve]) -> io::Result<()> {
        writeln!(out, r#"<g transform="translate({LEFT} {})">"#, self.top)?;
        self.write_grid(out)?;
        for (index, curve) in curves.iter().enumerate() {
            let Curve { name, colour, .. } = curve;
            let absent = if curve.points.is_empty() { ": none" } else { "" };
            writeln!(out, r#"<text x="{}" y="-8" fill="{colour}">{name}{absent}</text>"#, 120 * index)?;
            self.write_curve(out, curve)?;
        }
        writeln!(out, "</g>")
    }

    fn x(&self, calls: f64) -> f64 {
        WIDTH * self.across.share(calls)
    }

    fn y(&self, value: f64) -> f64 {
        HEIGHT * (1.0 - self.up.share(value))
    }

    fn write_grid(&self, out: &mut impl Write) -> io::Result<()> {
        for (calls, label) in &self.across.marks {
            let x = self.x(*calls);
            writeln!(out, r##"<path d="M{x:.1} 0V{HEIGHT}" stroke="#e4e4e4"/>"##)?;
            writeln!(out, r#"<text x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"#, HEIGHT + 18.0)?;
        }
        for (value, label) in &self.up.marks {
            let y = self.y(*value);
            writeln!(out, r##"<path d="M0 {y:.1}H{WIDTH}" stroke="#e4e4e4"/>"##)?;
            writeln!(out, r#"<text x="-8" y="{:.1}" text-anchor="end">{label}</text>"#, y + 4.0)?;
        }
        writeln!(out, r##"<rect width="{WIDTH}" height="{HEIGHT}" fill="none" stroke="#888"/>"##)
    }

    /// Draws steps, since a figure holds until the next call, and a dot at the end. What is out of range is left out.
    fn write_curve(&self, out: &mut impl Write, Curve { colour, points, .. }: &Curve) -> io::Result<()> {
        let mut corners: Vec<_> = points.iter().map(|&(calls, value)| (self.x(calls), self.y(value))).collect();
        // Whole pixels bound the file's size, however long the run.
        corners.reverse();
        corners.dedup_by_key(|(x, _)| x.round());
        corners.reverse();
        let Some(&(last_x, last_y)) = corners.last() else { return Ok(()) };
        write!(out, r#"<path fill="none" stroke="{colour}" stroke-width="2" d=""#)?;
        let mut was_inside = false;
        for (index, &(x, y)) in corners.iter().enumerate() {
            let (is_inside, height) = ((0.0..=HEIGHT).contains(&y), y.clamp(0.0, HEIGHT));
            if index == 0 {
                write!(out, "M{x:.1} {height:.1}")?;
            } else if was_inside {
                write!(out, "H{x:.1}V{height:.1}")?;
            } else if is_inside {
                write!(out, "M{x:.1} {:.1}V{height:.1}", corners[index - 1].1.clamp(0.0, HEIGHT))?;
            }
            was_inside = is_inside;
        }
        writeln!(out, r#""/>"#)?;
        writeln!(out, r#"<circle cx="{last_x:.1}" cy="{last_y:.1}" r="3" fill="{colour}"/>"#)
    }
}
