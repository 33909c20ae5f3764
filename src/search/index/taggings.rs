//! Which posts have which tags, from either side.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
    hint::black_box,
    io,
    sync::Arc,
};

use roaring::RoaringBitmap;

use super::{
    file::{Input, Output, Saved},
    postings::{self, Postings},
    slot,
};
use crate::model::{PostId, TagId};

/// The posts of one [`Block`]. An edit moves at most a block's worth of memory.
const BLOCK: usize = 256;
/// The blocks that make up one container of a Roaring bitmap.
const SPAN: usize = (1 << 16) / BLOCK;
/// A step that goes this far and names no tag.
const LEAP: u16 = u16::MAX;

#[derive(Clone, Default)]
pub struct Taggings {
    blocks: Vec<Arc<Block>>,
    /// It is derived from the blocks, as are the counts.
    postings: Postings,
    /// By post: how many tags it has.
    counts: Vec<u32>,
}

/// The tags of some neighbouring posts: each post's in rising order, as steps from one to the next.
#[derive(Clone, Default)]
struct Block {
    /// Where each post's steps end. The posts past the last of these have no tags.
    ends: Vec<u32>,
    steps: Vec<u16>,
}

impl Block {
    fn extent(&self, place: usize) -> std::ops::Range<usize> {
        let end = |at: usize| {
            self.ends
                .get(at)
                .map_or(self.steps.len(), |&it| it as usize)
        };
        place.checked_sub(1).map_or(0, end)..end(place)
    }

    fn steps(&self, place: usize) -> &[u16] {
        &self.steps[self.extent(place)]
    }

    fn set(&mut self, place: usize, tags: &[TagId]) {
        let mut steps = Vec::with_capacity(tags.len());
        let mut last = 0;
        for &TagId(tag) in tags {
            let leaps = (tag - last) / u32::from(LEAP);
            steps.extend((0..leaps).map(|_| LEAP));
            steps.push(((tag - last) % u32::from(LEAP)) as u16);
            last = tag;
        }
        if self.ends.len() <= place {
            self.ends.resize(place + 1, self.steps.len() as u32);
        }
        let old = self.extent(place);
        for end in &mut self.ends[place..] {
            *end = *end - old.len() as u32 + steps.len() as u32;
        }
        let length = self.steps.len() - old.len() + steps.len();
        super::reserve(&mut self.steps, length);
        self.steps.splice(old, steps);
    }
}

fn walk(steps: &[u16]) -> impl Iterator<Item = TagId> {
    let mut tag = 0;
    steps.iter().filter_map(move |&step| {
        tag += u32::from(step);
        (step != LEAP).then_some(TagId(tag))
    })
}

/// Collects the tags of posts that come in rising order.
#[derive(Default)]
pub struct Builder {
    blocks: Vec<Block>,
}

impl Builder {
    pub fn add(&mut self, post: PostId, tags: &[TagId]) {
        let (block, place) = (post.0 as usize / BLOCK, post.0 as usize % BLOCK);
        if let (true, Some(full)) = (block >= self.blocks.len(), self.blocks.last_mut()) {
            full.steps.shrink_to_fit();
        }
        slot(&mut self.blocks, block).set(place, tags);
    }

    pub fn finish(self) -> Taggings {
        Taggings::from_blocks(self.blocks)
    }
}

impl Taggings {
    fn from_blocks(blocks: Vec<Block>) -> Self {
        let (mut sizes, mut counts) = (Vec::new(), vec![0; blocks.len() * BLOCK]);
        each_tagging(&blocks, 0, |post, tag| {
            *slot(&mut sizes, tag.0 as usize) += 1;
            counts[post.0 as usize] += 1;
        });
        let mut postings = postings::Builder::new(&sizes, counts.len());
        for (span, first) in blocks.chunks(SPAN).zip((0..).step_by(SPAN * BLOCK)) {
            each_tagging(span, first, |post, tag| postings.add(tag, post));
            postings.end_span();
        }
        Self {
            blocks: blocks.into_iter().map(Arc::new).collect(),
            postings: postings.finish(),
            counts,
        }
    }

    /// In rising order.
    pub fn tags(&self, post: PostId) -> impl Iterator<Item = TagId> {
        walk(self.steps(post.0))
    }

    fn steps(&self, post: u32) -> &[u16] {
        let block = self.blocks.get(post as usize / BLOCK);
        block.map_or(&[], |block| block.steps(post as usize % BLOCK))
    }

    pub fn postings(&self) -> &Postings {
        &self.postings
    }

    /// By post: how many tags it has. The posts past the end have none.
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// Those of the posts that have one of the tags, by a look at each post's own. It is quick if
    /// most of them have.
    pub fn having_among(&self, tags: &RoaringBitmap, posts: &RoaringBitmap) -> RoaringBitmap {
        let mut is_wanted = vec![false; self.postings.end()];
        for tag in tags.range(..is_wanted.len() as u32) {
            is_wanted[tag as usize] = true;
        }
        let lacks = |&post: &u32| !walk(self.steps(post)).any(|tag| is_wanted[tag.0 as usize]);
        posts - RoaringBitmap::from_sorted_iter(posts.iter().filter(lacks)).unwrap_or_default()
    }

    /// Says whether that changed anything.
    pub fn set(&mut self, post: PostId, tag: TagId, held: bool) -> bool {
        let mut tags: Vec<_> = self.tags(post).collect();
        match (tags.binary_search(&tag), held) {
            (Err(at), true) => tags.insert(at, tag),
            (Ok(at), false) => drop(tags.remove(at)),
            _ => return false,
        }
        self.postings.change(tag, post, held);
        Arc::make_mut(slot(&mut self.blocks, post.0 as usize / BLOCK))
            .set(post.0 as usize % BLOCK, &tags);
        *slot(&mut self.counts, post.0 as usize) = tags.len() as u32;
        true
    }

    /// For each tag id, how many of the posts have it.
    pub fn tally(&self, posts: &RoaringBitmap) -> Vec<u32> {
        let mut tally = vec![0; self.postings.end()];
        let (mut posts, mut batch, mut lists) = (posts.iter(), [0; 64], Vec::new());
        while let batch @ [_, ..] = posts.next_many(&mut batch) {
            lists.extend(batch.iter().map(|&post| self.steps(post)));
            // Touching a batch first lets the processor wait for all its cache misses at once.
            for steps in &lists {
                black_box((steps.first().copied(), steps.last().copied()));
            }
            for steps in lists.drain(..) {
                walk(steps).for_each(|tag| tally[tag.0 as usize] += 1);
            }
        }
        tally
    }

    /// The tags that most of the posts have, with how many have each. Older tags win ties.
    /// No tag is on more of the posts than `ceilings` says for its id.
    pub fn commonest(
        &self,
        posts: &RoaringBitmap,
        ceilings: &[u32],
        limit: usize,
    ) -> Vec<(TagId, u32)> {
        self.commonest_by_group(posts, ceilings, limit, |_| Some(()))
    }

    /// The same for each group of tags in turn. A tag in no group is left out.
    pub fn commonest_by_group<G: Ord>(
        &self,
        posts: &RoaringBitmap,
        ceilings: &[u32],
        limit: usize,
        group_of: impl Fn(TagId) -> Option<G>,
    ) -> Vec<(TagId, u32)> {
        let span = (self.blocks.len() * BLOCK) as u64;
        // Few posts are quick to go through. Among many, only widely used tags stand a chance.
        let tally = (posts.len() < span / 10).then(|| self.tally(posts));
        let bounds = tally.as_deref().unwrap_or(ceilings);
        let mut groups = BTreeMap::<G, Vec<_>>::new();
        for (&bound, tag) in bounds.iter().zip(0..).filter(|&(&bound, _)| bound > 0) {
            if let Some(group) = group_of(TagId(tag)) {
                groups.entry(group).or_default().push((bound, Reverse(tag)));
            }
        }
        let best = |hopefuls: Vec<_>| self.best_of(hopefuls.into(), posts, tally.is_some(), limit);
        groups.into_values().flat_map(best).collect()
    }

    /// Each hopeful is the most posts that a tag can have, and the tag.
    fn best_of(
        &self,
        mut hopefuls: BinaryHeap<(u32, Reverse<u32>)>,
        posts: &RoaringBitmap,
        are_exact: bool,
        limit: usize,
    ) -> Vec<(TagId, u32)> {
        let mut best = BinaryHeap::new();
        while let Some(hope @ (bound, Reverse(tag))) = hopefuls.pop() {
            if best.len() == limit && best.peek().is_none_or(|Reverse(worst)| hope < *worst) {
                break;
            }
            let count = if are_exact {
                bound
            } else {
                self.postings.count_among(TagId(tag), posts)
            };
            if count > 0 {
                best.push(Reverse((count, Reverse(tag))));
            }
            if best.len() > limit {
                best.pop();
            }
        }
        let best = best.into_sorted_vec().into_iter();
        best.map(|Reverse((count, Reverse(tag)))| (TagId(tag), count))
            .collect()
    }
}

/// `first` is the id of the first block's first post.
fn each_tagging(blocks: &[Block], first: usize, mut visit: impl FnMut(PostId, TagId)) {
    for (block, first) in blocks.iter().zip((first..).step_by(BLOCK)) {
        for place in 0..block.ends.len() {
            let post = PostId((first + place) as u32);
            walk(block.steps(place)).for_each(|tag| visit(post, tag));
        }
    }
}

impl Saved for Taggings {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        self.blocks.write(output)?;
        self.postings.write(output)?;
        output.list(&self.counts)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Ok(Self {
            blocks: Saved::read(input)?,
            postings: Saved::read(input)?,
            counts: input.list()?,
        })
    }
}

impl Saved for Block {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        output.list(&self.ends)?;
        output.list(&self.steps)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Ok(Self {
            ends: input.list()?,
            steps: input.list()?,
        })
    }
}

impl PartialEq for Taggings {
    fn eq(&self, other: &Self) -> bool {
        let count = |of: &Self, post: PostId| of.counts.get(post.0 as usize).copied().unwrap_or(0);
        let agree = |it| self.tags(it).eq(other.tags(it)) && count(self, it) == count(other, it);
        let end = self.blocks.len().max(other.blocks.len()) * BLOCK;
        (0..end as u32).map(PostId).all(agree) && self.postings == other.postings
    }
}
