//! Searches in the Hydrus syntax: for files, for their totals and for potential duplicates.

use std::time::{Duration, Instant};

use crate::{
    library::{Library, tags::foreign::find_by_spelling},
    model::{Actor, Key, Pair, PostId, PostState, Privilege, Problem, Result, Sha256, Subject},
    search::hydrus::{Census, FileQuery, FileSort, Finder, MatchingPairs, PairOrder, PairSearch},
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
            self.learn_pixels(&self.find(actor, |finder| finder.lacking_pixel_hash(query))?)?;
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

    pub fn count_pairs(&self, actor: &Actor, search: &PairSearch) -> Result<usize> {
        self.find_pairs(actor, search, |pairs| pairs.count())
    }

    /// The first post of each meets the search's first query.
    pub fn pair_batch(
        &self,
        actor: &Actor,
        search: &PairSearch,
        order: PairOrder,
        ascending: bool,
        batch: Batch,
    ) -> Result<Vec<Pair>> {
        self.find_pairs(actor, search, |pairs| match batch {
            Batch::AtMost(most) => pairs.first(most, order, ascending),
            Batch::Cluster => pairs.first_cluster(order, ascending),
        })
    }

    /// A post of a random pair, and then all those that it makes a pair with.
    pub fn random_potentials(&self, actor: &Actor, search: &PairSearch) -> Result<Vec<PostId>> {
        self.find_pairs(actor, search, |pairs| {
            let Some(pair) = pairs.first(1, PairOrder::Random, true)?.pop() else {
                return Ok(Vec::new());
            };
            let first = pair.posts[0];
            let all = pairs.of(&[first])?.into_iter().flat_map(|pair| pair.posts);
            Ok([first]
                .into_iter()
                .chain(all.filter(|&post| post != first))
                .collect())
        })
    }

    fn find_pairs<T>(
        &self,
        actor: &Actor,
        search: &PairSearch,
        work: impl FnOnce(MatchingPairs) -> Result<T>,
    ) -> Result<T> {
        self.require(actor, Privilege::PostsList)?;
        self.compare_new_posts(actor);
        if search.same_pixels.is_some() {
            self.learn_pixels(&self.find(actor, |it| it.pairs(search)?.posts_of_one_shape())?)?;
        }
        self.find(actor, |finder| work(finder.pairs(search)?))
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
