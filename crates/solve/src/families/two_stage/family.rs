//! A two-stage program at the door.

use std::borrow::Cow;

use cutplane_core::{TwoStageError, TwoStageProgram};
use cutplane_formats::write_two_stage_solution;

use super::measures::measures;
use super::{identity, solve_second_stage, solve_two_stage};
use crate::SolveError;
use crate::integer::two_stage as integer;
use crate::model::{Answer, Family, Job, ModelOptions, Summary, Warning, counts};
use crate::run::checkpoint::Identity;

impl ModelOptions {
    /// The chosen sample of `program`, or else all of it, under the chosen objective.
    pub fn shaped<'a>(&self, program: &'a TwoStageProgram) -> Result<Cow<'a, TwoStageProgram>, SolveError> {
        let mut program = Cow::Borrowed(program);
        if let Some((size, seed)) = self.sample {
            program = Cow::Owned(program.into_owned().sampled(size, seed)?);
        }
        if let Some(cvar) = self.cvar {
            program = Cow::Owned(program.into_owned().with_cvar(cvar)?);
        }
        Ok(program)
    }
}

impl Family for TwoStageProgram {
    fn takes(&self) -> &'static [&'static str] {
        &["benders auto", "samples", "scenario", "cvar", "information", "confidence"]
    }

    fn shared_identity(&self, choices: &ModelOptions, is_search: bool) -> Result<Option<Identity>, SolveError> {
        let model = choices.shaped(self)?;
        Ok((!is_search || integer::decomposes(&model)).then(|| identity(&model)))
    }

    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError> {
        let (model, core, choices) = (job.choices.shaped(self)?, self.core(), job.choices);
        let count = model.scenarios()?;
        if let Some(&index) = choices.scenarios.iter().find(|&&index| index >= count) {
            return Err(TwoStageError::NoSuchScenario { index, count }.into());
        }
        model.sample().into_iter().for_each(|(size, seed)| job.warn(Warning::Sampled { size, seed }));
        job.options.wants_recourse |= choices.wants_proof;
        if job.is_search && !integer::decomposes(&model) {
            job.warn(Warning::IntegerRecourse);
        }
        let (options, second_stage) =
            (&job.options, if job.is_search { integer::solve_second_stage } else { solve_second_stage });
        let solution = if job.is_search {
            options.apply(|| integer::solve(&model, options))
        } else {
            solve_two_stage(&model, options)
        }?;
        if solution.was_solved_whole {
            job.warn(Warning::SolvedWhole);
        }
        let mut second_stages = Vec::new();
        for (values, &scenario) in solution.values.iter().cycle().zip(&choices.scenarios) {
            second_stages.push((scenario, second_stage(&model, scenario, values.view(), &job.options)?));
        }
        let measures = measures(&model, &solution, job)?;

        let first = (0..core.columns()).filter(|&column| model.is_first_stage(column)).count();
        let columns = [(first, "first-stage column"), (core.columns() - first, "second-stage column")];
        let size = counts([columns[0], columns[1], (core.rows(), "row"), (count, "scenario")]);
        let summary = Summary { estimate: solution.estimate, ..(&solution).into() };
        let mut answer = Answer::new(summary, size, solution, move |out, _, solution| {
            write_two_stage_solution(out, &model, solution, &second_stages)
        });
        answer.measures = measures;
        Ok(answer.named(core.name()))
    }
}
