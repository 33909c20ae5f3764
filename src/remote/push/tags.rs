//! Pushing tags: first all of them, and then their links, so that no link makes a bare tag.

use std::collections::HashSet;

use serde::Serialize;
use serde_json::Value;
use ureq::http::Method;

use super::{OWNER, Push, if_absent, tolerate, with_missing, with_missing_tags};
use crate::{
    library::Saved,
    model::{Actor, CategoryKind, Problem, Result, Subject, Tag, TagSummary, Window, fold},
    remote::{Kind, connection::persist, in_parallel, report::whole, wire},
};

/// Tags between two looks at whether to stop.
const BATCH: usize = 64;

#[derive(Serialize)]
struct NewTag<'a> {
    names: Vec<&'a str>,
    category: &'a str,
    description: &'a str,
}

#[derive(Default, Serialize)]
struct TagChange<'a> {
    version: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    implications: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    suggestions: Option<Vec<String>>,
}

impl Push<'_> {
    pub(super) fn all_tags(&mut self) -> Result<()> {
        self.send_tags(
            &self
                .library
                .tags(&Actor::for_outsider(), "", Window::ALL)?
                .items,
        )
    }

    /// Sends those of these tags that are new to this push, and all that they imply or suggest.
    pub(super) fn meet_tags<'t>(
        &mut self,
        tags: impl Iterator<Item = &'t TagSummary>,
    ) -> Result<()> {
        let mut seen = HashSet::new();
        let mut unmet_name = |tag: &TagSummary| {
            (!self.tags.contains_key(&tag.id) && seen.insert(tag.id)).then(|| tag.name().to_owned())
        };
        let (mut unmet, mut whole): (Vec<_>, _) =
            (tags.filter_map(&mut unmet_name).collect(), Vec::new());
        while let Some(name) = unmet.pop() {
            let tag = self.library.tag(OWNER, &name)?;
            unmet.extend(
                tag.implications
                    .iter()
                    .chain(&tag.suggestions)
                    .filter_map(|it| unmet_name(it)),
            );
            whole.push(tag);
        }
        self.send_tags(&whole)
    }

    /// The server's names for tags that have been met, less those that it refused.
    pub(super) fn tag_names(&self, tags: &[impl AsRef<TagSummary>]) -> Vec<String> {
        tags.iter()
            .filter_map(|tag| self.tags.get(&tag.as_ref().id)?.clone())
            .collect()
    }

    fn send_tags(&mut self, tags: &[Tag]) -> Result<()> {
        self.meet_categories(
            CategoryKind::Tag,
            tags.iter().map(|tag| &*tag.summary.category),
        )?;
        let mut unfinished = Vec::new();
        for batch in tags.chunks(BATCH) {
            self.report.go_on()?;
            let outcomes = in_parallel(batch, |tag| persist(|| self.find_or_make_tag(tag)))?;
            for (tag, outcome) in batch.iter().zip(outcomes) {
                self.tags.insert(
                    tag.summary.id,
                    outcome.as_ref().ok().map(|(name, _)| name.clone()),
                );
                let is_bare = tag.summary.names.len() == 1
                    && tag.description.is_empty()
                    && tag.implications.is_empty()
                    && tag.suggestions.is_empty();
                match outcome {
                    Ok((name, is_new)) if !is_bare && !self.dry_run => {
                        unfinished.push((tag, name, is_new))
                    }
                    outcome => self.report.count(
                        Kind::Tag,
                        tag.summary.name(),
                        outcome.map(|(_, is_new)| whole(is_new)),
                    )?,
                }
            }
        }
        for batch in unfinished.chunks(BATCH) {
            self.report.go_on()?;
            let outcomes = in_parallel(batch, |(tag, name, is_new)| {
                persist(|| self.complete_tag(tag, name, *is_new))
            })?;
            for ((tag, ..), outcome) in batch.iter().zip(outcomes) {
                self.report.count(Kind::Tag, tag.summary.name(), outcome)?;
            }
        }
        Ok(())
    }

    /// A name under which the server has the tag, and whether it was made just now.
    fn find_or_make_tag(&self, tag: &Tag) -> Result<(String, bool)> {
        let names = tag.summary.names.iter().map(|name| &**name);
        for name in names.clone() {
            if self.booru.api.find::<wire::Tag>(&["tag", name])?.is_some() {
                return Ok((name.to_owned(), false));
            }
        }
        let make = |names| {
            let category = self.category(CategoryKind::Tag, &tag.summary.category);
            self.post(
                &["tags"],
                &NewTag {
                    names,
                    category,
                    description: &tag.description,
                },
            )
        };
        if !self.dry_run {
            // If it is an alias that the server refuses, completing the tag reports that.
            make(names.collect()).or_else(|error| match error.problem {
                Problem::Invalid if tag.summary.names.len() > 1 => make(vec![tag.summary.name()]),
                _ => Err(error),
            })?;
        }
        Ok((tag.summary.name().to_owned(), true))
    }

    /// Adds what the server's tag lacks, a part at a time so that one refusal costs only that part.
    fn complete_tag(&self, tag: &Tag, name: &str, is_new: bool) -> Result<Saved> {
        let route = ["tag", name];
        let read = || {
            let gone = || Problem::NotFound.of(Subject::Tag, "The server has lost it meanwhile.");
            self.booru.api.find::<wire::Tag>(&route)?.ok_or_else(gone)
        };
        let (mut there, mut left_out) = (read()?, Vec::new());
        let mut changes = Vec::new();
        if let Some(description) = if_absent(&there.description, &tag.description) {
            changes.push((
                "Its description",
                TagChange {
                    description: Some(description),
                    ..TagChange::default()
                },
            ));
        }
        let here: Vec<_> = tag.summary.names.iter().map(ToString::to_string).collect();
        if let names @ Some(_) = with_missing(&there.names, &here, |a, b| fold(a) == fold(b)) {
            changes.push((
                "Its aliases",
                TagChange {
                    names,
                    ..TagChange::default()
                },
            ));
        }
        if let implications @ Some(_) =
            with_missing_tags(&there.implications, &self.tag_names(&tag.implications))
        {
            changes.push((
                "Its implications",
                TagChange {
                    implications,
                    ..TagChange::default()
                },
            ));
        }
        if let suggestions @ Some(_) =
            with_missing_tags(&there.suggestions, &self.tag_names(&tag.suggestions))
        {
            changes.push((
                "Its suggestions",
                TagChange {
                    suggestions,
                    ..TagChange::default()
                },
            ));
        }
        for (part, change) in changes {
            let change = TagChange {
                version: there.version.clone(),
                ..change
            };
            let sent = self
                .booru
                .api
                .send(Method::PUT, &route, &change)
                .map(|changed| there = changed);
            tolerate(part, sent, &mut left_out)?;
        }
        Ok(Saved { is_new, left_out })
    }
}
