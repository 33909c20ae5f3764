//! The formats that are ZIP files: comics, ugoira, EPUB books, Krita and OpenRaster.
//!
//! Nothing is unpacked to disk, so the names inside are only names.

mod comic;
mod epub;
mod ugoira;

use std::io::{BufReader, Read};

use zip::ZipArchive;

use super::{Decoded, Extras, Header, Motion, Place, Reader, Text, inner};
use crate::{
    media::{
        fault::{Fault, Outcome, Required},
        limits,
        raster::Size,
        sniff::has,
        source::{self, Region},
    },
    model::{Format, PostType},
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

const MOST_ENTRIES: usize = 20_000;
const MERGED: &str = "mergedimage.png";

/// Only its directory tells which of them it is.
fn sniff(head: &[u8]) -> Option<Format> {
    has(head, 0, b"PK\x03\x04").then_some(Format::Cbz)
}

struct Archive<'a> {
    zip: ZipArchive<BufReader<source::Reader<'a>>>,
    names: Vec<String>,
}

/// What an archive turns out to be.
struct Structure {
    format: Format,
    kind: PostType,
    /// The entries that are its pages or frames, in order.
    pages: Vec<usize>,
    /// The entry that stands for it.
    cover: Option<usize>,
}

impl<'a> Archive<'a> {
    fn open(file: Region<'a>) -> Outcome<Self> {
        let too_many = || Fault::too_large(format!("it holds more than {MOST_ENTRIES} files"));
        // The closing record has the count, which spares reading a huge directory.
        let tail = file.skip(file.len().saturating_sub(22));
        if tail.starts_with(b"PK\x05\x06") && usize::from(tail.u16(10)?.swap_bytes()) > MOST_ENTRIES
        {
            return Err(too_many());
        }
        let mut zip = ZipArchive::new(file.reader())?;
        if zip.len() > MOST_ENTRIES {
            return Err(too_many());
        }
        let count = zip.len();
        let name = |index| {
            Ok(String::from_utf8_lossy(zip.by_index_raw(index)?.name_raw()).replace('\\', "/"))
        };
        let names = (0..count).map(name).collect::<Outcome<_>>()?;
        Ok(Self { zip, names })
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.names
            .iter()
            .position(|it| it.eq_ignore_ascii_case(name))
    }

    /// It stops at the limit, whatever size the entry claims.
    fn read(&mut self, index: usize) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        self.zip
            .by_index(index)?
            .take(limits::MAX_ENTRY + 1)
            .read_to_end(&mut bytes)?;
        if bytes.len() as u64 > limits::MAX_ENTRY {
            return Err(Fault::too_large(format!(
                "a file in it unpacks to more than {} MB",
                limits::MAX_ENTRY >> 20
            )));
        }
        Ok(bytes)
    }

    fn read_text(&mut self, name: &str) -> Outcome<String> {
        let bytes = self.read(self.find(name).required(name)?)?;
        Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
    }

    fn structure(&mut self) -> Outcome<Structure> {
        let drawing = |format, cover| Structure {
            format,
            kind: PostType::Image,
            pages: Vec::new(),
            cover,
        };
        match self.read_text("mimetype").unwrap_or_default().trim() {
            "application/x-krita" => Ok(drawing(
                Format::Kra,
                self.find(MERGED).or(self.find("preview.png")),
            )),
            "image/openraster" => Ok(drawing(Format::Ora, self.find(MERGED))),
            "application/epub+zip" => epub::structure(self),
            _ => {
                let pages = comic::pages(self)?;
                let format = if ugoira::has_frames(self, &pages) {
                    Format::Ugoira
                } else {
                    Format::Cbz
                };
                Ok(Structure {
                    format,
                    kind: format.post_type(false),
                    cover: pages.first().copied(),
                    pages,
                })
            }
        }
    }
}

fn header(file: Region) -> Outcome<Header> {
    let mut archive = Archive::open(file)?;
    let Structure {
        format,
        kind,
        pages,
        cover,
    } = archive.structure()?;
    let mut header = match cover {
        None if format == Format::Epub => Header {
            size: epub::NO_COVER,
            ..Header::default()
        },
        cover => inner::header(&archive.read(cover.required("a merged picture")?)?)?,
    };
    header.contents.kind = Some((format, kind));
    let count = u32::try_from(pages.len())?;
    if format == Format::Ugoira {
        let (times, warning) = ugoira::frame_times(&mut archive, &pages);
        header.contents.warning = warning;
        header.motion = Some(Motion {
            frames: count,
            duration_ms: times.iter().fold(0, |sum, it| it.saturating_add(sum)),
        });
        header.contents.frame_times = times;
    } else if kind == PostType::Comic {
        header.contents.pages = Some(count);
        header.contents.keywords = comic::keywords(&mut archive).unwrap_or_default();
    }
    Ok(header)
}

fn decode(file: Region, wanted: Size) -> Outcome<Decoded> {
    let mut archive = Archive::open(file)?;
    let cover = archive.structure()?.cover.required("a cover")?;
    inner::decode(&archive.read(cover)?, wanted)
}

fn page(file: Region, index: usize) -> Outcome<Vec<u8>> {
    let mut archive = Archive::open(file)?;
    let entry = *archive
        .structure()?
        .pages
        .get(index)
        .required("that page")?;
    inner::for_browsers(archive.read(entry)?)
}

fn text(file: Region, text: &mut Text) -> Outcome<()> {
    let mut archive = Archive::open(file)?;
    match archive.structure()?.format {
        Format::Epub => epub::text(&mut archive, text),
        _ => comic::text(&mut archive, text),
    }
}
