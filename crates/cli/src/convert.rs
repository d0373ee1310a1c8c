//! `cutplane convert`: a linear program from one format to another.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use cutplane::formats::{Export, Format};

use crate::console;
use crate::failure::Failure;
use crate::solve::RELAXED;
use crate::target::Claims;

const FORMATS: [Format; 5] = [Format::Mps, Format::Lp, Format::OrlibSpp, Format::OrlibRail, Format::OrlibScp];

const EXAMPLES: &str = "\
Examples:
  cutplane convert crew.lp crew.mps.gz
  cutplane convert rail507 - --to lp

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
    #[arg(long, value_name = "F", ignore_case = true, value_parser = format_parser())]
    format: Option<Format>,

    /// The format of OUT [default: by its name]
    #[arg(long, value_name = "F", ignore_case = true, value_parser = format_parser())]
    to: Option<Format>,

    #[command(flatten)]
    limits: crate::limits::LimitArguments,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(FORMATS.map(Format::name)).try_map(|name| name.parse::<Format>())
}

pub(crate) fn run(ConvertArguments { input, output, format, to, limits }: &ConvertArguments) -> Result<(), Failure> {
    let name = if output == Path::new("-") { "standard output".into() } else { output.to_string_lossy() };
    let to = to.or_else(|| Format::of_name(&name)).ok_or_else(|| Failure::NoOutputFormat(name.to_string()))?;
    let target = Claims::new(Some(input), false).claim("the output", Some(output))?;
    let parsed = limits.limits().read_lp(input, *format)?;
    let export = Export::new(&parsed.model, to, &name)?;
    // Nothing is solved here, so no integer mark is relaxed.
    for warning in parsed.warnings.iter().filter(|warning| !warning.ends_with(RELAXED)).chain(export.warnings()) {
        console::tell(&format!("warning: {warning}"));
    }
    target.write(|out| export.write(out))
}
