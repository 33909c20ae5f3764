//! What other programs say about a file: sidecars, embedded keywords and Hydrus clients.

use super::{CategoryName, FileName, NamedNote, Note, PoolName, Safety, TagName, Taken, Turn};

/// A tag as another program wrote it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ForeignTag {
    /// Free text such as `character:mira vale`. Its prefix may name a category.
    Text(String),
    /// A name that is never split, from a format that gives the category apart.
    /// The category is made if the library lacks it.
    Exact {
        name: TagName,
        category: Option<CategoryName>,
    },
}

/// A post's place in a pool, which is made if the library lacks it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PoolPlace {
    pub name: PoolName,
    pub category: Option<CategoryName>,
    /// Counted from 0. `None` is the end.
    pub position: Option<u32>,
}

/// A post of a booru. An address is the post's URL, or `site:12` if that is not known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SitePost {
    pub address: String,
    pub parent: Option<String>,
}

/// Something that files give to a post only once, so that a person can take it away for good.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extra {
    Album(PoolName),
    Note(NamedNote),
    /// From 1 to 5.
    Stars(u8),
    Favorite,
}

/// Facts to add to a post. Adding them takes nothing away from it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    pub tags: Vec<ForeignTag>,
    /// The keywords inside the file, which a later reading of it may correct.
    pub embedded_tags: Vec<ForeignTag>,
    /// Those that a person took off the post in the library that exported it.
    pub removed_tags: Vec<ForeignTag>,
    /// The tags that format 1 made of the same files, and that are none by today's reading.
    pub misread: Vec<ForeignTag>,
    /// The first of each pair implies the second.
    pub implications: Vec<(ForeignTag, ForeignTag)>,
    /// Keywords from broad to narrow. Each implies the one before it, and says which of several
    /// things a tag of that name is.
    pub keyword_paths: Vec<Vec<String>>,
    /// How many milliseconds each frame of an ugoira is shown.
    pub frame_times: Vec<u32>,
    /// The paths only tell tags apart, and make none imply another.
    pub implies_nothing: bool,
    pub safety: Option<Safety>,
    pub sources: Vec<String>,
    pub description: Option<String>,
    pub notes: Vec<Note>,
    pub named_notes: Vec<NamedNote>,
    /// Every record of the time taken, of which the best counts.
    pub taken: Vec<Taken>,
    pub is_private: bool,
    pub turn: Option<Turn>,
    /// With a turn, the EXIF number of the file's own orientation and that together, as XMP has it.
    pub orientation: Option<usize>,
    pub pools: Vec<PoolPlace>,
    pub site_posts: Vec<SitePost>,
    pub file_names: Vec<FileName>,
    pub extras: Vec<Extra>,
}

impl Annotations {
    pub fn stars(&self) -> Option<u8> {
        self.extras.iter().find_map(|extra| match extra {
            Extra::Stars(stars) => Some(*stars),
            _ => None,
        })
    }

    pub fn drop_implications(&mut self) {
        self.implications.clear();
        self.implies_nothing = !self.keyword_paths.is_empty();
    }
}
