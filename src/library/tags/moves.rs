//! Moving a tag to another category, and taking that back.

use serde::{Deserialize, Serialize};

use crate::{
    library::{Edit, categories},
    model::{CategoryId, CategoryKind, Changed, Result, TagId},
    store::{self, tag::TagRow},
};

#[derive(Serialize, Deserialize)]
pub struct TagMove {
    tag: TagId,
    category: Changed<CategoryId>,
    old_spelling: String,
}

impl Edit<'_> {
    /// `None` if it is there already.
    pub fn move_tag(&self, id: TagId, category: CategoryId) -> Result<Option<TagMove>> {
        let mut row = store::tag::get(self.db, id)?;
        let Some(moved) = TagMove::new(&row, category) else {
            return Ok(None);
        };
        row.category = category;
        let work = || {
            self.change_tag(id, |edit| {
                store::tag::update(edit.db, &row)?;
                edit.respell_all(&[id])
            })
        };
        self.keeping_key_rules(|tag| tag, work)?;
        Ok(Some(moved))
    }
}

impl TagMove {
    /// `None` if that is its category.
    pub fn new(before: &TagRow, category: CategoryId) -> Option<Self> {
        (before.category != category).then(|| Self {
            tag: before.id,
            category: Changed(before.category, category),
            old_spelling: before.spelling.clone(),
        })
    }

    /// Says whether it could: a tag that has been moved again stays.
    pub fn undo(&self, edit: &Edit) -> Result<bool> {
        let Changed(before, after) = self.category;
        let found = store::tag::many(edit.db, &[self.tag])?.pop();
        let Some(mut row) = found.filter(|it| it.category == after) else {
            return Ok(false);
        };
        row.category = categories::or_default(edit.db, CategoryKind::Tag, before)?.id;
        let holder = store::tag::with_spelling(edit.db, &self.old_spelling)?;
        let is_as_it_was = row.category == before && holder.is_none_or(|it| it == row.id);
        if is_as_it_was {
            row.spelling.clone_from(&self.old_spelling);
        }
        let work = || {
            edit.change_tag(row.id, |edit| {
                store::tag::update(edit.db, &row)?;
                edit.respell_all((!is_as_it_was).then_some(row.id).as_slice())
            })
        };
        edit.keeping_key_rules(|tag| tag, work)?;
        Ok(row.category == before)
    }
}
