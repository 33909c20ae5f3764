//! Hydrus's services: the standard ones, which are views of the library, and added ratings.

use super::{PostState, RatingServiceId, fold};

macro_rules! services {
    ($($variant:ident = $key:literal, $number:literal, $names:expr;)*) => {
        /// A service that every library has.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Service {
            $($variant,)*
        }

        impl Service {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The same in every Hydrus, so clients have it built in.
            pub const fn key(self) -> &'static [u8] {
                match self {
                    $(Self::$variant => $key,)*
                }
            }

            /// Hydrus's number for its type.
            pub const fn type_number(self) -> u8 {
                match self {
                    $(Self::$variant => $number,)*
                }
            }

            /// The first is shown. A second is another that Hydrus has for it.
            const fn names(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &$names,)*
                }
            }
        }
    };
}

services! {
    MyTags = b"local tags", 5, ["my tags", Self::DOWNLOADER_TAGS];
    AllKnownTags = b"all known tags", 10, ["all known tags"];
    MyFiles = b"local files", 2, ["my files"];
    AllMyFiles = b"all local media", 21, ["all my files", "combined local file domains"];
    AllLocalFiles = b"all local files", 15, ["all local files", "hydrus local file storage"];
    Trash = b"trash", 14, ["trash"];
    Updates = b"repository updates", 20, ["repository updates"];
    AllKnownFiles = b"all known files", 11, ["all known files"];
    Favourites = b"favourites", 7, ["favourites"];
}

impl Service {
    /// The name and the key of Hydrus's second tag service, which here is "my tags" too.
    pub const DOWNLOADER_TAGS: &str = "downloader tags";

    pub const fn name(self) -> &'static str {
        self.names()[0]
    }

    pub fn with_key(key: &[u8]) -> Option<Self> {
        let alias = (key == Self::DOWNLOADER_TAGS.as_bytes()).then_some(Self::MyTags);
        alias.or_else(|| Self::ALL.iter().copied().find(|it| it.key() == key))
    }

    /// In any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let folded = fold(name);
        let mut all = Self::ALL.iter().copied();
        all.find(|it| it.names().contains(&folded.as_str()))
    }

    /// The states of the posts that are in it. `None` if it is no file domain.
    pub const fn current_states(self) -> Option<&'static [PostState]> {
        match self {
            Self::MyFiles | Self::AllMyFiles => Some(&[PostState::Active]),
            Self::AllLocalFiles => Some(&[PostState::Active, PostState::Trashed]),
            Self::Trash => Some(&[PostState::Trashed]),
            Self::Updates => Some(&[]),
            Self::AllKnownFiles => Some(PostState::ALL),
            Self::MyTags | Self::AllKnownTags | Self::Favourites => None,
        }
    }

    /// The states of the posts that count as deleted from it.
    pub const fn deleted_states(self) -> &'static [PostState] {
        match self {
            Self::MyFiles | Self::AllMyFiles => &[PostState::Trashed, PostState::Deleted],
            Self::AllLocalFiles => &[PostState::Deleted],
            _ => &[],
        }
    }

    /// Whether it is a place where a post in this state is. "All known files" is no place.
    pub fn holds(self, state: PostState) -> bool {
        self != Self::AllKnownFiles && self.current_states().is_some_and(|it| it.contains(&state))
    }

    pub fn has_lost(self, state: PostState) -> bool {
        self.deleted_states().contains(&state)
    }
}

/// A way of rating posts. Its ratings are shared by all users.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RatingService {
    pub id: RatingServiceId,
    /// Random, so that a client cannot mistake another library's service for it.
    pub key: [u8; 32],
    pub name: String,
    pub scale: Scale,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// From no star to this many. A post may also have no rating.
    Stars(u8),
    /// Hydrus's inc/dec: a number from 0, which is what every post starts with.
    Counter,
}

impl Scale {
    pub const MOST_STARS: u8 = 20;

    pub const fn max_stars(self) -> Option<u8> {
        match self {
            Self::Stars(most) => Some(most),
            Self::Counter => None,
        }
    }
}
