//! The trips: `Origin o`, then any number of `destination : demand;`.

use std::collections::HashSet;

use cutplane_core::Demand;

use super::header::{Header, NODES, ZONES};
use super::{amount, node, uncommented, words};
use crate::error::{Fault, invalid, quoted};
use crate::lines::Lines;
use crate::warnings::Warnings;

/// The stated total may be off by this share, since it and the demands are rounded.
const TOTAL_ROUNDING: f64 = 1e-5;

/// The demands that are not zero, for the `network` that has this header.
pub(super) fn read(lines: &mut Lines<'_>, network: &Header, warnings: &mut Warnings) -> Result<Vec<Demand>, Fault> {
    let header = Header::read(lines)?;
    if let Some((here, there)) = header.zones.zip(network.zones).filter(|(here, there)| here != there) {
        return Err(invalid!("<{ZONES}> is {here} here, but {there} in the network: do the files belong together?"));
    }
    let zones = header.zones.or(network.zones).map_or((NODES, network.nodes), |zones| (ZONES, Some(zones)));
    let (mut demands, mut origin, mut seen) = (Vec::new(), None, HashSet::new());
    while let Some(line) = lines.next(&mut [])? {
        let mut text = uncommented(line.text);
        if let Some((_, rest)) =
            text.split_at_checked("origin".len()).filter(|(word, _)| word.eq_ignore_ascii_case(b"origin"))
        {
            let number = words(rest).next().unwrap_or_default();
            (origin, text) = (Some(node(number, "the origin", zones)?), &rest.trim_ascii_start()[number.len()..]);
        }
        for pair in text.split(|&byte| byte == b';').map(<[u8]>::trim_ascii).filter(|pair| !pair.is_empty()) {
            let colon = memchr::memchr(b':', pair)
                .ok_or_else(|| invalid!("{} is no \"destination : demand\"", quoted(pair)))?;
            let origin = origin.ok_or_else(|| invalid!("a demand comes before the first \"Origin\""))?;
            let destination = node(pair[..colon].trim_ascii(), "the destination", zones)?;
            let amount = amount(pair[colon + 1..].trim_ascii(), "the demand")?;
            if amount > 0.0 {
                demands.push(Demand::new(origin, destination, amount));
            }
            if amount > 0.0 && !seen.insert((origin, destination)) {
                let message =
                    || format!("line {} of the trips repeats {origin} to {destination}; both count", line.number);
                warnings.add("repeated trips", None, message);
            }
        }
    }
    let total = demands.iter().fold(0.0, |total, demand| total + demand.amount);
    if let Some(stated) = header.total_flow.filter(|stated| (stated - total).abs() > TOTAL_ROUNDING * stated) {
        warnings.note(
            None,
            format!("the trips add up to {total}, but their <TOTAL OD FLOW> is {stated}: is their file whole?"),
        );
    }
    Ok(demands)
}
