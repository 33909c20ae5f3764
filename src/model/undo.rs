//! What is said of an edit that can be taken back, and of taking it back.

/// Random, so that an id from before a backup was restored does not name another edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct UndoId(pub u32);

pub struct Undoable {
    pub id: UndoId,
    /// How many posts, tags or pools really changed.
    pub count: u64,
}

pub struct Undone {
    /// How many posts, tags or pools changed back.
    pub count: u64,
    /// False if a part has been changed or deleted for good since, and so stays as it is.
    pub is_complete: bool,
}

impl Undone {
    pub const NOTHING: Self = Self {
        count: 0,
        is_complete: false,
    };
}

/// A value before and after an edit.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Changed<T>(pub T, pub T);

impl<T: Clone + PartialEq> Changed<T> {
    /// Sets the value back, and says whether it could: one that was changed again stays.
    pub fn revert(&self, value: &mut T) -> bool {
        let Self(before, after) = self;
        if value == after {
            value.clone_from(before);
        }
        value == before || before == after
    }
}
