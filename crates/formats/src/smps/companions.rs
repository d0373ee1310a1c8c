//! Finding the files that lie beside a core.

use std::path::{Path, PathBuf};

use crate::error::{Fault, ReadError, invalid};
use crate::limits::Limits;
use crate::meter::Appetite;
use crate::warnings::Warnings;
use crate::window::Window;
use crate::{compression, input};

/// Opens the file that has the core's stem and one of the `extensions`, in any case, compressed or not.
pub(super) fn open(
    core: &Path,
    kind: &str,
    extensions: &[&str],
    limits: Limits,
    warnings: &mut Warnings,
) -> Result<(Window<'static>, String), ReadError> {
    let file = core.display().to_string();
    let (stem, _) = parts(core);
    let found = beside(core, extensions).map_err(|error| Fault::Io(error).at(&file, None))?;
    let Some(path) = found.first() else {
        let names: Vec<_> = extensions.iter().map(|extension| format!("{stem}.{extension}")).collect();
        return Err(invalid!("its {kind} file is missing: put {} beside it", names.join(" or ")).at(&file, None));
    };
    let (stream, name) = input::open_within(path, &limits)?;
    if found.len() > 1 {
        warnings.note(None, format!("there are {} {kind} files beside it, of which {name} is used", found.len()));
    }
    Ok((Window::new(stream, limits, Appetite::Hungry).map_err(|error| Fault::Io(error).at(&name, None))?, name))
}

/// The files with the core's stem and one of the `extensions`, in the order of their names.
pub(super) fn beside(core: &Path, extensions: &[&str]) -> std::io::Result<Vec<PathBuf>> {
    let (stem, _) = parts(core);
    let folder = core.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let listing = std::fs::read_dir(folder)?;
    let mut found: Vec<PathBuf> = listing.flatten().map(|entry| core.with_file_name(entry.file_name())).collect();
    found.retain(|path| {
        let (other, extension) = parts(path);
        other == stem && extensions.contains(&extension.as_str())
    });
    found.sort();
    Ok(found)
}

/// A file's stem, and its extension in lower case, once any suffix of compression is gone.
fn parts(path: &Path) -> (String, String) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = &name[..compression::without_suffix(&name.to_ascii_lowercase()).len()];
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    (stem.to_owned(), extension.to_ascii_lowercase())
}
