//! Tags, wildcards and numbers of tags, all as Hydrus displays them: with what they imply.

use std::sync::LazyLock;

use regex::Regex;
use roaring::RoaringBitmap;

use super::{
    Compiler, NOTHING,
    values::{self, Operator, PLAIN},
};
use crate::{
    model::{Result, Service, Spelling, TagId, TagSummary, ids_in},
    search::{
        filter::{Filter, Leaf, Number},
        measure::Measure,
        syntax::invalid,
        tree::Tree,
    },
    store::search::{Condition, Pattern, Ranges, hydrus, rows},
};

impl Compiler<'_> {
    pub(super) fn tag(&self, text: &str) -> Result<Filter> {
        let spelling = Spelling::clean(text).ok_or_else(|| invalid("It has no tag in it."))?;
        let tags = match Spelling::split(spelling.as_ref()) {
            _ if !self.query.sees_tags => return Ok(NOTHING),
            _ if !text.contains('*') => {
                let tag = (self.finder.find_tag)(self.view.db, &spelling)?;
                tag.iter().map(|tag| tag.0).collect()
            }
            ("" | "*", "*") => return Ok(self.tagged()),
            (namespace, subtag) => {
                let namespace = if namespace.is_empty() { "*" } else { namespace };
                self.tags_where(namespace, |own| fits_subtag(subtag, own))?
            }
        };
        Ok(Leaf::Tags(tags).into())
    }

    /// `"cat"`, or with options: `in "my tags", ignoring siblings/parents, with status deleted: "cat"`.
    pub(super) fn tag_with_options(&self, text: &str) -> Result<Filter> {
        static OPTIONS: LazyLock<Regex> = LazyLock::new(|| {
            values::pattern(
                r#"(?i),? *((?:in |on |with |ignoring |status )(?:[^":]|"[^"]*")*|"[^"]*" *(?:,[^":]*)?):"#,
            )
        });
        let found = OPTIONS.captures(text).map(|it| it.extract());
        let (head, [options]) = found.unwrap_or(("", [""]));
        let tag = text[head.len()..].trim();
        let tag = (tag.strip_prefix('"').and_then(|it| it.strip_suffix('"'))).unwrap_or(tag);
        let spelling = Spelling::clean(tag).ok_or_else(|| invalid("It has no tag in it."))?;

        let (service, options) = match options.split('"').collect::<Vec<_>>()[..] {
            [before, name, after] => (Service::named(name), [before, after].concat()),
            _ => (Some(Service::AllKnownTags), options.to_owned()),
        };
        if !matches!(service, Some(Service::MyTags | Service::AllKnownTags)) {
            return Err(invalid(
                "There is no such tag service. /get_services lists them.",
            ));
        }
        let options = options.to_lowercase();
        let says = |words: &[&str]| words.iter().any(|word| options.contains(word));
        let (db, mut posts) = (self.view.db, Vec::new());
        if says(&["current"]) || !says(&["pending", "petitioned", "deleted"]) {
            posts.push(if says(&["siblings", "parents"]) {
                let subtag = Spelling::split(spelling.as_ref()).1;
                let is_no_alias = |tag: &TagId| {
                    let own = self.view.tag(*tag).map(|it| &*it.spelling);
                    own.is_some_and(|it| {
                        it == spelling.as_ref() || it.ends_with(&format!(":{subtag}"))
                    })
                };
                let tag = (self.finder.find_tag)(db, &spelling)?.filter(is_no_alias);
                Leaf::Posts(self.view.index.taggings.postings().having(tag).into_owned())
            } else {
                let tag = (self.finder.find_tag)(db, &spelling)?;
                Leaf::Tags(tag.iter().map(|tag| tag.0).collect())
            });
        }
        if says(&["deleted"]) {
            let wanted = Condition::Text(vec![Pattern::exact(spelling.as_ref())]);
            posts.push(Leaf::Stored(hydrus::DELETED_TAG, wanted));
        }
        Ok(Tree::Any(posts.into_iter().map(Tree::Leaf).collect()))
    }

    pub(super) fn tagged(&self) -> Filter {
        if self.query.sees_tags {
            Number::TagCount.within(1..=i64::MAX)
        } else {
            NOTHING
        }
    }

    /// `page < 5` finds the posts with a tag such as `page:4`.
    pub(super) fn tag_as_number(&self, text: &str) -> Result<Filter> {
        let (namespace, comparison) = text.split_at(Operator::last_in(text)?);
        let namespace = namespace_pattern(namespace);
        let ranges = values::comparison(comparison, PLAIN)?;
        let tags = self.tags_where(&namespace, |subtag| {
            subtag.parse().is_ok_and(|it| ranges.contains(it))
        })?;
        Ok(Leaf::Tags(tags).into())
    }

    /// The posts whose number of tags, in one namespace or in all, is in the ranges.
    pub(super) fn with_tag_count(&self, namespace: Option<&str>, ranges: Ranges) -> Result<Filter> {
        let Some(counts) = self.shown_counts(namespace)? else {
            return Ok(Number::TagCount.within(ranges));
        };
        let counted = ids_in(0..counts.len() as u32);
        let found =
            Leaf::Posts(Measure::Counts(counts.as_slice().into()).select(&ranges, &counted)).into();
        let later = Number::Id.within(counts.len() as i64..=i64::MAX);
        Ok(if ranges.contains(0) {
            Tree::Any(vec![found, later])
        } else {
            found
        })
    }

    /// By post, where those past the end have none. `None` if they are the numbers of stored tags.
    pub(super) fn shown_counts(&self, namespace: Option<&str>) -> Result<Option<Vec<u32>>> {
        let (tags, taggings) = (&self.view.index.tags, &self.view.index.taggings);
        let (mut counts, counted) = match namespace.map(namespace_pattern) {
            _ if !self.query.sees_tags => return Ok(Some(Vec::new())),
            Some(wanted) => {
                let categories = self.view.categories_for(&wanted)?;
                let is_counted = |tag: &u32| {
                    tags.get(TagId(*tag)).is_some_and(|it| {
                        fits(&wanted, Spelling::split(&it.spelling).0)
                            || categories.iter().any(|name| **name == *it.category)
                    })
                };
                let counted: RoaringBitmap = tags.ids().iter().filter(is_counted).collect();
                let mut counts = vec![0u32; taggings.counts().len()];
                for tag in counted.iter().map(TagId) {
                    taggings
                        .postings()
                        .each(tag, |post| counts[post as usize] += 1);
                }
                (counts, counted)
            }
            None => {
                let links = rows::implications(self.view.db, None)?;
                let implied: RoaringBitmap = links.iter().map(|(_, tag)| tag.0).collect();
                if implied.is_empty() {
                    return Ok(None);
                }
                (taggings.counts().to_vec(), implied)
            }
        };
        self.scan()?;
        for tag in counted.iter().filter(|&tag| tags.is_implied(TagId(tag))) {
            let own = RoaringBitmap::from([tag]);
            let (implying, postings) = (tags.with_implying(&own) - own, taggings.postings());
            let shown =
                &*postings.having(implying.iter().map(TagId)) - &*postings.having([TagId(tag)]);
            shown.iter().for_each(|post| counts[post as usize] += 1);
        }
        Ok(Some(counts))
    }

    /// The tags with a spelling or an alias that is in the namespace and has a wanted subtag.
    fn tags_where(
        &self,
        namespace: &str,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<RoaringBitmap> {
        let (tags, categories) = (&self.view.index.tags, self.view.categories_for(namespace)?);
        let has_wanted = |tag: &TagSummary| {
            let is_member = categories.iter().any(|name| **name == *tag.category);
            let is_wanted = |spelling: &str| {
                let (own, subtag) = Spelling::split(spelling);
                (fits(namespace, own) || is_member && !own.is_empty()) && is_wanted(subtag)
            };
            is_wanted(&tag.spelling) || tag.alias_spellings().any(|it| is_wanted(it.as_ref()))
        };
        let all = tags.ids().iter().filter(|_| self.query.sees_tags);
        Ok(all
            .filter(|&id| tags.get(TagId(id)).is_some_and(|tag| has_wanted(tag)))
            .collect())
    }
}

fn namespace_pattern(name: &str) -> String {
    match name.trim().trim_end_matches(':') {
        "any namespace" | "" => "*".to_owned(),
        "unnamespaced" => String::new(),
        name => name.to_lowercase(),
    }
}

/// As in Hydrus, a pattern whose one wildcard is at its end may start at any word.
fn fits_subtag(pattern: &str, subtag: &str) -> bool {
    match pattern
        .strip_suffix('*')
        .filter(|start| !start.is_empty() && !start.contains('*'))
    {
        Some(start) => {
            let mut places = subtag.match_indices(start).map(|(at, _)| &subtag[..at]);
            places.any(|before| !before.ends_with(char::is_alphanumeric))
        }
        None => fits(pattern, subtag),
    }
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern == text;
    };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let within = text
        .strip_prefix(start)
        .and_then(|text| text.strip_suffix(end));
    let mut parts = middle.split('*').filter(|part| !part.is_empty());
    within
        .and_then(|text| parts.try_fold(text, |text, part| Some(text.split_once(part)?.1)))
        .is_some()
}
