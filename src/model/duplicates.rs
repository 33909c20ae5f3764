//! What posts that look alike are to each other: duplicates, alternates, or nothing.

use super::{FileRef, PostId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relationship {
    /// They look alike, and no one has said why.
    Potential,
    /// They only look alike.
    Unrelated,
    /// Versions of one picture, each worth keeping.
    Alternate,
    /// Copies of one picture. The best of them is their king.
    Duplicate,
}

/// What someone says of two posts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    Potential,
    Unrelated,
    Alternates,
    /// Duplicates of the same quality.
    Same,
    /// Duplicates, of which the first is the better.
    Better,
}

/// A decision, and what is to follow from it.
#[derive(Clone, Copy, Debug)]
pub struct PairEdit {
    pub files: [FileRef; 2],
    pub decision: Decision,
    /// The better duplicate gains the other's tags and the rest. Equal ones gain each other's.
    pub merge: bool,
    /// Whether each post goes to the trash.
    pub trash: [bool; 2],
}

/// Two kings that may be duplicates.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Pair {
    pub posts: [PostId; 2],
    /// In how many bits their DCT hashes differ.
    pub bits: u32,
    /// From 0 to 1, as in a reverse search.
    pub distance: f32,
}

/// A pair of active posts that waits for a decision. The lower id comes first.
#[derive(Clone, Copy, Debug)]
pub struct OpenPair {
    pub posts: [PostId; 2],
    pub distance: f64,
}
