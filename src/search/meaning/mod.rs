//! Search by meaning: `about:` and `like:`.
//!
//! The vectors are in SQLite. Where there are too many to read, their sketches in memory pick the
//! few to be read. Those follow the table by its serials, apart from the index and its log.

mod learned;

use std::{io, path::PathBuf, sync::Arc};

use parking_lot::{Mutex, RwLock, RwLockReadGuard, RwLockWriteGuard};
use roaring::RoaringBitmap;

use super::{
    View,
    measure::{RUN, each_run},
    syntax::{Direction, invalid},
};
use crate::{
    meaning::{Model, Sketches, Vector},
    model::{Error, PostId, Problem, Result, Subject, ids_in},
    store::{
        Db, Files,
        vectors::{self, Serial},
    },
};

/// A picture less similar to a phrase than this does not show it, nor does one this far below the
/// best, which only resembles it.
const LEAST_ABOUT: f32 = 0.087;
const BELOW_THE_BEST: f32 = 0.04;
/// Among many matches, "the best" is this far down the list, lest one freak raise the bar.
const BEST_IS_ONE_IN: usize = 24;
/// The bar for `like:` is this far below the nearest other picture, within these bounds.
const BELOW_THE_NEAREST: f32 = 0.1;
const LEAST_LIKE: (f32, f32) = (0.68, 0.82);

/// How many vectors are read for a new phrase, and for `like:`, which lists no more than half.
const READ_FOR_ABOUT: usize = 40_000;
const READ_FOR_LIKE: usize = 1000;
const PHRASES_KEPT: usize = 12;

/// A post and its similarity to something.
pub type Scored = (u32, f32);

pub struct Meaning {
    model: PathBuf,
    sketches: RwLock<Followed>,
    /// The last used is last.
    phrases: Mutex<Vec<Arc<Phrase>>>,
}

/// How far something in memory has followed the table of vectors.
#[derive(Clone, Default, PartialEq)]
struct Position {
    model: Option<String>,
    serial: Serial,
}

#[derive(Default)]
struct Followed {
    sketches: Sketches,
    position: Position,
    /// By this serial the library has doubled, and its centre is found again.
    outgrown: Serial,
}

struct Phrase {
    text: String,
    vector: Vector,
    /// Among all posts, whoever may see them, by id.
    matches: Vec<Scored>,
    position: Position,
}

impl Position {
    fn of(db: &Db) -> Result<Self> {
        Ok(Self {
            model: vectors::model(db)?,
            serial: vectors::serials(db)?.1,
        })
    }

    fn covers(&self, other: &Self) -> bool {
        self.model == other.model && self.serial >= other.serial
    }
}

impl Meaning {
    pub fn new(files: &Files) -> Self {
        Self {
            model: files.path(Files::MODEL),
            sketches: RwLock::default(),
            phrases: Mutex::default(),
        }
    }

    /// `None` if the library has none.
    pub fn model(&self) -> Result<Option<Model>> {
        match Model::open(&self.model) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            opened => opened.map(Some).map_err(|error| self.unreadable(&error)),
        }
    }

    pub fn unreadable(&self, error: &io::Error) -> Error {
        let message = format!(
            "Cannot read the model in {}: {error}. Run `pocketbooru model remove`, and then \
             `pocketbooru model get`.",
            self.model.display()
        );
        Problem::Invalid.of(Subject::Library, message)
    }

    fn required_model(&self) -> Result<Model> {
        self.model()?.ok_or_else(|| {
            invalid(
                "Search by meaning needs a model, which is downloaded once. Run `pocketbooru model \
                 get`, or press the button in Settings, under Meaning.",
            )
        })
    }

    /// Makes the sketches now, if a search would need them.
    pub fn warm_up(&self, db: &Db) -> Result<()> {
        let (first, last) = vectors::serials(db)?;
        if last - first >= READ_FOR_LIKE as Serial {
            drop(self.sketches(db)?);
        }
        Ok(())
    }

    fn sketches(&self, db: &Db) -> Result<RwLockReadGuard<'_, Followed>> {
        let (now, shared) = (Position::of(db)?, self.sketches.read());
        if shared.position.covers(&now) {
            return Ok(shared);
        }
        drop(shared);
        let mut own = self.sketches.write();
        if own.position.model != now.model || own.outgrown <= now.serial {
            *own = Followed::default();
            let (first, last) = vectors::serials(db)?;
            let sample = vectors::sample(
                db,
                (first..=last).step_by((last - first) as usize / 1000 + 1),
            )?;
            own.sketches = Sketches::new(&sample, vectors::last_post(db)?);
            own.outgrown = if sample.is_empty() {
                0
            } else {
                2 * last - first + 1
            };
        }
        let serial = own.position.serial;
        vectors::each_since(db, serial, |post, vector| own.sketches.set(post, &vector))?;
        own.position = Position {
            serial: now.serial.max(serial),
            ..now
        };
        Ok(RwLockWriteGuard::downgrade(own))
    }

    /// The phrase with its matches, for which only new vectors are read if it was asked before.
    fn phrase(&self, db: &Db, text: &str) -> Result<Arc<Phrase>> {
        let (mut model, position) = (self.required_model()?, Position::of(db)?);
        let is_same = |it: &Arc<Phrase>| it.text == text && it.position.model == position.model;
        let known = self.phrases.lock().iter().find(|it| is_same(it)).cloned();
        let phrase = match known {
            Some(known) if known.position.covers(&position) => known,
            known => {
                let vector = match &known {
                    Some(known) => known.vector.clone(),
                    None => (model.encode_phrases(&[text.to_owned()]))
                        .map_err(|error| self.unreadable(&error))?
                        .remove(0),
                };
                let is_ours = position.model.as_ref() == Some(&model.contents.id);
                Arc::new(Phrase {
                    text: text.to_owned(),
                    matches: if is_ours {
                        self.matches(db, &vector, known.as_deref())?
                    } else {
                        Vec::new()
                    },
                    vector,
                    position: position.clone(),
                })
            }
        };
        let mut kept = self.phrases.lock();
        kept.retain(|it| it.text != text);
        kept.push(phrase.clone());
        if kept.len() > PHRASES_KEPT {
            kept.remove(0);
        }
        Ok(phrase)
    }

    fn matches(&self, db: &Db, query: &Vector, known: Option<&Phrase>) -> Result<Vec<Scored>> {
        let (first, last) = vectors::serials(db)?;
        let since = known.map_or(0, |it| it.position.serial).max(first - 1);
        let (mut found, mut read) = (Vec::new(), RoaringBitmap::new());
        let compare = |post, vector: Vector| {
            read.insert(post);
            found.push((post, query.similarity(&vector)));
        };
        if last - since <= READ_FOR_ABOUT as Serial {
            vectors::each_since(db, since, compare)?;
            found.extend(
                known
                    .iter()
                    .flat_map(|it| &it.matches)
                    .filter(|it| !read.contains(it.0)),
            );
        } else {
            let (mut hopefuls, posts) = (Vec::new(), ids_in(0..=vectors::last_post(db)?));
            self.estimate(db, query, &posts, |post, estimate| {
                hopefuls.push((post, estimate))
            })?;
            // If still more seem to match, their estimates have to do.
            let rest = put_best_first(&mut hopefuls, READ_FOR_ABOUT);
            vectors::each_of(db, &ids(&hopefuls[..rest]), compare)?;
            found.extend(hopefuls[rest..].iter().filter(|it| it.1 >= LEAST_ABOUT));
        }
        found.retain(|it| it.1 >= LEAST_ABOUT);
        found.shrink_to_fit();
        found.sort_unstable_by_key(|it| it.0);
        Ok(found)
    }

    /// Visits those of the posts that have a sketch, with their estimated similarities.
    fn estimate(
        &self,
        db: &Db,
        query: &Vector,
        posts: &RoaringBitmap,
        mut visit: impl FnMut(u32, f32),
    ) -> Result<()> {
        let followed = self.sketches(db)?;
        let (estimate, mut estimates) = (followed.sketches.estimator(query), [0.0; RUN]);
        each_run(posts, Direction::Ascending, |run| {
            estimate(run, &mut estimates);
            for (&post, &estimate) in run.iter().zip(&estimates).filter(|it| !it.1.is_nan()) {
                visit(post, estimate);
            }
        });
        Ok(())
    }
}

impl View<'_> {
    /// The posts that show what a phrase says, with their similarities.
    pub(super) fn about(&self, text: &str) -> Result<Vec<Scored>> {
        let (phrase, seen) = (self.meaning.phrase(self.db, text)?, self.active());
        let mut found = Vec::from_iter(
            phrase
                .matches
                .iter()
                .copied()
                .filter(|it| seen.contains(it.0)),
        );
        let mut ranked = found.clone();
        let best = put_best_first(&mut ranked, found.len() / BEST_IS_ONE_IN);
        let least = ranked.get(best).map_or(0.0, |best| best.1 - BELOW_THE_BEST);
        found.retain(|it| it.1 >= least);
        Ok(found)
    }

    /// The posts that show the like of what this one does, with itself the first.
    pub(super) fn like(&self, post: PostId) -> Result<Vec<Scored>> {
        let Some(own) = vectors::of(self.db, post)?.filter(|_| self.active().contains(post.0))
        else {
            self.meaning.required_model()?;
            if self.active().contains(post.0) && !vectors::is_indexed(self.db, post)? {
                return Err(invalid(format!(
                    "Post {post} is not indexed by meaning yet. Wait for that job, or run `pocketbooru tasks run`."
                )));
            }
            return Ok(Vec::new());
        };
        let mut found = self.nearest(&own, self.active(), READ_FOR_LIKE / 2)?;
        found.retain(|it| it.0 != post.0);
        let least = found.first().map_or(0.0, |it| it.1 - BELOW_THE_NEAREST);
        found.retain(|it| it.1 >= least.clamp(LEAST_LIKE.0, LEAST_LIKE.1));
        found.insert(0, (post.0, 1.01));
        Ok(found)
    }

    /// The most similar of some posts, best first.
    fn nearest(&self, query: &Vector, among: &RoaringBitmap, count: usize) -> Result<Vec<Scored>> {
        let mut found = Vec::new();
        vectors::each_of(
            self.db,
            &self.shortlist(query, among, READ_FOR_LIKE)?,
            |post, vector| {
                found.push((post, query.similarity(&vector)));
            },
        )?;
        found = best_first(found);
        found.truncate(count);
        Ok(found)
    }

    /// About the most similar of some posts, by their sketches.
    fn shortlist(
        &self,
        query: &Vector,
        among: &RoaringBitmap,
        count: usize,
    ) -> Result<RoaringBitmap> {
        if among.len() <= count as u64 {
            return Ok(among.clone());
        }
        let (mut best, mut least) = (Vec::new(), f32::MIN);
        self.meaning
            .estimate(self.db, query, among, |post, estimate| {
                if estimate > least {
                    best.push((post, estimate));
                    if best.len() > 2 * count {
                        put_best_first(&mut best, count);
                        least = best[count].1;
                        best.truncate(count);
                    }
                }
            })?;
        let end = put_best_first(&mut best, count);
        Ok(ids(&best[..end]))
    }
}

/// Moves up to `count` of the best to the front, in no order, and says how many. The next best is
/// right after them.
fn put_best_first(posts: &mut [Scored], count: usize) -> usize {
    if posts.len() > count {
        posts.select_nth_unstable_by(count, |a, b| b.1.total_cmp(&a.1));
    }
    count.min(posts.len())
}

fn best_first(mut posts: Vec<Scored>) -> Vec<Scored> {
    posts.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(b.0.cmp(&a.0)));
    posts
}

pub fn ids(posts: &[Scored]) -> RoaringBitmap {
    let mut ids = Vec::from_iter(posts.iter().map(|it| it.0));
    ids.sort_unstable();
    ids.into_iter().collect()
}
