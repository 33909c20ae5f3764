//! Uploads that a client names by their SHA-256 beforehand, so that it need not send what the
//! library has, and can go on from where a connection broke.

use std::{
    collections::HashMap,
    sync::Arc,
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use super::admission::owner_of;
use crate::{
    library::{CARD, Library, Outcome},
    model::{Actor, PostDetails, Privilege, Problem, Result, Sha256, Subject},
    store::{Partial, Staged},
};

/// After its last part. It is less than the day after which stray files are swept away.
const LIFETIME: Duration = Duration::from_secs(12 * 60 * 60);

/// It is empty before the first part, and after a failure.
type Slot = Arc<Mutex<Option<Partial>>>;

/// The unfinished uploads, by the tokens that they will have.
#[derive(Default)]
pub struct Partials(Mutex<HashMap<String, (Instant, Slot)>>);

impl Partials {
    pub fn expire(&self) {
        self.0
            .lock()
            .retain(|_, (used, _)| used.elapsed() < LIFETIME);
    }
}

/// What the library knows of some bytes.
pub enum Known {
    /// They are new, or their post has lost its file.
    Wanted,
    Post(Box<PostDetails>),
    Deleted,
}

pub struct Part<'a> {
    /// Of the whole file, as is `size`.
    pub sha256: Sha256,
    pub size: u64,
    pub offset: u64,
    pub bytes: &'a Staged,
}

pub struct Arrival {
    /// In bytes. The next part begins there.
    pub received: u64,
    /// Once all of the file is here.
    pub token: Option<String>,
}

impl Library {
    pub fn known_upload(&self, actor: &Actor, sha256: &Sha256) -> Result<Known> {
        self.require(actor, Privilege::UploadsCreate)?;
        let Some((post, outcome)) = self.read(actor, |db| owner_of(db, sha256))? else {
            return Ok(Known::Wanted);
        };
        if outcome == Outcome::Unwanted {
            let is_own = post
                .uploader
                .is_some_and(|it| Some(it.id) == actor.user_id());
            let may_know = is_own || self.allows(actor, Privilege::PostsDelete);
            return Ok(if may_know {
                Known::Deleted
            } else {
                Known::Wanted
            });
        }
        // Whoever hears that a file is here may delete their own copy, so this one must be there.
        let is_whole = post
            .content
            .as_ref()
            .is_some_and(|it| self.unchanged_original(it).is_ok());
        let seen = self.post(actor, post.id, CARD).ok().filter(|_| is_whole);
        Ok(seen.map_or(Known::Wanted, |it| Known::Post(Box::new(it))))
    }

    /// How much of a file the actor has sent so far.
    pub fn arrival(&self, actor: &Actor, sha256: &Sha256) -> Result<Arrival> {
        self.require(actor, Privilege::UploadsCreate)?;
        let token = self.upload_token(actor, sha256);
        if let Some(whole) = self.uploads.get(&token) {
            return Ok(Arrival {
                received: whole.size,
                token: Some(token),
            });
        }
        let slot = self
            .partial_uploads
            .0
            .lock()
            .get(&token)
            .map(|it| it.1.clone());
        let received = slot.and_then(|it| Some(it.lock().as_ref()?.size));
        Ok(Arrival {
            received: received.unwrap_or(0),
            token: None,
        })
    }

    /// Takes the part if it is the next one. The answer says which is wanted then.
    pub fn receive_part(&self, actor: &Actor, part: &Part) -> Result<Arrival> {
        let most = self.largest_file(actor)?;
        if part.size > most {
            return Err(Staged::too_large(most));
        }
        if self.arrival(actor, &part.sha256)?.token.is_none() {
            self.append_part(self.upload_token(actor, &part.sha256), part)?;
        }
        self.arrival(actor, &part.sha256)
    }

    fn append_part(&self, token: String, part: &Part) -> Result<()> {
        let slot = {
            let mut all = self.partial_uploads.0.lock();
            let slot = all.remove(&token).map(|it| it.1).unwrap_or_default();
            all.insert(token.clone(), (Instant::now(), slot.clone()));
            slot
        };
        let mut slot = slot.lock();
        if slot.as_ref().map_or(0, |it| it.size) != part.offset {
            return Ok(());
        }
        let before = slot
            .take()
            .map_or_else(|| self.store.files.begin_partial(), Ok)?;
        let partial = before.append(part.bytes)?;
        if partial.size < part.size {
            *slot = Some(partial);
            return Ok(());
        }
        let whole = partial.finish();
        if whole.hashes.sha256 != part.sha256 || whole.size != part.size {
            let message = "The file is not what was announced, so it may have changed meanwhile. Send it again.";
            return Err(Problem::Invalid.of(Subject::Content, message));
        }
        self.uploads.keep(token, whole);
        Ok(())
    }

    /// The same each time, so that a client which missed the last answer can ask for it.
    fn upload_token(&self, actor: &Actor, sha256: &Sha256) -> String {
        let user = actor.user_id().map_or(0, |it| it.0).to_le_bytes();
        let named = [&b"upload"[..], &user, sha256].concat();
        blake3::keyed_hash(&self.secret, &named).to_hex()[..32].to_owned()
    }
}
