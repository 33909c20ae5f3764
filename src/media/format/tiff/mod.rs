//! The first page of a TIFF file, decoded a strip or a row of tiles at a time.

mod samples;

use std::io::{self, Read, Seek, SeekFrom};

use tiff::decoder::{Decoder, Limits};

use super::{Decoded, Extras, Header, Place};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        limits::{self, MEMORY_BUDGET},
        metadata::{Directory, Entry, Metadata},
        raster::{Colour, Shrinker, Size},
        sniff::has,
        source::{Reader, Region},
    },
    model::Format,
};
use samples::Samples;

mod tag {
    pub const SUBFILE_TYPE: u16 = 254;
    pub const WIDTH: u16 = 256;
    pub const HEIGHT: u16 = 257;
    pub const BITS_PER_SAMPLE: u16 = 258;
    pub const COMPRESSION: u16 = 259;
    pub const PHOTOMETRIC: u16 = 262;
    pub const DESCRIPTION: u16 = 270;
    pub const STRIP_OFFSETS: u16 = 273;
    pub const SAMPLES_PER_PIXEL: u16 = 277;
    pub const ROWS_PER_STRIP: u16 = 278;
    pub const PLANAR: u16 = 284;
    pub const PALETTE: u16 = 320;
    pub const TILE_WIDTH: u16 = 322;
    pub const TILE_HEIGHT: u16 = 323;
    pub const SUB_DIRECTORIES: u16 = 330;
    pub const EXTRA_SAMPLES: u16 = 338;
    pub const SAMPLE_FORMAT: u16 = 339;
    pub const XMP: u16 = 700;
    pub const IPTC: u16 = 33723;
    pub const PHOTOSHOP: u16 = 34377;
    pub const ICC_PROFILE: u16 = 34675;
    pub const DNG_VERSION: u16 = 50706;
}

/// How the page is cut into strips or tiles.
struct Page<'a> {
    tags: Directory<'a>,
    size: Size,
    chunk: Size,
    /// 1 if each pixel's samples are together, else their number.
    planes: u32,
}

impl<'a> Page<'a> {
    fn first(file: Region<'a>) -> Outcome<Self> {
        let tags = Directory::first(file)?;
        let is_preview =
            tags.number(tag::SUBFILE_TYPE) == Some(1) && tags.entry(tag::SUB_DIRECTORIES).is_some();
        if is_preview || tags.entry(tag::DNG_VERSION).is_some() {
            return Err(Fault::unsupported("it is a camera's raw file"));
        }
        let side = |tag| tags.number(tag).required("a size");
        let size = limits::check_size(Size::new(side(tag::WIDTH)?, side(tag::HEIGHT)?))?;
        let strip_height = tags
            .number(tag::ROWS_PER_STRIP)
            .unwrap_or(u32::MAX)
            .clamp(1, size.height);
        let chunk = limits::check_size(Size::new(
            tags.number(tag::TILE_WIDTH).unwrap_or(size.width),
            tags.number(tag::TILE_HEIGHT).unwrap_or(strip_height),
        ))?;
        let planes = match tags.number(tag::PLANAR) {
            Some(2) => tags.number(tag::SAMPLES_PER_PIXEL).unwrap_or(1),
            _ => 1,
        };
        Ok(Self {
            tags,
            size,
            chunk,
            planes,
        })
    }

    /// Where the strips are, if rows can be read straight from the file. Editors write an
    /// uncompressed picture as one strip, which may be larger than memory.
    fn plain_strips(&self) -> Option<Entry<'a>> {
        let is_plain = self.tags.number(tag::COMPRESSION).unwrap_or(1) == 1
            && self.tags.entry(tag::TILE_WIDTH).is_none()
            && self.planes == 1;
        self.tags.entry(tag::STRIP_OFFSETS).filter(|_| is_plain)
    }
}

pub const READER: super::Reader = super::Reader {
    sniff,
    end: None,
    header,
    decode,
    // A strip may be a JPEG file, whose decoder allocates whatever that claims to need.
    place: Place::Child,
    extras: Extras::NONE,
};

fn sniff(head: &[u8]) -> Option<Format> {
    let signatures = [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];
    let is_canon_raw = has(head, 0, b"II*\0") && has(head, 8, b"CR\x02");
    (signatures.iter().any(|it| has(head, 0, *it)) && !is_canon_raw).then_some(Format::Tiff)
}

pub fn header(file: Region) -> Outcome<Header> {
    let page = Page::first(file)?;
    let block = |tag| page.tags.entry(tag).map(|entry| entry.bytes);
    let mut metadata = Metadata {
        has_icc_profile: block(tag::ICC_PROFILE).is_some(),
        has_text: page
            .tags
            .text(tag::DESCRIPTION)
            .is_some_and(|text| !text.is_empty()),
        ..Metadata::default()
    };
    metadata.add_directory(&page.tags);
    if let Some(packet) = block(tag::XMP) {
        metadata.add_xmp(packet);
    }
    for records in [tag::IPTC, tag::PHOTOSHOP].into_iter().filter_map(block) {
        metadata.add_iptc(records);
    }
    let band_width = page.size.width.next_multiple_of(page.chunk.width);
    let band_height = if page.plain_strips().is_some() {
        1
    } else {
        page.chunk.height
    };
    // Some decompressors have a buffer of their own.
    let band = Samples::new(&page.tags).map_or(0, |samples| samples.row_len(band_width) as u64 * 2);
    Ok(Header {
        size: page.size,
        orientation: metadata.orientation,
        metadata,
        memory: band * u64::from(band_height),
        ..Header::default()
    })
}

pub fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let page = Page::first(file)?;
    let samples = Samples::new(&page.tags)?;
    let mut shrinker = Shrinker::new(page.size, samples.layout(), wanted);
    let decoded = match page.plain_strips() {
        Some(strips) => read_plain(file, &page, strips, &samples, &mut shrinker),
        None => decompress(file, &page, &samples.decompressed(), &mut shrinker),
    };
    // A file that breaks off still shows what came before.
    let raster = shrinker
        .finish()
        .map_err(|empty| decoded.err().unwrap_or(empty))?;
    let profile = page
        .tags
        .entry(tag::ICC_PROFILE)
        .and_then(|entry| entry.bytes.load().ok());
    Ok(Decoded {
        raster,
        colour: Colour::from_icc(profile.map(Vec::from)),
    })
}

fn read_plain(
    file: Region,
    page: &Page,
    strips: Entry,
    samples: &Samples,
    shrinker: &mut Shrinker,
) -> Outcome<()> {
    let mut row = vec![0; samples.row_len(page.size.width)];
    for y in 0..page.size.height {
        let strip = strips
            .number((y / page.chunk.height).into())
            .required("a strip")?;
        let offset = u64::from(y % page.chunk.height) * row.len() as u64;
        file.skip(strip).skip(offset).read_exact(&mut row)?;
        shrinker.push(&samples.pixels(&[&row], page.size.width))?;
    }
    Ok(())
}

fn decompress(
    file: Region,
    page: &Page,
    samples: &Samples,
    shrinker: &mut Shrinker,
) -> Outcome<()> {
    let mut limits = Limits::default();
    limits.intermediate_buffer_size = MEMORY_BUDGET as usize;
    let mut decoder = Decoder::new(Disguised::new(file, page, samples))?.with_limits(limits);
    let columns = page.size.width.div_ceil(page.chunk.width);
    let bands = page.size.height.div_ceil(page.chunk.height);
    for band in 0..bands {
        let mut chunks = Vec::new();
        for column in 0..columns {
            let index = |plane: u32| (plane * bands + band) * columns + column;
            let planes: Outcome<Vec<_>> = (0..page.planes)
                .map(|plane| Chunk::read(&mut decoder, index(plane)))
                .collect();
            chunks.push((decoder.chunk_data_dimensions(index(0)).0, planes?));
        }
        for y in 0..page
            .chunk
            .height
            .min(page.size.height - band * page.chunk.height)
        {
            let mut row = Vec::new();
            for (width, planes) in &chunks {
                let rows: Option<Vec<_>> = planes.iter().map(|chunk| chunk.row(y)).collect();
                row.extend(samples.pixels(&rows.required("a row")?, *width));
            }
            shrinker.push(&row)?;
        }
    }
    Ok(())
}

/// One plane of a strip or tile, decompressed.
struct Chunk {
    bytes: Vec<u8>,
    stride: usize,
}

impl Chunk {
    fn read(decoder: &mut Decoder<impl Read + Seek>, index: u32) -> Outcome<Self> {
        let layout = decoder.image_chunk_buffer_layout(index)?;
        let mut bytes = vec![0; layout.len];
        decoder.read_chunk_bytes(index, &mut bytes)?;
        Ok(Self {
            bytes,
            stride: layout.row_stride.required("a row")?.get(),
        })
    }

    fn row(&self, y: u32) -> Option<&[u8]> {
        self.bytes.chunks(self.stride).nth(y as usize)
    }
}

/// The file as the decompressor sees it. That refuses palettes, so it is told that the picture is
/// grey, and the indices that it gives are looked up afterwards.
struct Disguised<'a> {
    file: io::BufReader<Reader<'a>>,
    /// The position of the byte that says "palette".
    palette_at: Option<u64>,
}

impl<'a> Disguised<'a> {
    fn new(file: Region<'a>, page: &Page, samples: &Samples) -> Self {
        let photometric = page
            .tags
            .entry(tag::PHOTOMETRIC)
            .filter(|_| samples.has_palette());
        let low_byte = |value: Region| {
            value.start()
                + if page.tags.is_big_endian {
                    value.len() - 1
                } else {
                    0
                }
        };
        Self {
            file: file.reader(),
            palette_at: photometric.map(|entry| low_byte(entry.bytes)),
        }
    }
}

impl Read for Disguised<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        const GREY: u8 = 1;
        let start = self.file.stream_position()?;
        let len = self.file.read(into)?;
        if let Some(at) = self
            .palette_at
            .filter(|at| (start..start + len as u64).contains(at))
        {
            into[(at - start) as usize] = GREY;
        }
        Ok(len)
    }
}

impl Seek for Disguised<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
