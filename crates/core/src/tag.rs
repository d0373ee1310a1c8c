//! The user's own label on a cut.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Why a value cannot be put in a [`Tag`], or a tag does not hold one of the type asked for.
pub type TagError = serde_json::Error;

/// What a cut stands for: a column, a pattern, a scenario. Any serialisable value will do.
///
/// ```
/// let tag = cutplane_core::Tag::encode(&("duty", [3, 5]))?;
/// assert_eq!(tag.decode::<(String, Vec<u32>)>()?.1, [3, 5]);
/// # Ok::<(), cutplane_core::TagError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Tag(serde_json::Value);

impl Tag {
    /// A tag that holds `value`.
    pub fn encode(value: &impl Serialize) -> Result<Self, TagError> {
        serde_json::to_value(value).map(Self)
    }

    /// The value that the tag holds.
    pub fn decode<T: DeserializeOwned>(&self) -> Result<T, TagError> {
        T::deserialize(&self.0)
    }

    /// The tag as an index, if it is one.
    pub fn index(&self) -> Option<usize> {
        usize::try_from(self.0.as_u64()?).ok()
    }
}

impl From<usize> for Tag {
    fn from(index: usize) -> Self {
        Self(index.into())
    }
}

impl From<&str> for Tag {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}
