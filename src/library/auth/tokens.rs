//! Operations on the tokens that stand in for a user's password.

use super::users;
use crate::{
    library::{Library, random_token},
    model::{Actor, Privilege, Problem, Result, Subject, Time, Token, User, Version},
    store::{self, Db},
};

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
        self.store
            .read(|db| store::token::of_user(db, &users::within_rank(db, actor, user)?))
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
        self.write(actor, |edit| {
            issue(edit.db, &users::within_rank(edit.db, actor, user)?, values)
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
pub fn issue(db: &Db, user: &User, values: TokenEdit) -> Result<Token> {
    let mut token = store::token::insert(db, user, &random_uuid(), Time::now())?;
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
