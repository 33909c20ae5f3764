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

/// A path for a post's file, with the JSON that an earlier export wrote beside it.
pub struct Spot {
    pub path: PathBuf,
    /// As it is on the disk, and parsed.
    json: Option<(Vec<u8>, OwnSidecar)>,
}

impl Spot {
    pub fn read(path: PathBuf) -> Self {
        let bytes = read(&with_ending(&path, JSON));
        let json = bytes.and_then(|bytes| OwnSidecar::parse(&bytes).map(|own| (bytes, own)));
        Self { path, json }
    }

    pub fn has_exported_json(&self) -> bool {
        self.json.is_some()
    }

    /// Whether an export wrote its file for these very bytes.
    pub fn was_written_for(&self, post: &ExportedPost) -> bool {
        (self.json.as_ref()).is_some_and(|(_, own)| own.blake3 == Some(blake3_of(post)))
    }
}

/// Where a post's file goes, and those of its sidecars that are to be written, in order.
pub struct Place {
    pub path: PathBuf,
    pub texts: Vec<(PathBuf, String)>,
}

/// The sidecars of one post.
pub struct Sidecars<'a> {
    post: &'a ExportedPost,
    extras: &'a [ExtraSidecar],
}

impl<'a> Sidecars<'a> {
    pub fn new(post: &'a ExportedPost, extras: &'a [ExtraSidecar]) -> Self {
        Self { post, extras }
    }

    /// `None` if they would replace what no export wrote, or what a person has edited since.
    pub fn place(&self, Spot { path: file, json }: Spot) -> Option<Place> {
        let (old_json, earlier) = json.unzip();
        let is_renewal = earlier.is_some();
        let kinds = ExtraSidecar::value_variants();
        let mut endings = kinds.iter().map(|it| it.ending()).chain([JSON]);
        if !is_renewal && endings.any(|it| exists(&with_ending(&file, it))) {
            return None;
        }
        let mut hashes = earlier.map(hashes_of).unwrap_or_default();
        let mut texts = Vec::new();
        for extra in self.extras {
            let (path, text) = (
                with_ending(&file, extra.ending()),
                extra.render(&self.post.annotations),
            );
            let old = hashes.insert(extra.ending().to_owned(), hash(&text));
            let found = read(&path);
            // It has the new text also if an export was cut off before its JSON.
            if found.as_deref() == Some(text.as_bytes()) {
                continue;
            }
            if exists(&path) && (old.is_none() || found.map(hash) != old) {
                return None;
            }
            texts.push((path, text));
        }
        let mut own = OwnSidecar::from(self.post.annotations.clone());
        own.blake3 = Some(blake3_of(self.post));
        own.sidecars = Some(hashes);
        let json = serde_json::to_string_pretty(&own).expect("all its keys are texts") + "\n";
        if old_json.as_deref() != Some(json.as_bytes()) {
            // The JSON vouches for the others, so none may be on the disk without it.
            let at = if is_renewal { texts.len() } else { 0 };
            texts.insert(at, (with_ending(&file, JSON), json));
        }
        Some(Place { path: file, texts })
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

fn blake3_of(post: &ExportedPost) -> String {
    hex::encode(post.content.hashes.blake3)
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
