//! The route of files' metadata, in its three depths.

use serde::{Deserialize, Serialize};

use super::{
    call::Call,
    full_metadata::{Full, Style},
    reply::Reply,
    services::{self, Services},
};
use crate::{
    library::{Depth, FileRecord, Lookup},
    model::{HydrusType, Media, PostId, Result},
};

#[derive(Deserialize)]
struct Options {
    create_new_file_ids: Option<bool>,
    only_return_identifiers: Option<bool>,
    only_return_basic_information: Option<bool>,
    detailed_url_information: Option<bool>,
    include_blurhash: Option<bool>,
    include_milliseconds: Option<bool>,
    include_notes: Option<bool>,
    include_services_object: Option<bool>,
    hide_service_keys_tags: Option<bool>,
}

#[derive(Serialize)]
struct Described<'a> {
    metadata: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    services: Option<Services<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    file_id: Option<PostId>,
    hash: String,
    #[serde(flatten)]
    basic: Option<Basic>,
    /// The inner `None` is a file that has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    blurhash: Option<Option<&'a str>>,
    #[serde(flatten)]
    full: Option<Full<'a>>,
}

#[derive(Serialize)]
struct Basic {
    size: Option<u64>,
    mime: &'static str,
    filetype_forced: bool,
    filetype_human: &'static str,
    filetype_enum: u8,
    ext: String,
    width: Option<u32>,
    height: Option<u32>,
    /// In milliseconds.
    duration: Option<u32>,
    num_frames: Option<u32>,
    /// Only documents have words, and the library holds none.
    num_words: Option<u32>,
    has_audio: Option<bool>,
}

impl Basic {
    fn of(record: &FileRecord) -> Self {
        let media: Option<&Media> = record.details.post.content.as_ref().map(|it| &it.media);
        let file_type = media.map_or(HydrusType::UNKNOWN, Media::hydrus_type);
        Self {
            size: media.map(|it| it.size),
            mime: file_type.mime,
            filetype_forced: false,
            filetype_human: file_type.name,
            filetype_enum: file_type.number,
            ext: media
                .map(|it| format!(".{}", it.format.extension()))
                .unwrap_or_default(),
            width: media.map(|it| it.width).filter(|&width| width > 0),
            height: media.map(|it| it.height).filter(|&height| height > 0),
            duration: media.and_then(|it| it.duration_ms),
            num_frames: media.and_then(|it| it.frames),
            num_words: None,
            has_audio: media.map(|it| it.has_audio),
        }
    }
}

pub fn get(call: &mut Call) -> Result<Reply> {
    let files = call.files()?;
    let options: Options = call.input()?;
    let is_on = |option: Option<bool>| option == Some(true);
    let has_basic = !is_on(options.only_return_identifiers);
    let is_full = has_basic && !is_on(options.only_return_basic_information);
    let has_blurhash = is_full || has_basic && is_on(options.include_blurhash);
    let depth = if is_full { Depth::Full } else { Depth::Basic };
    let create = is_on(options.create_new_file_ids);
    let found = call
        .library()
        .file_records(&call.actor, call.key()?, &files, depth, create)?;
    let rating_services = call.rating_services()?;
    let style = Style {
        milliseconds: is_on(options.include_milliseconds),
        notes: is_on(options.include_notes),
        url_details: is_on(options.detailed_url_information),
        older_tags: options.hide_service_keys_tags == Some(false),
        rating_services: &rating_services,
    };
    let metadata = found.iter().map(|lookup| {
        let (record, hash) = match lookup {
            Lookup::Found(record) => (Some(&**record), record.details.post.sha256),
            Lookup::Unknown(hash) => (None, *hash),
        };
        Entry {
            file_id: record.map(|it| it.details.post.id),
            hash: hex::encode(hash),
            basic: record.filter(|_| has_basic).map(Basic::of),
            blurhash: record
                .filter(|_| has_blurhash)
                .map(|it| it.blurhash.as_deref()),
            full: record.filter(|_| is_full).map(|it| Full::of(it, &style)),
        }
    });
    call.reply(&Described {
        metadata: metadata.collect(),
        services: (options.include_services_object != Some(false))
            .then(|| services::describe(&rating_services)),
    })
}
