//! XMP, as Lightroom, digiKam, darktable and Windows write it: keywords, people and dates.

use std::collections::HashSet;
use std::fmt::Write;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use roxmltree::{Document, Node, ParsingOptions};

use super::{MOST_TAGS, Parsed, as_text, filled, tag, tag_in, text};
use crate::model::{Annotations, Time};

/// A namespace, without the final slash that some programs leave out, and a name in it.
type Property = (&'static str, &'static str);

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1";

const KEYWORDS: Property = (DUBLIN_CORE, "subject");
const DESCRIPTION: Property = (DUBLIN_CORE, "description");
const SOURCE: Property = (DUBLIN_CORE, "source");
/// Lists of paths from a broad keyword to a narrow one, and what separates the steps.
const HIERARCHIES: &[(Property, char)] = &[
    (
        ("http://ns.adobe.com/lightroom/1.0", "hierarchicalSubject"),
        '|',
    ),
    (
        ("http://ns.iview-multimedia.com/mediapro/1.0", "CatalogSets"),
        '|',
    ),
    (("http://www.digikam.org/ns/1.0", "TagsList"), '/'),
    (("http://ns.microsoft.com/photo/1.0", "LastKeywordXMP"), '/'),
];
const PEOPLE: &[Property] = &[
    (
        "http://iptc.org/std/Iptc4xmpExt/2008-02-29",
        "PersonInImage",
    ),
    (
        "http://ns.microsoft.com/photo/1.2/t/Region#",
        "PersonDisplayName",
    ),
];
/// The best first.
const DATES_TAKEN: &[Property] = &[
    ("http://ns.adobe.com/exif/1.0", "DateTimeOriginal"),
    ("http://ns.adobe.com/photoshop/1.0", "DateCreated"),
    ("http://ns.adobe.com/xap/1.0", "CreateDate"),
];
/// darktable keeps its own bookkeeping as keywords under this one.
const DARKTABLE: &str = "darktable";
/// How the descriptions end that cameras write into every picture.
const CAMERA_BOASTS: &[&str] = &["DIGITAL CAMERA", "SONY DSC"];
const MOST_NODES: u32 = 500_000;
/// The parser compares each attribute of an element with every other.
const MOST_ATTRIBUTES: usize = 2_000;

pub fn read(text: &str) -> Parsed {
    // A packet inside a file may be followed by anything.
    let text = text.rfind('>').map_or(text, |end| &text[..=end]);

    if text
        .split('<')
        .any(|element| element.matches('=').count() > MOST_ATTRIBUTES)
    {
        return Err(format!(
            "has an element with more than the limit of {MOST_ATTRIBUTES} attributes"
        ));
    }
    let options = ParsingOptions {
        nodes_limit: MOST_NODES,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(text, options)
        .map_err(|error| format!("is not valid XML: {error}"))?;
    let rdf = document
        .descendants()
        .find(|node| node.has_tag_name((RDF, "RDF")));
    let rdf = rdf.ok_or("is XML, but not XMP")?;
    // The picture's own properties, and not those of pictures that were pasted into it.
    let own = |property| {
        rdf.children()
            .flat_map(move |about| values(about, property))
    };

    let mut annotations = Annotations::default();
    let mut paths = HashSet::new();
    for &(property, separator) in HIERARCHIES {
        for path in own(property).take(MOST_TAGS + 1) {
            add_path(&mut annotations, &path, separator);
            paths.insert(path);
        }
    }
    for keyword in own(KEYWORDS).filter(|keyword| !paths.contains(keyword)) {
        add_keyword(&mut annotations, &keyword);
    }
    for &property in PEOPLE {
        let people = rdf.descendants().flat_map(|node| values(node, property));
        annotations
            .tags
            .extend(people.filter_map(|name| tag_in("person", &name)));
    }
    let mut dates = DATES_TAKEN.iter().flat_map(|&property| own(property));
    annotations.taken = dates.find_map(|date| time(&date));
    annotations.description = own(DESCRIPTION).find_map(|text| description(&text));
    annotations.sources = own(SOURCE).filter(|source| text::is_url(source)).collect();
    Ok(annotations)
}

/// Adds a flat keyword, in which some programs put a whole path.
pub fn add_keyword(annotations: &mut Annotations, keyword: &str) {
    if keyword
        .split('|')
        .all(|step| step.contains(char::is_alphanumeric))
    {
        add_path(annotations, keyword, '|');
    } else {
        annotations.tags.extend(tag(keyword));
    }
}

/// The last step is the tag, and each step implies the one before it.
fn add_path(annotations: &mut Annotations, path: &str, separator: char) {
    if path
        .split_once(separator)
        .is_some_and(|(root, _)| root == DARKTABLE)
    {
        return;
    }
    let mut broader = None;
    for step in text::items(path, &[separator]).filter_map(tag) {
        if let Some(broader) = broader.replace(step.clone()).filter(|it| *it != step) {
            annotations.implications.push((step, broader));
        }
    }
    annotations.tags.extend(broader);
}

/// A property of a node, whether written as an attribute, as an element or as a list.
fn values(node: Node, (namespace, name): Property) -> Vec<String> {
    let is_it = |found_namespace: Option<&str>, found_name: &str| {
        found_name == name
            && found_namespace.is_some_and(|it| it.trim_end_matches('/') == namespace)
    };
    let attributes = node
        .attributes()
        .filter(|it| is_it(it.namespace(), it.name()));
    let mut found: Vec<String> = attributes.filter_map(|it| filled(it.value())).collect();
    for element in node.children() {
        if is_it(element.tag_name().namespace(), element.tag_name().name()) {
            let items = element.children().flat_map(|list| list.children());
            found.extend([element].into_iter().chain(items).filter_map(own_text));
        }
    }
    found
}

fn own_text(node: Node) -> Option<String> {
    let parts = node.children().filter(Node::is_text);
    filled(&parts.filter_map(|part| part.text()).collect::<String>())
}

pub fn description(text: &str) -> Option<String> {
    filled(text).filter(|text| !CAMERA_BOASTS.iter().any(|boast| text.ends_with(boast)))
}

/// A date, from a bare year to an instant. A clock time without a zone is taken as UTC.
pub fn time(text: &str) -> Option<Time> {
    let text = match text.as_bytes() {
        // EXIF's way to write a date.
        [_, _, _, _, b':', ..] => text.replacen(':', "-", 2),
        [_, _, _, _] => format!("{text}-01-01"),
        [_, _, _, _, b'-', _, _] => format!("{text}-01"),
        _ => text.to_owned(),
    };
    let instant = text.parse::<Timestamp>().ok().or_else(|| {
        let clock = text.parse::<DateTime>().ok()?;
        TimeZone::UTC.to_timestamp(clock).ok()
    })?;
    // Cameras without a clock write zeros.
    (TimeZone::UTC.to_datetime(instant).date() > Date::ZERO).then(|| instant.into())
}

/// An XMP sidecar for other programs, with the keywords, the description and the date taken.
pub fn write(annotations: &Annotations) -> String {
    let mut body = String::from("   <dc:subject>\n    <rdf:Bag>\n");
    for keyword in annotations.tags.iter().map(as_text) {
        let _ = writeln!(body, "     <rdf:li>{}</rdf:li>", escape(&keyword));
    }
    body.push_str("    </rdf:Bag>\n   </dc:subject>\n");
    if let Some(text) = &annotations.description {
        let item = format!(r#"<rdf:li xml:lang="x-default">{}</rdf:li>"#, escape(text));
        let _ = writeln!(
            body,
            "   <dc:description><rdf:Alt>{item}</rdf:Alt></dc:description>"
        );
    }
    if let Some(taken) = annotations.taken {
        let taken = taken.timestamp();
        let _ = writeln!(
            body,
            "   <exif:DateTimeOriginal>{taken}</exif:DateTimeOriginal>"
        );
    }
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
 <rdf:RDF xmlns:rdf="{RDF}">
  <rdf:Description rdf:about="" xmlns:dc="{DUBLIN_CORE}/" xmlns:exif="http://ns.adobe.com/exif/1.0/">
{body}  </rdf:Description>
 </rdf:RDF>
</x:xmpmeta>
"#
    )
}

/// Text as XML, without the characters that XML cannot hold.
fn escape(text: &str) -> String {
    let is_forbidden = |c: char| c < ' ' && !"\t\n\r".contains(c) || "\u{fffe}\u{ffff}".contains(c);
    let text = text.replace(is_forbidden, "");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
