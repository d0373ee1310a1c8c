//! The format `tntp`: a network file, with a file of trips beside it.

mod header;
mod links;
mod trips;

use std::path::{Path, PathBuf};

use cutplane_core::Network;

use crate::error::{Fault, ReadError, invalid, quoted};
use crate::lines::Lines;
use crate::meter::Appetite;
use crate::warnings::Warnings;
use crate::window::Window;
use crate::{compression, input};
use header::Header;

/// Whole numbers up to this one are exact as floating-point numbers.
const LARGEST_WHOLE: f64 = 9e15;

pub(crate) fn read(
    window: Window<'_>,
    file: &str,
    path: Option<&Path>,
    warnings: &mut Warnings,
) -> Result<Network, ReadError> {
    let (limits, mut lines) = (*window.limits(), Lines::new(window));
    let header = Header::read(&mut lines).map_err(|fault| fault.at(file, lines.number()))?;
    let links = links::read(&mut lines, &header).map_err(|fault| fault.at(file, lines.number()))?;

    let (stream, trips_file) = input::open_within(&trips_beside(path).map_err(|fault| fault.at(file, None))?, &limits)?;
    let window = Window::new(stream, limits, Appetite::Hungry);
    let mut lines = Lines::new(window.map_err(|error| Fault::Io(error).at(&trips_file, None))?);
    let demands = trips::read(&mut lines, &header, warnings).map_err(|fault| fault.at(&trips_file, lines.number()))?;
    Ok(Network::new(links, demands)
        .map_err(|error| Fault::from(error).at(file, None))?
        .with_first_through_node(header.first_through_node.unwrap_or(1))
        .with_toll_factor(header.toll_factor.unwrap_or(0.0))
        .with_distance_factor(header.distance_factor.unwrap_or(0.0)))
}

/// The file `X_trips.tntp` beside `X_net.tntp`, in any case and under any compression.
pub(crate) fn trips_beside(path: Option<&Path>) -> Result<PathBuf, Fault> {
    let path =
        path.ok_or_else(|| invalid!("a network needs its trips in a file beside it, so it cannot come from a stream"))?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let at = name.to_ascii_lowercase().rfind("_net");
    let at = at.ok_or_else(|| invalid!("the network's file must be called X_net.tntp, with X_trips.tntp beside it"))?;
    let exact = format!("{}_trips{}", &name[..at], &name[at + "_net".len()..]);
    if path.with_file_name(&exact).exists() {
        return Ok(path.with_file_name(exact));
    }
    let plain = |name: &str| compression::without_suffix(&name.to_lowercase()).to_owned();
    let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let names = std::fs::read_dir(directory)?.flatten().map(|entry| entry.file_name());
    match &names.filter(|name| plain(&name.to_string_lossy()) == plain(&exact)).collect::<Vec<_>>()[..] {
        [name] => Ok(path.with_file_name(name)),
        [] => Err(invalid!("its trips are missing: there is no {} beside it", quoted(exact))),
        _ => Err(invalid!("several files beside it could hold its trips: keep one, or call it {}", quoted(exact))),
    }
}

/// `text` without its comment.
fn uncommented(text: &[u8]) -> &[u8] {
    text[..memchr::memchr(b'~', text).unwrap_or(text.len())].trim_ascii()
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

fn finite(word: &[u8], what: &str) -> Result<f64, Fault> {
    crate::whole::finite(word, || what.into())
}

fn amount(word: &[u8], what: &str) -> Result<f64, Fault> {
    Some(finite(word, what)?)
        .filter(|value| *value >= 0.0)
        .ok_or_else(|| invalid!("{what} is {}, which is negative", quoted(word)))
}

fn whole(word: &[u8], what: &str) -> Result<usize, Fault> {
    let value = Some(amount(word, what)?).filter(|value| value.fract() == 0.0 && *value < LARGEST_WHOLE);
    value.map(|value| value as usize).ok_or_else(|| invalid!("{what} is {}, which is not a whole number", quoted(word)))
}

/// The number of a node, which must be from one to the count that the metadata gives under `key`.
fn node(word: &[u8], what: &str, (key, count): (&str, Option<usize>)) -> Result<usize, Fault> {
    match (whole(word, what)?, count) {
        (0, _) => Err(invalid!("{what} is 0, but nodes count from 1")),
        (node, Some(count)) if node > count => Err(invalid!("{what} is {node}, but <{key}> is {count}")),
        (node, _) => Ok(node),
    }
}
