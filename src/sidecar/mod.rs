//! Reads what other programs have recorded about a file, beside it or inside it.
//!
//! Everything here works on names and bytes, and touches neither the disk nor the library.

mod encoding;
mod iptc;
mod json;
mod own;
mod pairing;
mod sites;
mod takeout;
mod text;
mod xmp;

use std::collections::HashSet;

pub use encoding::{decode_name, file_name};
pub use own::OwnSidecar;
pub use pairing::{Link, Role, is_named_as_sidecar, pair};
pub use text::write as write_text;
pub use xmp::write as write_xmp;

use crate::{
    media::Embedded,
    model::{Annotations, ForeignTag},
};

/// The largest sidecar that is read, in bytes.
pub const LARGEST: u64 = 8 << 20;
/// More tags than this mean that the file is something else, such as a book beside its cover.
const MOST_TAGS: usize = 5_000;

/// How to read a sidecar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tags,
    Urls,
    Json,
    Xmp,
    /// The JSON of another file, which counts only if Google Takeout wrote it.
    Takeout,
    /// Takeout JSON whose cut name fits several files, so that its title must decide.
    TakeoutByTitle,
}

/// What follows a file's name, or its stem, in its sidecar's name. The first that fits is used.
const SUFFIXES: &[(&str, Format)] = &[
    (".txt", Format::Tags),
    (".tags.txt", Format::Tags),
    (".caption", Format::Tags),
    (".urls.txt", Format::Urls),
    (".json", Format::Json),
    (".xmp", Format::Xmp),
];

/// A parser's result. The error completes the sentence "The sidecar ...".
type Parsed = Result<Annotations, String>;

/// Something about a sidecar that its owner should hear.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Warning {
    /// Nothing was taken from it, for this reason.
    Broken(String),
    /// It is not Unicode, and was read in this code page.
    Guessed(&'static str),
}

impl std::fmt::Display for Warning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Broken(reason) => write!(f, "The sidecar {reason}."),
            Self::Guessed(code_page) => write!(
                f,
                "The sidecar is not Unicode, and was read as {code_page}. \
                 If its tags look wrong, save it as UTF-8."
            ),
        }
    }
}

/// Refuses a sidecar by its size, so that a huge one need not be read.
pub fn check_size(size: u64) -> Result<(), Warning> {
    if size > LARGEST {
        let reason = format!("is larger than the limit of {} MiB", LARGEST >> 20);
        return Err(Warning::Broken(reason));
    }
    Ok(())
}

/// Gathers what is said about one file: first its sidecars, then what is inside it.
#[derive(Debug, Default)]
pub struct Collector {
    all: Annotations,
    /// What an export's own sidecar says. It is complete and exact, so it stands for the file's
    /// keywords, and for the export's other sidecars unless they have been edited.
    export: Option<Annotations>,
}

impl Collector {
    /// Reads a sidecar of the file named `subject`.
    pub fn sidecar(&mut self, subject: &str, format: Format, bytes: &[u8]) -> Option<Warning> {
        if let Err(remark) = check_size(bytes.len() as u64) {
            return Some(remark);
        }
        let Some(decoded) = encoding::decode(bytes) else {
            let reason = "is not text: it has control characters, or fits no encoding";
            return Some(Warning::Broken(reason.to_owned()));
        };
        let text = decoded.text.trim();
        let repeats = |write: fn(&Annotations) -> String| {
            self.export
                .as_ref()
                .is_some_and(|it| write(it) == decoded.text)
        };
        let parsed = match format {
            _ if text.is_empty() => return None,
            Format::Tags if repeats(write_text) => return None,
            Format::Xmp if repeats(write_xmp) => return None,
            Format::Tags => Ok(text::tags(text)),
            Format::Urls => Ok(text::urls(text)),
            Format::Json => json::parse(text).and_then(|json| self.json(json)),
            Format::Xmp => xmp::read(text),
            Format::Takeout => Ok(takeout::read_borrowed(text)),
            Format::TakeoutByTitle => takeout::read_if_about(text, subject),
        };
        match parsed.and_then(within_limits) {
            Ok(annotations) => {
                merge(&mut self.all, annotations);
                decoded.guessed.map(Warning::Guessed)
            }
            Err(reason) => Some(Warning::Broken(reason)),
        }
    }

    fn json(&mut self, json: serde_json::Value) -> Parsed {
        if takeout::is_takeout(&json) {
            Ok(takeout::annotations(&json))
        } else if own::is_own(&json) {
            own::read(json).inspect(|export| self.export = Some(export.clone()))
        } else {
            json::read(&json)
        }
    }

    /// Reads those of some files in memory that are sidecars of the file named `subject`.
    pub fn sidecars_among<'a>(
        &mut self,
        subject: &str,
        files: &[(&'a str, &[u8])],
    ) -> Vec<(&'a str, Warning)> {
        let names: Vec<&str> = files
            .iter()
            .map(|&(name, _)| name)
            .chain([subject])
            .collect();
        let Some(Role::Subject(links)) = pair(&names).pop() else {
            return Vec::new();
        };
        let remarks = links.into_iter().filter_map(|Link { sidecar, format }| {
            let (name, bytes) = files[sidecar];
            Some((name, self.sidecar(subject, format, bytes)?))
        });
        remarks.collect()
    }

    /// Reads the XMP and IPTC inside the file. Cameras and editors damage these often and the user
    /// cannot mend them, so what is unreadable is passed over. Their date is often that of an
    /// edit, so it yields to the one that the file `has_own_date`.
    pub fn embedded(&mut self, blocks: &Embedded, has_own_date: bool) {
        let mut inside = Self::default();
        if let Some(packet) = &blocks.xmp {
            inside.sidecar("", Format::Xmp, packet);
        }
        let records = blocks
            .iptc
            .as_ref()
            .map(|it| iptc::read(it, &inside.all.tags));
        if let Some(Ok(records)) = records.map(within_limits) {
            merge(&mut inside.all, records);
        }
        let keywords = std::mem::take(&mut inside.all.tags);
        if self.export.is_some() {
            // The export lists every tag that the post had, so no later reading may add one.
            self.all.removed_tags = keywords;
            return;
        }
        self.all.embedded_tags = keywords;
        inside.all.taken.take_if(|_| has_own_date);
        merge(&mut self.all, inside.all);
    }

    pub fn finish(self) -> Annotations {
        self.all
    }
}

/// A tag as a line of a text sidecar, or as a keyword.
fn as_text(tag: &ForeignTag) -> String {
    match tag {
        ForeignTag::Text(text) => text.clone(),
        ForeignTag::Exact {
            name,
            category: None,
        } => name.to_string(),
        ForeignTag::Exact {
            name,
            category: Some(category),
        } => {
            let prefix = format!("{category}:");
            prefix.clone() + name.as_ref().strip_prefix(&prefix).unwrap_or(name.as_ref())
        }
    }
}

/// Adds `more` to `all`. Where only one value can hold, the earlier one does, or the stricter.
fn merge(all: &mut Annotations, more: Annotations) {
    fn add_new<T: Clone + Eq + std::hash::Hash>(all: &mut Vec<T>, more: Vec<T>) {
        let mut seen: HashSet<T> = all.iter().cloned().collect();
        all.extend(more.into_iter().filter(|item| seen.insert(item.clone())));
    }
    add_new(&mut all.tags, more.tags);
    add_new(&mut all.implications, more.implications);
    add_new(&mut all.sources, more.sources);
    add_new(&mut all.file_names, more.file_names);
    all.safety = all.safety.max(more.safety);
    all.description = all.description.take().or(more.description);
    all.taken = all.taken.or(more.taken);
    all.notes.extend(more.notes);
    all.named_notes.extend(more.named_notes);
    all.pools.extend(more.pools);
}

fn within_limits(annotations: Annotations) -> Parsed {
    let counts = [
        ("tags", annotations.tags.len()),
        ("implications", annotations.implications.len()),
        ("sources", annotations.sources.len()),
        (
            "notes",
            annotations.notes.len() + annotations.named_notes.len(),
        ),
        ("pools", annotations.pools.len()),
        ("file names", annotations.file_names.len()),
    ];
    match counts.iter().find(|(_, count)| *count > MOST_TAGS) {
        Some((what, _)) => Err(format!("has more than the limit of {MOST_TAGS} {what}")),
        None => Ok(annotations),
    }
}

/// A tag from free text, unless that is blank.
fn tag(text: &str) -> Option<ForeignTag> {
    filled(text).map(ForeignTag::Text)
}

fn tag_in(category: &str, name: &str) -> Option<ForeignTag> {
    filled(name).map(|name| ForeignTag::Text(format!("{category}:{name}")))
}

/// The text without the space around it, unless it is all space.
fn filled(text: &str) -> Option<String> {
    let text = text.trim();
    (!text.is_empty()).then(|| text.to_owned())
}

#[cfg(test)]
mod tests;
