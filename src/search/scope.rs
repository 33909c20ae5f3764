//! The part of the library that someone sees. A view with a scope has no other posts or tags.

use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
    time::{Duration, Instant},
};

use parking_lot::Mutex;
use roaring::{MultiOps, RoaringBitmap};

use super::{
    View,
    filter::{Leaf, PostSearch},
    index::{Index, Mark},
};
use crate::{
    model::{Limit, PostId, PostState, Result, TagId, TagSummary, UserId},
    store::{
        search::{
            changes::Position,
            rows::{Field, Trait},
        },
        seen,
    },
};

/// A limit such as `taken:today` changes with no write.
const FRESH: Duration = Duration::from_secs(60);
const MOST_KEPT: usize = 16;

/// What decides someone's scope.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sight {
    /// A post must match them all.
    pub limits: Vec<Limit>,
    /// Who `special:fav` is about in those.
    pub user: Option<UserId>,
    /// The uploaders whose private posts are seen. `None` stands for posts that have none.
    pub private_of: Vec<Option<UserId>>,
}

pub struct Scope {
    /// In any state.
    posts: Arc<RoaringBitmap>,
    active: RoaringBitmap,
    has_limit: bool,
    is_everything: bool,
    /// It takes a pass over the posts' tags, which most requests can do without.
    tags: OnceLock<SeenTags>,
}

struct SeenTags {
    ids: RoaringBitmap,
    /// By id, as are the summaries, which are made only for tags whose usages differ.
    usages: Vec<u32>,
    summaries: Vec<OnceLock<Arc<TagSummary>>>,
}

/// The scopes that were last asked for.
#[derive(Default)]
pub struct Scopes(Mutex<HashMap<Sight, Kept>>);

#[derive(Clone)]
struct Kept {
    scope: Arc<Scope>,
    position: Position,
    tag_changes: u64,
    time: Instant,
}

impl Scope {
    fn tags(&self, index: &Index) -> &SeenTags {
        self.tags.get_or_init(|| {
            let usages = self.usages(index);
            let used = |usages: &[u32]| {
                let ids = (0..).zip(usages).filter(|&(_, &count)| count > 0);
                index.tags.with_implied(&ids.map(|(id, _)| id).collect())
            };
            // Without a limit, only what private posts alone have is hidden.
            let ids = match self.has_limit {
                true => used(&usages),
                false => {
                    let hidden = index.posts.all() - &*self.posts;
                    index.tags.ids() - (used(&index.taggings.tally(&hidden)) - used(&usages))
                }
            };
            let summaries = usages.iter().map(|_| OnceLock::new()).collect();
            SeenTags {
                ids,
                usages,
                summaries,
            }
        })
    }

    /// It counts the posts that are seen or those that are not, whichever are fewer.
    fn usages(&self, index: &Index) -> Vec<u32> {
        let (hidden, all) = (index.posts.active() - &self.active, index.tags.usages());
        let is_mostly_seen = hidden.len() < self.active.len();
        let mut tally = index.taggings.tally(if is_mostly_seen {
            &hidden
        } else {
            &self.active
        });
        tally.resize(all.len(), 0);
        if is_mostly_seen {
            tally
                .iter_mut()
                .zip(all)
                .for_each(|(count, all)| *count = all - *count);
        }
        tally
    }
}

impl Clone for Scopes {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.0.lock().clone()))
    }
}

impl View<'_> {
    /// Runs `work` on the part of this view that is in sight. SQL sees no more of it either.
    pub fn narrowed<T>(
        &self,
        sight: Option<&Sight>,
        work: impl FnOnce(&View) -> Result<T>,
    ) -> Result<T> {
        let scope = seen::within(None, || sight.map(|it| self.scope_of(it)).transpose())?;
        let view = View {
            scope: scope.as_deref().filter(|it| !it.is_everything),
            ..*self
        };
        seen::within(view.seen_posts(), || work(&view))
    }

    fn scope_of(&self, sight: &Sight) -> Result<Arc<Scope>> {
        let Index {
            position,
            tag_changes,
            scopes,
            ..
        } = self.index;
        let old = scopes.0.lock().get(sight).cloned();
        if let Some(old) = &old
            && old.position == *position
            && old.time.elapsed() < FRESH
        {
            return Ok(old.scope.clone());
        }
        let posts = self.posts_in(sight)?;
        let active = &posts & self.index.posts.active();
        // Most writes change neither, and then the tags need not be counted again.
        let is_same = |old: &Kept| {
            old.tag_changes == *tag_changes
                && !old.scope.is_everything
                && *old.scope.posts == posts
                && old.scope.active == active
        };
        let scope = match old.filter(is_same) {
            Some(old) => old.scope,
            None => Arc::new(Scope {
                is_everything: sight.limits.is_empty() && posts == self.index.posts.all(),
                posts: Arc::new(posts),
                active,
                has_limit: !sight.limits.is_empty(),
                tags: OnceLock::new(),
            }),
        };
        let mut kept = scopes.0.lock();
        kept.insert(
            sight.clone(),
            Kept {
                scope: scope.clone(),
                position: *position,
                tag_changes: *tag_changes,
                time: Instant::now(),
            },
        );
        if kept.len() > MOST_KEPT {
            let oldest = kept.values().map(|it| it.time).min();
            kept.retain(|_, it| Some(it.time) != oldest);
        }
        Ok(scope)
    }

    fn posts_in(&self, sight: &Sight) -> Result<RoaringBitmap> {
        let private = self.index.posts.marked(Mark::Trait(Trait::Private));
        let uploaders = self.index.posts.column(Field::Uploader);
        let is_hidden = |&post: &u32| {
            let uploader = uploaders.get(post).map(|id| UserId(id as u32));
            !sight.private_of.contains(&uploader)
        };
        let mut posts =
            self.index.posts.all() - RoaringBitmap::from_iter(private.iter().filter(is_hidden));
        for limit in &sight.limits {
            // One that cannot be read shows nothing.
            let Ok(search) = self.parse_limit(limit, sight.user) else {
                return Ok(RoaringBitmap::new());
            };
            posts &= self.matches(&PostSearch {
                states: PostState::ALL.to_vec(),
                ..search
            })?;
        }
        Ok(posts)
    }

    /// Every active post of the view, in the order that a limit asks for.
    pub fn in_order_of(&self, limit: &Limit, user: Option<UserId>) -> PostSearch {
        let whole = View {
            scope: None,
            ..*self
        };
        let sorts = seen::within(None, || whole.parse_limit(limit, user)).map(|it| it.sorts);
        PostSearch {
            states: vec![PostState::Active],
            filter: Leaf::Posts(self.active().clone()).into(),
            sorts: sorts.unwrap_or_default(),
        }
    }

    /// In any state. `None` is all of them.
    pub fn seen_posts(&self) -> Option<Arc<RoaringBitmap>> {
        self.scope.map(|scope| scope.posts.clone())
    }

    pub fn is_whole(&self) -> bool {
        self.scope.is_none()
    }

    pub fn has_limit(&self) -> bool {
        self.scope.is_some_and(|scope| scope.has_limit)
    }

    /// The active posts. Every list and count starts from these, or from [`Self::in_states`].
    pub fn active(&self) -> &RoaringBitmap {
        self.scope
            .map_or(self.index.posts.active(), |scope| &scope.active)
    }

    pub(super) fn in_states(&self, states: &[PostState]) -> RoaringBitmap {
        let in_state = |&state| self.index.posts.marked(Mark::State(state));
        let posts = states.iter().map(in_state).union();
        match self.scope {
            Some(scope) => posts & &*scope.posts,
            None => posts,
        }
    }

    pub fn is_in(&self, post: PostId, states: &[PostState]) -> bool {
        let has = |&state| self.index.posts.marked(Mark::State(state)).contains(post.0);
        states.iter().any(has) && self.scope.is_none_or(|scope| scope.posts.contains(post.0))
    }

    pub(super) fn tag_ids(&self) -> &RoaringBitmap {
        self.scope
            .map_or(self.index.tags.ids(), |scope| &scope.tags(self.index).ids)
    }

    /// By tag: how many active posts have it stored.
    pub(super) fn usages(&self) -> &[u32] {
        self.scope.map_or(self.index.tags.usages(), |scope| {
            &scope.tags(self.index).usages
        })
    }

    /// `None` for one that only hidden posts have.
    pub fn tag(&self, id: TagId) -> Option<&Arc<TagSummary>> {
        let is_seen = self.scope.is_none() || self.tag_ids().contains(id.0);
        self.known_tag(id).filter(|_| is_seen)
    }

    /// A tag that the viewer has been given or has named, whether or not a post of theirs has it.
    pub fn known_tag(&self, id: TagId) -> Option<&Arc<TagSummary>> {
        let whole = self.index.tags.get(id)?;
        let Some(seen) = self.scope.map(|scope| scope.tags(self.index)) else {
            return Some(whole);
        };
        let usages = *seen.usages.get(id.0 as usize)?;
        if usages == whole.usages {
            return Some(whole);
        }
        let summary = || {
            Arc::new(TagSummary {
                usages,
                ..(**whole).clone()
            })
        };
        Some(seen.summaries[id.0 as usize].get_or_init(summary))
    }
}
