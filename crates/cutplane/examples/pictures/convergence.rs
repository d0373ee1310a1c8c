//! How the best value and the proven gap of several methods fall with their oracle calls.

use cutplane::{Method, Options, Progress, Solver, Status, Step, examples};
use plotters::prelude::*;

use crate::canvas::{AZURE, FAINT, GOLD, GREY, Ink, JADE, ORANGE, PAPER, PIXEL, PLAIN, PURPLE, picture};
use crate::{Fallible, File};

const METHODS: [(Method, Ink); 6] = [
    (Method::Auto, AZURE),
    (Method::Bundle, PURPLE),
    (Method::Level, GOLD),
    (Method::Accpm, JADE),
    (Method::LogBarrier, GREY),
    (Method::Kelley, ORANGE),
];
/// The powers of ten at the bottom and the top of a chart.
const DECADES: [f64; 2] = [-8.0, 4.0];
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
        ("errors.svg".into(), chart("best value − optimum", &errors)?),
        ("gaps.svg".into(), chart("best value − proven bound", &gaps)?),
    ])
}

/// One curve for each of [`METHODS`], with a value or none for each call.
fn chart(title: &str, curves: &[Vec<Option<f64>>]) -> Fallible<String> {
    let most = curves.iter().map(Vec::len).max().unwrap_or(1).next_multiple_of(CALLS_PER_TICK);
    let [bottom, top] = DECADES;
    picture([720, 380], |root| {
        let mut frame = ChartBuilder::on(root);
        frame
            .caption(title, PLAIN.font())
            .margin(16 * PIXEL)
            .x_label_area_size(40 * PIXEL)
            .y_label_area_size(44 * PIXEL);
        let mut chart = frame.build_cartesian_2d(0..most, bottom..top)?;
        let mut mesh = chart.configure_mesh();
        mesh.light_line_style(TRANSPARENT).bold_line_style(FAINT.thin()).axis_style(FAINT.thin());
        mesh.label_style(PLAIN.font()).set_all_tick_mark_size(4 * PIXEL).x_desc("oracle calls");
        mesh.y_label_formatter(&|decade| format!("1e{decade}")).draw()?;
        for ((method, ink), curve) in METHODS.into_iter().zip(curves) {
            let height = |value: f64| value.max(f64::MIN_POSITIVE).log10().clamp(bottom, top);
            let points = Vec::from_iter((1..).zip(curve).filter_map(|(call, value)| Some((call, height((*value)?)))));
            chart.draw_series(points.last().map(|&end| Circle::new(end, 4 * PIXEL, ink.colour().filled())))?;
            let line = chart.draw_series([PathElement::new(points, ink.thick())])?;
            line.label(format!("{method}, {}", curve.len()));
            line.legend(move |(x, y)| PathElement::new([(x, y), (x + 24 * PIXEL, y)], ink.thick()));
        }
        let mut legend = chart.configure_series_labels();
        legend.position(SeriesLabelPosition::UpperRight).legend_area_size(30 * PIXEL).margin(8 * PIXEL);
        Ok(legend.label_font(PLAIN.font()).background_style(PAPER.colour()).draw()?)
    })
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
