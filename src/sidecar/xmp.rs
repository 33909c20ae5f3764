//! XMP, as Lightroom, digiKam, darktable and Windows write it: keywords, people and dates.

use std::collections::HashSet;
use std::fmt::Write;

use roxmltree::{Document, Node, ParsingOptions};

use super::{
    Captions, MOST_TAGS, as_text, captions::meaningful, filled, generated, keywords, stars, tag_in,
    text,
};
use crate::model::{Annotations, DateSource, Taken};

/// A namespace, without the final slash that some programs leave out, and a name in it.
type Property = (&'static str, &'static str);

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1";

const KEYWORDS: Property = (DUBLIN_CORE, "subject");
const DESCRIPTION: Property = (DUBLIN_CORE, "description");
const TITLE: Property = (DUBLIN_CORE, "title");
const HEADLINE: Property = ("http://ns.adobe.com/photoshop/1.0", "Headline");
const COMMENT: Property = ("http://ns.adobe.com/exif/1.0", "UserComment");
const STARS: Property = ("http://ns.adobe.com/xap/1.0", "Rating");
const ORIENTATION: Property = ("http://ns.adobe.com/tiff/1.0", "Orientation");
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
/// The Metadata Working Group's regions, of which faces and pets are somebody.
const REGIONS: &str = "http://www.metadataworkinggroup.com/schemas/regions";
/// The best first.
const DATES_TAKEN: &[Property] = &[
    ("http://ns.adobe.com/exif/1.0", "DateTimeOriginal"),
    ("http://ns.adobe.com/photoshop/1.0", "DateCreated"),
];
const DATES_DIGITISED: &[Property] = &[
    ("http://ns.adobe.com/xap/1.0", "CreateDate"),
    ("http://ns.adobe.com/exif/1.0", "DateTimeDigitized"),
];
/// What those two kinds of date count as, by where the XMP is.
pub const INSIDE: [DateSource; 2] = [DateSource::Editor, DateSource::Digitised];
pub const BESIDE: [DateSource; 2] = [DateSource::Sidecar, DateSource::DigitisedInSidecar];
const MOST_NODES: u32 = 500_000;
/// The parser compares each attribute of an element with every other.
const MOST_ATTRIBUTES: usize = 2_000;

/// `None` if it has no property that is known here, not even an empty one.
pub fn read(
    text: &str,
    date_sources: [DateSource; 2],
    captions: &mut Captions,
) -> Result<Option<Annotations>, String> {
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
            keywords::add_path(&mut annotations, &path, separator);
            paths.insert(path);
        }
    }
    for keyword in own(KEYWORDS).filter(|keyword| !paths.contains(keyword)) {
        // Some programs put a whole list in one item.
        keyword
            .split("; ")
            .for_each(|it| keywords::add(&mut annotations, it));
    }
    for &property in PEOPLE {
        let people = rdf.descendants().flat_map(|node| values(node, property));
        annotations
            .tags
            .extend(people.filter_map(|name| tag_in("person", &name)));
    }
    for region in rdf.descendants().filter(Node::is_element) {
        for name in values(region, (REGIONS, "Name")) {
            let kind = values(region, (REGIONS, "Type")).pop().unwrap_or_default();
            annotations
                .tags
                .extend(match kind.to_ascii_lowercase().as_str() {
                    "face" | "" => tag_in("person", &name),
                    "pet" => super::tag(&name),
                    _ => None,
                });
        }
    }
    for (properties, source) in [DATES_TAKEN, DATES_DIGITISED].into_iter().zip(date_sources) {
        let dates = properties.iter().filter_map(|&it| own(it).next());
        annotations
            .taken
            .extend(dates.filter_map(|it| Taken::parse(&it, source)));
    }
    annotations.description = own(DESCRIPTION).find_map(|text| meaningful(&text));
    annotations.sources = own(SOURCE).filter(|source| text::is_url(source)).collect();
    annotations
        .extras
        .extend(own(STARS).find_map(|it| stars(&it)));
    for (property, kind) in [
        (TITLE, "title"),
        (HEADLINE, "headline"),
        (COMMENT, "comment"),
    ] {
        if let Some(text) = own(property).next() {
            match generated::read(&text) {
                Some(prompt) => super::merge(&mut annotations, prompt),
                None => captions.add(kind, &text),
            }
        }
    }
    let is_known = annotations != Annotations::default()
        || [STARS, TITLE, HEADLINE, COMMENT, DESCRIPTION]
            .into_iter()
            .any(|it| own(it).next().is_some())
        || rdf
            .descendants()
            .any(|it| it.tag_name().name() == KEYWORDS.1);
    Ok(is_known.then_some(annotations))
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

/// An XMP sidecar for other programs, with the keywords, the description, the date taken, the
/// turn and the stars.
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
    if let Some(taken) = annotations.taken.first() {
        let taken = taken.as_correction().unwrap_or_else(|| taken.to_string());
        let _ = writeln!(
            body,
            "   <exif:DateTimeOriginal>{taken}</exif:DateTimeOriginal>"
        );
    }
    for (prefix, (namespace, name), value) in [
        ("tiff", ORIENTATION, annotations.orientation),
        ("xmp", STARS, annotations.stars().map(usize::from)),
    ] {
        if let Some(value) = value {
            let _ = writeln!(
                body,
                r#"   <{prefix}:{name} xmlns:{prefix}="{namespace}/">{value}</{prefix}:{name}>"#
            );
        }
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
