//! Totals over what a search finds.

use std::collections::{HashMap, HashSet};

use roaring::RoaringBitmap;

use super::{FileQuery, Finder, pairs::count_within};
use crate::{
    model::{Canvas, PostState, Result, Time},
    search::{filter::Number, index::Mark},
    store::{
        duplicates,
        search::{
            indexed,
            rows::{Field, Trait},
        },
    },
};

#[derive(Default)]
pub struct Tally {
    pub posts: u64,
    pub bytes: u64,
}

pub struct Census {
    pub inbox: Tally,
    pub archive: Tally,
    /// What the same search finds among the files that were deleted from its domain.
    pub deleted: Tally,
    pub earliest_import: Option<Time>,
    /// The views and their milliseconds, in the media viewer and in the preview.
    pub viewings: [(i64, i64); 2],
    /// Posts that have a duplicate among the results.
    pub duplicates: usize,
    /// Groups of duplicates that have an alternate among the results, and their families.
    pub alternates: usize,
    pub families: usize,
    pub potential_pairs: usize,
}

impl Finder<'_> {
    pub fn census(&self, query: &FileQuery, deleted_states: Vec<PostState>) -> Result<Census> {
        let (db, index) = (self.view.db, &self.view.index.posts);
        let found = self.matches(query)?;
        let deleted = self.matches(&FileQuery {
            states: deleted_states,
            ..query.clone()
        })?;
        let tally = |posts: RoaringBitmap| Tally {
            posts: posts.len(),
            bytes: self.view.bytes(&posts),
        };
        let created = |post| index.column(Field::Created).get(post);
        let sum =
            |indexed| -> Result<_> { Ok(self.view.measure(Number::Indexed(indexed))?.sum(&found)) };
        let viewings = |canvas| -> Result<_> {
            Ok((
                sum(indexed::VIEWS.on(&[canvas]))?,
                sum(indexed::VIEWTIME.on(&[canvas]))?,
            ))
        };
        let (mut groups, mut families) =
            (HashMap::<_, usize>::new(), HashMap::<_, HashSet<_>>::new());
        duplicates::each(db, |post, king, family| {
            if found.contains(post.0) {
                *groups.entry(king).or_default() += 1;
                families.entry(family).or_default().insert(king);
            }
        })?;
        families.retain(|_, kings| kings.len() > 1);
        let inbox = index.marked(Mark::Trait(Trait::Inbox));
        Ok(Census {
            inbox: tally(&found & inbox),
            archive: tally(&found - inbox),
            earliest_import: (&found | &deleted)
                .iter()
                .filter_map(created)
                .min()
                .map(Time),
            deleted: tally(deleted),
            viewings: [viewings(Canvas::Media)?, viewings(Canvas::Preview)?],
            duplicates: groups.into_values().filter(|&size| size > 1).sum(),
            alternates: families.values().map(HashSet::len).sum(),
            families: families.len(),
            potential_pairs: count_within(self.view, &found)?,
        })
    }
}
