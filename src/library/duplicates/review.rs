//! The web client's decisions on posts that look alike, which can be undone.

use serde::{Deserialize, Serialize};

use super::{groups::LARGEST_GROUP, relate};
use crate::{
    library::{
        Edit, Library,
        posts::{self, merge::PostMerge},
    },
    model::{Actor, Decision, PostId, Privilege, Problem, Result, Subject, Undoable, Undone},
    store::{self, families::Families},
};

/// What the decisions of one edit changed.
#[derive(Serialize, Deserialize)]
pub struct Reviews(pub(super) Vec<Review>);

/// What one decision changed.
#[derive(Serialize, Deserialize)]
pub struct Review {
    posts: Vec<PostId>,
    before: Families,
    after: Families,
    merges: Vec<PostMerge>,
    /// Those that became related to the first.
    related: Vec<PostId>,
}

impl Library {
    /// Settles active posts. With [`Decision::Better`] the others are merged into the first.
    /// Alternates become related to it, which is how the booru APIs show them.
    pub fn review_group(
        &self,
        actor: &Actor,
        ids: Vec<PostId>,
        decision: Decision,
    ) -> Result<Undoable> {
        self.require(actor, Privilege::PostsMerge)?;
        if ids.len() > LARGEST_GROUP {
            let message = format!("A group has at most {LARGEST_GROUP} posts. Settle it in parts.");
            return Err(Problem::Invalid.of(Subject::Request, message));
        }
        self.write(actor, |edit| {
            for (at, &id) in ids.iter().enumerate() {
                posts::active(edit.db, id)?;
                if ids[..at].contains(&id) {
                    let message = "A post cannot be compared with itself. Name different posts.";
                    return Err(Problem::Cycle.of(Subject::Post, message));
                }
            }
            let count = ids.len() as u64;
            let review = edit.review(ids, decision)?;
            edit.keep_for_undo(&[Privilege::PostsMerge], count, Reviews(vec![review]))
        })
    }
}

impl Reviews {
    pub fn undo(&self, edit: &mut Edit) -> Result<Undone> {
        let mut all = Undone {
            count: 0,
            is_complete: true,
        };
        for review in self.0.iter().rev() {
            let undone = review.undo(edit)?;
            all.count += undone.count;
            all.is_complete &= undone.is_complete;
        }
        Ok(all)
    }
}

impl Review {
    fn undo(&self, edit: &mut Edit) -> Result<Undone> {
        let (mut restored, mut is_complete) = (0, true);
        for merge in self.merges.iter().rev() {
            let undone = merge.undo(edit)?;
            restored += usize::from(undone.count > 0);
            is_complete &= undone.is_complete;
        }
        if restored < self.merges.len() {
            return Ok(Undone {
                count: (restored + restored.min(1)) as u64,
                is_complete: false,
            });
        }
        let mut has_changed = restored > 0;
        for &other in &self.related {
            has_changed |= edit.set_related([self.posts[0], other], false)?;
        }
        let is_unsettled = self.before.write_back(edit.db, &self.after)?;
        Ok(match has_changed || is_unsettled {
            true => Undone {
                count: self.posts.len() as u64,
                is_complete: is_complete && is_unsettled,
            },
            false => Undone::NOTHING,
        })
    }
}

impl Edit<'_> {
    /// Takes two or more different active posts.
    pub(super) fn review(&mut self, ids: Vec<PostId>, decision: Decision) -> Result<Review> {
        let (first, before) = (ids[0], Families::read(self.db, &ids)?);
        // That one is the best says all there is to say of the others.
        let leaders = if decision == Decision::Better {
            1
        } else {
            ids.len()
        };
        for (at, &a) in ids.iter().enumerate().take(leaders) {
            (ids[at + 1..].iter()).try_for_each(|&b| relate(self.db, a, b, decision))?;
        }
        let after = before.read_again(self.db)?;
        let (mut merges, mut related) = (Vec::new(), Vec::new());
        for &other in &ids[1..] {
            if decision == Decision::Better {
                merges.push(self.absorb(other, first)?);
                let reason = format!("Compared with post {first}.");
                self.trash(posts::existing(self.db, other)?, Some(reason))?;
            } else if decision == Decision::Alternates && self.set_related([first, other], true)? {
                related.push(other);
            }
        }
        Ok(Review {
            posts: ids,
            before,
            after,
            merges,
            related,
        })
    }

    /// Says whether that changed anything.
    fn set_related(&mut self, [a, b]: [PostId; 2], is_related: bool) -> Result<bool> {
        self.change_post(posts::existing(self.db, a)?, |edit, _| match is_related {
            true => store::post::relate(edit.db, a, b),
            false => store::post::unrelate(edit.db, a, b),
        })
    }
}
