//! Writes SVG.

use std::ops::Range;

use crate::geometry::Point;

/// Each picture paints its own background, so it is legible even where it cannot tell the page's theme.
const STYLE: &str = include_str!("style.css");

/// A picture, whose shapes are placed in the coordinates of its data and styled by the classes of `style.css`.
pub struct Canvas {
    size: Point,
    view: [Range<f64>; 2],
    body: String,
}

impl Canvas {
    /// A picture of `size` pixels that shows `view`.
    pub fn new(size: Point, view: [Range<f64>; 2]) -> Self {
        Self { size, view, body: String::new() }
    }

    fn pixel(&self, point: Point) -> Point {
        let share = |i: usize| (point[i] - self.view[i].start) / (self.view[i].end - self.view[i].start);
        [share(0) * self.size[0], (1.0 - share(1)) * self.size[1]]
    }

    fn through(&mut self, element: &str, class: &str, points: &[Point]) {
        let pixels = points.iter().map(|&point| self.pixel(point));
        let list = pixels.map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ");
        self.body += &format!("<{element} class=\"{class}\" points=\"{list}\"/>\n");
    }

    pub fn polygon(&mut self, class: &str, corners: &[Point]) {
        self.through("polygon", class, corners);
    }

    pub fn line(&mut self, class: &str, points: &[Point]) {
        self.through("polyline", class, points);
    }

    pub fn dot(&mut self, class: &str, centre: Point, radius: f64) {
        let [x, y] = self.pixel(centre);
        self.body += &format!("<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\"/>\n");
    }

    /// Writes `text` at `point`, moved right and down by `offset` pixels.
    pub fn text(&mut self, class: &str, point: Point, offset: Point, text: &str) {
        let ([x, y], text) = (self.pixel(point), text.replace('&', "&amp;").replace('<', "&lt;"));
        let (x, y) = (x + offset[0], y + offset[1]);
        self.body += &format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{text}</text>\n");
    }

    pub fn finish(self) -> String {
        let ([width, height], body) = (self.size, self.body);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\">\n<style>\n{STYLE}</style>\n\
             <rect width=\"100%\" height=\"100%\" rx=\"6\"/>\n{body}</svg>\n"
        )
    }
}
