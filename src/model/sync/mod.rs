//! What two libraries tell each other in a sync.

mod facts;
mod rules;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use self::{
    facts::{Facts, Values},
    rules::*,
};
use super::{PostId, Resource, Sha256};

/// It rises when a release could no longer sync with the one before.
pub const PROTOCOL: u32 = 1;

/// What a thing is called in every copy: `post:` and its SHA-256, or else its kind and the name that
/// it had when it was first synced, such as `tag:cat`. A rename does not change it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key(pub String);

impl Key {
    pub fn new(kind: Resource, name: &str) -> Self {
        Self(format!("{kind}:{name}"))
    }

    pub fn of_post(sha256: &Sha256) -> Self {
        Self::new(Resource::Post, &hex::encode(sha256))
    }

    /// That of the category which was the default at the first sync, whatever its name.
    pub fn of_first_category(kind: Resource) -> Self {
        Self::new(kind, "#")
    }

    pub fn parse(text: &str) -> Option<Self> {
        Some(Self(text.to_owned())).filter(|key| key.kind().is_some())
    }

    pub fn kind(&self) -> Option<Resource> {
        let (kind, _) = self.0.split_once(':')?;
        Resource::ALL.iter().copied().find(|it| it.as_str() == kind)
    }

    pub fn name(&self) -> &str {
        self.0.split_once(':').map_or("", |(_, name)| name)
    }

    pub fn is_post(&self) -> bool {
        self.kind() == Some(Resource::Post)
    }

    pub fn sha256(&self) -> Option<Sha256> {
        hex::FromHex::from_hex(self.name())
            .ok()
            .filter(|it| Self::of_post(it) == *self)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind().map_or("", Resource::as_str).replace('_', " ");
        write!(f, "{kind} {}", self.name())
    }
}

/// All that is synced of one post, tag, pool or category.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct Record {
    pub key: Key,
    pub facts: Facts,
}

/// One thing that two libraries changed in different ways. The values are as a person reads them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Conflict {
    pub key: Key,
    pub fact: String,
    pub kept: String,
    pub lost: String,
}

/// The end of a sync. Whichever library has its random `id` has all that both sides had then, even
/// if it is a copy or a restored backup, so libraries need no names.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Point {
    pub id: i64,
    /// The point that this sync went on from.
    pub parent: Option<i64>,
    /// The last of this library's records that it covers.
    pub position: u64,
    /// It covers only the records that both sides have.
    pub is_partial: bool,
}

/// Each is one transaction at most, and may be repeated.
#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Takes some of the library's own edits into its records. `number` is 1 if there may be more.
    Capture,
    /// The `number` of captures that the edits made so far need at most.
    CountCaptures,
    /// `points`, newest first.
    Points,
    /// The next `records` after a position, with the position of the last as `number`.
    Changes(u64),
    /// Those `records` that exist.
    Records(Vec<Key>),
    /// Those `keys` that have no record.
    Lacking(Vec<Key>),
    /// The `keys` of the posts that a search finds.
    Matching(String),
    /// The `number` of active posts.
    CountPosts,
    /// Merges records into the library's own, for a `receipt`.
    Receive(Vec<Record>),
    /// The next `keys` of posts that wait for their files.
    WantedFiles(Option<Key>),
    /// Those `keys` whose posts have files, and the `ids` of these posts.
    HeldFiles(Vec<Key>),
    /// Does what had to wait until all records had arrived, for a `receipt`.
    Settle,
    /// Enters in the history the conflicts that the other side met.
    Note(Vec<Conflict>),
    /// The `labels` by which a person knows these things in this library.
    Labels(Vec<Key>),
    /// Stops waiting for the files of trashed posts, which the other side has deleted for good.
    GiveUpTrash,
    Finish(Point),
}

/// A request says which parts it fills.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Reply {
    pub records: Vec<Record>,
    pub keys: Vec<Key>,
    pub ids: Vec<PostId>,
    pub labels: Vec<String>,
    pub points: Vec<Point>,
    pub number: u64,
    pub receipt: Receipt,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Receipt {
    pub tally: Tally,
    pub conflicts: Vec<Conflict>,
}

/// What a sync did to one side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    pub added_posts: u64,
    pub changed_posts: u64,
    pub trashed_posts: u64,
    /// Changes to tags, pools and categories.
    pub others: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.added_posts += other.added_posts;
        self.changed_posts += other.changed_posts;
        self.trashed_posts += other.trashed_posts;
        self.others += other.others;
    }
}
