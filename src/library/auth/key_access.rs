//! Signing in with a key or a temporary one, and what a key that is restricted by tag may see.

use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

use parking_lot::Mutex;
use roaring::RoaringBitmap;

use super::keys::{digest, new_secret};
use crate::{
    library::Library,
    model::{Actor, FileRef, HashKind, Key, KeyId, PostId, Problem, Rank, Result, Subject},
    store,
};

/// A temporary key ends when it has not been used for this long.
const IDLE_LIFETIME: Duration = Duration::from_secs(24 * 60 * 60);
/// For each key. The one unused for longest makes way.
const MOST_TEMPORARY_KEYS: usize = 1000;

/// What a Hydrus client signs in with.
pub enum KeySecret {
    Permanent(String),
    Temporary(String),
}

/// What is remembered of keys for as long as the server runs.
#[derive(Default)]
pub struct Memory {
    /// By their digests, with the time of their last use.
    temporary: Mutex<HashMap<[u8; 32], (KeyId, Instant)>>,
    /// The results of each restricted key's latest search.
    found: Mutex<HashMap<KeyId, RoaringBitmap>>,
}

impl Memory {
    pub fn forget(&self, key: KeyId) {
        self.temporary.lock().retain(|_, (owner, _)| *owner != key);
        self.found.lock().remove(&key);
    }

    fn use_temporary(&self, secret: &str) -> Option<KeyId> {
        let mut temporary = self.temporary.lock();
        let (key, used) = temporary
            .get_mut(&digest(secret))
            .filter(|(_, used)| used.elapsed() < IDLE_LIFETIME)?;
        *used = Instant::now();
        Some(*key)
    }
}

impl Library {
    /// The key, and the actor that it stands for. Both are read anew for every request.
    pub fn authenticate_key(&self, secret: &KeySecret, local: bool) -> Result<(Key, Actor)> {
        self.store.read(|db| {
            let key = match secret {
                KeySecret::Permanent(secret) => store::key::with_hash(db, &digest(secret))?
                    .ok_or_else(|| {
                        let message = "This key is unknown. Make one with `pocketbooru key add`.";
                        Problem::Unauthenticated.of(Subject::Token, message)
                    })?,
                KeySecret::Temporary(secret) => {
                    let id = self.key_memory.use_temporary(secret);
                    let key = id.map(|id| store::key::get(db, id)).transpose()?;
                    key.flatten().ok_or_else(|| {
                        let message = "This session key is unknown or has expired. \
                            Get another from /session_key.";
                        Problem::Unauthenticated.of(Subject::Expiry, message)
                    })?
                }
            };
            let actor = match &key.user {
                Some(user) => store::user::get(db, user.id)?
                    .map_or(Actor::visitor(local), |user| Actor::signed_in(&user, local)),
                None => Actor {
                    rank: Rank::Administrator,
                    local,
                    ..Actor::OWNER
                },
            };
            Ok((key, actor))
        })
    }

    /// A secret that stands in for the key until it lies unused for a day, or the server stops.
    pub fn temporary_key(&self, key: &Key) -> String {
        let mut temporary = self.key_memory.temporary.lock();
        temporary.retain(|_, (_, used)| used.elapsed() < IDLE_LIFETIME);
        let own = || temporary.iter().filter(|(_, (owner, _))| *owner == key.id);
        if own().count() >= MOST_TEMPORARY_KEYS
            && let Some((&stalest, _)) = own().min_by_key(|(_, (_, used))| *used)
        {
            temporary.remove(&stalest);
        }
        let secret = new_secret();
        temporary.insert(digest(&secret), (key.id, Instant::now()));
        secret
    }

    /// Notes the results of a search, which are all that a restricted key may see from now on.
    pub(in crate::library) fn note_search(&self, key: &Key, results: &[PostId]) {
        if !key.grant.tags.is_empty() {
            let results = results.iter().map(|id| id.0).collect();
            self.key_memory.found.lock().insert(key.id, results);
        }
    }

    /// Refuses a restricted key any file that its latest search did not find. The refusal is the
    /// same whether or not the library has the file.
    pub(in crate::library) fn require_visible(&self, key: &Key, files: &[FileRef]) -> Result<()> {
        if key.grant.tags.is_empty() {
            return Ok(());
        }
        let ids = self.store.read(|db| {
            let id = |file: &FileRef| match file {
                FileRef::Id(id) => Ok(Some(*id)),
                FileRef::Hash(hash) => store::content::post_with_hash(db, HashKind::Sha256, hash),
            };
            files.iter().map(id).collect::<Result<Vec<_>>>()
        })?;
        let found = self.key_memory.found.lock();
        let was_found = |id: PostId| found.get(&key.id).is_some_and(|it| it.contains(id.0));
        if ids.iter().all(|id| id.is_some_and(was_found)) {
            return Ok(());
        }
        let message = "This key is restricted by tag, and may see only the results of its latest \
            search. Search again, and ask for those.";
        Err(Problem::Denied.of(Subject::Token, message))
    }
}
