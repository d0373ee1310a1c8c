//! `cutplane solve` on a two-stage stochastic program.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::time::Instant;

use cutplane::formats::{Model, write_two_stage_solution};
use cutplane::{
    Options, SOLVED_WHOLE, SolveError, TwoStageError, TwoStageProgram, solve_second_stage, solve_two_stage,
};

use super::{Solved, warn};
use crate::arguments::SolveArguments;
use crate::failure::Failure;
use crate::report::{Reading, Report, Sample, counts, figures};

#[derive(clap::Args)]
pub(crate) struct SampleArguments {
    /// Take this many sampled scenarios of a stochastic program
    #[arg(long, value_name = "N")]
    samples: Option<NonZeroUsize>,
    /// The seed of the sample [default: 0]
    #[arg(long, value_name = "S", requires = "samples")]
    seed: Option<u64>,
}

impl SampleArguments {
    /// Refuses flags that mean nothing for `model`.
    pub fn check(&self, model: &Model) -> Result<(), Failure> {
        if self.samples.is_some() && !matches!(model, Model::TwoStage(_)) {
            return Err(Failure::FlagIsFor("--samples", "stochastic programs"));
        }
        Ok(())
    }

    /// The size and the seed of the sample, if one is wanted.
    pub fn sample(&self) -> Option<(usize, u64)> {
        self.samples.map(|size| (size.get(), self.seed.unwrap_or(0)))
    }

    /// That sample of `model`.
    pub fn applied_to<'a>(&self, model: &'a TwoStageProgram) -> Result<Cow<'a, TwoStageProgram>, SolveError> {
        let Some((size, seed)) = self.sample() else { return Ok(Cow::Borrowed(model)) };
        Ok(Cow::Owned(model.clone().sampled(size, seed)?))
    }
}

pub(super) fn solve<'a>(
    model: &'a TwoStageProgram,
    arguments: &SolveArguments,
    file_name: &'a str,
    mut reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    let (started, core) = (Instant::now(), model.core());
    let model = arguments.samples.applied_to(model)?;
    let count = model.scenarios().map_err(SolveError::from)?;
    if let Some(&index) = arguments.scenario.iter().find(|&&index| index >= count) {
        return Err(SolveError::from(TwoStageError::NoSuchScenario { index, count }).into());
    }
    let caveat = model.sample_caveat();
    warn(caveat.as_slice());
    reading.warnings.extend(caveat);
    // A solution file holds the proof that `verify` needs.
    let options = &if arguments.output.solution.is_some() { options.clone().with_recourse() } else { options.clone() };
    let solution = solve_two_stage(&model, options)?;
    if solution.was_solved_whole {
        let note = [SOLVED_WHOLE.to_owned()];
        warn(&note);
        reading.warnings.extend(note);
    }
    let mut second_stages = Vec::new();
    if let Some(values) = &solution.values {
        for &scenario in &arguments.scenario {
            second_stages.push((scenario, solve_second_stage(&model, scenario, values.view(), options)?));
        }
    }

    let first = (0..core.columns()).filter(|&column| model.is_first_stage(column)).count();
    let columns = [(first, "first-stage column"), (core.columns() - first, "second-stage column")];
    reading.model = Some(counts([columns[0], columns[1], (core.rows(), "row"), (count, "scenario")]));
    let mut report = Report::new(reading, figures!(solution), started.elapsed());
    report.estimate = solution.estimate;
    report.sample = model.sample().map(|(size, seed)| Sample { size, seed });
    Ok(Solved {
        status: solution.status,
        name: if core.name().is_empty() { file_name } else { core.name() },
        report,
        write_solution: Box::new(move |out| write_two_stage_solution(out, &model, &solution, &second_stages)),
    })
}
