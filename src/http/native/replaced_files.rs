//! The routes that replace a post's file, and list the files that were replaced.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replies::{Card, Edited, Paged};
use crate::{
    http::{call::Call, files},
    library::{self, Library, Replacement},
    model::{ContentId, PostId, Problem, Result, Subject, Time},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ReplacedFile {
    id: ContentId,
    replaced_time: Time,
    content_url: Option<String>,
    /// Its post, as that would be with this file.
    post: Card,
}

impl ReplacedFile {
    pub fn new(library: &Library, file: &library::ReplacedFile) -> Self {
        let post = &file.post.post;
        let format = post.content.as_ref().map(|content| content.media.format);
        Self {
            id: file.id,
            replaced_time: file.replaced,
            content_url: format.map(|format| files::content_url(library, &post.summary(), format)),
            post: Card::new(library, &file.post),
        }
    }
}

pub fn list(call: &Call) -> Result<Paged<ReplacedFile>> {
    let library = call.library();
    let page = library.replaced_files(&call.actor, call.window()?)?;
    Ok(Paged::new(page, |file| ReplacedFile::new(library, file)))
}

/// Exactly one of the two.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewFile {
    /// From the szurubooru API's `/uploads`.
    content_token: Option<String>,
    /// The id of one of the post's replaced files.
    replaced_file: Option<ContentId>,
}

pub fn replace(call: &Call, request: NewFile) -> Result<Edited> {
    let (library, id) = (call.library(), PostId(call.id(Subject::Post)?));
    let file = match (request.content_token, request.replaced_file) {
        (Some(token), None) => Replacement::Upload(library.upload(&call.actor, &token)?.into()),
        (None, Some(earlier)) => Replacement::Earlier(earlier),
        _ => {
            let message = "Name the file with either `contentToken` or `replacedFile`.";
            return Err(Problem::Invalid.of(Subject::Request, message));
        }
    };
    library
        .replace_file(&call.actor, id, file)
        .map(Edited::from)
}
