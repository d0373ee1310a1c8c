//! A linear program at the door: whole, by prices on its linking rows, or by its linking columns.

use std::time::Instant;

use cutplane_core::{LinearProgram, LpSolution, Partition};
use cutplane_formats::write_lp_solution;
use cutplane_structure::{Split, detect_blocks};

use crate::decomposition::{benders, dantzig_wolfe};
use crate::integer::linear as integer;
use crate::model::{Answer, Family, Job, ModelOptions, Structure, Warning, counts};
use crate::run::checkpoint::Identity;
use crate::{DantzigWolfe, Decomposition, SolveError, lp_vertex, solve_lp};

/// A whole solve of a program with this many rows and columns, and no more of the one than this many times the other,
/// takes so long that it looks for linking columns.
const WORTH_SPLITTING: usize = 10_000;
const SQUARE: usize = 8;

impl ModelOptions {
    /// The blocks of `model`, and what their file's reader warned of.
    fn partition(&self, model: &LinearProgram) -> Result<(Option<Partition>, Vec<String>), SolveError> {
        Ok(match &self.blocks {
            None => (None, Vec::new()),
            Some(Structure::Detected) => (detect_blocks(model), Vec::new()),
            Some(Structure::Given(partition)) => (Some(partition.clone()), Vec::new()),
            Some(Structure::File(path)) => {
                let parsed = self.limits.read_blocks(path, model)?;
                (Some(parsed.partition), parsed.warnings)
            }
        })
    }

    fn split(&self, model: &LinearProgram) -> Result<Option<Split>, SolveError> {
        let _span = tracing::info_span!("split").entered();
        Ok(match &self.benders {
            None => None,
            Some(Structure::Detected) => Split::detect(model),
            Some(Structure::Given(columns)) => Some(Split::by_columns(model, columns)?),
            Some(Structure::File(path)) => {
                Some(Split::by_columns(model, &self.limits.read_linking_columns(path, model)?)?)
            }
        })
    }

    /// The decomposition of `model` that these options ask for, if they ask for one and it has one. The readers'
    /// warnings go to [`on_warning`](Self::on_warning).
    pub fn decomposition(
        &self,
        model: LinearProgram,
        options: &crate::Options,
    ) -> Result<Option<Decomposition>, SolveError> {
        let (partition, warnings) = self.partition(&model)?;
        warnings.into_iter().for_each(|text| self.tell(&Warning::Input(text)));
        match (partition, self.split(&model)?) {
            (Some(partition), _) => DantzigWolfe::new(&model, &partition).decomposition(options).map(Some),
            (_, split) => split.map(|split| Decomposition::benders(model, &split, options)).transpose(),
        }
    }
}

impl Family for LinearProgram {
    fn takes(&self) -> &'static [&'static str] {
        &["blocks", "benders", "benders auto", "vertex"]
    }

    fn shared_identity(&self, choices: &ModelOptions, is_search: bool) -> Result<Option<Identity>, SolveError> {
        if let Some(split) = choices.split(self)?.filter(|split| !is_search || integer::suits(self, split)) {
            return Ok(Some(benders::identity(self, split.homes())));
        }
        Ok(choices
            .partition(self)?
            .0
            .filter(|_| !is_search)
            .map(|partition| dantzig_wolfe::identity(self, &partition, true)))
    }

    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError> {
        if job.choices.vertex && !job.is_search && job.choices.blocks.is_some() && !self.integer_columns().is_empty() {
            return Err(SolveError::NotFor { option: "vertex", models: "blocks without integer marks" });
        }
        let started = Instant::now();
        let (split, time) = (job.choices.split(self)?, started.elapsed());
        let mut answer = answer(self, split, job)?;
        answer.detection_time = (job.choices.benders == Some(Structure::Detected)).then_some(time);
        Ok(answer)
    }
}

/// The answer to `model`, by Benders decomposition if there is a `split`.
pub(crate) fn answer<'a>(
    model: &'a LinearProgram,
    split: Option<Split>,
    job: &mut Job<'_>,
) -> Result<Answer<'a>, SolveError> {
    let (solution, structure) = solve(model, split, job)?;
    let solution = job.vertex(solution, |inner, options| lp_vertex(model, inner, options))?;
    let mut size = counts([(model.rows(), "row"), (model.columns(), "column"), (model.matrix().entries(), "nonzero")]);
    if !model.name().is_empty() {
        size = format!("{}: {size}", model.name());
    }
    size.extend(structure.map(|structure| format!("; {structure}")));
    let answer =
        Answer::new((&solution).into(), size, solution, |out, _, solution| write_lp_solution(out, model, solution));
    Ok(answer.named(model.name()))
}

/// The solution, and a phrase on the structure by which it was found.
fn solve(
    model: &LinearProgram,
    split: Option<Split>,
    job: &mut Job<'_>,
) -> Result<(LpSolution, Option<String>), SolveError> {
    let (partition, warnings) = job.choices.partition(model)?;
    warnings.into_iter().for_each(|text| job.warn(Warning::Input(text)));
    let is_refused = job.is_search && split.as_ref().is_some_and(|split| !integer::suits(model, split));
    let split = split.filter(|_| !is_refused);
    let by_rows = partition.as_ref().map(|it| counts([(it.blocks(), "block"), (it.linking_rows(), "linking row")]));
    let mut structure = by_rows.or(split.as_ref().map(describe));
    if structure.is_none() {
        let (shorter, longer) = (model.rows().min(model.columns()), model.rows().max(model.columns()));
        if job.choices.blocks.is_some() {
            job.warn(Warning::NoBlocks);
        } else if is_refused {
            job.warn(Warning::IntegerRecourse);
        } else if job.choices.benders.is_some() {
            job.warn(Warning::NoSplit);
        } else if let Some(split) =
            (shorter >= WORTH_SPLITTING && longer <= SQUARE * shorter).then(|| Split::detect(model)).flatten()
            && (!job.is_search || integer::suits(model, &split))
        {
            job.warn(Warning::MaySplit { blocks: split.blocks(), linking_columns: split.linking_columns().count() });
        }
        structure = job.choices.benders.as_ref().map(|_| "no split pays, so it is solved whole".to_owned());
    }
    let options = job.options_left();
    let (solution, was_solved_whole) = match (&partition, &split) {
        (partition, split) if job.is_search => integer::solve(model, (partition.as_ref(), split.as_ref()), &options)?,
        (Some(partition), _) => {
            DantzigWolfe::new(model, partition).solve(&options).map(|it| (it.solution, it.was_solved_whole))?
        }
        (_, Some(split)) => {
            let resolved = options.apply(|| Decomposition::benders(model.clone(), split, &options)?.solve(&options))?;
            (resolved.solution, resolved.was_solved_whole)
        }
        _ => (solve_lp(model, &options)?, false),
    };
    if was_solved_whole {
        job.warn(Warning::SolvedWhole);
    }
    Ok((solution, structure))
}

fn describe(split: &Split) -> String {
    let found = counts([(split.blocks(), "block"), (split.linking_columns().count(), "linking column")]);
    match split.spanning_rows() {
        0 => found,
        rows => format!("{found}, {} shared out as budgets", counts([(rows, "row")])),
    }
}
