//! The problems to solve: public ones with their known answers, and generated ones.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use cutplane_benches::CrewShape;

use super::options::Options;
use crate::{generate, shell, workspace};

pub struct Instance {
    pub name: String,
    /// The folder of public instances that it comes from, if it is not generated.
    pub collection: Option<&'static str>,
    pub file: PathBuf,
    /// The same model as plain MPS, if that is at hand.
    pub mps: Option<PathBuf>,
    /// Rows and columns, if known without reading the file.
    pub size: Option<(usize, usize)>,
    /// The right status, or `any` where either verdict is right.
    pub status: String,
    pub objective: Option<f64>,
}

/// The selected instances that a collection's `expected.tsv` lists, or `None` if the collection is absent.
pub fn public(collection: &'static str, options: &Options) -> Result<Option<Vec<Instance>>> {
    let folder = workspace::data().join(collection);
    let path = folder.join("expected.tsv");
    if !path.exists() {
        println!(
            "\nThe `{collection}` instances are absent: set CUTPLANE_DATA to a folder with `{collection}/expected.tsv`."
        );
        return Ok(None);
    }
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut instances = parse_expected(&text, collection, &folder).with_context(|| path.display().to_string())?;
    instances.retain(|instance| options.selects(&instance.name));
    Ok(Some(instances))
}

fn parse_expected(text: &str, collection: &'static str, folder: &Path) -> Result<Vec<Instance>> {
    let mut lines = text.lines();
    let header: Vec<&str> = lines.next().unwrap_or_default().split('\t').collect();
    let parse = |line: &str| {
        let field = |name: &str| {
            let column = header.iter().position(|&title| title == name)?;
            line.split('\t').nth(column).filter(|field| !field.is_empty())
        };
        let count = |name: &str| field(name)?.parse().ok();
        let (file, status) =
            field("file").zip(field("status")).with_context(|| format!("no file or status in \"{line}\""))?;
        let objective =
            field("objective").map(str::parse).transpose().with_context(|| format!("{file}'s objective"))?;
        Ok(Instance {
            name: file.trim_end_matches(".gz").trim_end_matches(".mps").to_owned(),
            collection: Some(collection),
            file: folder.join(file),
            mps: None,
            size: count("rows").zip(count("columns")),
            status: status.to_owned(),
            objective,
        })
    };
    lines.filter(|line| !line.is_empty()).map(parse).collect()
}

/// Writes a crew instance in the OR-Library layout and as MPS.
///
/// Another process does the work, because a child's peak memory is never reported below its parent's.
pub fn generated(shape: CrewShape) -> Result<Instance> {
    let name = shape.name();
    let file = workspace::scratch("instances")?.join(format!("{name}.txt"));
    let mps = file.with_extension("mps");
    shell::prepare(
        Command::new(env::current_exe()?).arg("generate").args(generate::operands_for(shape)).args([&file, &mps]),
    )?;
    let size = Some((shape.trips, shape.duties));
    Ok(Instance { name, collection: None, file, mps: Some(mps), size, status: "optimal".into(), objective: None })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_found_by_their_titles_and_may_be_empty() {
        let text = "file\tcolumns\tstatus\tobjective\trows\na.mps.gz\t9\toptimal\t-2.5\t4\nb.gz\t\tinfeasible\t\t\n";
        let instances = parse_expected(text, "set", Path::new("data")).unwrap();
        let facts: Vec<_> =
            instances.iter().map(|i| (i.name.as_str(), i.status.as_str(), i.objective, i.size)).collect();
        assert_eq!(facts, [("a", "optimal", Some(-2.5), Some((4, 9))), ("b", "infeasible", None, None)]);
    }

    #[test]
    fn an_unreadable_objective_is_an_error() {
        assert!(parse_expected("file\tstatus\tobjective\na\toptimal\t1,5\n", "set", Path::new("data")).is_err());
    }
}
