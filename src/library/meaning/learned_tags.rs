//! Suggested tags, a person's verdicts on them, and the tags that are added without asking.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    library::{CARD, Edit, Library, posts, tags},
    model::{
        Actor, Page, PostDetails, PostId, PostState, Privilege, Problem, Result, Subject, TagId,
        TagOrigin, TagSummary, Undoable, Undone, Window,
    },
    store::{self, guesses},
};

/// An automatic tag is added from this confidence on.
const SURE_ENOUGH: f32 = 0.9;
const MOST_SUGGESTED: usize = 20;
/// So many of the newest tags are suggested by their names even before the task has come to them.
const FRESH_NAMES: usize = 8;

pub struct SuggestedTags {
    /// Best first, each with its confidence.
    pub lacking: Vec<(Arc<TagSummary>, f32)>,
    /// Those that the post was given without asking, and that no one has confirmed.
    pub guessed: Vec<Arc<TagSummary>>,
}

pub struct LikelyPosts {
    /// Best first, each with its confidence.
    pub page: Page<(PostDetails, f32)>,
    pub is_automatic: bool,
    /// How many posts were given the tag without asking.
    pub guessed: u64,
}

/// What verdicts on a tag changed.
#[derive(Serialize, Deserialize)]
pub struct TagVerdicts {
    tag: TagId,
    changes: Vec<Verdict>,
}

#[derive(Serialize, Deserialize)]
struct Verdict {
    post: PostId,
    is_accepted: bool,
    was_guessed: bool,
    was_rejected: bool,
}

impl Library {
    pub fn suggested_tags(&self, actor: &Actor, post: PostId) -> Result<SuggestedTags> {
        self.require(actor, Privilege::PostsView)?;
        self.require(actor, Privilege::PostsEditTags)?;
        self.name_if_possible(&self.view(actor, |view| Ok(view.newest_tags(FRESH_NAMES)))?);
        self.view(actor, |view| {
            posts::active(view.db, post)?;
            let lacking = view.suggested_tags(post)?.into_iter().take(MOST_SUGGESTED);
            let guessed = guesses::on_post(view.db, post)?.into_iter();
            Ok(SuggestedTags {
                lacking: lacking
                    .filter_map(|(tag, confidence)| Some((view.tag(tag)?.clone(), confidence)))
                    .collect(),
                guessed: guessed.filter_map(|tag| view.tag(tag).cloned()).collect(),
            })
        })
    }

    pub fn likely_posts(&self, actor: &Actor, name: &str, window: Window) -> Result<LikelyPosts> {
        self.require(actor, Privilege::PostsList)?;
        self.require(actor, Privilege::PostsEditTags)?;
        let tag = self.view(actor, |view| tags::seen(view, name))?;
        self.name_if_possible(&[tag]);
        self.view(actor, |view| {
            let found = view.likely_posts(tag)?;
            let shown = found.iter().skip(window.offset).take(window.limit);
            let (ids, confidences): (Vec<_>, Vec<_>) = shown.copied().unzip();
            let guessed = guesses::posts_with(view.db, tag)?;
            Ok(LikelyPosts {
                page: Page {
                    total: found.len() as u64,
                    items: posts::load(view, actor, &ids, CARD)?
                        .into_iter()
                        .zip(confidences)
                        .collect(),
                },
                is_automatic: guesses::automatic_tags(view.db)?.contains(&tag),
                guessed: store::post_lists::in_state(view.db, &guessed, PostState::Active)?.len()
                    as u64,
            })
        })
    }

    /// Examples teach without names, so a failure is only logged.
    fn name_if_possible(&self, tags: &[TagId]) {
        if let Err(error) = self.encode_missing_names(tags) {
            tracing::warn!("{error}");
        }
    }

    /// Gives a tag to some posts, and remembers that others are not to have it. That confirms or
    /// takes off a guess. A tag that a person gave stays.
    pub fn judge_tag(
        &self,
        actor: &Actor,
        name: &str,
        accepted: &[PostId],
        rejected: &[PostId],
    ) -> Result<Undoable> {
        let privileges = [Privilege::PostsEditTags, Privilege::PostsBulkEditTags];
        let privileges = &privileges[..(accepted.len() + rejected.len()).clamp(1, 2)];
        privileges
            .iter()
            .try_for_each(|&it| self.require(actor, it))?;
        let refused = roaring::RoaringBitmap::from_iter(rejected.iter().map(|it| it.0));
        if let Some(post) = accepted.iter().find(|it| refused.contains(it.0)) {
            let message = format!("Post {post} cannot be both accepted and rejected. Choose one.");
            return Err(Problem::Invalid.of(Subject::Request, message));
        }
        self.view(actor, |view| tags::seen(view, name))?;
        self.write(actor, |edit| {
            let (tag, mut changes) = (tags::existing(edit.db, name)?, Vec::new());
            for (ids, is_accepted) in [(accepted, true), (rejected, false)] {
                for post in store::post_lists::in_state(edit.db, ids, PostState::Active)? {
                    changes.extend(edit.judge(post, tag, is_accepted)?);
                }
            }
            if guesses::automatic_tags(edit.db)?.contains(&tag) {
                edit.want_indexing()?;
            }
            edit.keep_for_undo(
                privileges,
                changes.len() as u64,
                TagVerdicts { tag, changes },
            )
        })
    }

    /// Has a tag added wherever it is nearly sure, or no longer.
    pub fn set_automatic(&self, actor: &Actor, name: &str, is_on: bool) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        self.write(actor, |edit| {
            guesses::set_automatic(edit.db, tags::existing(edit.db, name)?, is_on)?;
            edit.want_indexing()
        })
    }

    /// Switches that off, and takes the tag off the posts where it is a guess. Returns how many.
    pub fn take_back_guesses(&self, actor: &Actor, name: &str) -> Result<u64> {
        self.require(actor, Privilege::LibraryManage)?;
        self.write(actor, |edit| {
            let tag = tags::existing(edit.db, name)?;
            guesses::set_automatic(edit.db, tag, false)?;
            let posts = guesses::posts_with(edit.db, tag)?;
            for &post in &posts {
                edit.retag_back(post, &[], &[tag])?;
            }
            Ok(posts.len() as u64)
        })
    }

    /// Adds each automatic tag wherever it is nearly sure, and returns how often.
    pub fn add_automatic_tags(&self, is_wanted: impl Fn() -> bool) -> Result<u64> {
        let mut added = 0;
        for tag in self.store.read(guesses::automatic_tags)? {
            while is_wanted()
                && let count @ 1.. = self.guess_some(tag)?
            {
                added += count;
            }
        }
        Ok(added)
    }

    fn guess_some(&self, tag: TagId) -> Result<u64> {
        let likely = self.view(&Actor::OWNER, |view| view.likely_posts(tag))?;
        let sure = Vec::from_iter(
            likely
                .iter()
                .filter(|it| it.1 >= SURE_ENOUGH)
                .map(|it| it.0),
        );
        if sure.is_empty() {
            return Ok(0);
        }
        self.write(&Actor::OWNER, |edit| {
            // A person may have said no meanwhile.
            let is_on = guesses::automatic_tags(edit.db)?.contains(&tag);
            let (rejected, mut added) = (guesses::rejections(edit.db, tag)?, 0);
            for post in sure
                .into_iter()
                .filter(|it| is_on && !rejected.contains(it.0))
            {
                added += edit.guess_tag(post, tag)?.added.len() as u64;
            }
            Ok(added)
        })
    }
}

impl Edit<'_> {
    /// `None` if it changes nothing.
    fn judge(&self, post: PostId, tag: TagId, is_accepted: bool) -> Result<Option<Verdict>> {
        self.require_may_change(post)?;
        let was_guessed = guesses::on_post(self.db, post)?.contains(&tag);
        if !was_guessed && store::tag::ids_on(self.db, post)?.contains(&tag) {
            return Ok(None);
        }
        let is_news = guesses::set_rejected(self.db, post, tag, !is_accepted)?;
        match is_accepted {
            true => self.retag(post, &[tag], &[])?,
            false => self.retag_back(post, &[], &[tag])?,
        };
        Ok((is_accepted || is_news || was_guessed).then_some(Verdict {
            post,
            is_accepted,
            was_guessed,
            was_rejected: is_news == is_accepted,
        }))
    }
}

impl TagVerdicts {
    /// A post whose tagging has been changed again stays as it is.
    pub fn undo(&self, edit: &Edit) -> Result<Undone> {
        let (tag, mut count) = (self.tag, 0);
        if store::tag::many(edit.db, &[tag])?.is_empty() {
            return Ok(Undone::NOTHING);
        }
        for verdict in &self.changes {
            let post = verdict.post;
            if store::tag::ids_on(edit.db, post)?.contains(&tag) != verdict.is_accepted {
                continue;
            }
            match (verdict.is_accepted, verdict.was_guessed) {
                (true, true) => store::tagging::set_origin(edit.db, post, tag, TagOrigin::Guess)?,
                (true, false) => drop(edit.retag_back(post, &[], &[tag])?),
                (false, true) => drop(edit.guess_tag(post, tag)?),
                (false, false) => {}
            }
            guesses::set_rejected(edit.db, post, tag, verdict.was_rejected)?;
            count += 1;
        }
        Ok(Undone {
            count,
            is_complete: count == self.changes.len() as u64,
        })
    }
}
