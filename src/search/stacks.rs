//! Posts that share a photograph's tile: its raw file, and its live photo's video.

use roaring::RoaringBitmap;

use super::{
    Searcher, View,
    filter::{Leaf, PostSearch},
    measure::{RUN, each_run},
    syntax::Direction,
};
use crate::{
    model::{PostId, Result},
    store::search::indexed::COVER,
};

impl View<'_> {
    /// The search without the matches whose covers match too.
    pub fn stacked(&self, search: PostSearch) -> Result<PostSearch> {
        let found = self.matches(&search)?;
        let mut hidden = RoaringBitmap::new();
        self.each_behind(&found, &found, |post, _| drop(hidden.try_push(post)))?;
        Ok(PostSearch {
            filter: Leaf::Posts(found - hidden).into(),
            ..search
        })
    }

    /// The posts that exist for the searcher behind some covers, each after its cover.
    pub fn companions(
        &self,
        covers: &[PostId],
        searcher: Searcher,
    ) -> Result<Vec<(PostId, PostId)>> {
        let (all, mut pairs) = (self.matches(&self.parse("", searcher)?)?, Vec::new());
        let covers = RoaringBitmap::from_iter(covers.iter().map(|it| it.0)) & &all;
        self.each_behind(&all, &covers, |post, cover| {
            pairs.push((PostId(cover), PostId(post)))
        })?;
        Ok(pairs)
    }

    /// Visits in rising order those of the posts that have one of the covers.
    fn each_behind(
        &self,
        posts: &RoaringBitmap,
        covers: &RoaringBitmap,
        mut visit: impl FnMut(u32, u32),
    ) -> Result<()> {
        let Some((lowest, highest)) = covers.min().zip(covers.max()) else {
            return Ok(());
        };
        let (column, mut values) = (self.part(COVER)?.column.clone(), [0; RUN]);
        let likely = column.sweep(lowest.into(), highest.into()) & posts;
        each_run(&likely, Direction::Ascending, |ids| {
            column.read(ids, &mut values);
            for (&post, cover) in ids.iter().zip(values.iter().map(|&it| it as u32)) {
                if covers.contains(cover) {
                    visit(post, cover);
                }
            }
        });
        Ok(())
    }
}
