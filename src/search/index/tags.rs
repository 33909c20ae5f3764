//! Every tag's names, category and usages, and the implications between tags.

use std::{collections::BTreeSet, sync::Arc};

use roaring::RoaringBitmap;

use super::{names::Names, slot};
use crate::{
    model::{Result, TagId, TagSummary, fold},
    store::{
        Db, category, names,
        search::{Condition, Pattern, rows},
    },
};

#[derive(Clone, Default)]
pub struct Tags {
    ids: RoaringBitmap,
    /// By id.
    summaries: Vec<Option<Arc<TagSummary>>>,
    /// By id. The summaries repeat them, for replies.
    usages: Vec<u32>,
    names: Names,
    implies: Links,
    implied_by: Links,
}

#[derive(Clone, Default, PartialEq)]
struct Links(BTreeSet<(TagId, TagId)>);

impl Links {
    fn from(&self, tag: TagId) -> impl Iterator<Item = TagId> {
        let links = self.0.range((tag, TagId(0))..=(tag, TagId(u32::MAX)));
        links.map(|&(_, other)| other)
    }

    /// The tags, and all that a chain of links leads to from them.
    fn closure(&self, tags: &RoaringBitmap) -> RoaringBitmap {
        let mut reached = tags.clone();
        let mut waiting: Vec<_> = tags.iter().map(TagId).collect();
        while let Some(tag) = waiting.pop() {
            waiting.extend(self.from(tag).filter(|other| reached.insert(other.0)));
        }
        reached
    }
}

impl Tags {
    /// With no usages counted.
    pub fn load(db: &Db) -> Result<Self> {
        let mut tags = Self::default();
        tags.read(db, None)?;
        Ok(tags)
    }

    /// `usages` is by id.
    pub fn with_usages(mut self, mut usages: Vec<u32>) -> Self {
        usages.resize(usages.len().max(self.usages.len()), 0);
        for (summary, &count) in self.summaries.iter_mut().zip(&usages) {
            if let Some(summary) = summary {
                Arc::make_mut(summary).usages = count;
            }
        }
        Self { usages, ..self }
    }

    /// Reads these tags again. Some may be gone.
    pub fn refresh(&mut self, db: &Db, changed: &[TagId]) -> Result<()> {
        let known = RoaringBitmap::from_iter(changed.iter().map(|tag| tag.0)) & &self.ids;
        if !known.is_empty() {
            self.names.remove(&known);
        }
        for &tag in changed {
            self.ids.remove(tag.0);
            *slot(&mut self.summaries, tag.0 as usize) = None;
            for other in Vec::from_iter(self.implies.from(tag)) {
                self.implies.0.remove(&(tag, other));
                self.implied_by.0.remove(&(other, tag));
            }
        }
        self.read(db, Some(changed))
    }

    fn read(&mut self, db: &Db, only: Option<&[TagId]>) -> Result<()> {
        rows::tags(db, only, |mut tag| {
            let at = tag.id.0 as usize;
            tag.usages = *slot(&mut self.usages, at);
            self.ids.insert(tag.id.0);
            self.names.add(&tag);
            *slot(&mut self.summaries, at) = Some(Arc::new(tag));
        })?;
        for (tag, other) in rows::implications(db, only)? {
            self.implies.0.insert((tag, other));
            self.implied_by.0.insert((other, tag));
        }
        Ok(())
    }

    /// Counts one active post more, or one fewer.
    pub fn count(&mut self, tag: TagId, more: bool) {
        let usages = slot(&mut self.usages, tag.0 as usize);
        *usages = if more { *usages + 1 } else { *usages - 1 };
        if let Some(Some(summary)) = self.summaries.get_mut(tag.0 as usize) {
            Arc::make_mut(summary).usages = *usages;
        }
    }

    pub fn ids(&self) -> &RoaringBitmap {
        &self.ids
    }

    pub fn get(&self, tag: TagId) -> Option<&Arc<TagSummary>> {
        self.summaries.get(tag.0 as usize)?.as_ref()
    }

    /// By id.
    pub fn usages(&self) -> &[u32] {
        &self.usages
    }

    /// The tags with a name or an alias that meets the condition.
    pub fn named(&self, db: &Db, condition: &Condition) -> Result<RoaringBitmap> {
        let mut found = RoaringBitmap::new();
        for pattern in condition.patterns() {
            match pattern.as_exact() {
                Some(name) => found.extend(names::owner::<TagId>(db, name)?.map(|tag| tag.0)),
                None => found |= self.names.matching(pattern),
            }
        }
        Ok(found)
    }

    /// The same within a category, if one is given. There a name may have the category in front,
    /// as it does when a tag of another category has the bare name.
    pub fn named_in(
        &self,
        db: &Db,
        category: Option<&str>,
        condition: &Condition,
    ) -> Result<RoaringBitmap> {
        let named = self.named(db, condition)?;
        let Some(prefix) = category else {
            return Ok(named);
        };
        let categories = category::for_term(db, prefix, condition)?;
        let prefixes = categories.iter().map(|it| it.name.as_str()).chain([prefix]);
        let prefixed = BTreeSet::from_iter(prefixes.map(fold))
            .into_iter()
            .flat_map(|prefix| {
                condition.patterns().iter().map(move |pattern| {
                    let mut parts = pattern.parts().to_vec();
                    parts[0].insert_str(0, &format!("{prefix}:"));
                    Pattern::around_wildcards(parts)
                })
            });
        let is_member = |&id: &u32| {
            let tag = self.get(TagId(id));
            tag.is_some_and(|tag| categories.iter().any(|it| *it.name == *tag.category))
        };
        let members = RoaringBitmap::from_iter(named.iter().filter(is_member));
        Ok(members | self.named(db, &Condition::Text(prefixed.collect()))?)
    }

    /// The tags that imply this one directly.
    pub fn impliers(&self, tag: TagId) -> impl Iterator<Item = TagId> {
        self.implied_by.from(tag)
    }

    /// Whether one of the two implies the other directly.
    pub fn are_linked(&self, a: TagId, b: TagId) -> bool {
        self.implies.0.contains(&(a, b)) || self.implies.0.contains(&(b, a))
    }

    pub fn is_implied(&self, tag: TagId) -> bool {
        self.implied_by.from(tag).next().is_some()
    }

    /// The tags, and all that they imply.
    pub fn with_implied(&self, tags: &RoaringBitmap) -> RoaringBitmap {
        self.implies.closure(tags)
    }

    /// The tags, and all that imply one of them.
    pub fn with_implying(&self, tags: &RoaringBitmap) -> RoaringBitmap {
        self.implied_by.closure(tags)
    }
}

impl PartialEq for Tags {
    fn eq(&self, other: &Self) -> bool {
        let mut ids = self.ids.iter().map(TagId);
        self.ids == other.ids
            && ids.all(|tag| self.get(tag) == other.get(tag))
            && self.names == other.names
            && (&self.implies, &self.implied_by) == (&other.implies, &other.implied_by)
    }
}
