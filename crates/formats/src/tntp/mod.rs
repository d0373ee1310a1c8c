//! The format `tntp`: a network file, with a file of trips beside it.

mod header;
mod links;
mod numbering;
mod trips;

use std::path::{Path, PathBuf};

use cutplane_core::Network;

use crate::error::{Fault, ReadError, invalid, quoted};
use crate::files::{self, ModelFiles, plain_name};
use crate::lines::Lines;
use crate::meter::Appetite;
use crate::warnings::Warnings;
use crate::window::Window;
use header::Header;

/// Whole numbers up to this one are exact as floating-point numbers.
const LARGEST_WHOLE: f64 = 9e15;

pub(crate) fn read(
    window: Window<'_>,
    file: &str,
    named: &ModelFiles,
    warnings: &mut Warnings,
) -> Result<Network, ReadError> {
    let (limits, mut lines) = (*window.limits(), Lines::new(window));
    let header = Header::read(&mut lines).map_err(|fault| fault.at(file, lines.number()))?;
    let (links, nodes) = links::read(&mut lines, &header).map_err(|fault| fault.at(file, lines.number()))?;
    nodes.finish(file, warnings)?;

    let path =
        named.trips.clone().map_or_else(|| find_trips(named.path()), Ok).map_err(|fault| fault.at(file, None))?;
    let (window, trips_file) = files::open(&path, limits, Appetite::Hungry)?;
    let mut lines = Lines::new(window);
    let trips = trips::read(&mut lines, &header, &nodes, warnings);
    let (demands, zones) = trips.map_err(|fault| fault.at(&trips_file, lines.number()))?;
    zones.finish(&trips_file, warnings)?;
    Ok(Network::new(links, demands)
        .map_err(|error| Fault::from(error).at(file, None))?
        .with_first_through_node(header.first_through_node.unwrap_or(1))
        .with_toll_factor(header.toll_factor.unwrap_or(0.0))
        .with_distance_factor(header.distance_factor.unwrap_or(0.0)))
}

/// What the trips of the network at `path` may be called: its name with `trips` for a `net` or `network`, the last first.
fn names_of_trips(path: &Path) -> Vec<String> {
    let name = plain_name(path);
    let lower = name.to_ascii_lowercase();
    let replaced = |(start, _)| {
        let word = if lower[start..].starts_with("network") { "network" } else { "net" };
        format!("{}trips{}", &name[..start], &name[start + word.len()..])
    };
    lower.rmatch_indices("net").map(replaced).collect()
}

/// The files beside the network at `path` that may hold its trips, in any case and under any compression.
pub(crate) fn trips_beside(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    files::beside(path, &names_of_trips(path))
}

fn find_trips(path: Option<&Path>) -> Result<PathBuf, Fault> {
    let path =
        path.ok_or_else(|| invalid!("a network from a stream has no trips beside it: name them with --trips"))?;
    let Some(plain) = names_of_trips(path).into_iter().next() else {
        return Err(invalid!(
            "call the network X_net.tntp with X_trips.tntp beside it, or name its trips with --trips"
        ));
    };
    let own = path.file_name().unwrap_or_default().to_string_lossy();
    let exact = format!("{plain}{}", &own[plain_name(path).len()..]);
    if path.with_file_name(&exact).exists() {
        return Ok(path.with_file_name(exact));
    }
    let exact = quoted(exact);
    match &trips_beside(path)?[..] {
        [only] => Ok(only.clone()),
        [] => Err(invalid!("its trips are missing: there is no {exact} beside it, and --trips names none")),
        _ => Err(invalid!("several files beside it could hold its trips: keep one, or call it {exact}")),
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

/// Half a unit in the last place of the number `word`; zero if it has an exponent.
fn rounding(word: &[u8]) -> f64 {
    let decimals = word.iter().skip_while(|&&byte| byte != b'.').skip(1).count();
    if word.iter().any(u8::is_ascii_alphabetic) { 0.0 } else { 0.5 * 0.1f64.powi(decimals as i32) }
}

fn whole(word: &[u8], what: &str) -> Result<usize, Fault> {
    let value = Some(amount(word, what)?).filter(|value| value.fract() == 0.0 && *value < LARGEST_WHOLE);
    value.map(|value| value as usize).ok_or_else(|| invalid!("{what} is {}, which is not a whole number", quoted(word)))
}
