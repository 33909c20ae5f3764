//! One state of the database, together with the index in the same state.

use std::{hint::black_box, sync::Arc};

use roaring::RoaringBitmap;

use super::{
    Searcher,
    index::{Index, Mark},
    meaning::Meaning,
    scope::Scope,
};
use crate::{
    model::{Page, PostId, Result, TagId, TagSummary, Window},
    store::{
        Db, Store, category, names,
        search::rows::{Field, Trait},
    },
};

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub db: &'a Db,
    pub(super) store: &'a Store,
    pub(super) index: &'a Index,
    pub(super) meaning: &'a Meaning,
    /// Without one, nothing is hidden.
    pub(super) scope: Option<&'a Scope>,
}

impl<'a> View<'a> {
    pub(super) fn whole(
        store: &'a Store,
        db: &'a Db,
        index: &'a Index,
        meaning: &'a Meaning,
    ) -> Self {
        Self {
            db,
            store,
            index,
            meaning,
            scope: None,
        }
    }
}

impl View<'_> {
    /// A post's stored tags, in the order in which they are shown.
    pub fn tags_on(&self, post: PostId) -> Vec<Arc<TagSummary>> {
        let ids = self.index.taggings.tags(post);
        let mut found = Vec::with_capacity(64);
        found.extend(ids.filter_map(|id| self.known_tag(id)));
        // Touching them first lets the processor wait for all its cache misses at once.
        for tag in &found {
            black_box((
                Arc::strong_count(tag),
                tag.usages,
                tag.name().bytes().next(),
            ));
        }
        let mut tags: Vec<_> = found.into_iter().cloned().collect();
        TagSummary::sort(&mut tags);
        tags
    }

    /// The sum of a post's votes.
    pub fn score_of(&self, post: PostId) -> i32 {
        let score = self.index.posts.column(Field::Score).get(post.0);
        score.unwrap_or(0) as i32
    }

    /// What the tags imply, directly or not, apart from themselves.
    pub fn implied(&self, tags: &[TagId]) -> Vec<TagId> {
        let given: RoaringBitmap = tags.iter().map(|tag| tag.0).collect();
        let implied = self.index.tags.with_implied(&given) - given;
        implied.iter().map(TagId).collect()
    }

    /// Of the active posts.
    pub fn post_count(&self) -> u64 {
        self.active().len()
    }

    /// Of the active posts, in bytes.
    pub fn disk_usage(&self) -> u64 {
        match self.scope {
            Some(_) => self.bytes(self.active()),
            None => self.index.posts.total_size(),
        }
    }

    /// The bytes of those of the posts whose files are not offline, and how many others there are.
    pub fn size_and_offline(&self, posts: &[PostId]) -> (u64, usize) {
        let offline = self.index.posts.marked(Mark::Trait(Trait::Offline));
        let (away, here): (Vec<&PostId>, Vec<_>) =
            posts.iter().partition(|it| offline.contains(it.0));
        let sizes = here
            .iter()
            .filter_map(|it| self.index.posts.column(Field::Size).get(it.0));
        (sizes.map(i64::unsigned_abs).sum(), away.len())
    }

    pub fn posts(&self, query: &str, searcher: Searcher, window: Window) -> Result<Page<PostId>> {
        self.run(&self.parse(query, searcher)?, window)
    }

    /// The active posts that exist for a searcher.
    pub fn all_for(&self, searcher: Searcher) -> Result<RoaringBitmap> {
        self.matches(&self.parse("", searcher)?)
    }

    /// The matches right before and after a post, which need not be one itself.
    pub fn around(
        &self,
        query: &str,
        searcher: Searcher,
        post: PostId,
    ) -> Result<(Option<PostId>, Option<PostId>)> {
        self.neighbours(&self.parse(query, searcher)?, post)
    }

    /// The tags that most matches have stored, with how many have each stored, and how many have
    /// it stored or implied.
    pub fn commonest_tags(
        &self,
        query: &str,
        searcher: Searcher,
        limit: usize,
    ) -> Result<Vec<(TagId, u32, u64)>> {
        let matches = self.matches(&self.parse(query, searcher)?)?;
        Ok(self.with_totals(self.commonest(&matches, limit), &matches))
    }

    /// Adds how many of the posts have each tag stored or implied.
    pub(super) fn with_totals(
        &self,
        counts: Vec<(TagId, u32)>,
        posts: &RoaringBitmap,
    ) -> Vec<(TagId, u32, u64)> {
        let total = |(tag, stored): (TagId, u32)| {
            (
                tag,
                stored,
                self.count_with_implying(tag, posts)
                    .unwrap_or(stored.into()),
            )
        };
        counts.into_iter().map(total).collect()
    }

    /// How many posts a search for the tag finds.
    pub fn total_usages(&self, tag: TagId) -> u64 {
        let stored = || self.tag(tag).map_or(0, |tag| tag.usages.into());
        self.count_with_implying(tag, self.active())
            .unwrap_or_else(stored)
    }

    /// How many of the posts have the tag or one that implies it. `None` if no tag implies it.
    fn count_with_implying(&self, tag: TagId, posts: &RoaringBitmap) -> Option<u64> {
        let tags = &self.index.tags;
        tags.is_implied(tag).then(|| {
            let all = tags.with_implying(&RoaringBitmap::from([tag.0]));
            let postings = self.index.taggings.postings();
            postings
                .having(all.iter().map(TagId))
                .intersection_len(posts)
        })
    }

    /// The tags that are most often stored beside this one on active posts, with how often.
    pub fn siblings(&self, tag: TagId, limit: usize) -> Result<Vec<(TagId, u32)>> {
        let posts = &*self.index.taggings.postings().having([tag]) & self.active();
        let mut tags = self.commonest(&posts, limit.saturating_add(1));
        tags.retain(|&(other, _)| other != tag);
        tags.truncate(limit);
        Ok(tags)
    }

    /// The parts in which the index differs from one that is built afresh. There should be none.
    pub fn index_faults(&self) -> Result<Vec<&'static str>> {
        let mut faults = self.index.differences(&Index::build(self.db)?);
        faults.extend(self.faulty_parts()?);
        Ok(faults)
    }

    fn commonest(&self, active_posts: &RoaringBitmap, limit: usize) -> Vec<(TagId, u32)> {
        let usages = self.usages();
        self.index.taggings.commonest(active_posts, usages, limit)
    }

    pub fn is_tag(&self, name: &str) -> Result<bool> {
        Ok(names::owner(self.db, name)?.is_some_and(|id| self.tag(id).is_some()))
    }

    pub(super) fn is_category(&self, name: &str) -> Result<bool> {
        Ok(!category::for_prefix(self.db, name)?.is_empty())
    }

    /// The names of the categories whose tags a Hydrus client may write in this namespace.
    pub(super) fn categories_for(&self, namespace: &str) -> Result<Vec<String>> {
        let mut found = category::for_prefix(self.db, namespace)?;
        found.retain(|it| !it.is_default);
        Ok(found.into_iter().map(|it| it.name).collect())
    }
}
