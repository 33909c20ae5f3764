//! Reverse search: a scan of the sketches in the index, then a careful check of the likeliest.

use super::View;
use crate::{
    model::{PostId, Probe, Result},
    store::search::rows,
};

impl View<'_> {
    /// The active posts that look like the probe, nearest first, with distances from 0 to 1.
    pub fn similar(&self, probe: &Probe) -> Result<Vec<(PostId, f32)>> {
        let sketches = self.index.posts.sketches().of(self.active());
        let shortlist: Vec<_> = probe.shortlist(sketches).into_iter().map(PostId).collect();
        let mut found: Vec<_> = rows::fingerprints(self.db, &shortlist)?
            .into_iter()
            .filter_map(|(post, fingerprint)| Some((post, probe.distance(&fingerprint)?)))
            .collect();
        found.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        Ok(found)
    }

    /// The same for a post's own picture, so an active post is among what it finds.
    pub fn similar_to(&self, post: PostId) -> Result<Vec<(PostId, f32)>> {
        match rows::fingerprints(self.db, &[post])?.pop() {
            Some((_, fingerprint)) => self.similar(&Probe::from(&fingerprint)),
            None => Ok(Vec::new()),
        }
    }
}
