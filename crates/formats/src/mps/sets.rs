//! The named sets of `RHS`, `RANGES` and `BOUNDS`, of which a model uses the first.

use crate::error::quoted;
use crate::warnings::Warnings;

#[derive(Default)]
pub(super) struct Sets {
    first: Option<Vec<u8>>,
    current: Vec<u8>,
}

impl Sets {
    pub fn used(&self) -> Vec<u8> {
        self.first.clone().unwrap_or_default()
    }

    /// Whether a line that names `set` belongs to the first set. No name means the set of the line above.
    pub fn admits(&mut self, set: &[u8], section: &str, line: u64, warnings: &mut Warnings) -> bool {
        let first = self.first.get_or_insert_with(|| set.to_vec());
        if !set.is_empty() && set != self.current {
            set.clone_into(&mut self.current);
            if set != first {
                warnings.add("changes to a set that is left out", Some(line), || {
                    format!("{section} set {} is left out: only the first, {}, is used", quoted(set), quoted(&first))
                });
            }
        }
        self.current == *first
    }
}
