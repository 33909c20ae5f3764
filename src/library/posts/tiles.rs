//! A search as the gallery shows it: in tiles, which several posts may share, by months and by folders.

use std::collections::HashMap;

use roaring::RoaringBitmap;

use crate::{
    library::{CARD, Library, posts},
    model::{Actor, Page, PostDetails, PostId, Privilege, Result, Window, fold, name_key},
    search::{Month, PostSearch, View},
    store,
};

/// Whether a raw file or a live photo's video shares its photograph's tile.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stacks {
    Shared,
    Apart,
}

pub struct Tile {
    pub details: PostDetails,
    /// The other posts that it stands for.
    pub companions: Vec<PostDetails>,
    /// If the search is sorted by date.
    pub month: Option<Month>,
}

impl Library {
    pub fn tiles(
        &self,
        actor: &Actor,
        query: &str,
        stacks: Stacks,
        window: Window,
    ) -> Result<Page<Tile>> {
        self.with_tiles(actor, query, stacks, |view, search| {
            view.run(search, window)?.load(|ids| {
                let pairs = match stacks {
                    Stacks::Shared => view.companions(ids, self.searcher(actor))?,
                    Stacks::Apart => Vec::new(),
                };
                let others = Vec::from_iter(pairs.iter().map(|&(_, post)| post));
                let mut others = posts::load(view, actor, &others, CARD)?;
                let month_of = view.month_of(search, actor.zone())?;
                let tile = |details: PostDetails| {
                    let id = details.post.id;
                    let companions = others.extract_if(.., |it| pairs.contains(&(id, it.post.id)));
                    Tile {
                        companions: companions.collect(),
                        month: month_of(id),
                        details,
                    }
                };
                Ok(posts::load(view, actor, ids, CARD)?
                    .into_iter()
                    .map(tile)
                    .collect())
            })
        })
    }

    /// Every result of a search, in its order.
    pub fn tile_ids(&self, actor: &Actor, query: &str, stacks: Stacks) -> Result<Vec<PostId>> {
        self.with_tiles(actor, query, stacks, |view, search| {
            Ok(view.run(search, Window::ALL)?.items)
        })
    }

    /// The tiles before and after a post.
    pub fn tiles_around(
        &self,
        actor: &Actor,
        id: PostId,
        query: &str,
        stacks: Stacks,
    ) -> Result<(Option<PostId>, Option<PostId>)> {
        self.require(actor, Privilege::PostsList)?;
        self.load_post(actor, id, Default::default())?;
        self.with_tiles(actor, query, stacks, |view, search| {
            view.neighbours(search, id)
        })
    }

    /// The posts that share the tiles of these.
    pub fn companions(&self, actor: &Actor, covers: &[PostId]) -> Result<Vec<PostId>> {
        self.require(actor, Privilege::PostsList)?;
        let pairs = self.view(actor, |view| view.companions(covers, self.searcher(actor)))?;
        Ok(pairs.into_iter().map(|(_, post)| post).collect())
    }

    /// How many tiles each month has, in the order of the search, if that is by date.
    pub fn months(&self, actor: &Actor, query: &str, stacks: Stacks) -> Result<Vec<(Month, u64)>> {
        self.with_tiles(actor, query, stacks, |view, search| {
            view.months(search, actor.zone())
        })
    }

    /// The folders right inside `parent` that results came from, in natural order.
    pub fn subfolders(
        &self,
        actor: &Actor,
        query: &str,
        stacks: Stacks,
        parent: &str,
    ) -> Result<Vec<Subfolder>> {
        self.require(actor, Privilege::PostsViewFileNames)?;
        let found = self.with_tiles(actor, query, stacks, |view, search| view.matches(search))?;
        let mut folders = HashMap::<String, RoaringBitmap>::new();
        self.store.read(|db| {
            store::file_name::each_folder(db, &found, |post, folder| {
                folders.entry(folder).or_default().insert(post);
            })
        })?;
        let mut folders = Vec::from_iter(folders);
        folders.sort_by_cached_key(|(path, _)| name_key(path.as_ref()));
        // `folder:` does not heed letter case, so neither does the tree.
        let parent = Vec::from_iter(parent.split('/').filter(|it| !it.is_empty()).map(fold));
        let mut children = HashMap::new();
        for (path, posts) in folders {
            let mut parts = path.split('/');
            if parts
                .by_ref()
                .take(parent.len())
                .map(fold)
                .eq(parent.iter().cloned())
                && let Some(name) = parts.next()
            {
                let child = children.entry(fold(name)).or_insert_with(|| Subfolder {
                    name: name.to_owned(),
                    posts: RoaringBitmap::new(),
                    has_folders: false,
                });
                child.posts |= posts;
                child.has_folders |= parts.next().is_some();
            }
        }
        let mut children = Vec::from_iter(children.into_values());
        children.sort_by_cached_key(|it| name_key(it.name.as_ref()));
        Ok(children)
    }

    fn with_tiles<T>(
        &self,
        actor: &Actor,
        query: &str,
        stacks: Stacks,
        work: impl FnOnce(&View, &PostSearch) -> Result<T>,
    ) -> Result<T> {
        self.require(actor, Privilege::PostsList)?;
        self.view(actor, |view| {
            let search = view.parse(query, self.searcher(actor))?;
            match stacks {
                Stacks::Shared => work(view, &view.stacked(search)?),
                Stacks::Apart => work(view, &search),
            }
        })
    }
}

pub struct Subfolder {
    pub name: String,
    /// Those from it, or from any folder inside it.
    pub posts: RoaringBitmap,
    pub has_folders: bool,
}
