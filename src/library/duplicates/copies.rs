//! Duplicates that are certain: the same pixels, or a smaller copy of the same picture. Of each
//! set of those, the best can be kept without a look at them.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap, HashSet},
    time::{Duration, Instant},
};

use super::review::Reviews;
use crate::{
    library::{CARD, Library, posts},
    media::{self, Source},
    model::{
        Actor, Content, DateSource, Decision, Format, Media, OpenPair, Post, PostDetails, PostId,
        Privilege, Problem, Result, TaskKind, Undoable, Work,
    },
    search::View,
    store::{self, open_pair},
};

/// After this long, a request leaves the pairs that remain to a task.
const PATIENCE: Duration = Duration::from_secs(2);
/// How many copies one edit settles, in all and of one picture.
const MOST_COPIES: [usize; 2] = [5000, 200];

/// A file of another format may hold more than its picture: layers, pages, or a sensor's data.
const FLAT_FORMATS: [Format; 10] = {
    use Format::{Avif, Bmp, Gif, Heic, Heif, Jpeg, Jxl, Png, Qoi, Webp};
    [Jpeg, Png, Gif, Webp, Bmp, Heic, Heif, Avif, Jxl, Qoi]
};

pub struct Copies {
    /// In each, the post to keep comes first.
    pub sets: Vec<Vec<PostDetails>>,
    /// Whether more than these are known.
    pub has_more: bool,
    /// Whether a task is still looking.
    pub is_searching: bool,
}

impl Library {
    /// What [`Self::keep_best_copies`] would do.
    pub fn certain_copies(&self, actor: &Actor) -> Result<Copies> {
        self.require(actor, Privilege::PostsMerge)?;
        self.compare_new_posts(actor);
        let is_queued =
            |kind| Result::<_>::Ok(self.store.read(|db| store::task::count(db, kind))? > 0);
        let start = Instant::now();
        if !is_queued(TaskKind::Copies)?
            && !self.compare_pairs_closely(|_| start.elapsed() < PATIENCE)?
        {
            self.queue(actor, &Work::Copies)?;
        }
        let is_searching = is_queued(TaskKind::Copies)? || is_queued(TaskKind::Duplicates)?;
        self.view(actor, |view| {
            let mut by_keeper = BTreeMap::<_, Vec<_>>::new();
            let keepers = keepers(view)?;
            let mut count = 0;
            for (&copy, &keeper) in &keepers {
                let set = by_keeper.entry(keeper).or_insert_with(|| vec![keeper]);
                if set.len() <= MOST_COPIES[1] {
                    set.push(copy);
                    count += 1;
                }
                if count == MOST_COPIES[0] {
                    break;
                }
            }
            let sets = by_keeper
                .values()
                .map(|ids| posts::load(view, actor, ids, CARD));
            Ok(Copies {
                sets: sets.collect::<Result<_>>()?,
                has_more: count < keepers.len(),
                is_searching,
            })
        })
    }

    /// Merges the other posts of each set into its first. Those that are not, or no longer,
    /// certain copies of it are passed over. The count is of the posts that go to the trash.
    pub fn keep_best_copies(&self, actor: &Actor, sets: &[Vec<PostId>]) -> Result<Undoable> {
        self.require(actor, Privilege::PostsMerge)?;
        let mut keepers = self.view(actor, keepers)?;
        self.write(actor, |edit| {
            let (mut reviews, mut count) = (Vec::new(), 0);
            for (&keeper, others) in sets.iter().filter_map(|set| set.split_first()) {
                let is_copy = |copy: &&PostId| {
                    keepers.get(copy) == Some(&keeper) && keepers.remove(copy).is_some()
                };
                let ids = Vec::from_iter(
                    [&keeper]
                        .into_iter()
                        .chain(others.iter().filter(is_copy))
                        .copied(),
                );
                let is_at_hand = |post: Post| {
                    post.content
                        .is_some_and(|it| self.locate(edit.db, &it).is_ok())
                };
                if ids.len() > 1
                    && store::post::first_inactive(edit.db, &ids)?.is_none()
                    && is_at_hand(posts::existing(edit.db, keeper)?)
                {
                    count += ids.len() as u64 - 1;
                    reviews.push(edit.review(ids, Decision::Better)?);
                }
            }
            edit.keep_for_undo(&[Privilege::PostsMerge], count, Reviews(reviews))
        })
    }

    pub fn count_pairs_to_compare(&self) -> Result<u64> {
        self.store.read(open_pair::count_uncompared)
    }

    /// Finds out which pairs are certain copies, while `go_on` says, and says whether it came to
    /// the end. `go_on` hears how many are done. A pair whose file is away is left for next time.
    pub fn compare_pairs_closely(&self, go_on: impl Fn(u64) -> bool) -> Result<bool> {
        let (mut last, mut done) = (None, 0);
        loop {
            let pairs = self
                .store
                .read(|db| open_pair::uncompared(db, last.as_ref(), 100))?;
            let (mut findings, before) = (Vec::new(), done);
            for pair in &pairs {
                if !go_on(done) {
                    break;
                }
                let posts = self.store.read(|db| store::post::many(db, &pair.posts))?;
                match self.is_certain_copy(pair, &posts) {
                    Ok(is_copy) => findings.push((pair, posts, is_copy)),
                    Err(error) if matches!(error.problem, Problem::NotFound | Problem::Storage) => {
                    }
                    Err(_) => findings.push((pair, posts, false)),
                }
                (last, done) = (Some(*pair), done + 1);
            }
            if !findings.is_empty() {
                self.store.write(|db| {
                    for (pair, compared, is_copy) in &findings {
                        let now = store::post::many(db, &pair.posts)?;
                        if now.iter().zip(compared).all(|(a, b)| a.sha256 == b.sha256) {
                            open_pair::set_is_copy(db, pair, *is_copy)?;
                        }
                    }
                    Ok(())
                })?;
            }
            if pairs.is_empty() || done - before < pairs.len() as u64 {
                return Ok(pairs.is_empty());
            }
        }
    }

    fn is_certain_copy(&self, pair: &OpenPair, posts: &[Post]) -> Result<bool> {
        let mut ranked = Vec::from_iter(posts.iter().filter(|it| it.is_still()));
        ranked.sort_by_key(|post| Reverse(rank(post)));
        let contents = Vec::from_iter(ranked.iter().filter_map(|it| it.content.as_ref()));
        let [best, copy] = contents[..] else {
            return Ok(false);
        };
        let shot = self
            .store
            .read(|db| store::content_detail::shot(db, copy.id))?;
        if shot.video_start.is_some() || !may_be_copy(best, copy) {
            return Ok(false);
        }
        let paths = [
            self.unchanged_original(best)?,
            self.unchanged_original(copy)?,
        ];
        if size(&best.media) != size(&copy.media) {
            return media::is_smaller_copy(Source::file(&paths[0]), Source::file(&paths[1]));
        }
        let [a, b] = pair.posts.map(|post| self.learn_pixel_hash(post));
        Ok(a?.zip(b?).is_some_and(|(a, b)| a == b))
    }
}

/// Each certain copy, with the best post that it is a copy of, or a copy of a copy. A private
/// post and an open one are both kept.
fn keepers(view: &View) -> Result<BTreeMap<PostId, PostId>> {
    let pairs = open_pair::copies(view.db)?;
    let ids = view.active()
        & roaring::RoaringBitmap::from_iter(pairs.iter().flat_map(|it| it.posts.map(|id| id.0)));
    let (mut ranks, mut private) = (HashMap::new(), HashSet::new());
    for batch in Vec::from_iter(ids.iter().map(PostId)).chunks(500) {
        let posts = store::post::many(view.db, batch)?;
        private.extend(posts.iter().filter(|it| it.is_private).map(|it| it.id));
        ranks.extend(
            posts
                .iter()
                .filter(|it| !it.offline)
                .map(|it| (it.id, rank(it))),
        );
    }
    // Each post points at one that is better, so there can be no circle: at the largest, and of
    // those at the nearest.
    let mut better = BTreeMap::new();
    for [a, b] in pairs.iter().map(|pair| pair.posts) {
        if let Some((of_a, of_b)) = ranks.get(&a).zip(ranks.get(&b))
            && private.contains(&a) == private.contains(&b)
        {
            let (copy, best) = if of_a < of_b { (a, b) } else { (b, a) };
            let chosen = better.entry(copy).or_insert(best);
            if ranks[&best].0 > ranks[chosen].0 {
                *chosen = best;
            }
        }
    }
    let best_of =
        |post: PostId| std::iter::successors(Some(post), |it| better.get(it).copied()).last();
    Ok(better
        .keys()
        .filter_map(|&copy| Some((copy, best_of(copy)?)))
        .collect())
}

/// More pixels come first. Among the same pixels it is the file with the camera's data, then a JPEG,
/// of which the others were made, then the larger file, and then the older post.
fn rank(post: &Post) -> (Option<u64>, impl Ord + use<>) {
    let media = post.content.as_ref().map(|it| &it.media);
    let merits = media.map(|it| {
        let holds_more = !FLAT_FORMATS.contains(&it.format);
        (holds_more, it.has_exif, it.format == Format::Jpeg, it.size)
    });
    let area = media.map(|it| u64::from(it.width) * u64::from(it.height));
    (area, (merits, Reverse(post.id)))
}

fn size(media: &Media) -> (u32, u32) {
    (media.width, media.height)
}

/// What can be told without decoding either.
fn may_be_copy(best: &Content, copy: &Content) -> bool {
    let (large, small) = (&best.media, &copy.media);
    let [across, down] = [(large.width, small.height), (large.height, small.width)]
        .map(|(a, b)| u64::from(a) * u64::from(b));
    let has_its_shape = across.abs_diff(down) <= large.width.max(large.height).into();
    let has_its_colour = (best.colour.zip(copy.colour))
        .is_some_and(|(a, b)| a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= 6));
    let [first, second] = [large, small].map(|it| {
        let by_camera = it.taken.filter(|it| it.source == DateSource::Camera);
        by_camera.map(|it| it.clock().timestamp().as_second())
    });
    let is_another_shot =
        size(large) != size(small) && first.zip(second).is_some_and(|(a, b)| a != b);
    // A JPEG beside its raw file, or beside the drawing that it was made of, is kept on purpose.
    let are_flat = FLAT_FORMATS.contains(&small.format)
        && (FLAT_FORMATS.contains(&large.format) || large.format == Format::Tiff);
    are_flat && has_its_shape && has_its_colour && !is_another_shot
}
