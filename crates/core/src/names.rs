//! The names of a model's rows or columns.

use std::borrow::Cow;

/// Names packed into one string. A position without a stored name is called by a prefix and its number from one.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Names {
    prefix: &'static str,
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// No stored names: position 0 is called `prefix` followed by `1`.
    pub fn numbered(prefix: &'static str) -> Self {
        Self { prefix, ..Self::default() }
    }

    /// Stores the name of the next position.
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// How many names are stored.
    pub fn stored(&self) -> usize {
        self.ends.len()
    }

    /// The name at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> Cow<'_, str> {
        match self.ends.get(index) {
            Some(&end) => Cow::Borrowed(&self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end]),
            None => Cow::Owned(format!("{}{}", self.prefix, index + 1)),
        }
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<T: IntoIterator<Item = S>>(names: T) -> Self {
        let mut packed = Self::default();
        names.into_iter().for_each(|name| packed.push(name.as_ref()));
        packed
    }
}
