//! Some texts for each post, which can be scanned for a pattern and put in order.

use std::{cmp::Ordering, io, ops::Range, sync::Arc};

use roaring::RoaringBitmap;

use super::{
    file::{Input, Output, Saved},
    slot,
    text_list::{Matcher, TextList},
};
use crate::{search::syntax::Direction, store::search::Pattern};

/// The posts of one [`Chunk`]. An edit makes one of them again.
pub const CHUNK: u32 = 1024;

#[derive(Clone, Default)]
pub struct Texts(Vec<Arc<Chunk>>);

/// The texts of some neighbouring posts.
#[derive(Default, PartialEq)]
struct Chunk {
    /// Each once, in rising order. A text's code is its place here.
    list: TextList,
    /// For each text of each post, the post's place in the chunk and the text's code. They rise by
    /// place, and then by code.
    places: Vec<u16>,
    codes: Vec<u32>,
}

impl Chunk {
    fn new(mut rows: Vec<(&[u8], u16)>) -> Self {
        rows.sort_unstable();
        let alike = || rows.chunk_by(|a, b| a.0 == b.0);
        let coded = alike()
            .zip(0..)
            .flat_map(|(rows, code)| rows.iter().map(move |it| (it.1, code)));
        let mut coded = Vec::from_iter(coded);
        coded.sort_unstable();
        let (places, codes) = coded.into_iter().unzip();
        Self {
            list: alike().map(|rows| rows[0].0).collect(),
            places,
            codes,
        }
    }

    fn rows(&self) -> impl Iterator<Item = (u16, usize)> {
        self.places
            .iter()
            .zip(&self.codes)
            .map(|(&place, &code)| (place, code as usize))
    }

    /// The row of each post's least text, if that compares so with a text.
    fn least_rows(&self, test: Option<(Ordering, &[u8])>) -> impl Iterator<Item = (u16, usize)> {
        let codes = test.map_or(0..self.list.len(), |(side, text)| self.codes_on(side, text));
        let (count, mut last) = (if codes.is_empty() { 0 } else { usize::MAX }, None);
        let is_wanted = move |&(place, code): &(u16, usize)| {
            last.replace(place) != Some(place) && codes.contains(&code)
        };
        self.rows().take(count).filter(is_wanted)
    }

    fn codes_on(&self, side: Ordering, text: &[u8]) -> Range<usize> {
        let Range { mut start, mut end } = 0..self.list.len();
        while start < end {
            let middle = start.midpoint(end);
            match self.list.get(middle).cmp(text) {
                Ordering::Less => start = middle + 1,
                Ordering::Greater => end = middle,
                Ordering::Equal => {
                    (start, end) = (middle, middle + 1);
                    break;
                }
            }
        }
        match side {
            Ordering::Less => 0..start,
            Ordering::Equal => start..end,
            Ordering::Greater => end..self.list.len(),
        }
    }
}

impl Texts {
    /// Gives the changed posts of one chunk these texts in place of their own.
    pub fn replace(
        &mut self,
        chunk: u32,
        is_changed: impl Fn(u32) -> bool,
        rows: &[(u32, Vec<u8>)],
    ) {
        let old = slot(&mut self.0, chunk as usize);
        let kept = old
            .rows()
            .filter(|row| !is_changed(chunk * CHUNK + u32::from(row.0)));
        let kept = kept.map(|(place, code)| (old.list.get(code), place));
        let new = rows
            .iter()
            .map(|(post, text)| (text.as_slice(), (post % CHUNK) as u16));
        *old = Arc::new(Chunk::new(kept.chain(new).collect()));
    }

    /// Those of `within` with a text that fits. The texts must be folded.
    pub fn matching(&self, patterns: &[Pattern], within: &RoaringBitmap) -> RoaringBitmap {
        let matchers = Vec::from_iter(patterns.iter().map(Matcher::new));
        self.having(within, |list, wanted| {
            for matcher in &matchers {
                list.each_match(matcher, |code| wanted[code] = true);
            }
        })
    }

    /// Those of `within` with a text that is wanted.
    pub fn filter(
        &self,
        is_wanted: impl Fn(&[u8]) -> bool,
        within: &RoaringBitmap,
    ) -> RoaringBitmap {
        self.having(within, |list, wanted| {
            for (code, wanted) in wanted.iter_mut().enumerate() {
                *wanted = is_wanted(list.get(code));
            }
        })
    }

    fn having(
        &self,
        within: &RoaringBitmap,
        choose: impl Fn(&TextList, &mut [bool]),
    ) -> RoaringBitmap {
        self.gather(within, |chunk, bits| {
            let mut wanted = vec![false; chunk.list.len()];
            choose(&chunk.list, &mut wanted);
            if wanted.contains(&true) {
                for (place, code) in chunk.rows() {
                    bits[usize::from(place / 8)] |= u8::from(wanted[code]) << (place % 8);
                }
            }
        })
    }

    /// Those of `within` whose least text compares so with a text. With no test, all that have one.
    pub fn compared(
        &self,
        test: Option<(Ordering, &[u8])>,
        within: &RoaringBitmap,
    ) -> RoaringBitmap {
        self.gather(within, |chunk, bits| {
            for (place, _) in chunk.least_rows(test) {
                bits[usize::from(place / 8)] |= 1 << (place % 8);
            }
        })
    }

    fn gather(
        &self,
        within: &RoaringBitmap,
        set_bits: impl Fn(&Chunk, &mut [u8]),
    ) -> RoaringBitmap {
        let mut bits = vec![[0; CHUNK as usize / 8]; self.0.len()];
        for (first, chunk) in self.chunks(within) {
            set_bits(chunk, &mut bits[(first / CHUNK) as usize]);
        }
        RoaringBitmap::from_lsb0_bytes(0, bits.as_flattened()) & within
    }

    /// Those that have texts and hold one of the posts, each with its first id.
    fn chunks(&self, posts: &RoaringBitmap) -> impl Iterator<Item = (u32, &Chunk)> {
        let all = self
            .0
            .iter()
            .enumerate()
            .map(|(at, chunk)| (at as u32 * CHUNK, &**chunk));
        all.filter(move |&(first, chunk)| {
            !chunk.places.is_empty() && posts.range(first..=first + (CHUNK - 1)).next().is_some()
        })
    }

    /// The text by which a post is sorted.
    pub fn least(&self, post: u32) -> Option<&[u8]> {
        let (chunk, place) = (self.0.get((post / CHUNK) as usize)?, (post % CHUNK) as u16);
        let row = chunk.places.partition_point(|&other| other < place);
        (chunk.places.get(row) == Some(&place)).then(|| chunk.list.get(chunk.codes[row] as usize))
    }

    /// That text of the last of the first `count` posts in order, unless fewer have one.
    pub fn cutoff<'a>(
        &'a self,
        posts: &RoaringBitmap,
        direction: Direction,
        count: usize,
    ) -> Option<&'a [u8]> {
        let order = |a: &&[u8], b: &&[u8]| direction.apply(a.cmp(b));
        let promises = self.chunks(posts).map(|(first, chunk)| {
            let best = if direction == Direction::Ascending {
                0
            } else {
                chunk.list.len() - 1
            };
            (chunk.list.get(best), first, chunk)
        });
        let mut promises = Vec::from_iter(promises);
        promises.sort_unstable_by(|a, b| order(&a.0, &b.0));
        let keep_best = |texts: &mut Vec<&'a [u8]>| {
            let last = *texts.select_nth_unstable_by(count - 1, order).1;
            texts.truncate(count);
            last
        };
        let (mut best, mut worst) = (Vec::new(), None);
        for (promise, first, chunk) in promises {
            if worst.is_some_and(|worst| order(&promise, &worst).is_ge()) {
                break;
            }
            let better = chunk.least_rows(worst.map(|it| (direction.apply(Ordering::Less), it)));
            let wanted = better.filter(|row| posts.contains(first + u32::from(row.0)));
            best.extend(wanted.map(|(_, code)| chunk.list.get(code)));
            if best.len() > count + count / 4 {
                worst = Some(keep_best(&mut best));
            }
        }
        (best.len() >= count).then(|| keep_best(&mut best))
    }

    pub fn bytes(&self) -> usize {
        let rows = |it: &Chunk| size_of_val(&it.places[..]) + size_of_val(&it.codes[..]);
        self.0.iter().map(|it| it.list.bytes() + rows(it)).sum()
    }
}

impl PartialEq for Texts {
    fn eq(&self, other: &Self) -> bool {
        let [own, others] =
            [self, other].map(|it| it.0.iter().enumerate().filter(|it| !it.1.places.is_empty()));
        own.eq(others)
    }
}

impl Saved for Texts {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        self.0.write(output)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Saved::read(input).map(Self)
    }
}

impl Saved for Chunk {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        self.list.write(output)?;
        output.list(&self.places)?;
        output.list(&self.codes)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Ok(Self {
            list: Saved::read(input)?,
            places: input.list()?,
            codes: input.list()?,
        })
    }
}
