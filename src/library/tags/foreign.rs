//! Finding or making the tag that a sidecar, a tag box or a Hydrus client means.
//!
//! Spaces become underscores. A prefix becomes the category if it is an existing or a usual one,
//! and is otherwise part of the name, as in `re:zero`. Several prefixes may stand for one category:
//! `artist` and `creator`, or the names of categories that were merged.

use super::namespaces::find_in_any_namespace;
use crate::{
    library::Edit,
    model::{
        Category, CategoryKind, CategoryName, ForeignTag, Post, Privilege, Result, Spelling, TagId,
        TagName, TagOrigin, fold, underscored,
    },
    store::{self, Db},
};

/// The prefixes that make a category of their own, each with its colour.
const USUAL_CATEGORIES: &[(&str, &str)] = &[
    ("artist", "#d9534f"),
    ("creator", "#d9534f"),
    ("character", "#2e9e4f"),
    ("copyright", "#b05cd6"),
    ("series", "#b05cd6"),
    ("meta", "#c98a12"),
    ("species", "#e0702a"),
    ("person", "#1f9e9e"),
    ("studio", "#c2578c"),
];

/// What a foreign tag stands for in this library.
pub enum Meaning {
    Existing(TagId),
    /// A tag in the default category, and the category that it was named with.
    Uncategorized(TagId, CategoryName),
    New(TagName, Option<CategoryName>),
}

/// A text that is a tag's whole name is that tag. Otherwise a bare name is the tag of that name in
/// any category, and a prefixed one takes a tag out of the default category, so that the order in
/// which sidecars are read does not matter.
pub fn meaning(db: &Db, tag: &ForeignTag) -> Result<Meaning> {
    let (prefix, name) = match tag {
        ForeignTag::Text(text) => match store::names::owner(db, &underscored(text))? {
            Some(id) => return Ok(Meaning::Existing(id)),
            None => split(db, text)?,
        },
        ForeignTag::Exact { name, category } => (category.clone(), name.clone()),
    };
    let holder = store::names::owner(db, name.as_ref())?;
    let Some(prefix) = prefix else {
        return Ok(holder.map_or(Meaning::New(name, None), Meaning::Existing));
    };
    let named = store::category::for_prefix(db, prefix.as_ref())?;
    let prefix = match named.first() {
        Some(first) => CategoryName::parse(&first.name, CategoryKind::Tag)?,
        None => prefix,
    };
    let Some(holder) = holder else {
        // An export of a library that had both categories has `creator:ada` as a whole name.
        if let (Some(inner), bare) = split(db, name.as_ref())?
            && let Some(twin) = store::names::owner(db, bare.as_ref())?
            && let own = category_of(db, twin)?
            && named.contains(&own)
            && store::category::for_prefix(db, inner.as_ref())?.contains(&own)
        {
            return Ok(Meaning::Existing(twin));
        }
        return Ok(Meaning::New(name, Some(prefix)));
    };
    let own = category_of(db, holder)?;
    if named.contains(&own) || named.first().is_some_and(|it| it.is_default) {
        return Ok(Meaning::Existing(holder));
    }
    for category in &named {
        for prefix in store::category::prefixes(db, category)? {
            if let Some(id) = store::names::owner(db, &format!("{prefix}:{name}"))? {
                return Ok(Meaning::Existing(id));
            }
        }
    }
    let prefixed: TagName = format!("{prefix}:{name}").parse()?;
    Ok(match store::names::owner(db, prefixed.as_ref())? {
        Some(id) => Meaning::Existing(id),
        None if own.is_default => Meaning::Uncategorized(holder, prefix),
        None => Meaning::New(prefixed, Some(prefix)),
    })
}

pub fn category_of(db: &Db, tag: TagId) -> Result<Category> {
    store::category::get(db, store::tag::get(db, tag)?.category)
}

impl Edit<'_> {
    /// Finds or makes the tag that a foreign one means.
    pub fn foreign_tag(&self, tag: &ForeignTag) -> Result<TagId> {
        // A category that the actor may not make counts as none.
        if let ForeignTag::Exact {
            name,
            category: Some(category),
        } = tag
            && self.foreign_category(category)?.is_default
        {
            return self.ensure_tag(name);
        }
        match meaning(self.db, tag)? {
            Meaning::Existing(id) => Ok(id),
            Meaning::New(name, None) => self.ensure_tag(&name),
            Meaning::New(name, Some(category)) => {
                self.new_tag(&name, &self.foreign_category(&category)?, None)
            }
            Meaning::Uncategorized(id, category) => self.categorize(id, &category).map(|()| id),
        }
    }

    fn categorize(&self, id: TagId, category: &CategoryName) -> Result<()> {
        if !self.allows(Privilege::TagsEditCategory) {
            return Ok(());
        }
        self.move_tag(id, self.foreign_category(category)?.id)
            .map(drop)
    }

    /// Puts another program's tag on a post and returns it, unless a person has removed it there.
    pub fn add_foreign_tag(
        &self,
        post: &Post,
        tag: &ForeignTag,
        origin: TagOrigin,
    ) -> Result<Option<TagId>> {
        if origin != TagOrigin::Person && self.was_removed(post, tag)? {
            return Ok(None);
        }
        let id = self.foreign_tag(tag)?;
        store::tagging::add(self.db, post.id, id, origin).map(|_| Some(id))
    }

    /// It makes no tag, so that one which was deleted does not come back unused.
    pub fn was_removed(&self, post: &Post, tag: &ForeignTag) -> Result<bool> {
        let was_removed =
            |name: &str| store::tagging::was_removed(self.db, post.id, post.revision.created, name);
        let (prefix, name) = parts(self.db, tag)?;
        let mut prefixes = Vec::from_iter(prefix.iter().map(ToString::to_string));
        if let Some(prefix) = &prefix {
            let named = store::category::for_prefix(self.db, prefix.as_ref())?;
            prefixes.extend(named.into_iter().map(|it| it.name));
            prefixes.dedup();
        }
        for prefix in prefixes {
            if was_removed(&format!("{prefix}:{name}"))? {
                return Ok(true);
            }
        }
        was_removed(name.as_ref())
    }

    pub fn mark_removed(&self, post: &Post, tag: &ForeignTag) -> Result<()> {
        store::tagging::mark_removed(self.db, post.id, parts(self.db, tag)?.1.as_ref())
    }

    /// The tag that a Hydrus client will read back as `spelling`, or one that has it as an alias.
    pub fn tag_for_spelling(&self, spelling: &Spelling) -> Result<TagId> {
        find_by_spelling(self.db, spelling)?
            .map_or_else(|| self.tag_with_exact_spelling(spelling), Ok)
    }

    /// The same, with no regard to aliases: an alias `rose` may stand for `character:rose` alone.
    pub fn tag_with_exact_spelling(&self, spelling: &Spelling) -> Result<TagId> {
        if let Some(id) = find_in_any_namespace(self.db, spelling)? {
            return Ok(id);
        }
        let (prefix, name) = split(self.db, spelling.plain())?;
        let category = match &prefix {
            Some(prefix) => self.foreign_category(prefix)?,
            None => store::category::default(self.db, CategoryKind::Tag)?,
        };
        let second_choice = match prefix {
            Some(_) => format!("{}:{name}", category.name),
            None => format!("{name}_({})", category.name),
        };
        let numbered = (2u32..).map(|number| format!("{name}_({number})"));
        for name in [name.to_string(), second_choice]
            .into_iter()
            .chain(numbered)
        {
            if store::names::owner::<TagId>(self.db, &name)?.is_none() {
                return self.new_tag(&name.parse()?, &category, Some(spelling));
            }
        }
        unreachable!("the candidates are endless, and the tags are not")
    }

    /// Anyone's tag may bring one of the usual categories into being.
    pub fn foreign_category(&self, name: &CategoryName) -> Result<Category> {
        if let Some(first) = store::category::for_prefix(self.db, name.as_ref())?
            .into_iter()
            .next()
        {
            return Ok(first);
        }
        match usual_color(name.as_ref()) {
            Some(color) => self.ensure_category(CategoryKind::Tag, name, color),
            None => self.named_category(CategoryKind::Tag, Some(name)),
        }
    }
}

/// The existing tag with this spelling, or else one that has it as an alias.
pub fn find_by_spelling(db: &Db, spelling: &Spelling) -> Result<Option<TagId>> {
    if let Some(id) = find_in_any_namespace(db, spelling)? {
        return Ok(Some(id));
    }
    let Ok((prefix, name)) = split(db, spelling.plain()) else {
        return Ok(None);
    };
    let Some(id) = store::names::owner(db, name.as_ref())? else {
        return Ok(None);
    };
    let is_alias = fold(&store::names::of(db, id)?[0]) != fold(name.as_ref());
    let fits = match prefix {
        Some(prefix) => {
            store::category::for_prefix(db, prefix.as_ref())?.contains(&category_of(db, id)?)
        }
        None => true,
    };
    Ok((is_alias && fits).then_some(id))
}

pub fn usual_color(category: &str) -> Option<&'static str> {
    let found = USUAL_CATEGORIES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(category));
    found.map(|&(_, color)| color)
}

/// Free text as a category, if its prefix names one, and a name.
pub fn split(db: &Db, text: &str) -> Result<(Option<CategoryName>, TagName)> {
    if let Some((prefix, rest)) = text.split_once(':')
        && let Ok(name) = underscored(rest).parse()
        && let Ok(category) = CategoryName::parse(&fold(&underscored(prefix)), CategoryKind::Tag)
        && (usual_color(category.as_ref()).is_some()
            || !store::category::for_prefix(db, category.as_ref())?.is_empty())
    {
        return Ok((Some(category), name));
    }
    Ok((None, underscored(text).parse()?))
}

fn parts(db: &Db, tag: &ForeignTag) -> Result<(Option<CategoryName>, TagName)> {
    match tag {
        ForeignTag::Text(text) => split(db, text),
        ForeignTag::Exact { name, category } => Ok((category.clone(), name.clone())),
    }
}
