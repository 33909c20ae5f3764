//! The routes of the model, and of the tags that are learned with it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    jobs::Job,
    replies::{Card, Done, Edited},
};
use crate::{
    download::SIGLIP,
    http::call::Call,
    model::{PostId, Result, Subject},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ModelStatus {
    installed: bool,
    /// Of the model that is installed, or else of the one that would be downloaded.
    name: String,
    /// What it takes in the data folder.
    bytes: u64,
    download_bytes: u64,
    paused: bool,
    indexed_count: u64,
    post_count: u64,
    /// The download or the indexing, if that runs, waits or has failed.
    job: Option<Job>,
}

pub fn status(call: &Call) -> Result<ModelStatus> {
    let status = call.library().model_status(&call.actor)?;
    let installed = status.installed.is_some();
    let (name, bytes) = status
        .installed
        .unwrap_or_else(|| (SIGLIP.name.to_owned(), SIGLIP.kept_size));
    Ok(ModelStatus {
        installed,
        name,
        bytes,
        download_bytes: SIGLIP.download_size(),
        paused: status.is_paused,
        indexed_count: status.indexed,
        post_count: status.posts,
        job: status.job.map(Job::from),
    })
}

pub fn download(call: &Call) -> Result<Job> {
    call.library()
        .queue_model_download(&call.actor)
        .map(Job::from)
}

pub fn remove(call: &Call) -> Result<Done> {
    call.library().remove_model(&call.actor).map(|_| Done {})
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Pausing {
    paused: bool,
}

pub fn pause(call: &Call, Pausing { paused }: Pausing) -> Result<Done> {
    call.library()
        .pause_indexing(&call.actor, paused)
        .map(|()| Done {})
}

#[derive(Serialize, ToSchema)]
pub struct SuggestedTags {
    /// Best first. There are none until the post is indexed.
    results: Vec<SuggestedTag>,
    /// The post's tags that were added without asking, and that no one has confirmed.
    automatic: Vec<String>,
}

#[derive(Serialize, ToSchema)]
struct SuggestedTag {
    name: String,
    category: String,
    /// From 0 to 1.
    confidence: f64,
}

pub fn suggested_tags(call: &Call) -> Result<SuggestedTags> {
    let found = call
        .library()
        .suggested_tags(&call.actor, PostId(call.id(Subject::Parameter)?))?;
    let results = found.lacking.iter().map(|(tag, confidence)| SuggestedTag {
        name: tag.name().to_owned(),
        category: tag.category.to_string(),
        confidence: shown(*confidence),
    });
    Ok(SuggestedTags {
        results: results.collect(),
        automatic: found
            .guessed
            .iter()
            .map(|it| it.name().to_owned())
            .collect(),
    })
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct LikelyPosts {
    /// Of those that were weighed. In a large library, more may follow once these are settled.
    total: u64,
    results: Vec<LikelyPost>,
    /// Whether the tag is added without asking.
    automatic: bool,
    /// How many posts got it so, and wait to be confirmed.
    automatic_count: u64,
}

#[derive(Serialize, ToSchema)]
struct LikelyPost {
    post: Card,
    confidence: f64,
}

pub fn likely_posts(call: &Call) -> Result<LikelyPosts> {
    let library = call.library();
    let found = library.likely_posts(&call.actor, call.segment(0), call.window()?)?;
    let results = found
        .page
        .items
        .iter()
        .map(|(details, confidence)| LikelyPost {
            post: Card::new(library, details),
            confidence: shown(*confidence),
        });
    Ok(LikelyPosts {
        total: found.page.total,
        results: results.collect(),
        automatic: found.is_automatic,
        automatic_count: found.guessed,
    })
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TagVerdicts {
    accept: Vec<PostId>,
    reject: Vec<PostId>,
}

pub fn judge(call: &Call, TagVerdicts { accept, reject }: TagVerdicts) -> Result<Edited> {
    call.library()
        .judge_tag(&call.actor, call.segment(0), &accept, &reject)
        .map(Edited::from)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Automatic {
    automatic: bool,
}

pub fn set_automatic(call: &Call, Automatic { automatic }: Automatic) -> Result<Done> {
    call.library()
        .set_automatic(&call.actor, call.segment(0), automatic)
        .map(|()| Done {})
}

#[derive(Serialize, ToSchema)]
pub struct TakenBack {
    /// How many posts lost the tag.
    count: u64,
}

pub fn take_back(call: &Call) -> Result<TakenBack> {
    let count = call
        .library()
        .take_back_guesses(&call.actor, call.segment(0))?;
    Ok(TakenBack { count })
}

/// Rounded down, so that it never claims more than was found.
fn shown(confidence: f32) -> f64 {
    (f64::from(confidence) * 1000.0).floor() / 1000.0
}
