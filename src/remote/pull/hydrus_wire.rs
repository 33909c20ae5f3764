//! The replies of the Hydrus Client API, as far as they matter to a pull.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{model::Time, remote::wire::or_default};

/// By their keys.
#[derive(Deserialize)]
pub struct Services {
    pub services: BTreeMap<String, Service>,
}

#[derive(Deserialize)]
pub struct Service {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: u32,
    pub max_stars: Option<u8>,
}

impl Service {
    pub const TAG_REPOSITORY: u32 = 0;
    pub const LOCAL_TAGS: u32 = 5;
    pub const STARS: u32 = 6;
    pub const LIKES: u32 = 7;
    pub const TRASH: u32 = 14;
    pub const COUNTER: u32 = 22;
}

#[derive(Deserialize)]
pub struct Found {
    pub file_ids: Vec<u64>,
}

#[derive(Deserialize)]
pub struct Metadata {
    pub metadata: Vec<Value>,
}

/// Seconds since 1970, with milliseconds.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Seconds(f64);

impl From<Seconds> for Time {
    fn from(seconds: Seconds) -> Self {
        Self(((seconds.0 * 1000.0).round() as i64).saturating_mul(1000))
    }
}

/// It serialises as all that a pull takes from it, so that a digest of that tells what is new.
#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub struct File {
    pub file_id: u64,
    pub hash: String,
    pub mime: String,
    pub is_inbox: bool,
    pub time_archived: Option<Seconds>,
    pub time_modified: Option<Seconds>,
    /// By domain, or `local`.
    #[serde(deserialize_with = "or_default")]
    pub time_modified_details: BTreeMap<String, Seconds>,
    pub file_services: FileServices,
    pub known_urls: Vec<String>,
    pub notes: BTreeMap<String, String>,
    /// These two are by the keys of their services.
    pub ratings: BTreeMap<String, Value>,
    pub tags: BTreeMap<String, Tags>,
    pub file_viewing_statistics: Vec<Views>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub struct FileServices {
    pub current: BTreeMap<String, Imported>,
}

#[derive(Deserialize, Serialize)]
pub struct Imported {
    pub time_imported: Option<Seconds>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Tags {
    pub storage_tags: ByStatus,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub struct ByStatus {
    #[serde(rename = "0")]
    pub current: Vec<String>,
    #[serde(rename = "1")]
    pub pending: Vec<String>,
}

#[derive(Deserialize, Serialize)]
pub struct Views {
    pub canvas_type: i64,
    pub views: u32,
    /// In seconds.
    pub viewtime: f64,
    pub last_viewed_timestamp: Option<Seconds>,
}

/// By tag, and then by service.
#[derive(Deserialize)]
pub struct Families {
    pub tags: BTreeMap<String, BTreeMap<String, Family>>,
}

#[derive(Deserialize)]
pub struct Family {
    pub ideal_tag: String,
    pub siblings: Vec<String>,
    pub ancestors: Vec<String>,
    pub descendants: Vec<String>,
}

/// By hash.
#[derive(Deserialize)]
pub struct Relationships {
    pub file_relationships: BTreeMap<String, Relatives>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Relatives {
    pub king: Option<String>,
    #[serde(rename = "1")]
    pub unrelated: Vec<String>,
    #[serde(rename = "3")]
    pub alternates: Vec<String>,
    #[serde(rename = "8")]
    pub duplicates: Vec<String>,
}
