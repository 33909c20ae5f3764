//! Taking back a bulk edit. What the latest ones changed is held in memory.

use std::collections::{HashSet, VecDeque};

use parking_lot::Mutex;
use roaring::RoaringBitmap;

use crate::{
    library::{Edit, Library, posts},
    model::{
        Actor, PoolId, PostId, PostState, Privilege, Problem, Result, Safety, Subject, TagId, Time,
        UserId,
    },
    store,
};

const MOST_EDITS: usize = 200;
/// Older edits are forgotten once all together have made this many changes: some 20 MB.
const MOST_CHANGES: usize = 1_000_000;

/// Random, so that an id from before a restart does not name another edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct BulkEditId(pub u32);

/// What one edit really changed.
pub struct Trail {
    time: Time,
    /// Whether the post gained the tag, or lost it. One post's entries are together.
    pub taggings: Vec<(PostId, TagId, bool)>,
    /// Before and after.
    pub safeties: Vec<(PostId, Safety, Safety)>,
    /// Whether it was in the inbox, and when it had left that.
    pub inboxes: Vec<(PostId, bool, Option<Time>)>,
    pub joined: Option<(PoolId, Vec<PostId>)>,
    /// With their positions.
    pub left: Option<(PoolId, Vec<(PostId, i64)>)>,
    pub trashed: Vec<PostId>,
}

impl Trail {
    pub fn new(time: Time) -> Self {
        Self {
            time,
            taggings: Vec::new(),
            safeties: Vec::new(),
            inboxes: Vec::new(),
            joined: None,
            left: None,
            trashed: Vec::new(),
        }
    }

    /// The post of each change.
    fn posts(&self) -> impl Iterator<Item = PostId> {
        let joined = self.joined.iter().flat_map(|(_, posts)| posts);
        let left = self.left.iter().flat_map(|(_, places)| places);
        (self.taggings.iter().map(|it| it.0))
            .chain(self.safeties.iter().map(|it| it.0))
            .chain(self.inboxes.iter().map(|it| it.0))
            .chain(left.map(|it| it.0))
            .chain(joined.chain(&self.trashed).copied())
    }

    pub fn post_count(&self) -> u64 {
        self.posts().map(|id| id.0).collect::<RoaringBitmap>().len()
    }
}

struct Record {
    id: BulkEditId,
    user: Option<UserId>,
    /// Those that the edit took, and that undoing it takes too.
    privileges: Vec<Privilege>,
    changes: usize,
    trail: Trail,
}

/// Newest first.
#[derive(Default)]
pub struct Records(Mutex<VecDeque<Record>>);

impl Records {
    pub fn keep(&self, actor: &Actor, privileges: Vec<Privilege>, trail: Trail) -> BulkEditId {
        let record = Record {
            id: BulkEditId(rand::random_range(1..=u32::MAX)),
            user: actor.user_id(),
            privileges,
            changes: trail.posts().count(),
            trail,
        };
        let (id, mut changes) = (record.id, record.changes);
        let mut records = self.0.lock();
        records.truncate(MOST_EDITS - 1);
        records.retain(|older| {
            changes += older.changes;
            changes <= MOST_CHANGES
        });
        records.push_front(record);
        id
    }

    fn take(&self, actor: &Actor, id: BulkEditId) -> Result<Record> {
        let mut records = self.0.lock();
        let is_wanted = |record: &Record| record.id == id && record.user == actor.user_id();
        let place = records.iter().position(is_wanted);
        place.and_then(|at| records.remove(at)).ok_or_else(|| {
            let message = "That edit cannot be undone. It has been already, or it is someone \
                else's, or it is too old. The history shows what it changed.";
            Problem::NotFound.of(Subject::Request, message)
        })
    }
}

impl Library {
    /// Reverses what an edit of this user's changed, and says how many posts that changes.
    /// What has been changed again since stays as it is now.
    pub fn undo_bulk_edit(&self, actor: &Actor, id: BulkEditId) -> Result<u64> {
        let record = self.undo.take(actor, id)?;
        let outcome = self.write(actor, |edit| {
            let mut privileges = record.privileges.iter();
            privileges.try_for_each(|&privilege| edit.require(privilege))?;
            edit.reverse(&record.trail)
        });
        if outcome.is_err() {
            self.undo.0.lock().push_front(record);
        }
        outcome
    }
}

impl Edit<'_> {
    fn reverse(&self, trail: &Trail) -> Result<u64> {
        let mut changed = Vec::new();
        for &id in &trail.trashed {
            let post = posts::existing(self.db, id)?;
            if post.state == PostState::Trashed && post.removed == Some(trail.time) {
                self.restore(post)?;
                changed.push(id);
            }
        }
        for &(id, inbox, archived) in &trail.inboxes {
            let mut post = posts::existing(self.db, id)?;
            if post.inbox != inbox {
                (post.inbox, post.archived) = (inbox, archived);
                store::post::update(self.db, &post)?;
                changed.push(id);
            }
        }
        for &(id, before, after) in &trail.safeties {
            let mut post = posts::existing(self.db, id)?;
            if post.safety == after {
                self.set_safety(&mut post, before)?;
                changed.push(id);
            }
        }
        changed.extend(self.reverse_taggings(&trail.taggings)?);
        if let Some((pool, ids)) = &trail.joined {
            changed.extend(self.leave_pool(*pool, ids)?.iter().map(|it| it.0));
        }
        if let Some((pool, places)) = &trail.left
            && !store::pool::many(self.db, &[*pool])?.is_empty()
        {
            changed.extend(self.join_pool(*pool, places)?);
        }
        changed.sort_unstable();
        changed.dedup();
        Ok(changed.len() as u64)
    }

    /// Returns the posts that changed. A tag that has been deleted since does not come back.
    fn reverse_taggings(&self, taggings: &[(PostId, TagId, bool)]) -> Result<Vec<PostId>> {
        let tags: HashSet<_> = taggings.iter().map(|&(_, tag, _)| tag).collect();
        let rows = store::tag::many(self.db, &Vec::from_iter(tags))?;
        let existing: HashSet<_> = rows.iter().map(|row| row.id).collect();
        let mut changed = Vec::new();
        for entries in taggings.chunk_by(|a, b| a.0 == b.0) {
            let tags = |gained: bool| -> Vec<_> {
                let chosen = entries.iter().filter(|it| it.2 == gained).map(|it| it.1);
                chosen.filter(|tag| existing.contains(tag)).collect()
            };
            let post = entries[0].0;
            let done = self.retag(post, &tags(false), &tags(true))?;
            changed.extend((done != Default::default()).then_some(post));
        }
        Ok(changed)
    }
}
