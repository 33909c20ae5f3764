//! Settling what posts are to each other, and reading that back.

pub mod copies;
pub mod groups;
pub mod pixel_hashes;
pub mod review;
pub mod scan;

use super::{
    Edit, Library,
    posts::{self, file_refs},
};
use crate::{
    model::{
        Actor, Decision, FileRef, Pair, PairEdit, PostId, PostState, Privilege, Relationship,
        Result, Sha256,
    },
    search::View,
    store::{self, Db, duplicates},
};

/// A file's relatives among the posts in some states.
#[derive(Default)]
pub struct Relatives {
    pub own: Sha256,
    pub king: Sha256,
    pub is_king_in_states: bool,
    pub has_king_bytes: bool,
    pub duplicates: Vec<Sha256>,
    /// Here and below, one post stands for each group of duplicates: its king, if that is there.
    pub alternates: Vec<Sha256>,
    pub unrelated: Vec<Sha256>,
    pub potential: Vec<Sha256>,
}

impl Library {
    pub fn relatives(
        &self,
        actor: &Actor,
        files: &[FileRef],
        states: &[PostState],
    ) -> Result<Vec<Relatives>> {
        self.require(actor, Privilege::PostsList)?;
        self.compare_new_posts(actor);
        self.view(actor, |view| {
            files
                .iter()
                .map(|&file| relatives(view, file, states))
                .collect()
        })
    }

    /// Applies decisions in order, all or none.
    pub fn decide_pairs(&self, actor: &Actor, pair_edits: &[PairEdit]) -> Result<()> {
        self.require(actor, Privilege::PostsMerge)?;
        // A pair that is found after its decision might outlive it.
        self.compare_new_posts(actor);
        self.write(actor, |edit| {
            pair_edits
                .iter()
                .try_for_each(|pair_edit| edit.decide_pair(pair_edit))
        })
    }

    /// Makes each file in turn the king of its duplicates.
    pub fn set_kings(&self, actor: &Actor, files: &[FileRef]) -> Result<()> {
        self.change_groups(actor, files, duplicates::replace_king)
    }

    /// Forgets every potential pair that the files' groups are in.
    pub fn drop_potentials(&self, actor: &Actor, files: &[FileRef]) -> Result<()> {
        self.change_groups(actor, files, |db, king, _| {
            duplicates::drop_pairs_of(db, king)
        })
    }

    /// `change` is given the king of each file's post, and that post.
    fn change_groups(
        &self,
        actor: &Actor,
        files: &[FileRef],
        change: fn(&Db, PostId, PostId) -> Result<()>,
    ) -> Result<()> {
        self.require(actor, Privilege::PostsMerge)?;
        self.compare_new_posts(actor);
        self.write(actor, |Edit { db, .. }| {
            for &file in files {
                if let Some(post) = file_refs::find(db, file)? {
                    change(db, duplicates::king(db, post.id)?, post.id)?;
                }
            }
            Ok(())
        })
    }
}

impl Edit<'_> {
    fn decide_pair(&mut self, pair_edit: &PairEdit) -> Result<()> {
        let (a, b) = (
            self.find_or_insert(pair_edit.files[0])?.id,
            self.find_or_insert(pair_edit.files[1])?.id,
        );
        if a == b {
            return Ok(());
        }
        relate(self.db, a, b, pair_edit.decision)?;
        // Whether each post gives what it has to the other.
        let gives = match pair_edit.decision {
            Decision::Same => [pair_edit.merge; 2],
            Decision::Better => [false, pair_edit.merge],
            _ => [false; 2],
        };
        for (side, (from, to)) in [(a, b), (b, a)].into_iter().enumerate() {
            if gives[side] {
                self.hand_on(
                    from,
                    to,
                    pair_edit.trash[side] && !pair_edit.trash[1 - side],
                )?;
            } else if pair_edit.trash[side] {
                self.require(Privilege::PostsDelete)?;
            }
        }
        for (side, (post, other)) in [(a, b), (b, a)].into_iter().enumerate() {
            let post = posts::existing(self.db, post)?;
            if pair_edit.trash[side] && post.state == PostState::Active {
                self.trash(post, Some(format!("Compared with post {other}.")))?;
            }
        }
        Ok(())
    }
}

/// Records a decision on two posts. It never takes more from it than it says: that a post beats a
/// lesser member of a group says nothing of that group's king.
fn relate(db: &Db, a: PostId, b: PostId, decision: Decision) -> Result<()> {
    let kings @ [king_a, king_b] = [duplicates::king(db, a)?, duplicates::king(db, b)?];
    let family = |post| duplicates::family(db, post);
    let absorb = |loser, winner| {
        duplicates::join_families(db, family(loser)?, family(winner)?)?;
        duplicates::replace_king(db, loser, winner)
    };
    if decision != Decision::Potential {
        duplicates::drop_pair(db, kings)?;
    }
    match decision {
        Decision::Potential => duplicates::propose(
            db,
            &Pair {
                posts: kings,
                bits: 0,
                distance: 0.0,
            },
        )
        .map(drop),
        Decision::Unrelated => duplicates::set_unrelated(db, family(a)?, family(b)?),
        Decision::Alternates if king_a == king_b => {
            let lesser = if b == king_b { a } else { b };
            duplicates::join_families(db, duplicates::separate(db, lesser)?, family(king_a)?)
        }
        Decision::Alternates => duplicates::join_families(db, family(b)?, family(a)?),
        Decision::Better if king_a == b => duplicates::replace_king(db, b, a),
        Decision::Better | Decision::Same if king_a == king_b => Ok(()),
        Decision::Same if a == king_a && b != king_b => absorb(a, king_b),
        Decision::Better | Decision::Same => {
            if b != king_b {
                duplicates::separate(db, b)?;
            }
            absorb(b, king_a)
        }
    }
}

fn relatives(view: &View, file: FileRef, states: &[PostState]) -> Result<Relatives> {
    let post = match file {
        FileRef::Hash(own) if file_refs::with_hash(view.db, &own)?.is_none() => {
            return Ok(Relatives {
                own,
                king: own,
                ..Relatives::default()
            });
        }
        _ => file_refs::find_all(view.db, &[file])?.remove(0),
    };
    let king_id = duplicates::king(view.db, post.id)?;
    // A post whose king is hidden passes for its own.
    let king = store::post::find(view.db, king_id)?.unwrap_or_else(|| post.clone());
    let list = |relationship| {
        let mut found = duplicates::relatives(view.db, king_id, relationship)?;
        found.retain(|&(_, other)| other != post.id && view.is_in(other, states));
        if relationship != Relationship::Duplicate {
            found.dedup_by_key(|&mut (king, _)| king);
        }
        store::search::hydrus::hashes(view.db, &Vec::from_iter(found.iter().map(|it| it.1)))
    };
    Ok(Relatives {
        own: post.sha256,
        king: king.sha256,
        is_king_in_states: states.contains(&king.state),
        has_king_bytes: king.state.has_bytes(),
        duplicates: list(Relationship::Duplicate)?,
        alternates: list(Relationship::Alternate)?,
        unrelated: list(Relationship::Unrelated)?,
        potential: list(Relationship::Potential)?,
    })
}
