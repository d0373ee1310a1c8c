//! The self-dual method with its published settings, beside the counts that its authors report.

use anyhow::Result;

use crate::bench::bounded::Bounded;
use crate::bench::report::{Part, Table, figure, or_absent};
use crate::bench::statistics::geometric_mean;
use crate::bench::{Bench, instance, ours};

/// Instance, outer and inner iterations, from Table 1.1 of Andersen, Mitchell, Roos and Terlaky, "A homogenized
/// cutting plane method to solve the convex feasibility problem".
const PAPER: &[(&str, u32, u32)] = &[
    ("rail507", 35, 144),
    ("rail516", 29, 100),
    ("rail582", 35, 146),
    ("sppaa01", 42, 121),
    ("sppaa03", 37, 83),
    ("sppaa04", 36, 93),
    ("sppaa05", 38, 97),
    ("sppkl02", 26, 61),
    ("sppnw01", 38, 76),
    ("sppnw02", 39, 80),
    ("sppnw04", 28, 67),
    ("sppnw06", 22, 37),
    ("sppnw07", 20, 34),
    ("sppnw08", 20, 35),
    ("sppnw09", 23, 45),
    ("sppnw10", 20, 37),
    ("sppnw11", 22, 45),
    ("sppnw12", 20, 34),
    ("sppnw14", 35, 78),
    ("sppnw15", 21, 36),
    ("sppnw19", 20, 35),
    ("sppnw20", 19, 34),
    ("sppnw21", 17, 26),
    ("sppnw22", 18, 32),
    ("sppnw23", 22, 38),
    ("sppnw24", 18, 27),
    ("sppnw25", 19, 32),
    ("sppnw26", 20, 33),
    ("sppnw27", 20, 36),
    ("sppnw28", 20, 33),
    ("sppnw29", 22, 43),
    ("sppnw30", 20, 34),
    ("sppnw31", 19, 32),
    ("sppnw32", 20, 38),
    ("sppnw33", 19, 30),
    ("sppnw34", 18, 24),
    ("sppnw35", 18, 28),
    ("sppnw36", 21, 38),
    ("sppnw37", 18, 28),
    ("sppnw38", 19, 42),
    ("sppnw39", 18, 28),
    ("sppnw40", 19, 30),
    ("sppnw41", 18, 28),
    ("sppnw42", 18, 31),
    ("sppnw43", 20, 36),
];

/// The instances that the paper's authors found hardest are shown first: those with this many inner iterations.
const HARD: u32 = 76;
const TITLES: [&str; 7] =
    ["instance", "paper: outer", "oracle calls", "paper: inner", "factorisations", "error", "auto's factorisations"];

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let (mut hard, mut others) = (Table::new(&TITLES), Table::new(&TITLES));
    let (mut solved, mut ratios) = (Vec::new(), Vec::new());
    let row = |name: String, [outer, calls, inner, factorisations, auto]: [String; 5], error: String| {
        [name, outer, calls, inner, factorisations, error, auto]
    };
    for instance in instance::public("orlib", bench, part)? {
        let Some(&(_, outer, inner)) = PAPER.iter().find(|(name, ..)| *name == instance.name) else { continue };
        let run = ours::solve_once(bench, &instance.file, &["--method=self-dual-published"])?;
        let auto = ours::solve_once(bench, &instance.file, &[])?;
        let counts = [outer.into(), run.oracle_calls, inner.into(), run.factorizations, auto.factorizations];
        let table = if inner >= HARD { &mut hard } else { &mut others };
        table.push(row(
            instance.name.clone(),
            counts.map(|count| count.to_string()),
            run.error_cell(instance.objective),
        ));
        solved.extend(run.optimum().and(auto.optimum()).map(|_| counts));
        let ours = run.optimum().map(|_| run.factorizations as f64);
        ratios.push((instance.name, Bounded::exactly(inner.into()).over(ours)));
    }
    if !solved.is_empty() {
        let mean = |column: usize| geometric_mean(solved.iter().map(|counts| counts[column] as f64));
        let means = std::array::from_fn(|column| or_absent(mean(column).map(figure)));
        hard.push(row(format!("geometric mean of all {}", solved.len()), means, String::new()));
    }
    part.table(&hard);
    part.folded("The other instances", &others);
    part.worst("the paper's inner iterations to the factorisations of self-dual-published", &ratios);
    Ok(())
}
