//! SMPS: a core in MPS, a [`time`] file that says which stage each row and column has, and a [`stoch`] file.

mod cards;
mod companions;
mod datum;
mod outcomes;
mod stoch;
mod time;

use std::path::{Path, PathBuf};

use cutplane_core::TwoStageProgram;

use crate::error::{ReadError, invalid};
use crate::limits::Limit;
use crate::mps;
use crate::warnings::Warnings;
use crate::window::Window;
use cards::Vocabulary;

const TIME_EXTENSIONS: &[&str] = &["tim", "time"];
const STOCH_EXTENSIONS: &[&str] = &["sto", "stoch", "stoc"];

pub(crate) fn files_beside(core: &Path) -> Vec<PathBuf> {
    companions::beside(core, &[TIME_EXTENSIONS, STOCH_EXTENSIONS].concat()).unwrap_or_default()
}

pub(crate) fn read(
    window: Window<'_>,
    file: &str,
    path: Option<&Path>,
    warnings: &mut Warnings,
) -> Result<TwoStageProgram, ReadError> {
    let no_path = || invalid!("an SMPS core must be given by its path, so that its other two files can be found");
    let path = path.ok_or_else(|| no_path().at(file, None))?;
    let limits = *window.limits();
    let (core, sides) = mps::read_with_sides(window, file, warnings)?;
    let vocabulary = Vocabulary::of(&core, sides).map_err(|fault| fault.at(file, None))?;

    let (window, name) = companions::open(path, "time", TIME_EXTENSIONS, limits, warnings)?;
    let periods = time::read(window, &name, &core, &vocabulary)?;
    let first_stage = (0..core.columns()).filter(|&column| periods.is_first_column[column]);
    let model = TwoStageProgram::new(core, first_stage).map_err(|error| invalid!("{error}").at(&name, None))?;

    let (window, name) = companions::open(path, "stochastic", STOCH_EXTENSIONS, limits, warnings)?;
    let mut own_warnings = Warnings::new(&name);
    let model = stoch::read(window, &name, model, &vocabulary, &periods, &mut own_warnings)?;
    warnings.absorb(own_warnings);
    Ok(model.with_scenario_limit(limits.get(Limit::Scenarios)))
}
