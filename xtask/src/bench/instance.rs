//! The problems to solve: public ones with their known answers, and generated ones.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use cutplane_benches::CrewShape;

use super::report::Part;
use super::{Bench, sources};
use crate::{generate, shell, workspace};

/// What a file's name has beyond the instance's, outermost first.
const ENDINGS: [&str; 8] = [".gz", ".mps", ".cor", "_net.tntp", ".tsp", ".txt", ".eo", ".dat-s"];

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
    /// Whether it lies outside what cutplane is meant for, so that it need not get a verdict.
    pub is_optional: bool,
}

impl Instance {
    /// A generated instance, which has an optimum that nobody knows.
    pub fn made(name: &str, file: PathBuf) -> Self {
        let (name, status) = (name.to_owned(), "optimal".to_owned());
        Self { name, collection: None, file, mps: None, size: None, status, objective: None, is_optional: false }
    }
}

pub fn is_present(collection: &str) -> bool {
    workspace::data().join(collection).join("expected.tsv").exists()
}

/// The selected instances that a collection's `expected.tsv` lists. If that is absent, `part` says where they are.
pub fn public(collection: &'static str, bench: &Bench, part: &mut Part) -> Result<Vec<Instance>> {
    if !is_present(collection) {
        part.lacks(&sources::absence(collection));
        return Ok(Vec::new());
    }
    let folder = workspace::data().join(collection);
    let path = folder.join("expected.tsv");
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut instances = parse_expected(&text, collection, &folder).with_context(|| path.display().to_string())?;
    instances.retain(|instance| bench.options.selects(&instance.name));
    Ok(instances)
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
            name: ENDINGS.iter().fold(file, |name, ending| name.strip_suffix(ending).unwrap_or(name)).to_owned(),
            collection: Some(collection),
            file: folder.join(file),
            mps: None,
            size: count("rows").zip(count("columns")),
            status: status.to_owned(),
            objective,
            is_optional: field("required") == Some("no"),
        })
    };
    lines.filter(|line| !line.is_empty()).map(parse).collect()
}

/// Writes a crew instance in the OR-Library layout and as MPS.
pub fn crew(shape: CrewShape, bench: &Bench) -> Result<Instance> {
    let file = bench.scratch.join(format!("{}.txt", shape.name()));
    let mps = file.with_extension("mps");
    shell::prepare(generator()?.args(generate::operands_for(shape)).args([&file, &mps]))?;
    Ok(Instance { mps: Some(mps), size: Some((shape.trips, shape.duties)), ..Instance::made(&shape.name(), file) })
}

/// An instance of another generator than the crews'.
#[derive(Clone, Copy)]
pub enum Recipe {
    /// Links and commodities.
    Roads(usize, usize),
    /// Blocks and linking rows.
    Blocks(usize, usize),
    /// Variables and order.
    Lmi(usize, usize),
}

impl Recipe {
    fn operands(self) -> [String; 3] {
        let (kind, first, second) = match self {
            Self::Roads(links, commodities) => ("roads", links, commodities),
            Self::Blocks(blocks, rows) => ("blocks", blocks, rows),
            Self::Lmi(variables, order) => ("lmi", variables, order),
        };
        [kind.to_owned(), first.to_string(), second.to_string()]
    }

    pub fn name(self) -> String {
        self.operands().join("-")
    }

    /// Writes the instance, and returns it with the flags that `cutplane solve` needs for it.
    pub fn write(self, bench: &Bench) -> Result<(Instance, Vec<String>)> {
        let name = self.name();
        let path = |ending: &str| bench.scratch.join(format!("{name}{ending}"));
        let (target, file, flags) = match self {
            Self::Roads(..) => (path(""), path("_net.tntp"), vec![]),
            Self::Blocks(..) => (path(""), path(".mps"), vec![format!("--blocks={}", path(".dec").display())]),
            Self::Lmi(..) => (path(".dat-s"), path(".dat-s"), vec![]),
        };
        shell::prepare(generator()?.args(self.operands()).arg(target))?;
        Ok((Instance::made(&name, file), flags))
    }
}

/// Another process generates, because a child's peak memory is never reported below its parent's.
fn generator() -> Result<Command> {
    // Once cargo has replaced this program, Linux adds a remark to its path.
    let own = env::current_exe()?.display().to_string();
    let mut command = Command::new(own.trim_end_matches(" (deleted)"));
    command.arg("generate");
    Ok(command)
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
