//! The worked examples of the derivations.

use cutplane::Restart;
use cutplane_barrier::centre::{Centring, Inequality, Region};

use crate::canvas::{AZURE, Canvas, GREY, JADE, ORANGE, PLAIN, closed, picture};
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
    let mut region = centred_triangle()?;
    picture([480, 320], |root| {
        let canvas = Canvas::new(root, [-1.3..5.6, -1.3..3.3])?;
        canvas.area(AZURE, &TRIANGLE)?;
        canvas.line(JADE.thick(), &closed(&dikin_ellipse(&mut region, 1.0)?))?;
        canvas.dashes(JADE, &closed(&outer_ellipse(&mut region)?))?;
        canvas.dot(JADE, position(&region), 4)?;
        canvas.legend([3.3, 2.9], &[(AZURE, "the region"), (JADE, "Dikin's ellipse"), (JADE, "dashed: √6 times it")])
    })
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

    picture([480, 300], |root| {
        let canvas = Canvas::new(root, [-1.15..2.53, -1.15..1.15])?;
        canvas.line(GREY.thin(), &closed(&SQUARE))?;
        canvas.area(AZURE, &clipped(&SQUARE, &kept))?;
        canvas.line(JADE.thin(), &closed(&ellipse))?;
        let mut entries = vec![(JADE, "the old ellipse"), (ORANGE, "the cuts")];
        for (cut, kept) in cuts.iter().zip(&kept) {
            canvas.line(ORANGE.thick(), &chord(&SQUARE, kept))?;
            if cut != kept {
                canvas.dashes(ORANGE, &chord(&SQUARE, cut))?;
                entries.push((ORANGE, "dashed: as it came"));
            }
        }
        canvas.line(PLAIN.thick(), &[old_centre, restored])?;
        canvas.dot(JADE, old_centre, 4)?;
        canvas.dot(PLAIN, restored, 4)?;
        canvas.dot(AZURE, position(&region), 4)?;
        entries.extend([(PLAIN, "the restoration step"), (AZURE, "the new set and centre")]);
        canvas.legend([1.12, 0.95], &entries)
    })
}

#[test]
fn the_outer_ellipse_of_a_triangle_passes_through_its_corners() {
    let ellipse = outer_ellipse(&mut centred_triangle().unwrap()).unwrap();
    for corner in TRIANGLE {
        assert!(ellipse.iter().any(|point| (point[0] - corner[0]).hypot(point[1] - corner[1]) < 1e-6), "{corner:?}");
    }
}
