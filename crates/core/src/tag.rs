//! The user's own label on a cut.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

/// Why a value cannot be put in a [`Tag`], or a tag does not hold one of the type asked for.
pub type TagError = serde_json::Error;

/// What a cut stands for: a column, a pattern, a scenario. Any serialisable value will do.
///
/// ```
/// let tag = cutplane_core::Tag::encode(&("duty", [3, 5]))?;
/// assert_eq!(tag.decode::<(String, Vec<u32>)>()?.1, [3, 5]);
/// # Ok::<(), cutplane_core::TagError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash, Deserialize)]
#[serde(from = "Shared")]
pub struct Tag(Arc<Value>);

/// Cuts are copied often, and a tag may hold a whole block's solution, so its copies share it.
#[derive(Deserialize)]
#[serde(transparent)]
struct Shared(Value);

impl From<Shared> for Tag {
    fn from(Shared(value): Shared) -> Self {
        Self(Arc::new(value))
    }
}

impl Serialize for Tag {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl Tag {
    /// A tag that holds `value`.
    pub fn encode(value: &impl Serialize) -> Result<Self, TagError> {
        serde_json::to_value(value).map(|value| Shared(value).into())
    }

    /// The value that the tag holds.
    pub fn decode<T: DeserializeOwned>(&self) -> Result<T, TagError> {
        T::deserialize(self.0.as_ref())
    }

    /// The tag as an index, if it is one.
    pub fn index(&self) -> Option<usize> {
        usize::try_from(self.0.as_u64()?).ok()
    }
}

impl From<usize> for Tag {
    fn from(index: usize) -> Self {
        Shared(index.into()).into()
    }
}

impl From<&str> for Tag {
    fn from(text: &str) -> Self {
        Shared(text.into()).into()
    }
}
