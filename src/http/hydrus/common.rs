//! The parameters that many routes share: files, file and tag domains, and services by name.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::{
    call::Call,
    parameters::{Hex, wrong},
};
use crate::model::{
    Error, FileRef, PostId, PostState, Problem, Result, Service, Sha256, Subject, excerpt,
};

/// Older parameters that name one service.
const NAMED: &[&str] = &["file_service_name", "tag_service_name"];
/// Older parameters that are objects with the names of services as their keys.
const KEYED_BY_NAME: &[&str] = &[
    "service_names_to_tags",
    "service_names_to_actions_to_tags",
    "service_names_to_additional_tags",
];

#[derive(Deserialize)]
#[serde(try_from = "Hex")]
pub struct Hash(pub Sha256);

impl TryFrom<Hex> for Hash {
    type Error = &'static str;

    fn try_from(Hex(bytes): Hex) -> Result<Self, Self::Error> {
        let hash = bytes.try_into();
        hash.map(Self)
            .map_err(|_| "expected a SHA-256, which has 64 hexadecimal digits")
    }
}

#[derive(Deserialize)]
struct Files {
    hash: Option<Hash>,
    hashes: Option<Vec<Hash>>,
    file_id: Option<u64>,
    file_ids: Option<Vec<u64>>,
}

#[derive(Deserialize)]
struct DomainKeys {
    file_service_key: Option<Hex>,
    file_service_keys: Option<Vec<Hex>>,
    deleted_file_service_key: Option<Hex>,
    deleted_file_service_keys: Option<Vec<Hex>>,
}

/// The files that are in any of some services, or were deleted from any of some others.
pub struct FileDomain {
    pub current: Vec<Service>,
    pub deleted: Vec<Service>,
}

impl FileDomain {
    pub fn is_given(&self) -> bool {
        !self.current.is_empty() || !self.deleted.is_empty()
    }

    /// The states of its posts. If none was given, it is "all my files".
    pub fn states(&self) -> Vec<PostState> {
        if !self.is_given() {
            return vec![PostState::Active];
        }
        let current = self.current.iter().filter_map(|it| it.current_states());
        let deleted = self.deleted.iter().map(|it| it.deleted_states());
        let mut states: Vec<_> = current.chain(deleted).flatten().copied().collect();
        states.sort_unstable();
        states.dedup();
        states
    }

    /// Refuses a domain that names any service but these, or deleted files.
    pub fn require_among(&self, allowed: &[Service]) -> Result<()> {
        if self.deleted.is_empty() && self.current.iter().all(|it| allowed.contains(it)) {
            return Ok(());
        }
        let names = Vec::from_iter(allowed.iter().map(|it| format!("\"{}\"", it.name())));
        let message = format!(
            "That file domain cannot be used here. Give the key of {}.",
            names.join(" or ")
        );
        Err(Problem::Invalid.of(Subject::Parameter, message))
    }
}

impl Call {
    /// Takes `hash`, `hashes`, `file_id` and `file_ids`. `None` if none of them is there.
    pub fn optional_files(&mut self) -> Result<Option<Vec<FileRef>>> {
        let given: Files = self.parameters.take()?;
        if given.hash.is_none()
            && given.hashes.is_none()
            && given.file_id.is_none()
            && given.file_ids.is_none()
        {
            return Ok(None);
        }
        let by_hash = joined(given.hash, given.hashes).map(|hash| Ok(FileRef::Hash(hash.0)));
        let by_id = joined(given.file_id, given.file_ids).map(|id| match id.try_into() {
            Ok(id) => Ok(FileRef::Id(PostId(id))),
            Err(_) => Err(Problem::NotFound.of(Subject::Post, format!("There is no post {id}."))),
        });
        by_hash.chain(by_id).collect::<Result<_>>().map(Some)
    }

    /// The same where at least one file is needed.
    pub fn files(&mut self) -> Result<Vec<FileRef>> {
        let files = self.optional_files()?.filter(|files| !files.is_empty());
        files.ok_or_else(|| {
            let message =
                "The request names no file. Add `hash`, `hashes`, `file_id` or `file_ids`.";
            Problem::Missing.of(Subject::Parameter, message)
        })
    }

    pub fn file(&mut self) -> Result<FileRef> {
        match self.files()?[..] {
            [only] => Ok(only),
            [by_hash @ FileRef::Hash(hash), FileRef::Id(id)]
                if self.library().hashes_of(&[id])? == [hash] =>
            {
                Ok(by_hash)
            }
            _ => {
                let message = "This route takes one file. Give only `hash` or only `file_id`.";
                Err(Problem::Invalid.of(Subject::Parameter, message))
            }
        }
    }

    /// Takes `file_service_key`, `deleted_file_service_key` and their plurals.
    pub fn file_domain(&mut self) -> Result<FileDomain> {
        let keys: DomainKeys = self.parameters.take()?;
        let services = |one, many| -> Result<Vec<_>> {
            joined(one, many).map(|key| file_service(&key)).collect()
        };
        Ok(FileDomain {
            current: services(keys.file_service_key, keys.file_service_keys)?,
            deleted: services(
                keys.deleted_file_service_key,
                keys.deleted_file_service_keys,
            )?,
        })
    }

    /// Takes the key of a tag domain, which is "all known tags" if it is absent. Both domains
    /// hold the same tags.
    pub fn tag_domain(&mut self, name: &str) -> Result<Service> {
        match self.parameters.take_one::<Hex>(name)? {
            None => Ok(Service::AllKnownTags),
            Some(key) => Service::with_key(&key.0)
                .filter(|it| matches!(it, Service::MyTags | Service::AllKnownTags))
                .ok_or_else(|| no_such_kind(&key, "a tag domain")),
        }
    }

    /// Rewrites the older parameters that name services as those that give their keys.
    pub(super) fn translate_service_names(&mut self) -> Result<()> {
        let mut translated = Vec::new();
        for &name in NAMED {
            if let Some(service) = self.parameters.take_one::<String>(name)? {
                translated.push((name, key_of(&service)?.into()));
            }
        }
        for &name in KEYED_BY_NAME {
            if let Some(object) = self.parameters.take_one::<Map<_, _>>(name)? {
                let entries = object.into_iter();
                let entries = entries.map(|(service, value)| Ok((key_of(&service)?, value)));
                translated.push((name, Value::Object(entries.collect::<Result<_>>()?)));
            }
        }
        for (name, value) in translated {
            let newer = name.replacen("name", "key", 1);
            if self.parameters.has(&newer) && !self.only_reads() {
                return Err(wrong(name, format!("it cannot go with `{newer}`")));
            }
            self.parameters.insert(newer, value);
        }
        Ok(())
    }
}

/// The values of a parameter and of its plural.
pub fn joined<T>(one: Option<T>, many: Option<Vec<T>>) -> impl Iterator<Item = T> {
    one.into_iter().chain(many.into_iter().flatten())
}

pub fn file_service(key: &Hex) -> Result<Service> {
    Service::with_key(&key.0)
        .filter(|it| it.current_states().is_some())
        .ok_or_else(|| no_such_kind(key, "a file domain"))
}

/// Refuses any service but the one whose tags can be edited.
pub fn require_my_tags(key: &Hex) -> Result<()> {
    if Service::with_key(&key.0) == Some(Service::MyTags) {
        return Ok(());
    }
    Err(no_such_kind(key, "\"my tags\", the only tag service here"))
}

/// `kind` is like "a tag domain".
pub fn no_such_kind(key: &Hex, kind: &str) -> Error {
    let key = excerpt(&hex::encode(&key.0));
    let message = format!("`{key}` is not the key of {kind}. /get_services lists the keys.");
    Problem::Invalid.of(Subject::Parameter, message)
}

pub fn no_such_service(given: &str) -> Error {
    let message = format!(
        "There is no service `{}`. /get_services lists them.",
        excerpt(given)
    );
    Problem::NotFound.of(Subject::Parameter, message)
}

fn key_of(name: &str) -> Result<String> {
    let service = Service::named(name).ok_or_else(|| no_such_service(name))?;
    // It keeps its own key, so that its tags do not take the place of those for "my tags".
    let is_alias = name.eq_ignore_ascii_case(Service::DOWNLOADER_TAGS);
    Ok(hex::encode(match is_alias {
        true => Service::DOWNLOADER_TAGS.as_bytes(),
        false => service.key(),
    }))
}
