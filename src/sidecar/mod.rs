//! Reads what other programs have recorded about a file, beside it or inside it.
//!
//! Everything here works on names and bytes, and touches neither the disk nor the library.

mod captions;
mod embedded;
mod encoding;
mod generated;
mod iptc;
mod json;
mod keywords;
mod name_date;
mod own;
mod pairing;
mod prose;
mod series;
mod sites;
pub mod tag_list;
mod takeout;
mod text;
mod xmp;

use std::{collections::HashSet, path::Path};

use serde_json::Value;

pub use encoding::{decode_name, file_name};
pub use name_date::date_in_name;
pub use own::OwnSidecar;
pub use pairing::{Link, Role, is_named_as_sidecar, pair, tied_to_changes};
pub use takeout::LARGEST_ALBUM;
pub use text::write as write_text;
pub use xmp::write as write_xmp;

use self::captions::Captions;
use crate::{
    media::Embedded,
    model::{Annotations, Extra, ForeignTag, excerpt},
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
    Notes,
    Json,
    Xmp,
    /// The JSON of another file, which counts only if Google Takeout wrote it.
    Takeout,
    /// Takeout JSON whose cut name fits several files, so that its title must decide.
    TakeoutByTitle,
    /// What Takeout says of a whole folder, if that is an album.
    TakeoutAlbum,
}

/// What follows a file's name, or its stem, in its sidecar's name. The first that fits is used.
const SUFFIXES: &[(&str, Format)] = &[
    (".txt", Format::Tags),
    (".tags.txt", Format::Tags),
    (".caption", Format::Tags),
    (".urls.txt", Format::Urls),
    (".notes.txt", Format::Notes),
    (".json", Format::Json),
    (".info.json", Format::Json),
    (".tags.json", Format::Json),
    (".urls.json", Format::Json),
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
    NotUnderstood,
    UnreadableRating(String),
}

impl std::fmt::Display for Warning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Broken(reason) => write!(f, "The sidecar {reason}."),
            Self::NotUnderstood => f.write_str(
                "Nothing in the sidecar was understood. \
                 To bring tags in, list them under `tags` in JSON, or in a text file.",
            ),
            Self::UnreadableRating(rating) => write!(
                f,
                "The rating `{}` was not understood, and counts as sketchy. \
                 Write safe, sketchy or unsafe.",
                excerpt(&rating.replace(char::is_control, " "))
            ),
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
    captions: Captions,
    /// What the sidecar that is being read should be warned of.
    warning: Option<Warning>,
    is_from_takeout: bool,
    is_marked_trashed: bool,
}

impl Collector {
    /// Reads a sidecar of the file named `subject`.
    pub fn sidecar(&mut self, subject: &str, format: Format, bytes: &[u8]) -> Option<Warning> {
        if format == Format::TakeoutAlbum {
            return match takeout::album(bytes, self.is_from_takeout) {
                Ok(album) => {
                    self.all.extras.extend(album.map(Extra::Album));
                    None
                }
                // Other programs' files have that name too.
                Err(reason) => self.is_from_takeout.then_some(Warning::Broken(reason)),
            };
        }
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
            Format::Tags => Ok(Annotations {
                misread: text::plain_items(text).collect(),
                ..text::tags(text)
            }),
            Format::Urls => Ok(text::urls(text)),
            Format::Notes => Ok(text::notes(text)),
            Format::Json => json::parse(text).and_then(|json| self.json(json)),
            Format::Xmp => xmp::read(text, xmp::BESIDE, &mut self.captions)
                .map(|read| self.unless_unknown(read)),
            // If it is broken, that is reported with the other file.
            Format::Takeout | Format::TakeoutAlbum => Ok(self.takeout(json::parse(text).ok())),
            Format::TakeoutByTitle => json::parse(text)
                .map(|json| self.takeout(Some(json).filter(|it| takeout::is_about(it, subject)))),
        };
        let warning = self.warning.take();
        match parsed.and_then(within_limits) {
            Ok(mut annotations) => {
                let of_tags = keywords::read_addresses_and_ratings(&mut annotations);
                merge(&mut self.all, annotations);
                warning
                    .or(of_tags)
                    .or(decoded.guessed.map(Warning::Guessed))
            }
            Err(reason) => Some(Warning::Broken(reason)),
        }
    }

    fn json(&mut self, json: Value) -> Parsed {
        if takeout::is_takeout(&json) {
            Ok(self.takeout(Some(json)))
        } else if own::is_own(&json) {
            own::read(json).inspect(|export| self.export = Some(export.clone()))
        } else {
            json::read(json, &mut self.warning).map(|read| self.unless_unknown(read))
        }
    }

    fn takeout(&mut self, json: Option<Value>) -> Annotations {
        let Some(json) = json.filter(takeout::is_takeout) else {
            return Annotations::default();
        };
        self.is_from_takeout = true;
        self.is_marked_trashed |= json["trashed"] == true;
        takeout::annotations(&json)
    }

    fn unless_unknown(&mut self, read: Option<Annotations>) -> Annotations {
        if read.is_none() {
            self.warning = Some(Warning::NotUnderstood);
        }
        read.unwrap_or_default()
    }

    /// Whether the file, which lies in `folder`, was in the trash of Google Photos.
    pub fn is_trashed(&self, folder: &Path) -> bool {
        let is_in_album = self
            .all
            .extras
            .iter()
            .any(|it| matches!(it, Extra::Album(_)));
        self.is_marked_trashed || !is_in_album && takeout::is_trash(folder, self.is_from_takeout)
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

    /// Reads what is inside the file.
    pub fn embedded(&mut self, blocks: &Embedded) {
        let mut captions = Captions::default();
        let captions = if self.export.is_some() {
            &mut captions
        } else {
            &mut self.captions
        };
        let mut inside = embedded::read(blocks, &self.all.tags, captions);
        keywords::read_addresses_and_ratings(&mut inside);
        let keywords = std::mem::take(&mut inside.tags);
        if self.export.is_some() {
            // The export lists every tag that the post had, so no later reading may add one.
            self.all.removed_tags = keywords;
            self.all.taken.extend(inside.taken);
            return;
        }
        self.all.embedded_tags = keywords;
        merge(&mut self.all, inside);
    }

    pub fn finish(mut self) -> Annotations {
        keywords::drop_bookkeeping(&mut self.all);
        self.captions.add_to(&mut self.all);
        let tags = HashSet::<_>::from_iter(self.all.tags.iter().chain(&self.all.embedded_tags));
        self.all.misread.retain(|it| !tags.contains(it));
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
    add_new(&mut all.misread, more.misread);
    add_new(&mut all.implications, more.implications);
    add_new(&mut all.sources, more.sources);
    add_new(&mut all.file_names, more.file_names);
    all.safety = all.safety.max(more.safety);
    all.description = all.description.take().or(more.description);
    add_new(&mut all.keyword_paths, more.keyword_paths);
    all.taken.extend(more.taken);
    all.is_private |= more.is_private;
    all.turn = all.turn.or(more.turn);
    let is_stars = |it: &Extra| matches!(it, Extra::Stars(_));
    let has_stars = all.stars().is_some();
    all.extras.extend(
        more.extras
            .into_iter()
            .filter(|it| !(has_stars && is_stars(it))),
    );
    if all.frame_times.is_empty() {
        all.frame_times = more.frame_times;
    }
    all.notes.extend(more.notes);
    all.named_notes.extend(more.named_notes);
    all.pools.extend(more.pools);
    all.site_posts.extend(more.site_posts);
}

fn within_limits(annotations: Annotations) -> Parsed {
    let counts = [
        ("tags", annotations.tags.len()),
        (
            "implications",
            annotations.implications.len()
                + annotations
                    .keyword_paths
                    .iter()
                    .map(|it| it.len() - 1)
                    .sum::<usize>(),
        ),
        ("sources", annotations.sources.len()),
        (
            "notes",
            annotations.notes.len() + annotations.named_notes.len() + annotations.extras.len(),
        ),
        ("pools", annotations.pools.len()),
        ("file names", annotations.file_names.len()),
    ];
    match counts.iter().find(|(_, count)| *count > MOST_TAGS) {
        Some((what, _)) => Err(format!("has more than the limit of {MOST_TAGS} {what}")),
        None => Ok(annotations),
    }
}

/// A rating from 1 to 5. Zero means that there is none, and -1 that the picture was rejected.
fn stars(number: &str) -> Option<Extra> {
    let stars = number.trim().parse::<f64>().ok()?.round();
    (1.0..=5.0)
        .contains(&stars)
        .then_some(Extra::Stars(stars as u8))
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
