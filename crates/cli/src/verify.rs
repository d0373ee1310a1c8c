//! `cutplane verify`: holds a solution file to its model, with the readers and the checks but no solver.

mod claims;
mod explicit;
mod found;
mod integer;
mod report;
mod shaping;
mod two_stage;

use std::path::PathBuf;

use cutplane::formats::Format;
use cutplane::model::ModelOptions;

use crate::console;
use crate::failure::Failure;
use crate::flags::{CompanionArguments, NetworkArguments, SampleArguments};
use found::Audit;
use report::Report;

/// The loosest tolerance that `solve` takes by default: that of matrix inequalities and of `--blocks`.
const DEFAULT_TOLERANCE: &str = "1e-6";
/// The tolerance at which a solution holds is sought among these powers of ten.
const EXPONENTS: std::ops::RangeInclusive<i32> = -12..=-1;

pub(crate) const EXAMPLES: &str = "\
Examples:
  cutplane verify crew.mps crew.json
  cutplane solve beam.gp --solution - | cutplane verify beam.gp - --tolerance 1e-8

The solution file says which flags shaped the model. Those given here take their place.

Exit status: 0 if all that the solution claims holds; 1 if not; 2 for bad usage or input.";

#[derive(clap::Args)]
pub(crate) struct VerifyArguments {
    /// The model, compressed or not; - is standard input
    file: PathBuf,

    /// What `solve --solution` wrote; - is standard input
    solution: PathBuf,

    /// The model's format [default: as it was solved, or by its name and content]
    #[arg(long, value_name = "F", ignore_case = true, value_parser = crate::flags::format_parser())]
    format: Option<Format>,

    /// The largest relative gap and violation to accept
    #[arg(long, value_name = "T", default_value = DEFAULT_TOLERANCE, allow_hyphen_values = true)]
    #[arg(value_parser = parse_tolerance)]
    tolerance: f64,

    /// Print one JSON object in place of the summary
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    companions: CompanionArguments,

    #[command(flatten)]
    samples: SampleArguments,

    #[command(flatten)]
    network: NetworkArguments,

    #[command(flatten)]
    limits: crate::limits::LimitArguments,
}

fn parse_tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|tolerance| 0.0 < *tolerance && *tolerance < 1.0).ok_or("it must lie between 0 and 1")
}

/// Prints the findings, and returns whether the solution is accepted.
pub(crate) fn run(arguments: &VerifyArguments) -> Result<bool, Failure> {
    if arguments.file.as_os_str() == "-" && arguments.solution.as_os_str() == "-" {
        return Err(Failure::TwoInputs);
    }
    let limits = arguments.limits.limits();
    let saved = limits.read_solution(&arguments.solution)?;
    let files = saved.flags.complete(arguments.companions.beside(&arguments.file, arguments.format));
    let mut choices = arguments.samples.added_to(arguments.network.added_to(ModelOptions::default()));
    (choices.integer, choices.relax) = (saved.flags.integer, !saved.flags.integer);
    let parsed = limits.read_files(&files)?;
    let (format, (model, warnings)) = (parsed.format, choices.admit(parsed)?);
    warnings.iter().for_each(console::warn);
    let (model, shape) = shaping::shaped(model, &files, &saved, choices)?;

    let mut report = Report::new(&saved, arguments.tolerance, warnings);
    report.notes = shape.into_iter().chain(claims::notes(&model, &saved)).collect();
    let mut mismatches = claims::foreign_fields(&model, &saved);
    let audit = integer::audit_of(&model, format, saved, &mut mismatches)?;
    if mismatches.count > 0 {
        report.found = mismatches;
    } else {
        report.found = audit(arguments.tolerance);
        report.holds_at = least_tolerance(&audit, arguments.tolerance, report.is_accepted());
    }
    report.print(arguments.json)?;
    Ok(report.is_accepted())
}

/// The least power of ten at which the claims hold, or `tolerance` if they hold there and at none below.
fn least_tolerance(audit: &Audit<'_>, tolerance: f64, is_accepted: bool) -> Option<f64> {
    let powers = EXPONENTS.map(|exponent| 1.0 / 10f64.powi(-exponent));
    let others: Vec<f64> =
        powers.filter(|&power| if is_accepted { power < tolerance } else { power > tolerance }).collect();
    let least = others.get(others.partition_point(|&power| audit(power).count > 0));
    least.copied().or(is_accepted.then_some(tolerance))
}
