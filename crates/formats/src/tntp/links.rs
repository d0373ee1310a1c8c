//! The links: tail, head, capacity, length, free-flow time, B, power, and perhaps speed, toll and type.

use cutplane_core::Link;

use super::header::{Header, NODES};
use super::numbering::Numbering;
use super::{amount, finite, uncommented, words};
use crate::error::{Fault, invalid};
use crate::lines::Lines;

pub(super) fn read(lines: &mut Lines<'_>, header: &Header) -> Result<(Vec<Link>, Numbering), Fault> {
    let (mut links, mut width, mut nodes) = (Vec::new(), None, Numbering::new(NODES, header.nodes));
    while let Some(line) = lines.next(&mut [])? {
        for record in uncommented(line.text).split(|&byte| byte == b';').filter(|text| !text.trim_ascii().is_empty()) {
            let fields: Vec<&[u8]> = words(record).collect();
            links.push(link(&fields, line.number, &mut nodes)?);
            // A missing field would shift the others.
            let width = *width.get_or_insert(fields.len());
            if fields.len() != width {
                return Err(invalid!("this link has {} fields, but the first has {width}", fields.len()));
            }
        }
    }
    match header.links {
        Some(count) if count != links.len() => {
            Err(invalid!("there are {} links, but <NUMBER OF LINKS> is {count}", links.len()))
        }
        _ => Ok((links, nodes)),
    }
}

fn link(fields: &[&[u8]], line: u64, nodes: &mut Numbering) -> Result<Link, Fault> {
    let [tail, head, capacity, length, time, congestion, power, rest @ ..] = fields else {
        return Err(invalid!(
            "a link needs a tail, head, capacity, length, free-flow time, B and power, but this one has {} fields",
            fields.len()
        ));
    };
    let (tail, head) = (nodes.read(tail, "the tail", line, |_| true)?, nodes.read(head, "the head", line, |_| true)?);
    let link = Link::new(tail, head, amount(capacity, "the capacity")?, amount(time, "the free-flow time")?)
        .with_bpr(amount(congestion, "B")?, amount(power, "the power")?)
        .with_length(finite(length, "the length")?)
        .with_toll(rest.get(1).map_or(Ok(0.0), |toll| finite(toll, "the toll"))?);
    Ok(link)
}
