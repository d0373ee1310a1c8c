//! The `<KEY> value` lines with which both files open.

use super::{amount, finite, rounding, uncommented, whole, words};
use crate::error::{Fault, invalid, quoted};
use crate::lines::Lines;

pub(super) const NODES: &str = "NUMBER OF NODES";
pub(super) const ZONES: &str = "NUMBER OF ZONES";

#[derive(Default)]
pub(super) struct Header {
    pub zones: Option<usize>,
    pub nodes: Option<usize>,
    pub links: Option<usize>,
    pub first_through_node: Option<usize>,
    /// With how far rounding may have moved it.
    pub total_flow: Option<(f64, f64)>,
    pub toll_factor: Option<f64>,
    pub distance_factor: Option<f64>,
}

impl Header {
    /// Reads up to `<END OF METADATA>`. Other keys are descriptions, and are passed over.
    pub fn read(lines: &mut Lines<'_>) -> Result<Self, Fault> {
        let (mut header, limits) = (Self::default(), *lines.limits());
        let count = |word: &[u8], what: &str| {
            limits.check_count(amount(word, what)?, what)?;
            whole(word, what)
        };
        while let Some(line) = lines.next(&mut [])? {
            let text = uncommented(line.text);
            if text.is_empty() {
                continue;
            }
            let (Some(b'<'), Some(end)) = (text.first(), memchr::memchr(b'>', text)) else {
                return Err(invalid!("{} comes before <END OF METADATA>, but is no \"<KEY> value\"", quoted(text)));
            };
            let key = words(&text[1..end]).map(String::from_utf8_lossy).collect::<Vec<_>>().join(" ").to_uppercase();
            let (value, what) = (text[end + 1..].trim_ascii(), format!("<{key}>"));
            let was_set = match key.as_str() {
                "END OF METADATA" if value.is_empty() => return Ok(header),
                "END OF METADATA" => return Err(invalid!("{} follows {what} on its line", quoted(value))),
                ZONES => header.zones.replace(count(value, &what)?).is_some(),
                NODES => header.nodes.replace(count(value, &what)?).is_some(),
                "NUMBER OF LINKS" => header.links.replace(count(value, &what)?).is_some(),
                "FIRST THRU NODE" | "FIRST THROUGH NODE" => {
                    header.first_through_node.replace(whole(value, &what)?).is_some()
                }
                "TOTAL OD FLOW" => header.total_flow.replace((amount(value, &what)?, rounding(value))).is_some(),
                "TOLL FACTOR" => header.toll_factor.replace(finite(value, &what)?).is_some(),
                "DISTANCE FACTOR" => header.distance_factor.replace(finite(value, &what)?).is_some(),
                _ => false,
            };
            if was_set {
                return Err(invalid!("{what} is given twice"));
            }
        }
        Err(invalid!("the file ends before <END OF METADATA>"))
    }
}
