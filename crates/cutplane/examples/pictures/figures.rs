//! The worked examples of the derivations.

use cutplane::Restart;
use cutplane_barrier::centre::{Centring, Inequality, Region};

use crate::canvas::Canvas;
use crate::geometry::{Point, SQUARE, chord, clipped, dikin_ellipse, half_plane, position, region_at, square_sides};
use crate::{Fallible, File};

const TRIANGLE: [Point; 3] = [[0.0, 0.0], [3.0, 0.0], [0.0, 3.0]];

pub fn files() -> Fallible<Vec<File>> {
    Ok(vec![
        ("dikin.svg".into(), dikin()?),
        ("restoration.svg".into(), restoration(Restart::GoffinVial)?),
        ("selective.svg".into(), restoration(Restart::Selective)?),
    ])
}

fn exact() -> Centring {
    Centring::default().with_tolerance(1e-9)
}

fn centred_triangle() -> Fallible<Region> {
    let sides = [half_plane([-1.0, 0.0], 0.0), half_plane([0.0, -1.0], 0.0), half_plane([1.0, 1.0], 3.0)];
    let mut region = region_at(&[0.75, 0.75], &sides)?;
    region.centre(&exact())?;
    Ok(region)
}

/// Dikin's ellipse at the centre, enlarged by √(n(n − 1)) so that it holds the region.
fn outer_ellipse(region: &mut Region) -> Fallible<Vec<Point>> {
    let sides = region.len() as f64;
    Ok(dikin_ellipse(region, (sides * (sides - 1.0)).sqrt())?)
}

fn dikin() -> Fallible<String> {
    let (mut region, mut canvas) = (centred_triangle()?, Canvas::new([480.0, 320.0], [-1.3..5.6, -1.3..3.3]));
    canvas.polygon("blue filled", &TRIANGLE);
    canvas.polygon("green thick", &dikin_ellipse(&mut region, 1.0)?);
    canvas.polygon("green dashed", &outer_ellipse(&mut region)?);
    canvas.dot("green", position(&region), 4.5);
    legend(
        &mut canvas,
        [3.3, 2.8],
        &[("blue", "the region"), ("green", "Dikin's ellipse"), ("green", "dashed: √6 times it")],
    );
    Ok(canvas.finish())
}

/// Two cuts through the centre of the square, and what `restart` makes of them.
fn restoration(restart: Restart) -> Fallible<String> {
    let cuts = [half_plane([1.0, 0.0], 0.0), half_plane([-0.6, 0.8], 0.0)];
    let mut region = region_at(&[0.0, 0.0], &square_sides())?;
    let (old_centre, ellipse) = (position(&region), dikin_ellipse(&mut region, 1.0)?);
    restart.strategy().add_cuts(&mut region, &cuts)?;
    let restored = position(&region);
    region.centre(&exact())?;
    let kept: Vec<Inequality> = (SQUARE.len()..region.len()).filter_map(|index| region.inequality(index)).collect();

    let mut canvas = Canvas::new([480.0, 300.0], [-1.15..2.53, -1.15..1.15]);
    canvas.polygon("grey", &SQUARE);
    canvas.polygon("blue filled", &clipped(&SQUARE, &kept));
    canvas.polygon("green", &ellipse);
    let mut entries = vec![("green", "the old ellipse"), ("orange", "the cuts")];
    for (cut, kept) in cuts.iter().zip(&kept) {
        canvas.line("orange thick", &chord(&SQUARE, kept));
        if cut != kept {
            canvas.line("orange dashed", &chord(&SQUARE, cut));
            entries.push(("orange", "dashed: as it came"));
        }
    }
    canvas.line("thick", &[old_centre, restored]);
    canvas.dot("green", old_centre, 4.5);
    canvas.dot("", restored, 4.5);
    canvas.dot("blue", position(&region), 4.5);
    entries.extend([("", "the restoration step"), ("blue", "the new set and centre")]);
    legend(&mut canvas, [1.12, 0.9], &entries);
    Ok(canvas.finish())
}

/// Lines of coloured text, from `corner` down.
fn legend(canvas: &mut Canvas, corner: Point, entries: &[(&str, &str)]) {
    for (row, (colour, text)) in entries.iter().enumerate() {
        canvas.text(colour, corner, [0.0, 22.0 * row as f64], text);
    }
}

#[test]
fn the_outer_ellipse_of_a_triangle_passes_through_its_corners() {
    let ellipse = outer_ellipse(&mut centred_triangle().unwrap()).unwrap();
    for corner in TRIANGLE {
        assert!(ellipse.iter().any(|point| (point[0] - corner[0]).hypot(point[1] - corner[1]) < 1e-6), "{corner:?}");
    }
}
