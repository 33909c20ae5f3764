//! The routes by which another pocketbooru syncs with this one.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::{
    http::{call::Call, files, json::required},
    model::{
        Format, Privilege, Problem, Resource, Result, Subject, excerpt,
        sync::{Key, PROTOCOL},
    },
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SyncRequest {
    /// Both sides must have the same.
    protocol: u32,
    /// Its form belongs to the protocol, and is not for other programs.
    request: Value,
}

#[derive(Serialize, ToSchema)]
pub struct SyncReply {
    reply: Value,
}

pub fn answer(call: &Call, SyncRequest { protocol, request }: SyncRequest) -> Result<SyncReply> {
    (call.library()).require(&call.actor, Privilege::LibraryManage)?;
    if protocol != PROTOCOL {
        let message = format!(
            "This server syncs by protocol {PROTOCOL}, not {protocol}. Run one release on both sides."
        );
        return Err(Problem::Invalid.of(Subject::Request, message));
    }
    let request = serde_json::from_value(request).map_err(|error| {
        let message = format!(
            "That is no request of a sync: {}.",
            excerpt(&error.to_string())
        );
        Problem::Invalid.of(Subject::Request, message)
    })?;
    let reply = json!(call.library().answer_sync(&call.actor, request)?);
    Ok(SyncReply { reply })
}

#[derive(Serialize, ToSchema)]
pub struct SyncedFile {
    url: String,
    size: u64,
    format: Format,
}

pub fn locate_file(call: &Call) -> Result<SyncedFile> {
    let (post, format, _) = call.library().file_to_sync(&call.actor, &key(call))?;
    Ok(SyncedFile {
        url: files::content_url(call.library(), &post.summary(), format),
        size: post.content.map_or(0, |content| content.media.size),
        format,
    })
}

pub fn take_file(call: &Call) -> Result<SyncReply> {
    (call.library()).require(&call.actor, Privilege::LibraryManage)?;
    let file = required(call.part("content"), "content")?;
    let reply = json!(call.library().admit_sent(&call.actor, &key(call), file)?);
    Ok(SyncReply { reply })
}

fn key(call: &Call) -> Key {
    Key::new(Resource::Post, call.segment(0))
}
