//! The routes of the duplicate review.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    jobs::Job,
    replies::{Card, Edited, Paged},
};
use crate::{
    http::call::Call,
    model::{Decision, PostId, Result},
};

#[derive(Serialize, ToSchema)]
pub struct Pair {
    /// From 0 to 1.
    distance: f32,
    #[schema(min_items = 2, max_items = 2)]
    posts: Vec<Card>,
}

pub fn list(call: &Call) -> Result<Paged<Pair>> {
    let library = call.library();
    let page = library.pairs_to_review(&call.actor, call.window()?)?;
    Ok(Paged::new(page, |(distance, posts)| Pair {
        distance: *distance,
        posts: posts.iter().map(|post| Card::new(library, post)).collect(),
    }))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Review {
    first: PostId,
    second: PostId,
    verdict: Finding,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Finding {
    /// The second is merged into the first, and goes to the trash.
    Better,
    Alternates,
    Unrelated,
}

pub fn settle(call: &Call, review: Review) -> Result<Edited> {
    let verdict = match review.verdict {
        Finding::Better => Decision::Better,
        Finding::Alternates => Decision::Alternates,
        Finding::Unrelated => Decision::Unrelated,
    };
    call.library()
        .review_pair(&call.actor, [review.first, review.second], verdict)
        .map(Edited::from)
}

pub fn scan(call: &Call) -> Result<Job> {
    call.library()
        .scan_for_duplicates(&call.actor)
        .map(Job::from)
}
