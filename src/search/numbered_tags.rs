//! Ordering posts by a tag such as `page:12`.

use super::{View, index::Column};
use crate::{
    model::{Result, TagId, fold, name_key},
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
            // Without the name at its end, the key of `012` is that of `12`.
            let mut key = name_key(rest.as_ref());
            key.truncate(key.len() - rest.len());
            Some((key, TagId(id)))
        };
        let mut keyed = Vec::from_iter(tags.iter().filter_map(key));
        keyed.sort_unstable();
        let mut ranks = Column::default();
        for (rank, equals) in (0..).zip(keyed.chunk_by(|a, b| a.0 == b.0)) {
            let tags = equals.iter().map(|it| it.1);
            for post in &*self.index.taggings.postings().having(tags) {
                if ranks.get(post).is_none() {
                    ranks.set(post, Some(rank));
                }
            }
        }
        Ok(ranks)
    }
}
