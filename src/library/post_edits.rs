//! Creating, editing and merging posts.

use serde::Serialize;

use super::{
    Admission, Arrival, Edit, Library, Merge,
    access::any_present,
    admission::default_flags,
    history::{properties, unless_empty},
    posts,
};
use crate::{
    media::{self, Source},
    model::{
        Actor, Change, Error, Flag, HashKind, Media, Note, Post, PostDetails, PostId, PostParts,
        PostState, Privilege, Problem, Properties, Resource, Result, Safety, Subject, TagName,
        Version,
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
    fn take_thumbnail(&mut self) -> Result<Option<Option<Vec<u8>>>> {
        let shrink = |file: Staged| {
            (file.size > 0)
                .then(|| media::small_picture(Source::file(file.path())))
                .transpose()
        };
        self.thumbnail.take().map(shrink).transpose()
    }
}

impl Library {
    /// Adds a post, or revives the one that had these bytes, with the given values.
    pub fn create_post(
        &self,
        actor: &Actor,
        mut values: PostEdit,
        anonymous: bool,
        parts: PostParts,
    ) -> Result<PostDetails> {
        self.require_upload(actor, anonymous)?;
        let content = values.content.take().ok_or_else(|| {
            let message = "A post needs a file. Send `content`, `contentToken` or `contentUrl`.";
            Problem::Missing.of(Subject::Content, message)
        })?;
        let (arrival, thumbnail) = (self.examine(content)?, values.take_thumbnail()?);
        // A duplicate is refused only after the commit, which mends its file.
        let uploader = Actor {
            user: actor.user.clone().filter(|_| !anonymous),
            ..*actor
        };
        let outcome = self.write(&uploader, |edit| {
            let mut post = match edit.admit(arrival, true)? {
                Admission::Duplicate(id) | Admission::Unwanted(id) => {
                    return Ok(Err(duplicate(id)));
                }
                Admission::Added(post) => {
                    // A Hydrus client may have tagged these bytes before they arrived.
                    let earlier = store::tag::names_on(edit.db, post.id)?;
                    values
                        .tags
                        .get_or_insert_default()
                        .extend(earlier.iter().filter_map(|it| it.parse().ok()));
                    // Likewise with URLs.
                    let urls = store::post::sources(edit.db, post.id)?;
                    if let Some(sources) = &mut values.sources {
                        let lacking: Vec<_> = urls
                            .into_iter()
                            .filter(|url| !sources.contains(url))
                            .collect();
                        sources.extend(lacking);
                    }
                    post
                }
                Admission::Revived(post) => {
                    values.tags.get_or_insert_default();
                    values.sources.get_or_insert_default();
                    values.description.get_or_insert_default();
                    values.relations.get_or_insert_default();
                    values.notes.get_or_insert_default();
                    post
                }
            };
            edit.apply_to_post(&mut post, values, Some(thumbnail.flatten()))?;
            edit.finish_post(&post)?;
            Ok(Ok(post.id))
        })?;
        self.load_post(actor, outcome?, parts)
    }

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
        let arrival = change.content.take().map(|it| self.examine(it));
        let arrival = arrival.transpose()?;
        let thumbnail = change.take_thumbnail()?;
        self.write(actor, |edit| {
            let post = posts::active(edit.db, id)?;
            post.revision.expect(version)?;
            let changed = edit.change_post(post, |edit, post| {
                if let Some(arrival) = arrival {
                    edit.replace_content(post, arrival)?;
                }
                edit.apply_to_post(post, change, thumbnail)
            })?;
            // Of two edits with the same version only one may win, even if it changes nothing.
            if !changed {
                store::revision::bump(edit.db, id, edit.now)?;
            }
            Ok(())
        })?;
        self.load_post(actor, id, parts)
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
            let (mut from, mut into) = (
                posts::active(edit.db, merge.remove)?,
                posts::active(edit.db, merge.into)?,
            );
            from.revision.expect(merge.remove_version)?;
            into.revision.expect(merge.into_version)?;
            if from.id == into.id {
                let message = "A post cannot be merged with itself. Name two different posts.";
                return Err(Problem::Cycle.of(Subject::Post, message));
            }
            store::post::merge(edit.db, from.id, into.id)?;
            if replace_content
                && let (Some(winner), Some(loser)) = (from.content.clone(), into.content.clone())
            {
                store::post::swap_contents(edit.db, from.id, into.id)?;
                follow_content(&mut into, &winner.media);
                follow_content(&mut from, &loser.media);
                store::post::update(edit.db, &into)?;
            }
            store::revision::bump(edit.db, into.id, edit.now)?;
            edit.record(Resource::Post, from.id, Change::Merged(into.id.to_string()))?;
            edit.move_to_trash(from, Some(format!("Merged into post {}.", into.id)))
        })?;
        self.load_post(actor, merge.into, parts)
    }
}

impl Edit<'_> {
    /// Runs an edit of one post and writes its row. If anything that the history keeps has
    /// changed, the post gets a new version and an entry there, and this returns true.
    pub(super) fn change_post(
        &mut self,
        mut post: Post,
        work: impl FnOnce(&mut Self, &mut Post) -> Result<()>,
    ) -> Result<bool> {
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

    pub(super) fn record_new_post(&self, id: PostId) -> Result<()> {
        self.record(Resource::Post, id, Change::Created(describe(self.db, id)?))
    }

    /// Gives a post other bytes. Its old ones stay with its history while the trash keeps things.
    pub(super) fn replace_content(&mut self, post: &mut Post, arrival: Arrival) -> Result<()> {
        let holder =
            store::content::post_with_hash(self.db, HashKind::Sha256, &arrival.hashes.sha256)?;
        if holder == Some(post.id) {
            return self.mend(post, arrival);
        }
        let holder = holder.map(|id| posts::existing(self.db, id)).transpose()?;
        if let Some(other) = holder
            .as_ref()
            .filter(|other| other.state == PostState::Active)
        {
            return Err(duplicate(other.id));
        }
        follow_content(post, &arrival.media);
        let (old, new) = (
            store::post::content_id(self.db, post.id)?,
            self.keep(arrival)?,
        );
        match holder {
            // No post can be left without content, so the one that had these bytes takes the old.
            Some(other) => {
                store::post::swap_contents(self.db, post.id, other.id)?;
                self.move_to_trash(other, Some(format!("Replaced in post {}.", post.id)))
            }
            None => {
                store::post::set_content(self.db, post.id, new)?;
                store::content::keep_as_former(self.db, old, post.id, self.now)
            }
        }
    }

    fn apply_to_post(
        &self,
        post: &mut Post,
        change: PostEdit,
        thumbnail: Option<Option<Vec<u8>>>,
    ) -> Result<()> {
        if let Some(names) = &change.tags {
            store::tag::set_on(self.db, post.id, &self.ensure_tags(names)?)?;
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

/// Updates what a post says of its content, when that is replaced.
pub(super) fn follow_content(post: &mut Post, media: &Media) {
    let same_sound = post
        .content
        .as_ref()
        .is_some_and(|old| old.media.has_audio == media.has_audio);
    let same_kind = post
        .content
        .as_ref()
        .is_some_and(|old| old.media.kind == media.kind);
    if !(same_sound && same_kind) {
        post.flags = default_flags(media);
    }
    post.taken = media.taken.or(post.taken);
}

fn duplicate(id: PostId) -> Error {
    let message = format!("This file is already post {id}. Edit that post in its place.");
    Problem::Duplicate(id).of(Subject::Content, message)
}

/// A post's properties, for the history. Each booru dialect picks its own checksum from them.
pub(super) fn describe(db: &Db, id: PostId) -> Result<Properties> {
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
    }
    let parts = PostParts {
        sources: true,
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
    }))
}
