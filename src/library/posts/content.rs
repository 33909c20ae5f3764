//! A post's bytes: examining new ones, keeping them, and replacing the old.

use super::towns;
use crate::{
    library::{Edit, Library, posts},
    media::{self, Source},
    model::{
        Appearance, Content, ContentId, DateSource, Error, FileName, Flag, HashKind, Hashes, Media,
        Post, PostId, PostState, PostType, Problem, Result, Sha256, Subject, Time, Turn,
    },
    store::{self, Db, Files, Staged, inventory, seen},
};

/// A file that has been examined, and is ready to be recorded.
pub struct NewFile {
    pub hashes: Hashes,
    pub media: Media,
    pub appearance: Option<Appearance>,
    details: media::Details,
    /// To be cached once the post is committed.
    pub thumbnail: Option<Vec<u8>>,
    /// The synced copy to put in `files/`. `None` leaves the bytes where they are.
    pub staged: Option<Staged>,
    /// A file in place should have these bytes, and has not.
    is_rotten_in_place: bool,
}

impl Library {
    /// Decodes and syncs staged bytes. It is slow, so it comes before the transaction.
    pub fn examine(&self, staged: Staged) -> Result<NewFile> {
        let inspection = media::inspect(Source::file(staged.path()))?;
        staged.sync()?;
        Ok(NewFile {
            is_rotten_in_place: self.is_rotten_in_place(&staged.hashes.sha256)?,
            ..NewFile::new(staged.hashes.clone(), inspection, Some(staged))
        })
    }

    /// It reads all of that file, with no transaction open.
    fn is_rotten_in_place(&self, sha256: &Sha256) -> Result<bool> {
        let found = self.store.read(|db| {
            let content = store::content::find(db, sha256)?.filter(|content| !content.stored);
            Ok(content.and_then(|content| Some((self.locate(db, &content).ok()?, content))))
        })?;
        Ok(found.is_some_and(|(path, content)| inventory::flaw(&path, &content, true).is_some()))
    }
}

impl NewFile {
    pub fn new(hashes: Hashes, inspection: media::Inspection, staged: Option<Staged>) -> Self {
        let (thumbnail, appearance) = inspection
            .preview
            .map(|it| (it.thumbnail, it.appearance))
            .unzip();
        Self {
            hashes,
            media: inspection.media,
            details: inspection.details,
            appearance,
            thumbnail,
            staged,
            is_rotten_in_place: false,
        }
    }

    /// What its sender called it.
    pub fn name(&self) -> Option<FileName> {
        self.staged.as_ref()?.name.clone()
    }

    pub fn modified(&self) -> Option<Time> {
        self.staged.as_ref()?.modified
    }
}

impl Edit<'_> {
    /// Records a new file's content. Its bytes are put in place before the commit.
    pub fn keep(&mut self, new_file: NewFile) -> Result<ContentId> {
        let NewFile {
            hashes,
            media,
            appearance,
            details,
            thumbnail,
            staged,
            ..
        } = new_file;
        let id = store::content::describe(
            self.db,
            &hashes,
            &media,
            appearance.as_ref(),
            staged.is_some(),
        )?;
        store::content::reclaim(self.db, id)?;
        self.keep_details(id, details)?;
        self.originals
            .extend(staged.map(|staged| (staged, media.format)));
        let name = Files::thumbnail_name(&hashes.sha256, media.preview_format());
        self.derived.extend(thumbnail.map(|bytes| (name, bytes)));
        Ok(id)
    }

    pub fn keep_details(
        &self,
        id: ContentId,
        media::Details { text, mut shot }: media::Details,
    ) -> Result<()> {
        shot.town = shot.position.and_then(towns::nearest);
        store::content_detail::set_text(self.db, id, &text)?;
        store::content_detail::set_shot(self.db, id, &shot)
    }

    /// Bytes have one post at most, so those of a hidden post cannot come in. The refusal does not
    /// say which that is.
    pub fn require_admissible(&self, sha256: &Sha256) -> Result<()> {
        match store::content::hidden_holder(self.db, sha256)? {
            Some((id, PostState::Known)) => seen::add(id),
            Some(_) => {
                let message = "This file cannot be added from your account. Ask an administrator.";
                return Err(Problem::Denied.of(Subject::Content, message));
            }
            None => {}
        }
        Ok(())
    }

    /// Puts a post's own bytes back, in case its file is missing or damaged.
    pub fn mend(&mut self, post: &Post, new_file: NewFile) -> Result<()> {
        let lies_in_place = post.content.as_ref().is_some_and(|content| {
            !content.stored && self.library.locate(self.db, content).is_ok()
        });
        if new_file.staged.is_some() && (!lies_in_place || new_file.is_rotten_in_place) {
            self.keep(new_file)?;
        }
        Ok(())
    }

    /// Gives a post other bytes. Its old ones stay with its history while the trash keeps things.
    pub fn replace_content(&mut self, post: &mut Post, new_file: NewFile) -> Result<()> {
        let name = new_file.name();
        if new_file.hashes.sha256 == post.sha256 {
            self.mend(post, new_file)?;
        } else {
            let content = self.keep(new_file)?;
            self.switch_content(post, content)?;
        }
        name.map_or(Ok(()), |name| {
            store::file_name::add_or_take_over(self.db, post.id, &name)
        })
    }

    /// The same with bytes that the library has, which must not be an active post's.
    pub fn switch_content(&self, post: &mut Post, new: ContentId) -> Result<()> {
        let sha256 = store::content::sha256(self.db, new)?;
        self.require_admissible(&sha256)?;
        let holder = store::content::post_with_hash(self.db, HashKind::Sha256, &sha256)?;
        let holder = holder.map(|id| posts::existing(self.db, id)).transpose()?;
        if let Some(other) = holder.as_ref().filter(|it| it.state == PostState::Active) {
            return Err(duplicate(other.id));
        }
        let old_turn = post.turn;
        follow_content(self.db, post, new)?;
        let old = store::post::content_id(self.db, post.id)?;
        match holder {
            // No post can be left without content, so the one that had these bytes takes the old.
            Some(mut other) => {
                post.turn = other.turn.unless_none().unwrap_or(post.turn);
                other.turn = old_turn;
                store::post::swap_contents(self.db, post.id, other.id)?;
                self.move_to_trash(other, Some(format!("Replaced in post {}.", post.id)))
            }
            None => {
                store::content::reclaim(self.db, new)?;
                store::post::set_content(self.db, post.id, new)?;
                store::content::keep_as_former(self.db, old, post.id, self.now)
            }
        }
    }
}

pub fn default_flags(media: &Media) -> Vec<Flag> {
    let flags = [
        (media.kind == PostType::Video, Flag::Loop),
        (media.has_audio, Flag::Sound),
    ];
    flags
        .into_iter()
        .filter_map(|(set, flag)| set.then_some(flag))
        .collect()
}

/// Updates what a post says of its content, when that is replaced.
pub fn follow_content(db: &Db, post: &mut Post, new: ContentId) -> Result<()> {
    let Some(Content { media, .. }) = store::content::get(db, new)? else {
        return Ok(());
    };
    let old = post.content.as_ref();
    if old.is_none_or(|old| (old.media.has_audio, old.media.kind) != (media.has_audio, media.kind))
    {
        post.flags = default_flags(&media);
    }
    if post.taken.is_none_or(|it| it.source != DateSource::Person) {
        post.taken = media.taken.or(post.taken);
    }
    if let Some(old) = old
        && post.turn != Turn::None
        && !(media.kind == PostType::Image && lie_the_same_way(db, [old.id, new])?)
    {
        post.turn = Turn::None;
    }
    Ok(())
}

/// Whether two files show one picture the same way up, so that a turn which suits one suits both.
pub fn lie_the_same_way(db: &Db, contents: [ContentId; 2]) -> Result<bool> {
    const MOST_BITS: u32 = 10;
    let [a, b] = contents.map(|id| store::content::fingerprint(db, id));
    Ok((a?.zip(b?)).is_some_and(|(a, b)| (a.dct_hash() ^ b.dct_hash()).count_ones() <= MOST_BITS))
}

pub fn duplicate(id: PostId) -> Error {
    let message = format!("This file is already post {id}. Edit that post in its place.");
    Problem::Duplicate(id).of(Subject::Content, message)
}
