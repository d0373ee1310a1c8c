//! Names in the order of their first appearance, with a way back from a name to its position.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::hash::BuildHasher;

use cutplane_core::Names;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::encoding::decode;
use crate::error::{Fault, invalid, quoted};
use crate::packed::{packed, same};

/// How many names a guess covers. Comparing them costs less than one cache miss in a large table.
const NEAR: usize = 4;

/// What the hash table holds for a name: enough to rehash it, and to match a short one, without fetching its text.
#[derive(Clone, Copy)]
struct Slot {
    /// A name of up to eight bytes itself, or the hash of a longer one.
    key: u64,
    length: u32,
    position: u32,
}

#[derive(Default)]
pub(crate) struct NameTable {
    names: Names,
    /// Built by the first search. While the names ascend, adding one needs none.
    slots: OnceCell<HashTable<Slot>>,
    /// Whether the names have ever failed to ascend like `x1, x10, x2`.
    unsorted_as_text: bool,
    /// Whether the names have ever failed to ascend like `x1, x2, x10`.
    unsorted_as_numbers: bool,
    hasher: RandomState,
}

impl NameTable {
    /// That of a model's `count` rows or columns, which this `noun` calls so.
    pub fn of(names: &Names, count: usize, noun: &str) -> Result<Self, Fault> {
        let mut table = Self::default();
        for name in (0..count).map(|index| names.get(index)) {
            if !table.find_or_add(name.as_bytes())?.1 {
                return Err(invalid!("the model has two {noun} called {}", quoted(name.as_bytes())));
            }
        }
        Ok(table)
    }

    pub fn len(&self) -> usize {
        self.names.stored()
    }

    pub fn name(&self, position: usize) -> Cow<'_, str> {
        self.names.get(position)
    }

    #[inline(always)]
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        let short = packed(name).and_then(|key| {
            self.slots().find(self.hasher.hash_one(key), |slot| slot.key == key && slot.length as usize == name.len())
        });
        short.map(|slot| slot.position as usize).or_else(|| self.find_any(name))
    }

    /// Like [`find`](Self::find), but quicker if the name stands at `guess` or just after it.
    pub fn find_near(&self, name: &[u8], guess: usize) -> Option<usize> {
        let mut near = guess..self.len().min(guess + NEAR);
        near.find(|&position| same(self.name(position).as_bytes(), name)).or_else(|| self.find(name))
    }

    #[inline(never)]
    fn find_any(&self, name: &[u8]) -> Option<usize> {
        let decoded = if name.is_ascii() { None } else { Some(decode(name)) };
        let name = decoded.as_ref().map_or(name, |name| name.as_bytes());
        let key = self.key(name);
        let is_match = |slot: &Slot| slot.key == key && self.name(slot.position as usize).as_bytes() == name;
        self.slots().find(self.hasher.hash_one(key), is_match).map(|slot| slot.position as usize)
    }

    /// The position of `name`, and whether it had to be added.
    pub fn find_or_add(&mut self, name: &[u8]) -> Result<(usize, bool), Fault> {
        let (name, position) = (decode(name), self.len());
        if let Some(last) = position.checked_sub(1).map(|last| self.names.get(last)) {
            let as_text = name.cmp(&last);
            self.unsorted_as_text |= as_text.is_le();
            self.unsorted_as_numbers |= name.len().cmp(&last.len()).then(as_text).is_le();
        }
        if self.unsorted_as_text
            && self.unsorted_as_numbers
            && let Some(earlier) = self.find_any(name.as_bytes())
        {
            return Ok((earlier, false));
        }
        if position == u32::MAX as usize {
            return Err(invalid!("there are more than {position} names"));
        }
        self.names.push(&name);
        if let Some(mut slots) = self.slots.take() {
            self.insert(&mut slots, position);
            self.slots = slots.into();
        }
        Ok((position, true))
    }

    #[inline(always)]
    fn slots(&self) -> &HashTable<Slot> {
        self.slots.get_or_init(|| {
            let mut slots = HashTable::with_capacity(self.len());
            (0..self.len()).for_each(|position| self.insert(&mut slots, position));
            slots
        })
    }

    fn insert(&self, slots: &mut HashTable<Slot>, position: usize) {
        let name = self.name(position);
        let slot = Slot { key: self.key(name.as_bytes()), length: name.len() as u32, position: position as u32 };
        let hash = |slot: &Slot| self.hasher.hash_one(slot.key);
        slots.insert_unique(hash(&slot), slot, hash);
    }

    #[inline]
    fn key(&self, name: &[u8]) -> u64 {
        packed(name).unwrap_or_else(|| self.hasher.hash_one(name))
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
