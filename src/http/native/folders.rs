//! The routes of the folders that are indexed in place.

use std::{
    env,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{jobs::Job, replies::Done};
use crate::{
    http::call::Call,
    model::{FolderId, FolderStatus, Labels, PostType, Result, Subject},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Folders {
    results: Vec<Folder>,
    /// Whether the caller may name a path on the server.
    can_add: bool,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Folder {
    id: FolderId,
    path: String,
    /// Whether it is there, and is more than an empty mount point.
    online: bool,
    post_count: u32,
    offline_count: u32,
}

impl From<FolderStatus> for Folder {
    fn from(status: FolderStatus) -> Self {
        Self {
            id: status.folder.id,
            path: status.folder.path.display().to_string(),
            online: status.online,
            post_count: status.posts,
            offline_count: status.offline_posts,
        }
    }
}

pub fn list(call: &Call) -> Result<Folders> {
    let statuses = call.library().folder_statuses(&call.actor)?;
    Ok(Folders {
        results: statuses.into_iter().map(Folder::from).collect(),
        can_add: call.library().may_name_folders(&call.actor),
    })
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewFolder {
    path: String,
    /// Whether the names of the folders below it become tags.
    #[serde(default)]
    folder_tags: bool,
    /// Whether each folder becomes a pool.
    #[serde(default)]
    folder_pools: bool,
    /// The kinds of file to take. With none, all are taken.
    #[serde(default)]
    only: Vec<PostType>,
}

pub fn add(call: &Call, request: NewFolder) -> Result<Job> {
    let labels = Labels {
        from_folders: request.folder_tags,
        folder_pools: request.folder_pools,
        only: request.only,
        ..Labels::default()
    };
    let folder =
        call.library()
            .remember_folder(&call.actor, &typed_path(&request.path), &labels)?;
    call.library()
        .request_scan(&call.actor, &folder)
        .map(Job::from)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FolderPlace {
    /// Where the folder is now. Its present path asks for a scan alone.
    path: String,
}

pub fn scan(call: &Call, request: FolderPlace) -> Result<Job> {
    let id = FolderId(call.id(Subject::Parameter)?);
    let folder = call
        .library()
        .move_folder(&call.actor, id, &typed_path(&request.path))?;
    call.library()
        .request_scan(&call.actor, &folder)
        .map(Job::from)
}

/// A path as a shell would read it: without the spaces and quotes around it, and with `~` for the
/// home folder. A folder whose name really has those is still found.
pub fn typed_path(text: &str) -> PathBuf {
    let at_home = |text: &str| match (Path::new(text).strip_prefix("~"), env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(text),
    };
    let exact = at_home(text);
    if exact.exists() {
        exact
    } else {
        at_home(text.trim().trim_matches(['"', '\'']))
    }
}

pub fn forget(call: &Call) -> Result<Done> {
    call.library()
        .forget_folder(&call.actor, FolderId(call.id(Subject::Parameter)?))?;
    Ok(Done {})
}
