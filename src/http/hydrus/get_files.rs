//! The routes that give a file, its thumbnail, a rendering of it, their paths and its hashes.

use std::{collections::BTreeMap, path::Path};

use serde::{Deserialize, Serialize};

use super::{
    call::Call,
    common::joined,
    parameters::{Hex, missing, wrong},
    reply::{Presentation, Reply},
};
use crate::{
    library::Served,
    media::Encoding,
    model::{Content, Error, Format, HashKind, Problem, Result, Subject},
};

/// Takes `download`.
fn is_download(call: &mut Call) -> Result<bool> {
    Ok(call.parameters.take_one("download")?.unwrap_or(false))
}

fn file_name(content: &Content, format: Format) -> String {
    format!(
        "{}.{}",
        hex::encode(content.hashes.sha256),
        format.extension()
    )
}

pub fn file(call: &mut Call) -> Result<Reply> {
    let (file, is_download) = (call.file()?, is_download(call)?);
    call.no_input()?;
    let (path, content) = call
        .library()
        .original_path(&call.actor, call.key()?, file)?;
    let presentation = Presentation {
        name: file_name(&content, content.media.format),
        mime: content.media.hydrus_type().mime,
        is_download,
    };
    Ok(Reply::File(
        Served::File(path, content.media.format),
        Some(presentation),
    ))
}

pub fn thumbnail(call: &mut Call) -> Result<Reply> {
    let file = call.file()?;
    call.no_input()?;
    let served = call
        .library()
        .any_thumbnail(&call.actor, call.key()?, file)?;
    Ok(Reply::File(served, None))
}

#[derive(Deserialize)]
struct Rendering {
    render_format: Option<i64>,
    render_quality: Option<u32>,
    width: Option<u32>,
    height: Option<u32>,
}

impl Rendering {
    fn encoding(&self) -> Result<(Format, Encoding)> {
        let quality = self
            .render_quality
            .map(|it| it.try_into().unwrap_or(u8::MAX));
        match (self.render_format.unwrap_or(2), quality) {
            (1, Some(101..)) => Err(wrong("render_quality", "a JPEG's is from 0 to 100")),
            (1, quality) => Ok((
                Format::Jpeg,
                Encoding::Jpeg {
                    quality: quality.unwrap_or(80),
                },
            )),
            (2, Some(10..)) => Err(wrong("render_quality", "a PNG's is from 0 to 9")),
            (2, level) => Ok((
                Format::Png,
                Encoding::Png {
                    level: level.unwrap_or(1),
                },
            )),
            (33, quality) => Ok((
                Format::Webp,
                Encoding::Webp {
                    quality: quality.unwrap_or(80),
                },
            )),
            _ => Err(wrong(
                "render_format",
                "expected 1 (JPEG), 2 (PNG) or 33 (WebP)",
            )),
        }
    }

    fn size(&self) -> Result<Option<(u32, u32)>> {
        match (self.width, self.height) {
            (Some(_), None) => Err(missing("height")),
            (None, Some(_)) => Err(missing("width")),
            (width, height) => Ok(width.zip(height)),
        }
    }
}

pub fn render(call: &mut Call) -> Result<Reply> {
    let (file, is_download) = (call.file()?, is_download(call)?);
    let rendering: Rendering = call.input()?;
    let ((format, encoding), size) = (rendering.encoding()?, rendering.size()?);
    let rendered = call
        .library()
        .render(&call.actor, call.key()?, file, size, encoding);
    // What is too large here is the size that was asked for, not a body that was sent.
    let (bytes, content) = rendered.map_err(|error| match error.problem {
        Problem::TooLarge => Error {
            subject: Subject::Parameter,
            ..error
        },
        _ => error,
    })?;
    let presentation = Presentation {
        name: file_name(&content, format),
        mime: format.mime(),
        is_download,
    };
    Ok(Reply::File(
        Served::Bytes(bytes, format),
        Some(presentation),
    ))
}

#[derive(Serialize)]
struct Located {
    path: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    filetype: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<u64>,
}

pub fn file_path(call: &mut Call) -> Result<Reply> {
    let file = call.file()?;
    call.no_input()?;
    let (path, content) = call
        .library()
        .original_path(&call.actor, call.key()?, file)?;
    call.reply(&Located {
        path: path.display().to_string(),
        filetype: Some(content.media.hydrus_type().mime),
        size: Some(content.media.size),
    })
}

#[derive(Deserialize)]
struct ThumbnailOptions {
    include_thumbnail_filetype: Option<bool>,
}

pub fn thumbnail_path(call: &mut Call) -> Result<Reply> {
    let file = call.file()?;
    let options: ThumbnailOptions = call.input()?;
    let (path, format) = call
        .library()
        .thumbnail_path(&call.actor, call.key()?, file)?;
    call.reply(&Located {
        path: path.display().to_string(),
        filetype: (options.include_thumbnail_filetype == Some(true)).then(|| format.mime()),
        size: None,
    })
}

#[derive(Serialize)]
struct Locations {
    locations: [Location; 2],
}

#[derive(Serialize)]
struct Location {
    path: String,
    ideal_weight: u8,
    max_num_bytes: Option<u64>,
    /// The folders in it: a letter, and the first byte of a file's hash.
    prefixes: Vec<String>,
}

pub fn storage_locations(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    let location = |path: &Path, letter| Location {
        path: path.display().to_string(),
        ideal_weight: 1,
        max_num_bytes: None,
        prefixes: (0..=u8::MAX)
            .map(|byte| format!("{letter}{byte:02x}"))
            .collect(),
    };
    let [originals, thumbnails] = call.library().storage_folders(&call.actor)?;
    call.reply(&Locations {
        locations: [location(&originals, 'f'), location(&thumbnails, 't')],
    })
}

#[derive(Deserialize)]
struct Conversion {
    hash: Option<Hex>,
    hashes: Option<Vec<Hex>>,
    source_hash_type: Option<HashKind>,
    desired_hash_type: HashKind,
}

#[derive(Serialize)]
struct Converted {
    hashes: BTreeMap<String, String>,
}

pub fn hashes(call: &mut Call) -> Result<Reply> {
    let request: Conversion = call.input()?;
    let from = request.source_hash_type.unwrap_or(HashKind::Sha256);
    let given = Vec::from_iter(joined(request.hash, request.hashes).map(|hash| hash.0));
    let length = match from {
        HashKind::Md5 => 16,
        HashKind::Sha1 => 20,
        HashKind::Sha256 | HashKind::Blake3 => 32,
        HashKind::Sha512 => 64,
    };
    if given.is_empty() {
        return Err(missing("hashes"));
    }
    if given.iter().any(|hash| hash.len() != length) {
        return Err(wrong(
            "hashes",
            format!("each {from} has {} digits", 2 * length),
        ));
    }
    let found =
        call.library()
            .convert_hashes(&call.actor, &given, from, request.desired_hash_type)?;
    let pairs = given.iter().zip(found);
    let pairs = pairs.filter_map(|(hash, other)| Some((hex::encode(hash), hex::encode(other?))));
    call.reply(&Converted {
        hashes: pairs.collect(),
    })
}
