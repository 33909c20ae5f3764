//! Tags, and the links between them.

use std::{cmp::Ordering, sync::Arc};

use super::{Revision, Spelling, Subject, TagId, TagName, keywords};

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
    /// An automatic tag, which no one has confirmed. Nothing is learned from it.
    Guess = 3,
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
        self.names[1..]
            .iter()
            .filter_map(|alias| Spelling::candidates(alias, self.namespace()).next())
    }

    /// What stands for its category in its spelling. That of `page:1` is a part of its name.
    fn namespace(&self) -> Option<&str> {
        let (namespace, _) = self.spelling.split_once(':')?;
        let is_in_name = || {
            let name = self.name().to_lowercase().replace('_', " ");
            name.split_once(':').is_some() && name.starts_with(&namespace.replace('_', " "))
        };
        (namespace == self.category.to_lowercase() || !is_in_name()).then_some(namespace)
    }

    /// The tag as a Hydrus client knows it that writes another namespace for its category.
    pub fn in_namespace(&self, namespace: &str) -> Arc<Self> {
        Arc::new(Self {
            spelling: Spelling::in_namespace(&self.spelling, namespace).into(),
            ..self.clone()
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

/// One step in putting tags in order. Each name is as a person would type it.
#[derive(Clone, Debug)]
pub enum TagChange {
    Move {
        tag: TagName,
        category: String,
    },
    /// `tag` is deleted, and `into` gets all that it had.
    Merge {
        tag: TagName,
        into: TagName,
        keeps_names: bool,
    },
    Rename {
        tag: TagName,
        to: TagName,
    },
    /// `name` comes to stand for `tag`. Neither need exist.
    Alias {
        name: TagName,
        tag: TagName,
    },
    /// Neither need exist.
    Imply {
        tag: TagName,
        implied: TagName,
    },
    Delete {
        tag: TagName,
    },
}
