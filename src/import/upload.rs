//! The rules of an import, for folders that a browser sends file by file.

use std::{collections::BTreeMap, path::Path};

use super::{labels, litter::is_litter};
use crate::{
    library::{Incoming, Library, Staged},
    media::{self, Source},
    model::{Labels, Result, path_key},
    sidecar::{self, Collector, Role},
};

/// The files to upload among some paths, in natural order, each with its sidecars.
pub fn plan(paths: &[String]) -> Vec<(&str, Vec<&str>)> {
    let mut paths: Vec<&str> = paths.iter().map(String::as_str).collect();
    paths.retain(|path| !Path::new(path).iter().any(is_litter));
    paths.sort_by_cached_key(|path| path_key(Path::new(path)));
    paths.dedup();
    let mut folders = BTreeMap::<_, Vec<_>>::new();
    for path in paths {
        folders.entry(split(path).0).or_default().push(path);
    }
    let mut files = Vec::new();
    for paths in folders.values() {
        let names: Vec<&str> = paths.iter().map(|path| split(path).1).collect();
        for (&path, role) in paths.iter().zip(sidecar::pair(&names)) {
            if let Role::Subject(links) = role {
                files.push((path, links.iter().map(|link| paths[link.sidecar]).collect()));
            }
        }
    }
    files.sort_by_cached_key(|(path, _)| path_key(Path::new(path)));
    files
}

/// Examines an uploaded file that had `path`, and reads its sidecars, which are given by their
/// paths too. Beside the file it returns what is wrong with any of them.
pub fn prepare(
    library: &Library,
    file: Staged,
    path: &str,
    sidecars: &[(&str, &[u8])],
    labels: &Labels,
) -> Result<(Incoming, Vec<String>)> {
    let (directory, name) = split(path);
    let sidecars: Vec<_> = sidecars
        .iter()
        .map(|&(path, bytes)| (split(path).1, bytes))
        .collect();
    let mut collector = Collector::default();
    let remarks = collector.sidecars_among(name, &sidecars);
    let embedded = media::embedded(Source::file(file.path()));
    let new_file = library.examine(file)?;
    collector.embedded(&embedded, new_file.media.taken.is_some());
    let incoming = Incoming {
        sha256: new_file.hashes.sha256,
        new_file: Some(new_file),
        annotations: collector.finish(),
        labels: labels::annotations(labels, Path::new(directory)),
        modified: None,
        in_place: None,
    };
    Ok((
        incoming,
        remarks
            .iter()
            .map(|(name, remark)| format!("{name}: {remark}"))
            .collect(),
    ))
}

/// A path's folders, and its name.
fn split(path: &str) -> (&str, &str) {
    path.trim_start_matches('/')
        .rsplit_once('/')
        .unwrap_or(("", path))
}
