//! Where cases come from: public collections with their known answers, generators, and lists.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use super::Bench;
use super::case::Case;
use super::report::Part;
use super::run::Run;
use crate::{shell, workspace};

/// What a file's name has beyond the instance's, outermost first.
const ENDINGS: [&str; 9] = [".gz", ".mps", ".lp", ".cor", "_net.tntp", ".tsp", ".txt", ".eo", ".dat-s"];

type Lister = fn(&Bench, &mut Part) -> Result<Vec<Case>>;

pub enum Source {
    /// A folder of public instances with an `expected.tsv`, or such a table itself; and flags, in which `{stem}` is
    /// the model's path without its endings. The table may add `flags` of its own.
    Collection(&'static str, &'static str),
    /// A first argument, and the others of each case, after `NAME: ` unless they are its name too. An argument with a
    /// slash is a public file.
    Arguments(&'static str, &'static [&'static str]),
    /// Operands of `cargo xtask generate`.
    Generated(&'static [&'static str]),
    Listed(Lister),
    /// Cases that come with their runs. `--only` is held to this one name, unless it is empty.
    Measured(&'static str, Lister),
    /// Taken only if no collection before it is present.
    StandIn(&'static Source),
    /// Left out by `--no-large`.
    Large(&'static Source),
}

/// The cases that the options select. `part` learns of those that are absent.
pub fn gather(sources: &[Source], bench: &Bench, part: &mut Part) -> Result<Vec<Case>> {
    let (mut cases, mut has_public) = (Vec::new(), false);
    let selects = |name: &str| bench.options.selects(name);
    for source in sources {
        match *source {
            Source::Collection(name, flags) => {
                let table = if name.ends_with(".tsv") { name.to_owned() } else { format!("{name}/expected.tsv") };
                if is_present(&table, part) {
                    has_public = true;
                    let path = workspace::data().join(&table);
                    let listed = parse_expected(&fs::read_to_string(&path)?, name, &path, flags).context(table)?;
                    cases.extend(listed.into_iter().filter(|case| selects(&case.name)));
                }
            }
            Source::Arguments(first, lines) => {
                let selected = lines.iter().filter(|line| selects(&format!("{first} {line}")));
                cases.extend(selected.filter_map(|line| with_arguments(first, line, part)));
            }
            Source::Generated(recipes) => {
                for recipe in recipes.iter().filter(|recipe| selects(&name_of(recipe))) {
                    cases.push(generate(recipe, bench)?);
                }
            }
            Source::Listed(list) => cases.extend(list(bench, part)?.into_iter().filter(|case| selects(&case.name))),
            Source::Measured(name, list) if name.is_empty() || selects(name) => cases.extend(list(bench, part)?),
            Source::StandIn(source) if !has_public => cases.extend(gather(std::slice::from_ref(source), bench, part)?),
            Source::Large(source) if bench.options.with_large => {
                cases.extend(gather(std::slice::from_ref(source), bench, part)?);
            }
            Source::Measured(..) | Source::StandIn(_) | Source::Large(_) => {}
        }
    }
    Ok(cases)
}

fn is_present(file: &str, part: &mut Part) -> bool {
    let is_present = workspace::data().join(file).exists();
    if !is_present {
        let collection = file.split('/').next().unwrap_or(file);
        part.lacks(&format!("CUTPLANE_DATA lacks {collection}; docs/instances.tsv says where that comes from."));
    }
    is_present
}

fn with_arguments(first: &str, line: &str, part: &mut Part) -> Option<Case> {
    let (name, arguments) = line.split_once(": ").unwrap_or((line, line));
    let mut case = Case::new(name, &format!("{first} {arguments}"));
    for argument in case.arguments.iter_mut().filter(|argument| argument.contains('/')) {
        case.file = is_present(argument, part).then(|| workspace::data().join(&argument))?;
        *argument = case.file.display().to_string();
    }
    Some(case)
}

fn parse_expected(text: &str, collection: &str, table: &Path, flags: &str) -> Result<Vec<Case>> {
    let mut lines = text.lines().filter(|line| !line.is_empty());
    let titles = lines.next().unwrap_or_default().split('\t');
    let parse = |line: &str| {
        let fields = titles.clone().zip(line.split('\t')).filter(|(_, field)| !field.is_empty());
        let value = |field: &str| field.parse::<f64>().map_or_else(|_| field.into(), Value::from);
        let known = Run(fields.map(|(title, field)| (title, value(field))).collect());
        ensure!(known.has("file") && !known.0["objective"].is_string(), "no file, or a bad objective, in \"{line}\"");
        let file = known.text("file");
        let stem = ENDINGS.iter().fold(&*file, |name, ending| name.strip_suffix(ending).unwrap_or(name));
        let mut case = Case::of_file(stem, collection, table.with_file_name(&file));
        let flags = flags.split_whitespace().chain(known.0["flags"].as_str().unwrap_or_default().split_whitespace());
        case.arguments.extend(flags.map(|flag| flag.replace("{stem}", &table.with_file_name(stem).to_string_lossy())));
        Ok(Case { reference: known.0["objective"].as_f64(), known, ..case })
    };
    lines.map(parse).collect()
}

/// A crew instance's name starts as OR-Library's do, by which cutplane tells its layout.
fn name_of(recipe: &str) -> String {
    match recipe.split_once(' ') {
        Some((kind @ ("spp" | "rail"), size)) => format!("{kind}-crew-{}", size.replace(' ', "x")),
        _ => recipe.replace(' ', "-"),
    }
}

/// Another process generates, because a child's peak memory is never reported below its parent's.
pub fn generate(recipe: &str, bench: &Bench) -> Result<Case> {
    let name = name_of(recipe);
    let path = |ending: &str| bench.scratch.join(format!("{name}{ending}"));
    let mut case = Case::of_file(&name, "generated", path(""));
    let (ending, targets): (_, &[&str]) = match recipe.split(' ').collect::<Vec<_>>()[..] {
        ["spp" | "rail", rows, columns] => {
            case.known = Run(json!({ "rows": rows.parse::<u64>()?, "columns": columns.parse::<u64>()? }));
            case.plain_file = Some(path(".mps"));
            (".txt", &[".txt", ".mps"])
        }
        ["blocks", ..] => {
            case.arguments.push(format!("--blocks={}", path(".dec").display()));
            case.plain_file = Some(path(".mps"));
            (".mps", &[""])
        }
        ["roads", ..] => ("_net.tntp", &[""]),
        ["expansion", ..] => (".lp", &[".lp"]),
        ["gp", ..] => (".gp", &[".gp"]),
        ["lmi", ..] => (".dat-s", &[".dat-s"]),
        _ => bail!("no generator makes \"{recipe}\""),
    };
    // Once cargo has replaced this program, Linux adds a remark to its path.
    let mut xtask = Command::new(env::current_exe()?.display().to_string().trim_end_matches(" (deleted)"));
    shell::prepare(xtask.arg("generate").args(recipe.split(' ')).args(targets.iter().map(|ending| path(ending))))?;
    Ok(case.reading(path(ending)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_found_by_their_titles_and_may_be_empty_but_not_unreadable() {
        let parse = |text| parse_expected(text, "set", Path::new("expected.tsv"), "--blocks={stem}.dec");
        let cases =
            parse("file\tflags\tstatus\tobjective\na.mps.gz\t-v\toptimal\t-2.5\nb.gz\t\tinfeasible\t\n").unwrap();
        let facts = Vec::from_iter(cases.iter().map(|case| (&*case.name, case.expected_status(), case.reference)));
        assert_eq!(facts, [("a", "optimal", Some(-2.5)), ("b", "infeasible", None)]);
        assert_eq!(cases[0].arguments, ["solve", "a.mps.gz", "--blocks=a.dec", "-v"]);
        assert!(parse("file\tstatus\tobjective\na\toptimal\t1,5\n").is_err());
    }
}
