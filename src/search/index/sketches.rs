//! The sketch of each post's fingerprint, for the first look of a reverse search.

use std::{io, sync::OnceLock};

use roaring::RoaringBitmap;

use super::{
    file::{Input, Output, Saved},
    slot,
};
use crate::model::{Buckets, Fingerprint, PostId, Probe, Purpose, Sketch};

/// Up to this many sketches are held against a probe one by one, which misses none.
const MOST_LOOSE: u64 = 20_000;

#[derive(Clone, Default)]
pub struct Sketches {
    /// The posts that have one.
    posts: RoaringBitmap,
    /// By post.
    sketches: Vec<Sketch>,
    /// With the posts that they hold in the right place. They are made when they are first needed,
    /// and again once too many posts are not in them.
    buckets: OnceLock<(Buckets, RoaringBitmap)>,
    /// Those posts, while there are buckets.
    loose: RoaringBitmap,
}

impl Sketches {
    pub fn set(&mut self, post: PostId, fingerprint: Option<&Fingerprint>) {
        let Some(sketch) = fingerprint.map(Fingerprint::sketch) else {
            self.posts.remove(post.0);
            return;
        };
        self.posts.insert(post.0);
        let old = std::mem::replace(slot(&mut self.sketches, post.0 as usize), sketch);
        if let Some((_, sorted)) = self.buckets.get_mut() {
            if old != sketch {
                sorted.remove(post.0);
            }
            if !sorted.contains(post.0)
                && self.loose.insert(post.0)
                && self.loose.len() > MOST_LOOSE
            {
                self.buckets.take();
                self.loose.clear();
            }
        }
    }

    /// Of the posts that are in all of some sets, those that deserve a careful check, the likeliest
    /// first. Large sets are never intersected, since that would take longer than the search.
    pub fn shortlist(&self, probe: &Probe, among: &[&RoaringBitmap], purpose: Purpose) -> Vec<u32> {
        let sets = || among.iter().copied().chain([&self.posts]);
        let wanted = |posts: &RoaringBitmap| sets().fold(posts.clone(), |posts, set| posts & set);
        if let Some(few) = sets().find(|it| it.len() <= MOST_LOOSE) {
            return probe.shortlist(self.of(&wanted(few)));
        }
        let sort = || (Buckets::new(self.of(&self.posts)), self.posts.clone());
        let (buckets, _) = self.buckets.get_or_init(sort);
        let is_wanted = |id| sets().all(|it| it.contains(id));
        let mut posts = wanted(&self.loose);
        posts.extend(probe.candidates(buckets, &self.sketches, is_wanted, purpose));
        probe.shortlist(self.of(&posts))
    }

    /// With their buckets, which take three quarters as much again.
    pub fn bytes(&self) -> usize {
        size_of_val(self.sketches.as_slice()) / 4 * 7
    }

    fn of<'a>(
        &'a self,
        posts: &'a RoaringBitmap,
    ) -> impl Iterator<Item = (u32, &'a Sketch)> + Clone {
        posts
            .iter()
            .map(|post| (post, &self.sketches[post as usize]))
    }
}

impl Saved for Sketches {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        self.posts.write(output)?;
        self.sketches.write(output)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Ok(Self {
            posts: Saved::read(input)?,
            sketches: Saved::read(input)?,
            ..Self::default()
        })
    }
}

impl Saved for Sketch {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        output.value(self.to_bytes())
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        input.value().map(Self::from_bytes)
    }
}

impl PartialEq for Sketches {
    fn eq(&self, other: &Self) -> bool {
        self.of(&self.posts).eq(other.of(&other.posts))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::StdRng};

    use super::*;

    /// The same picture with noise, which changes the levels of its weak frequencies most.
    fn noisy(original: &Fingerprint, rng: &mut StdRng) -> Fingerprint {
        let mut bytes = original.as_bytes().to_vec();
        for byte in &mut bytes[32..] {
            let mut level = |old: u8| old.saturating_add_signed(rng.random_range(-1..=1)).min(15);
            *byte = level(*byte >> 4) << 4 | level(*byte & 15);
        }
        Fingerprint::from_bytes(&bytes).unwrap()
    }

    #[test]
    fn buckets_find_what_a_scan_of_all_finds_while_posts_come_change_and_go() {
        let (mut rng, mut sketches) = (StdRng::seed_from_u64(1), Sketches::default());
        let (crowd, mut next) = (Fingerprint::random(&mut rng), 0);
        for added in [MOST_LOOSE + 500, 500, MOST_LOOSE] {
            for id in next..next + added as u32 {
                let one = match id % 50 {
                    0 => noisy(&crowd, &mut rng),
                    _ => Fingerprint::random(&mut rng),
                };
                sketches.set(PostId(id), Some(&one));
            }
            next += added as u32;
            for purpose in [Purpose::Pairing, Purpose::Search] {
                let original = Fingerprint::random(&mut rng);
                let copies = [(); 20].map(|()| rng.random_range(0..next));
                for id in copies {
                    sketches.set(PostId(id), Some(&noisy(&original, &mut rng)));
                }
                sketches.set(PostId(copies[0]), None);
                let mut among = RoaringBitmap::from_iter(0..next);
                among.remove(copies[1]);

                let wanted = &sketches.posts & &among;
                for (picture, count, needed) in [(&original, 18, 18), (&crowd, 100, 98)] {
                    let probe = Probe::from(picture);
                    let (all, found) = (
                        probe.shortlist(sketches.of(&wanted)),
                        sketches.shortlist(&probe, &[&among], purpose),
                    );
                    assert_eq!((all.len(), found.len()), (count, count));
                    assert!(all.iter().filter(|id| found.contains(id)).count() >= needed);
                }
            }
        }
    }
}
