//! The numbers of nodes or zones. They need not be consecutive, but there may be no more than the metadata says.

use std::collections::HashSet;

use super::whole;
use crate::error::{Fault, ReadError, invalid};
use crate::warnings::Warnings;

pub(super) struct Numbering {
    key: &'static str,
    count: Option<usize>,
    seen: HashSet<usize>,
    /// The line of the first number above the count, and a sentence that says so.
    beyond: Option<(u64, String)>,
}

impl Numbering {
    /// For as many numbers as the metadata gives under `key`.
    pub fn new(key: &'static str, count: Option<usize>) -> Self {
        Self { key, count, seen: HashSet::new(), beyond: None }
    }

    /// The number in `word`, which is `what`. Above the count, it must be one that `may_exceed` it.
    pub fn read(
        &mut self,
        word: &[u8],
        what: &str,
        line: u64,
        may_exceed: impl Fn(usize) -> bool,
    ) -> Result<usize, Fault> {
        let number = whole(word, what)?;
        if number == 0 {
            return Err(invalid!("{what} is 0, but nodes count from 1"));
        }
        self.seen.insert(number);
        if let Some(count) = self.count.filter(|count| number > *count) {
            let excess = || format!("{what} is {number}, but <{}> is {count}", self.key);
            if !may_exceed(number) {
                return Err(Fault::Invalid(excess()));
            }
            self.beyond.get_or_insert_with(|| (line, excess()));
        }
        Ok(number)
    }

    pub fn contains(&self, number: usize) -> bool {
        self.seen.contains(&number)
    }

    /// Whether the numbers are 1, 2, 3 and so on.
    pub fn is_consecutive(&self) -> bool {
        self.seen.iter().all(|&number| number <= self.seen.len())
    }

    /// A number above the count may be mistyped, unless the count is that of the different numbers in the `file`.
    pub fn finish(&self, file: &str, warnings: &mut Warnings) -> Result<(), ReadError> {
        let (Some((line, excess)), Some(count), used) = (&self.beyond, self.count, self.seen.len()) else {
            return Ok(());
        };
        if used > count {
            return Err(invalid!("{excess}, and {used} different ones are used").at(file, Some(*line)));
        } else if used < count {
            warnings.note(None, format!("{excess}, and {used} different ones are used"));
        }
        Ok(())
    }
}
