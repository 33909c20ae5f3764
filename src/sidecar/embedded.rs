//! What is inside a file: XMP, IPTC, and its format's own fields.
//!
//! Cameras and editors damage these often and the user cannot mend them, so what is unreadable is
//! passed over.

use super::{
    Captions, LARGEST, decode_name, encoding, generated, iptc, keywords, merge, text,
    within_limits, xmp,
};
use crate::{
    media::{Embedded, TextKind},
    model::{Annotations, ForeignTag},
};

/// `in_sidecars` are the tags so far, of which the file may hold poorer copies.
pub fn read(blocks: &Embedded, in_sidecars: &[ForeignTag], captions: &mut Captions) -> Annotations {
    let mut all = Annotations::default();
    let add = |all: &mut Annotations, more: Option<Annotations>| {
        merge(
            all,
            more.and_then(|it| within_limits(it).ok())
                .unwrap_or_default(),
        )
    };
    let packet = blocks
        .xmp
        .as_deref()
        .filter(|it| it.len() as u64 <= LARGEST);
    if let Some(packet) = packet.and_then(encoding::decode) {
        let read = xmp::read(packet.text.trim(), xmp::INSIDE, captions);
        add(&mut all, read.ok().flatten());
    }
    for (kind, bytes) in &blocks.texts {
        add(&mut all, field(*kind, &decode_name(bytes), captions));
    }
    if let Some(records) = &blocks.iptc {
        let tags = all.tags.iter().chain(in_sidecars).map(super::as_text);
        let known = Vec::from_iter(tags.chain(all.keyword_paths.concat()));
        add(&mut all, Some(iptc::read(records, &known, captions)));
    }
    all
}

fn field(kind: TextKind, text: &str, captions: &mut Captions) -> Option<Annotations> {
    let mut read = Annotations::default();
    let mut add_keywords = |separators| {
        text::items(text, separators).for_each(|it| keywords::add(&mut read, it));
    };
    match kind {
        TextKind::Keyword => add_keywords(&[]),
        TextKind::WindowsKeywords => add_keywords(&[';']),
        TextKind::Keywords if text.contains(';') => add_keywords(&[';']),
        TextKind::Keywords => add_keywords(&[',']),
        TextKind::Stars => read.extras.extend(super::stars(text)),
        TextKind::Generator => return generated::read(text),
        TextKind::Date | TextKind::Maker | TextKind::Model | TextKind::Position => return None,
        TextKind::Title => captions.add("title", text),
        TextKind::Caption | TextKind::Comment => match generated::read(text) {
            Some(prompt) => return Some(prompt),
            // yt-dlp's comment is the video's address.
            None if text::is_url(text) => read.sources.push(text.to_owned()),
            None if kind == TextKind::Comment => captions.add("comment", text),
            None => read.description = super::captions::meaningful(text),
        },
    }
    Some(read)
}
