//! Pictures in a light and a dark theme, drawn with `plotters`.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::Fallible;
use crate::geometry::Point;

/// The library places things at whole units, so a pixel has this many.
pub const PIXEL: i32 = 10;

/// A colour in the light theme and in the dark one.
#[derive(Clone, Copy, PartialEq)]
pub struct Ink(u32, u32);

pub const PAPER: Ink = Ink(0xfbfbfc, 0x1b1f29);
pub const PLAIN: Ink = Ink(0x1f2430, 0xe4e7ee);
pub const FAINT: Ink = Ink(0xd3d7de, 0x39404f);
pub const GREY: Ink = Ink(0x737b8a, 0x939cad);
pub const AZURE: Ink = Ink(0x0b66c3, 0x62aef7);
pub const ORANGE: Ink = Ink(0xc8500a, 0xff9752);
pub const JADE: Ink = Ink(0x0b8560, 0x43cfa0);
pub const PURPLE: Ink = Ink(0x9345b5, 0xd197ec);
pub const GOLD: Ink = Ink(0x997500, 0xe3c54a);

impl Ink {
    pub fn colour(self) -> RGBColor {
        let [_, red, green, blue] = self.0.to_be_bytes();
        RGBColor(red, green, blue)
    }

    pub fn thin(self) -> ShapeStyle {
        self.colour().stroke_width(12)
    }

    pub fn thick(self) -> ShapeStyle {
        self.colour().stroke_width(22)
    }

    pub fn font(self) -> TextStyle<'static> {
        ("sans-serif", 17 * PIXEL).into_font().color(&self.colour())
    }
}

/// The SVG of what `draw` puts on so many pixels. It paints its own background, so it is legible even where it cannot
/// tell the page's theme.
pub fn picture(
    [width, height]: [i32; 2],
    draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Fallible<()>,
) -> Fallible<String> {
    let (mut svg, units) = (String::new(), ((width * PIXEL) as u32, (height * PIXEL) as u32));
    let root = SVGBackend::with_string(&mut svg, units).into_drawing_area();
    root.fill(&PAPER.colour())?;
    draw(&root)?;
    drop(root);
    let recolour = |Ink(light, dark)| {
        ["fill", "stroke"].map(|paint| format!("[{paint}='#{light:06X}'] {{ {paint}: #{dark:06x} }}\n")).concat()
    };
    let dark = [PAPER, PLAIN, FAINT, GREY, AZURE, ORANGE, JADE, PURPLE, GOLD].map(recolour).concat();
    let style =
        format!("\n<style>* {{ stroke-linejoin: round }} @media (prefers-color-scheme: dark) {{\n{dark}}}</style>\n");
    let size = |width, height| format!("width=\"{width}\" height=\"{height}\"");
    Ok(svg.replacen(&size(width * PIXEL, height * PIXEL), &size(width, height), 1).replacen('\n', &style, 1))
}

/// A picture whose shapes are placed in the coordinates of its data.
pub struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>);

fn pairs(points: &[Point]) -> Vec<(f64, f64)> {
    points.iter().map(|&point| point.into()).collect()
}

/// The path round a polygon.
pub fn closed(corners: &[Point]) -> Vec<Point> {
    corners.iter().chain(corners.first()).copied().collect()
}

impl<'a> Canvas<'a> {
    pub fn new(root: &DrawingArea<SVGBackend<'a>, Shift>, [across, up]: [Range<f64>; 2]) -> Fallible<Self> {
        Ok(Self(ChartBuilder::on(root).build_cartesian_2d(across, up)?.plotting_area().clone()))
    }

    pub fn line(&self, style: ShapeStyle, points: &[Point]) -> Fallible<()> {
        Ok(self.0.draw(&PathElement::new(pairs(points), style))?)
    }

    pub fn dashes(&self, ink: Ink, points: &[Point]) -> Fallible<()> {
        Ok(self.0.draw(&DashedPathElement::new(pairs(points), 6 * PIXEL, 4 * PIXEL, ink.thin()))?)
    }

    pub fn area(&self, ink: Ink, corners: &[Point]) -> Fallible<()> {
        self.0.draw(&Polygon::new(pairs(corners), ink.colour().mix(0.16)))?;
        self.line(ink.thin(), &closed(corners))
    }

    /// A ring, or a dot if the style is filled, with a radius of so many pixels.
    pub fn circle(&self, style: ShapeStyle, centre: Point, radius: i32) -> Fallible<()> {
        Ok(self.0.draw(&Circle::new(<(f64, f64)>::from(centre), radius * PIXEL, style))?)
    }

    pub fn dot(&self, ink: Ink, centre: Point, radius: i32) -> Fallible<()> {
        self.circle(ink.colour().filled(), centre, radius)
    }

    /// Lines of coloured text, from `corner` down.
    pub fn legend(&self, corner: Point, entries: &[(Ink, &str)]) -> Fallible<()> {
        for (row, &(ink, text)) in (0..).zip(entries) {
            let text = Text::new(text.to_owned(), (0, 22 * PIXEL * row), ink.font());
            self.0.draw(&(EmptyElement::at(<(f64, f64)>::from(corner)) + text))?;
        }
        Ok(())
    }
}
