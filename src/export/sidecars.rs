//! The sidecars that an export writes, and telling those of an earlier export from a person's own.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use clap::ValueEnum;

use super::{ExtraSidecar, exists};
use crate::{
    library::ExportedPost,
    model::Annotations,
    sidecar::{self, OwnSidecar},
};

const JSON: &str = ".json";
/// In bytes. A larger file is not read to see whose it is.
const LARGEST: u64 = 8 * sidecar::LARGEST;

/// The sidecars of one post.
pub struct Sidecars<'a> {
    post: &'a ExportedPost,
    extras: &'a [ExtraSidecar],
}

impl<'a> Sidecars<'a> {
    pub fn new(post: &'a ExportedPost, extras: &'a [ExtraSidecar]) -> Self {
        Self { post, extras }
    }

    /// What to write beside a file, in order. `None` if that would replace what no export wrote,
    /// or what a person has edited since.
    pub fn beside(&self, file: &Path) -> Option<Vec<(PathBuf, String)>> {
        let earlier = exported_json(file);
        let is_renewal = earlier.is_some();
        let kinds = ExtraSidecar::value_variants();
        let mut endings = kinds.iter().map(|it| it.ending()).chain([JSON]);
        if !is_renewal && endings.any(|it| exists(&with_ending(file, it))) {
            return None;
        }
        let mut hashes = earlier.map(hashes_of).unwrap_or_default();
        let mut texts = Vec::new();
        for extra in self.extras {
            let (path, text) = (
                with_ending(file, extra.ending()),
                extra.render(&self.post.annotations),
            );
            let old = hashes.insert(extra.ending().to_owned(), hash(&text));
            // It has the new text already if an export was cut off before its JSON.
            let is_exported = |it: Vec<u8>| it == text.as_bytes() || Some(hash(it)) == old;
            if exists(&path) && !read(&path).is_some_and(is_exported) {
                return None;
            }
            texts.push((path, text));
        }
        let mut own = OwnSidecar::from(self.post.annotations.clone());
        own.blake3 = Some(blake3_of(self.post));
        own.sidecars = Some(hashes);
        let json = serde_json::to_string_pretty(&own).expect("all its keys are texts") + "\n";
        // The JSON vouches for the others, so none may be on the disk without it.
        let place = if is_renewal { texts.len() } else { 0 };
        texts.insert(place, (with_ending(file, JSON), json));
        Some(texts)
    }
}

impl ExtraSidecar {
    fn ending(self) -> &'static str {
        match self {
            Self::Text => ".txt",
            Self::Xmp => ".xmp",
        }
    }

    fn render(self, annotations: &Annotations) -> String {
        match self {
            Self::Text => sidecar::write_text(annotations),
            Self::Xmp => sidecar::write_xmp(annotations),
        }
    }
}

pub fn has_exported_json(file: &Path) -> bool {
    exported_json(file).is_some()
}

/// Whether an export wrote this file for these very bytes.
pub fn was_written_for(file: &Path, post: &ExportedPost) -> bool {
    exported_json(file).is_some_and(|it| it.blake3 == Some(blake3_of(post)))
}

pub fn has_text(path: &Path, text: &str) -> bool {
    read(path).is_some_and(|it| it == text.as_bytes())
}

fn blake3_of(post: &ExportedPost) -> String {
    hex::encode(post.content.hashes.blake3)
}

fn exported_json(file: &Path) -> Option<OwnSidecar> {
    OwnSidecar::parse(&read(&with_ending(file, JSON))?)
}

/// The hashes of the other sidecars that came with this one. Where it lists none, they are those
/// of what an export would have written with it.
fn hashes_of(mut own: OwnSidecar) -> BTreeMap<String, String> {
    own.sidecars.take().unwrap_or_else(|| {
        let annotations = own.annotations().unwrap_or_default();
        let entry = |it: &ExtraSidecar| (it.ending().to_owned(), hash(it.render(&annotations)));
        ExtraSidecar::value_variants().iter().map(entry).collect()
    })
}

fn hash(bytes: impl AsRef<[u8]>) -> String {
    blake3::hash(bytes.as_ref()).to_string()
}

/// An export writes no link, and a pipe would never end.
fn read(path: &Path) -> Option<Vec<u8>> {
    let found = path.symlink_metadata().ok()?;
    (found.is_file() && found.len() <= LARGEST).then(|| fs::read(path).ok())?
}

fn with_ending(file: &Path, ending: &str) -> PathBuf {
    let mut path = file.to_owned();
    path.as_mut_os_string().push(ending);
    path
}
