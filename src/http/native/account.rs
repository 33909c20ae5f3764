//! The routes of an account's page: its password, its tokens and its preferences.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replies::{Done, List};
use crate::{
    http::call::Call,
    model::{Preferences, Result, Time},
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PasswordChange {
    present: String,
    password: String,
}

pub fn change_password(call: &Call, request: PasswordChange) -> Result<Done> {
    let (library, actor) = (call.library(), &call.actor);
    let (new, credentials) = (request.password.parse()?, call.credentials.as_ref());
    library.change_password(actor, credentials, call.address(), &request.present, &new)?;
    Ok(Done {})
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct TokenUse {
    token: String,
    /// As the szurubooru API wants it for a change.
    version: u32,
    note: String,
    enabled: bool,
    /// Whether a browser got it by signing in. A new password ends such a token.
    is_sign_in: bool,
    creation_time: Time,
    expiration_time: Option<Time>,
    /// Of any request. The booru APIs' `lastUsageTime` counts only those with `bump-login`.
    last_use_time: Option<Time>,
}

pub fn tokens(call: &Call) -> Result<List<TokenUse>> {
    let tokens = call.library().tokens(&call.actor, call.segment(0))?;
    let uses = tokens.into_iter().map(|token| TokenUse {
        token: token.token,
        version: token.revision.number,
        note: token.note,
        enabled: token.enabled,
        is_sign_in: token.is_sign_in,
        creation_time: token.revision.created,
        expiration_time: token.expires,
        last_use_time: token.last_request.max(token.last_used),
    });
    Ok(uses.collect())
}

pub fn set_preferences(call: &Call, preferences: Preferences) -> Result<Preferences> {
    call.library().set_preferences(&call.actor, preferences)
}
