//! Making thumbnails again: those that are missing or broken, and those that could not be made
//! when their files arrived.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::{
    library::Library,
    media::{self, Source},
    model::{Content, Media, Result},
    store::{self, Files, inventory},
};

impl Library {
    /// Takes contents with the paths of their bytes, and says how many got a thumbnail.
    pub(in crate::library) fn repair_previews(&self, files: &[(&Content, PathBuf)]) -> Result<u64> {
        let repair = |(content, path): &(&Content, PathBuf)| self.repair_preview(content, path);
        files.par_iter().map(|it| repair(it).map(u64::from)).sum()
    }

    fn repair_preview(&self, content: &Content, path: &Path) -> Result<bool> {
        let (files, sha256) = (&self.store.files, &content.hashes.sha256);
        let format = content.media.preview_format();
        for name in [Files::display_copy_name, Files::screen_copy_name] {
            let copy = name(sha256, format);
            if files.cached(&copy).is_some() && !files.has_whole_preview(&copy) {
                files.remove(&copy)?;
            }
        }
        let has_thumbnail = files.has_whole_preview(&Files::thumbnail_name(sha256, format));
        // Nothing is derived from bytes that have changed.
        if has_thumbnail && content.colour.is_some()
            || inventory::flaw(path, content, true).is_some()
        {
            return Ok(false);
        }
        let Ok(media::Inspection {
            media,
            preview: Some(preview),
            ..
        }) = media::inspect(Source::file(path))
        else {
            return Ok(false);
        };
        // The format names the original's file, so it stays as it was first detected.
        let media = Media {
            format: content.media.format,
            ..media
        };
        if content.colour.is_none() || media.preview_format() != format {
            let appearance = Some(&preview.appearance);
            self.store.write(|db| {
                store::content::describe(db, &content.hashes, &media, appearance, false)
            })?;
        }
        let name = Files::thumbnail_name(sha256, media.preview_format());
        files.write_cached(&name, &preview.thumbnail).map(|()| true)
    }
}
