//! The routes of the duplicate review.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    jobs::Job,
    replies::{Card, Edited, Paged},
};
use crate::{
    http::call::Call,
    library::Library,
    model::{Decision, PostDetails, PostId, Result},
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
    Ok(Paged::new(page, |pair| Pair {
        distance: pair.distance,
        posts: cards(library, &pair.posts),
    }))
}

#[derive(Serialize, ToSchema)]
pub struct Groups {
    #[serde(flatten)]
    #[schema(inline)]
    page: Paged<Group>,
    /// Whether there are more groups than `total`, which counts only the nearest.
    more: bool,
}

#[derive(Serialize, ToSchema)]
struct Group {
    /// Of the farthest pair that links its posts.
    distance: f32,
    posts: Vec<Card>,
}

pub fn groups(call: &Call) -> Result<Groups> {
    let library = call.library();
    let (page, more) = library.groups_to_review(&call.actor, call.window()?)?;
    let page = Paged::new(page, |group| Group {
        distance: group.distance,
        posts: cards(library, &group.posts),
    });
    Ok(Groups { page, more })
}

#[derive(Serialize, ToSchema)]
pub struct Copies {
    /// In each set, the post to keep comes first.
    results: Vec<Vec<Card>>,
    /// Whether more are known than one edit settles.
    more: bool,
    /// Whether a job is still looking for more.
    searching: bool,
}

pub fn copies(call: &Call) -> Result<Copies> {
    let library = call.library();
    let found = library.certain_copies(&call.actor)?;
    Ok(Copies {
        results: found.sets.iter().map(|set| cards(library, set)).collect(),
        more: found.has_more,
        searching: found.is_searching,
    })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct KeepBest {
    /// As they were listed. A post that is no certain copy of the first of its set is passed over.
    sets: Vec<Vec<PostId>>,
}

pub fn keep_best(call: &Call, request: KeepBest) -> Result<Edited> {
    call.library()
        .keep_best_copies(&call.actor, &request.sets)
        .map(Edited::from)
}

fn cards(library: &Library, posts: &[PostDetails]) -> Vec<Card> {
    posts.iter().map(|post| Card::new(library, post)).collect()
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Review {
    first: PostId,
    second: PostId,
    /// The rest of a group, of which the same is said as of the second.
    #[serde(default)]
    others: Vec<PostId>,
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
    let ids = [vec![review.first, review.second], review.others].concat();
    call.library()
        .review_group(&call.actor, ids, verdict)
        .map(Edited::from)
}

pub fn scan(call: &Call) -> Result<Job> {
    call.library()
        .scan_for_duplicates(&call.actor)
        .map(Job::from)
}
