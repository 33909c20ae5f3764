//! What the web client's lists of tags show: covers, and each category's commonest tags.

use roaring::RoaringBitmap;

use super::{Searcher, View, index::Mark};
use crate::model::{PostId, PostType, Result, Safety, TagId};

impl View<'_> {
    /// How many tags imply this one directly.
    pub fn implier_count(&self, tag: TagId) -> usize {
        self.index
            .tags
            .impliers(tag)
            .filter(|&it| self.tag(it).is_some())
            .count()
    }

    /// For each tag, the post that stands for it: the newest of the safest, and if possible a
    /// picture that no tag before it has.
    pub fn covers(&self, tags: &[TagId], searcher: Searcher) -> Result<Vec<Option<PostId>>> {
        let visible = self.all_for(searcher)?;
        let marked = |mark| self.index.posts.marked(mark);
        let mut taken = RoaringBitmap::new();
        let cover = |tag: &TagId| {
            let all = self.index.tags.with_implying(&RoaringBitmap::from([tag.0]));
            let posts = &*self.index.taggings.postings().having(all.iter().map(TagId)) & &visible;
            let mut by_safety = Safety::ALL
                .iter()
                .map(|&it| &posts & marked(Mark::Safety(it)));
            let safest = by_safety.find(|it| !it.is_empty())?;
            let fresh = &safest - &taken;
            let picture = (&fresh & marked(Mark::Type(PostType::Image))).max();
            let post = picture.or(fresh.max()).or(safest.max())?;
            taken.insert(post);
            Some(PostId(post))
        };
        Ok(tags.iter().map(cover).collect())
    }

    /// As [`View::commonest_tags`], with so many for each category.
    pub fn commonest_tags_by_category(
        &self,
        query: &str,
        searcher: Searcher,
        limit: usize,
    ) -> Result<Vec<(TagId, u32, u64)>> {
        let (matches, usages) = (self.matches(&self.parse(query, searcher)?)?, self.usages());
        let category = |tag| self.tag(tag).map(|it| &*it.category);
        let found = (self.index.taggings).commonest_by_group(&matches, usages, limit, category);
        Ok(self.with_totals(found, &matches))
    }
}
