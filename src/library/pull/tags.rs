//! Saving pulled categories and tags: a booru's, and Hydrus's siblings and parents.

use super::{Saved, Times};
use crate::{
    library::{Edit, Library, categories::PLAIN_COLOR, tags::namespaces::find_in_any_namespace},
    model::{
        Actor, Category, CategoryKind, CategoryName, Color, Error, LinkKind, Problem, Result,
        Spelling, Subject, TagId, TagName,
    },
    store,
};

pub struct RemoteCategory {
    pub kind: CategoryKind,
    pub name: CategoryName,
    pub color: Option<Color>,
    pub order: Option<i32>,
    pub is_default: bool,
}

pub struct RemoteTag {
    /// Never empty.
    pub names: Vec<TagName>,
    pub category: Option<CategoryName>,
    pub description: String,
    pub links: Vec<(LinkKind, TagName)>,
    pub times: Times,
}

/// A Hydrus tag that is the ideal among its siblings.
pub struct RemoteSpelling {
    pub ideal: Spelling,
    pub siblings: Vec<Spelling>,
    /// Nearest first, so that those which follow from the nearer ones need no link of their own.
    pub ancestors: Vec<Spelling>,
}

impl Library {
    /// A category that is here keeps its look, unless no one has edited or used it yet.
    pub fn save_pulled_categories(
        &self,
        actor: &Actor,
        categories: &[RemoteCategory],
    ) -> Result<()> {
        self.save_pulled(actor, |edit| {
            let is_untouched = |category: &Category| {
                Result::<_>::Ok(
                    category.revision.edited.is_none()
                        && store::category::members(edit.db, category)?.is_empty(),
                )
            };
            for remote in categories {
                let color = remote.color.as_ref().map_or(PLAIN_COLOR, AsRef::as_ref);
                let mut category = edit.ensure_category(remote.kind, &remote.name, color)?;
                if is_untouched(&category)? {
                    color.clone_into(&mut category.color);
                    category.order = remote.order.unwrap_or(category.order);
                    store::category::update(edit.db, &category)?;
                }
                if remote.is_default
                    && is_untouched(&store::category::default(edit.db, remote.kind)?)?
                {
                    store::category::set_default(edit.db, remote.kind, category.id)?;
                }
            }
            Ok(())
        })
    }

    /// Links are made once all of the tags exist, so they may come in any order.
    pub fn save_pulled_tags(&self, actor: &Actor, tags: &[RemoteTag]) -> Result<Vec<Saved>> {
        self.save_pulled(actor, |edit| {
            let found: Vec<_> = tags
                .iter()
                .map(|tag| edit.find_or_begin_tag(tag))
                .collect::<Result<_>>()?;
            let complete = |(tag, (id, is_new))| edit.complete_tag(id, is_new, tag);
            tags.iter().zip(found).map(complete).collect()
        })
    }

    pub fn has_spelling(&self, spelling: &Spelling) -> Result<bool> {
        self.store
            .read(|db| Ok(find_in_any_namespace(db, spelling)?.is_some()))
    }

    /// Siblings become aliases, and parents implications. A tag's ancestors should come before it.
    pub fn save_pulled_spellings(
        &self,
        actor: &Actor,
        tags: &[RemoteSpelling],
    ) -> Result<Vec<Saved>> {
        self.save_pulled(actor, |edit| {
            let save_pulled = |tag| match edit.save_pulled_spelling(tag) {
                Err(error) if error.problem == Problem::Invalid => Ok(Saved {
                    is_new: false,
                    left_out: vec![error],
                }),
                other => other,
            };
            tags.iter().map(save_pulled).collect()
        })
    }
}

impl Edit<'_> {
    /// The tag that has one of the names, or else a new one, which is not in the history yet.
    fn find_or_begin_tag(&self, tag: &RemoteTag) -> Result<(TagId, bool)> {
        for name in &tag.names {
            if let Some(id) = store::names::owner(self.db, name.as_ref())? {
                return Ok((id, false));
            }
        }
        let category = self.named_category(CategoryKind::Tag, tag.category.as_ref())?;
        let spelling = self.free_spelling(tag.names[0].as_ref(), &category, None)?;
        let id = store::tag::insert(self.db, category.id, spelling.as_ref(), self.now)?;
        self.rename(id, &tag.names, Subject::Tag)?;
        Ok((id, true))
    }

    fn complete_tag(&self, id: TagId, is_new: bool, tag: &RemoteTag) -> Result<Saved> {
        let mut left_out = Vec::new();
        let aliases = self.free_names(id, &tag.names, &mut left_out)?;
        let present = store::tag::links(self.db, &[id])?;
        let mut links = Vec::new();
        for (kind, name) in &tag.links {
            let other = self.ensure_tag(name)?;
            if *kind == LinkKind::Implication && store::tag::implies(self.db, other, id)? {
                let message = format!("Its implication `{name}` would close a cycle.");
                left_out.push(Problem::Cycle.of(Subject::TagLink, message));
            } else if other != id && !present.contains(&(id, *kind, other)) {
                links.push((*kind, other));
            }
        }
        let mut row = store::tag::get(self.db, id)?;
        let category = self.named_category(CategoryKind::Tag, tag.category.as_ref())?;
        let is_moved =
            !category.is_default && store::category::get(self.db, row.category)?.is_default;
        let is_described = row.description.is_empty() && !tag.description.is_empty();
        let is_changed = is_moved || is_described || !aliases.is_empty() || !links.is_empty();
        let apply = |edit: &Self| {
            if is_described {
                row.description.clone_from(&tag.description);
            }
            if is_moved {
                row.category = category.id;
            }
            store::tag::update(edit.db, &row)?;
            if is_moved {
                edit.respell_all(&[id])?;
            }
            edit.add_aliases(id, aliases)?;
            links
                .iter()
                .try_for_each(|&(kind, other)| store::tag::link(edit.db, id, kind, other).map(drop))
        };
        if is_new {
            apply(self)?;
            self.backdate(id, tag.times)?;
            self.record_new_tag(id)?;
        } else if is_changed {
            self.change_tag(id, apply)?;
        }
        Ok(Saved { is_new, left_out })
    }

    fn save_pulled_spelling(&self, tag: &RemoteSpelling) -> Result<Saved> {
        let is_new = find_in_any_namespace(self.db, &tag.ideal)?.is_none();
        let id = self.tag_with_exact_spelling(&tag.ideal)?;
        let mut left_out = Vec::new();
        let category = store::category::get(self.db, store::tag::get(self.db, id)?.category)?;
        let prefixes = store::category::prefixes(self.db, &category)?;
        let mut names: Vec<TagName> = Vec::new();
        for sibling in tag.siblings.iter().map(Spelling::plain) {
            let prefixed = sibling
                .split_once(':')
                .filter(|it| prefixes.iter().any(|prefix| prefix == it.0));
            let name = prefixed.map_or(sibling, |it| it.1).replace(' ', "_");
            name.parse()
                .map(|name| names.push(name))
                .unwrap_or_else(|error| left_out.push(error));
        }
        let aliases = self.free_names(id, &names, &mut left_out)?;
        if !aliases.is_empty() {
            self.change_tag(id, |edit| edit.add_aliases(id, aliases))?;
        }
        for ancestor in &tag.ancestors {
            match self.imply(id, self.tag_with_exact_spelling(ancestor)?) {
                Err(
                    error @ Error {
                        problem: Problem::Cycle,
                        ..
                    },
                ) => left_out.push(error),
                other => other?,
            }
        }
        Ok(Saved { is_new, left_out })
    }

    pub fn add_aliases<Id: store::names::Named>(&self, id: Id, aliases: Vec<String>) -> Result<()> {
        if aliases.is_empty() {
            return Ok(());
        }
        store::names::set(
            self.db,
            id,
            &[store::names::of(self.db, id)?, aliases].concat(),
        )
    }
}
