//! Many short texts in one run of bytes, which a search with wildcards scans.

use std::{io, ops::Range};

use memchr::memmem::Finder;

use super::file::{Input, Output, Saved};
use crate::{model::fold, store::search::Pattern};

/// UTF-8 never has this byte.
const BORDER: u8 = 0xff;

#[derive(Clone, Default, PartialEq)]
pub struct TextList {
    /// Each text is between two borders of its own.
    bytes: Vec<u8>,
    /// Where each one's second border ends.
    ends: Vec<u32>,
}

/// A pattern for folded texts. With their borders, fitting is holding each part after the one before.
pub struct Matcher {
    parts: Vec<Finder<'static>>,
}

impl Matcher {
    pub fn new(pattern: &Pattern) -> Self {
        let mut parts = Vec::from_iter(pattern.parts().iter().map(|it| fold(it).into_bytes()));
        let last = parts.len() - 1;
        parts[0].insert(0, BORDER);
        parts[last].push(BORDER);
        parts.retain(|part| !matches!(part[..], [] | [BORDER]));
        Self {
            parts: parts
                .iter()
                .map(|it| Finder::new(it).into_owned())
                .collect(),
        }
    }

    fn fits(&self, bordered: &[u8]) -> bool {
        let next =
            |at: usize, part: &Finder| Some(at + part.find(&bordered[at..])? + part.needle().len());
        self.parts.iter().try_fold(0, next).is_some()
    }
}

impl TextList {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, at: usize) -> &[u8] {
        let Range { start, end } = self.extent(at);
        &self.bytes[start + 1..end - 1]
    }

    fn extent(&self, at: usize) -> Range<usize> {
        at.checked_sub(1).map_or(0, |it| self.ends[it] as usize)..self.ends[at] as usize
    }

    pub fn push(&mut self, text: &[u8]) {
        self.bytes.push(BORDER);
        self.bytes.extend(text);
        self.bytes.push(BORDER);
        self.ends.push(self.bytes.len() as u32);
    }

    /// Visits the places of the texts that fit, in rising order.
    pub fn each_match(&self, matcher: &Matcher, mut visit: impl FnMut(usize)) {
        let Some(clue) = matcher.parts.iter().max_by_key(|it| it.needle().len()) else {
            return (0..self.len()).for_each(visit);
        };
        let (mut from, mut at) = (0, 0);
        while let Some(found) = clue.find(&self.bytes[from..]).map(|offset| from + offset) {
            while self.ends[at] as usize <= found {
                at += 1;
            }
            from = self.ends[at] as usize;
            let is_certain = matcher.parts.len() == 1 && found + clue.needle().len() <= from;
            if is_certain || matcher.fits(&self.bytes[self.extent(at)]) {
                visit(at);
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len() + size_of_val(self.ends.as_slice())
    }
}

impl<'a> FromIterator<&'a [u8]> for TextList {
    fn from_iter<I: IntoIterator<Item = &'a [u8]>>(texts: I) -> Self {
        let mut list = Self::default();
        texts.into_iter().for_each(|text| list.push(text));
        list.bytes.shrink_to_fit();
        list.ends.shrink_to_fit();
        list
    }
}

impl Saved for TextList {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        output.list(&self.bytes)?;
        output.list(&self.ends)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Ok(Self {
            bytes: input.list()?,
            ends: input.list()?,
        })
    }
}
