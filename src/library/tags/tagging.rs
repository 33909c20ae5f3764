//! Making tags on demand, keeping their Hydrus spellings unique, and putting them on posts.

use std::collections::BTreeMap;

use crate::{
    library::Edit,
    model::{
        Category, CategoryKind, Change, Difference, PostId, Privilege, Resource, Result, Spelling,
        TagId, TagName, TagOrigin, fold,
    },
    store::{self, tag::TagRow},
};

/// What [`Edit::retag`] really changed on a post.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Retagged {
    pub added: Vec<TagId>,
    pub removed: Vec<TagId>,
}

impl Edit<'_> {
    /// The tags of these names. Those that the library lacks are made, in the default category.
    pub fn ensure_tags(&self, names: &[TagName]) -> Result<Vec<TagId>> {
        names.iter().map(|name| self.ensure_tag(name)).collect()
    }

    pub fn ensure_tag(&self, name: &TagName) -> Result<TagId> {
        match store::names::owner(self.db, name.as_ref())? {
            Some(id) => Ok(id),
            None => self.new_tag(
                name,
                &store::category::default(self.db, CategoryKind::Tag)?,
                None,
            ),
        }
    }

    /// Makes a tag with one name, which must be free, as must `spelling` if it is given.
    pub fn new_tag(
        &self,
        name: &TagName,
        category: &Category,
        spelling: Option<&Spelling>,
    ) -> Result<TagId> {
        self.require(Privilege::TagsCreate)?;
        let spelling = match spelling {
            Some(spelling) => spelling.clone(),
            None => self.free_spelling(name.as_ref(), category, None)?,
        };
        let id = store::tag::insert(self.db, category.id, spelling.as_ref(), self.now)?;
        store::names::set(self.db, id, &[name])?;
        self.record_new_tag(id)?;
        Ok(id)
    }

    /// The best spelling for a name that no tag but `own` has.
    pub fn free_spelling(
        &self,
        name: &str,
        category: &Category,
        own: Option<TagId>,
    ) -> Result<Spelling> {
        let prefix = Some(category.name.as_str()).filter(|_| !category.is_default);
        for spelling in Spelling::candidates(name, prefix) {
            let holder = store::tag::with_spelling(self.db, spelling.as_ref())?;
            if holder.is_none() || holder == own {
                return Ok(spelling);
            }
        }
        unreachable!("the candidates are endless, and the tags are not")
    }

    /// Makes the spellings of tags follow their new names or categories.
    pub fn respell_all(&self, ids: &[TagId]) -> Result<()> {
        let respell = |mut row: TagRow| {
            let name = store::names::of(self.db, row.id)?.swap_remove(0);
            let category = store::category::get(self.db, row.category)?;
            row.spelling = self
                .free_spelling(&name, &category, Some(row.id))?
                .to_string();
            store::tag::update(self.db, &row)
        };
        let work = || {
            store::tag::many(self.db, ids)?
                .into_iter()
                .try_for_each(respell)
        };
        self.keeping_key_rules(|tag| tag, work).map(drop)
    }

    /// Keeps files from bringing back the names that a tag is about to lose.
    pub fn retire_names(&self, id: TagId, kept: &[TagName]) -> Result<()> {
        for name in store::names::of(self.db, id)? {
            if kept.iter().all(|it| fold(it.as_ref()) != fold(&name)) {
                store::tagging::retire_name(self.db, &name, self.now)?;
            }
        }
        kept.iter()
            .try_for_each(|it| store::tagging::revive_name(self.db, it.as_ref()))
    }

    /// Adds and removes tags on a post, with a new version and an entry in the history if that
    /// changes anything. It reads nothing else of the post, so it suits bulk edits.
    pub fn retag(&self, post: PostId, add: &[TagId], remove: &[TagId]) -> Result<Retagged> {
        self.retag_by(store::tagging::remove, TagOrigin::Person, post, add, remove)
    }

    /// The same for an undo, after which files may still give the tags that it took off.
    pub fn retag_back(&self, post: PostId, add: &[TagId], remove: &[TagId]) -> Result<Retagged> {
        self.retag_by(
            store::tagging::take_back,
            TagOrigin::Person,
            post,
            add,
            remove,
        )
    }

    /// The same for an automatic tag.
    pub fn guess_tag(&self, post: PostId, tag: TagId) -> Result<Retagged> {
        self.retag_by(
            store::tagging::take_back,
            TagOrigin::Guess,
            post,
            &[tag],
            &[],
        )
    }

    fn retag_by(
        &self,
        take_off: fn(&store::Db, PostId, TagId) -> Result<bool>,
        origin: TagOrigin,
        post: PostId,
        add: &[TagId],
        remove: &[TagId],
    ) -> Result<Retagged> {
        let mut done = Retagged::default();
        for &tag in remove {
            done.removed
                .extend(take_off(self.db, post, tag)?.then_some(tag));
        }
        for &tag in add {
            done.added
                .extend(store::tagging::add(self.db, post, tag, origin)?.then_some(tag));
        }
        if done != Retagged::default() {
            let names = |tags: &[TagId]| -> Result<Vec<_>> {
                tags.iter()
                    .map(|&tag| Ok(store::names::of(self.db, tag)?.swap_remove(0).into()))
                    .collect()
            };
            let difference = Difference::List {
                added: names(&done.added)?,
                removed: names(&done.removed)?,
            };
            let differences = BTreeMap::from([("tags".to_owned(), difference)]);
            self.record(Resource::Post, post, Change::Modified(differences))?;
            store::revision::bump(self.db, post, self.now)?;
        }
        Ok(done)
    }
}
