//! The routes that import, hash, delete, restore and archive files.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{call::Call, parameters::missing, reply::Reply};
use crate::{
    library::{Outcome, SingleImport},
    model::{Result, Service, Time},
};

/// Hydrus's numbers for what it knows of a file, or did with one.
pub mod status {
    pub const NEW: u8 = 0;
    pub const ADDED: u8 = 1;
    pub const PRESENT: u8 = 2;
    pub const DELETED: u8 = 3;
    pub const FAILED: u8 = 4;
}

#[derive(Deserialize)]
struct ByPath {
    path: PathBuf,
    delete_after_successful_import: Option<bool>,
}

#[derive(Serialize)]
struct Imported {
    status: u8,
    hash: String,
    note: String,
    /// Clients expect one with a failure. The note is all that there is to say.
    #[serde(skip_serializing_if = "Option::is_none")]
    traceback: Option<String>,
}

impl From<SingleImport> for Imported {
    fn from(import: SingleImport) -> Self {
        let (status, note) = match import.result.map(|it| (it.outcome, it.post)) {
            Ok((Outcome::Added | Outcome::Restored, _)) => (status::ADDED, String::new()),
            Ok((Outcome::Duplicate | Outcome::Edited, id)) => {
                (status::PRESENT, format!("This file is already post {id}."))
            }
            Ok((Outcome::Unwanted, id)) => (
                status::DELETED,
                format!(
                    "This file was deleted, as post {id} or from it. \
                     Undelete it, or clear its deletion record and import it again."
                ),
            ),
            Err(error) => (status::FAILED, error.message),
        };
        Self {
            status,
            hash: hex::encode(import.sha256),
            traceback: (status == status::FAILED).then(|| note.clone()),
            note: match import.left_behind {
                Some(error) => format!("{note} {error}").trim_start().to_owned(),
                None => note,
            },
        }
    }
}

pub fn add(call: &mut Call) -> Result<Reply> {
    call.file_domain()?.require_among(&[Service::MyFiles])?;
    let import = match call.uploaded_file()? {
        Some(file) => call
            .library()
            .import_single(&call.actor, file, Time::now())?,
        None => {
            let request: ByPath = call.input()?;
            let delete = request.delete_after_successful_import.unwrap_or(false);
            call.library()
                .import_path(&call.actor, &request.path, delete)?
        }
    };
    call.reply(&Imported::from(import))
}

#[derive(Deserialize)]
struct ToHash {
    path: PathBuf,
}

#[derive(Serialize)]
struct Hashed {
    hash: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    perceptual_hashes: Option<[String; 1]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pixel_hash: Option<String>,
}

pub fn generate_hashes(call: &mut Call) -> Result<Reply> {
    let file = match call.uploaded_file()? {
        Some(file) => file,
        None => {
            let ToHash { path } = call.input()?;
            call.library().receive_path(&call.actor, &path)?
        }
    };
    let digests = call.library().digests(&call.actor, &file)?;
    call.reply(&Hashed {
        hash: hex::encode(digests.sha256),
        perceptual_hashes: digests.perceptual.map(|hash| [format!("{hash:016x}")]),
        pixel_hash: digests.pixels.map(hex::encode),
    })
}

#[derive(Deserialize)]
struct Deletion {
    reason: Option<String>,
}

pub fn delete(call: &mut Call) -> Result<Reply> {
    let (files, domain) = (call.files()?, call.file_domain()?);
    domain.require_among(&[
        Service::MyFiles,
        Service::AllMyFiles,
        Service::AllLocalFiles,
    ])?;
    let Deletion { reason } = call.input()?;
    let (library, reason) = (call.library(), reason.as_deref());
    if domain.current.contains(&Service::AllLocalFiles) {
        library.purge_files(&call.actor, &files, reason)?;
    } else {
        library.trash_files(&call.actor, &files, reason)?;
    }
    Ok(Reply::Empty)
}

pub fn undelete(call: &mut Call) -> Result<Reply> {
    let (files, domain) = (call.files()?, call.file_domain()?);
    domain.require_among(&[Service::MyFiles, Service::AllMyFiles])?;
    call.no_input()?;
    call.library().restore_files(&call.actor, &files)?;
    Ok(Reply::Empty)
}

pub fn clear_deletion_record(call: &mut Call) -> Result<Reply> {
    let files = call.files()?;
    call.no_input()?;
    call.library().forget_deletions(&call.actor, &files)?;
    Ok(Reply::Empty)
}

/// There is one local file domain, so a file that may be migrated is at its destination already.
pub fn migrate(call: &mut Call) -> Result<Reply> {
    let (files, domain) = (call.files()?, call.file_domain()?);
    if !domain.is_given() {
        return Err(missing("file_service_key"));
    }
    domain.require_among(&[Service::MyFiles])?;
    call.no_input()?;
    call.library().require_active(&call.actor, &files)?;
    Ok(Reply::Empty)
}

pub fn archive(call: &mut Call) -> Result<Reply> {
    set_inbox(call, false)
}

pub fn unarchive(call: &mut Call) -> Result<Reply> {
    set_inbox(call, true)
}

fn set_inbox(call: &mut Call, inbox: bool) -> Result<Reply> {
    let files = call.files()?;
    call.no_input()?;
    call.library().set_inbox(&call.actor, &files, inbox)?;
    Ok(Reply::Empty)
}
