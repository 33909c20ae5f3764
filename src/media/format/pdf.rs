//! PDF documents.

use std::time::{Duration, Instant};

use hayro::{
    PixmapSettings, RenderCache, RenderSettings,
    hayro_interpret::{
        self as interpret, BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image,
        ImageDrawProps, InterpreterCache, InterpreterSettings, SoftMask,
        font::{Glyph, GlyphRun},
        hayro_cmap::BfString,
    },
    hayro_syntax::{LoadPdfError, Pdf, page::Page},
    kurbo::{Affine, BezPath, Point, Rect},
    vello_cpu::color::palette::css::WHITE,
};

use super::{Contents, Decoded, Extras, Header, Place, Reader, Text, inner};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        limits,
        raster::{Colour, Layout, Raster, Size},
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
        page: Some(page),
    },
};

/// Pages are measured in points, and count as this many pixels each, which is 144 to the inch.
const SCALE: f32 = 2.0;
/// In pixels. A page may claim any size.
const LONGEST_SIDE: f32 = 4000.0;
/// The shape of the placeholder of a document that cannot be opened: A4.
const UNOPENED: Size = Size {
    width: 1190,
    height: 1684,
};
/// The text of the pages that are not read by then is left out.
const TEXT_TIME: Duration = Duration::from_secs(20);

fn sniff(head: &[u8]) -> Option<Format> {
    head.trim_ascii_start()
        .starts_with(b"%PDF-")
        .then_some(Format::Pdf)
}

/// `None` for a document that needs a password, or more memory than there is. It is kept unread.
fn open(file: Region) -> Outcome<Option<Pdf>> {
    if file.len() > limits::MAX_LOADED {
        return Ok(None);
    }
    match Pdf::new(file.load_reserved()?.into_owned()) {
        Ok(pdf) => Ok(Some(pdf)),
        Err(LoadPdfError::Decryption(_)) => Ok(None),
        Err(_) => Err(Fault::broken("its pages cannot be found")),
    }
}

fn opened(file: Region) -> Outcome<Pdf> {
    open(file)?.ok_or_else(|| Fault::broken("it needs a password, or is too large to show"))
}

fn size_of(page: &Page) -> Size {
    let (width, height) = page.render_dimensions();
    Size::at_most(width * SCALE, height * SCALE, LONGEST_SIDE)
}

fn header(file: Region) -> Outcome<Header> {
    let Some(pdf) = open(file)? else {
        return Ok(Header {
            size: UNOPENED,
            ..Header::default()
        });
    };
    Ok(Header {
        size: size_of(pdf.pages().first().required("a page")?),
        memory: (64 << 20) + file.len(),
        contents: Contents {
            pages: Some(pdf.pages().len().try_into()?),
            ..Contents::default()
        },
        ..Header::default()
    })
}

fn render(file: Region, index: usize, wanted: Option<Size>) -> Outcome<Raster> {
    let pdf = opened(file)?;
    let page = pdf.pages().get(index).required("that page")?;
    let (size, (width, height)) = (wanted.unwrap_or(size_of(page)), page.render_dimensions());
    // The renderer rounds its size down.
    let canvas = PixmapSettings {
        x_scale: (size.width as f32 + 0.01) / width,
        y_scale: (size.height as f32 + 0.01) / height,
        bg_color: WHITE,
    };
    let pixmap = hayro::render(
        page,
        &RenderCache::new(),
        &InterpreterSettings::default(),
        &RenderSettings::default(),
        &canvas,
    );
    let raster = Raster::new(
        Size::new(pixmap.width(), pixmap.height()),
        Layout::Rgba,
        pixmap.data_as_u8_slice().to_vec(),
    )?;
    Ok(raster.opaque().into_owned())
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    Ok(Decoded {
        raster: render(file, 0, Some(wanted))?,
        colour: Colour::Srgb,
    })
}

fn page(file: Region, index: usize) -> Outcome<Vec<u8>> {
    render(file, index, None)?.encode(inner::PAGE_ENCODING)
}

fn text(file: Region, text: &mut Text) -> Outcome<()> {
    let (pdf, start) = (opened(file)?, Instant::now());
    let about = pdf.metadata();
    for field in [&about.title, &about.author, &about.subject, &about.keywords]
        .into_iter()
        .flatten()
    {
        // A byte-order mark overrides this encoding.
        text.push_line(&encoding_rs::WINDOWS_1252.decode(field).0);
    }
    let cache = InterpreterCache::new();
    for page in pdf.pages().iter() {
        if text.is_full() || start.elapsed() > TEXT_TIME {
            break;
        }
        let area = Rect::new(-1e6, -1e6, 1e6, 1e6);
        let mut context = Context::new(
            Affine::IDENTITY,
            area,
            &cache,
            pdf.xref(),
            InterpreterSettings::default(),
        );
        interpret::interpret_page(
            page,
            &mut context,
            &mut Transcriber {
                text,
                end: Point::new(f64::MAX, 0.0),
            },
        );
    }
    Ok(())
}

/// Writes down the glyphs that a page draws. Many documents have no spaces, only gaps.
struct Transcriber<'a> {
    text: &'a mut Text,
    /// Where the last glyph ended.
    end: Point,
}

/// A glyph's own space has this many units to the em.
const EM: f64 = 1000.0;

impl<'a> Device<'a> for Transcriber<'_> {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, _: &DrawMode) {
        for glyph in run.glyphs() {
            let place = props.transform * glyph.transform();
            let start = place * Point::ZERO;
            let em = start.distance(place * Point::new(EM, 0.0));
            if start.distance(self.end) > em * 0.15 {
                self.text.push(" ");
            }
            let width = match &**glyph {
                Glyph::Outline(it) => it.advance_width(),
                Glyph::Type3(it) => it.advance_width(),
            };
            self.end = place * Point::new(width.unwrap_or(0.0).into(), 0.0);
            match glyph.as_unicode() {
                Some(BfString::Char(letter)) => self.text.push(letter.encode_utf8(&mut [0; 4])),
                Some(BfString::String(letters)) => self.text.push(&letters),
                None => {}
            }
        }
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {}
    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {}
    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn pop_clip(&mut self) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_transparency_group(&mut self) {}
}
