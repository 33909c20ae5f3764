//! Reverse search: a look at the sketches in the index, then a careful check of the likeliest.

use roaring::RoaringBitmap;

use super::View;
use crate::{
    model::{PostId, Probe, Purpose, Result},
    store::search::{indexed::FINGERPRINT, rows},
};

impl View<'_> {
    /// The active posts that look like the probe, nearest first, with distances from 0 to 1.
    pub fn similar(&self, probe: &Probe) -> Result<Vec<(PostId, f32)>> {
        let sketches = &self.part(FINGERPRINT)?.sketches;
        self.check(
            probe,
            &sketches.shortlist(probe, &[self.active()], Purpose::Search),
        )
    }

    /// The posts to propose as duplicates of one, among those that are in all of some sets.
    ///
    /// In a crowd of lookalikes, such as a burst or screenshots of one window, pairing each with
    /// all would take time and room with the square of their number. So there it is paired with its
    /// nearest few, and with the oldest, which holds the crowd together.
    pub(super) fn partners_for(
        &self,
        post: PostId,
        among: &[&RoaringBitmap],
    ) -> Result<Vec<(PostId, f32)>> {
        const CROWD: usize = 32;
        const NEAREST: usize = 3;
        let Some((_, fingerprint)) = rows::fingerprints(self.db, &[post])?.pop() else {
            return Ok(Vec::new());
        };
        let probe = Probe::from(&fingerprint);
        let mut likely =
            self.part(FINGERPRINT)?
                .sketches
                .shortlist(&probe, among, Purpose::Pairing);
        likely.retain(|&other| other != post.0);
        let is_crowd = likely.len() > CROWD && !self.check(&probe, &[likely[CROWD]])?.is_empty();
        if !is_crowd {
            return self.check_while_promising(&probe, &likely[..likely.len().min(2 * CROWD)]);
        }
        // Their sketches are too much alike to tell which is a true copy.
        let mut crowd =
            rows::fingerprints(self.db, &Vec::from_iter(likely.into_iter().map(PostId)))?;
        crowd.sort_by_cached_key(|(other, it)| (fingerprint.difference(it), *other));
        let mut chosen = Vec::from_iter(crowd.iter().map(|(other, _)| other.0));
        let oldest = chosen.drain(NEAREST.min(chosen.len())..).min();
        chosen.extend(oldest);
        self.check(&probe, &chosen)
    }

    /// Gives up after a dozen strangers. Screenshots of one program have many, which only share a layout.
    fn check_while_promising(&self, probe: &Probe, likely: &[u32]) -> Result<Vec<(PostId, f32)>> {
        const MOST_STRANGERS: usize = 12;
        let (mut found, mut checked) = (Vec::new(), 0);
        for few in likely.chunks(4) {
            found.extend(self.check(probe, few)?);
            checked += few.len();
            if checked - found.len() >= MOST_STRANGERS {
                break;
            }
        }
        Ok(found)
    }

    /// Those of the posts that do look like the probe, nearest first.
    fn check(&self, probe: &Probe, posts: &[u32]) -> Result<Vec<(PostId, f32)>> {
        let posts = Vec::from_iter(posts.iter().copied().map(PostId));
        let mut found: Vec<_> = rows::fingerprints(self.db, &posts)?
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
