//! The routes about the API's version and about keys.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{call::Call, parameters::missing, reply::Reply};
use crate::model::{Grant, Permission, Result};

pub fn version(call: &mut Call) -> Result<Reply> {
    /// Every reply has the versions, and this one nothing else.
    #[derive(Serialize)]
    struct Bare {}

    call.no_input()?;
    call.reply(&Bare {})
}

#[derive(Deserialize)]
struct KeyRequest {
    name: String,
    /// The specification's own example has the second spelling.
    #[serde(alias = "permit_everything")]
    permits_everything: Option<bool>,
    basic_permissions: Option<BTreeSet<Permission>>,
}

#[derive(Serialize)]
struct Issued {
    access_key: String,
}

pub fn request_key(call: &mut Call) -> Result<Reply> {
    call.library().require_key_requests_open()?;
    let request: KeyRequest = call.input()?;
    let permissions = match (request.permits_everything, request.basic_permissions) {
        (Some(true), _) => None,
        (_, Some(chosen)) => Some(chosen),
        (_, None) => return Err(missing("basic_permissions")),
    };
    let grant = Grant {
        permissions,
        ..Grant::default()
    };
    let access_key = call.library().request_key(&request.name, &grant)?.secret;
    call.reply(&Issued { access_key })
}

#[derive(Serialize)]
struct Temporary {
    session_key: String,
}

pub fn temporary_key(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    let session_key = call.library().temporary_key(call.key()?);
    call.reply(&Temporary { session_key })
}

#[derive(Serialize)]
struct Verified<'a> {
    name: &'a str,
    permits_everything: bool,
    basic_permissions: Vec<Permission>,
    human_description: String,
}

pub fn verify(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    let key = call.key()?;
    let all = Permission::ALL.iter().copied();
    call.reply(&Verified {
        name: &key.name,
        permits_everything: key.grant.is_unlimited(),
        basic_permissions: all.filter(|&it| key.grant.has(it)).collect(),
        human_description: format!("{} may: {}", key.name, key.grant.description()),
    })
}
