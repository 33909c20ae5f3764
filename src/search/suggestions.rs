//! What to offer when a search finds nothing: the nearest tags, and the same words as `text:`.

use std::cmp::Reverse;

use super::{
    Searcher, View,
    keys::posts::Target,
    syntax::{Sign, Word, escape, words},
    tree::Tree,
};
use crate::model::{Result, TagId, words_of};

const MOST_TAGS: usize = 5;
/// Each is compared with every name of every tag.
const MOST_CORRECTED: usize = 4;

pub struct Suggestion {
    pub query: String,
    pub post_count: u64,
}

#[derive(Default)]
pub struct Suggestions {
    /// The search with the nearest tags in the place of those that no post has, best first.
    pub tags: Vec<Suggestion>,
    /// The search with `text:` before those, or before all its tags. It may find nothing either.
    pub text: Option<Suggestion>,
}

/// A word of the query that asks for a tag.
struct TagTerm {
    /// Its place among the query's words.
    place: usize,
    /// The names in its list, without their wildcards.
    names: Vec<String>,
    has_posts: bool,
}

impl View<'_> {
    /// There are none for a search that finds something.
    pub fn suggestions(&self, query: &str, searcher: Searcher) -> Result<Suggestions> {
        if self.count(query, searcher)? > 0 {
            return Ok(Suggestions::default());
        }
        let words = words(query);
        let mut terms = Vec::new();
        for (place, word) in words.iter().enumerate() {
            terms.extend(self.tag_term(place, word, searcher)?);
        }
        let has_unknown = terms.iter().any(|term| !term.has_posts);
        terms.retain(|term| !(has_unknown && term.has_posts));
        let trial = Trial {
            view: self,
            searcher,
            words: &words,
            terms: &terms,
        };
        Ok(Suggestions {
            tags: match has_unknown {
                true => trial.with_nearest_tags(),
                false => Vec::new(),
            },
            text: trial.as_text(),
        })
    }

    fn count(&self, query: &str, searcher: Searcher) -> Result<u64> {
        Ok(self.matches(&self.parse(query, searcher)?)?.len())
    }

    fn tag_term(&self, place: usize, word: &Word, searcher: Searcher) -> Result<Option<TagTerm>> {
        if word.is_joining() {
            return Ok(None);
        }
        let Tree::Leaf(term) = self.read_query(word.raw, searcher.zone)?.filter else {
            return Ok(None);
        };
        let names = term.condition.patterns().iter().map(|pattern| {
            let parts = pattern.parts().iter().filter(|part| !part.is_empty());
            Vec::from_iter(parts.map(String::as_str)).join("_")
        });
        let names = Vec::from_iter(names.filter(|name| !words_of(name).is_empty()));
        if !matches!(term.key.target, Target::Tag) || names.is_empty() {
            return Ok(None);
        }
        Ok(Some(TagTerm {
            place,
            names,
            has_posts: self.count(word.raw, searcher)? > 0,
        }))
    }

    /// The tags in use that are nearest to a name, as a search spells them. Commoner ones win ties.
    fn nearest_tags(&self, name: &str) -> Vec<String> {
        let typed = words_of(name);
        let tags = self.tag_ids().iter().filter_map(|id| {
            let tag = self.tag(TagId(id))?;
            let distances = tag.names.iter().map(|it| distance(&typed, &words_of(it)));
            let distance = distances.flatten().min()?;
            let usages = self.total_usages(tag.id);
            (usages > 0).then(|| (distance, Reverse(usages), tag.name()))
        });
        let mut tags = Vec::from_iter(tags);
        tags.sort_unstable();
        let nearest = tags.into_iter().take(MOST_TAGS);
        nearest.map(|(_, _, name)| escape(name)).collect()
    }
}

/// A query, and the terms in it that are tried in other forms.
struct Trial<'a> {
    view: &'a View<'a>,
    searcher: Searcher<'a>,
    words: &'a [Word<'a>],
    terms: &'a [TagTerm],
}

impl Trial<'_> {
    /// One term goes through its nearest tags while the others have their very nearest. If that
    /// finds nothing, the tag is offered alone.
    fn with_nearest_tags(&self) -> Vec<Suggestion> {
        let terms = self.terms.iter().take(MOST_CORRECTED);
        let nearest = Vec::from_iter(terms.map(|term| self.view.nearest_tags(&term.names[0])));
        let mut found: Vec<Suggestion> = Vec::new();
        let choices = (0..MOST_TAGS).flat_map(|rank| {
            let lists = nearest.iter().enumerate();
            lists.filter_map(move |(varied, tags)| Some((varied, tags.get(rank)?)))
        });
        for (varied, tag) in choices {
            let query = self.rewritten(|at, _| match at == varied {
                true => Some(tag.clone()),
                false => nearest.get(at)?.first().cloned(),
            });
            let mut tried = [query, tag.clone()]
                .into_iter()
                .filter_map(|it| self.run(it));
            let suggestion = tried.find(|it| it.post_count > 0);
            found.extend(suggestion.filter(|new| found.iter().all(|it| it.query != new.query)));
            if found.len() == MOST_TAGS {
                break;
            }
        }
        found
    }

    /// With whole words, unless only their beginnings find something.
    fn as_text(&self) -> Option<Suggestion> {
        self.terms.first()?;
        let with_ending = |ending: &str| {
            self.run(self.rewritten(|_, term| {
                let values = term.names.iter().map(|name| escape(name) + ending);
                Some(format!("text:{}", Vec::from_iter(values).join(",")))
            }))
        };
        let whole = with_ending("")?;
        if whole.post_count > 0 {
            return Some(whole);
        }
        let begun = with_ending("*").filter(|it| it.post_count > 0);
        Some(begun.unwrap_or(whole))
    }

    /// `replace` gets each term with its place among the terms.
    fn rewritten(&self, replace: impl Fn(usize, &TagTerm) -> Option<String>) -> String {
        let mut words = Vec::from_iter(self.words.iter().map(|word| word.raw.to_owned()));
        for (at, term) in self.terms.iter().enumerate() {
            if let Some(new) = replace(at, term) {
                words[term.place] = match Sign::split(&words[term.place]).0 {
                    Sign::Either => format!("~{new}"),
                    Sign::Plain | Sign::Not => new,
                };
            }
        }
        // Both words of `red kite` become `red_kite`.
        words.dedup_by(|next, word| next == word && escape(word) == *word);
        words.join(" ")
    }

    /// `None` if it has grown past a limit.
    fn run(&self, query: String) -> Option<Suggestion> {
        let post_count = self.view.count(&query, self.searcher).ok()?;
        Some(Suggestion { query, post_count })
    }
}

/// How far the words of a tag's name are from those typed, if they are near at all.
fn distance(typed: &str, name: &str) -> Option<usize> {
    let length = typed.chars().count();
    let allowed = match length {
        0..=2 => 0,
        3..=5 => 1,
        _ => 2,
    };
    let slips = |other: &str| {
        let may_be_near = other.chars().count().abs_diff(length) <= allowed;
        let slips = may_be_near.then(|| strsim::osa_distance(typed, other));
        slips.filter(|&slips| slips <= allowed)
    };
    let is_part = name.contains(typed);
    match slips(name) {
        Some(0) => Some(0),
        _ if is_part && format!(" {name} ").contains(&format!(" {typed} ")) => Some(1),
        Some(1) => Some(2),
        _ if is_part && (allowed > 0 || name.starts_with(typed)) => Some(3),
        Some(_) => Some(4),
        None if length <= 3 => None,
        None => name.split(' ').filter_map(slips).min().map(|it| it + 4),
    }
}
