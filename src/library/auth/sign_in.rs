//! Turning credentials into an actor.

use std::net::IpAddr;

use crate::{
    library::Library,
    model::{Actor, Problem, Result, Subject, Time, Token, User},
    store,
};

pub enum Credentials {
    Password { user: String, password: String },
    Token { user: String, token: String },
}

impl Library {
    /// `is_login` notes the time as the user's last login, and as the token's last use.
    pub fn authenticate(
        &self,
        credentials: &Credentials,
        from: IpAddr,
        local: bool,
        is_login: bool,
    ) -> Result<Actor> {
        let (user, token) = match credentials {
            Credentials::Password { user, password } => {
                (self.user_with_password(user, password, from)?, None)
            }
            Credentials::Token { user, token } => {
                match self.user_with_unsaved_token(user, token)? {
                    Some(user) => (user, None),
                    None => {
                        let (user, token) = self.user_with_token(user, token)?;
                        self.token_uses.note(&token);
                        (user, Some(token))
                    }
                }
            }
        };
        if is_login && !self.store.is_read_only() {
            let noted = self.store.write(|db| {
                store::user::set_last_login(db, user.id, Time::now())?;
                token.map_or(Ok(()), |token| {
                    store::token::set_last_used(db, token.id, Time::now())
                })
            });
            // A full disk must not keep anyone from signing in to read.
            if let Err(error) = noted {
                tracing::warn!("The time of a login was not saved. {error}");
            }
        }
        Ok(Actor::signed_in(&user, local))
    }

    fn user_with_password(&self, name: &str, password: &str, from: IpAddr) -> Result<User> {
        let (user, hash) = self.store.read(|db| match store::user::find(db, name)? {
            Some(user) => Ok((Some(user.clone()), store::user::password_hash(db, user.id)?)),
            None => Ok((None, None)),
        })?;
        let is_right = self.passwords.verify(hash.as_deref(), password, from)?;
        user.filter(|_| is_right).ok_or_else(|| {
            Problem::Unauthenticated
                .of(Subject::Password, "The user name or the password is wrong.")
        })
    }

    fn user_with_token(&self, name: &str, token: &str) -> Result<(User, Token)> {
        let found = self.store.read(|db| match store::user::find(db, name)? {
            Some(user) => Ok(store::token::find(db, &user, token)?.map(|token| (user, token))),
            None => Ok(None),
        })?;
        let (subject, message) = match found {
            None => (Subject::Token, "The user name or the token is wrong."),
            Some((_, Token { enabled: false, .. })) => (
                Subject::Enabled,
                "This token is disabled. Enable it, or make another.",
            ),
            Some((_, token)) if token.expires.is_some_and(|end| end <= Time::now()) => {
                (Subject::Expiry, "This token has expired. Make another.")
            }
            Some(found) => return Ok(found),
        };
        Err(Problem::Unauthenticated.of(subject, message))
    }
}
