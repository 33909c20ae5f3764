//! The routes that bring in posts and galleries from other sites: once, or on a schedule.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{jobs::Job, replies::Done};
use crate::{
    download::{self, gallery::Gallery},
    http::call::Call,
    model::{
        Hours, LinkLabels, Result, Runs, Safety, Subject, SubscriptionId, Time, without_credentials,
    },
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Link {
    url: String,
    #[serde(default)]
    tags: Vec<String>,
    /// It wins over the site's.
    safety: Option<Safety>,
    #[serde(default)]
    anonymous: bool,
}

#[derive(Serialize, ToSchema)]
pub struct QueuedLink {
    /// Null if the link is nothing for gallery-dl, so that nothing was queued.
    job: Option<Job>,
}

pub fn fetch_once(call: &Call, link: Link) -> Result<QueuedLink> {
    let (library, actor) = (call.library(), &call.actor);
    library.require_upload(actor, link.anonymous)?;
    let url = download::parse_url(&link.url)?;
    let labels = LinkLabels {
        tags: link.tags,
        safety: link.safety,
        anonymous: link.anonymous,
    };
    let job =
        Gallery::at(library, actor, &url)?.map(|_| library.queue_gallery(actor, &url, labels));
    Ok(QueuedLink {
        job: job.transpose()?.map(Job::from),
    })
}

#[derive(Serialize, ToSchema)]
pub struct Subscriptions {
    results: Vec<Subscription>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Subscription {
    id: SubscriptionId,
    user: String,
    /// Without any name and password in it.
    url: String,
    tags: Vec<String>,
    hours: Hours,
    due_time: Time,
    #[serde(flatten)]
    runs: Runs,
}

pub fn list(call: &Call) -> Result<Subscriptions> {
    let all = call.library().subscriptions(&call.actor)?.into_iter();
    let results = all.map(|it| Subscription {
        id: it.id,
        user: it.user.name.to_string(),
        url: without_credentials(&it.url).into_owned(),
        tags: it.labels.tags,
        hours: it.every,
        due_time: it.due,
        runs: it.runs,
    });
    Ok(Subscriptions {
        results: results.collect(),
    })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewSubscription {
    url: String,
    hours: Hours,
    #[serde(default)]
    tags: Vec<String>,
}

pub fn create(call: &Call, request: NewSubscription) -> Result<Job> {
    let (library, actor) = (call.library(), &call.actor);
    let labels = LinkLabels {
        tags: request.tags,
        ..LinkLabels::default()
    };
    let url = download::parse_url(&request.url)?;
    Gallery::required_at(library, actor, &url)?;
    let job = library.subscribe(actor, &url, &labels, request.hours)?;
    Ok(job.into())
}

pub fn run(call: &Call) -> Result<Job> {
    let id = SubscriptionId(call.id(Subject::Parameter)?);
    Ok(call.library().run_subscription(&call.actor, id)?.into())
}

pub fn delete(call: &Call) -> Result<Done> {
    let id = SubscriptionId(call.id(Subject::Parameter)?);
    call.library().unsubscribe(&call.actor, id)?;
    Ok(Done {})
}
