//! The headline figures of the comparison.

use super::comparison::{Comparison, TOLERANCE, bounded};
use crate::bench::statistics::geometric_mean;
use crate::bench::table::figure;

/// Below this time of the rival's, a ratio says more about overheads than about methods.
const NOTABLE_SECONDS: f64 = 0.1;

pub fn print(comparisons: &[Comparison]) {
    let (large, others): (Vec<_>, Vec<_>) = comparisons.iter().partition(|row| row.large_shape().is_some());
    let is_notable = |row: &&Comparison| row.rival.as_ref().is_some_and(|rival| rival.seconds() > NOTABLE_SECONDS);
    let notable_others: Vec<_> = others.into_iter().filter(is_notable).collect();
    let all_notable: Vec<_> = comparisons.iter().filter(is_notable).collect();
    let over = format!("Where the rival takes over {NOTABLE_SECONDS} s");
    let lines = [
        Some(accuracy(comparisons)),
        speed(&over, &all_notable),
        speed("The same without the million-column shapes", &notable_others).filter(|_| !large.is_empty()),
        speed("The million-column shapes", &large),
        factorisations(comparisons),
    ];
    println!();
    for line in lines.into_iter().flatten() {
        println!("- {line}");
    }
}

fn accuracy(comparisons: &[Comparison]) -> String {
    let names = |keep: fn(&Comparison) -> bool| -> Vec<&str> {
        comparisons.iter().filter(|row| keep(row)).map(|row| row.instance.name.as_str()).collect()
    };
    let missed = names(Comparison::is_missed);
    let unconfirmed = names(|row| !row.is_missed() && row.reference.is_none());
    let right = comparisons.len() - missed.len() - unconfirmed.len();
    let mut line = format!("Right to {TOLERANCE:e}: {right} of {}.", comparisons.len());
    if !unconfirmed.is_empty() {
        line += &format!(" Optimal, with no other solver's value to compare: {}.", unconfirmed.join(", "));
    }
    if !missed.is_empty() {
        line += &format!(" **Missed, and left out of the ratios: {}.**", missed.join(", "));
    }
    line
}

fn speed(title: &str, comparisons: &[&Comparison]) -> Option<String> {
    let ratios: Vec<(f64, &Comparison)> = comparisons.iter().filter_map(|&row| Some((row.ratio()?, row))).collect();
    let mean = geometric_mean(ratios.iter().map(|&(ratio, _)| ratio))?;
    let &(least, worst) = ratios.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(format!(
        "{title} ({} of them): geometric mean ratio {}, worst {} ({}).",
        ratios.len(),
        bounded(mean, ratios.iter().any(|(_, row)| row.is_lower_bound())),
        bounded(least, worst.is_lower_bound()),
        worst.instance.name
    ))
}

fn factorisations(comparisons: &[Comparison]) -> Option<String> {
    let solved = comparisons.iter().filter(|row| row.instance.collection == Some("orlib") && !row.is_missed());
    let counts: Vec<f64> = solved.map(|row| row.ours.factorizations.max(1) as f64).collect();
    let mean = geometric_mean(counts.iter().copied())?;
    Some(format!("Factorisations on OR-Library ({} solved): geometric mean {}.", counts.len(), figure(mean)))
}
