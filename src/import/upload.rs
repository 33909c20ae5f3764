//! The rules of an import, for folders that a browser sends file by file.

use std::{collections::BTreeMap, fs::File, path::Path};

use super::{labels, litter::has_litter};
use crate::{
    library::{Incoming, Library, NewFile, Staged},
    media::{self, Source},
    model::{FileName, IoContext, Labels, Media, PostType, Problem, Result, Subject, path_key},
    sidecar::{self, Collector, Role},
};

/// The files to upload among some paths, in natural order, each with its sidecars.
pub fn plan(paths: &[String]) -> Vec<(&str, Vec<&str>)> {
    let mut paths: Vec<&str> = paths.iter().map(String::as_str).collect();
    paths.retain(|path| !has_litter(Path::new(path)));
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
/// paths too. Beside the file it returns what is wrong with it or with any of them.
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
    if collector.is_trashed(Path::new(directory)) {
        let message = "This file was in the trash of Google Photos. To add it, send it alone.";
        return Err(Problem::Invalid.of(Subject::Content, message));
    }
    let embedded = media::embedded(Source::file(file.path()));
    collector.embedded(&embedded);
    let new_file = library.examine(file)?;
    let damage = damage(&new_file)?;
    let mut incoming = Incoming {
        annotations: collector.finish(),
        ..new_file.into()
    };
    let remarks = remarks.iter().map(|(name, it)| format!("{name}: {it}"));
    // For a download, the client can only guess the name from the address.
    let given = FileName::from_path(path)
        .filter(|it| it.format().is_some() || !it.folder.is_empty() || incoming.name.is_none());
    incoming.name = given.or(incoming.name);
    labels::apply(labels, Path::new(directory), &mut incoming);
    Ok((
        incoming,
        damage
            .map(str::to_owned)
            .into_iter()
            .chain(embedded.warning)
            .chain(remarks)
            .collect(),
    ))
}

/// What is wrong with a file's picture. A picture that ends before any of it shows is refused.
fn damage(file: &NewFile) -> Result<Option<&'static str>> {
    let Some(path) = file.staged.as_ref().map(Staged::path) else {
        return Ok(None);
    };
    let Media {
        format, size, kind, ..
    } = file.media;
    let is_cut_short = media::is_cut_short(&mut File::open(path).at("read", path)?, format, size);
    let is_blank =
        file.appearance.is_none() && matches!(kind, PostType::Image | PostType::Animation);
    Ok(match (is_cut_short, is_blank) {
        (true, true) => {
            let message = "This file is cut short, and shows nothing. Look for a whole copy of it.";
            return Err(Problem::Invalid.of(Subject::Content, message));
        }
        (true, false) => Some("This file seems to be cut short. Look for a whole copy of it."),
        (false, true) => Some("No picture could be read from this file. It may be damaged."),
        (false, false) => None,
    })
}

/// A path's folders, and its name.
fn split(path: &str) -> (&str, &str) {
    path.trim_start_matches('/')
        .rsplit_once('/')
        .unwrap_or(("", path))
}
