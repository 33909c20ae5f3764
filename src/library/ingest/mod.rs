//! Adding files in batches, each batch with one round of syncs and one commit.

pub mod admission;
pub mod annotate;
pub mod create;
pub mod edited_files;
mod extras;
mod folder_pools;
mod keyword_paths;
pub mod reexamine;
pub mod resumable;
pub mod single_files;
mod stacks;
pub mod uploads;

use std::{collections::BTreeMap, io::Read, mem::take};

use self::{admission::owner_of, edited_files::EditedFile};
use super::{Edit, Library, NewFile, Outcome, posts};
use crate::{
    model::{
        Actor, Annotations, Content, ContentId, Error, FileName, FileState, FolderFile, FolderPath,
        ForeignTag, Hashes, Post, PostId, Privilege, Problem, Result, Sha256, Subject, TagOrigin,
        Time, Work,
    },
    sidecar,
    store::{self, Files, Staged, folder::Reading},
};

/// What the library has of some bytes that are not new to it.
#[derive(Clone, Copy)]
pub struct Existing {
    pub post: PostId,
    /// What importing them would come to: a duplicate, or unwanted.
    pub outcome: Outcome,
    /// A post may have lost its stored file or its thumbnail.
    pub has_original: bool,
    pub has_thumbnail: bool,
}

/// A file to import.
#[derive(Default)]
pub struct Incoming {
    pub sha256: Sha256,
    /// `None` if the library has all that it needs of these bytes. Its file need not be synced.
    pub new_file: Option<NewFile>,
    /// What the file and its sidecars say.
    pub annotations: Annotations,
    /// What the person importing it says.
    pub labels: Annotations,
    /// The names of its folders, and the tags that a folder in place gives to every file.
    pub folder_tags: Vec<ForeignTag>,
    pub name: Option<FileName>,
    pub modified: Option<Time>,
    pub in_place: Option<InPlace>,
}

impl From<NewFile> for Incoming {
    fn from(new_file: NewFile) -> Self {
        Self {
            sha256: new_file.hashes.sha256,
            name: new_file.name(),
            modified: new_file.modified(),
            new_file: Some(new_file),
            ..Self::default()
        }
    }
}

/// Where an incoming file stays.
pub struct InPlace {
    pub location: FolderPath,
    pub state: FileState,
    /// What the file held before it changed, and when the scan that noticed began.
    pub replaces: Option<(ContentId, Time)>,
}

pub struct Imported {
    pub post: PostId,
    pub outcome: Outcome,
    /// Why some annotations could not be applied.
    pub left_out: Vec<Error>,
}

impl Library {
    pub fn look_up(&self, sha256: &Sha256) -> Result<Option<Existing>> {
        let Some((post, outcome)) = self.store.read(|db| owner_of(db, sha256))? else {
            return Ok(None);
        };
        let (files, content) = (&self.store.files, post.content.as_ref());
        let has_original = |content: &Content| {
            let path = files.path(&Files::original_name(sha256, content.media.format));
            content.stored
                && path
                    .metadata()
                    .is_ok_and(|found| found.len() == content.media.size)
        };
        let has_thumbnail = |content: &Content| {
            let name = Files::thumbnail_name(sha256, content.media.preview_format());
            content.colour.is_none() || files.cached(&name).is_some()
        };
        Ok(Some(Existing {
            post: post.id,
            outcome,
            has_original: content.is_some_and(has_original),
            has_thumbnail: content.is_some_and(has_thumbnail),
        }))
    }

    /// Whether the library's own copy of these bytes is missing or damaged. It reads all of it.
    pub fn needs_mending(&self, sha256: &Sha256) -> Result<bool> {
        let content = self
            .store
            .read(|db| store::content::find_stored(db, sha256))?;
        Ok(content.is_some_and(|content| {
            let name = Files::original_name(sha256, content.media.format);
            store::inventory::flaw(&self.store.files.path(&name), &content, true).is_some()
        }))
    }

    /// Whether a large file is likely to be in the library, so that it is best hashed before it
    /// is copied.
    pub fn has_large_content(&self, size: u64) -> Result<bool> {
        self.store.read(|db| store::content::has_large(db, size))
    }

    /// Copies a file of this machine into the library's folder, under a temporary name.
    pub fn stage_stream(&self, source: &mut dyn Read) -> Result<Staged> {
        self.store.files.stage(source, u64::MAX)
    }

    pub fn stage_bytes(&self, bytes: &[u8], hashes: Hashes) -> Result<Staged> {
        self.store.files.stage_hashed(bytes, hashes)
    }

    /// Writes a new file's thumbnail ahead of its commit, so that a batch holds none in memory.
    pub fn cache_thumbnail(&self, new_file: &mut NewFile) {
        if let Some(thumbnail) = new_file.thumbnail.take() {
            let name =
                Files::thumbnail_name(&new_file.hashes.sha256, new_file.media.preview_format());
            self.cache(&name, &thumbnail);
        }
    }

    /// Syncs the bytes of a batch of files, as [`Library::import`] needs them to be.
    pub fn sync_incoming(&self, files: &[Incoming]) -> Result<()> {
        let staged = files
            .iter()
            .filter_map(|file| file.new_file.as_ref()?.staged.as_ref());
        self.store.files.sync_staged(&staged.collect::<Vec<_>>())
    }

    /// Imports files, and adds to `results` what came of each that is committed. Bytes that were thrown
    /// out stay out. It also remembers the `others` found in place, which are not to be read again.
    pub fn import(
        &self,
        actor: &Actor,
        files: Vec<Incoming>,
        mut others: &[(FolderPath, FolderFile)],
        results: &mut Vec<Result<Imported>>,
    ) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        let pools = folder_pools::of(&files);
        self.write_in_turns(&actor.seeing_all(), files, results, |edit, files| {
            for (location, file) in take(&mut others) {
                store::folder::save_file(edit.db, location, file, edit.now)?;
            }
            let pools = edit.folder_pools_in_order(&pools)?;
            let results = store::bulk::with_large_cache(edit.db, || edit.import_all(files))?;
            edit.sort_folder_pools(&pools)?;
            Ok(results)
        })
    }

    /// Imports one uploaded file for a user. Bytes that were thrown out come back.
    pub fn import_upload(
        &self,
        actor: &Actor,
        mut file: Incoming,
        anonymous: bool,
    ) -> Result<Imported> {
        let author = self.author_of(actor, &mut file, anonymous)?;
        self.write(&author, |edit| {
            let imported = edit.import(file, true)?.ok_or_else(changed_meanwhile)?;
            if imported.outcome == Outcome::Duplicate {
                edit.require(Privilege::PostsEditTags)?;
            }
            Ok(imported)
        })
    }

    /// Who adds a file that a user brings. It takes from the file what that user may not do.
    pub(super) fn author_of(
        &self,
        actor: &Actor,
        file: &mut Incoming,
        anonymous: bool,
    ) -> Result<Actor> {
        use Privilege::{PoolsCreate, PoolsEditPosts, TagsEditImplications};

        self.require_upload(actor, anonymous)?;
        // A sidecar does no more than its sender could do by hand.
        if !self.allows(actor, TagsEditImplications) {
            file.annotations.drop_implications();
        }
        if !(self.allows(actor, PoolsCreate) && self.allows(actor, PoolsEditPosts)) {
            file.annotations.pools.clear();
        }
        Ok(Actor {
            user: actor.user.clone().filter(|_| !anonymous),
            ..actor.clone()
        })
    }
}

pub fn changed_meanwhile() -> Error {
    let message = "Its post changed during the import. Import it again.";
    Problem::Unavailable.of(Subject::Content, message)
}

impl Edit<'_> {
    /// Each change to a post's source puts all of it in the history, as the booru APIs want it. So the
    /// sources of a file's later copies are held back, and added in one change.
    fn import_all(
        &mut self,
        files: impl Iterator<Item = Incoming>,
    ) -> Result<Vec<Result<Imported>>> {
        let (mut results, mut held_back) = (Vec::new(), BTreeMap::new());
        for file in files {
            let sha256 = file.sha256;
            let imported = self.import_copy(file, false, held_back.get_mut(&sha256))?;
            results.push(imported.ok_or_else(changed_meanwhile));
            held_back.entry(sha256).or_default();
        }
        for (sha256, sources) in held_back.into_iter().filter(|it| !it.1.is_empty()) {
            let mut copies = Incoming {
                sha256,
                ..Incoming::default()
            };
            copies.annotations.sources = sources;
            self.import(copies, false)?;
        }
        Ok(results)
    }

    /// `None` if the file came without its bytes, and the library turns out to need them.
    pub fn import(&mut self, file: Incoming, is_upload: bool) -> Result<Option<Imported>> {
        self.import_copy(file, is_upload, None)
    }

    fn import_copy(
        &mut self,
        file: Incoming,
        is_upload: bool,
        held_back: Option<&mut Vec<String>>,
    ) -> Result<Option<Imported>> {
        let (mut new_file, mut tags_from, mut is_edited) = (file.new_file, None, false);
        if let Some(InPlace {
            location,
            replaces: Some((old, began)),
            ..
        }) = &file.in_place
            && let Some(edited) = new_file.take()
        {
            match self.follow_edited_file(location, *old, edited, *began)? {
                EditedFile::Kept => is_edited = true,
                EditedFile::Separate(own, other) => (new_file, tags_from) = (Some(*own), other),
            }
        }
        let (mut post, outcome) = match (owner_of(self.db, &file.sha256)?, new_file) {
            // Whoever imports a folder may delete it next, so a post in place gets the copy too.
            (Some((post, Outcome::Duplicate)), Some(new_file)) if !is_upload => {
                self.keep(new_file)?;
                (post, Outcome::Duplicate)
            }
            (_, Some(new_file)) => self.admit(new_file, is_upload)?,
            (Some(owner), None) => owner,
            (None, None) => return Ok(None),
        };
        let id = post.id;
        let mut from_file = file.annotations;
        let (found_misread, mut misread) = (take(&mut from_file.misread), Vec::new());
        from_file
            .taken
            .extend(file.name.as_ref().and_then(sidecar::date_in_name));
        if let Some(place) = &file.in_place {
            match self.record_in_place(place, &file.sha256)? {
                Reading::Outdated => {
                    misread = found_misread;
                    self.keep_only_news(&post, &mut from_file)?
                }
                // What the user has removed since does not come back because the file moved.
                Reading::Current => {
                    from_file = Annotations {
                        extras: from_file.extras,
                        sources: from_file.sources,
                        ..Annotations::default()
                    }
                }
                Reading::None => {}
            }
        }
        if let Some(held_back) = held_back {
            held_back.append(&mut from_file.sources);
        }
        let new_names = Vec::from_iter(from_file.file_names.iter().chain(&file.name).cloned());
        if outcome == Outcome::Duplicate {
            self.drop_cleared(&post, &mut from_file)?;
        }
        let from_folders = Annotations {
            tags: file.folder_tags,
            ..Annotations::default()
        };
        // The person's word comes last, so that it holds.
        let mut annotations = vec![
            (from_file, TagOrigin::Import),
            (file.labels, TagOrigin::Person),
            (from_folders, TagOrigin::Import),
        ];
        let mut left_out = Vec::new();
        if outcome == Outcome::Duplicate {
            left_out.extend(
                annotations
                    .iter_mut()
                    .flat_map(|(it, _)| self.drop_forbidden(it)),
            );
        }
        let may_annotate = outcome != Outcome::Duplicate || self.may_change(id)?;
        annotations.retain(|(it, _)| may_annotate && *it != Annotations::default());
        let mut annotate = |edit: &Self, post: &mut Post, is_new| {
            for (annotations, origin) in &annotations {
                left_out.extend(edit.annotate(post, annotations, *origin, is_new)?);
            }
            Ok(())
        };
        if outcome.is_new_post() {
            post.modified = file.modified;
            if let Some(other) = tags_from {
                post.safety = posts::existing(self.db, other)?.safety;
                store::tagging::copy_to_post(self.db, other, id)?;
            }
            annotate(self, &mut post, true)?;
            self.finish_post(&post)?;
        } else if outcome == Outcome::Duplicate && !(annotations.is_empty() && misread.is_empty()) {
            let has_sources = annotations.iter().any(|(it, _)| !it.sources.is_empty());
            self.change_post_with(post, has_sources, |edit, post| {
                edit.take_back_misread(id, &misread)?;
                annotate(edit, post, false)
            })?;
        }
        self.add_file_name(id, outcome, file.name)?;
        match outcome {
            Outcome::Duplicate if !is_edited => self.stack_by_names(id, &new_names)?,
            _ => self.stack(id)?,
        };
        let outcome = match outcome {
            Outcome::Duplicate if is_edited => Outcome::Edited,
            other => other,
        };
        Ok(Some(Imported {
            post: id,
            outcome,
            left_out,
        }))
    }

    /// Records where a content lies. It says how that was read before, with the same sidecars.
    fn record_in_place(&self, place: &InPlace, sha256: &Sha256) -> Result<Reading> {
        let content = store::content::find_or_insert(self.db, sha256)?;
        let earlier = store::folder::reading_of(self.db, content, place.state.sidecars)?;
        // A file that was offline when the others were examined again has its turn now.
        if store::content::is_outdated(self.db, content)? {
            self.queue(&Work::Examine)?;
        }
        let file = FolderFile {
            state: place.state,
            content: Some(content),
            failed: false,
            missing: false,
            is_outdated: false,
        };
        store::folder::save_file(self.db, &place.location, &file, self.now)?;
        Ok(earlier)
    }
}
