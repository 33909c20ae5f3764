//! Giving posts and the names of tags their vectors.

use std::{num::NonZero, path::Path, thread};

use parking_lot::Mutex;
use roaring::RoaringBitmap;

use crate::{
    library::{Library, PostFile, Served},
    meaning::{Model, PictureEncoder, Vector},
    media::{self, Source},
    model::{Actor, Post, PostId, Problem, Result, TagId},
    store::{self, Db, vectors},
};

/// How many pictures each thread encodes for one commit, and how many names go with them.
const ROUND: usize = 32;

/// One run of the task. The picture half of the model is in memory only for as long as this is.
pub struct Indexing {
    model: Model,
    encoder: Option<PictureEncoder>,
    /// The posts that have a vector, or were found to be offline.
    passed: RoaringBitmap,
    names: Vec<(TagId, String)>,
    pub done: u64,
    pub offline: u64,
    pub left: u64,
}

/// What became of a post's thumbnail.
enum Reading {
    Picture(Vector),
    NoPicture,
    Offline,
}

impl Library {
    /// `None` if the library has no model.
    pub fn start_indexing(&self) -> Result<Option<Indexing>> {
        let Some(model) = self.model()? else {
            return Ok(None);
        };
        self.store
            .write(|db| vectors::adopt_model(db, &model.contents.id))?;
        Ok(Some(Indexing {
            model,
            encoder: None,
            passed: self.store.read(vectors::indexed_posts)?,
            names: self.view(&Actor::OWNER, |view| {
                vectors::names_without(view.db, &view.tags_to_name())
            })?,
            done: 0,
            offline: 0,
            left: 0,
        }))
    }

    /// Indexes the newest few posts that wait, on all cores. Says whether there was any work.
    pub fn index_some(
        &self,
        run: &mut Indexing,
        is_wanted: impl Fn() -> bool + Sync,
    ) -> Result<bool> {
        let threads = thread::available_parallelism().map_or(1, NonZero::get);
        let waiting = self.view(&Actor::OWNER, |view| Ok(view.active_but(&run.passed)))?;
        let ids = Vec::from_iter(waiting.iter().rev().take(ROUND * threads).map(PostId));
        let names = Vec::from_iter(run.names.drain(..ROUND.min(run.names.len())));
        if run.encoder.is_none() && !ids.is_empty() {
            let encoder = run.model.load_picture_encoder();
            run.encoder = Some(encoder.map_err(|error| self.search.meaning.unreadable(&error))?);
        }
        let queue = Mutex::new(
            self.store
                .read(|db| store::post::many(db, &ids))?
                .into_iter(),
        );
        let readings = Mutex::new(Vec::new());
        let next = || queue.lock().next().filter(|_| is_wanted());
        let work = || {
            while let Some((encoder, post)) = run.encoder.as_ref().zip(next()) {
                let reading = self.read_picture(encoder, &post);
                readings.lock().push((post, reading));
            }
        };
        thread::scope(|scope| {
            // If no thread can be started, this one does it all.
            for _ in 1..threads.min(ids.len()) {
                thread::Builder::new().spawn_scoped(scope, work).ok();
            }
            self.encode_names(&mut run.model, &names).map(|()| work())
        })?;
        let readings = readings.into_inner();
        if !readings.is_empty() {
            self.store.write(|db| run.save(db, &readings))?;
        }
        run.left = (waiting - &run.passed).len();
        Ok(!ids.is_empty() || !names.is_empty())
    }

    /// Gives these tags' names their vectors now, for a request that cannot wait for the task.
    pub(super) fn encode_missing_names(&self, tags: &[TagId]) -> Result<()> {
        let names = self.store.read(|db| vectors::names_without(db, tags))?;
        if !names.is_empty()
            && !self.is_read_only()
            && let Some(mut model) = self.model()?
        {
            return self.encode_names(&mut model, &names);
        }
        Ok(())
    }

    fn encode_names(&self, model: &mut Model, names: &[(TagId, String)]) -> Result<()> {
        if names.is_empty() {
            return Ok(());
        }
        let phrases = Vec::from_iter(names.iter().map(|it| it.1.replace('_', " ")));
        let encoded = model.encode_phrases(&phrases);
        let encoded = encoded.map_err(|error| self.search.meaning.unreadable(&error))?;
        self.store.write(|db| {
            if is_adopted(db, model)? {
                for ((tag, name), vector) in names.iter().zip(&encoded) {
                    vectors::set_name(db, *tag, name, vector)?;
                }
            }
            Ok(())
        })
    }

    fn read_picture(&self, encoder: &PictureEncoder, post: &Post) -> Reading {
        let square = |source| media::square(source, encoder.side() as u32);
        let has_picture = post.content.as_ref().is_some_and(|it| it.colour.is_some());
        let served = self.serve(post, PostFile::Thumbnail);
        let pixels = match &served {
            Ok(Served::File(path, _)) => square(Source::file(path)),
            Ok(Served::Bytes(bytes, _)) => square(Source::loaded(Path::new("a thumbnail"), bytes)),
            _ if has_picture => return Reading::Offline,
            _ => return Reading::NoPicture,
        };
        match pixels {
            Ok(pixels) => Reading::Picture(encoder.encode(&pixels)),
            // A damaged thumbnail can be made again, so the next run tries it too.
            Err(error) if has_picture || error.problem == Problem::Storage => Reading::Offline,
            Err(_) => Reading::NoPicture,
        }
    }
}

impl Indexing {
    /// A post whose picture has changed meanwhile waits for the next round.
    fn save(&mut self, db: &Db, readings: &[(Post, Reading)]) -> Result<()> {
        let picture = |post: &Post| {
            (
                post.summary().sha256,
                post.turn,
                post.custom_thumbnail,
                post.state,
            )
        };
        let is_adopted = is_adopted(db, &self.model)?;
        for (post, reading) in readings {
            if store::post::find(db, post.id)?.is_some_and(|now| picture(&now) != picture(post)) {
                continue;
            }
            match reading {
                _ if !is_adopted => {}
                Reading::Picture(vector) => vectors::set(db, post.id, Some(vector))?,
                Reading::NoPicture => vectors::set(db, post.id, None)?,
                Reading::Offline => self.offline += 1,
            }
            self.passed.insert(post.id.0);
            self.done += 1;
        }
        Ok(())
    }
}

/// Another process may have installed another model.
fn is_adopted(db: &Db, model: &Model) -> Result<bool> {
    Ok(vectors::model(db)?.as_ref() == Some(&model.contents.id))
}
