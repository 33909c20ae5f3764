//! Merging one post into another so that nothing is lost, and taking that back.

use std::{collections::HashSet, hash::Hash};

use serde::{Deserialize, Serialize};

use super::{content::lie_the_same_way, replaced_files::FileChange};
use crate::{
    library::{Edit, Library, ingest::annotate::time_taken, posts},
    model::{
        Actor, Change, Changed, NamedNote, Note, NoteConflict, NoteMerge, Post, PostDetails,
        PostId, PostParts, PostState, Privilege, Problem, Resource, Result, Safety, Subject, TagId,
        Taken, Time, Turn, Undoable, Undone, joined_descriptions,
    },
    store::{self, Db, handover::CopiedRow},
};

/// What a merge did to the post that stayed.
#[derive(Serialize, Deserialize)]
pub struct PostMerge {
    from: PostId,
    into: PostId,
    safety: Changed<Safety>,
    description: Changed<String>,
    inbox: Changed<(bool, Option<Time>)>,
    times: Changed<(Option<Taken>, Option<Time>)>,
    turn: Changed<Turn>,
    named_notes: Changed<Vec<NamedNote>>,
    // These are what it gained.
    tags: Vec<TagId>,
    removed_tags: Vec<String>,
    sources: Vec<String>,
    notes: Vec<Note>,
    rows: Vec<CopiedRow>,
    companions: Vec<PostId>,
    file: Option<FileChange>,
}

impl Library {
    /// Unlike [`Library::merge_posts`], which does as the booru APIs specify, it drops nothing.
    pub fn merge_posts_fully(
        &self,
        actor: &Actor,
        [from, into]: [PostId; 2],
        take_file: bool,
    ) -> Result<Undoable> {
        self.require(actor, Privilege::PostsMerge)?;
        self.write(actor, |edit| {
            let [removed, _] = to_merge(edit.db, [from, into])?;
            let mut merge = edit.absorb(from, into)?;
            edit.trash_merged(removed, into)?;
            if take_file {
                let content = store::post::content_id(edit.db, from)?;
                merge.file =
                    Some(edit.change_file(into, |edit, post| edit.switch_content(post, content))?);
            }
            edit.keep_for_undo(&[Privilege::PostsMerge], 2, merge)
        })
    }
}

/// Two different active posts.
pub fn to_merge(db: &Db, [from, into]: [PostId; 2]) -> Result<[Post; 2]> {
    let pair = [posts::active(db, from)?, posts::active(db, into)?];
    if from == into {
        let message = "A post cannot be merged with itself. Name two different posts.";
        return Err(Problem::Cycle.of(Subject::Post, message));
    }
    require_same_privacy(&pair[0], &pair[1])?;
    Ok(pair)
}

/// One way a merge would publish what was private, and the other way take a post from everyone else.
fn require_same_privacy(a: &Post, b: &Post) -> Result<()> {
    if a.is_private == b.is_private {
        return Ok(());
    }
    let [private, open] = if a.is_private {
        [a.id, b.id]
    } else {
        [b.id, a.id]
    };
    let message = format!(
        "Post {private} is private and post {open} is not. To merge them, first make both private, or neither."
    );
    Err(Problem::Invalid.of(Subject::Request, message))
}

impl Edit<'_> {
    pub fn trash_merged(&self, post: Post, into: PostId) -> Result<()> {
        self.record(Resource::Post, post.id, Change::Merged(into.to_string()))?;
        self.move_to_trash(post, Some(format!("Merged into post {into}.")))
    }

    /// Gives a post all that another has, which the caller then trashes, and records the gains.
    pub fn absorb(&mut self, from: PostId, into: PostId) -> Result<PostMerge> {
        let before = with_texts(self.db, into)?;
        let (tags, rows) = (
            store::tag::ids_on(self.db, into)?,
            store::handover::copied_rows(self.db, into)?,
        );
        let removed_tags = store::tagging::removed_names(self.db, into)?;
        let companions = store::stack::companions(self.db, from)?;
        self.hand_on(from, into, true)?;
        let after = with_texts(self.db, into)?;
        let (old, new) = (before.post, after.post);
        Ok(PostMerge {
            from,
            into,
            safety: Changed(old.safety, new.safety),
            inbox: Changed((old.inbox, old.archived), (new.inbox, new.archived)),
            times: Changed((old.taken, old.modified), (new.taken, new.modified)),
            turn: Changed(old.turn, new.turn),
            description: Changed(old.description, new.description),
            named_notes: Changed(before.named_notes, after.named_notes),
            tags: without(store::tag::ids_on(self.db, into)?, &tags),
            removed_tags: without(store::tagging::removed_names(self.db, into)?, &removed_tags),
            sources: without(after.sources, &before.sources),
            notes: notes_without(after.notes, &before.notes),
            rows: without(store::handover::copied_rows(self.db, into)?, &rows),
            companions,
            file: None,
        })
    }

    /// Gives a post what its duplicate has, and the stricter of their safeties. One that
    /// `is_leaving` gives up its comments and its places in pools too.
    pub fn hand_on(&mut self, from: PostId, to: PostId, is_leaving: bool) -> Result<()> {
        let (giver, mut taker) = (with_texts(self.db, from)?, with_texts(self.db, to)?);
        require_same_privacy(&giver.post, &taker.post)?;
        let texts =
            |notes: Vec<NamedNote>| notes.into_iter().map(|it| (it.name, it.text)).collect();
        let merge = NoteMerge {
            extends: true,
            conflict: NoteConflict::Rename,
        };
        for (name, text) in merge.changes(texts(taker.named_notes), texts(giver.named_notes)) {
            store::post::set_named_note(self.db, to, &NamedNote { name, text })?;
        }
        taker.notes.extend(notes_without(giver.notes, &taker.notes));
        let given = giver.post;
        self.change_post(taker.post, |edit, post| {
            if is_leaving {
                store::post::merge(edit.db, from, to)?;
            } else {
                store::post::share(edit.db, from, to)?;
            }
            store::post::set_notes(edit.db, to, &taker.notes)?;
            post.description = joined_descriptions(&post.description, &given.description);
            post.safety = post.safety.max(given.safety);
            post.taken = time_taken(post, given.taken.as_slice(), false);
            if let (Turn::None, Some(own), Some(other)) = (post.turn, &post.content, &given.content)
                && given.turn != Turn::None
                && post.is_still()
                && lie_the_same_way(edit.db, [own.id, other.id])?
            {
                post.turn = given.turn;
            }
            post.modified = post.modified.into_iter().chain(given.modified).min();
            if post.inbox && !given.inbox {
                (post.inbox, post.archived) = (false, Some(edit.now));
            }
            edit.add_sources(post, &giver.sources)
        })
        .map(drop)
    }
}

impl PostMerge {
    /// If the other post cannot come back, the one that stayed keeps all that it gained.
    pub fn undo(&self, edit: &mut Edit) -> Result<Undone> {
        if !posts::existing(edit.db, self.from)?.state.has_bytes() {
            return Ok(Undone::NOTHING);
        }
        let mut is_complete = match &self.file {
            Some(file) => file.undo(edit)?.is_complete,
            None => true,
        };
        let removed = posts::existing(edit.db, self.from)?;
        if removed.state == PostState::Trashed {
            edit.restore(removed)?;
        }
        store::stack::move_behind(edit.db, &self.companions, self.from)?;
        edit.retag_back(self.into, &[], &self.tags)?;
        for name in &self.removed_tags {
            store::tagging::unmark_removed(edit.db, self.into, name)?;
        }
        let kept = with_texts(edit.db, self.into)?;
        is_complete &= self.undo_named_notes(edit.db, &kept.named_notes)?;
        edit.change_post(kept.post, |edit, post| {
            let mut inbox = (post.inbox, post.archived);
            let mut times = (post.taken, post.modified);
            is_complete &= self.safety.revert(&mut post.safety)
                & self.description.revert(&mut post.description)
                & self.turn.revert(&mut post.turn)
                & self.inbox.revert(&mut inbox)
                & self.times.revert(&mut times);
            ((post.inbox, post.archived), (post.taken, post.modified)) = (inbox, times);
            store::post::set_sources(edit.db, post.id, &without(kept.sources, &self.sources))?;
            store::post::set_notes(edit.db, post.id, &notes_without(kept.notes, &self.notes))?;
            (self.rows.iter())
                .try_for_each(|row| store::handover::remove_copied_row(edit.db, post.id, row))
        })?;
        Ok(Undone {
            count: 2,
            is_complete,
        })
    }

    fn undo_named_notes(&self, db: &Db, present: &[NamedNote]) -> Result<bool> {
        let Changed(before, after) = &self.named_notes;
        let mut is_complete = true;
        for note in after.iter().filter(|note| !before.contains(note)) {
            match before.iter().find(|old| old.name == note.name) {
                _ if !present.contains(note) => is_complete = false,
                Some(old) => store::post::set_named_note(db, self.into, old)?,
                None => store::post::delete_named_note(db, self.into, &note.name)?,
            }
        }
        Ok(is_complete)
    }
}

fn with_texts(db: &Db, id: PostId) -> Result<PostDetails> {
    let parts = PostParts {
        sources: true,
        notes: true,
        ..PostParts::default()
    };
    posts::stored_details(db, id, parts)
}

pub fn without<T: Eq + Hash>(mut items: Vec<T>, others: &[T]) -> Vec<T> {
    let others = HashSet::<_>::from_iter(others);
    items.retain(|item| !others.contains(item));
    items
}

/// A point's last digit may change on its way through JSON, so notes are compared loosely.
fn notes_without(mut notes: Vec<Note>, others: &[Note]) -> Vec<Note> {
    let is_same = |a: &Note, b: &Note| {
        let (ours, theirs) = (a.polygon.as_flattened(), b.polygon.as_flattened());
        (&a.text, ours.len()) == (&b.text, theirs.len())
            && ours.iter().zip(theirs).all(|(x, y)| (x - y).abs() < 1e-9)
    };
    notes.retain(|note| !others.iter().any(|other| is_same(note, other)));
    notes
}
