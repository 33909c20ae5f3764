//! Receiving files, and keeping those that a client will name by a token in a later request.

use std::{
    collections::HashMap,
    io::Read,
    sync::Arc,
    time::{Duration, Instant},
};

use parking_lot::Mutex;
use tempfile::TempDir;

use crate::{
    library::{Library, random_token},
    model::{Actor, Privilege, Problem, Result, Subject},
    store::Staged,
};

const LIFETIME: Duration = Duration::from_secs(60 * 60);

/// Those who have one of these may send a file of any allowed size.
const SENDS_CONTENT: &[Privilege] = &[
    Privilege::PostsCreateIdentified,
    Privilege::PostsCreateAnonymous,
    Privilege::PostsEditContent,
    Privilege::PostsEditThumbnail,
    Privilege::PostsReverseSearch,
    Privilege::UploadsCreate,
];
/// Those who have only one of these, or who may only register, may send an avatar.
const EDITS_AVATAR: &[Privilege] = &[
    Privilege::UsersEditSelfAvatar,
    Privilege::UsersEditAnyAvatar,
];
const LARGEST_AVATAR: u64 = 16 << 20;

/// Temporary uploads by token. Their files go when they expire, or when the server stops.
#[derive(Default)]
pub struct Waiting(Mutex<HashMap<String, (Instant, Arc<Staged>)>>);

impl Waiting {
    pub(super) fn keep(&self, token: String, file: Staged) {
        self.0
            .lock()
            .insert(token, (Instant::now(), Arc::new(file)));
    }

    pub(super) fn get(&self, token: &str) -> Option<Arc<Staged>> {
        self.expire();
        self.0.lock().get(token).map(|(_, file)| file.clone())
    }

    pub fn expire(&self) {
        self.0
            .lock()
            .retain(|_, (arrived, _)| arrived.elapsed() < LIFETIME);
    }
}

impl Library {
    /// Checks that the actor may add a post, before any work is done on its file.
    pub fn require_upload(&self, actor: &Actor, anonymous: bool) -> Result<()> {
        let privilege = if anonymous {
            Privilege::PostsCreateAnonymous
        } else {
            Privilege::PostsCreateIdentified
        };
        self.require(actor, privilege)
    }

    /// Streams a file to disk, if the actor could have any use for one.
    pub fn receive(&self, actor: &Actor, source: &mut dyn Read) -> Result<Staged> {
        self.store.files.stage(source, self.largest_file(actor)?)
    }

    /// The same for a file that is only searched for, which a read-only library takes too.
    pub fn receive_sample(&self, actor: &Actor, source: &mut dyn Read) -> Result<Staged> {
        if !self.store.is_read_only() {
            return self.receive(actor, source);
        }
        self.require(actor, Privilege::PostsReverseSearch)?;
        Staged::outside_library(source, u64::from(self.config.limits.upload_mb) << 20)
    }

    pub fn largest_file(&self, actor: &Actor) -> Result<u64> {
        let largest = u64::from(self.config.limits.upload_mb) << 20;
        self.store.require_writable()?;
        if self.allows_any(actor, SENDS_CONTENT) {
            Ok(largest)
        } else if self.allows_any(actor, EDITS_AVATAR)
            || self.allows(actor, Privilege::UsersCreateSelf)
        {
            Ok(largest.min(LARGEST_AVATAR))
        } else {
            self.require(actor, Privilege::UploadsCreate).map(|()| 0)
        }
    }

    /// Checks that the actor may have the server fetch a URL, and gives the size limit for it.
    pub fn largest_download(&self, actor: &Actor) -> Result<u64> {
        // Whoever may only register must not be able to send the server to other sites.
        if !self.allows_any(actor, SENDS_CONTENT) && !self.allows_any(actor, EDITS_AVATAR) {
            self.require(actor, Privilege::UploadsCreate)?;
        }
        self.largest_file(actor)
    }

    /// A folder on the library's drive for another program to write in, until it is dropped.
    pub fn scratch_folder(&self) -> Result<TempDir> {
        self.store.files.scratch_folder()
    }

    /// Keeps a file for an hour, and returns its token.
    pub fn keep_upload(&self, actor: &Actor, file: Staged) -> Result<String> {
        self.require(actor, Privilege::UploadsCreate)?;
        let token = random_token();
        self.uploads.keep(token.clone(), file);
        Ok(token)
    }

    /// The file behind a token, which stays good for further requests.
    pub fn upload(&self, actor: &Actor, token: &str) -> Result<Staged> {
        self.largest_file(actor)?;
        let file = self.uploads.get(token).ok_or_else(|| {
            let message = "That upload token is unknown or has expired. Upload the file again.";
            Problem::NotFound.of(Subject::Upload, message)
        })?;
        self.store.files.duplicate(&file)
    }
}
