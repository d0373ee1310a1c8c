//! The frames and captions that the reader steps through: analytic centres beside Kelley's method.

use cutplane::Method;
use serde_json::json;

use crate::canvas::{AZURE, Canvas, FAINT, GREY, JADE, ORANGE, PLAIN, PURPLE, closed, picture};
use crate::geometry::{Point, SQUARE, area, chord, clipped, dikin_ellipse, square_sides};
use crate::run::{Call, MINIMISER, best_value, calls, contour, epigraph, localisation_set};
use crate::{Fallible, File};

/// After this many calls the sets are too small to see.
pub const STEPS: usize = 8;
const CONTOURS: [f64; 6] = [0.04, 0.16, 0.36, 0.64, 1.0, 1.44];

/// Two frames for each step, and `steps.js`, which lists them with their captions.
pub fn files() -> Fallible<Vec<File>> {
    let (mut files, mut steps) = (Vec::new(), vec![Vec::new(); STEPS]);
    for method in [Method::Accpm, Method::Kelley] {
        let calls = calls(method, STEPS + 1)?;
        for (step, panels) in steps.iter_mut().enumerate() {
            let (name, known, next) = (format!("{method}-{step}.svg"), &calls[..=step], calls[step + 1].point);
            panels.push(json!({ "image": name, "caption": caption(known, next) }));
            files.push((name, frame(method, known, next)?));
        }
    }
    files.push(("steps.js".into(), format!("window.cutplaneSteps = {:#};\n", json!(steps))));
    Ok(files)
}

/// What the `known` calls leave, and the `next` query.
fn frame(method: Method, known: &[Call], next: Point) -> Fallible<String> {
    picture([360; 2], |root| {
        let canvas = Canvas::new(root, [-1.12..1.12, -1.12..1.12])?;
        for level in CONTOURS {
            canvas.line(FAINT.thin(), &closed(&clipped(&contour(level), &square_sides())))?;
        }
        canvas.line(GREY.thin(), &closed(&SQUARE))?;
        canvas.area(AZURE, &localisation_set(known))?;
        for (number, call) in (1..).zip(known) {
            let style = if number == known.len() { ORANGE.thick() } else { GREY.thin() };
            canvas.line(style, &chord(&SQUARE, &call.cut(best_value(known))))?;
        }
        if method == Method::Accpm {
            canvas.line(JADE.thick(), &closed(&dikin_ellipse(&mut epigraph(known, next)?, 1.0)?))?;
        }
        let path: Vec<Point> = known.iter().map(|call| call.point).chain([next]).collect();
        canvas.dashes(PLAIN, &path)?;
        known.iter().try_for_each(|call| canvas.dot(PLAIN, call.point, 3))?;
        canvas.dot(ORANGE, known[known.len() - 1].point, 5)?;
        canvas.dot(JADE, next, 5)?;
        canvas.circle(PURPLE.thin(), MINIMISER, 3)
    })
}

fn caption(known: &[Call], next: Point) -> String {
    let (earlier, last) = (&known[..known.len() - 1], known[known.len() - 1]);
    let effect = if earlier.is_empty() {
        "Its cut passes through the point"
    } else if last.value < best_value(earlier) {
        "That is the best yet, so the older cuts move in"
    } else {
        "That is no gain, so its cut lies deep"
    };
    let share = 100.0 * area(&localisation_set(known)) / area(&SQUARE);
    let distance = (next[0] - last.point[0]).hypot(next[1] - last.point[1]);
    format!(
        "Call {} gives {:.4}. {effect}. {share:.1}% of the square is left, and the next query is {distance:.2} away.",
        known.len(),
        last.value
    )
}
