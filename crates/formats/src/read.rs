//! From a file to a model.

use std::io::Read;
use std::path::Path;

use cutplane_core::{
    Assignment, Cities, CuttingStock, GeometricProgram, LinearProgram, Lmi, Network, ScenarioTree, TwoStageProgram,
};

use crate::error::{Fault, ReadError, invalid};
use crate::files::{ModelFiles, window_on};
use crate::limits::Limits;
use crate::meter::Appetite;
use crate::orlib::{self, Layout};
use crate::warnings::Warnings;
use crate::window::Window;
use crate::{Format, cutting_stock, gap, geometric, input, lp, mps, sdpa, smps, tntp, tsplib};

/// A model of any kind that a file can hold.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Model {
    /// From MPS, LP or an OR-Library layout.
    Linear(Box<LinearProgram>),
    /// From `.gp` or `.eo`.
    Geometric(Box<GeometricProgram>),
    /// From SDPA.
    Lmi(Box<Lmi>),
    /// From the format `smps`.
    TwoStage(Box<TwoStageProgram>),
    /// From the same, with more than two periods.
    Multistage(Box<ScenarioTree>),
    /// From the format `tntp`.
    Network(Box<Network>),
    /// From the format `tsplib`.
    Cities(Box<Cities>),
    /// From the format `cutting-stock`.
    CuttingStock(Box<CuttingStock>),
    /// From the format `gap`.
    Assignment(Box<Assignment>),
}

impl Model {
    /// The linear program whose rows and columns its solution has, if there is one.
    pub fn linear(&self) -> Option<&LinearProgram> {
        match self {
            Self::Linear(model) => Some(model),
            Self::Multistage(tree) => Some(tree.extensive_form()),
            _ => None,
        }
    }
}

/// What a model file held.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parsed<M = LinearProgram> {
    /// The model.
    pub model: M,
    /// The format in which it was read.
    pub format: Format,
    /// Each place where the reader chose between meanings or left something out. Show these to the user.
    pub warnings: Vec<String>,
}

/// Reads the linear program in the file at `path`; `-` is standard input.
///
/// Without a `format`, MPS and LP are recognised by their extensions or by content, and an OR-Library layout by a name
/// that starts with `spp`, `rail` or `scp`. Compression (gzip, bzip2, xz, zstd) and the text's encoding are always
/// recognised by content.
pub fn read_lp(path: &Path, format: Option<Format>) -> Result<Parsed, ReadError> {
    Limits::default().read_lp(path, format)
}

/// Like [`read_lp`], from a `reader`, which needs no buffering. The `name` stands for the file's, in messages and in
/// recognising the format.
pub fn read_lp_from(reader: impl Read, name: &str, format: Option<Format>) -> Result<Parsed, ReadError> {
    only_linear(read_model_from(reader, name, format)?, name)
}

fn only_linear(parsed: Parsed<Model>, name: &str) -> Result<Parsed, ReadError> {
    match parsed {
        Parsed { model: Model::Linear(model), format, warnings } => Ok(Parsed { model: *model, format, warnings }),
        Parsed { format, .. } => Err(invalid!("a file in the format {format} holds no linear program").at(name, None)),
    }
}

/// Like [`read_lp`], for a model of any kind. The further formats are recognised by their extensions.
pub fn read_model(path: &Path, format: Option<Format>) -> Result<Parsed<Model>, ReadError> {
    Limits::default().read_model(path, format)
}

/// Like [`read_lp_from`], for a model of any kind.
pub fn read_model_from(reader: impl Read, name: &str, format: Option<Format>) -> Result<Parsed<Model>, ReadError> {
    Limits::default().read_model_from(reader, name, format)
}

impl Limits {
    /// [`read_lp`] within these limits.
    pub fn read_lp(&self, path: &Path, format: Option<Format>) -> Result<Parsed, ReadError> {
        let (stream, name) = input::open_within(path, self)?;
        only_linear(self.read_model_from(stream, &name, format)?, &name)
    }

    /// [`read_model`] within these limits, which hold for each of the model's files.
    pub fn read_model(&self, path: &Path, format: Option<Format>) -> Result<Parsed<Model>, ReadError> {
        self.read_files(&ModelFiles::new(path, format))
    }

    /// Like [`read_model`](Self::read_model), for a model whose companion files may have any names.
    pub fn read_files(&self, files: &ModelFiles) -> Result<Parsed<Model>, ReadError> {
        let (stream, name) = input::open_within(&files.model, self)?;
        read_stream(stream, &name, files, *self)
    }

    /// [`read_model_from`] within these limits.
    pub fn read_model_from(
        &self,
        reader: impl Read,
        name: &str,
        format: Option<Format>,
    ) -> Result<Parsed<Model>, ReadError> {
        read_stream(reader, name, &ModelFiles { format, ..ModelFiles::default() }, *self)
    }
}

/// Reads the first of the `files` from `reader`.
fn read_stream(reader: impl Read, name: &str, files: &ModelFiles, limits: Limits) -> Result<Parsed<Model>, ReadError> {
    let format = files.stated_format().map_err(|fault| fault.at(name, None))?;
    let appetite = match format.or_else(|| Format::recognise(name, b"")) {
        Some(Format::Gp | Format::Eo | Format::Tntp | Format::CuttingStock) => Appetite::Hungry,
        Some(Format::Lp | Format::Sdpa) | None => Appetite::Middling,
        _ => Appetite::Lean,
    };
    read_window(window_on(reader, name, limits, appetite)?, name, files, format)
}

fn read_window(
    window: Window<'_>,
    file: &str,
    files: &ModelFiles,
    format: Option<Format>,
) -> Result<Parsed<Model>, ReadError> {
    if window.text().is_empty() {
        return Err(Fault::Invalid("there is nothing to read: the input is empty".to_owned()).at(file, None));
    }
    let format = format.or_else(|| Format::recognise(file, window.text()));
    let format = format.ok_or_else(|| ReadError::UnknownFormat { file: file.to_owned() })?;
    let mut warnings = Warnings::new(file);
    let linear = |model| Model::Linear(Box::new(model));
    let geometric = |model| Model::Geometric(Box::new(model));
    let model = match format {
        Format::Mps => mps::read(window, file, &mut warnings).map(linear),
        Format::Lp => lp::read(window, file, &mut warnings).map(linear),
        Format::OrlibSpp => orlib::read(window, file, Layout::PartitionByColumns).map(linear),
        Format::OrlibRail => orlib::read(window, file, Layout::CoverByColumns).map(linear),
        Format::OrlibScp => orlib::read(window, file, Layout::CoverByRows).map(linear),
        Format::Gp => geometric::text::read(window, file).map(geometric),
        Format::Eo => geometric::eo::read(window, file, &mut warnings).map(geometric),
        Format::Sdpa => sdpa::read(window, file, &mut warnings).map(|model| Model::Lmi(Box::new(model))),
        Format::Smps => smps::read(window, file, files, &mut warnings),
        Format::Tntp => tntp::read(window, file, files, &mut warnings).map(|model| Model::Network(Box::new(model))),
        Format::Tsplib => tsplib::read(window, file, &mut warnings).map(|model| Model::Cities(Box::new(model))),
        Format::CuttingStock => {
            cutting_stock::read(window, file, &mut warnings).map(|model| Model::CuttingStock(Box::new(model)))
        }
        Format::Gap => gap::read(window, file, &mut warnings).map(|model| Model::Assignment(Box::new(model))),
    }?;
    if let (Format::Mps | Format::Lp, None, Some(path)) = (format, files.format, files.path()) {
        smps::warn_of_companions(path, &mut warnings);
    }
    tracing::debug!(file, %format, "read a model");
    Ok(Parsed { model, format, warnings: warnings.into_messages() })
}
