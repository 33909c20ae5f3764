//! A post's files: where its original is, and the thumbnails and copies that are made of it.

use std::{
    fs::File,
    io::{self, Read},
    path::PathBuf,
};

use crate::{
    library::Library,
    media::{self, Blank, Encoding, Source},
    model::{
        Actor, Content, Error, Format, Post, PostId, PostParts, Privilege, Problem, Result,
        Subject, Turn,
    },
    store::{self, Db, Files},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PostFile {
    Original,
    /// The uploaded one, or else the generated one.
    Thumbnail,
    /// The whole picture in a format that browsers show.
    DisplayCopy,
    /// The same at a screen's size. Like every copy, it has no metadata, and so no position.
    ScreenCopy,
}

/// A file to send.
pub enum Served {
    File(PathBuf, Format),
    Bytes(Vec<u8>, Format),
    /// A JPEG in place of a thumbnail that could not be made. It must not be cached.
    Placeholder(&'static [u8]),
}

/// A file to send, with the parts of it that are to be left out.
pub struct Outgoing {
    pub served: Served,
    pub blanks: Vec<Blank>,
}

impl Outgoing {
    /// Its size and its bytes.
    pub fn open(self) -> io::Result<(u64, impl Read)> {
        let (size, bytes): (_, Box<dyn Read>) = match self.served {
            Served::File(path, _) => {
                let file = File::open(path)?;
                (file.metadata()?.len(), Box::new(file))
            }
            Served::Bytes(bytes, _) => (bytes.len() as u64, Box::new(io::Cursor::new(bytes))),
            Served::Placeholder(bytes) => (bytes.len() as u64, Box::new(bytes)),
        };
        Ok((size, media::Blanked::new(bytes, self.blanks)))
    }
}

impl Library {
    /// How many milliseconds each frame of an ugoira is shown. Other files have none.
    pub fn frame_times(&self, actor: &Actor, id: PostId) -> Result<Vec<u32>> {
        self.require(actor, Privilege::PostsView)?;
        let post = self.post(actor, id, PostParts::default())?.post;
        let Some(content) = post.content.filter(|it| it.media.format == Format::Ugoira) else {
            return Ok(Vec::new());
        };
        match self
            .store
            .read(|db| store::content_detail::frame_times(db, content.id))?
        {
            given if !given.is_empty() => Ok(given),
            _ => media::frame_times(Source::file(&self.original(&content)?)),
        }
    }

    /// A post's file, for an operation that has checked the privilege.
    pub(in crate::library) fn serve(&self, post: &Post, file: PostFile) -> Result<Served> {
        let content = post.content.as_ref().filter(|_| post.state.has_bytes());
        let content = content.ok_or_else(no_such_file)?;
        match file {
            PostFile::Original => Ok(Served::File(self.original(content)?, content.media.format)),
            PostFile::DisplayCopy | PostFile::ScreenCopy => {
                self.display_copy(content, file, post.turn)
            }
            PostFile::Thumbnail if post.custom_thumbnail.is_none() => {
                Ok(self.turned_thumbnail(content, post.turn))
            }
            PostFile::Thumbnail => match self
                .store
                .read(|db| store::post::custom_thumbnail(db, post.id))?
            {
                Some(jpeg) => Ok(Served::Bytes(jpeg, Format::Jpeg)),
                None => Ok(self.turned_thumbnail(content, post.turn)),
            },
        }
    }

    /// Where a content's bytes are now.
    pub(in crate::library) fn locate(&self, db: &Db, content: &Content) -> Result<PathBuf> {
        let path = self.store.files.path(&Files::original_name(
            &content.hashes.sha256,
            content.media.format,
        ));
        if content.stored && path.is_file() {
            return Ok(path);
        }
        if let Some(path) = self.locate_in_place(db, content)? {
            return Ok(path);
        }
        let message = if content.stored {
            "The post's file is missing. Upload it again, or restore a backup."
        } else {
            "The post's file is offline. Bring its folder back, or import the file again."
        };
        Err(Problem::NotFound.of(Subject::Content, message))
    }

    pub(in crate::library) fn original(&self, content: &Content) -> Result<PathBuf> {
        self.store.read(|db| self.locate(db, content))
    }

    /// The same, unless the size or the time of the file says that it has other bytes now.
    pub(in crate::library) fn unchanged_original(&self, content: &Content) -> Result<PathBuf> {
        let path = match content.stored {
            true => Some(self.original(content)?)
                .filter(|path| store::inventory::flaw(path, content, false).is_none()),
            false => self.store.read(|db| self.unchanged_in_place(db, content))?,
        };
        path.ok_or_else(no_such_file)
    }

    pub(in crate::library) fn thumbnail(&self, content: &Content) -> Served {
        let format = content.media.preview_format();
        let name = Files::thumbnail_name(&content.hashes.sha256, format);
        if let Some(path) = self.store.files.cached(&name) {
            return Served::File(path, format);
        }
        // Bytes that gave no picture when they arrived are not decoded again on every request.
        let remade = content.colour.and_then(|_| {
            media::inspect(Source::file(&self.original(content).ok()?))
                .ok()?
                .preview
        });
        match remade {
            Some(preview) => {
                self.cache(&name, &preview.thumbnail);
                Served::Bytes(preview.thumbnail, format)
            }
            None => Served::Placeholder(media::placeholder(content.media.kind)),
        }
    }

    /// It is made from the plain thumbnail each time, which is quick, and works while the file is
    /// offline.
    fn turned_thumbnail(&self, content: &Content, turn: Turn) -> Served {
        let plain = self.thumbnail(content);
        let source = match plain {
            Served::File(path, _) if turn != Turn::None => Ok(path),
            Served::Bytes(..) if turn != Turn::None => self.original(content),
            _ => return plain,
        };
        let size = media::thumbnail_size(content.media.width, content.media.height);
        let format = content.media.preview_format();
        match source.and_then(|path| {
            media::display_copy(Source::file(&path), Some(size), turn, encoding(format, 90))
        }) {
            Ok(bytes) => Served::Bytes(bytes, format),
            Err(_) => Served::Placeholder(media::placeholder(content.media.kind)),
        }
    }

    fn display_copy(&self, content: &Content, file: PostFile, turn: Turn) -> Result<Served> {
        let (sha256, format) = (&content.hashes.sha256, content.media.preview_format());
        let (name, size, quality) = match file {
            PostFile::ScreenCopy => {
                let size = media::screen_size(content.media.width, content.media.height);
                (Files::screen_copy_name(sha256, format), Some(size), 82)
            }
            _ => (Files::display_copy_name(sha256, format), None, 90),
        };
        let name = Files::turned_name(&name, turn);
        if let Some(path) = self.store.files.cached(&name) {
            return Ok(Served::File(path, format));
        }
        let original = self.original(content)?;
        let bytes = media::display_copy(
            Source::file(&original),
            size,
            turn,
            encoding(format, quality),
        )?;
        self.cache(&name, &bytes);
        Ok(Served::Bytes(bytes, format))
    }

    /// Keeps a derived file if that is possible. It can be made again, so failing is no error.
    pub(in crate::library) fn cache(&self, name: &str, bytes: &[u8]) {
        if !self.store.is_read_only()
            && let Err(error) = self.store.files.write_cached(name, bytes)
        {
            tracing::warn!("{error}");
        }
    }
}

fn encoding(format: Format, quality: u8) -> Encoding {
    match format {
        Format::Webp => Encoding::Webp { quality },
        _ => Encoding::Jpeg { quality },
    }
}

pub(super) fn no_such_file() -> Error {
    let message = "There is no such file. Read its post again for the current address.";
    Problem::NotFound.of(Subject::Content, message)
}
