//! Pulling from Hydrus: its files with all that is said of them, and their duplicate groups.

use std::collections::{BTreeMap, HashMap};

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{
    Selection,
    files::{Fetcher, Offered, stamp},
    hydrus_groups,
    hydrus_ratings::Ratings,
    hydrus_tags::Tags,
    hydrus_wire::{File, Found, Metadata, Service, Services},
};
use crate::{
    import::Destination,
    library::{Origin, RemotePost, Times},
    model::{
        Annotations, Canvas, FileName, Format, HashKind, NamedNote, Problem, Result, Subject, Time,
        Viewing, excerpt,
    },
    remote::{
        Kind, Report,
        connection::{Connection, persist, unreadable},
        report::limit,
    },
};

pub(super) const FILES_PER_REQUEST: usize = 100;
/// Others are not even fetched. Of these, the bytes decide.
fn is_likely(mime: &str) -> bool {
    ["image/", "video/", "audio/"]
        .iter()
        .any(|start| mime.starts_with(start))
        || Format::ALL.iter().any(|it| it.mime() == mime)
}

struct Pull<'a> {
    server: &'a Connection,
    into: Destination<'a>,
    report: &'a Report<'a>,
    tags: Tags<'a>,
    ratings: Ratings,
}

pub fn pull(
    server: &Connection,
    selection: &Selection,
    into: Destination,
    report: &Report,
) -> Result<()> {
    let Services { services } = get(server, &["get_services"], &[])?;
    let tag_services = tag_services(&services, &selection.tag_services, report)?;
    let oldest_first = [
        ("tags", &*search_terms(&selection.query)?),
        ("file_sort_type", "2"),
        ("file_sort_asc", "true"),
    ];
    let Found { file_ids } = get(server, &["get_files", "search_files"], &oldest_first)?;
    report.expect_posts(file_ids.len() as u64);

    let is_whole = selection.query.trim().is_empty();
    let mut pull = Pull {
        server,
        into,
        report,
        tags: Tags::new(server, into, report, tag_services, is_whole),
        ratings: Ratings::save(&services, into, report)?,
    };
    let mut arrived = BTreeMap::new();
    for ids in file_ids.chunks(FILES_PER_REQUEST) {
        arrived.extend(pull.files(ids)?);
    }
    hydrus_groups::pull(server, into, report, &arrived)?;
    if is_whole {
        note_trash(server, &services, report);
    }
    Ok(())
}

pub(super) fn get<T: DeserializeOwned>(
    server: &Connection,
    route: &[&str],
    query: &[(&str, &str)],
) -> Result<T> {
    persist(|| server.get(route, query))
}

/// A query as Hydrus takes it: it is a JSON list already, or tags and predicates between commas.
fn search_terms(query: &str) -> Result<String> {
    if query.trim_start().starts_with('[') {
        return serde_json::from_str::<Vec<Value>>(query)
            .map(|terms| Value::from(terms).to_string())
            .map_err(|error| {
                Problem::Invalid.of(
                    Subject::Query,
                    format!("The query is not a JSON list: {error}."),
                )
            });
    }
    let mut terms: Vec<_> = query
        .split(',')
        .map(str::trim)
        .filter(|term| !term.is_empty())
        .collect();
    if terms.is_empty() {
        terms.push("system:everything");
    }
    Ok(Value::from(terms).to_string())
}

/// The keys of the local tag services and of the named ones. The others are reported.
fn tag_services(
    services: &BTreeMap<String, Service>,
    named: &[String],
    report: &Report,
) -> Result<Vec<String>> {
    let for_tags = || {
        services
            .iter()
            .filter(|(_, it)| matches!(it.kind, Service::LOCAL_TAGS | Service::TAG_REPOSITORY))
    };
    if let Some(unknown) = named
        .iter()
        .find(|&name| for_tags().all(|(_, it)| it.name != *name))
    {
        let names: Vec<_> = for_tags().map(|(_, it)| excerpt(&it.name)).collect();
        let message = format!(
            "Hydrus has no tag service `{}`. It has: {}.",
            excerpt(unknown),
            names.join(", ")
        );
        return Err(Problem::NotFound.of(Subject::Request, message));
    }
    let (taken, left): (Vec<_>, Vec<_>) =
        for_tags().partition(|(_, it)| it.kind == Service::LOCAL_TAGS || named.contains(&it.name));
    for (_, service) in left {
        report.note(
            format!("the tags of `{}`", excerpt(&service.name)),
            "It is not local. Name it with --tag-service to take them.",
        );
    }
    Ok(taken.into_iter().map(|(key, _)| key.clone()).collect())
}

fn note_trash(server: &Connection, services: &BTreeMap<String, Service>, report: &Report) {
    for (key, _) in services.iter().filter(|(_, it)| it.kind == Service::TRASH) {
        let query = [
            ("tags", r#"["system:everything"]"#),
            ("file_service_key", key),
        ];
        let what = match get::<Found>(server, &["get_files", "search_files"], &query) {
            Ok(found) if found.file_ids.is_empty() => continue,
            Ok(found) => format!("{} files in Hydrus's trash", found.file_ids.len()),
            Err(_) => "any files in Hydrus's trash".to_owned(),
        };
        report.note(what, "Undelete them there to have them pulled.");
    }
}

impl Pull<'_> {
    /// Pulls some files, and returns the id and hash of each that the library has now.
    fn files(&mut self, ids: &[u64]) -> Result<Vec<(u64, String)>> {
        self.report.go_on()?;
        let list = Value::from(ids).to_string();
        let query = [
            ("file_ids", &*list),
            ("include_notes", "true"),
            ("include_milliseconds", "true"),
            ("include_services_object", "false"),
        ];
        let Metadata { metadata } = get(self.server, &["get_files", "file_metadata"], &query)?;
        let mut by_id: HashMap<_, _> = metadata
            .into_iter()
            .map(|file| (file["file_id"].as_u64(), file))
            .collect();
        let mut files = Vec::new();
        for &id in ids {
            let file = serde_json::from_value::<File>(by_id.remove(&Some(id)).unwrap_or_default())
                .map_err(unreadable);
            match file {
                Ok(mut file) if is_likely(&file.mime) => {
                    file.tags.retain(|key, _| self.tags.services.contains(key));
                    files.push(file);
                }
                Ok(file) => {
                    let reason = format!(
                        "It is {}, which a library does not hold. Its hash is {}.",
                        excerpt(&file.mime),
                        excerpt(&file.hash)
                    );
                    self.report.count(Kind::Post, id, Err(limit(reason)))?;
                }
                Err(error) => self.report.count(Kind::Post, id, Err(error))?,
            }
        }
        self.tags
            .meet(files.iter().flat_map(stored_tags).cloned())?;
        let mut offers = files
            .iter()
            .map(|file| self.offer(file))
            .collect::<Result<Vec<_>>>()?;
        let origin = Origin {
            address: self.server.root().to_string(),
            keeps_numbers: false,
        };
        let fetcher = Fetcher {
            server: self.server,
            origin: &origin,
            into: self.into,
            report: self.report,
        };
        let arrived = files
            .into_iter()
            .zip(fetcher.take(&mut offers)?)
            .filter(|(_, arrived)| *arrived);
        Ok(arrived.map(|(file, _)| (file.file_id, file.hash)).collect())
    }

    fn offer(&self, file: &File) -> Result<Offered> {
        let imported = file
            .file_services
            .current
            .values()
            .filter_map(|it| it.time_imported.map(Time::from))
            .min();
        let site_times = file
            .time_modified_details
            .iter()
            .filter(|(domain, _)| *domain != "local");
        let local_time = file.time_modified_details.get("local").copied();
        let viewings = file.file_viewing_statistics.iter().filter_map(|it| {
            let last_viewed = it
                .last_viewed_timestamp
                .map(Time::from)
                .or(imported.filter(|_| it.views > 0))?;
            let viewing = Viewing {
                views: it.views,
                viewtime_ms: (it.viewtime * 1000.0).round() as i64,
                last_viewed,
            };
            Some((Canvas::try_from(it.canvas_type).ok()?, viewing))
        });
        let notes = file.notes.iter().map(|(name, text)| NamedNote {
            name: name.clone(),
            text: text.clone(),
        });
        let mut post = RemotePost {
            id: file.file_id,
            times: Times {
                created: imported,
                edited: None,
            },
            annotations: Annotations {
                sources: file.known_urls.clone(),
                named_notes: notes.collect(),
                file_names: stored_tags(file)
                    .filter_map(|tag| file_name_in(tag, file))
                    .collect(),
                ..Annotations::default()
            },
            spellings: stored_tags(file)
                .filter_map(|tag| self.tags.ideal(tag))
                .collect(),
            inbox: file.is_inbox,
            archived: file.time_archived.map(Time::from),
            modified: local_time
                .or(file
                    .time_modified
                    .filter(|_| file.time_modified_details.is_empty()))
                .map(Time::from),
            site_times: site_times
                .map(|(domain, &time)| (domain.clone(), time.into()))
                .collect(),
            viewings: viewings.collect(),
            ..RemotePost::default()
        };
        let left_out = self.ratings.apply(file, &mut post);
        Ok(Offered {
            stamp: stamp(&(file, self.ratings.user.as_ref().map(ToString::to_string)))?,
            post,
            hashes: vec![(
                HashKind::Sha256,
                hex::decode(&file.hash).unwrap_or_default(),
            )],
            content: self.server.url(
                &["get_files", "file"],
                &[("file_id", &file.file_id.to_string())],
            ),
            thumbnail: None,
            details: None,
            left_out,
        })
    }
}

fn stored_tags(file: &File) -> impl Iterator<Item = &String> {
    file.tags.values().flat_map(|tags| {
        tags.storage_tags
            .current
            .iter()
            .chain(&tags.storage_tags.pending)
    })
}

/// Hydrus keeps no names, but its importer can make a tag of one, without the ending.
fn file_name_in(tag: &str, file: &File) -> Option<FileName> {
    let mut found = FileName::from_parts([tag.strip_prefix("filename:")?])?;
    let format = Format::ALL.iter().find(|it| {
        [false, true]
            .map(|moves| it.hydrus_type(moves).mime)
            .contains(&&*file.mime)
    });
    if let (None, Some(format)) = (found.format(), format) {
        found.name = format!("{}.{format}", found.name);
    }
    Some(found)
}
