//! The web client's review of pairs, whose decisions can be undone.

use serde::{Deserialize, Serialize};

use super::relate;
use crate::{
    library::{
        CARD, Edit, Library,
        posts::{self, merge::PostMerge},
    },
    model::{
        Actor, Decision, Page, Pair, PostDetails, PostId, Privilege, Problem, Result, Subject,
        Undoable, Undone, Window,
    },
    store::{self, families::Families},
};

/// What one decision changed.
#[derive(Serialize, Deserialize)]
pub struct Review {
    pair: [PostId; 2],
    before: Families,
    after: Families,
    merge: Option<PostMerge>,
    made_relation: bool,
}

impl Library {
    /// The potential pairs of active posts, nearest first, each with its distance.
    pub fn pairs_to_review(
        &self,
        actor: &Actor,
        window: Window,
    ) -> Result<Page<(f32, Vec<PostDetails>)>> {
        self.require(actor, Privilege::PostsMerge)?;
        self.compare_new_posts(actor);
        self.view(|view| {
            let pairs = view.active_pairs()?;
            let shown = pairs.iter().skip(window.offset).take(window.limit);
            let load =
                |pair: &Pair| Ok((pair.distance, posts::load(view, actor, &pair.posts, CARD)?));
            Ok(Page {
                total: pairs.len() as u64,
                items: shown.map(load).collect::<Result<_>>()?,
            })
        })
    }

    /// Settles two active posts. A worse one is merged into the better, and alternates become
    /// related posts, which is how the booru APIs show them.
    pub fn review_pair(
        &self,
        actor: &Actor,
        pair @ [first, second]: [PostId; 2],
        decision: Decision,
    ) -> Result<Undoable> {
        self.require(actor, Privilege::PostsMerge)?;
        self.write(actor, |edit| {
            posts::active(edit.db, first)?;
            posts::active(edit.db, second)?;
            if first == second {
                let message = "A post cannot be compared with itself. Name two different posts.";
                return Err(Problem::Cycle.of(Subject::Post, message));
            }
            let before = Families::read(edit.db, &pair)?;
            relate(edit.db, first, second, decision)?;
            let mut review = Review {
                pair,
                after: before.read_again(edit.db)?,
                before,
                merge: None,
                made_relation: decision == Decision::Alternates && edit.set_related(pair, true)?,
            };
            if decision == Decision::Better {
                review.merge = Some(edit.absorb(second, first)?);
                let reason = format!("Compared with post {first}.");
                edit.trash(posts::existing(edit.db, second)?, Some(reason))?;
            }
            edit.keep_for_undo(&[Privilege::PostsMerge], 2, review)
        })
    }
}

impl Review {
    pub fn undo(&self, edit: &mut Edit) -> Result<Undone> {
        let mut is_complete = true;
        if let Some(merge) = &self.merge {
            let undone = merge.undo(edit)?;
            if undone.count == 0 {
                return Ok(undone);
            }
            is_complete = undone.is_complete;
        }
        let is_unrelated = self.made_relation && edit.set_related(self.pair, false)?;
        let is_unsettled = self.before.write_back(edit.db, &self.after)?;
        Ok(match self.merge.is_some() || is_unrelated || is_unsettled {
            true => Undone {
                count: 2,
                is_complete: is_complete && is_unsettled,
            },
            false => Undone::NOTHING,
        })
    }
}

impl Edit<'_> {
    /// Says whether that changed anything.
    fn set_related(&mut self, [a, b]: [PostId; 2], is_related: bool) -> Result<bool> {
        self.change_post(posts::existing(self.db, a)?, |edit, _| match is_related {
            true => store::post::relate(edit.db, a, b),
            false => store::post::unrelate(edit.db, a, b),
        })
    }
}
