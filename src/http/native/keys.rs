//! The routes that manage the keys of Hydrus clients.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replies::Done;
use crate::{
    http::call::Call,
    model::{self, Grant, KeyId, Permission, Result, Subject, Time},
};

#[derive(Serialize, ToSchema)]
struct Key {
    id: KeyId,
    name: String,
    /// Null for a key that was made before any user.
    user: Option<String>,
    /// Null is every permission.
    #[schema(value_type = Option<Vec<u8>>)]
    permissions: Option<BTreeSet<Permission>>,
}

impl From<model::Key> for Key {
    fn from(key: model::Key) -> Self {
        Self {
            id: key.id,
            name: key.name,
            user: key.user.map(|user| user.name),
            permissions: key.grant.permissions,
        }
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Keys {
    results: Vec<Key>,
    /// All that there are.
    permissions: Vec<KeyPermission>,
    requests_open_until: Option<Time>,
}

#[derive(Serialize, ToSchema)]
struct KeyPermission {
    id: u8,
    description: &'static str,
}

pub fn list(call: &Call) -> Result<Keys> {
    let keys = call.library().keys(&call.actor)?;
    let permissions = Permission::ALL.iter().map(|&it| KeyPermission {
        id: it.into(),
        description: it.description(),
    });
    Ok(Keys {
        results: keys.into_iter().map(Key::from).collect(),
        permissions: permissions.collect(),
        requests_open_until: call.library().key_requests_open_until(&call.actor)?,
    })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewKey {
    name: String,
    /// Without it, the key has every permission.
    #[schema(value_type = Option<Vec<u8>>)]
    permissions: Option<BTreeSet<Permission>>,
}

#[derive(Serialize, ToSchema)]
pub struct IssuedKey {
    #[serde(flatten)]
    described: Key,
    /// It is shown only this once.
    key: String,
}

pub fn create(call: &Call, request: NewKey) -> Result<IssuedKey> {
    let grant = Grant {
        permissions: request.permissions,
        ..Grant::default()
    };
    let issued = call
        .library()
        .create_key(&call.actor, &request.name, None, &grant)?;
    Ok(IssuedKey {
        described: issued.key.into(),
        key: issued.secret,
    })
}

pub fn delete(call: &Call) -> Result<Done> {
    let id = KeyId(call.id(Subject::Route)?);
    call.library().delete_key(&call.actor, id)?;
    Ok(Done {})
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RequestSwitch {
    open: bool,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct KeyRequests {
    requests_open_until: Option<Time>,
}

pub fn allow_requests(call: &Call, request: RequestSwitch) -> Result<KeyRequests> {
    Ok(KeyRequests {
        requests_open_until: call
            .library()
            .allow_key_requests(&call.actor, request.open)?,
    })
}
