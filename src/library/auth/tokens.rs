//! Operations on the tokens that stand in for a user's password.

use std::collections::HashMap;

use parking_lot::Mutex;

use super::users;
use crate::{
    library::{Library, random_token},
    model::{Actor, Privilege, Problem, Result, Subject, Time, Token, User, Version},
    store::{self, Db},
};

/// When each token was last used. It is written down only now and then, so that a request which
/// reads never waits for the writer.
#[derive(Default)]
pub struct Uses(Mutex<HashMap<String, Time>>);

impl Uses {
    pub fn note(&self, token: &Token) {
        self.0.lock().insert(token.token.clone(), Time::now());
    }
}

/// The parts of a token to set. Those that are `None` stay as they are.
#[derive(Default)]
pub struct TokenEdit {
    pub enabled: Option<bool>,
    pub note: Option<String>,
    /// `Some(None)` makes it last for ever.
    pub expires: Option<Option<Time>>,
}

impl TokenEdit {
    fn apply(self, db: &Db, token: &mut Token) -> Result<()> {
        token.enabled = self.enabled.unwrap_or(token.enabled);
        token.expires = self.expires.unwrap_or(token.expires);
        if let Some(note) = self.note {
            token.note = note;
        }
        store::token::update(db, token)
    }
}

impl Library {
    pub fn tokens(&self, actor: &Actor, user: &str) -> Result<Vec<Token>> {
        self.require_for(
            actor,
            user,
            [Privilege::UserTokensListSelf, Privilege::UserTokensListAny],
        )?;
        let mut tokens = self
            .store
            .read(|db| store::token::of_user(db, &users::within_rank(db, actor, user)?))?;
        let uses = self.token_uses.0.lock();
        for token in &mut tokens {
            token.last_request = token.last_request.max(uses.get(&token.token).copied());
        }
        Ok(tokens)
    }

    /// Writes down when tokens were last used. Failing to is a small loss, so it is only logged.
    pub fn save_token_uses(&self) {
        let uses = self.token_uses.0.lock().clone();
        if uses.is_empty() || self.store.is_read_only() {
            return;
        }
        let saved = self.store.write(|db| {
            let mut uses = uses.iter();
            uses.try_for_each(|(token, &time)| store::token::set_last_request(db, token, time))
        });
        match saved {
            Ok(()) => self
                .token_uses
                .0
                .lock()
                .retain(|token, time| uses.get(token) != Some(time)),
            Err(error) => tracing::warn!("The last uses of tokens were not saved. {error}"),
        }
    }

    pub fn create_token(&self, actor: &Actor, user: &str, values: TokenEdit) -> Result<Token> {
        self.require_for(
            actor,
            user,
            [
                Privilege::UserTokensCreateSelf,
                Privilege::UserTokensCreateAny,
            ],
        )?;
        if values
            .expires
            .flatten()
            .is_some_and(|end| end <= Time::now())
        {
            let message = "That expiry is in the past. Give a later one, or none.";
            return Err(Problem::Invalid.of(Subject::Expiry, message));
        }
        self.write(actor, |edit| {
            issue(
                edit.db,
                &users::within_rank(edit.db, actor, user)?,
                values,
                false,
            )
        })
    }

    pub fn update_token(
        &self,
        actor: &Actor,
        user: &str,
        token: &str,
        version: Option<Version>,
        change: TokenEdit,
    ) -> Result<Token> {
        self.require_for(
            actor,
            user,
            [Privilege::UserTokensEditSelf, Privilege::UserTokensEditAny],
        )?;
        self.write(actor, |edit| {
            let mut found = existing(edit.db, actor, user, token)?;
            found.revision.expect(version)?;
            change.apply(edit.db, &mut found)?;
            store::revision::bump(edit.db, found.id, edit.now)?;
            existing(edit.db, actor, user, token)
        })
    }

    pub fn delete_token(&self, actor: &Actor, user: &str, token: &str) -> Result<()> {
        self.require_for(
            actor,
            user,
            [
                Privilege::UserTokensDeleteSelf,
                Privilege::UserTokensDeleteAny,
            ],
        )?;
        self.write(actor, |edit| {
            store::token::delete(edit.db, existing(edit.db, actor, user, token)?.id)
        })
    }
}

/// Makes a token for a user.
pub fn issue(db: &Db, user: &User, values: TokenEdit, is_sign_in: bool) -> Result<Token> {
    let mut token = store::token::insert(db, user, &random_uuid(), is_sign_in, Time::now())?;
    values.apply(db, &mut token)?;
    Ok(token)
}

/// A version 4 UUID in lower case with hyphens, which some clients insist on.
fn random_uuid() -> String {
    let digits = random_token();
    let part = |range| &digits[range];
    format!(
        "{}-{}-4{}-a{}-{}",
        part(0..8),
        part(8..12),
        part(13..16),
        part(17..20),
        part(20..32)
    )
}

fn existing(db: &Db, actor: &Actor, user: &str, token: &str) -> Result<Token> {
    let user = users::within_rank(db, actor, user)?;
    store::token::find(db, &user, token)?.ok_or_else(|| {
        Problem::NotFound.of(
            Subject::Token,
            format!("`{}` has no such token.", user.name),
        )
    })
}
