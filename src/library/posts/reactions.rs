//! Scoring, favouring and featuring posts. None of them is an edit, so none changes a version.

use super::edits::describe;
use crate::{
    library::{Library, posts, privileges::signed_in},
    model::{
        Actor, PostDetails, PostId, PostParts, Privilege, Problem, Resource, Result, Score, Subject,
    },
    store,
};

impl Library {
    pub fn score_post(
        &self,
        actor: &Actor,
        id: PostId,
        score: Score,
        parts: PostParts,
    ) -> Result<PostDetails> {
        self.require(actor, Privilege::PostsScore)?;
        self.write(actor, |edit| {
            posts::active(edit.db, id)?;
            store::reaction::set_score(edit.db, id, signed_in(actor)?, score)
        })?;
        self.edited_post(actor, id, parts)
    }

    pub fn favorite_post(
        &self,
        actor: &Actor,
        id: PostId,
        favorite: bool,
        parts: PostParts,
    ) -> Result<PostDetails> {
        self.require(actor, Privilege::PostsFavorite)?;
        self.write(actor, |edit| {
            posts::active(edit.db, id)?;
            store::reaction::set_favorite(
                edit.db,
                id,
                signed_in(actor)?,
                favorite.then_some(edit.now),
            )
        })?;
        self.edited_post(actor, id, parts)
    }

    pub fn feature_post(&self, actor: &Actor, id: PostId, parts: PostParts) -> Result<PostDetails> {
        self.require(actor, Privilege::PostsFeature)?;
        self.write(actor, |edit| {
            posts::active(edit.db, id)?;
            if store::reaction::current_feature(edit.db)?.is_some_and(|it| it.post == id) {
                let message = format!("Post {id} is featured already. Choose another.");
                return Err(Problem::Exists.of(Subject::Feature, message));
            }
            let before = describe(edit.db, id)?;
            store::reaction::add_feature(edit.db, id, actor.user_id(), edit.now)?;
            edit.record_difference(Resource::Post, id, &before, &describe(edit.db, id)?)
        })?;
        self.edited_post(actor, id, parts)
    }

    pub fn featured_post(&self, actor: &Actor, parts: PostParts) -> Result<Option<PostDetails>> {
        self.require(actor, Privilege::PostsViewFeatured)?;
        self.view(actor, |view| {
            let id = store::reaction::current_feature(view.db)?.map(|it| it.post);
            Ok(posts::load(view, actor, id.as_slice(), parts)?.pop())
        })
    }
}
