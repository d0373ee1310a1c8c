//! The format `cutting-stock`.

use crate::error::{ReadError, invalid};

pub(crate) fn read(
    _: crate::window::Window<'_>,
    file: &str,
    _: &mut crate::warnings::Warnings,
) -> Result<cutplane_core::CuttingStock, ReadError> {
    Err(invalid!("this format has no reader yet").at(file, None))
}
