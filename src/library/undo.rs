//! Taking an edit back. Each kind of edit records what it really changed, in its own transaction.

use serde::{Deserialize, Serialize};

use super::{
    Edit, Library,
    categories::merge::CategoryMerge,
    duplicates::review::Reviews,
    meaning::learned_tags::TagVerdicts,
    pools::merge::PoolMerge,
    posts::{
        bulk_undo::BulkChanges, merge::PostMerge, privacy::PrivacyChange,
        replaced_files::FileChange, trash_review::Restored,
    },
    tags::{changes::TagChanges, merge::TagMerge},
};
use crate::{
    model::{Actor, Privilege, Problem, Result, Subject, UndoId, Undoable, Undone},
    store,
};

macro_rules! records {
    ($($kind:ident),*) => {
        #[derive(Serialize, Deserialize)]
        pub enum Record {
            $($kind(Box<$kind>),)*
        }

        $(impl From<$kind> for Record {
            fn from(record: $kind) -> Self {
                Self::$kind(Box::new(record))
            }
        })*

        impl Record {
            fn undo(&self, edit: &mut Edit) -> Result<Undone> {
                match self {
                    $(Self::$kind(record) => record.undo(edit),)*
                }
            }
        }
    };
}

records!(
    BulkChanges,
    CategoryMerge,
    FileChange,
    PoolMerge,
    PostMerge,
    PrivacyChange,
    Restored,
    Reviews,
    TagChanges,
    TagVerdicts,
    TagMerge
);

impl Library {
    /// Reverses what an edit of this user's changed. What has been changed again since stays.
    pub fn undo(&self, actor: &Actor, id: UndoId) -> Result<Undone> {
        // The edit may have moved its posts out of the actor's sight.
        self.write(&actor.seeing_all(), |edit| {
            let found = store::undo::take(edit.db, id, actor.user_id())?;
            let (privileges, record): (Vec<Privilege>, Record) = found.ok_or_else(|| {
                let message = "That edit cannot be undone. It has been already, or it is someone \
                    else's, or it is too old. The history shows what it changed.";
                Problem::NotFound.of(Subject::Request, message)
            })?;
            (privileges.into_iter()).try_for_each(|privilege| edit.require(privilege))?;
            record.undo(edit)
        })
    }
}

impl Edit<'_> {
    /// Lets the actor undo this edit, for as long as they have the privileges that it took.
    pub fn keep_for_undo(
        &self,
        privileges: &[Privilege],
        count: u64,
        record: impl Into<Record>,
    ) -> Result<Undoable> {
        let id = UndoId(rand::random_range(1..=u32::MAX));
        let record = (privileges, record.into());
        store::undo::insert(self.db, id, self.actor.user_id(), &record)?;
        Ok(Undoable { id, count })
    }
}
