//! Making, listing and removing the keys of Hydrus clients, and letting a client ask for one.

use std::time::Duration;

use parking_lot::Mutex;

use super::users;
use crate::{
    library::{Library, names::label, privileges::signed_in},
    model::{
        Actor, Error, Grant, Key, KeyId, Privilege, Problem, Rank, Result, Subject, Time, UserId,
        excerpt,
    },
    store::{self, Db},
};

/// How long an administrator's leave to ask for a key lasts.
const KEY_REQUEST_WINDOW: Duration = Duration::from_secs(5 * 60);

/// A key that was just made, with the secret that is shown this once.
pub struct IssuedKey {
    pub key: Key,
    pub secret: String,
}

/// Who has allowed a client to ask for a key, and until when.
#[derive(Default)]
pub struct KeyRequestWindow(Mutex<Option<(UserId, Time)>>);

impl Library {
    pub fn keys(&self, actor: &Actor) -> Result<Vec<Key>> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.read(store::key::all)
    }

    /// Without `user`, the key is the actor's; or else that of the earliest user of the highest
    /// rank; or else, while there is no user, that of the first administrator to come.
    pub fn create_key(
        &self,
        actor: &Actor,
        name: &str,
        user: Option<&str>,
        grant: &Grant,
    ) -> Result<IssuedKey> {
        self.require(actor, Privilege::LibraryManage)?;
        let name = label(name, "a key's name")?;
        self.store.write(|db| {
            if store::key::named(db, &name)?.is_some() {
                let message = format!("There is a key `{name}` already. Choose another name.");
                return Err(Problem::Exists.of(Subject::Token, message));
            }
            let user = match (user, actor.user_id()) {
                (Some(user), _) => Some(users::within_rank(db, actor, user)?.id),
                (None, Some(own)) => Some(own),
                (None, None) => store::user::most_senior(db)?,
            };
            issue(db, &name, user, grant)
        })
    }

    pub fn key_named(&self, actor: &Actor, name: &str) -> Result<Key> {
        self.require(actor, Privilege::LibraryManage)?;
        let found = self.store.read(|db| store::key::named(db, name))?;
        found.ok_or_else(|| absent(format!("`{}`", excerpt(name))))
    }

    /// The key stops working at once, and so do the temporary keys that stand in for it.
    pub fn delete_key(&self, actor: &Actor, id: KeyId) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        if !self.store.write(|db| store::key::delete(db, id))? {
            return Err(absent(id));
        }
        self.key_memory.forget(id);
        Ok(())
    }

    /// Until when a client may ask for a key, if one may now.
    pub fn key_requests_open_until(&self, actor: &Actor) -> Result<Option<Time>> {
        self.require(actor, Privilege::LibraryManage)?;
        let until = self.key_request_window.0.lock().map(|(_, until)| until);
        Ok(until.filter(|&until| until > Time::now()))
    }

    /// Lets the next client that asks within a few minutes have a key of the actor's, or ends that.
    pub fn allow_key_requests(&self, actor: &Actor, open: bool) -> Result<Option<Time>> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store.require_writable()?;
        let key_request_window = (signed_in(actor)?, Time::now().plus(KEY_REQUEST_WINDOW));
        *self.key_request_window.0.lock() = open.then_some(key_request_window);
        self.key_requests_open_until(actor)
    }

    /// Refuses a client that asks for a key without leave, before its request is even read.
    pub fn require_key_requests_open(&self) -> Result<()> {
        let until = self.key_requests_open_until(&Actor::OWNER)?;
        until.map(drop).ok_or_else(requests_closed)
    }

    /// Gives a key to a client that has no credentials, which uses up the administrator's leave.
    pub fn request_key(&self, name: &str, grant: &Grant) -> Result<IssuedKey> {
        let mut key_request_window = self.key_request_window.0.lock();
        let (user, _) = key_request_window
            .filter(|&(_, until)| until > Time::now())
            .ok_or_else(requests_closed)?;
        let name = label(name, "a key's name")?;
        let issued = self.store.write(|db| {
            let rank = store::user::get(db, user)?.map_or(Rank::Anonymous, |user| user.rank);
            if rank < self.lowest_rank(Privilege::LibraryManage) {
                return Err(requests_closed());
            }
            // A client asks under its own name each time that it is set up.
            let mut free = name.clone();
            for number in 2.. {
                if store::key::named(db, &free)?.is_none() {
                    break;
                }
                free = format!("{name} ({number})");
            }
            issue(db, &free, Some(user), grant)
        })?;
        *key_request_window = None;
        tracing::info!("A client asked for a key, and got `{}`.", issued.key.name);
        Ok(issued)
    }
}

fn issue(db: &Db, name: &str, user: Option<UserId>, grant: &Grant) -> Result<IssuedKey> {
    let secret = new_secret();
    let key = store::key::insert(db, name, &digest(&secret), user, grant)?;
    Ok(IssuedKey { key, secret })
}

/// 256 random bits in hexadecimal, as clients expect.
pub fn new_secret() -> String {
    hex::encode(rand::random::<[u8; 32]>())
}

/// What is kept in place of a secret. A fast hash is enough, since the secret is random.
pub fn digest(secret: &str) -> [u8; 32] {
    blake3::hash(secret.trim().to_ascii_lowercase().as_bytes()).into()
}

fn absent(key: impl std::fmt::Display) -> Error {
    Problem::NotFound.of(Subject::Token, format!("There is no key {key}."))
}

fn requests_closed() -> Error {
    let message = "No key may be asked for now. An administrator can allow it in the web \
        client's settings, or make one with `pocketbooru key add`.";
    Problem::Denied.of(Subject::Token, message)
}
