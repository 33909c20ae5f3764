//! The hashes of pictures' pixels. Each costs a decode at full size, so it is made on demand.

use std::time::{Duration, Instant};

use parking_lot::Mutex;
use roaring::RoaringBitmap;

use crate::{
    library::{Library, posts},
    media::{self, Source},
    model::{Content, PostId, PostType, Result, Subject},
    store,
};

/// After this long, a request leaves the pictures that remain to the background.
const PATIENCE: Duration = Duration::from_secs(1);
/// How often the background looks for work.
const INTERVAL: Duration = Duration::from_secs(1);

/// The posts whose hashes were asked for, and that no request had the time for.
#[derive(Default)]
pub struct Wanted(Mutex<RoaringBitmap>);

impl Library {
    /// Works through what requests have left, until the program stops.
    pub fn hash_wanted_pixels(&self) {
        let next = || {
            let mut wanted = self.wanted_pixels.0.lock();
            wanted.min().filter(|&id| wanted.remove(id)).map(PostId)
        };
        while self.pause(INTERVAL) {
            while let Some(id) = next().filter(|_| !self.is_stopping()) {
                if let Err(error) = self.learn_pixel_hash(id) {
                    tracing::warn!("The pixels of post {id} were not hashed. {error}");
                }
            }
        }
    }

    /// The hashes of as many of the posts as there is time for. The rest are left for later.
    pub(in crate::library) fn learn_some_pixel_hashes(
        &self,
        ids: &[PostId],
    ) -> Vec<Option<[u8; 32]>> {
        let start = Instant::now();
        let learn = |&id: &PostId| {
            if start.elapsed() < PATIENCE {
                return self.learn_pixel_hash(id).ok().flatten();
            }
            if !self.store.is_read_only() {
                self.wanted_pixels.0.lock().insert(id.0);
            }
            None
        };
        ids.iter().map(learn).collect()
    }

    /// A post's pixel hash, which is kept for next time. `None` if it has none, or no file now.
    pub(in crate::library) fn learn_pixel_hash(&self, id: PostId) -> Result<Option<[u8; 32]>> {
        let post = self.store.read(|db| posts::existing(db, id))?;
        let is_still = |content: &Content| content.media.kind == PostType::Image;
        let Some(content) = post.content.filter(is_still) else {
            return Ok(None);
        };
        let kept = self
            .store
            .read(|db| store::file_record::pixel_hash(db, content.id))?;
        if let Some(kept) = kept {
            return Ok(kept.try_into().ok());
        }
        let Ok(path) = self.original(&content) else {
            return Ok(None);
        };
        let hash = match media::pixel_hash(Source::file(&path)) {
            Err(error) if error.subject == Subject::Content => None,
            other => other?,
        };
        if !self.store.is_read_only() {
            self.store
                .write(|db| store::file_record::set_pixel_hash(db, content.id, hash))?;
        }
        Ok(hash)
    }
}
