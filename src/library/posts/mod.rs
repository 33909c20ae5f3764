//! Reading and searching posts.

pub mod bulk_edits;
pub mod bulk_undo;
pub mod comments;
pub mod content;
pub mod conversion;
mod corrections;
pub mod edits;
pub mod exporting;
pub mod file_refs;
mod file_secrets;
pub mod files;
pub mod gallery;
pub mod merge;
pub mod page;
pub mod privacy;
pub mod reactions;
pub mod replaced_files;
pub mod tiles;
pub mod towns;
mod trash;
pub mod trash_review;
pub mod zip_downloads;

use super::Library;
use crate::{
    media::{self, Source},
    model::{
        Actor, Error, HashKind, Page, Post, PostDetails, PostId, PostParts, PostState, Privilege,
        Problem, Result, Subject, Window,
    },
    search::View,
    store::{self, Db, Staged, seen},
};

/// What a search by picture found.
pub struct Lookalikes {
    /// The post with the very same bytes.
    pub exact: Option<PostDetails>,
    /// Other posts, nearest first, each with its distance from 0 to 1.
    pub similar: Vec<(PostDetails, f32)>,
    /// Why the file has no picture to compare.
    pub warning: Option<String>,
}

impl Library {
    pub fn posts(
        &self,
        actor: &Actor,
        query: &str,
        window: Window,
        parts: PostParts,
    ) -> Result<Page<PostDetails>> {
        self.require(actor, Privilege::PostsList)?;
        self.view(actor, |view| {
            view.posts(query, self.searcher(actor), window)?
                .load(|ids| load(view, actor, ids, parts))
        })
    }

    /// Every match, read and handed over a batch at a time so that memory stays flat.
    pub fn each_post(
        &self,
        actor: &Actor,
        query: &str,
        parts: PostParts,
        mut visit: impl FnMut(Vec<PostDetails>) -> Result<()>,
    ) -> Result<()> {
        self.require(actor, Privilege::PostsList)?;
        let found = self.view(actor, |view| {
            view.posts(query, self.searcher(actor), Window::ALL)
        })?;
        for batch in found.items.chunks(500) {
            let mut posts = self.view(actor, |view| load(view, actor, batch, parts))?;
            posts.retain(|it| it.post.state == PostState::Active);
            visit(posts)?;
        }
        Ok(())
    }

    pub fn post(&self, actor: &Actor, id: PostId, parts: PostParts) -> Result<PostDetails> {
        self.require(actor, Privilege::PostsView)?;
        self.load_post(actor, id, parts)
    }

    /// An active post, for an operation whose own privilege has been checked.
    pub(in crate::library) fn load_post(
        &self,
        actor: &Actor,
        id: PostId,
        parts: PostParts,
    ) -> Result<PostDetails> {
        self.view(actor, |view| load_active(view, actor, id, parts))
    }

    /// The posts before and after this one, in the order of a search.
    pub fn posts_around(
        &self,
        actor: &Actor,
        id: PostId,
        query: &str,
        parts: PostParts,
    ) -> Result<[Option<PostDetails>; 2]> {
        self.require(actor, Privilege::PostsList)?;
        self.view(actor, |view| {
            active(view.db, id)?;
            let (previous, next) = view.around(query, self.searcher(actor), id)?;
            let load =
                |id: Option<PostId>| load(view, actor, id.as_slice(), parts).map(|mut it| it.pop());
            Ok([load(previous)?, load(next)?])
        })
    }

    pub fn reverse_search(
        &self,
        actor: &Actor,
        file: &Staged,
        parts: PostParts,
    ) -> Result<Lookalikes> {
        self.require(actor, Privilege::PostsReverseSearch)?;
        // What is not a picture looks like nothing, but it may still be an exact match.
        let (probe, warning) = match media::probe(Source::file(file.path())) {
            Ok(Some(probe)) => (Some(probe), None),
            Ok(None) => (
                None,
                Some("No picture can be read from this file. Try another.".to_owned()),
            ),
            Err(error) if matches!(error.problem, Problem::Unsupported | Problem::Invalid) => {
                (None, Some(error.message))
            }
            Err(error) => return Err(error),
        };
        self.view(actor, |view| {
            let exact =
                store::content::post_with_hash(view.db, HashKind::Sha256, &file.hashes.sha256)?;
            let similar = probe
                .map(|probe| view.similar(&probe))
                .transpose()?
                .unwrap_or_default();
            let (ids, distances): (Vec<_>, Vec<_>) = similar
                .into_iter()
                .filter(|&(id, _)| Some(id) != exact)
                .unzip();
            let exact = load(view, actor, exact.as_slice(), parts)?.pop();
            Ok(Lookalikes {
                warning: warning.clone(),
                exact: exact.filter(|it| it.post.state == PostState::Active),
                similar: load(view, actor, &ids, parts)?
                    .into_iter()
                    .zip(distances)
                    .collect(),
            })
        })
    }

    /// The reply to an edit of a post, even if the edit has moved that out of the actor's sight.
    pub(in crate::library) fn edited_post(
        &self,
        actor: &Actor,
        id: PostId,
        parts: PostParts,
    ) -> Result<PostDetails> {
        self.view(actor, |view| {
            if !view.is_in(id, PostState::ALL) {
                seen::add(id);
            }
            load_active(view, actor, id, parts)
        })
    }
}

/// The posts that exist among `ids`, in that order and in any state.
pub fn load(
    view: &View,
    actor: &Actor,
    ids: &[PostId],
    parts: PostParts,
) -> Result<Vec<PostDetails>> {
    let mut posts = store::post_details::load(view.db, ids, parts, actor.user_id())?;
    let blacklisted = view.blacklisted(ids, actor)?;
    for details in &mut posts {
        details.is_blacklisted = blacklisted.contains(details.post.id.0);
        details.score = view.score_of(details.post.id);
        if parts.tags {
            details.tags = view.tags_on(details.post.id);
        }
    }
    Ok(posts)
}

fn load_active(view: &View, actor: &Actor, id: PostId, parts: PostParts) -> Result<PostDetails> {
    let found = load(view, actor, &[id], parts)?.pop();
    found
        .filter(|it| it.post.state == PostState::Active)
        .ok_or_else(|| absent(id))
}

/// A post's details without its tags, for use inside a write, where there is no index.
pub fn stored_details(db: &Db, id: PostId, parts: PostParts) -> Result<PostDetails> {
    store::post_details::load(db, &[id], parts, None)?
        .pop()
        .ok_or_else(|| absent(id))
}

/// A post in any state.
pub fn existing(db: &Db, id: PostId) -> Result<Post> {
    store::post::find(db, id)?.ok_or_else(|| absent(id))
}

pub fn active(db: &Db, id: PostId) -> Result<Post> {
    let found = store::post::find(db, id)?.filter(|post| post.state == PostState::Active);
    found.ok_or_else(|| absent(id))
}

pub fn absent(id: PostId) -> Error {
    Problem::NotFound.of(Subject::Post, format!("There is no post {id}."))
}
