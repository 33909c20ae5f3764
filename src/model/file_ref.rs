//! How a Hydrus client names a post, which may be one that the library has never heard of.

use std::fmt;

use super::{PostId, Sha256};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileRef {
    Id(PostId),
    Hash(Sha256),
}

impl fmt::Display for FileRef {
    /// As the start of a sentence.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(id) => write!(f, "File {id}"),
            Self::Hash(hash) => write!(f, "The file {}", hex::encode(hash)),
        }
    }
}
