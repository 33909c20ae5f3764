//! The files, thumbnails, renderings and paths that Hydrus clients fetch with their keys.

use std::path::{self, PathBuf};

use crate::{
    library::{Library, PostFile, Served, posts::file_refs},
    media::{self, Encoding, Source},
    model::{
        Actor, Content, FileRef, Format, IoContext, Key, Post, PostState, PostType, Privilege,
        Problem, Result, Subject, Turn,
    },
    store::Files,
};

impl Library {
    /// The path of a file's own bytes, which is not relative.
    pub fn original_path(
        &self,
        actor: &Actor,
        key: &Key,
        file: FileRef,
    ) -> Result<(PathBuf, Content)> {
        let content = self.held_content(actor, key, file)?;
        Ok((absolute(self.original(&content)?)?, content))
    }

    /// A file that the library lacks has a placeholder.
    pub fn any_thumbnail(&self, actor: &Actor, key: &Key, file: FileRef) -> Result<Served> {
        match self.held_post(actor, key, file) {
            Err(error) if error.problem == Problem::NotFound => {
                Ok(Served::Placeholder(media::placeholder(PostType::Image)))
            }
            post => self.serve(&post?, PostFile::Thumbnail),
        }
    }

    /// The path of the generated thumbnail, which is made if it is not in the cache.
    pub fn thumbnail_path(
        &self,
        actor: &Actor,
        key: &Key,
        file: FileRef,
    ) -> Result<(PathBuf, Format)> {
        let content = self.held_content(actor, key, file)?;
        if content.colour.is_none() {
            let message = format!("{file} has no thumbnail: no picture can be decoded from it.");
            return Err(Problem::Unsupported.of(Subject::Content, message));
        }
        self.thumbnail(&content);
        let format = content.media.preview_format();
        let name = Files::thumbnail_name(&content.hashes.sha256, format);
        let path = self.store.files.cached(&name).ok_or_else(|| {
            let message = format!("{file} has lost its thumbnail, and none can be made now.");
            Problem::NotFound.of(Subject::Content, message)
        })?;
        Ok((absolute(path)?, format))
    }

    /// A still picture, upright and in sRGB, at a given width and height or at its own.
    pub fn render(
        &self,
        actor: &Actor,
        key: &Key,
        file: FileRef,
        size: Option<(u32, u32)>,
        encoding: Encoding,
    ) -> Result<(Vec<u8>, Content)> {
        let (path, content) = self.original_path(actor, key, file)?;
        if content.media.kind != PostType::Image {
            let message = format!("{file} is not a still picture. Fetch the file itself.");
            return Err(Problem::Unsupported.of(Subject::Content, message));
        }
        Ok((
            media::display_copy(Source::file(&path), size, Turn::None, encoding)?,
            content,
        ))
    }

    /// The folders of the originals and of the thumbnails.
    pub fn storage_folders(&self, actor: &Actor) -> Result<[PathBuf; 2]> {
        self.require(actor, Privilege::PostsView)?;
        let folder = |name| absolute(self.store.files.path(name));
        Ok([folder("files")?, folder("cache/thumbnails")?])
    }

    fn held_content(&self, actor: &Actor, key: &Key, file: FileRef) -> Result<Content> {
        let post = self.held_post(actor, key, file)?;
        post.content.ok_or_else(|| not_held(file))
    }

    /// A post that has its bytes. The trash is open only to those who can restore from it.
    fn held_post(&self, actor: &Actor, key: &Key, file: FileRef) -> Result<Post> {
        self.require(actor, Privilege::PostsView)?;
        match file {
            FileRef::Id(_) => self.require_visible(key, &[file])?,
            FileRef::Hash(_) => key.require_unrestricted()?,
        }
        let post = self.read(actor, |db| file_refs::find(db, file))?;
        let post = post.filter(|post| post.state.has_bytes());
        let post = post.ok_or_else(|| not_held(file))?;
        if post.state == PostState::Trashed {
            self.require(actor, Privilege::PostsDelete)?;
        }
        Ok(post)
    }
}

fn not_held(file: FileRef) -> crate::model::Error {
    Problem::NotFound.of(Subject::Content, format!("{file} is not in the library."))
}

fn absolute(path: PathBuf) -> Result<PathBuf> {
    path::absolute(&path).at("find", &path)
}
