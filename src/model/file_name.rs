//! The names that a post's file arrived under.

use std::fmt;

use unicode_normalization::UnicodeNormalization;

use super::Format;

/// In characters, for a name and for each folder. No common file system allows more.
const LONGEST_PART: usize = 255;
/// Of deeper folders, only the last so many are kept.
const DEEPEST: usize = 64;

/// No part of it is empty, `.` or `..`, or has a slash or a control character. Accents are
/// composed, since macOS often keeps them apart from their letters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileName {
    /// The folders below the one that was imported, with `/` between them. It may be empty.
    pub folder: String,
    pub name: String,
}

impl FileName {
    /// From folders and then a name. `None` if no name is left.
    pub fn from_parts(parts: impl IntoIterator<Item = impl AsRef<str>>) -> Option<Self> {
        let mut parts = Vec::from_iter(parts.into_iter().filter_map(|it| clean(it.as_ref())));
        let name = parts.pop()?;
        let folder = parts[parts.len().saturating_sub(DEEPEST)..].join("/");
        Some(Self { folder, name })
    }

    /// From a path with slashes, such as `2019/a.jpg`.
    pub fn from_path(path: &str) -> Option<Self> {
        Self::from_parts(path.split('/'))
    }

    /// From what a client or a server calls a file, less the folders that some of them give.
    pub fn from_header(text: &str) -> Option<Self> {
        Self::from_parts(text.rsplit(['/', '\\']).take(1))
    }

    /// The format that its ending announces.
    pub fn format(&self) -> Option<Format> {
        Format::with_ending(self.name.rsplit_once('.')?.1)
    }

    /// The name, with the format's ending added if it has none by which programs know a picture
    /// or a video.
    pub fn name_with_ending(&self, format: Format) -> String {
        match self.format() {
            Some(_) => self.name.clone(),
            None => format!("{}.{format}", self.name),
        }
    }

    /// The one of a post's names to call its file by: the earliest that suits the format, which
    /// the first may not once the file has been replaced.
    pub fn best(names: &[Self], format: Format) -> Option<&Self> {
        let suiting = names.iter().find(|it| it.format() == Some(format));
        suiting.or(names.first())
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let slash = if self.folder.is_empty() { "" } else { "/" };
        write!(f, "{}{slash}{}", self.folder, self.name)
    }
}

fn clean(part: &str) -> Option<String> {
    let safe = |it: char| {
        if it == '/' || it.is_control() {
            '_'
        } else {
            it
        }
    };
    (!matches!(part, "" | "." | "..")).then(|| part.nfc().take(LONGEST_PART).map(safe).collect())
}
