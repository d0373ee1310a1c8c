//! SMPS: a core in MPS or LP, a [`time`] file that says which stage each row and column has, and a [`stoch`] file.

mod cards;
mod companions;
mod datum;
mod outcomes;
mod stoch;
mod time;
mod tree;

use std::path::{Path, PathBuf};

use cutplane_core::{LinearProgram, TwoStageProgram};

use crate::error::{ReadError, invalid};
use crate::files::{self, ModelFiles, has_extension};
use crate::limits::Limits;
use crate::meter::Appetite;
use crate::mps::Sides;
use crate::warnings::Warnings;
use crate::window::Window;
use crate::{Model, lp, mps};
use cards::Vocabulary;
use companions::{STOCH, TIME, is_list, read_list};

/// The files that the one at `path` lists, or has beside it.
pub(crate) fn inputs(path: &Path) -> Vec<PathBuf> {
    // A pipe can be read only once.
    let opened = (has_extension(path, "smps") && path.is_file())
        .then(|| files::open(path, Limits::default(), Appetite::Lean).ok());
    match opened.flatten().filter(|(window, _)| is_list(path, window.text())) {
        Some((window, name)) => read_list(window, path, &name).map(Vec::from).unwrap_or_default(),
        None => [TIME, STOCH].iter().flat_map(|part| part.beside(path).unwrap_or_default()).collect(),
    }
}

/// Warns if the linear program at `path` may be meant as a core.
pub(crate) fn warn_of_companions(path: &Path, warnings: &mut Warnings) {
    let first = |part: companions::Part| Some(part.beside(path).ok()?.first()?.display().to_string());
    if let Some(stoch) = first(STOCH)
        && let Some(time) = first(TIME)
    {
        let advice = "pass --format smps to read all three as a stochastic program";
        warnings.note(None, format!("it is read as a linear program, without {time} and {stoch} beside it: {advice}"));
    }
}

pub(crate) fn read(
    window: Window<'_>,
    file: &str,
    named: &ModelFiles,
    warnings: &mut Warnings,
) -> Result<Model, ReadError> {
    let Some(list) = named.path().filter(|path| is_list(path, window.text())) else {
        return read_parts(window, file, named, warnings);
    };
    let limits = *window.limits();
    let [core, time, stoch] = read_list(window, list, file)?;
    let (window, name) = files::open(&core, limits, Appetite::Middling)?;
    let (time, stoch) = (named.time.clone().or(Some(time)), named.stoch.clone().or(Some(stoch)));
    let mut own_warnings = Warnings::new(&name);
    let model =
        read_parts(window, &name, &ModelFiles { time, stoch, ..ModelFiles::new(core, None) }, &mut own_warnings)?;
    warnings.absorb(own_warnings);
    Ok(model)
}

/// Reads the core in `window`, and then the other two files.
fn read_parts(window: Window<'_>, file: &str, named: &ModelFiles, warnings: &mut Warnings) -> Result<Model, ReadError> {
    let limits = *window.limits();
    let (core, sides) = read_core(window, file, &named.model, warnings)?;
    let vocabulary = Vocabulary::of(&core, sides).map_err(|fault| fault.at(file, None))?;

    let path = named.time.clone().map_or_else(|| TIME.find(named.path(), file, warnings), Ok)?;
    let (window, name) = files::open(&path, limits, Appetite::Hungry)?;
    let periods = time::read(window, &name, &core, &vocabulary)?;
    let first_stage = (0..core.columns()).filter(|&column| periods.columns[column] == 0);
    let model = TwoStageProgram::new(core, first_stage).map_err(|error| invalid!("{error}").at(&name, None))?;

    let path = named.stoch.clone().map_or_else(|| STOCH.find(named.path(), file, warnings), Ok)?;
    let (window, name) = files::open(&path, limits, Appetite::Hungry)?;
    let mut own_warnings = Warnings::new(&name);
    let model = stoch::read(window, &name, model, &vocabulary, &periods, &mut own_warnings)?;
    warnings.absorb(own_warnings);
    Ok(model)
}

fn read_core(
    window: Window<'_>,
    file: &str,
    path: &Path,
    warnings: &mut Warnings,
) -> Result<(LinearProgram, Sides), ReadError> {
    if !(has_extension(path, "lp") || lp::starts_like_lp(window.text())) {
        return mps::read_with_sides(window, file, warnings);
    }
    let core = lp::read(window, file, warnings)?;
    let bounds = core.row_lower().into_iter().zip(core.row_upper());
    let rhs = bounds.map(|(&lower, &upper)| if lower.is_finite() { lower } else { upper }).collect();
    Ok((core, Sides { rhs, ..Sides::default() }))
}
