//! Ordering posts by a tag such as `page:12`.

use super::{View, index::Column};
use crate::{
    model::{Result, TagId, fold, natural_key},
    store::search::{Condition, Pattern},
};

impl View<'_> {
    /// Ranks the posts that have a tag with this prefix, or of this category, by the rest of its
    /// name, in natural order. Of several such tags the first counts.
    pub(super) fn ranks_by_tag(&self, prefix: &str) -> Result<Column> {
        let anything = Pattern::around_wildcards(vec![String::new(), String::new()]);
        let tags =
            (self.index.tags).named_in(self.db, Some(prefix), &Condition::Text(vec![anything]))?;
        let start = format!("{}:", fold(prefix));
        let key = |id: u32| {
            let names = Vec::from_iter(self.tag(TagId(id))?.names.iter().map(|it| fold(it)));
            let rest = names
                .iter()
                .find_map(|it| it.strip_prefix(&start))
                .unwrap_or(&names[0]);
            Some((natural_key(rest), TagId(id)))
        };
        let mut keyed = Vec::from_iter(tags.iter().filter_map(key));
        keyed.sort_unstable();
        let taggings = &self.index.taggings;
        // They count from 1, and the last ones go first, so that an earlier one replaces them.
        let mut ranks = vec![0u32; taggings.counts().len()];
        for (equals, rank) in keyed
            .chunk_by(|a, b| a.0 == b.0)
            .rev()
            .zip((1..=keyed.len() as u32).rev())
        {
            for &(_, tag) in equals {
                taggings
                    .postings()
                    .each(tag, |post| ranks[post as usize] = rank);
            }
        }
        let ranked = (0u32..).zip(ranks).filter(|it| it.1 > 0);
        Ok(ranked.map(|(post, rank)| (post, i64::from(rank))).collect())
    }
}
