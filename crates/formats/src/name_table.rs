//! Names in the order of their first appearance, with a way back from a name to its position.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::hash::Hasher;

use cutplane_core::Names;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::encoding::decode;
use crate::error::{Fault, invalid, quoted};

#[derive(Default)]
pub(crate) struct NameTable {
    names: Names,
    positions: HashTable<u32>,
    hasher: RandomState,
}

impl NameTable {
    pub fn len(&self) -> usize {
        self.names.stored()
    }

    pub fn name(&self, position: usize) -> Cow<'_, str> {
        self.names.get(position)
    }

    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        self.find_utf8(name).or_else(|| if name.is_ascii() { None } else { self.find_utf8(decode(name).as_bytes()) })
    }

    #[inline]
    fn find_utf8(&self, name: &[u8]) -> Option<usize> {
        let is_match = |&position: &u32| self.names.get(position as usize).as_bytes() == name;
        self.positions.find(hash(&self.hasher, name), is_match).map(|&position| position as usize)
    }

    /// Adds a name that [`find`](Self::find) does not find, and returns its position.
    pub fn push(&mut self, name: &[u8]) -> Result<usize, Fault> {
        let position = u32::try_from(self.len()).map_err(|_| invalid!("there are more than {} names", u32::MAX))?;
        let name = decode(name);
        self.names.push(&name);
        let rehash = |&position: &u32| hash(&self.hasher, self.names.get(position as usize).as_bytes());
        self.positions.insert_unique(hash(&self.hasher, name.as_bytes()), position, rehash);
        Ok(position as usize)
    }

    /// ` (did you mean "X"?)` if a stored name is close to `unknown`, and otherwise nothing.
    pub fn suggestion(&self, unknown: &[u8]) -> String {
        const LONGEST_COMPARED: usize = 255;
        let unknown = decode(unknown).to_lowercase();
        let most_edits = (unknown.len() / 3).clamp(1, 2);
        (0..self.len())
            .map(|position| self.name(position))
            .filter(|name| name.len() <= LONGEST_COMPARED && name.len().abs_diff(unknown.len()) <= most_edits)
            .map(|name| (strsim::osa_distance(&name.to_lowercase(), &unknown), name))
            .filter(|(edits, _)| *edits <= most_edits)
            .min_by_key(|(edits, _)| *edits)
            .map_or_else(String::new, |(_, name)| format!(" (did you mean {}?)", quoted(&*name)))
    }

    pub fn into_names(self) -> Names {
        self.names
    }
}

#[inline]
fn hash(state: &RandomState, name: &[u8]) -> u64 {
    let mut hasher = state.build_hasher();
    hasher.write(name);
    hasher.finish()
}
