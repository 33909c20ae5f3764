//! Choosing the files of a ZIP download. `export::zip` writes it.

use std::{
    collections::VecDeque,
    sync::Arc,
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use super::{exporting::present_name, page::download_name};
use crate::{
    library::{Library, Outgoing, Selection, Served, SharedFile, posts, random_token},
    model::{
        Actor, Content, PostId, PostParts, PostState, Privilege, Problem, Result, Subject, Time,
        Window,
    },
};

const LIFETIME: Duration = Duration::from_secs(60 * 60);
const MOST_KEPT: usize = 32;

/// The posts that someone may download, and wants to.
pub struct ZipPlan {
    actor: Actor,
    /// The token of the share link that gives the files, if one does.
    link: Option<String>,
    pub posts: Vec<PostId>,
    /// Of the files that are not offline, in bytes.
    pub size: u64,
    pub offline: usize,
}

pub struct ZipEntry {
    pub post: PostId,
    /// Another entry may have the same.
    pub name: String,
    /// Its bytes, or why they cannot be had.
    pub file: Result<Outgoing>,
    pub modified: Time,
}

/// Plans by token, oldest first. A browser that saves a file cannot send credentials.
#[derive(Default)]
pub struct Kept(Mutex<VecDeque<(String, Instant, Arc<ZipPlan>)>>);

impl Library {
    pub fn plan_zip(&self, actor: &Actor, selection: Selection) -> Result<ZipPlan> {
        self.require(actor, Privilege::PostsList)?;
        self.require(actor, Privilege::PostsView)?;
        self.view(actor, |view| {
            let posts = match selection {
                Selection::Query(query) => {
                    view.posts(&query, self.searcher(actor), Window::ALL)?.items
                }
                Selection::Ids(mut ids) => {
                    let mut left = view.matches(&view.parse("", self.searcher(actor))?)?;
                    ids.retain(|it| left.remove(it.0));
                    ids
                }
            };
            let (size, offline) = view.size_and_offline(&posts);
            if posts.len() == offline {
                let message = match offline {
                    0 => "There are no such posts, so there is nothing to download.",
                    _ => "All of these files are offline. Bring their folder back first.",
                };
                return Err(Problem::NotFound.of(Subject::Post, message));
            }
            Ok(ZipPlan {
                actor: actor.clone(),
                link: None,
                posts,
                size,
                offline,
            })
        })
    }

    /// Keeps a plan for an hour at most, and returns its token.
    pub fn keep_zip(&self, plan: ZipPlan) -> String {
        let (token, mut kept) = (random_token(), self.zips.0.lock());
        if kept.len() == MOST_KEPT {
            kept.pop_front();
        }
        kept.push_back((token.clone(), Instant::now(), Arc::new(plan)));
        token
    }

    pub fn kept_zip(&self, token: &str) -> Result<Arc<ZipPlan>> {
        let mut kept = self.zips.0.lock();
        kept.retain(|(_, made, _)| made.elapsed() < LIFETIME);
        let found = kept
            .iter()
            .find(|it| constant_time_eq::constant_time_eq(it.0.as_bytes(), token.as_bytes()));
        let message = "This download has expired. Ask for it again.";
        found
            .map(|it| it.2.clone())
            .ok_or_else(|| Problem::NotFound.of(Subject::Content, message))
    }

    /// Visits the files of the posts that are still there, with no transaction open. They have
    /// their own names if the actor may see those, and otherwise their posts' numbers.
    pub fn each_zip_entry(
        &self,
        plan: &ZipPlan,
        mut visit: impl FnMut(ZipEntry) -> Result<()>,
    ) -> Result<()> {
        let sees_names = self.allows(&plan.actor, Privilege::PostsViewFileNames);
        for ids in plan.posts.chunks(100) {
            let batch = self.view(&plan.actor, |view| {
                posts::load(view, &plan.actor, ids, PostParts::default())
            })?;
            for post in batch.into_iter().map(|it| it.post) {
                let Some(content) = post.content.filter(|_| post.state == PostState::Active) else {
                    continue;
                };
                let (file, name) = match plan
                    .link
                    .as_ref()
                    .map(|token| self.shared_file(token, post.id, SharedFile::Download))
                {
                    Some(Ok((file, name))) => (Ok(file), name),
                    Some(Err(error)) => (Err(error), self.saved_name(post.id, &content, false)?),
                    None => {
                        let whole = |path| Outgoing {
                            served: Served::File(path, content.media.format),
                            blanks: Vec::new(),
                        };
                        (
                            self.original(&content).map(whole),
                            self.saved_name(post.id, &content, sees_names)?,
                        )
                    }
                };
                visit(ZipEntry {
                    post: post.id,
                    name,
                    file,
                    modified: post.modified.unwrap_or(post.revision.created),
                })?;
            }
        }
        Ok(())
    }

    /// The name under which to save a post's file: its own, or else its number.
    pub(in crate::library) fn saved_name(
        &self,
        post: PostId,
        content: &Content,
        is_own: bool,
    ) -> Result<String> {
        let name = self
            .store
            .read(|db| present_name(db, post, content))?
            .filter(|_| is_own);
        Ok(download_name(
            post,
            Some(content.media.format),
            name.as_slice(),
        ))
    }
}

impl ZipPlan {
    pub(in crate::library) fn of_link(guest: Actor, token: String, posts: Vec<PostId>) -> Self {
        Self {
            actor: guest,
            link: Some(token),
            posts,
            size: 0,
            offline: 0,
        }
    }

    /// A ZIP holds clock times, which are to be those of whoever unpacks it.
    pub fn clock(&self, time: Time) -> jiff::civil::DateTime {
        self.actor.zone().to_datetime(time.timestamp())
    }
}
