//! Editing posts, and merging them as the booru APIs specify.

use serde::Serialize;

use super::{content::follow_content, merge::to_merge};
use crate::{
    library::{
        Edit, Library, Merge,
        history::{properties, unless_empty},
        posts,
        privileges::any_present,
    },
    media::{self, Source},
    model::{
        Actor, Change, Flag, Note, Post, PostDetails, PostId, PostParts, Privilege, Problem,
        Properties, Resource, Result, Safety, Subject, TagName, Taken, Turn, Version,
    },
    store::{self, Db, Staged},
};

/// The parts of a post to set. Those that are `None` stay as they are.
#[derive(Default)]
pub struct PostEdit {
    pub tags: Option<Vec<TagName>>,
    pub safety: Option<Safety>,
    pub sources: Option<Vec<String>>,
    pub description: Option<String>,
    pub relations: Option<Vec<PostId>>,
    pub notes: Option<Vec<Note>>,
    pub flags: Option<Vec<Flag>>,
    pub content: Option<Staged>,
    /// An empty file brings back the generated thumbnail.
    pub thumbnail: Option<Staged>,
}

impl PostEdit {
    /// The thumbnail to set, as a small JPEG or as none. It is decoded before the transaction.
    pub(in crate::library) fn take_thumbnail(&mut self) -> Result<Option<Option<Vec<u8>>>> {
        let shrink = |file: Staged| {
            (file.size > 0)
                .then(|| media::small_picture(Source::file(file.path())))
                .transpose()
        };
        self.thumbnail.take().map(shrink).transpose()
    }
}

impl Library {
    pub fn update_post(
        &self,
        actor: &Actor,
        id: PostId,
        version: Option<Version>,
        mut change: PostEdit,
        parts: PostParts,
    ) -> Result<PostDetails> {
        let edited = [
            (change.tags.is_some(), Privilege::PostsEditTags),
            (change.safety.is_some(), Privilege::PostsEditSafety),
            (change.sources.is_some(), Privilege::PostsEditSource),
            (
                change.description.is_some(),
                Privilege::PostsEditDescription,
            ),
            (change.relations.is_some(), Privilege::PostsEditRelations),
            (change.notes.is_some(), Privilege::PostsEditNotes),
            (change.flags.is_some(), Privilege::PostsEditFlags),
            (change.content.is_some(), Privilege::PostsEditContent),
            (change.thumbnail.is_some(), Privilege::PostsEditThumbnail),
        ];
        if !any_present(&edited) {
            return self.post(actor, id, parts);
        }
        self.require_each(actor, &edited)?;
        let new_file = change.content.take().map(|it| self.examine(it));
        let new_file = new_file.transpose()?;
        let thumbnail = change.take_thumbnail()?;
        self.write(actor, |edit| {
            let post = posts::active(edit.db, id)?;
            edit.require_may_change(id)?;
            post.revision.expect(version)?;
            let changed = edit.change_post(post, |edit, post| {
                if let Some(new_file) = new_file {
                    edit.replace_content(post, new_file)?;
                }
                edit.apply_to_post(post, change, thumbnail)
            })?;
            // Of two edits with the same version only one may win, even if it changes nothing.
            if !changed {
                store::revision::bump(edit.db, id, edit.now)?;
            }
            Ok(())
        })?;
        self.edited_post(actor, id, parts)
    }

    /// Merges one post into another. The bytes that lose go to the trash under the removed post.
    pub fn merge_posts(
        &self,
        actor: &Actor,
        merge: Merge<PostId>,
        replace_content: bool,
        parts: PostParts,
    ) -> Result<PostDetails> {
        self.require(actor, Privilege::PostsMerge)?;
        self.write(actor, |edit| {
            let [mut from, mut into] = to_merge(edit.db, [merge.remove, merge.into])?;
            from.revision.expect(merge.remove_version)?;
            into.revision.expect(merge.into_version)?;
            store::post::merge(edit.db, from.id, into.id)?;
            if replace_content
                && let (Some(winner), Some(loser)) = (from.content.clone(), into.content.clone())
            {
                store::post::swap_contents(edit.db, from.id, into.id)?;
                let turns = (from.turn, into.turn);
                follow_content(edit.db, &mut into, winner.id)?;
                follow_content(edit.db, &mut from, loser.id)?;
                (into.turn, from.turn) = (turns.0.unless_none().unwrap_or(into.turn), turns.1);
                store::post::update(edit.db, &into)?;
            }
            store::revision::bump(edit.db, into.id, edit.now)?;
            edit.trash_merged(from, into.id)
        })?;
        self.edited_post(actor, merge.into, parts)
    }
}

impl Edit<'_> {
    /// Runs an edit of one post and writes its row. If anything that the history keeps has
    /// changed, the post gets a new version and an entry there, and this returns true.
    pub fn change_post(
        &mut self,
        post: Post,
        work: impl FnOnce(&mut Self, &mut Post) -> Result<()>,
    ) -> Result<bool> {
        self.change_post_with(post, true, work)
    }

    /// An edit that leaves the source alone need not read it, and it may have thousands of lines.
    pub fn change_post_with(
        &mut self,
        mut post: Post,
        may_change_source: bool,
        work: impl FnOnce(&mut Self, &mut Post) -> Result<()>,
    ) -> Result<bool> {
        let describe = |db, id| describe_with(db, id, may_change_source);
        let (row, before) = (post.clone(), describe(self.db, post.id)?);
        work(self, &mut post)?;
        if post != row {
            store::post::update(self.db, &post)?;
        }
        let changed = self.record_difference(
            Resource::Post,
            post.id,
            &before,
            &describe(self.db, post.id)?,
        )?;
        if changed {
            store::revision::bump(self.db, post.id, self.now)?;
        }
        Ok(changed)
    }

    pub fn record_new_post(&self, id: PostId) -> Result<()> {
        self.record(Resource::Post, id, Change::Created(describe(self.db, id)?))
    }

    /// Writes the row of a post that was just admitted, and enters it in the history.
    pub fn finish_post(&self, post: &Post) -> Result<()> {
        store::post::update(self.db, post)?;
        self.record_new_post(post.id)
    }

    pub fn apply_to_post(
        &self,
        post: &mut Post,
        change: PostEdit,
        thumbnail: Option<Option<Vec<u8>>>,
    ) -> Result<()> {
        if let Some(names) = &change.tags {
            store::tagging::set(self.db, post.id, &self.ensure_tags(names)?)?;
        }
        if let Some(sources) = &change.sources {
            store::post::set_sources(self.db, post.id, sources)?;
        }
        if let Some(others) = &change.relations {
            self.set_relations(post.id, others)?;
        }
        if let Some(notes) = &change.notes {
            notes.iter().try_for_each(Note::validate)?;
            store::post::set_notes(self.db, post.id, notes)?;
        }
        if let Some(jpeg) = thumbnail {
            store::post::set_custom_thumbnail(self.db, post.id, jpeg.as_deref())?;
        }
        if let Some(flags) = change.flags {
            post.flags = flags;
        }
        if let Some(description) = change.description {
            post.description = description;
        }
        post.safety = change.safety.unwrap_or(post.safety);
        Ok(())
    }

    fn set_relations(&self, id: PostId, others: &[PostId]) -> Result<()> {
        if others.contains(&id) {
            let message = "A post cannot be related to itself. Leave its own number out.";
            return Err(Problem::Cycle.of(Subject::Relation, message));
        }
        if let Some(other) = store::post::first_inactive(self.db, others)? {
            let message = format!("There is no post {other}. Leave it out of the relations.");
            return Err(Problem::NotFound.of(Subject::Relation, message));
        }
        store::post::set_relations(self.db, id, others)
    }
}

/// A post's properties, for the history. Each booru dialect picks its own checksum from them.
pub fn describe(db: &Db, id: PostId) -> Result<Properties> {
    describe_with(db, id, true)
}

fn describe_with(db: &Db, id: PostId, source: bool) -> Result<Properties> {
    #[derive(Serialize)]
    struct Fields<'a> {
        source: Option<&'a str>,
        description: Option<&'a str>,
        safety: Safety,
        sha1: Option<String>,
        blake3: Option<String>,
        flags: &'a [Flag],
        featured: bool,
        tags: Vec<String>,
        relations: Vec<PostId>,
        notes: &'a [Note],
        #[serde(skip_serializing_if = "Option::is_none")]
        turn: Option<Turn>,
        #[serde(skip_serializing_if = "Option::is_none")]
        taken: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        stars: Option<u8>,
    }
    let parts = PostParts {
        sources: source,
        notes: true,
        relations: true,
        ..PostParts::default()
    };
    let details = posts::stored_details(db, id, parts)?;
    let hashes = details.post.content.as_ref().map(|content| &content.hashes);
    Ok(properties(Fields {
        source: unless_empty(&details.sources.join("\n")),
        description: unless_empty(&details.post.description),
        safety: details.post.safety,
        sha1: hashes.map(|it| hex::encode(it.sha1)),
        blake3: hashes.map(|it| hex::encode(it.blake3)),
        flags: &details.post.flags,
        featured: store::reaction::current_feature(db)?.is_some_and(|it| it.post == id),
        tags: store::tag::names_on(db, id)?,
        relations: details.relations.iter().map(|other| other.id).collect(),
        notes: &details.notes,
        turn: details.post.turn.unless_none(),
        taken: details.post.taken.and_then(Taken::as_correction),
        stars: Some(details.post.stars).filter(|&stars| stars > 0),
    }))
}
