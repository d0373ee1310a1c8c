//! `cutplane convert`: a linear program, or the extensive form of a stochastic one, in another format.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use cutplane::formats::{Export, Format, Limit, Limits, Model};
use cutplane::model::ModelOptions;
use cutplane::{LinearProgram, SolveError, TwoStageProgram};

use crate::console;
use crate::failure::Failure;
use crate::flags::{CompanionArguments, SampleArguments};
use crate::target::Claims;

const FORMATS: [Format; 5] = [Format::Mps, Format::Lp, Format::OrlibSpp, Format::OrlibRail, Format::OrlibScp];

const EXAMPLES: &str = "\
Examples:
  cutplane convert crew.lp crew.mps.gz
  cutplane convert rail507 - --to lp
  cutplane convert plant.cor whole.mps --samples 100

Exit status: 0 if OUT was written; otherwise 2, and OUT is as it was.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ConvertArguments {
    /// The model, compressed or not; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The file to write, compressed if it ends in .gz, .bz2, .xz or .zst; - is standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,

    /// The format of IN [default: by its name and content]
    #[arg(long, value_name = "F", ignore_case = true, value_parser = crate::flags::format_parser())]
    format: Option<Format>,

    /// The format of OUT [default: by its name]
    #[arg(long, value_name = "F", ignore_case = true, value_parser = format_parser())]
    to: Option<Format>,

    #[command(flatten)]
    companions: CompanionArguments,

    #[command(flatten)]
    samples: SampleArguments,

    #[command(flatten)]
    limits: crate::limits::LimitArguments,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(FORMATS.map(Format::name)).try_map(|name| name.parse::<Format>())
}

pub(crate) fn run(arguments: &ConvertArguments) -> Result<(), Failure> {
    let ConvertArguments { input, output, format, to, companions, samples, limits } = arguments;
    let name = if output == Path::new("-") { "standard output".into() } else { output.to_string_lossy() };
    let to = to.or_else(|| Format::of_name(&name)).ok_or_else(|| Failure::NoOutputFormat(name.to_string()))?;
    let (files, limits) = (companions.beside(input, *format), limits.limits());
    let target = Claims::new(files.inputs(), false).claim("the output", Some(output))?;
    let (parsed, choices) = (limits.read_files(&files)?, samples.added_to(ModelOptions::default()));
    let (format, (model, warnings)) = (parsed.format, choices.admit(parsed)?);
    let model = match model {
        Model::Linear(model) => *model,
        Model::Multistage(tree) => tree.extensive_form().clone(),
        Model::TwoStage(model) => extensive_form(choices.shaped(&model)?.as_ref(), limits)?,
        _ => return Err(Failure::NotLinear(input.clone(), format)),
    };
    let export = Export::new(&model, to, &name)?;
    warnings.iter().chain(export.warnings()).for_each(console::warn);
    target.write(|out| export.write(out))
}

/// A few lines of a stochastic file can imply more scenarios than memory holds.
fn extensive_form(model: &TwoStageProgram, limits: Limits) -> Result<LinearProgram, Failure> {
    let (core, scenarios) = (model.core(), model.scenarios().map_err(SolveError::from)?);
    let numbers = scenarios.saturating_mul(core.rows() + core.columns() + core.matrix().entries()) as u64;
    if numbers > limits.get(Limit::Implied) {
        return Err(Failure::LargeExtensiveForm(numbers, limits.get(Limit::Implied)));
    }
    Ok(model.extensive_form().map_err(SolveError::from)?)
}
