//! Linear programs written as MPS, LP or an OR-Library layout.

mod lp;
mod mps;
mod names;
mod number;
mod orlib;
mod packing;
mod plan;

use std::io::{self, BufWriter, Write};

use cutplane_core::LinearProgram;

use crate::Format;
use crate::orlib::Layout;
use crate::warnings::Warnings;
use plan::Plan;

/// Why a format cannot hold a model.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the format {format} cannot hold this model: {reason}")]
#[non_exhaustive]
pub struct ExportError {
    /// The format that was asked for.
    pub format: Format,
    /// The first thing found that it cannot state.
    pub reason: String,
}

/// A linear program that is known to fit a format, ready to be written. Numbers read back to the same bits.
///
/// ```
/// use cutplane_formats::{Export, Format, read_lp_from};
///
/// let text = "Minimize\n cost: 2 oats\nSubject To\n iron: 0.1 oats >= 4\nEnd\n";
/// let model = read_lp_from(text.as_bytes(), "diet.lp", None)?.model;
/// let export = Export::new(&model, Format::Mps, "diet.mps")?;
/// assert!(export.warnings().is_empty());
/// let mut bytes = Vec::new();
/// export.write(&mut bytes)?;
/// assert_eq!(read_lp_from(&bytes[..], "diet.mps", None)?.model, model);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Export<'a> {
    model: &'a LinearProgram,
    content: Content<'a>,
    name: String,
    warnings: Vec<String>,
}

#[derive(Debug)]
enum Content<'a> {
    Mps(Plan<'a>),
    Lp(Plan<'a>),
    Orlib(Layout),
}

impl<'a> Export<'a> {
    /// Checks that `format` can hold `model`. The `name` is the file's: it starts each warning, and its suffix `.gz`,
    /// `.bz2`, `.xz` or `.zst` asks for compression.
    pub fn new(model: &'a LinearProgram, format: Format, name: &str) -> Result<Self, ExportError> {
        let mut warnings = Warnings::new(name);
        let mut orlib = |layout| orlib::check(model, layout, &mut warnings).map(|()| Content::Orlib(layout));
        let content = match format {
            Format::OrlibSpp => orlib(Layout::PartitionByColumns),
            Format::OrlibRail => orlib(Layout::CoverByColumns),
            Format::OrlibScp => orlib(Layout::CoverByRows),
            Format::Mps => Plan::new(model, &mps::DIALECT, &mut warnings).map(Content::Mps),
            Format::Lp => Plan::new(model, &lp::DIALECT, &mut warnings).map(Content::Lp),
            _ => Err("linear programs are written as mps, lp, orlib-spp, orlib-rail or orlib-scp".to_owned()),
        };
        let content = content.map_err(|reason| ExportError { format, reason })?;
        Ok(Self { model, content, name: name.to_owned(), warnings: warnings.into_messages() })
    }

    /// Each way in which the file will differ from the model. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the file to `out`, which needs no buffering.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        packing::write(&mut out, &self.name, |out| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            match &self.content {
                Content::Mps(plan) => mps::write(&mut out, self.model, plan),
                Content::Lp(plan) => lp::write(&mut out, self.model, plan),
                Content::Orlib(layout) => orlib::write(&mut out, self.model, *layout),
            }?;
            out.flush()
        })
    }
}
