//! The trips: `Origin o`, then any number of `destination : demand;`.

use std::collections::HashSet;

use cutplane_core::Demand;

use super::header::{Header, NODES, ZONES};
use super::numbering::Numbering;
use super::{amount, rounding, uncommented, words};
use crate::error::{Fault, invalid, quoted};
use crate::lines::Lines;
use crate::warnings::Warnings;

/// The stated total may be off by this share without a word, since some files give it to six digits.
const TOTAL_ROUNDING: f64 = 1e-5;

/// The demands that are not zero, and their zones, for the `network` that has this header and these `nodes`.
pub(super) fn read(
    lines: &mut Lines<'_>,
    network: &Header,
    nodes: &Numbering,
    warnings: &mut Warnings,
) -> Result<(Vec<Demand>, Numbering), Fault> {
    let header = Header::read(lines)?;
    if let Some((here, there)) = header.zones.zip(network.zones).filter(|(here, there)| here != there) {
        return Err(invalid!("<{ZONES}> is {here} here, but {there} in the network: do the files belong together?"));
    }
    let (key, count) = header.zones.or(network.zones).map_or((NODES, network.nodes), |zones| (ZONES, Some(zones)));
    // Among consecutive nodes, the zones come first.
    let (mut zones, is_consecutive) = (Numbering::new(key, count), nodes.is_consecutive());
    let may_exceed = |number| !is_consecutive && nodes.contains(number);
    let (mut demands, mut origin, mut seen, mut rounded) = (Vec::new(), None, HashSet::new(), 0.0);
    while let Some(line) = lines.next(&mut [])? {
        let mut text = uncommented(line.text);
        if let Some((_, rest)) =
            text.split_at_checked("origin".len()).filter(|(word, _)| word.eq_ignore_ascii_case(b"origin"))
        {
            let number = words(rest).next().unwrap_or_default();
            origin = Some(zones.read(number, "the origin", line.number, may_exceed)?);
            text = &rest.trim_ascii_start()[number.len()..];
        }
        for pair in text.split(|&byte| byte == b';').map(<[u8]>::trim_ascii).filter(|pair| !pair.is_empty()) {
            let colon = memchr::memchr(b':', pair)
                .ok_or_else(|| invalid!("{} is no \"destination : demand\"", quoted(pair)))?;
            let origin = origin.ok_or_else(|| invalid!("a demand comes before the first \"Origin\""))?;
            let destination = zones.read(pair[..colon].trim_ascii(), "the destination", line.number, may_exceed)?;
            let word = pair[colon + 1..].trim_ascii();
            let amount = amount(word, "the demand")?;
            if amount.fract() != 0.0 {
                rounded += rounding(word);
            }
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
    if let Some((stated, doubt)) = header.total_flow
        && (stated - total).abs() > TOTAL_ROUNDING * stated
    {
        let mismatch = format!("the trips add up to {total}, but their <TOTAL OD FLOW> is {stated}");
        if stated - total > doubt + rounded {
            return Err(invalid!("{mismatch}: is the file cut off? If not, correct the total or delete its line"));
        }
        warnings.note(None, mismatch);
    }
    Ok((demands, zones))
}
