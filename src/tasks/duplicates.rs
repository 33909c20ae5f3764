//! Looking for pairs of duplicates and for certain copies, and hashing pixels, where requests had
//! no time for it.

use super::{Attempt, Outcome};
use crate::model::PostId;

pub fn compare(attempt: &Attempt) -> Outcome {
    let total = attempt.library.count_uncompared()?;
    let (mut posts, mut pairs) = (0, 0);
    while attempt.is_wanted() {
        attempt.job.progress(posts, Some(total.max(posts)));
        let batch = attempt.library.compare_some()?;
        if batch.posts == 0 {
            break;
        }
        (posts, pairs) = (posts + batch.posts, pairs + batch.new_pairs);
    }
    Ok(Some(format!(
        "Posts examined: {posts}. New pairs: {pairs}."
    )))
}

pub fn find_copies(attempt: &Attempt) -> Outcome {
    let total = attempt.library.count_pairs_to_compare()?;
    attempt.library.compare_pairs_closely(|done| {
        attempt.job.progress(done, Some(total.max(done)));
        attempt.is_wanted()
    })?;
    Ok(None)
}

pub fn hash_pixels(attempt: &Attempt, posts: &[PostId]) -> Outcome {
    for (&post, done) in posts.iter().zip(0..).take_while(|_| attempt.is_wanted()) {
        attempt.job.progress(done, Some(posts.len() as u64));
        attempt.library.learn_pixel_hash(post)?;
    }
    Ok(None)
}
