//! Posts: one file each, with all that people have said about it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Comment, Content, Format, PoolSummary, PostId, PostType, Problem, Result, Revision, Sha256,
    Subject, TagSummary, Taken, Time, Turn, UserId, UserSummary, keywords,
};

keywords! {
    pub enum PostState("a post's state", Subject::Post) {
        Active = "active",
        /// Restorable: the bytes and all else are kept.
        Trashed = "trashed",
        /// No bytes, and a record that they are unwanted.
        Deleted = "deleted",
        /// No bytes, and perhaps no more than a SHA-256.
        Known = "known",
    }
}

impl PostState {
    pub const fn has_bytes(self) -> bool {
        matches!(self, Self::Active | Self::Trashed)
    }
}

keywords! {
    #[derive(Default)]
    pub enum Safety("a safety", Subject::Safety) {
        #[default]
        Safe = "safe",
        Sketchy = "sketchy",
        Unsafe = "unsafe",
    }
}

keywords! {
    pub enum Flag("a flag", Subject::Flag) {
        Loop = "loop",
        Sound = "sound",
    }
}

/// One user's vote on a post or a comment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Score {
    Down = -1,
    #[default]
    Neutral = 0,
    Up = 1,
}

impl Score {
    pub fn parse(value: i64) -> Result<Self> {
        match value {
            -1 => Ok(Self::Down),
            0 => Ok(Self::Neutral),
            1 => Ok(Self::Up),
            _ => {
                let message = format!("{value} is not a score. Use -1, 0 or 1.");
                Err(Problem::Invalid.of(Subject::Score, message))
            }
        }
    }
}

/// Text drawn on a part of the picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Note {
    /// Points as fractions of the width and the height.
    #[serde(serialize_with = "serialize_polygon")]
    pub polygon: Vec<[f64; 2]>,
    pub text: String,
}

impl Note {
    pub fn validate(&self) -> Result<()> {
        let inside = |value: &f64| (0.0..=1.0).contains(value);
        let fault = if self.text.is_empty() {
            "A note needs some text."
        } else if self.polygon.len() < 3 {
            "A note's polygon needs at least three points."
        } else if !self.polygon.iter().flatten().all(inside) {
            "A note's points must lie on the picture: give each coordinate from 0 to 1."
        } else {
            return Ok(());
        };
        Err(Problem::Invalid.of(Subject::Note, fault))
    }
}

/// Writes the picture's edges as `0` and `1`, which is how clients send them.
fn serialize_polygon<S: serde::Serializer>(
    polygon: &[[f64; 2]],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let number = |value: f64| match value {
        0.0 => serde_json::Value::from(0),
        1.0 => serde_json::Value::from(1),
        _ => serde_json::Value::from(value),
    };
    serializer.collect_seq(polygon.iter().map(|point| point.map(number)))
}

/// Text about the whole file, under a name. The booru APIs do not see it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NamedNote {
    pub name: String,
    pub text: String,
}

/// A post's own row, with its content.
#[derive(Clone, Debug, PartialEq)]
pub struct Post {
    pub id: PostId,
    pub state: PostState,
    pub sha256: Sha256,
    /// `None` only for a post whose bytes the library has never seen.
    pub content: Option<Content>,
    /// Its file was in place in a folder, and was not there at the last scan.
    pub offline: bool,
    pub revision: Revision,
    pub safety: Safety,
    pub flags: Vec<Flag>,
    pub inbox: bool,
    /// Only its uploader sees it.
    pub is_private: bool,
    pub uploader: Option<UserSummary>,
    pub description: String,
    /// A number that is new for each thumbnail uploaded.
    pub custom_thumbnail: Option<u32>,
    /// It applies to thumbnails and display copies. Sizes and notes are those of the original.
    pub turn: Turn,
    /// From 1 to 5, or 0 for none. It is a rating, which is not written with the post.
    pub stars: u8,
    pub taken: Option<Taken>,
    /// The file's time where it was imported from.
    pub modified: Option<Time>,
    pub archived: Option<Time>,
    pub removed: Option<Time>,
    pub removal_reason: Option<String>,
}

impl Post {
    pub fn uploader_id(&self) -> Option<UserId> {
        self.uploader.as_ref().map(|user| user.id)
    }

    pub fn is_still(&self) -> bool {
        (self.content.as_ref()).is_some_and(|it| it.media.kind == PostType::Image)
    }

    pub fn summary(&self) -> PostSummary {
        let preview = self.content.as_ref().map(|it| it.media.preview_format());
        PostSummary {
            id: self.id,
            state: self.state,
            is_private: self.is_private,
            sha256: self.sha256,
            preview_format: preview.unwrap_or(Format::Jpeg),
            custom_thumbnail: self.custom_thumbnail,
            turn: self.turn,
        }
    }
}

/// Enough of a post to address its files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PostSummary {
    pub id: PostId,
    pub state: PostState,
    pub is_private: bool,
    pub sha256: Sha256,
    pub preview_format: Format,
    pub custom_thumbnail: Option<u32>,
    pub turn: Turn,
}

/// Which of a post's details to read. Each costs one statement for a whole page of posts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PostParts {
    pub tags: bool,
    pub sources: bool,
    pub notes: bool,
    pub relations: bool,
    /// Each user's vote. Their sum is known without it, except within a write.
    pub scores: bool,
    pub favorites: bool,
    pub features: bool,
    pub comments: bool,
    pub pools: bool,
}

impl PostParts {
    pub const ALL: Self = Self {
        tags: true,
        sources: true,
        notes: true,
        relations: true,
        scores: true,
        favorites: true,
        features: true,
        comments: true,
        pools: true,
    };
}

/// A post with its details as one viewer sees them. Parts that were not asked for are empty.
#[derive(Clone, Debug, PartialEq)]
pub struct PostDetails {
    pub post: Post,
    /// The stored tags, by category and then by name.
    pub tags: Vec<Arc<TagSummary>>,
    pub sources: Vec<String>,
    pub notes: Vec<Note>,
    pub named_notes: Vec<NamedNote>,
    pub relations: Vec<PostSummary>,
    pub score: i32,
    pub own_score: Score,
    pub favorited_by: Vec<UserSummary>,
    pub own_favorite: bool,
    pub is_blacklisted: bool,
    /// Each time that it was featured, earliest first.
    pub features: Vec<Time>,
    pub comments: Vec<Comment>,
    pub pools: Vec<PoolSummary>,
}

impl From<Post> for PostDetails {
    fn from(post: Post) -> Self {
        Self {
            post,
            tags: Vec::new(),
            sources: Vec::new(),
            notes: Vec::new(),
            named_notes: Vec::new(),
            relations: Vec::new(),
            score: 0,
            own_score: Score::Neutral,
            favorited_by: Vec::new(),
            own_favorite: false,
            is_blacklisted: false,
            features: Vec::new(),
            comments: Vec::new(),
            pools: Vec::new(),
        }
    }
}

/// The post on the front page: which, who put it there, and when.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Feature {
    pub post: PostId,
    pub user: Option<UserSummary>,
    pub time: Time,
}
