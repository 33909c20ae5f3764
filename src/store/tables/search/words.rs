//! The index behind `text:`. It has an entry for each source of text of each post or tag.
//!
//! SQLite cannot divide words as [`words_of`] does, and other programs write to the tables too. So
//! triggers only list the entries that are out of date, and every write ends by making them again.

use std::{
    collections::HashSet,
    hash::{BuildHasher, RandomState},
};

use roaring::RoaringBitmap;

use crate::{
    model::{BREAK, Result, words_of},
    store::{Db, UpgradeProgress, db::sql::Sql},
};

/// Where words come from. The triggers in `schema.sql` use these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextSource {
    /// Its ids are of tags. All others are of posts.
    TagNames = 0,
    Notes = 1,
    Description = 2,
    Comments = 3,
    FileNames = 4,
    InsideFile = 5,
}

impl TextSource {
    /// In the order of their numbers.
    pub const ALL: [Self; 6] = [
        Self::TagNames,
        Self::Notes,
        Self::Description,
        Self::Comments,
        Self::FileNames,
        Self::InsideFile,
    ];

    /// Gives the columns `id` and `text`, in any number of rows for one id.
    const fn sql(self) -> &'static str {
        match self {
            Self::TagNames => "SELECT tag_id AS id, name AS text FROM tag_name",
            Self::Notes => "SELECT post_id AS id, text FROM note",
            Self::Description => "SELECT id, description AS text FROM post WHERE description <> ''",
            Self::Comments => "SELECT post_id AS id, text FROM comment",
            Self::FileNames => "SELECT post_id AS id, folder || '/' || name AS text FROM file_name",
            Self::InsideFile => "SELECT id, text FROM content_text JOIN post USING (content_id)",
        }
    }
}

/// A row of the index. Its number is the source's, followed by the 32 bits of the id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Entry(i64);

impl Entry {
    fn new(source: TextSource, id: u32) -> Self {
        Self((source as i64) << 32 | i64::from(id))
    }

    fn source(self) -> Option<TextSource> {
        TextSource::ALL.get((self.0 >> 32) as usize).copied()
    }

    fn id(self) -> u32 {
        self.0 as u32
    }

    /// What it should hold now.
    fn words(self, db: &Db) -> Result<String> {
        let Some(source) = self.source() else {
            return Ok(String::new());
        };
        let sql = format!(
            "SELECT CAST(text AS BLOB) FROM ({}) WHERE id = ?",
            source.sql()
        );
        let mut texts = db.rows(&sql, [self.id()], |row| {
            Ok(words_of(&String::from_utf8_lossy(&row.take::<Vec<u8>>()?)))
        })?;
        texts.retain(|words| !words.is_empty());
        texts.sort_unstable();
        Ok(texts.join(&format!(" {BREAK} ")))
    }
}

/// Words that must follow each other.
#[derive(Clone, Debug)]
pub struct Phrase {
    words: String,
    /// The last word may go on.
    is_prefix: bool,
}

impl Phrase {
    /// FTS5 holds a part of the index in memory for each.
    pub const MOST_WORDS: usize = 200;

    pub fn new(text: &str, has_wildcard: bool) -> Self {
        let is_divider = |it: char| it.is_ascii_punctuation() || it.is_whitespace();
        Self {
            words: words_of(text),
            is_prefix: has_wildcard && !text.ends_with(is_divider),
        }
    }

    pub fn word_count(&self) -> usize {
        self.words.split_terminator(' ').count()
    }

    fn is_in(&self, words: &str) -> bool {
        let end = if self.is_prefix { "" } else { " " };
        format!(" {words} ").contains(&format!(" {}{end}", self.words))
    }
}

#[derive(Default)]
pub struct Found {
    pub tags: RoaringBitmap,
    pub posts: RoaringBitmap,
}

/// What has the phrase in one of the sources, which must be in order.
pub fn find(db: &Db, phrase: &Phrase, sources: &[TextSource]) -> Result<Found> {
    let mut found = Found::default();
    let (Some(&first), Some(&last), 1..) = (sources.first(), sources.last(), phrase.word_count())
    else {
        return Ok(found);
    };
    let mut add = |entry: Entry| match entry.source().filter(|it| sources.contains(it)) {
        Some(TextSource::TagNames) => drop(found.tags.insert(entry.id())),
        Some(_) => drop(found.posts.insert(entry.id())),
        None => {}
    };
    // There are none, unless another program has written since our last write.
    let outdated: HashSet<_> = outdated(db)?.into_iter().collect();
    for &entry in &outdated {
        if phrase.is_in(&entry.words(db)?) {
            add(entry);
        }
    }
    // Words hold no quotation mark, so nothing of them is read as FTS5's syntax.
    let star = if phrase.is_prefix { "*" } else { "" };
    let query = format!("\"{}\"{star}", phrase.words);
    let (from, to) = (Entry::new(first, 0), Entry::new(last, u32::MAX));
    let sql = "SELECT rowid FROM word_index WHERE word_index MATCH ? AND rowid BETWEEN ? AND ?";
    db.each(sql, (query, from.0, to.0), |row| {
        let entry = Entry(row.take()?);
        if !outdated.contains(&entry) {
            add(entry);
        }
        Ok(())
    })?;
    Ok(found)
}

/// Makes again the entries that the triggers have listed.
pub fn update(db: &Db) -> Result<()> {
    write(db, &outdated(db)?, &|_, _, _| {})
}

pub fn rebuild(db: &Db, progress: UpgradeProgress) -> Result<()> {
    db.run(
        "INSERT INTO word_index (word_index) VALUES ('delete-all')",
        [],
    )?;
    db.run("DELETE FROM outdated_words", [])?;
    write(db, &all_entries(db)?, progress)
}

/// Whether the index has every word in its place and no other, going by a sum of their hashes.
pub fn is_sound(db: &Db) -> Result<bool> {
    let outdated: HashSet<_> = outdated(db)?.into_iter().collect();
    let hasher = RandomState::new();
    let hash = |entry: Entry, place: u32, word: &str| match outdated.contains(&entry) {
        true => 0,
        false => hasher.hash_one((entry, place, word)),
    };
    let mut sum = 0u64;
    for entry in all_entries(db)? {
        for (word, place) in entry.words(db)?.split_terminator(' ').zip(0..) {
            sum = sum.wrapping_add(hash(entry, place, word));
        }
    }
    db.each("SELECT doc, offset, term FROM indexed_word", [], |row| {
        let (entry, place, word): (_, _, String) = (Entry(row.take()?), row.take()?, row.take()?);
        sum = sum.wrapping_sub(hash(entry, place, &word));
        Ok(())
    })?;
    Ok(sum == 0)
}

/// The entries must be in order: FTS5 starts a new segment whenever a number is lower than the last.
fn write(db: &Db, entries: &[Entry], progress: UpgradeProgress) -> Result<()> {
    const REPLACE: &str = "INSERT OR REPLACE INTO word_index (rowid, words) VALUES (?, ?)";
    for (entry, done) in entries.iter().zip(0..) {
        progress("Indexing words", done, entries.len() as u64);
        match entry.words(db)?.as_str() {
            "" => db.run("DELETE FROM word_index WHERE rowid = ?", [entry.0])?,
            words => db.run(REPLACE, (entry.0, words))?,
        };
    }
    if !entries.is_empty() {
        db.run("DELETE FROM outdated_words", [])?;
    }
    Ok(())
}

fn outdated(db: &Db) -> Result<Vec<Entry>> {
    let sql = "SELECT DISTINCT source << 32 | id FROM outdated_words ORDER BY 1";
    db.rows(sql, [], |row| row.take().map(Entry))
}

fn all_entries(db: &Db) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for source in TextSource::ALL {
        let sql = format!("SELECT DISTINCT id FROM ({}) ORDER BY id", source.sql());
        entries.extend(db.rows(&sql, [], |row| Ok(Entry::new(source, row.take()?)))?);
    }
    Ok(entries)
}
