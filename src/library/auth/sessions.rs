//! The web client's sessions: a token for any user who signs in, and what they can do with it.

use std::{collections::VecDeque, net::IpAddr, time::Duration};

use parking_lot::Mutex;

use super::tokens;
use crate::{
    library::{
        Credentials, Edit, Library, Password, TokenEdit, names::label, privileges::signed_in,
        random_token,
    },
    model::{Actor, Privilege, Problem, Result, Subject, Time, User, UserId},
    store::{self, Db},
};

const LIFETIME: Duration = Duration::from_secs(365 * 24 * 60 * 60);
/// The note of a sign-in whose browser gave no name.
const NOTE: &str = "Web client";
const AWAY: Duration = Duration::from_secs(10 * 60);
const MOST_UNSAVED: usize = 1000;

/// The tokens that could not be written down. They last until the server stops, or until any
/// process changes the user's password.
#[derive(Default)]
pub struct Unsaved(Mutex<VecDeque<(blake3::Hash, Holder)>>);

/// A user, with the hash of their password.
type Holder = (UserId, Option<String>);

fn holder(db: &Db, user: UserId) -> Result<Holder> {
    Ok((user, store::user::password_hash(db, user)?))
}

impl Unsaved {
    fn issue(&self, holder: Holder) -> String {
        let (token, mut held) = (random_token(), self.0.lock());
        held.push_front((blake3::hash(token.as_bytes()), holder));
        held.truncate(MOST_UNSAVED);
        token
    }

    fn has(&self, holder: Holder, token: &str) -> bool {
        let entry = (blake3::hash(token.as_bytes()), holder);
        self.0.lock().contains(&entry)
    }

    fn withdraw(&self, token: &str) {
        let digest = blake3::hash(token.as_bytes());
        self.0.lock().retain(|(other, _)| *other != digest);
    }
}

/// What a client should offer to an actor.
pub struct Capabilities {
    pub privileges: Vec<Privilege>,
    pub needs_setup: bool,
    pub is_read_only: bool,
    pub can_change_password: bool,
    pub limit_has_fault: bool,
}

impl Library {
    pub fn capabilities(&self, actor: &Actor) -> Result<Capabilities> {
        let is_read_only = self.store.is_read_only();
        let is_usable = |&privilege: &Privilege| {
            self.allows(actor, privilege)
                && (!is_read_only || only_reads(privilege))
                && (actor.user.is_some() || !needs_user(privilege))
        };
        Ok(Capabilities {
            privileges: Privilege::ALL.iter().copied().filter(is_usable).collect(),
            needs_setup: !self.store.read(store::user::any_exists)?,
            is_read_only,
            limit_has_fault: self
                .store
                .read(|db| store::limit::of(db, actor.viewer))?
                .is_some_and(|limit| limit.fault.is_some()),
            can_change_password: !is_read_only && self.require_password_change(actor).is_ok(),
        })
    }

    /// Gives a user of any rank a token, even if the library is read-only or its disk is full.
    pub fn open_session(&self, actor: &Actor, browser: Option<&str>) -> Result<(User, String)> {
        let user = self.store.read(|db| own_user(db, actor))?;
        let values = TokenEdit {
            note: Some(label(browser.unwrap_or(NOTE), "a browser's name")?),
            expires: Some(Some(Time::now().plus(LIFETIME))),
            ..TokenEdit::default()
        };
        let token = match self
            .store
            .write(|db| tokens::issue(db, &user, values, true))
        {
            Ok(token) => token.token,
            Err(_) => self
                .sessions
                .issue(self.store.read(|db| holder(db, user.id))?),
        };
        Ok((user, token))
    }

    /// Withdraws the token by which the actor was recognised, if it was one.
    pub fn close_session(&self, actor: &Actor, credentials: Option<&Credentials>) -> Result<()> {
        let user = self.store.read(|db| own_user(db, actor))?;
        let Some(Credentials::Token { token, .. }) = credentials else {
            return Ok(());
        };
        self.sessions.withdraw(token);
        match self.store.read(|db| store::token::find(db, &user, token))? {
            Some(saved) => self.store.write(|db| store::token::delete(db, saved.id)),
            None => Ok(()),
        }
    }

    /// Changes the actor's own password. The sign-in that they use for it stays.
    pub fn change_password(
        &self,
        actor: &Actor,
        credentials: Option<&Credentials>,
        from: IpAddr,
        present: &str,
        new: &Password,
    ) -> Result<()> {
        let user = self.require_password_change(actor)?;
        let stored = self.store.read(|db| store::user::password_hash(db, user))?;
        if !self.passwords.verify(stored.as_deref(), present, from)? {
            let message = "The present password is wrong. Type it again.";
            return Err(Problem::Invalid.of(Subject::Password, message));
        }
        let hash = self.passwords.hash(new)?;
        let own_token = match credentials {
            Some(Credentials::Token { token, .. }) => Some(token.as_str()),
            _ => None,
        };
        self.write(actor, |edit| {
            edit.set_password(user, &hash, own_token)?;
            store::revision::bump(edit.db, user, edit.now)
        })
    }

    /// Knowing the present password is enough for any rank, unless the settings name a lowest one.
    fn require_password_change(&self, actor: &Actor) -> Result<UserId> {
        if self
            .config
            .privileges
            .contains_key(&Privilege::UsersEditSelfPass)
        {
            self.require(actor, Privilege::UsersEditSelfPass)?;
        }
        signed_in(actor)
    }

    /// Whether the user's last login is long enough ago for a visit to count as a new one.
    pub fn has_been_away(&self, actor: &Actor) -> Result<bool> {
        let last_login = self.store.read(|db| own_user(db, actor))?.last_login;
        Ok(last_login.is_none_or(|time| time.plus(AWAY) < Time::now()))
    }

    /// The user of that name, if the token is one of theirs that is held in memory alone.
    pub(in crate::library) fn user_with_unsaved_token(
        &self,
        name: &str,
        token: &str,
    ) -> Result<Option<User>> {
        if self.sessions.0.lock().is_empty() {
            return Ok(None);
        }
        self.store.read(|db| match store::user::find(db, name)? {
            Some(user) if self.sessions.has(holder(db, user.id)?, token) => Ok(Some(user)),
            _ => Ok(None),
        })
    }
}

impl Edit<'_> {
    /// Sets a password, and signs out every browser that signed in with the old one, but for one.
    pub fn set_password(&self, user: UserId, hash: &str, kept: Option<&str>) -> Result<()> {
        store::user::set_password_hash(self.db, user, hash)?;
        store::token::delete_sign_ins(self.db, user, kept)
    }
}

fn own_user(db: &Db, actor: &Actor) -> Result<User> {
    store::user::get(db, signed_in(actor)?)?.ok_or_else(|| {
        Problem::Unauthenticated.of(Subject::Request, "Your account has been deleted.")
    })
}

fn only_reads(privilege: Privilege) -> bool {
    privilege == Privilege::PostsReverseSearch || privilege.has_word(&["list", "view"])
}

fn needs_user(privilege: Privilege) -> bool {
    let personal = [
        "self",
        "own",
        "score",
        "favorite",
        "saved_searches",
        "jobs",
        "shares",
        "privacy",
    ];
    privilege != Privilege::UsersCreateSelf && privilege.has_word(&personal)
}
