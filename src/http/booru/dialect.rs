//! What differs between szurubooru and oxibooru, apart from their errors.

use crate::{
    library::{MergedNames, WhenInUse},
    model::{HashKind, Revision, Time, Version},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Szurubooru,
    Oxibooru,
}

impl Dialect {
    fn pick<T>(self, szurubooru: T, oxibooru: T) -> T {
        match self {
            Self::Szurubooru => szurubooru,
            Self::Oxibooru => oxibooru,
        }
    }

    pub fn version(self, revision: &Revision) -> Version {
        self.pick(
            Version::Number(revision.number),
            Version::Time(revision.changed()),
        )
    }

    /// oxibooru counts the creation as an edit.
    pub fn edited(self, revision: &Revision) -> Option<Time> {
        self.pick(revision.edited, Some(revision.changed()))
    }

    pub fn checksum(self) -> HashKind {
        self.pick(HashKind::Sha1, HashKind::Blake3)
    }

    /// Text that may be empty, which szurubooru writes as null.
    pub fn text<T: AsRef<str>>(self, text: T) -> Option<T> {
        Some(text).filter(|text| self == Self::Oxibooru || !text.as_ref().is_empty())
    }

    /// Whether the reply to a registration counts the user's votes, which are none, or hides them.
    pub fn shows_votes_of_new_user(self) -> bool {
        self.pick(false, true)
    }

    pub fn category_in_use(self) -> WhenInUse {
        self.pick(WhenInUse::Refuse, WhenInUse::MoveToDefault)
    }

    pub fn merged_names(self) -> MergedNames {
        self.pick(MergedNames::Drop, MergedNames::KeepAsAliases)
    }
}
