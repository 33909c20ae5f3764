//! Comics: a ZIP of pictures, and perhaps a ComicInfo.xml.

use std::path::Path;

use super::Archive;
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        format::{Text, inner, xml},
    },
    model::path_key,
};

/// The endings of what scanners and systems leave beside the pages.
const LITTER: &[&str] = &[
    "txt", "nfo", "sfv", "md5", "url", "db", "ini", "json", "diz", "md",
];

/// The fields of ComicInfo.xml that list tags, each with the tags' prefix.
const TAGS: &[(&str, &str)] = &[
    ("Series", "series:"),
    ("Writer", "artist:"),
    ("Penciller", "artist:"),
    ("Characters", "character:"),
    ("Genre", ""),
    ("Tags", ""),
];
const TEXTS: &[&str] = &[
    "Title",
    "Series",
    "Summary",
    "Writer",
    "Penciller",
    "Publisher",
    "Characters",
];

fn is_info(name: &str) -> bool {
    name.rsplit('/')
        .next()
        .is_some_and(|it| it.eq_ignore_ascii_case("ComicInfo.xml"))
}

/// The pictures in natural order. An archive with anything else but litter is no comic.
pub fn pages(archive: &Archive) -> Outcome<Vec<usize>> {
    let is_hidden = |name: &str| {
        name.ends_with('/')
            || name
                .split('/')
                .any(|it| it == "__MACOSX" || it.starts_with('.') && !matches!(it, "." | ".."))
    };
    let is_litter = |name: &str| {
        is_info(name)
            || name
                .rsplit_once('.')
                .is_some_and(|(_, ending)| LITTER.contains(&&*ending.to_ascii_lowercase()))
    };
    let mut pages = Vec::new();
    for (index, name) in archive
        .names
        .iter()
        .enumerate()
        .filter(|(_, it)| !is_hidden(it))
    {
        if inner::is_picture_name(name) {
            pages.push(index);
        } else if !is_litter(name) {
            return Err(Fault::unsupported("it is an archive of more than pictures"));
        }
    }
    if pages.is_empty() {
        return Err(Fault::unsupported("it is an archive with no pictures"));
    }
    pages.sort_by_cached_key(|&index| path_key(Path::new(&archive.names[index])));
    Ok(pages)
}

fn info(archive: &mut Archive) -> Outcome<String> {
    let name = archive
        .names
        .iter()
        .find(|it| is_info(it))
        .required("ComicInfo.xml")?
        .clone();
    archive.read_text(&name)
}

pub fn keywords(archive: &mut Archive) -> Outcome<Vec<String>> {
    let source = info(archive)?;
    let (document, mut keywords) = (xml::parse(&source)?, Vec::new());
    for &(field, prefix) in TAGS {
        let list = xml::named(&document, field)
            .find_map(|it| it.text())
            .unwrap_or_default();
        // A series has one name, which may have a comma.
        let names = list
            .split(|it| it == ',' && field != "Series")
            .map(str::trim)
            .filter(|it| !it.is_empty());
        keywords.extend(names.map(|name| format!("{prefix}{name}")));
    }
    Ok(keywords)
}

pub fn text(archive: &mut Archive, text: &mut Text) -> Outcome<()> {
    let source = info(archive)?;
    let document = xml::parse(&source)?;
    TEXTS
        .iter()
        .flat_map(|field| xml::named(&document, field))
        .for_each(|it| xml::words(it, text));
    Ok(())
}
