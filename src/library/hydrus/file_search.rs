//! Searches in the Hydrus syntax: for files, for their totals and for potential duplicates.

use std::time::{Duration, Instant};

use rand::seq::IndexedRandom;

use crate::{
    library::{Library, tags::foreign::find_by_spelling},
    model::{Actor, Key, Pair, PostId, PostState, Privilege, Problem, Result, Sha256, Subject},
    search::hydrus::{
        Census, FileQuery, FileSort, Finder, PairOrder, PairSearch, keep_first_cluster,
    },
    store::search::hydrus as rows,
};

/// How long a request may spend on decoding pictures to compare their pixels.
const PIXEL_PATIENCE: Duration = Duration::from_secs(20);

/// Which of the pairs that a search finds are wanted.
#[derive(Clone, Copy)]
pub enum Batch {
    AtMost(usize),
    /// The first, and all that a chain of pairs links to it.
    Cluster,
}

impl Library {
    /// All that a query finds. One with no terms finds nothing.
    pub fn search_files(
        &self,
        actor: &Actor,
        key: &Key,
        query: &FileQuery,
        sort: FileSort,
        ascending: bool,
    ) -> Result<Vec<PostId>> {
        self.require(actor, Privilege::PostsList)?;
        if query.terms.is_empty() {
            return Ok(Vec::new());
        }
        self.require_searchable(actor, key, &query.required_tags())?;
        if query.is_about_pairs() {
            self.compare_new_posts(actor);
        }
        if sort == FileSort::PixelHash {
            let posts = self.find(actor, |finder| finder.unlimited(query))?;
            self.learn_pixels(&Vec::from_iter(posts.iter().map(PostId)))?;
        }
        let found = self.find(actor, |finder| finder.files(query, sort, ascending))?;
        self.note_search(key, &found);
        Ok(found)
    }

    /// The hashes of posts that an operation has given the caller, in the same order.
    pub fn hashes_of(&self, posts: &[PostId]) -> Result<Vec<Sha256>> {
        self.store.read(|db| rows::hashes(db, posts))
    }

    /// `deleted` are the states of the posts that were deleted from the query's domain.
    pub fn census(
        &self,
        actor: &Actor,
        key: &Key,
        query: &FileQuery,
        deleted: Vec<PostState>,
    ) -> Result<Census> {
        self.require(actor, Privilege::PostsList)?;
        if !query.terms.is_empty() {
            self.require_searchable(actor, key, &query.required_tags())?;
        }
        self.compare_new_posts(actor);
        self.find(actor, |finder| finder.census(query, deleted))
    }

    /// In no order. The first post of each meets the search's first query.
    pub fn potential_pairs(&self, actor: &Actor, search: &PairSearch) -> Result<Vec<Pair>> {
        self.require(actor, Privilege::PostsList)?;
        self.compare_new_posts(actor);
        let pairs = self.find(actor, |finder| finder.pairs(search))?;
        let Some(wanted) = search.same_pixels else {
            return Ok(pairs);
        };
        let candidates = self.view(actor, |view| {
            let alike = pairs.iter().filter(|pair| view.has_one_shape(pair));
            Ok(Vec::from_iter(alike.flat_map(|pair| pair.posts)))
        })?;
        self.learn_pixels(&candidates)?;
        self.store.read(|db| {
            let mut kept = Vec::new();
            for pair in pairs {
                kept.extend((rows::have_same_pixels(db, pair.posts)? == wanted).then_some(pair));
            }
            Ok(kept)
        })
    }

    pub fn pair_batch(
        &self,
        actor: &Actor,
        search: &PairSearch,
        order: PairOrder,
        ascending: bool,
        batch: Batch,
    ) -> Result<Vec<Pair>> {
        let mut pairs = self.potential_pairs(actor, search)?;
        self.view(actor, |view| {
            view.sort_pairs(&mut pairs, order, ascending);
            Ok(())
        })?;
        match batch {
            Batch::AtMost(most) => pairs.truncate(most),
            Batch::Cluster => keep_first_cluster(&mut pairs),
        }
        Ok(pairs)
    }

    /// A post of a random pair, and then all those that it makes a pair with.
    pub fn random_potentials(&self, actor: &Actor, search: &PairSearch) -> Result<Vec<PostId>> {
        let pairs = self.potential_pairs(actor, search)?;
        let Some(first) = pairs.choose(&mut rand::rng()).map(|pair| pair.posts[0]) else {
            return Ok(Vec::new());
        };
        let own = pairs.iter().filter(|pair| pair.posts.contains(&first));
        let others = own
            .flat_map(|pair| pair.posts)
            .filter(|&post| post != first);
        Ok([first].into_iter().chain(others).collect())
    }

    fn find<T>(&self, actor: &Actor, work: impl FnOnce(&Finder) -> Result<T>) -> Result<T> {
        self.view(actor, |view| {
            work(&Finder {
                view,
                viewer: actor.user_id(),
                find_tag: find_by_spelling,
            })
        })
    }

    /// Sees that the posts have their pixel hashes. What it learns is kept even if time runs out.
    fn learn_pixels(&self, posts: &[PostId]) -> Result<()> {
        let (start, lacking) = (
            Instant::now(),
            self.store.read(|db| rows::lacking_pixel_hash(db, posts))?,
        );
        if !lacking.is_empty() {
            self.store.require_writable()?;
        }
        for (done, &post) in lacking.iter().enumerate() {
            if start.elapsed() > PIXEL_PATIENCE || self.is_stopping() {
                let message = format!(
                    "The pixels of {} files have yet to be read. Ask again to go on, or narrow the search.",
                    lacking.len() - done
                );
                return Err(Problem::Unavailable.of(Subject::Query, message));
            }
            self.learn_pixel_hash(post)?;
        }
        Ok(())
    }
}
