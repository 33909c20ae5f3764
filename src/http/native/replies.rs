//! The parts of replies that several routes share.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    http::files,
    library::Library,
    model::{
        self, Media, Page, PostDetails, PostId, PostType, RatingServiceId, Safety, Turn, Undoable,
    },
};

/// The reply of a route that has nothing to say.
#[derive(Serialize, ToSchema)]
pub struct Done {}

#[derive(Serialize, ToSchema)]
pub struct List<T> {
    #[schema(inline)]
    results: Vec<T>,
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self {
            results: items.into_iter().collect(),
        }
    }
}

#[derive(Serialize, ToSchema)]
pub struct Paged<T> {
    /// Of all pages together.
    total: u64,
    #[schema(inline)]
    results: Vec<T>,
}

impl<T> Paged<T> {
    pub fn new<U>(page: Page<U>, show: impl FnMut(&U) -> T) -> Self {
        Self {
            total: page.total,
            results: page.items.iter().map(show).collect(),
        }
    }
}

/// As much of a post as a grid of thumbnails needs.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Card {
    id: PostId,
    #[serde(rename = "type")]
    kind: Option<PostType>,
    mime_type: Option<&'static str>,
    /// The everyday name of the file's format, such as JPEG.
    format: Option<&'static str>,
    safety: Safety,
    /// As it is shown, after its turn.
    width: Option<u32>,
    height: Option<u32>,
    /// It has been applied to the thumbnail and to `displayUrl`, but not to notes.
    turn: Turn,
    /// From 1 to 5, or 0 for none.
    stars: u8,
    /// In bytes.
    file_size: Option<u64>,
    /// In seconds.
    duration: Option<f64>,
    thumbnail_url: String,
    /// The original, or a copy of it if it is turned or browsers cannot show that format.
    display_url: Option<String>,
    /// Of a large picture: a copy at a screen's size, to show until the user zooms.
    #[serde(skip_serializing_if = "Option::is_none")]
    screen_url: Option<String>,
    /// Of a document or a comic.
    pages: Option<u32>,
    /// With a number from 1 after it, the picture of a page, or of a frame of an ugoira.
    pages_url: Option<String>,
    /// The average, as `#rrggbb`.
    color: Option<String>,
    /// The shown names of the stored tags.
    tags: Vec<String>,
    inbox: bool,
    offline: bool,
    /// Whether it is one of the caller's.
    favorite: bool,
    /// Whether only its uploader sees it.
    private: bool,
    /// It is told only if the header `Leave-Out` names the blacklist.
    blacklisted: bool,
}

impl Card {
    /// `details` must have been read with [`crate::library::CARD`].
    pub fn new(library: &Library, details: &PostDetails) -> Self {
        let (post, summary) = (&details.post, details.post.summary());
        let media = post.content.as_ref().map(|content| &content.media);
        let size = media.map(|it| post.turn.size((it.width, it.height)));
        let colour = post.content.as_ref().and_then(|content| content.colour);
        Self {
            id: post.id,
            kind: media.map(|it| it.kind),
            mime_type: media.map(|it| it.format.mime()),
            format: media.map(|it| it.format.name()),
            safety: post.safety,
            turn: post.turn,
            stars: post.stars,
            width: size.map(|it| it.0).filter(|&width| width > 0),
            height: size.map(|it| it.1).filter(|&height| height > 0),
            file_size: media.map(|it| it.size),
            duration: media
                .and_then(|it| it.duration_ms)
                .map(|ms| f64::from(ms) / 1000.0),
            thumbnail_url: files::thumbnail_url(library, &summary),
            display_url: media.map(|it| {
                match it.format.needs_display_copy() || post.turn != Turn::None {
                    true => files::display_copy_url(library, &summary),
                    false => files::content_url(library, &summary, it.format),
                }
            }),
            screen_url: media
                .filter(|it| is_large_picture(it))
                .map(|_| files::screen_copy_url(library, &summary)),
            pages: media.and_then(|it| it.pages),
            pages_url: media
                .filter(|it| it.page_count() > 0)
                .map(|_| files::pages_url(library, &summary)),
            color: colour.map(|rgb| format!("#{}", hex::encode(rgb))),
            tags: details.tags.iter().map(|it| it.name().into()).collect(),
            inbox: post.inbox,
            offline: post.offline,
            favorite: details.own_favorite,
            private: post.is_private,
            blacklisted: details.is_blacklisted,
        }
    }

    pub fn page(library: &Library, page: Page<PostDetails>) -> Paged<Self> {
        Paged::new(page, |details| Self::new(library, details))
    }
}

/// Whether a screen copy is likely to be much smaller than the file.
fn is_large_picture(media: &Media) -> bool {
    media.kind == PostType::Image && media.size > 600_000
}

/// The reply to an edit that can be undone.
#[derive(Serialize, ToSchema)]
pub struct Edited {
    /// For undoing it.
    id: u32,
    /// How many posts, tags or pools really changed.
    count: u64,
}

impl From<Undoable> for Edited {
    fn from(edit: Undoable) -> Self {
        Self {
            id: edit.id.0,
            count: edit.count,
        }
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RatingService {
    id: RatingServiceId,
    name: String,
    kind: RatingKind,
    /// Null for a counter.
    max_stars: Option<u8>,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum RatingKind {
    Numerical,
    Counter,
}

impl From<model::RatingService> for RatingService {
    fn from(service: model::RatingService) -> Self {
        let max_stars = service.scale.max_stars();
        Self {
            id: service.id,
            name: service.name,
            kind: max_stars.map_or(RatingKind::Counter, |_| RatingKind::Numerical),
            max_stars,
        }
    }
}
