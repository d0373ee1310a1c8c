//! The format `smps`.

use crate::error::{ReadError, invalid};

pub(crate) fn read(
    _: crate::window::Window<'_>,
    file: &str,
    _: Option<&std::path::Path>,
    _: &mut crate::warnings::Warnings,
) -> Result<cutplane_core::TwoStageProgram, ReadError> {
    Err(invalid!("this format has no reader yet").at(file, None))
}
