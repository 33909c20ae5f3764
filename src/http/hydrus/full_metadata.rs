//! All that a file's metadata holds beyond its basic information.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{ratings::Rating, services::Heading, tags::in_order, times::LOCAL, urls::UrlInfo};
use crate::{
    library::FileRecord,
    media,
    model::{Canvas, Post, PostState, RatingService, Scale, Score, Service, Time},
};

/// The statuses of tags.
const CURRENT: &str = "0";
const DELETED: &str = "2";

/// By the key of a service, in hexadecimal.
type ByService<T> = BTreeMap<String, T>;
/// A status that has no tags is left out.
type ByStatus<'a> = BTreeMap<&'static str, Vec<&'a str>>;

/// What the request's options ask for.
pub struct Style<'a> {
    pub milliseconds: bool,
    pub notes: bool,
    pub url_details: bool,
    pub older_tags: bool,
    pub rating_services: &'a [RatingService],
}

/// Since 1970.
#[derive(Serialize)]
#[serde(untagged)]
enum Seconds {
    Whole(i64),
    Exact(f64),
}

impl Style<'_> {
    fn time(&self, time: Time) -> Seconds {
        if self.milliseconds {
            Seconds::Exact(exact_seconds(time))
        } else {
            Seconds::Whole(time.0.div_euclid(1_000_000))
        }
    }
}

fn exact_seconds(time: Time) -> f64 {
    time.0.div_euclid(1000) as f64 / 1000.0
}

#[derive(Serialize)]
pub struct Full<'a> {
    pixel_hash: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    thumbnail_width: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    thumbnail_height: Option<u32>,
    has_exif: bool,
    has_human_readable_embedded_metadata: bool,
    has_icc_profile: bool,
    has_transparency: bool,
    is_inbox: bool,
    is_local: bool,
    is_trashed: bool,
    is_deleted: bool,
    file_services: ServiceTimes,
    /// The time added, for a file that came with no other: apps need a number here.
    time_modified: Seconds,
    time_modified_details: BTreeMap<&'a str, Seconds>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_archived: Option<Seconds>,
    ipfs_multihashes: ByService<String>,
    known_urls: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    detailed_known_urls: Option<Vec<UrlInfo>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notes: Option<BTreeMap<&'a str, &'a str>>,
    ratings: ByService<Option<Rating>>,
    tags: ByService<Tags<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    service_keys_to_statuses_to_tags: Option<ByService<ByStatus<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    service_keys_to_statuses_to_display_tags: Option<ByService<ByStatus<'a>>>,
    file_viewing_statistics: Vec<Statistics>,
}

impl<'a> Full<'a> {
    pub fn of(record: &'a FileRecord, style: &Style) -> Self {
        let (details, post) = (&record.details, &record.details.post);
        let media = post.content.as_ref().map(|content| &content.media);
        let thumbnail = media.filter(|_| record.blurhash.is_some());
        let thumbnail =
            thumbnail.map(|it| post.turn.size(media::thumbnail_size(it.width, it.height)));
        let sites = record
            .site_times
            .iter()
            .map(|(site, time)| (site.as_str(), *time));
        let modified = sites.chain(post.modified.map(|time| (LOCAL, time)));
        let earliest = modified.clone().map(|(_, time)| time).min();
        let lines = details.sources.iter().map(String::as_str);
        let known_urls = Vec::from_iter(lines.filter(|line| !line.trim().is_empty()));
        let notes = details.named_notes.iter();
        let (stored, displayed) = (tags(record, false), tags(record, true));
        Self {
            pixel_hash: record.pixel_hash.map(hex::encode),
            thumbnail_width: thumbnail.map(|(width, _)| width),
            thumbnail_height: thumbnail.map(|(_, height)| height),
            has_exif: media.is_some_and(|it| it.has_exif),
            has_human_readable_embedded_metadata: media.is_some_and(|it| it.has_text),
            has_icc_profile: media.is_some_and(|it| it.has_icc_profile),
            has_transparency: media.is_some_and(|it| it.has_transparency),
            is_inbox: post.inbox && post.state.has_bytes(),
            is_local: post.state.has_bytes(),
            is_trashed: post.state == PostState::Trashed,
            is_deleted: Service::MyFiles.has_lost(post.state),
            file_services: ServiceTimes::of(post, style),
            time_modified: style.time(earliest.unwrap_or(post.revision.created)),
            time_modified_details: modified
                .map(|(site, time)| (site, style.time(time)))
                .collect(),
            time_archived: post.archived.map(|time| style.time(time)),
            ipfs_multihashes: ByService::new(),
            detailed_known_urls: style
                .url_details
                .then(|| known_urls.iter().flat_map(|url| UrlInfo::of(url)).collect()),
            known_urls,
            notes: style
                .notes
                .then(|| notes.map(|it| (&*it.name, &*it.text)).collect()),
            ratings: ratings(record, style.rating_services),
            tags: for_tag_services(|service| Tags {
                heading: service.into(),
                storage_tags: stored.clone(),
                display_tags: displayed.clone(),
            }),
            service_keys_to_statuses_to_tags: style
                .older_tags
                .then(|| for_tag_services(|_| stored.clone())),
            service_keys_to_statuses_to_display_tags: style
                .older_tags
                .then(|| for_tag_services(|_| displayed.clone())),
            file_viewing_statistics: Canvas::ALL
                .iter()
                .map(|&it| Statistics::of(record, it))
                .collect(),
        }
    }
}

#[derive(Serialize)]
struct ServiceTimes {
    current: ByService<TimesInService>,
    deleted: ByService<TimesInService>,
}

#[derive(Serialize)]
struct TimesInService {
    #[serde(flatten)]
    heading: Heading<'static>,
    time_imported: Option<Seconds>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_deleted: Option<Seconds>,
}

impl ServiceTimes {
    fn of(post: &Post, style: &Style) -> Self {
        let imported = post.content.as_ref().map(|_| post.revision.created);
        let stay = |service: Service, since: Option<Time>, until: Option<Time>| {
            let stay = TimesInService {
                heading: service.into(),
                time_imported: since.map(|time| style.time(time)),
                time_deleted: until.map(|time| style.time(time)),
            };
            (hex::encode(service.key()), stay)
        };
        let all = || Service::ALL.iter().copied();
        let current = all()
            .filter(|it| it.holds(post.state))
            .map(|service| match service {
                Service::Trash => stay(service, post.removed, None),
                _ => stay(service, imported, None),
            });
        let deleted = all().filter(|it| it.has_lost(post.state));
        Self {
            current: current.collect(),
            deleted: deleted.map(|it| stay(it, imported, post.removed)).collect(),
        }
    }
}

#[derive(Serialize)]
struct Tags<'a> {
    #[serde(flatten)]
    heading: Heading<'static>,
    storage_tags: ByStatus<'a>,
    display_tags: ByStatus<'a>,
}

fn for_tag_services<T>(value: impl Fn(Service) -> T) -> ByService<T> {
    let entry = |service: Service| (hex::encode(service.key()), value(service));
    [Service::MyTags, Service::AllKnownTags].map(entry).into()
}

fn tags(record: &FileRecord, with_implied: bool) -> ByStatus<'_> {
    let implied = record.implied_tags.iter().filter(|_| with_implied);
    let current = record.details.tags.iter().chain(implied);
    let lists = [
        (CURRENT, in_order(current.map(|tag| &*tag.spelling))),
        (
            DELETED,
            in_order(record.deleted_tags.iter().map(String::as_str)),
        ),
    ];
    lists
        .into_iter()
        .filter(|(_, tags)| !tags.is_empty())
        .collect()
}

fn ratings(record: &FileRecord, services: &[RatingService]) -> ByService<Option<Rating>> {
    let liked = match (record.details.own_favorite, record.details.own_score) {
        (true, _) => Some(true),
        (false, Score::Down) => Some(false),
        (false, _) => None,
    };
    let added = services.iter().map(|service| {
        let given = record.ratings.iter().find(|(id, _)| *id == service.id);
        let unrated = (service.scale == Scale::Counter).then_some(0);
        let value = given.map(|&(_, value)| value.into()).or(unrated);
        (hex::encode(service.key), value.map(Rating::Number))
    });
    let favourites = (
        hex::encode(Service::Favourites.key()),
        liked.map(Rating::Liked),
    );
    added.chain([favourites]).collect()
}

#[derive(Serialize)]
struct Statistics {
    canvas_type: Canvas,
    canvas_type_pretty: &'static str,
    views: u32,
    /// In seconds.
    viewtime: f64,
    /// Hydrus gives this one with its fraction, whatever was asked for.
    last_viewed_timestamp: Option<f64>,
}

impl Statistics {
    fn of(record: &FileRecord, canvas: Canvas) -> Self {
        let found = record.viewings.iter().find(|(own, _)| *own == canvas);
        let viewing = found.map(|(_, viewing)| viewing);
        Self {
            canvas_type: canvas,
            canvas_type_pretty: match canvas {
                Canvas::Media => "media viewer",
                Canvas::Preview => "preview viewer",
                Canvas::Api => "client api viewer",
            },
            views: viewing.map_or(0, |it| it.views),
            viewtime: viewing.map_or(0.0, |it| it.viewtime_ms as f64 / 1000.0),
            last_viewed_timestamp: viewing.map(|it| exact_seconds(it.last_viewed)),
        }
    }
}
