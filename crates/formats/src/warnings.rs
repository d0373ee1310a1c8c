//! Warnings, of which a large file could otherwise raise millions.

use crate::error::place;

/// How many warnings of one topic are spelled out.
const MOST_OF_A_TOPIC: usize = 5;

pub(crate) struct Warnings {
    file: String,
    messages: Vec<String>,
    counts: Vec<(&'static str, usize)>,
}

impl Warnings {
    pub fn new(file: &str) -> Self {
        Self { file: file.to_owned(), messages: Vec::new(), counts: Vec::new() }
    }

    /// Records a warning about `topic`, a plural that completes "there are 7 …".
    pub fn add(&mut self, topic: &'static str, line: Option<u64>, message: impl FnOnce() -> String) {
        let slot = self.counts.iter().position(|(known, _)| *known == topic).unwrap_or_else(|| {
            self.counts.push((topic, 0));
            self.counts.len() - 1
        });
        self.counts[slot].1 += 1;
        if self.counts[slot].1 <= MOST_OF_A_TOPIC {
            self.note(line, message());
        }
    }

    /// Records a warning of a kind that a file raises at most once.
    pub fn note(&mut self, line: Option<u64>, message: impl AsRef<str>) {
        self.messages.push(format!("{}: {}", place(&self.file, line), message.as_ref()));
    }

    /// Takes over the warnings about another file.
    pub fn absorb(&mut self, other: Self) {
        self.messages.extend(other.into_messages());
    }

    pub fn into_messages(mut self) -> Vec<String> {
        for (topic, count) in std::mem::take(&mut self.counts) {
            if count > MOST_OF_A_TOPIC {
                self.note(None, format!("there are {count} {topic} in all"));
            }
        }
        self.messages
    }
}
