//! The XML inside drawings, books and comics.

use roxmltree::{Document, Node, ParsingOptions};

use super::Text;
use crate::media::fault::Outcome;

pub fn parse(text: &str) -> Outcome<Document<'_>> {
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    Ok(Document::parse_with_options(text, options)?)
}

/// The elements of a name, in any namespace.
pub fn named<'a, 'i>(
    document: &'a Document<'i>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    document
        .descendants()
        .filter(move |it| it.tag_name().name() == name)
}

/// Adds all the text within an element.
pub fn words(element: Node, text: &mut Text) {
    let parts = element
        .descendants()
        .filter(Node::is_text)
        .filter_map(|it| it.text());
    parts.for_each(|it| text.push_line(it.trim()));
}
