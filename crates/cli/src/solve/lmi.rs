//! `cutplane solve` on matrix inequalities.

use std::time::Instant;

use cutplane::formats::write_lmi_solution;
use cutplane::{Lmi, LmiBlock, Options, solve_lmi};

use super::Solved;
use crate::failure::Failure;
use crate::report::{Reading, Report, counts, figures};

pub(super) fn solve<'a>(
    model: &Lmi,
    name: &'a str,
    reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    let started = Instant::now();
    let solution = solve_lmi(model, options)?;
    let report =
        Report::new(Reading { model: Some(describe(model)), ..reading }, figures!(solution), started.elapsed());
    let status = solution.status;
    Ok(Solved { status, name, report, write_solution: Box::new(move |out| write_lmi_solution(out, name, &solution)) })
}

fn describe(model: &Lmi) -> String {
    let order: usize = model.blocks().iter().map(LmiBlock::order).sum();
    format!("{}, order {order}", counts([(model.variables(), "variable"), (model.blocks().len(), "block")]))
}
