//! Facts about a library as a whole.

use std::path::{self, PathBuf};

use super::{Library, posts};
use crate::{
    model::{Actor, Feature, PostDetails, PostParts, Privilege, Result, Statistics},
    store,
};

/// What an actor may know of the library. A visitor to a private one learns nothing.
#[derive(Default)]
pub struct Info {
    pub post_count: u64,
    /// The bytes of the active posts.
    pub disk_usage: u64,
    pub featured: Option<(Feature, PostDetails)>,
}

impl Library {
    pub fn statistics(&self, actor: &Actor) -> Result<Statistics> {
        self.require(actor, Privilege::LibraryManage)?;
        self.view(actor, |view| view.statistics())
    }

    /// The library's absolute path, if the actor may know the server's folders.
    pub fn data_folder(&self, actor: &Actor) -> Option<PathBuf> {
        let may_know = self.allows(actor, Privilege::LibraryManage);
        path::absolute(self.root()).ok().filter(|_| may_know)
    }

    pub fn info(&self, actor: &Actor) -> Result<Info> {
        if !self.allows(actor, Privilege::PostsList) {
            return Ok(Info::default());
        }
        self.view(actor, |view| {
            let feature = store::reaction::current_feature(view.db)?
                .filter(|_| self.allows(actor, Privilege::PostsViewFeatured));
            let id = feature.as_ref().map(|it| it.post);
            Ok(Info {
                post_count: view.post_count(),
                disk_usage: view.disk_usage(),
                featured: feature
                    .zip(posts::load(view, actor, id.as_slice(), PostParts::ALL)?.pop()),
            })
        })
    }
}
