//! The routes of a post's page: what the booru APIs lack of it, and rendered Markdown.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    replaced_files::ReplacedFile,
    replies::{Card, RatingService},
};
use crate::{
    http::call::Call,
    library::Place,
    model::{PoolId, PostId, RatingServiceId, Result, Subject, TagSummary, Taken},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PostPage {
    #[serde(flatten)]
    card: Card,
    /// Whether the caller uploaded it. One with no uploader is the administrators'.
    own: bool,
    /// The name under which to save it.
    file_name: String,
    /// Each name that its file arrived under, as `2019/a.jpg`. They are told only to those with
    /// `posts:view:file_names`.
    file_names: Vec<String>,
    /// Where its file lies in place. It is told only to those with `library:manage`.
    path: Option<String>,
    /// The clock time at the place, with its offset from UTC, or with `Z` if that is not known.
    #[schema(format = DateTime)]
    taken_time: Option<String>,
    /// The same as a person gave it, if one did. It may be just a day, a month or a year.
    corrected_date: Option<String>,
    camera: Option<String>,
    lens: Option<String>,
    exposure: Option<String>,
    /// The latitude and the longitude. It is told only to those with `posts:view:position`.
    position: Option<[f64; 2]>,
    /// The nearest town, its region and its country, for those too.
    place: Vec<String>,
    /// Of a motion photo: the byte of its file at which an MP4 begins.
    video_start: Option<u64>,
    /// How many posts a search for each of `tags` finds, in the same order.
    tag_post_counts: Vec<u64>,
    implied_tags: Vec<TagRef>,
    suggested_tags: Vec<TagRef>,
    named_notes: Vec<NamedNote>,
    pools: Vec<PoolPlace>,
    /// The posts that were marked as other versions of it.
    alternates: Vec<Card>,
    /// Its raw file and its live photo's video, which share its tile.
    companions: Vec<Card>,
    /// Those that can be put back. They are told only to those with `posts:edit:content`.
    replaced_files: Vec<ReplacedFile>,
    ratings: Vec<Rating>,
    /// The one of those services that `stars` is from.
    stars_service: Option<RatingServiceId>,
}

#[derive(Serialize, ToSchema)]
pub struct TagRef {
    names: Vec<String>,
    category: String,
    usages: u32,
}

impl TagRef {
    pub fn new(tag: &Arc<TagSummary>) -> Self {
        Self {
            names: tag.names.iter().map(ToString::to_string).collect(),
            category: tag.category.to_string(),
            usages: tag.usages,
        }
    }
}

#[derive(Serialize, ToSchema)]
struct Rating {
    service: RatingService,
    value: Option<u32>,
}

#[derive(Serialize, ToSchema)]
struct NamedNote {
    name: String,
    text: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct PoolPlace {
    id: PoolId,
    name: String,
    /// From 1.
    position: usize,
    post_count: u32,
    previous: Option<PostId>,
    next: Option<PostId>,
}

impl PoolPlace {
    fn new(mut place: Place) -> Self {
        Self {
            id: place.pool.id,
            name: place.pool.names.swap_remove(0),
            position: place.position,
            post_count: place.pool.post_count,
            previous: place.previous,
            next: place.next,
        }
    }
}

pub fn get(call: &Call) -> Result<PostPage> {
    let (library, id) = (call.library(), PostId(call.id(Subject::Post)?));
    let page = library.post_page(&call.actor, id)?;
    let card = Card::new(library, &page.details);
    let notes = page.details.named_notes.into_iter().map(|note| NamedNote {
        name: note.name,
        text: note.text,
    });
    let ratings = page.ratings.into_iter().map(|(service, value)| Rating {
        service: service.into(),
        value,
    });
    Ok(PostPage {
        card,
        own: call
            .actor
            .owns(page.details.post.uploader.map(|user| user.id)),
        file_name: page.file_name,
        file_names: page.file_names.iter().map(ToString::to_string).collect(),
        path: page.path.map(|path| path.display().to_string()),
        taken_time: page.details.post.taken.map(|it| format!("{it:.6}")),
        corrected_date: page.details.post.taken.and_then(Taken::as_correction),
        video_start: page.shot.video_start,
        camera: page.shot.camera,
        lens: page.shot.lens,
        exposure: page.shot.exposure,
        position: page.shot.position.map(|it| [it.latitude, it.longitude]),
        place: page
            .shot
            .town
            .into_iter()
            .flat_map(|it| [it.name, it.region, it.country])
            .filter(|it| !it.is_empty())
            .collect(),
        tag_post_counts: page.tag_counts,
        implied_tags: page.implied.iter().map(TagRef::new).collect(),
        suggested_tags: page.suggested.iter().map(TagRef::new).collect(),
        named_notes: notes.collect(),
        pools: page.places.into_iter().map(PoolPlace::new).collect(),
        alternates: (page.alternates.iter())
            .map(|post| Card::new(library, post))
            .collect(),
        companions: (page.companions.iter())
            .map(|post| Card::new(library, post))
            .collect(),
        replaced_files: (page.replaced_files.iter())
            .map(|file| ReplacedFile::new(library, file))
            .collect(),
        ratings: ratings.collect(),
        stars_service: page.stars_service,
    })
}

#[derive(Serialize, ToSchema)]
pub struct Frames {
    /// In milliseconds.
    times: Vec<u32>,
}

pub fn frames(call: &Call) -> Result<Frames> {
    let id = PostId(call.id(Subject::Post)?);
    let times = call.library().frame_times(&call.actor, id)?;
    Ok(Frames { times })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Markdown {
    texts: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Rendered {
    /// Safe to put in a page, one for each text.
    html: Vec<String>,
}

pub fn markdown(call: &Call, request: Markdown) -> Result<Rendered> {
    let html = call
        .library()
        .render_markdown(&call.actor, &request.texts)?;
    Ok(Rendered { html })
}
