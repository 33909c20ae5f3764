//! Tags, and the links between them.

use std::{cmp::Ordering, sync::Arc};

use super::{Revision, Spelling, Subject, TagId, keywords};

keywords! {
    pub enum LinkKind("a link between tags", Subject::TagLink) {
        Implication = "implication",
        Suggestion = "suggestion",
    }
}

/// Who put a tag on a post. If several did, the first of them in this order counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagOrigin {
    /// By hand, through an API or with `--tag`.
    Person = 0,
    /// A sidecar, the name of a folder, or another server.
    Import = 1,
    /// A keyword inside the file.
    Embedded = 2,
}

/// A tag as it is listed on a post. The search index keeps one for every tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TagSummary {
    pub id: TagId,
    /// Never empty. The first is shown, and the rest are aliases.
    pub names: Box<[Box<str>]>,
    /// How the Hydrus API writes it.
    pub spelling: Box<str>,
    pub category: Arc<str>,
    /// Where its category comes in a list of tags.
    pub category_order: i32,
    /// The active posts that have it stored.
    pub usages: u32,
}

impl TagSummary {
    pub fn name(&self) -> &str {
        &self.names[0]
    }

    /// How the Hydrus API writes its aliases.
    pub fn alias_spellings(&self) -> impl Iterator<Item = Spelling> {
        self.names[1..].iter().filter_map(|alias| {
            let namespace = self
                .spelling
                .split_once(':')
                .map(|(namespace, _)| namespace);
            let category = namespace.filter(|it| *it == self.category.to_lowercase());
            Spelling::candidates(alias, category).next()
        })
    }

    /// Puts tags in the order in which they are shown.
    pub fn sort(tags: &mut [Arc<Self>]) {
        tags.sort_unstable_by(|a, b| {
            let by_category = match Arc::ptr_eq(&a.category, &b.category) {
                true => Ordering::Equal,
                false => a.category.cmp(&b.category),
            };
            // Most names differ in their first letters, which is too soon for `memcmp` to pay.
            let by_name = || a.name().bytes().cmp(b.name().bytes());
            a.category_order
                .cmp(&b.category_order)
                .then(by_category)
                .then_with(by_name)
        });
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag {
    pub summary: Arc<TagSummary>,
    pub revision: Revision,
    pub description: String,
    pub implications: Vec<Arc<TagSummary>>,
    pub suggestions: Vec<Arc<TagSummary>>,
}
