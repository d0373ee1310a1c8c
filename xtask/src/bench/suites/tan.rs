//! The tan problem, whose violation is measured apart from the solver.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::*;

/// On the whole interval, the violation is measured at this many steps: a prime, so that they are not the solver's.
const CHECKING_STEPS: u64 = 1_000_003;

/// The log-barrier method to a gap of 1e-10, or of 1e-13 where the paper gets that far, with so many variables, on a grid of so many `steps` or on the interval.
pub fn case(terms: u64, steps: Option<u64>) -> Case {
    let name = format!("tan-{terms}-{}", steps.map_or("interval".to_owned(), |steps| format!("{:e}", steps as f64)));
    let tolerance = if terms <= 10 { 1e-13 } else { 1e-10 };
    let mut case = Case::new(name, &format!("example tan --method=log-barrier --tolerance={tolerance:e} --n={terms}"));
    case.arguments.extend(steps.map(|steps| format!("--grid={steps}")));
    Case { known: Run(json!({ "terms": terms, "steps": steps })), ..case }
}

/// Adds the `violation`, max(0, tan s − Σ xᵢ·sⁱ) over the grid.
pub fn solve_and_check(bench: &Bench, case: &mut Case) -> Result<Run> {
    let solution = bench.scratch.join("tan.json");
    fs::write(&solution, "null")?;
    case.arguments.push(format!("--solution={}", solution.display()));
    let run = solve(bench, case)?;
    let mut saved: Value = serde_json::from_slice(&fs::read(&solution)?)?;
    let Some(point): Option<Vec<f64>> = serde_json::from_value(saved["point"].take())? else { return Ok(run) };
    let steps = case.known.0["steps"].as_u64().unwrap_or(CHECKING_STEPS);
    let at = |s: f64| s.tan() - point.iter().rev().fold(0.0, |sum, x| sum * s + x);
    Ok(run.with("violation", (0..=steps).map(|k| at(k as f64 / steps as f64)).fold(0.0, f64::max)))
}

/// Free MPS with a row for each point of the grid.
pub fn write_grid(file: &Path, terms: u64, steps: u64) -> Result<()> {
    let mut out = BufWriter::new(fs::File::create(file)?);
    let mut points = (0..=steps).map(|k| (k, k as f64 / steps as f64));
    writeln!(out, "NAME tan\nROWS\n N cost")?;
    (0..=steps).try_for_each(|k| writeln!(out, " G r{k}"))?;
    writeln!(out, "COLUMNS")?;
    for i in 0..terms {
        writeln!(out, " x{i} cost {:e}", 1.0 / (i + 1) as f64)?;
        points.clone().try_for_each(|(k, s)| writeln!(out, " x{i} r{k} {:e}", s.powi(i as i32)))?;
    }
    writeln!(out, "RHS")?;
    points.try_for_each(|(k, s)| writeln!(out, " rhs r{k} {:e}", s.tan()))?;
    writeln!(out, "BOUNDS")?;
    (0..terms).try_for_each(|i| writeln!(out, " FR free x{i}"))?;
    writeln!(out, "ENDATA")?;
    Ok(out.flush()?)
}
