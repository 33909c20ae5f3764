//! Room that is set aside for a full disk: to open the library, and to empty its trash.

use std::{
    fs,
    io::{Seek, SeekFrom, Write},
    path::Path,
};

use crate::{
    model::{Problem, Result},
    store::{Files, Store},
};

const NAME: &str = "cache/reserve";
const SIZE: u64 = 512 << 10;

/// It is topped up when it is dropped, with the room that the closed database has given back.
pub struct Reserve(Files);

impl Reserve {
    pub fn at(root: &Path) -> Self {
        Self(Files::at(root))
    }

    /// Sets aside as much of it as there is room for.
    pub fn top_up(&self) {
        let held = fs::metadata(self.0.path(NAME)).map_or(0, |found| found.len());
        // If the drive has gone, nothing may be made where it was mounted.
        if held < SIZE
            && self.0.path(Store::DATABASE).exists()
            && let Ok(mut file) = self.0.create(NAME)
        {
            // A file system may compress zeros to nothing.
            let mut noise = vec![0; (SIZE - held) as usize];
            rand::fill(&mut noise[..]);
            file.seek(SeekFrom::End(0))
                .and_then(|_| file.write_all(&noise))
                .ok();
        }
    }

    /// Runs `work`, and if the disk fails it, once more in the room of the reserve.
    pub fn lend<T>(&self, work: impl Fn() -> Result<T>) -> Result<T> {
        work().or_else(|error| {
            if error.problem != Problem::Storage || fs::remove_file(self.0.path(NAME)).is_err() {
                return Err(error);
            }
            let outcome = work();
            self.top_up();
            outcome
        })
    }
}

impl Drop for Reserve {
    fn drop(&mut self) {
        self.top_up();
    }
}

impl Store {
    /// Sets the reserve aside, if it has been used and there is room again.
    pub fn keep_reserve(&self) {
        self.reserve.iter().for_each(Reserve::top_up);
    }

    /// Runs a write that leads to more room, even on a full disk. It may be run twice.
    pub fn to_make_room<T>(&self, write: impl Fn() -> Result<T>) -> Result<T> {
        match &self.reserve {
            Some(reserve) => reserve.lend(write),
            None => write(),
        }
    }
}
