//! `cutplane solve --blocks`: a linear program by Dantzig–Wolfe decomposition.

use std::path::{Path, PathBuf};
use std::time::Instant;

use cutplane::formats::{Limits, Model, write_lp_solution};
use cutplane::{DantzigWolfe, LinearProgram, Options, detect_blocks, lp_vertex};

use super::{Solved, Vertex, linear, warn};
use crate::failure::Failure;
use crate::report::{Reading, Report, counts, figures};

/// How the reader's warning on integer marks ends, and how it must end here.
pub(crate) const RELAXED: &str = "are relaxed: only the linear program is solved";
const KEPT: &str = "are kept inside the blocks only: the result is a bound, and its values need not be whole";

#[derive(clap::Args)]
pub(crate) struct BlockArguments {
    /// Decompose a linear program into the blocks of a .dec or .blk file, or with auto into those that are detected
    #[arg(long, value_name = "FILE|auto")]
    blocks: Option<PathBuf>,
}

impl BlockArguments {
    /// Refuses flags that mean nothing for `model`.
    pub fn check(&self, model: &Model) -> Result<(), Failure> {
        if self.are_wanted() && !matches!(model, Model::Linear(_)) {
            return Err(Failure::FlagIsFor("--blocks", "linear programs"));
        }
        Ok(())
    }

    pub fn are_wanted(&self) -> bool {
        self.blocks.is_some()
    }

    pub fn file(&self) -> Option<&Path> {
        self.blocks.as_deref().filter(|path| path.as_os_str() != "auto")
    }

    /// The reader's `warnings`, made true of a decomposition if one is wanted.
    pub fn amend(&self, warnings: Vec<String>) -> Vec<String> {
        let amended = |warning: String| match warning.strip_suffix(RELAXED) {
            Some(start) if self.are_wanted() => format!("{start}{KEPT}"),
            _ => warning,
        };
        warnings.into_iter().map(amended).collect()
    }
}

pub(super) fn solve<'a>(
    model: &'a LinearProgram,
    arguments: &BlockArguments,
    limits: Limits,
    vertex: Vertex<'_>,
    file_name: &'a str,
    mut reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    let mut started = Instant::now();
    let partition = match arguments.file() {
        Some(path) => {
            let parsed = limits.read_blocks(path, model)?;
            parsed.warnings.into_iter().for_each(|warning| note(&mut reading, warning));
            reading.time += std::mem::replace(&mut started, Instant::now()).elapsed();
            Some(parsed.partition)
        }
        None => detect_blocks(model),
    };
    let Some(partition) = partition else {
        note(&mut reading, "no blocks were found, so the linear program is solved whole".into());
        return linear::solve(model, vertex, file_name, reading, options);
    };
    let answer = DantzigWolfe::new(model, &partition).solve(options)?;
    if answer.was_solved_whole {
        note(&mut reading, cutplane::SOLVED_WHOLE.into());
    }
    let structure = counts([(partition.blocks(), "block"), (partition.linking_rows(), "linking row")]);
    reading.model = Some(format!("{}; {structure}", linear::describe(model)));
    let solution =
        vertex.reach(answer.solution, started, options, |inner, options| lp_vertex(model, inner, options))?;
    Ok(Solved {
        status: solution.status,
        name: if model.name().is_empty() { file_name } else { model.name() },
        report: Report::new(reading, figures!(solution), started.elapsed()),
        write_solution: Box::new(move |out| write_lp_solution(out, model, &solution)),
    })
}

fn note(reading: &mut Reading, warning: String) {
    warn(std::slice::from_ref(&warning));
    reading.warnings.push(warning);
}
