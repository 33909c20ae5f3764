//! Taking new bytes into the library: which post they become, or already are.

use super::{Edit, Library, posts};
use crate::{
    media::{self, Source},
    model::{
        Appearance, ContentId, Flag, HashKind, Hashes, Media, Post, PostId, PostState, PostType,
        Result, Sha256,
    },
    store::{self, Files, Staged, holdings},
};

/// A file that has been examined, and is ready to be recorded.
pub struct Arrival {
    pub hashes: Hashes,
    pub media: Media,
    pub appearance: Option<Appearance>,
    /// To be cached once the post is committed.
    pub thumbnail: Option<Vec<u8>>,
    /// The synced copy to put in `files/`. `None` leaves the bytes where they are.
    pub staged: Option<Staged>,
    /// A file in place should have these bytes, and has not.
    is_rotten_in_place: bool,
}

impl Library {
    /// Decodes and syncs staged bytes. It is slow, so it comes before the transaction.
    pub fn examine(&self, staged: Staged) -> Result<Arrival> {
        let inspection = media::inspect(Source::file(staged.path()))?;
        staged.sync()?;
        Ok(Arrival {
            is_rotten_in_place: self.is_rotten_in_place(&staged.hashes.sha256)?,
            ..Arrival::new(staged.hashes.clone(), inspection, Some(staged))
        })
    }

    /// It reads all of that file, with no transaction open.
    fn is_rotten_in_place(&self, sha256: &Sha256) -> Result<bool> {
        let found = self.store.read(|db| {
            let content = store::content::find(db, sha256)?.filter(|content| !content.stored);
            Ok(content.and_then(|content| Some((self.locate(db, &content).ok()?, content))))
        })?;
        Ok(found.is_some_and(|(path, content)| holdings::flaw(&path, &content, true).is_some()))
    }
}

impl Arrival {
    pub fn new(hashes: Hashes, inspection: media::Inspection, staged: Option<Staged>) -> Self {
        let (thumbnail, appearance) = inspection
            .preview
            .map(|it| (it.thumbnail, it.appearance))
            .unzip();
        Self {
            hashes,
            media: inspection.media,
            appearance,
            thumbnail,
            staged,
            is_rotten_in_place: false,
        }
    }
}

/// What became of an arrival.
pub enum Admission {
    /// The post is active now. The caller fills it in and passes it to [`Edit::finish_post`].
    Added(Post),
    /// Likewise, for a post that had been trashed or deleted, and that has what it had then.
    Revived(Post),
    /// An active post has these bytes.
    Duplicate(PostId),
    /// These bytes were thrown out, with this post or by replacing its content.
    Unwanted(PostId),
}

impl Edit<'_> {
    /// Finds or makes the post for an arrival. Bytes that were thrown out return only if `revive`.
    pub(super) fn admit(&mut self, arrival: Arrival, revive: bool) -> Result<Admission> {
        let sha256 = &arrival.hashes.sha256;
        let holder = store::content::post_with_hash(self.db, HashKind::Sha256, sha256)?;
        let holder = holder.map(|id| posts::existing(self.db, id)).transpose()?;
        let was_removed = match &holder {
            Some(post) if post.state == PostState::Active => {
                self.mend(post, arrival)?;
                return Ok(Admission::Duplicate(post.id));
            }
            Some(post) if post.state == PostState::Known => false,
            Some(post) if !revive => return self.turn_away(arrival, post.id),
            Some(_) => true,
            None => match store::content::former_owner(self.db, sha256)? {
                Some(owner) if !revive => return self.turn_away(arrival, owner),
                _ => false,
            },
        };
        let media = arrival.media.clone();
        let content = self.keep(arrival)?;
        let id = match holder {
            Some(post) => post.id,
            None => store::post::insert(self.db, None, content, PostState::Active, self.now)?,
        };
        let mut post = posts::existing(self.db, id)?;
        post.state = PostState::Active;
        post.inbox = true;
        post.flags = default_flags(&media);
        post.taken = post.taken.or(media.taken);
        post.uploader.clone_from(&self.actor.user);
        post.revision.created = self.now;
        (post.archived, post.removed, post.removal_reason) = (None, None, None);
        if was_removed {
            store::revision::bump(self.db, id, self.now)?;
            return Ok(Admission::Revived(post));
        }
        Ok(Admission::Added(post))
    }

    /// Bytes that stay out still mend the copy of them that the trash keeps.
    fn turn_away(&mut self, arrival: Arrival, post: PostId) -> Result<Admission> {
        if let Some(content) = store::content::find_stored(self.db, &arrival.hashes.sha256)? {
            let format = content.media.format;
            self.originals
                .extend(arrival.staged.map(|staged| (staged, format)));
        }
        Ok(Admission::Unwanted(post))
    }

    /// Writes the row of a post that was just admitted, and enters it in the history.
    pub(super) fn finish_post(&self, post: &Post) -> Result<()> {
        store::post::update(self.db, post)?;
        self.record_new_post(post.id)
    }

    /// Records an arrival's content. Its bytes are put in place before the commit.
    pub(super) fn keep(&mut self, arrival: Arrival) -> Result<ContentId> {
        let Arrival {
            hashes,
            media,
            appearance,
            thumbnail,
            staged,
            ..
        } = arrival;
        let id = store::content::describe(
            self.db,
            &hashes,
            &media,
            appearance.as_ref(),
            staged.is_some(),
        )?;
        store::content::reclaim(self.db, id)?;
        self.originals
            .extend(staged.map(|staged| (staged, media.format)));
        let name = Files::thumbnail_name(&hashes.sha256, media.preview_format());
        self.derived.extend(thumbnail.map(|bytes| (name, bytes)));
        Ok(id)
    }

    /// Puts a post's own bytes back, in case its file is missing or damaged.
    pub(super) fn mend(&mut self, post: &Post, arrival: Arrival) -> Result<()> {
        let lies_in_place = post.content.as_ref().is_some_and(|content| {
            !content.stored && self.library.locate(self.db, content).is_ok()
        });
        if arrival.staged.is_some() && (!lies_in_place || arrival.is_rotten_in_place) {
            self.keep(arrival)?;
        }
        Ok(())
    }
}

pub(super) fn default_flags(media: &Media) -> Vec<Flag> {
    let flags = [
        (media.kind == PostType::Video, Flag::Loop),
        (media.has_audio, Flag::Sound),
    ];
    flags
        .into_iter()
        .filter_map(|(set, flag)| set.then_some(flag))
        .collect()
}
