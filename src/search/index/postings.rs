//! The posts of each tag.

use std::{borrow::Cow, io, sync::Arc};

use roaring::{MultiOps, RoaringBitmap};

use super::{
    file::{Input, Output, Saved},
    slot,
};
use crate::model::{PostId, TagId};

/// Up to this many posts take less room as a list, if their ids go this high. A bitmap pays some 60
/// bytes for each 65,536 ids that it touches, and nine tags in ten are rare.
fn few(last_post: usize) -> usize {
    (last_post / 2048).max(512)
}

/// By tag.
#[derive(Clone, Default)]
pub struct Postings(Vec<Arc<Posts>>);

#[derive(Clone)]
enum Posts {
    /// In rising order.
    Few(Vec<u32>),
    Many(RoaringBitmap),
}

impl Default for Posts {
    fn default() -> Self {
        Self::Few(Vec::new())
    }
}

impl Postings {
    /// No tag has an id this high.
    pub fn end(&self) -> usize {
        self.0.len()
    }

    fn get(&self, tag: usize) -> Option<&Posts> {
        self.0.get(tag).map(|posts| &**posts)
    }

    /// The post must lack the tag if it is to hold it, and have it if not.
    pub fn change(&mut self, tag: TagId, PostId(post): PostId, held: bool) {
        let posts = Arc::make_mut(slot(&mut self.0, tag.0 as usize));
        match posts {
            Posts::Few(list) if !held => list.retain(|&other| other != post),
            Posts::Few(list)
                if list.len() < few(list.last().map_or(post, |&last| last.max(post)) as usize) =>
            {
                list.insert(list.partition_point(|&other| other < post), post);
            }
            Posts::Few(list) => *posts = Posts::Many(list.iter().chain([&post]).collect()),
            Posts::Many(bitmap) if held => drop(bitmap.insert(post)),
            Posts::Many(bitmap) => drop(bitmap.remove(post)),
        }
    }

    /// The posts that have any of the tags.
    pub fn having(&self, tags: impl IntoIterator<Item = TagId>) -> Cow<'_, RoaringBitmap> {
        let (mut lists, mut bitmaps) = (Vec::new(), Vec::new());
        for posts in tags.into_iter().filter_map(|tag| self.get(tag.0 as usize)) {
            match posts {
                Posts::Few(list) => lists.push(list.as_slice()),
                Posts::Many(bitmap) => bitmaps.push(bitmap),
            }
        }
        match (&lists[..], &bitmaps[..]) {
            ([], [only]) => Cow::Borrowed(only),
            ([only], []) => Cow::Owned(only.iter().collect()),
            _ => Cow::Owned(bitmaps.into_iter().chain([&merged(&lists)]).union()),
        }
    }

    /// Visits the posts of one tag.
    pub fn each(&self, tag: TagId, visit: impl FnMut(u32)) {
        match self.get(tag.0 as usize) {
            Some(Posts::Few(list)) => list.iter().copied().for_each(visit),
            Some(Posts::Many(bitmap)) => bitmap.iter().for_each(visit),
            None => {}
        }
    }

    /// How many of the posts have the tag.
    pub fn count_among(&self, tag: TagId, posts: &RoaringBitmap) -> u32 {
        match self.get(tag.0 as usize) {
            Some(Posts::Few(list)) => list.iter().filter(|&&it| posts.contains(it)).count() as u32,
            Some(Posts::Many(bitmap)) => bitmap.intersection_len(posts) as u32,
            None => 0,
        }
    }
}

fn merged(lists: &[&[u32]]) -> RoaringBitmap {
    let highest = lists.iter().filter_map(|list| list.last()).max();
    let mut bits = vec![0; highest.map_or(0, |&post| post as usize / 8 + 1)];
    for &post in lists.iter().copied().flatten() {
        bits[post as usize / 8] |= 1 << (post % 8);
    }
    RoaringBitmap::from_lsb0_bytes(0, &bits)
}

/// Collects taggings that come in rising order of posts, and leaves no spare room.
pub struct Builder {
    /// By tag: all the posts so far of a rare one, and those of the current span of a common one.
    lists: Vec<Vec<u32>>,
    common: Vec<(usize, RoaringBitmap)>,
}

impl Builder {
    /// `sizes` says, by tag, how many posts will come.
    pub fn new(sizes: &[u32], last_post: usize) -> Self {
        let rare = |size: u32| Some(size as usize).filter(|&size| size <= few(last_post));
        let common = (0..sizes.len()).filter(|&tag| rare(sizes[tag]).is_none());
        Self {
            lists: Vec::from_iter(
                sizes
                    .iter()
                    .map(|&it| Vec::with_capacity(rare(it).unwrap_or(0))),
            ),
            common: common.map(|tag| (tag, RoaringBitmap::new())).collect(),
        }
    }

    pub fn add(&mut self, tag: TagId, post: PostId) {
        self.lists[tag.0 as usize].push(post.0);
    }

    /// To be called after each 65,536 ids, which make up one container of a bitmap.
    pub fn end_span(&mut self) {
        for (tag, bitmap) in &mut self.common {
            let span = RoaringBitmap::from_sorted_iter(self.lists[*tag].drain(..));
            // A union by reference copies the container, at its exact size.
            *bitmap |= &span.unwrap_or_default();
        }
    }

    pub fn finish(self) -> Postings {
        let mut postings: Vec<_> = self.lists.into_iter().map(Posts::Few).collect();
        for (tag, bitmap) in self.common {
            postings[tag] = Posts::Many(bitmap);
        }
        Postings(postings.into_iter().map(Arc::new).collect())
    }
}

impl Saved for Postings {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        self.0.write(output)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Saved::read(input).map(Self)
    }
}

impl Saved for Posts {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        output.value(u8::from(matches!(self, Self::Many(_))))?;
        match self {
            Self::Few(list) => output.list(list),
            Self::Many(bitmap) => bitmap.write(output),
        }
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        match input.value::<u8>()? {
            0 => input.list().map(Self::Few),
            _ => Saved::read(input).map(Self::Many),
        }
    }
}

impl PartialEq for Postings {
    fn eq(&self, other: &Self) -> bool {
        let members = |of: &Self, tag: usize| match of.get(tag) {
            Some(Posts::Few(list)) => list.clone(),
            Some(Posts::Many(bitmap)) => bitmap.iter().collect(),
            None => Vec::new(),
        };
        (0..self.end().max(other.end())).all(|tag| members(self, tag) == members(other, tag))
    }
}
