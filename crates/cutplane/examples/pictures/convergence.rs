//! How the best value and the proven gap of several methods fall with their oracle calls.

use cutplane::{Method, Options, Progress, Solver, Status, Step, examples};

use crate::canvas::Canvas;
use crate::geometry::Point;
use crate::{Fallible, File};

const METHODS: [(Method, &str); 6] = [
    (Method::Auto, "blue"),
    (Method::Bundle, "purple"),
    (Method::Level, "gold"),
    (Method::Accpm, "green"),
    (Method::LogBarrier, "grey"),
    (Method::Kelley, "orange"),
];
/// The powers of ten at the bottom and the top of a chart.
const DECADES: [i32; 2] = [-8, 4];
const CALLS_PER_TICK: usize = 50;

/// Where a run on MAXQUAD stood after each call.
struct History {
    optimum: f64,
    progress: Vec<Progress>,
}

impl History {
    fn of(method: Method) -> Fallible<Self> {
        let mut example = examples::build("maxquad", None, 0)?;
        let mut solver = Solver::new(&example.problem, &Options::default().with_method(method))?;
        let mut progress = Vec::new();
        while let Step::Ask(query) = solver.ask() {
            solver.tell(example.oracle.query(&query).map_err(|error| error.to_string())?)?;
            progress.push(solver.progress());
        }
        match solver.outcome().status {
            Status::Optimal => Ok(Self { optimum: example.optimum.ok_or("the optimum is unknown")?, progress }),
            status => Err(format!("{method} ended as {status}").into()),
        }
    }

    fn errors(&self) -> Vec<Option<f64>> {
        self.progress.iter().map(|progress| Some(progress.objective? - self.optimum)).collect()
    }

    fn gaps(&self) -> Vec<Option<f64>> {
        self.progress.iter().map(|progress| Some(progress.objective? - progress.bound?)).collect()
    }
}

pub fn files() -> Fallible<Vec<File>> {
    let histories = METHODS.iter().map(|&(method, _)| History::of(method)).collect::<Fallible<Vec<_>>>()?;
    let (errors, gaps): (Vec<_>, Vec<_>) = histories.iter().map(|history| (history.errors(), history.gaps())).unzip();
    Ok(vec![
        ("errors.svg".into(), chart("best value − optimum", &errors)),
        ("gaps.svg".into(), chart("best value − proven bound", &gaps)),
    ])
}

/// One curve for each of [`METHODS`], with a value or none for each call.
fn chart(title: &str, curves: &[Vec<Option<f64>>]) -> String {
    let most = curves.iter().map(Vec::len).max().unwrap_or(1).next_multiple_of(CALLS_PER_TICK);
    let (right, [bottom, top]) = (most as f64, DECADES.map(f64::from));
    let mut canvas = Canvas::new([720.0, 380.0], [-0.09 * right..1.33 * right, bottom - 2.0..top + 1.5]);
    for decade in (DECADES[0]..=DECADES[1]).step_by(2) {
        canvas.line("faint", &[[0.0, decade.into()], [right, decade.into()]]);
        canvas.text("small end", [0.0, decade.into()], [-6.0, 0.0], &format!("1e{decade}"));
    }
    for calls in (0..=most).step_by(CALLS_PER_TICK) {
        canvas.line("faint", &[[calls as f64, bottom], [calls as f64, top]]);
        canvas.text("small middle", [calls as f64, bottom], [0.0, 13.0], &calls.to_string());
    }
    canvas.text("", [0.0, top], [0.0, -18.0], title);
    canvas.text("middle", [0.5 * right, bottom], [0.0, 33.0], "oracle calls");
    for (row, ((method, colour), curve)) in METHODS.into_iter().zip(curves).enumerate() {
        let place = |(call, value): (i32, &Option<f64>)| {
            Some([call.into(), (*value)?.max(f64::MIN_POSITIVE).log10().clamp(bottom, top)])
        };
        let points: Vec<Point> = (1..).zip(curve).filter_map(place).collect();
        let (class, height) = (format!("{colour} thick"), top - 0.5 - row as f64);
        canvas.line(&class, &points);
        points.last().into_iter().for_each(|&end| canvas.dot(colour, end, 4.5));
        canvas.line(&class, &[[1.03 * right, height], [1.07 * right, height]]);
        canvas.text(colour, [1.07 * right, height], [6.0, 0.0], &format!("{method}, {}", curve.len()));
    }
    canvas.finish()
}

#[test]
fn errors_never_rise_and_stay_below_gaps_that_end_within_the_tolerance() {
    for (method, _) in METHODS {
        let history = History::of(method).unwrap();
        let (errors, gaps) = (history.errors(), history.gaps());
        assert!(errors.is_sorted_by(|before, after| before >= after), "{method}");
        for (error, gap) in errors.iter().zip(&gaps) {
            assert!((-1e-12..=gap.unwrap_or(f64::INFINITY) + 1e-12).contains(&error.unwrap()), "{method}");
        }
        assert!(gaps.last().unwrap().unwrap() <= 1e-6, "{method}");
    }
}
