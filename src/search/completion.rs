//! Completing what is typed into a Hydrus client's tag box.
//!
//! The text may start at any word of a tag, `*` stands for anything, and a namespace narrows it.

use std::sync::Arc;

use roaring::RoaringBitmap;

use super::View;
use crate::model::{PostState, Result, Spelling, TagId, TagSummary};

/// Hydrus reads these as spaces, so that `blue b` finds `blue_bird`.
const SEPARATORS: &str = " []{}()/\\\"'-_";

/// Whether a tag counts the posts that only have a tag which implies it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    Stored,
    Displayed,
}

struct Typed<'a> {
    namespace: Option<&'a str>,
    /// The texts around and between its wildcards. Anything may follow the last.
    parts: Vec<String>,
}

impl<'a> Typed<'a> {
    fn new(text: &'a Spelling) -> Option<Self> {
        let (namespace, subtag) = Spelling::split(text.as_ref());
        let subtag = words(subtag);
        (!namespace.is_empty() || !subtag.is_empty()).then(|| Self {
            namespace: Some(namespace).filter(|&it| !it.is_empty() && it != "*"),
            parts: subtag.split('*').map(str::to_owned).collect(),
        })
    }

    fn fits(&self, spelling: &str) -> bool {
        let (namespace, subtag) = Spelling::split(spelling);
        // Most tags fail here, before anything is allocated.
        let mut typed_words = self.parts.iter().flat_map(|part| part.split(' '));
        typed_words.all(|word| subtag.contains(word))
            && self.fits_namespace(namespace)
            && self.fits_subtag(&words(subtag))
    }

    fn fits_namespace(&self, namespace: &str) -> bool {
        self.namespace
            .is_none_or(|typed| match typed.strip_suffix('*') {
                Some(start) => namespace.starts_with(start),
                None => namespace == typed,
            })
    }

    fn fits_subtag(&self, subtag: &str) -> bool {
        let [first, later @ ..] = self.parts.as_slice() else {
            return true;
        };
        let word_starts = subtag.match_indices([' ', ':']).map(|(at, _)| at + 1);
        let mut starts = std::iter::once(0).chain(word_starts);
        let rest = starts.find_map(|at| subtag[at..].strip_prefix(first.as_str()));
        let after = |rest: &'_ str, part: &String| rest.find(part).map(|at| at + part.len());
        rest.and_then(|rest| {
            later
                .iter()
                .try_fold(rest, |rest, part| Some(&rest[after(rest, part)?..]))
        })
        .is_some()
    }
}

fn words(text: &str) -> String {
    let words = text.split(|character| SEPARATORS.contains(character));
    Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ")
}

impl View<'_> {
    /// The tags that fit by their spellings or aliases, each with how many of the posts in these
    /// states have it, if any do. They are in no order.
    pub fn complete(
        &self,
        text: &Spelling,
        states: &[PostState],
        counting: Counting,
    ) -> Result<Vec<(Arc<TagSummary>, u64)>> {
        let Some(typed) = Typed::new(text) else {
            return Ok(Vec::new());
        };
        let namespace = typed.namespace.unwrap_or_default();
        let categories = self.categories_for(namespace)?;
        // `creator:` offers the artists as creators.
        let as_typed = |tag: &Arc<TagSummary>| {
            let is_member = categories.iter().any(|name| **name == *tag.category);
            (is_member && tag.spelling.contains(':')).then(|| tag.in_namespace(namespace))
        };
        let posts = self.in_states(states);
        let count = |tag: &TagSummary| {
            let own = RoaringBitmap::from([tag.id.0]);
            let tags = match counting {
                Counting::Stored => own,
                Counting::Displayed => self.index.tags.with_implying(&own),
            };
            if tags.len() == 1 && states == [PostState::Active] {
                return tag.usages.into();
            }
            let postings = self.index.taggings.postings();
            postings
                .having(tags.iter().map(TagId))
                .intersection_len(&posts)
        };
        let tags = self
            .index
            .tags
            .ids()
            .iter()
            .filter_map(|id| self.known_tag(TagId(id)));
        let fitting = tags.filter_map(|own| {
            let respelled = as_typed(own);
            let tag = respelled.as_ref().unwrap_or(own);
            let fits = typed.fits(&tag.spelling)
                || tag.alias_spellings().any(|it| typed.fits(it.as_ref()));
            fits.then(|| (tag.clone(), count(tag)))
        });
        Ok(fitting.filter(|&(_, count)| count > 0).collect())
    }

    /// The tags that imply this one, directly or not.
    pub fn implying(&self, tag: TagId) -> Vec<TagId> {
        let own = RoaringBitmap::from([tag.0]);
        let implying = self.index.tags.with_implying(&own) - own;
        implying.iter().map(TagId).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_text_fits_from_the_start_of_any_word() {
        for (typed, tag, fits) in [
            ("sta", "series:north star", true),
            ("tar", "series:north star", false),
            ("ser", "series:north star", false),
            ("series:", "series:north star", true),
            ("ser*:nor", "series:north star", true),
            ("creator:nor", "series:north star", false),
            ("*:nor", "series:north star", true),
            ("n*h s", "series:north star", true),
            ("*tar", "series:north star", true),
            ("star north", "series:north star", false),
            ("blue b", "blue_bird", true),
            ("zero", "samus (zero suit)", true),
            ("桜", "青い桜", false),
            ("*桜", "青い桜", true),
        ] {
            let text = Spelling::clean(typed).unwrap();
            assert_eq!(
                Typed::new(&text).unwrap().fits(tag),
                fits,
                "{typed} in {tag}"
            );
        }
    }
}
