//! The routes of user tokens.

use serde::Deserialize;

use super::{
    call::Call,
    input::{Clearable, LenientBool, required},
    reply::{Reply, resource},
};
use crate::{
    library::TokenEdit,
    model::{Error, Result, Subject, Token, Version},
};

resource!(|it: Token, wire| {
    "version" => wire.dialect.version(&it.revision),
    "user" => wire.one(Some(&it.user)),
    "token" => it.token,
    "note" => wire.dialect.text(&it.note),
    "enabled" => it.enabled,
    "expirationTime" => it.expires,
    "creationTime" => it.revision.created,
    "lastEditTime" => wire.dialect.edited(&it.revision),
    "lastUsageTime" => it.last_used,
});

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TokenRequest {
    version: Option<Version>,
    enabled: Option<LenientBool>,
    #[serde(default)]
    note: Clearable,
    #[serde(default)]
    expiration_time: Clearable,
}

impl TokenRequest {
    fn into_edit(self) -> Result<TokenEdit> {
        let end = |text: String| (!text.is_empty()).then(|| text.parse()).transpose();
        let expires = self.expiration_time.0.map(end).transpose();
        Ok(TokenEdit {
            enabled: self.enabled.map(|enabled| enabled.0),
            note: self.note.0,
            expires: expires.map_err(|error| Error {
                subject: Subject::Expiry,
                ..error
            })?,
        })
    }
}

pub fn list(call: &mut Call) -> Result<Reply> {
    call.reply_list(|| call.library().tokens(&call.actor, call.segment(0)))
}

pub fn create(call: &mut Call) -> Result<Reply> {
    let values = call.input::<TokenRequest>()?.into_edit()?;
    call.reply(|_| {
        call.library()
            .create_token(&call.actor, call.segment(0), values)
    })
}

pub fn update(call: &mut Call) -> Result<Reply> {
    let request: TokenRequest = call.input()?;
    let (version, change) = (required(request.version, "version")?, request.into_edit()?);
    let (user, token) = (call.segment(0), call.segment(1));
    call.reply(|_| {
        call.library()
            .update_token(&call.actor, user, token, Some(version), change)
    })
}

pub fn delete(call: &mut Call) -> Result<Reply> {
    call.library()
        .delete_token(&call.actor, call.segment(0), call.segment(1))?;
    Reply::empty()
}
