//! EPUB books. One whose every page is a single picture is a comic.

use std::sync::LazyLock;

use percent_encoding::percent_decode_str;
use regex::Regex;

use super::{Archive, Structure};
use crate::{
    media::{
        fault::{Outcome, Required},
        format::{Text, inner, xml},
        raster::Size,
    },
    model::{Format, PostType},
};

/// The shape of the placeholder of a book with no cover.
pub const NO_COVER: Size = Size {
    width: 600,
    height: 900,
};
const TEXTS: &[&str] = &["title", "creator", "subject", "description"];

/// Chapters are often not the XML that they should be, so they are not parsed.
static MARKUP: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?is)<head\b.*?</head>|<(?:script|style)\b.*?</(?:script|style)>|<[^>]*>|&[a-z]+;")
});
static LETTER: LazyLock<Regex> = LazyLock::new(|| pattern(r"&#(x?)([0-9A-Fa-f]+);"));
static PICTURE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"(?i)<(?:img|image)\b[^>]*?(?:src|href)\s*=\s*["']([^"']+)"#));

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is fixed")
}

/// What the package file says, with the names of entries in the archive.
struct Package {
    cover: Option<String>,
    chapters: Vec<String>,
    about: Text,
}

impl Package {
    fn read(archive: &mut Archive) -> Outcome<Self> {
        let container = archive.read_text("META-INF/container.xml")?;
        let container = xml::parse(&container)?;
        let path = xml::named(&container, "rootfile")
            .find_map(|it| it.attribute("full-path"))
            .required("a package file")?;
        let source = archive.read_text(path)?;
        let package = xml::parse(&source)?;
        let items = Vec::from_iter(xml::named(&package, "item"));
        let with_id = |id: &str| items.iter().find(|it| it.attribute("id") == Some(id));
        let name = |item: &roxmltree::Node| Some(resolve(path, item.attribute("href")?));
        let marked = items.iter().find(|it| {
            it.attribute("properties")
                .is_some_and(|it| it.contains("cover-image"))
        });
        let named = xml::named(&package, "meta")
            .find(|it| it.attribute("name") == Some("cover"))
            .and_then(|it| with_id(it.attribute("content")?));
        let chapters =
            xml::named(&package, "itemref").filter_map(|it| name(with_id(it.attribute("idref")?)?));
        let mut about = Text::default();
        TEXTS
            .iter()
            .flat_map(|field| xml::named(&package, field))
            .for_each(|it| xml::words(it, &mut about));
        Ok(Self {
            cover: marked.or(named).and_then(name),
            chapters: chapters.collect(),
            about,
        })
    }
}

/// The entry that a link in the entry `from` leads to.
fn resolve(from: &str, link: &str) -> String {
    let mut parts = Vec::from_iter(from.split('/'));
    parts.pop();
    let link = percent_decode_str(link).decode_utf8_lossy();
    for part in link.split('/') {
        match part {
            ".." => drop(parts.pop()),
            "." | "" => {}
            name => parts.push(name),
        }
    }
    parts.join("/")
}

fn words(chapter: &str) -> String {
    let letter = |found: &regex::Captures| {
        let number = u32::from_str_radix(&found[2], if found[1].is_empty() { 10 } else { 16 });
        number
            .ok()
            .and_then(char::from_u32)
            .unwrap_or(' ')
            .to_string()
    };
    LETTER
        .replace_all(&MARKUP.replace_all(chapter, " "), letter)
        .into_owned()
}

/// The picture that a chapter consists of, if it has nothing else.
fn only_picture(archive: &mut Archive, chapter: &str) -> Option<usize> {
    if inner::is_picture_name(chapter) {
        return archive.find(chapter);
    }
    let source = archive.read_text(chapter).ok()?;
    let mut pictures = PICTURE.captures_iter(&source);
    let name = resolve(chapter, &pictures.next()?[1]);
    let is_alone = pictures.next().is_none() && words(&source).trim().is_empty();
    archive
        .find(&name)
        .filter(|_| is_alone && inner::is_picture_name(&name))
}

pub fn structure(archive: &mut Archive) -> Outcome<Structure> {
    let Package {
        cover, chapters, ..
    } = Package::read(archive)?;
    let mut pages = Vec::from_iter(chapters.iter().map_while(|it| only_picture(archive, it)));
    let cover = cover
        .filter(|it| inner::is_picture_name(it))
        .and_then(|it| archive.find(&it))
        .or(pages.first().copied());
    let is_comic = !pages.is_empty() && pages.len() == chapters.len();
    pages.retain(|_| is_comic);
    Ok(Structure {
        format: Format::Epub,
        kind: if is_comic {
            PostType::Comic
        } else {
            PostType::Document
        },
        pages,
        cover,
    })
}

pub fn text(archive: &mut Archive, text: &mut Text) -> Outcome<()> {
    let Package {
        chapters, about, ..
    } = Package::read(archive)?;
    *text = about;
    for chapter in chapters.iter().filter(|it| !inner::is_picture_name(it)) {
        if text.is_full() {
            break;
        }
        text.push_line(&words(&archive.read_text(chapter)?));
    }
    Ok(())
}
