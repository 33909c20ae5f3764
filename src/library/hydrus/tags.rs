//! Tags as Hydrus clients know them, by their spellings: on files, related, suggested, favourite.

use std::{cell::OnceCell, sync::Arc};

use crate::{
    library::{
        Edit, Library,
        tags::{foreign::find_by_spelling, namespaces::Namespaces},
    },
    model::{
        Actor, FileRef, Key, PostId, PostState, Privilege, Result, Spelling, TagId, TagSummary,
    },
    search::{Counting, View},
    store,
};

/// Tags to put on files and to take off them. One that is in both lists is put on.
pub struct Retagging {
    pub add: Vec<Spelling>,
    pub delete: Vec<Spelling>,
    /// Whether to add a tag even to a file that it was deleted from.
    pub overrides_deletions: bool,
    /// Whether to record a deletion even for a file that lacked the tag.
    pub records_absent: bool,
}

/// What a tag is shown as, and what is linked to that by aliases and implications.
pub struct Relatives {
    pub ideal: String,
    /// With the ideal one.
    pub siblings: Vec<String>,
    pub ancestors: Vec<String>,
    pub descendants: Vec<String>,
}

/// A change to the favourite tags.
pub struct FavoritesEdit {
    /// Whether to start from none.
    pub clear: bool,
    pub add: Vec<Spelling>,
    pub remove: Vec<Spelling>,
}

/// A spelling that a client gave, with the tag that it stands for.
struct ResolvedTag<'a> {
    given: &'a Spelling,
    /// Empty while there is no such tag. One is made only when a file gets it.
    tag: OnceCell<(TagId, Namespaces)>,
    /// That of the tag itself, if `given` is an alias. Deletions are recorded under it.
    own: String,
}

impl Library {
    pub fn retag_files(&self, actor: &Actor, files: &[FileRef], change: &Retagging) -> Result<()> {
        self.require(actor, Privilege::PostsEditTags)?;
        self.write(actor, |edit| {
            let (add, delete) = (edit.resolved(&change.add)?, edit.resolved(&change.delete)?);
            for post in edit.files_to_change(files)? {
                edit.retag_file(post.id, &add, &delete, change)?;
            }
            Ok(())
        })
    }

    pub fn tag_relatives(&self, actor: &Actor, tags: &[Spelling]) -> Result<Vec<Relatives>> {
        self.require(actor, Privilege::TagsView)?;
        self.view(actor, |view| {
            tags.iter().map(|tag| relatives(view, tag)).collect()
        })
    }

    /// The tags that fit some typed text and that the key may search for, commonest first.
    pub fn suggest_tags(
        &self,
        actor: &Actor,
        key: &Key,
        text: &str,
        states: &[PostState],
        counting: Counting,
    ) -> Result<Vec<(Arc<TagSummary>, u64)>> {
        self.require(actor, Privilege::TagsList)?;
        let Some(text) = Spelling::clean(text) else {
            return Ok(Vec::new());
        };
        let mut tags = self.view(actor, |view| view.complete(&text, states, counting))?;
        tags.retain(|(tag, _)| key.grant.tags.permits(&[&tag.spelling]));
        tags.sort_unstable_by(|(a, of_a), (b, of_b)| (of_b, &a.spelling).cmp(&(of_a, &b.spelling)));
        Ok(tags)
    }

    pub fn favorite_tags(&self, actor: &Actor) -> Result<Vec<String>> {
        self.require(actor, Privilege::TagsList)?;
        self.view(actor, |view| {
            let mut favorites = store::tag_spelling::favorites(view.db)?;
            favorites.retain(
                |spelling| match store::tag::with_spelling(view.db, spelling) {
                    Ok(Some(id)) => view.tag(id).is_some(),
                    _ => !view.has_limit(),
                },
            );
            Ok(favorites)
        })
    }

    pub fn edit_favorite_tags(&self, actor: &Actor, change: &FavoritesEdit) -> Result<Vec<String>> {
        self.require(actor, Privilege::PostsEditTags)?;
        self.store.write(|db| {
            if change.clear {
                store::tag_spelling::clear_favorites(db)?;
            }
            for (tags, favorite) in [(&change.add, true), (&change.remove, false)] {
                for tag in tags {
                    store::tag_spelling::set_favorite(db, tag.as_ref(), favorite)?;
                }
            }
            Ok(())
        })?;
        self.favorite_tags(actor)
    }
}

impl Edit<'_> {
    fn resolved<'a>(&self, spellings: &'a [Spelling]) -> Result<Vec<ResolvedTag<'a>>> {
        let resolve = |given: &'a Spelling| {
            let (tag, own) = match find_by_spelling(self.db, given)? {
                Some(id) => {
                    let namespaces = Namespaces::of(self.db, id)?;
                    let own = namespaces.read_back(given);
                    ((id, namespaces).into(), own)
                }
                None => (OnceCell::new(), given.to_string()),
            };
            Ok(ResolvedTag { given, tag, own })
        };
        spellings.iter().map(resolve).collect()
    }

    fn retag_file(
        &self,
        post: PostId,
        add: &[ResolvedTag],
        delete: &[ResolvedTag],
        rules: &Retagging,
    ) -> Result<()> {
        let (mut added, mut wanted) = (Vec::new(), Vec::new());
        for resolved in add {
            if rules.overrides_deletions || !self.was_deleted(post, resolved)? {
                if resolved.tag.get().is_none() {
                    let tag = self.tag_for_spelling(resolved.given)?;
                    resolved.tag.set((tag, Namespaces::of(self.db, tag)?)).ok();
                }
                added.extend(resolved.tag.get().map(|it| it.0));
                wanted.push(resolved);
            }
        }
        let spellings = wanted.iter().map(|it| it.given);
        self.write_namespaces(post, &Vec::from_iter(added.iter().copied().zip(spellings)))?;
        let mut removed = Vec::new();
        for resolved in delete
            .iter()
            .filter(|it| wanted.iter().all(|other| other.own != it.own))
        {
            let mut was_there = false;
            if let Some((tag, namespaces)) = resolved.tag.get() {
                was_there = store::tagging::has(self.db, post, *tag)?;
                if namespaces.erase(self.db, post, resolved.given)? && !added.contains(tag) {
                    removed.push(*tag);
                }
            }
            if rules.records_absent || was_there {
                store::tag_spelling::set_deleted(self.db, post, &resolved.own, true)?;
            }
        }
        self.retag(post, &added, &removed)?;
        for spelling in wanted.iter().flat_map(|it| [it.given.as_ref(), &it.own]) {
            store::tag_spelling::set_deleted(self.db, post, spelling, false)?;
        }
        Ok(())
    }

    /// A record may be from before the spelling became an alias.
    fn was_deleted(&self, post: PostId, resolved: &ResolvedTag) -> Result<bool> {
        Ok(
            store::tag_spelling::was_deleted(self.db, post, &resolved.own)?
                || store::tag_spelling::was_deleted(self.db, post, resolved.given.as_ref())?,
        )
    }
}

fn relatives(view: &View, asked: &Spelling) -> Result<Relatives> {
    let spellings = |ids: Vec<TagId>| {
        let tags = ids.into_iter().filter_map(|id| view.tag(id));
        tags.map(|tag| tag.spelling.to_string()).collect()
    };
    let mut relatives = Relatives {
        ideal: asked.to_string(),
        siblings: vec![asked.to_string()],
        ancestors: Vec::new(),
        descendants: Vec::new(),
    };
    if let Some(tag) = find_by_spelling(view.db, asked)?.and_then(|id| view.tag(id)) {
        relatives.ideal = tag.spelling.to_string();
        relatives.siblings.push(tag.spelling.to_string());
        let aliases = tag.alias_spellings().map(|alias| alias.to_string());
        relatives.siblings.extend(aliases);
        relatives.ancestors = spellings(view.implied(&[tag.id]));
        relatives.descendants = spellings(view.implying(tag.id));
    }
    Ok(relatives)
}
