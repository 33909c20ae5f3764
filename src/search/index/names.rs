//! Every name and alias of every tag, for a search with wildcards.

use roaring::RoaringBitmap;

use super::text_list::{Matcher, TextList};
use crate::{
    model::{TagId, TagSummary, fold},
    store::search::Pattern,
};

#[derive(Clone, Default)]
pub struct Names {
    folded: TextList,
    /// Whose each is.
    owners: Vec<TagId>,
}

impl Names {
    pub fn add(&mut self, tag: &TagSummary) {
        for name in &tag.names {
            self.folded.push(fold(name).as_bytes());
            self.owners.push(tag.id);
        }
    }

    pub fn remove(&mut self, tags: &RoaringBitmap) {
        let stays = |tag: &TagId| !tags.contains(tag.0);
        self.folded = self
            .each()
            .filter(|it| stays(&it.0))
            .map(|it| it.1)
            .collect();
        self.owners.retain(stays);
    }

    /// The tags with a name that fits.
    pub fn matching(&self, pattern: &Pattern) -> RoaringBitmap {
        let mut found = Vec::new();
        self.folded
            .each_match(&Matcher::new(pattern), |at| found.push(self.owners[at].0));
        found.sort_unstable();
        RoaringBitmap::from_iter(found)
    }

    fn each(&self) -> impl Iterator<Item = (TagId, &[u8])> {
        self.owners
            .iter()
            .enumerate()
            .map(|(at, &tag)| (tag, self.folded.get(at)))
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        let [mut own, mut others] = [self, other].map(|it| Vec::from_iter(it.each()));
        own.sort_unstable();
        others.sort_unstable();
        own == others
    }
}
