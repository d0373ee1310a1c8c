//! Finding the three files: by the caller's word, in a `.smps` list, or beside the core.

use std::path::{Path, PathBuf};

use crate::encoding::decode;
use crate::error::{Fault, ReadError, invalid, quoted};
use crate::files::{self, has_extension, plain_name};
use crate::lines::Lines;
use crate::mps;
use crate::warnings::Warnings;
use crate::window::Window;

/// One of the three files.
pub(super) struct Part {
    noun: &'static str,
    extensions: &'static [&'static str],
}

const CORE: Part = Part { noun: "core", extensions: &["cor", "core", "mps", "lp"] };
pub(super) const TIME: Part = Part { noun: "time", extensions: &["tim", "time"] };
pub(super) const STOCH: Part = Part { noun: "stochastic", extensions: &["sto", "stoch", "stoc"] };

impl Part {
    /// The files with the core's stem and one of this part's extensions. Those whose stem has the core's own letter
    /// case hide the others.
    pub fn beside(&self, core: &Path) -> std::io::Result<Vec<PathBuf>> {
        let mut found = files::beside(core, &self.names(core))?;
        if found.iter().any(|path| stem(path) == stem(core)) {
            found.retain(|path| stem(path) == stem(core));
        }
        Ok(found)
    }

    /// The one of them to read, for the core that messages call `file`.
    pub fn find(&self, core: Option<&Path>, file: &str, warnings: &mut Warnings) -> Result<PathBuf, ReadError> {
        let noun = self.noun;
        let no_path = || invalid!("an SMPS core must be given by its path, so that its {noun} file can be found");
        let core = core.ok_or_else(|| no_path().at(file, None))?;
        let found = self.beside(core).map_err(|error| Fault::Io(error).at(file, None))?;
        let Some(path) = found.first() else {
            let (names, flag) = (self.names(core).join(" or "), self.extensions[1]);
            let cause = invalid!("its {noun} file is missing: put {names} beside it, or name it with --{flag}");
            return Err(cause.at(file, None));
        };
        if let Some(other) = found.iter().find(|other| stem(other) != stem(path)) {
            let (path, other) = (path.display(), other.display());
            return Err(invalid!("both {path} and {other} could be its {noun} file: name one").at(file, None));
        }
        if found.len() > 1 {
            let (count, path) = (found.len(), path.display());
            warnings.note(None, format!("there are {count} {noun} files beside it, of which {path} is used"));
        }
        Ok(path.clone())
    }

    fn names(&self, core: &Path) -> Vec<String> {
        self.extensions.iter().map(|extension| format!("{}.{extension}", stem(core))).collect()
    }
}

fn stem(path: &Path) -> String {
    let name = plain_name(path);
    name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem).to_owned()
}

/// Whether the file at `path`, whose text starts with `head`, lists the three files rather than being the core.
pub(super) fn is_list(path: &Path, head: &[u8]) -> bool {
    has_extension(path, "smps") && !head.split(|byte| b"\r\n".contains(byte)).any(mps::opens_rows)
}

/// The core, time and stochastic files that the list at `path` names, one a line, from its own folder. Their
/// extensions tell them apart, or else their order does.
pub(super) fn read_list(window: Window<'_>, path: &Path, file: &str) -> Result<[PathBuf; 3], ReadError> {
    let (mut lines, mut listed) = (Lines::new(window), Vec::new());
    let mut read_all = || {
        while let Some(line) = lines.next(&mut [])? {
            match line.text.trim_ascii() {
                [] | [b'*' | b'#', ..] => {}
                name if listed.len() == 3 => return Err(invalid!("{} is a fourth file in the list", quoted(name))),
                name => listed.push(in_any_case(path.with_file_name(&*decode(name)))),
            }
        }
        Ok(())
    };
    read_all().map_err(|fault| fault.at(file, lines.number()))?;
    let listed = <[PathBuf; 3]>::try_from(listed).map_err(|listed| {
        let count = listed.len();
        invalid!("a .smps file lists a core, a time and a stochastic file, but this lists {count}").at(file, None)
    })?;
    let by_extension = [CORE, TIME, STOCH]
        .map(|part| listed.iter().find(|path| part.extensions.iter().any(|end| has_extension(path, end))).cloned());
    Ok(if let [Some(core), Some(time), Some(stoch)] = by_extension { [core, time, stoch] } else { listed })
}

/// `path`, or if it is missing, the only file whose name differs from it in letter case or compression alone.
fn in_any_case(path: PathBuf) -> PathBuf {
    if path.exists() {
        return path;
    }
    match files::beside(&path, &[plain_name(&path)]).as_deref() {
        Ok([only]) => only.clone(),
        _ => path,
    }
}
