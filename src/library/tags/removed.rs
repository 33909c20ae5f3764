//! All that there was of a tag before it was deleted or merged away, and bringing it back.

use serde::{Deserialize, Serialize};

use crate::{
    library::{Edit, categories},
    model::{CategoryId, CategoryKind, LinkKind, PostId, Result, TagId, Time},
    store::{self, Db, guesses::Learned},
};

pub type Link = (TagId, LinkKind, TagId);

#[derive(Serialize, Deserialize)]
pub struct RemovedTag {
    pub id: TagId,
    pub names: Vec<String>,
    category: CategoryId,
    pub spelling: String,
    pub description: String,
    created: Time,
    links: Vec<Link>,
    pub posts: Vec<PostId>,
    pub learned: Learned,
}

impl RemovedTag {
    pub fn read(db: &Db, id: TagId) -> Result<Self> {
        let row = store::tag::get(db, id)?;
        Ok(Self {
            id,
            names: store::names::of(db, id)?,
            category: row.category,
            spelling: row.spelling,
            description: row.description,
            created: row.revision.created,
            links: store::tag::links_with(db, id)?,
            posts: store::tag::posts_with(db, id)?,
            learned: Learned::read(db, id)?,
        })
    }

    /// Undoes a deletion. It says whether all came back, and gives `None` if nothing did.
    pub fn undelete(&self, edit: &Edit) -> Result<Option<bool>> {
        let names = edit.reclaimable_names(self.id, &self.names)?;
        if names.is_empty() {
            return Ok(None);
        }
        let has_links = self.make_again(edit, &names)?;
        for &post in &self.posts {
            edit.retag_back(post, &[self.id], &[])?;
        }
        self.learned.restore(edit.db, self.id)?;
        Ok(Some(has_links && names == self.names))
    }

    /// Makes it under its old id, by which earlier edits are undone, but on no post yet. Says
    /// whether all of its links came back.
    pub fn make_again(&self, edit: &Edit, names: &[String]) -> Result<bool> {
        let category = categories::or_default(edit.db, CategoryKind::Tag, self.category)?;
        let spelling = match store::tag::with_spelling(edit.db, &self.spelling)? {
            None => self.spelling.clone(),
            Some(_) => edit.free_spelling(&names[0], &category, None)?.to_string(),
        };
        let values = (category.id, spelling.as_str(), self.description.as_str());
        store::tag::insert_again(edit.db, self.id, values, self.created)?;
        store::names::set(edit.db, self.id, names)?;
        (names.iter()).try_for_each(|name| store::tagging::revive_name(edit.db, name))?;
        let mut is_complete = true;
        for &(tag, kind, other) in &self.links {
            let is_possible = store::tag::many(edit.db, &[tag, other])?.len() == 2
                && !(kind == LinkKind::Implication && store::tag::implies(edit.db, other, tag)?);
            is_complete &= is_possible && store::tag::link(edit.db, tag, kind, other)?;
        }
        edit.record_new_tag(self.id)?;
        Ok(is_complete)
    }
}
