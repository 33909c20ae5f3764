//! The parts of the index that are read when a search first needs them, and dropped to make room.
//!
//! Each follows the change log by itself, when it is used. A large library has a file for each.

use std::{fs, sync::Arc};

use parking_lot::Mutex;

use super::{
    Part,
    file::{IndexFile, Saved},
};
use crate::{
    model::{Result, Sketch},
    platform::process,
    search::{SLACK, View},
    store::search::{
        Indexed,
        changes::{self, Position},
    },
};

const FOLDER: &str = "cache/index-parts";
/// With lower ids than this, SQLite gives a part as quickly as a file would.
const LARGE: u32 = 10_000;
/// The room for parts in memory, in bytes: so much for each post, and at least so much.
const ROOM_PER_POST: usize = 72;
const LEAST_ROOM: usize = if cfg!(test) { 6 << 20 } else { 32 << 20 };

/// The last used is last.
#[derive(Default)]
pub struct Parts(Mutex<Vec<(Indexed, Arc<Slot>)>>);

/// It is locked while its part is read, so that only those who need that part wait.
type Slot = Mutex<Option<Held>>;

#[derive(Clone)]
struct Held {
    position: Position,
    part: Arc<Part>,
}

impl Parts {
    fn slot(&self, indexed: Indexed) -> Arc<Slot> {
        let mut slots = self.0.lock();
        let known = slots.iter().position(|it| it.0 == indexed);
        let slot = known.map_or_else(Arc::default, |at| slots.remove(at).1);
        slots.push((indexed, slot.clone()));
        slot
    }

    /// Those that no one is reading at this moment.
    fn held(&self) -> Vec<(Indexed, Held)> {
        let held =
            |(indexed, slot): &(Indexed, Arc<Slot>)| Some((*indexed, slot.try_lock()?.clone()?));
        self.0.lock().iter().filter_map(held).collect()
    }

    /// Drops those that were used longest ago, until the rest fit.
    fn keep_within(&self, mut room: usize) {
        let mut has_dropped = false;
        for (indexed, held) in self.held().into_iter().rev() {
            let bytes = held.part.bytes();
            if bytes > room {
                self.0.lock().retain(|it| it.0 != indexed);
                has_dropped = true;
            }
            room = room.saturating_sub(bytes);
        }
        // The allocator would keep their memory for the threads that had read them.
        if has_dropped {
            process::release_memory();
        }
    }
}

impl Clone for Parts {
    fn clone(&self) -> Self {
        let own = |(indexed, held)| (indexed, Arc::new(Mutex::new(Some(held))));
        Self(Mutex::new(self.held().into_iter().map(own).collect()))
    }
}

impl View<'_> {
    pub(in crate::search) fn part(&self, indexed: Indexed) -> Result<Arc<Part>> {
        let slot = self.index.parts.slot(indexed);
        let mut held = slot.lock();
        let position = self.index.position;
        let part = match held.take() {
            Some(held) if held.position == position => held.part,
            Some(held) if changes::reaches(self.db, held.position)? => {
                self.caught_up(indexed, held)?
            }
            _ => self.load(indexed)?,
        };
        *held = Some(Held {
            position,
            part: part.clone(),
        });
        Ok(part)
    }

    fn caught_up(&self, indexed: Indexed, mut held: Held) -> Result<Arc<Part>> {
        let posts = changes::posts_since(self.db, held.position, indexed)?;
        if !posts.is_empty() {
            Arc::make_mut(&mut held.part).refresh(self.db, indexed, &posts)?;
        }
        Ok(held.part)
    }

    fn load(&self, indexed: Indexed) -> Result<Arc<Part>> {
        let room = LEAST_ROOM.max(ROOM_PER_POST * self.index.posts.active().len() as usize);
        let make_room = |bytes| self.index.parts.keep_within(room.saturating_sub(bytes));
        if let Some(input) = self.part_file(indexed).open(self.db)? {
            make_room(input.length as usize);
            let position = input.position;
            if let Some(part) = input.whole(Saved::read) {
                return self.caught_up(indexed, Held { position, part });
            }
        }
        make_room(room / 2);
        let part = self.build_part(indexed)?;
        make_room(part.bytes());
        let is_large = self.index.posts.active().max() >= Some(LARGE);
        if is_large
            && !self.store.is_read_only()
            && let Some(_lock) = self.store.files.try_lock("index")
            && let Err(error) = self.write_part(indexed, &part)
        {
            tracing::warn!("{error}");
        }
        Ok(Arc::new(part))
    }

    fn build_part(&self, indexed: Indexed) -> Result<Part> {
        let mut part = Part::default();
        part.refresh(self.db, indexed, &self.index.posts.all())?;
        Ok(part)
    }

    fn part_file(&self, indexed: Indexed) -> IndexFile<'_> {
        let name = format!("{FOLDER}/{}", indexed.file_name());
        IndexFile::new(&self.store.files, name, (indexed, Sketch::LEN))
    }

    fn write_part(&self, indexed: Indexed, part: &Part) -> Result<()> {
        self.part_file(indexed)
            .write(self.index.position, |output| part.write(output))
    }

    /// Those whose files are of use, with their positions. It hands over the names of other files.
    fn saved_parts(&self, mut useless: impl FnMut(String)) -> Result<Vec<(Indexed, Position)>> {
        let mut saved = Vec::new();
        for entry in fs::read_dir(self.store.files.path(FOLDER))
            .into_iter()
            .flatten()
            .flatten()
        {
            let name = entry.file_name().to_string_lossy().into_owned();
            let indexed = Indexed::from_file_name(&name);
            let input = indexed
                .map(|it| self.part_file(it).open(self.db))
                .transpose()?;
            match indexed.zip(input.flatten()) {
                Some((indexed, input)) => saved.push((indexed, input.position)),
                None => useless(format!("{FOLDER}/{name}")),
            }
        }
        Ok(saved)
    }

    /// Writes again the files that pruning the log would make useless, and removes those that are.
    /// Only the holder of the lock `index` may call it.
    pub(in crate::search) fn save_parts(&self) -> Result<()> {
        for (indexed, position) in self.saved_parts(|name| drop(self.store.files.remove(&name)))? {
            if self.index.position.row - position.row > SLACK {
                let part = self.part(indexed)?;
                self.write_part(indexed, &part)?;
            }
        }
        Ok(())
    }

    /// The names of the parts, in memory or in files, that differ from ones that are built afresh.
    pub(in crate::search) fn faulty_parts(&self) -> Result<Vec<&'static str>> {
        let held = self.index.parts.held().into_iter().map(|it| it.0);
        let (mut faulty, mut all) = (Vec::new(), Vec::from_iter(held));
        for (indexed, _) in self.saved_parts(drop)? {
            all.extend((!all.contains(&indexed)).then_some(indexed));
        }
        for indexed in all {
            let part = self.part(indexed)?;
            if !part.is_too_large && *part != self.build_part(indexed)? {
                faulty.push(indexed.name());
            }
        }
        Ok(faulty)
    }
}
