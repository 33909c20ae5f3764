//! Operations on comments.

use crate::{
    library::{Library, posts, privileges::signed_in},
    model::{
        Actor, Comment, CommentId, Page, PostId, Privilege, Problem, Result, Score, Subject,
        Version, Window,
    },
    search,
    store::{self, Db},
};

impl Library {
    pub fn comments(&self, actor: &Actor, query: &str, window: Window) -> Result<Page<Comment>> {
        self.require(actor, Privilege::CommentsList)?;
        self.read(actor, |db| {
            let page = search::comments(db, query, actor.zone(), window)?;
            page.load(|ids| store::comment::many(db, ids, actor.user_id()))
        })
    }

    pub fn comment(&self, actor: &Actor, id: CommentId) -> Result<Comment> {
        self.require(actor, Privilege::CommentsView)?;
        self.read(actor, |db| existing(db, actor, id))
    }

    pub fn create_comment(&self, actor: &Actor, post: PostId, text: &str) -> Result<Comment> {
        self.require(actor, Privilege::CommentsCreate)?;
        self.write(actor, |edit| {
            posts::active(edit.db, post)?;
            let id =
                store::comment::insert(edit.db, post, actor.user_id(), valid(text)?, edit.now)?;
            existing(edit.db, actor, id)
        })
    }

    pub fn update_comment(
        &self,
        actor: &Actor,
        id: CommentId,
        version: Option<Version>,
        text: &str,
    ) -> Result<Comment> {
        self.write(actor, |edit| {
            let privileges = [Privilege::CommentsEditOwn, Privilege::CommentsEditAny];
            self.editable_comment(edit.db, actor, id, privileges)?
                .revision
                .expect(version)?;
            store::comment::set_text(edit.db, id, valid(text)?)?;
            store::revision::bump(edit.db, id, edit.now)?;
            existing(edit.db, actor, id)
        })
    }

    pub fn delete_comment(
        &self,
        actor: &Actor,
        id: CommentId,
        version: Option<Version>,
    ) -> Result<()> {
        self.write(actor, |edit| {
            let privileges = [Privilege::CommentsDeleteOwn, Privilege::CommentsDeleteAny];
            self.editable_comment(edit.db, actor, id, privileges)?
                .revision
                .expect(version)?;
            store::comment::delete(edit.db, id)
        })
    }

    pub fn score_comment(&self, actor: &Actor, id: CommentId, score: Score) -> Result<Comment> {
        self.require(actor, Privilege::CommentsScore)?;
        self.write(actor, |edit| {
            existing(edit.db, actor, id)?;
            store::comment::set_score(edit.db, id, signed_in(actor)?, score)?;
            existing(edit.db, actor, id)
        })
    }

    /// The comment, if the actor has the privilege for their own or for anyone's, as the case is.
    fn editable_comment(
        &self,
        db: &Db,
        actor: &Actor,
        id: CommentId,
        [own, any]: [Privilege; 2],
    ) -> Result<Comment> {
        if self.allows(actor, any) {
            return existing(db, actor, id);
        }
        self.require(actor, own)?;
        let comment = existing(db, actor, id)?;
        let author = comment.author.as_ref().map(|user| user.id);
        if author.is_none() || author != actor.user_id() {
            self.require(actor, any)?;
        }
        Ok(comment)
    }
}

fn existing(db: &Db, actor: &Actor, id: CommentId) -> Result<Comment> {
    let absent = || Problem::NotFound.of(Subject::Comment, format!("There is no comment {id}."));
    store::comment::many(db, &[id], actor.user_id())?
        .pop()
        .ok_or_else(absent)
}

fn valid(text: &str) -> Result<&str> {
    if text.trim().is_empty() {
        return Err(Problem::Invalid.of(Subject::Comment, "A comment needs some text."));
    }
    Ok(text)
}
