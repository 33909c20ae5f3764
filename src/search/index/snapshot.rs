//! The file of what the index always holds, but for the tags, which are quick to read from SQLite.

use std::{io, panic, thread};

use super::{
    Index, Posts, Taggings, Tags,
    file::{IndexFile, Input, Saved},
};
use crate::{
    model::Result,
    store::{Db, Files, search::rows::Field},
};

pub fn file(files: &Files) -> IndexFile<'_> {
    let marks = Vec::from_iter(Posts::default().marks.into_keys());
    IndexFile::new(files, "cache/index".to_owned(), (marks, Field::ALL))
}

pub fn write(files: &Files, index: &Index) -> Result<()> {
    file(files).write(index.position, |output| {
        index.posts.write(output)?;
        index.taggings.write(output)?;
        output.list(index.tags.usages())
    })
}

/// The index in the file, unless that is absent, stale or damaged. Its tags are as they are now, so
/// catching up reads some of them twice.
pub fn read(files: &Files, db: &Db) -> Result<Option<Index>> {
    let Some(input) = file(files).open(db)? else {
        return Ok(None);
    };
    let position = input.position;
    let (saved, tags) = thread::scope(|scope| {
        let reading = scope.spawn(|| input.whole(decode));
        let tags = Tags::load(db);
        (
            reading.join().unwrap_or_else(|it| panic::resume_unwind(it)),
            tags,
        )
    });
    let tags = tags?;
    Ok(saved.map(|(posts, taggings, usages)| {
        Index::of(position, posts, taggings, tags.with_usages(usages))
    }))
}

fn decode(input: &mut Input) -> io::Result<(Posts, Taggings, Vec<u32>)> {
    Ok((Saved::read(input)?, Saved::read(input)?, input.list()?))
}
