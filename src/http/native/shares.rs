//! The routes of share links: those that manage them, and the one that their guests call.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    replies::{Done, List},
    users::Limit,
};
use crate::{
    http::{call::Call, shared_files},
    library::{Form, ShareEdit, SharedFile, SharedPost},
    model::{self, PostId, PostType, Result, ShareId, Subject, Time},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Share {
    id: ShareId,
    /// Under the setting `url` if there is one, and otherwise relative to the site.
    url: String,
    title: String,
    #[serde(flatten)]
    limit: Limit,
    /// Null for one that was made on the command line.
    user: Option<String>,
    originals: bool,
    creation_time: Time,
    expiration_time: Option<Time>,
}

impl Share {
    fn new(call: &Call, share: model::Share) -> Self {
        let has_url = call.library().config().url.is_some();
        Self {
            id: share.id,
            url: share.url(if has_url { &call.site.url } else { "." }),
            title: share.title,
            limit: share.limit.into(),
            user: share.maker.map(|maker| maker.name),
            originals: share.offers_originals,
            creation_time: share.created,
            expiration_time: share.expires,
        }
    }
}

pub fn list(call: &Call) -> Result<List<Share>> {
    let shares = call.library().shares(&call.actor)?.into_iter();
    Ok(shares.map(|share| Share::new(call, share)).collect())
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewShare {
    query: String,
    title: Option<String>,
    /// Without it, the link lasts until it is removed.
    days: Option<u32>,
    /// Whether it gives files as they are, with any position in them.
    #[serde(default)]
    originals: bool,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct MadeShare {
    #[serde(flatten)]
    share: Share,
    post_count: u64,
}

pub fn create(
    call: &Call,
    NewShare {
        query,
        title,
        days,
        originals,
    }: NewShare,
) -> Result<MadeShare> {
    let values = ShareEdit {
        query,
        title,
        days,
        offers_originals: originals,
    };
    let (share, post_count) = call.library().create_share(&call.actor, &values)?;
    Ok(MadeShare {
        share: Share::new(call, share),
        post_count,
    })
}

pub fn delete(call: &Call) -> Result<Done> {
    let id = ShareId(call.id(Subject::Route)?);
    call.library().delete_share(&call.actor, id)?;
    Ok(Done {})
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Shared {
    title: String,
    expiration_time: Option<Time>,
    /// All of them as one ZIP file.
    archive_url: String,
    total: u64,
    results: Vec<SharedCard>,
}

/// As a card of the gallery, with nothing that people have said about the post.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct SharedCard {
    id: PostId,
    #[serde(rename = "type")]
    kind: PostType,
    format: &'static str,
    width: Option<u32>,
    height: Option<u32>,
    /// In seconds.
    duration: Option<f64>,
    pages: Option<u32>,
    frames: Option<u32>,
    color: Option<String>,
    offline: bool,
    thumbnail_url: String,
    screen_url: Option<String>,
    display_url: String,
    pages_url: Option<String>,
    /// Null if the file may hold a position that cannot be taken out.
    download_url: Option<String>,
}

impl SharedCard {
    fn new(token: &str, SharedPost { post, form }: &SharedPost) -> Option<Self> {
        let content = post.content.as_ref()?;
        let (media, url) = (&content.media, |file| {
            shared_files::url(token, post.id, file)
        });
        let (width, height) = post.turn.size((media.width, media.height));
        Some(Self {
            id: post.id,
            kind: media.kind,
            format: media.format.name(),
            width: Some(width).filter(|&width| width > 0),
            height: Some(height).filter(|&height| height > 0),
            duration: media.duration_ms.map(|ms| f64::from(ms) / 1000.0),
            pages: media.pages,
            frames: media.frames,
            color: content.colour.map(|rgb| format!("#{}", hex::encode(rgb))),
            offline: post.offline,
            thumbnail_url: url(SharedFile::Thumbnail),
            screen_url: (media.kind == PostType::Image).then(|| url(SharedFile::ScreenCopy)),
            display_url: url(SharedFile::Shown),
            pages_url: (media.page_count() > 0).then(|| shared_files::pages_url(token, post.id)),
            download_url: (*form != Form::Withheld).then(|| url(SharedFile::Download)),
        })
    }
}

pub fn open(call: &Call) -> Result<Shared> {
    let (share, page) = call
        .library()
        .shared_posts(call.segment(0), call.window()?)?;
    let cards = page
        .items
        .iter()
        .filter_map(|post| SharedCard::new(&share.token, post));
    Ok(Shared {
        archive_url: shared_files::zip_url(&share.token),
        total: page.total,
        results: cards.collect(),
        title: share.title,
        expiration_time: share.expires,
    })
}
