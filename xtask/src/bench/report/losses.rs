//! The instances on which a rival is ahead, and the causes that are known.

use super::markdown::{escape, listed};

/// More losses than this in one comparison are counted but not named.
const MOST_NAMED: usize = 12;

/// The outcome of one comparison. Its texts are plain.
#[derive(Clone, Debug, PartialEq)]
pub struct Losses {
    pub comparison: String,
    pub compared: u64,
    /// Each instance and its ratio, the worst first.
    pub lost: Vec<(String, String)>,
}

impl Losses {
    /// An item of a list, with those of the `causes` that apply.
    ///
    /// A cause is the text under `## COMPARISON`, or under `## COMPARISON: INSTANCE` while that instance is lost.
    pub fn item(&self, causes: &str) -> String {
        let named = self.lost.iter().take(MOST_NAMED).map(|(name, ratio)| format!("{name} ({ratio})"));
        let more = self.lost.len().saturating_sub(MOST_NAMED);
        let mut item = format!(
            "- **{}**: {} of {}. {}{}.",
            escape(&self.comparison),
            self.lost.len(),
            self.compared,
            escape(&listed(named)),
            if more > 0 { format!(", and {more} more") } else { String::new() }
        );
        for (heading, cause) in causes.split("\n## ").skip(1).filter_map(|section| section.split_once('\n')) {
            let is_of = |(name, _): &(String, String)| heading == format!("{}: {name}", self.comparison);
            if heading == self.comparison || self.lost.iter().any(is_of) {
                item += &format!("\n  - {}", cause.trim().replace('\n', "\n    "));
            }
        }
        item
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cause_is_given_only_while_its_instance_is_lost() {
        let causes = "Preamble\n## Race\n\nAlways.\n\n## Race: a\n\nOf a,\nin two lines.\n\n## Race: b\n\nOf b.\n";
        let losses = Losses { comparison: "Race".into(), compared: 2, lost: vec![("a".into(), "0.5".into())] };
        assert_eq!(losses.item(causes), "- **Race**: 1 of 2. a (0.5).\n  - Always.\n  - Of a,\n    in two lines.");
    }
}
