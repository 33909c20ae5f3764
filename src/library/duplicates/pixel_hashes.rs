//! The hashes of pictures' pixels. Each costs a decode at full size, so it is made on demand.

use std::time::{Duration, Instant};

use crate::{
    library::{Library, posts},
    media::{self, Source},
    model::{Actor, Content, PostId, PostType, Result, Subject, Work},
    store,
};

/// After this long, a request leaves the pictures that remain to the background.
const PATIENCE: Duration = Duration::from_secs(1);

impl Library {
    /// The hashes of the first of the posts, as many as there is time for. A task does the rest.
    pub(in crate::library) fn learn_some_pixel_hashes(
        &self,
        ids: &[PostId],
    ) -> Vec<Option<[u8; 32]>> {
        let start = Instant::now();
        let in_time = ids.iter().take_while(|_| start.elapsed() < PATIENCE);
        let hashes = Vec::from_iter(in_time.map(|&id| self.learn_pixel_hash(id).ok().flatten()));
        let posts = ids[hashes.len()..].to_vec();
        if !posts.is_empty()
            && !self.store.is_read_only()
            && let Err(error) = self.queue(&Actor::OWNER, &Work::PixelHashes { posts })
        {
            tracing::warn!("{error}");
        }
        hashes
    }

    /// A post's pixel hash, which is kept for next time. `None` if it has none, or no file now.
    pub fn learn_pixel_hash(&self, id: PostId) -> Result<Option<[u8; 32]>> {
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
