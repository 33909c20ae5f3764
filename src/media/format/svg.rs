//! SVG drawings. Rendering runs no script, and reads no file, URL or font of the system.

use resvg::{
    tiny_skia::{Pixmap, Transform},
    usvg::{self, Font, FontData, FontKey, FontResolver, ImageHrefResolver, Resolvers, Tree},
};

use super::{Decoded, Extras, Header, Place, Reader, Text, xml};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        limits,
        raster::{Colour, Layout, Raster, Size, unmultiply},
        source::Region,
    },
    model::Format,
};

pub const READER: Reader = Reader {
    sniff,
    end: None,
    header,
    decode,
    place: Place::AllInChild,
    extras: Extras {
        text: Some(text),
        page: None,
    },
};

/// A drawing may claim any size. A larger one counts as this large, in the same shape.
const LONGEST_SIDE: f32 = 8000.0;

/// Any XML may turn out to be a drawing, since a comment may come before its root.
fn sniff(head: &[u8]) -> Option<Format> {
    let text = head
        .strip_prefix("\u{feff}".as_bytes())
        .unwrap_or(head)
        .trim_ascii_start();
    let starts = [&b"<svg"[..], b"<?xml", b"<!--", b"<!DOCTYPE svg"];
    starts
        .iter()
        .any(|it| text.starts_with(it))
        .then_some(Format::Svg)
}

/// Whether the first element of a text is `svg`.
pub fn has_svg_root(file: Region) -> bool {
    let start = file.take(64 << 10).load().unwrap_or_default();
    let (text, mut at) = (String::from_utf8_lossy(&start), 0);
    while let Some(next) = text[at..].find('<') {
        at += next + 1;
        match &text[at..] {
            rest if rest.starts_with("!--") => at += rest.find("-->").unwrap_or(rest.len()),
            rest if rest.starts_with(['?', '!']) => {}
            rest => {
                return rest
                    .split([' ', '\t', '\r', '\n', '>', '/'])
                    .next()
                    .is_some_and(|name| name == "svg" || name.ends_with(":svg"));
            }
        }
    }
    false
}

/// All text is set in one font, so that a drawing looks the same on every machine.
struct OneFont;

impl FontResolver for OneFont {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }
    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }
    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans::regular(), 0))
    }
}

fn load(file: Region) -> Outcome<Vec<u8>> {
    if file.len() > limits::MAX_ENTRY {
        return Err(Fault::too_large("its text is too long"));
    }
    // Drawing programs of the past wrote Latin-1.
    Ok(
        String::from_utf8(file.load_reserved()?.into_owned()).map_or_else(
            |error| {
                encoding_rs::WINDOWS_1252
                    .decode(error.as_bytes())
                    .0
                    .into_owned()
                    .into_bytes()
            },
            String::into_bytes,
        ),
    )
}

fn open(file: Region) -> Outcome<Tree> {
    let image_href = ImageHrefResolver {
        resolve_string: Box::new(|_, _, _| None),
        ..ImageHrefResolver::default()
    };
    Ok(Tree::from_data(
        &load(file)?,
        &usvg::Options::default(),
        &Resolvers {
            image_href,
            font: &OneFont,
        },
    )?)
}

fn header(file: Region) -> Outcome<Header> {
    let size = open(file)?.size();
    Ok(Header {
        size: Size::at_most(size.width(), size.height(), LONGEST_SIDE),
        memory: 64 << 20,
        ..Header::default()
    })
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let tree = open(file)?;
    let mut pixmap = Pixmap::new(wanted.width, wanted.height).required("a size")?;
    let scale = Transform::from_scale(
        wanted.width as f32 / tree.size().width(),
        wanted.height as f32 / tree.size().height(),
    );
    resvg::render(&tree, scale, &mut pixmap.as_mut());
    let mut pixels = pixmap.take();
    pixels.chunks_exact_mut(4).for_each(unmultiply);
    Ok(Decoded {
        raster: Raster::new(wanted, Layout::Rgba, pixels)?,
        colour: Colour::Srgb,
    })
}

fn text(file: Region, text: &mut Text) -> Outcome<()> {
    let source = String::from_utf8(load(file)?)?;
    let document = xml::parse(&source)?;
    let shown = document
        .descendants()
        .filter(|it| matches!(it.tag_name().name(), "text" | "title" | "desc"));
    shown.for_each(|it| xml::words(it, text));
    Ok(())
}
