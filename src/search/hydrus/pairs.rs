//! Finding new potential pairs, and searching among the stored ones.

use std::collections::{HashMap, HashSet};

use rand::seq::SliceRandom;
use roaring::RoaringBitmap;

use super::{FileQuery, Finder};
use crate::{
    model::{Pair, PostId, PostType, Result},
    search::{View, index::Mark},
    store::{
        duplicates,
        search::rows::{self, Field},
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

impl Finder<'_> {
    /// The pairs that match, whatever their pixels. The first post of each meets the first query.
    pub fn pairs(&self, search: &PairSearch) -> Result<Vec<Pair>> {
        let (first, second) = match &search.sides {
            Sides::Either(query) => {
                let domain = FileQuery {
                    terms: Vec::new(),
                    ..query.clone()
                };
                (self.matches(query)?, self.matches(&domain)?)
            }
            Sides::Both(query) => self.matches(query).map(|found| (found.clone(), found))?,
            Sides::Each(first, second) => (self.matches(first)?, self.matches(second)?),
        };
        let fits = |&[a, b]: &[PostId; 2]| first.contains(a.0) && second.contains(b.0);
        let turned = |pair: Pair| {
            let [a, b] = pair.posts;
            [[a, b], [b, a]]
                .into_iter()
                .find(fits)
                .map(|posts| Pair { posts, ..pair })
        };
        let pairs = duplicates::pairs(self.view.db)?.into_iter();
        Ok(pairs
            .filter(|pair| pair.bits <= search.most_bits)
            .filter_map(turned)
            .collect())
    }
}

impl View<'_> {
    /// The pairs that a post makes with its lookalikes. Only stills make pairs, since a first frame
    /// says too little of a video.
    pub fn pairs_with(&self, post: PostId) -> Result<Vec<Pair>> {
        let posts = &self.index.posts;
        let stills = posts.marked(Mark::Type(PostType::Image)) & posts.active();
        if !stills.contains(post.0) {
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

    pub fn has_one_shape(&self, pair: &Pair) -> bool {
        let ([a, b], [c, d]) = (
            self.both(Field::Width, pair),
            self.both(Field::Height, pair),
        );
        // One of them may have been turned.
        (a, c) == (b, d) || (a, c) == (d, b)
    }

    pub fn sort_pairs(&self, pairs: &mut [Pair], order: PairOrder, ascending: bool) {
        pairs.sort_by_cached_key(|pair| {
            let [a, b] = self.both(Field::Size, pair);
            match order {
                PairOrder::LargerSize => (a.max(b), a.min(b)),
                PairOrder::SmallerSize => (a.min(b), a.max(b)),
                PairOrder::Difference => (
                    pair.bits.into(),
                    a.max(b).saturating_mul(1000) / a.min(b).max(1),
                ),
                PairOrder::Random => (0, 0),
            }
        });
        match order {
            PairOrder::Random => pairs.shuffle(&mut rand::rng()),
            _ if !ascending => pairs.reverse(),
            _ => {}
        }
    }

    fn both(&self, field: Field, pair: &Pair) -> [i64; 2] {
        pair.posts
            .map(|post| self.index.posts.column(field).get(post.0).unwrap_or(0))
    }
}

pub(super) fn pairs_within(view: &View, posts: &RoaringBitmap) -> Result<Vec<Pair>> {
    let mut pairs = duplicates::pairs(view.db)?;
    pairs.retain(|pair| pair.posts.iter().all(|post| posts.contains(post.0)));
    Ok(pairs)
}

/// Keeps the pairs that a chain of pairs links to the first.
pub fn keep_first_cluster(pairs: &mut Vec<Pair>) {
    let mut neighbours = HashMap::<PostId, Vec<PostId>>::new();
    for &Pair { posts: [a, b], .. } in pairs.iter() {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    let (mut reached, mut waiting) = (
        HashSet::new(),
        Vec::from_iter(pairs.first().map(|it| it.posts[0])),
    );
    while let Some(post) = waiting.pop() {
        reached.insert(post);
        waiting.extend(neighbours.remove(&post).unwrap_or_default());
    }
    pairs.retain(|pair| reached.contains(&pair.posts[0]));
}
