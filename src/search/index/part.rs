//! One property of every post, such as its sources or how many have made it a favourite.

use std::{io, sync::Arc};

use roaring::RoaringBitmap;

use super::{
    Column, Sketches, Texts,
    file::{Input, Output, Saved},
    texts::CHUNK,
};
use crate::{
    model::{Fingerprint, PostId, Result},
    store::{
        Db,
        search::{
            Indexed,
            indexed::{Among, Shape},
        },
    },
};

/// Notes or descriptions of more bytes than this are left to SQLite.
const MOST_PROSE: usize = if cfg!(test) { 12_000 } else { 64 << 20 };

/// The property's shape says which fields are used. The others stay empty.
#[derive(Clone, Default, PartialEq)]
pub struct Part {
    /// The number by which each post is sorted.
    pub column: Arc<Column>,
    /// The other numbers of the posts that have several, each after its post, in rising order.
    pub others: Vec<[i64; 2]>,
    pub texts: Texts,
    /// The texts are left out.
    pub is_too_large: bool,
    pub sketches: Sketches,
}

impl Part {
    /// Reads these posts again.
    pub fn refresh(&mut self, db: &Db, indexed: Indexed, posts: &RoaringBitmap) -> Result<()> {
        self.others
            .retain(|&[post, _]| !posts.contains(post as u32));
        let mut next = posts.min();
        while let Some(first) = next.filter(|_| !self.is_too_large) {
            let ids = Vec::from_iter(posts.range(first..=first | (CHUNK - 1)));
            let last = ids[ids.len() - 1];
            let among = match (last - first) as usize + 1 == ids.len() {
                true => Among::Range(first..=last),
                false => Among::List(ids.iter().copied().map(PostId).collect()),
            };
            match indexed.shape() {
                shape @ (Shape::Number | Shape::Total | Shape::Numbers) => {
                    self.set_numbers(shape, &ids, &indexed.numbers(db, &among)?);
                }
                shape @ (Shape::Texts | Shape::Prose(_)) => {
                    let rows = indexed.texts(db, &among)?;
                    self.texts
                        .replace(first / CHUNK, |post| posts.contains(post), &rows);
                    if shape != Shape::Texts && self.texts.bytes() > MOST_PROSE {
                        (self.texts, self.is_too_large) = (Texts::default(), true);
                    }
                }
                Shape::Fingerprint => {
                    for (post, rows) in by_post(&ids, &indexed.texts(db, &among)?) {
                        let fingerprint =
                            rows.first().and_then(|it| Fingerprint::from_bytes(&it.1));
                        self.sketches.set(PostId(post), fingerprint.as_ref());
                    }
                }
            }
            next = posts.range(last..).nth(1);
        }
        self.others.sort();
        Ok(())
    }

    fn set_numbers(&mut self, shape: Shape, posts: &[u32], rows: &[(u32, i64)]) {
        for (post, rows) in by_post(posts, rows) {
            let mut values = rows.iter().map(|row| row.1);
            let value = match shape {
                Shape::Total => {
                    Some(values.by_ref().fold(0, i64::saturating_add)).filter(|&it| it != 0)
                }
                _ => values.next_back(),
            };
            Column::update(&mut self.column, post, value);
            if shape == Shape::Numbers {
                self.others.extend(values.map(|value| [post.into(), value]));
            }
        }
    }

    /// About what dropping it would free.
    pub fn bytes(&self) -> usize {
        self.column.bytes()
            + size_of_val(self.others.as_slice())
            + self.texts.bytes()
            + self.sketches.bytes()
    }
}

/// Each post with its rows. Both come in rising order.
fn by_post<'a, T>(
    posts: &'a [u32],
    mut rows: &'a [(u32, T)],
) -> impl Iterator<Item = (u32, &'a [(u32, T)])> {
    posts.iter().map(move |&post| {
        let (own, rest) = rows.split_at(rows.iter().take_while(|row| row.0 == post).count());
        rows = rest;
        (post, own)
    })
}

impl Saved for Part {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        self.column.write(output)?;
        output.list(&self.others)?;
        self.texts.write(output)?;
        output.value(u8::from(self.is_too_large))?;
        self.sketches.write(output)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Ok(Self {
            column: Saved::read(input)?,
            others: input.list()?,
            texts: Saved::read(input)?,
            is_too_large: input.value::<u8>()? != 0,
            sketches: Saved::read(input)?,
        })
    }
}
