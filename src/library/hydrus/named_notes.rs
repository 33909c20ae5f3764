//! Setting and deleting named notes. The booru APIs do not see them, so no version changes.

use crate::{
    library::{
        Library,
        posts::{self, file_refs},
    },
    model::{Actor, FileRef, NamedNote, NamedTexts, NoteMerge, PostParts, Privilege, Result},
    store,
};

impl Library {
    /// Returns the notes that were written. Without `merge`, those are the given ones.
    pub fn set_named_notes(
        &self,
        actor: &Actor,
        file: FileRef,
        mut notes: NamedTexts,
        merge: Option<NoteMerge>,
    ) -> Result<NamedTexts> {
        self.require(actor, Privilege::PostsEditNotes)?;
        self.write(actor, |edit| {
            let id = edit.find_or_insert(file)?.id;
            edit.require_may_change(id)?;
            if let Some(merge) = merge {
                let parts = PostParts {
                    notes: true,
                    ..PostParts::default()
                };
                let held = posts::stored_details(edit.db, id, parts)?.named_notes;
                let held = held.into_iter().map(|note| (note.name, note.text));
                notes = merge.changes(held.collect(), notes);
            }
            for (name, text) in notes.clone() {
                store::post::set_named_note(edit.db, id, &NamedNote { name, text })?;
            }
            Ok(notes)
        })
    }

    pub fn delete_named_notes(&self, actor: &Actor, file: FileRef, names: &[String]) -> Result<()> {
        self.require(actor, Privilege::PostsEditNotes)?;
        self.write(actor, |edit| {
            let Some(post) = file_refs::find(edit.db, file)? else {
                return Ok(());
            };
            edit.require_may_change(post.id)?;
            let mut names = names.iter();
            names.try_for_each(|name| store::post::delete_named_note(edit.db, post.id, name))
        })
    }
}
