//! Finding new potential pairs, and searching among the stored ones.

use std::collections::HashMap;

use rand::seq::SliceRandom;
use roaring::RoaringBitmap;

use super::{Compiler, FileQuery, FileSort, Finder};
use crate::{
    model::{Pair, PostId, PostType, Result, Window},
    search::{PostSearch, View, filter::Leaf, index::Mark},
    store::{
        duplicates, open_pair,
        search::{
            hydrus,
            rows::{self, Field},
        },
    },
};

/// How the two posts of a pair must match.
pub enum Sides {
    Either(FileQuery),
    Both(FileQuery),
    /// One matches each.
    Each(FileQuery, FileQuery),
}

pub struct PairSearch {
    pub sides: Sides,
    pub most_bits: u32,
    /// Whether their pixels must be the same, or must not.
    pub same_pixels: Option<bool>,
}

#[derive(Clone, Copy)]
pub enum PairOrder {
    LargerSize,
    SmallerSize,
    /// By their bits, then by how far their sizes are apart.
    Difference,
    Random,
}

/// The stored pairs that match a search. In each that it gives, the first post meets the first query.
pub struct MatchingPairs<'a> {
    finder: &'a Finder<'a>,
    search: &'a PairSearch,
    /// The posts that may be the first of a pair, and the second.
    sides: [RoaringBitmap; 2],
}

impl Finder<'_> {
    /// A search by pixels needs the hashes of [`MatchingPairs::posts_of_one_shape`].
    pub fn pairs<'a>(&'a self, search: &'a PairSearch) -> Result<MatchingPairs<'a>> {
        let sides = match &search.sides {
            Sides::Either(query) => {
                let domain = FileQuery {
                    terms: Vec::new(),
                    ..query.clone()
                };
                [self.matches(query)?, self.matches(&domain)?]
            }
            Sides::Both(query) => self.matches(query).map(|found| [found.clone(), found])?,
            Sides::Each(first, second) => [self.matches(first)?, self.matches(second)?],
        };
        Ok(MatchingPairs {
            finder: self,
            search,
            sides,
        })
    }
}

impl MatchingPairs<'_> {
    pub fn count(&self) -> Result<usize> {
        let mut count = 0;
        self.each(|_| count += 1).map(|()| count)
    }

    /// The posts of the pairs whose pixels may be the same.
    pub fn posts_of_one_shape(&self) -> Result<Vec<PostId>> {
        let (view, mut posts) = (self.finder.view, Vec::new());
        duplicates::each_pair(view.db, self.search.most_bits, |pair| {
            if self.turned(pair).is_some() && view.has_one_shape(&pair) {
                posts.extend(pair.posts);
            }
            Ok(())
        })?;
        Ok(posts)
    }

    /// The first few in an order.
    pub fn first(&self, most: usize, order: PairOrder, ascending: bool) -> Result<Vec<Pair>> {
        let mut pairs = Vec::new();
        match self.leading(most, order, ascending)? {
            Some(leading) => pairs = leading,
            None => self.each(|pair| pairs.push(pair))?,
        }
        self.finder.view.sort_pairs(&mut pairs, order, ascending);
        pairs.truncate(most);
        Ok(pairs)
    }

    /// At least the first few, found by way of the first posts in their order. `None` if that would
    /// cost more than reading all pairs.
    fn leading(&self, most: usize, order: PairOrder, ascending: bool) -> Result<Option<Vec<Pair>>> {
        let sort = match order {
            PairOrder::LargerSize | PairOrder::SmallerSize => FileSort::Size,
            PairOrder::Random => FileSort::Random,
            PairOrder::Difference => return Ok(None),
        };
        let view = self.finder.view;
        // A post of which only the hash is known has no size, and would come last in any order.
        if !self
            .queries()
            .iter()
            .all(|it| it.states.iter().all(|it| it.has_bytes()))
        {
            return Ok(None);
        }
        let (mut count, stored) = (most.saturating_add(1), open_pair::count(view.db)?);
        while (count as u64) < stored {
            let posts = self.first_posts(count, sort, ascending)?;
            let mut pairs = self.of(&posts)?;
            let Some(&last) = posts.get(count - 1) else {
                return Ok(Some(pairs));
            };
            // From the size of the last post on, pairs of later posts would be missing.
            let last = view.value(Field::Size, last);
            let is_before = |size| if ascending { size < last } else { size > last };
            pairs.retain(|it| sort == FileSort::Random || is_before(view.rank(it, order).0));
            if pairs.len() >= most {
                return Ok(Some(pairs));
            }
            count *= 4;
        }
        Ok(None)
    }

    fn queries(&self) -> [&FileQuery; 2] {
        match &self.search.sides {
            Sides::Either(query) | Sides::Both(query) => [query, query],
            Sides::Each(first, second) => [first, second],
        }
    }

    fn first_posts(&self, limit: usize, sort: FileSort, ascending: bool) -> Result<Vec<PostId>> {
        let [first, second] = self.queries();
        let posts = &self.sides[0] | &self.sides[1];
        let search = PostSearch {
            states: [&first.states[..], &second.states].concat(),
            sorts: Compiler::new(self.finder, first).sorts(sort, ascending)?,
            filter: Leaf::Posts(posts).into(),
        };
        let window = Window { offset: 0, limit };
        Ok(self.finder.view.run(&search, window)?.items)
    }

    /// The first in an order, and all that a chain of pairs links to it.
    pub fn first_cluster(&self, order: PairOrder, ascending: bool) -> Result<Vec<Pair>> {
        let (mut reached, mut cluster) = (RoaringBitmap::new(), Vec::new());
        let mut pairs = self.first(1, order, ascending)?;
        while !pairs.is_empty() {
            let posts = pairs.iter().flat_map(|pair| pair.posts);
            pairs = self.of(&Vec::from_iter(posts.filter(|post| reached.insert(post.0))))?;
            cluster.extend(&pairs);
        }
        let mut cluster = once_each(cluster);
        self.finder.view.sort_pairs(&mut cluster, order, ascending);
        Ok(cluster)
    }

    /// Those that some posts are in.
    pub fn of(&self, posts: &[PostId]) -> Result<Vec<Pair>> {
        let stored = once_each(duplicates::pairs_of(self.finder.view.db, posts)?);
        let matching = stored.into_iter().map(|pair| self.matching(pair));
        matching.filter_map(Result::transpose).collect()
    }

    fn each(&self, mut visit: impl FnMut(Pair)) -> Result<()> {
        duplicates::each_pair(self.finder.view.db, self.search.most_bits, |pair| {
            self.matching(pair)?.into_iter().for_each(&mut visit);
            Ok(())
        })
    }

    fn matching(&self, pair: Pair) -> Result<Option<Pair>> {
        let (view, pair) = (self.finder.view, self.turned(pair));
        let Some((pair, wanted)) = pair.zip(self.search.same_pixels) else {
            return Ok(pair);
        };
        let are_same = view.has_one_shape(&pair) && hydrus::have_same_pixels(view.db, pair.posts)?;
        Ok((are_same == wanted).then_some(pair))
    }

    /// The pair in the order of the search's sides, if it matches but for its pixels.
    fn turned(&self, pair: Pair) -> Option<Pair> {
        let ([first, second], [a, b]) = (&self.sides, lower_first(&pair));
        let fits = |&[a, b]: &[PostId; 2]| first.contains(a.0) && second.contains(b.0);
        let posts = [[a, b], [b, a]].into_iter().find(fits)?;
        (pair.bits <= self.search.most_bits).then_some(Pair { posts, ..pair })
    }
}

fn lower_first(&Pair { posts: [a, b], .. }: &Pair) -> [PostId; 2] {
    [a.min(b), a.max(b)]
}

/// By their ids, and whichever way round they are.
fn once_each(mut pairs: Vec<Pair>) -> Vec<Pair> {
    pairs.sort_unstable_by_key(lower_first);
    pairs.dedup_by_key(|pair| lower_first(pair));
    pairs
}

impl View<'_> {
    /// The pairs that a post makes with its lookalikes. Only stills make pairs, since a first frame
    /// says too little of a video.
    pub fn pairs_with(&self, post: PostId) -> Result<Vec<Pair>> {
        let posts = &self.index.posts;
        let stills = [posts.marked(Mark::Type(PostType::Image)), posts.active()];
        if !stills.iter().all(|it| it.contains(post.0)) {
            return Ok(Vec::new());
        }
        let found = self.partners_for(post, &stills)?;
        if found.is_empty() {
            return Ok(Vec::new());
        }
        let ids = Vec::from_iter(found.iter().map(|it| it.0).chain([post]));
        let hashes: HashMap<_, _> = rows::fingerprints(self.db, &ids)?
            .into_iter()
            .map(|(id, it)| (id, it.dct_hash()))
            .collect();
        let pair = |(other, distance)| {
            let bits = (hashes.get(&post)? ^ hashes.get(&other)?).count_ones();
            Some(Pair {
                posts: [post, other],
                bits,
                distance,
            })
        };
        Ok(found.into_iter().filter_map(pair).collect())
    }

    fn has_one_shape(&self, pair: &Pair) -> bool {
        let shape = |post| [Field::Width, Field::Height].map(|field| self.value(field, post));
        let [[width, height], other] = pair.posts.map(shape);
        // One of them may have been turned.
        other == [width, height] || other == [height, width]
    }

    /// Takes them in the order of their ids.
    fn sort_pairs(&self, pairs: &mut [Pair], order: PairOrder, ascending: bool) {
        pairs.sort_by_cached_key(|pair| self.rank(pair, order));
        match order {
            PairOrder::Random => pairs.shuffle(&mut rand::rng()),
            _ if !ascending => pairs.reverse(),
            _ => {}
        }
    }

    fn rank(&self, pair: &Pair, order: PairOrder) -> (i64, i64) {
        let [a, b] = pair.posts.map(|post| self.value(Field::Size, post));
        let (smaller, larger) = (a.min(b), a.max(b));
        match order {
            PairOrder::LargerSize => (larger, smaller),
            PairOrder::SmallerSize => (smaller, larger),
            PairOrder::Difference => (
                pair.bits.into(),
                larger.saturating_mul(1000) / smaller.max(1),
            ),
            PairOrder::Random => (0, 0),
        }
    }

    fn value(&self, field: Field, post: PostId) -> i64 {
        self.index.posts.column(field).get(post.0).unwrap_or(0)
    }
}

pub(super) fn count_within(view: &View, posts: &RoaringBitmap) -> Result<usize> {
    let mut count = 0;
    duplicates::each_pair(view.db, u32::MAX, |pair| {
        count += usize::from(pair.posts.iter().all(|post| posts.contains(post.0)));
        Ok(())
    })?;
    Ok(count)
}
