//! The routes of signing in and out, and of the first set-up.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replies::Done;
use crate::{
    http::{call::Call, files},
    library::Credentials,
    model::{Actor, Preferences, Privilege, Problem, Rank, Result, Role},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Session {
    /// Null for a visitor, and for credentials that are wrong, expired or withdrawn.
    user: Option<SessionUser>,
    /// What the caller can do now.
    privileges: Vec<Privilege>,
    library_name: String,
    /// Whether the library has no user yet.
    needs_setup: bool,
    read_only: bool,
    /// Whether `about:` works, and tags are suggested.
    has_model: bool,
    can_send_mail: bool,
    can_change_password: bool,
    /// What `--data` takes on the server's machine. It is told only to those with `library:manage`.
    data_folder: Option<String>,
    /// Null for a visitor.
    preferences: Option<Preferences>,
    /// Whether the caller sees no post until an administrator sets their limit again.
    limit_has_fault: bool,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct SessionUser {
    name: String,
    rank: Rank,
    role: Option<Role>,
    avatar_url: String,
}

pub fn get(call: &Call) -> Result<Session> {
    let library = call.library();
    let actor = match call.credentials.as_ref().map(|it| resume(call, it)) {
        Some(Ok(actor)) => actor,
        Some(Err(error)) if error.problem != Problem::Unauthenticated => return Err(error),
        _ => call.actor.clone(),
    };
    let capabilities = library.capabilities(&actor)?;
    Ok(Session {
        user: actor.user.as_ref().map(|user| SessionUser {
            name: user.name.clone(),
            rank: actor.rank,
            role: actor.role,
            avatar_url: files::avatar_url(library, user),
        }),
        preferences: actor
            .user
            .is_some()
            .then(|| library.preferences(&actor))
            .transpose()?,
        limit_has_fault: capabilities.limit_has_fault,
        privileges: capabilities.privileges,
        library_name: library.config().name.clone(),
        needs_setup: capabilities.needs_setup,
        read_only: capabilities.is_read_only,
        has_model: library.has_model(),
        can_send_mail: library.config().smtp.is_some(),
        can_change_password: capabilities.can_change_password,
        data_folder: library
            .data_folder(&actor)
            .map(|path| path.display().to_string()),
    })
}

/// Only a return counts as a login, so that loading a page seldom waits for the writer.
fn resume(call: &Call, credentials: &Credentials) -> Result<Actor> {
    let actor = call.authenticate(credentials, false)?;
    if call.library().has_been_away(&actor)? {
        return call.authenticate(credentials, true);
    }
    Ok(actor)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SignIn {
    name: String,
    password: String,
    /// What to call this sign-in in the list of tokens, such as "Firefox on Linux".
    browser: Option<String>,
}

/// What to send as `Authorization: Token`.
#[derive(Serialize, ToSchema)]
pub struct SignedIn {
    name: String,
    token: String,
}

pub fn open(call: &Call, request: SignIn) -> Result<SignedIn> {
    let credentials = Credentials::Password {
        user: request.name,
        password: request.password,
    };
    start(
        call,
        &call.authenticate(&credentials, true)?,
        request.browser,
    )
}

pub fn close(call: &Call) -> Result<Done> {
    call.library()
        .close_session(&call.actor, call.credentials.as_ref())?;
    Ok(Done {})
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SetUp {
    /// What follows the `#` in the link that the server printed.
    token: String,
    name: String,
    password: String,
    /// What to call this sign-in in the list of tokens, such as "Firefox on Linux".
    browser: Option<String>,
}

pub fn set_up(call: &Call, request: SetUp) -> Result<SignedIn> {
    let (name, password) = (request.name.parse()?, request.password.parse()?);
    let profile = call.library().set_up(&request.token, &name, password)?;
    start(
        call,
        &Actor::signed_in(&profile.user, call.actor.local),
        request.browser,
    )
}

fn start(call: &Call, actor: &Actor, browser: Option<String>) -> Result<SignedIn> {
    let (user, token) = call.library().open_session(actor, browser.as_deref())?;
    Ok(SignedIn {
        name: user.name,
        token,
    })
}
