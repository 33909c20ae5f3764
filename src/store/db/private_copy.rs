//! A copy of a database that lasts as long as this process, and lies outside the data folder.

use std::env;

use parking_lot::Mutex;
use rusqlite::OpenFlags;
use tempfile::TempDir;

use super::{
    connection::{self, uri},
    read_only::ReadOnlyDatabase,
};
use crate::{
    model::{IoContext, Result},
    platform::ownership,
    store::Db,
};

/// A larger database is copied to the system's temporary folder, and not to memory.
const MOST_IN_MEMORY: u64 = 128 << 20;

pub struct PrivateCopy {
    uri: String,
    /// A database in memory ends with its last connection.
    _first: Mutex<Db>,
    _folder: Option<TempDir>,
}

impl PrivateCopy {
    pub fn of(source: &ReadOnlyDatabase) -> Result<Self> {
        let folder = (source.size()? > MOST_IN_MEMORY).then(ownership::private_temporary_folder);
        let folder = folder.transpose().at("write in", &env::temp_dir())?;
        let uri = match &folder {
            Some(folder) => uri(&folder.path().join("copy.db"), ""),
            None => format!("file:/copy-{}?vfs=memdb", rand::random::<u64>()),
        };
        let first = Db::open_with_flags(&uri, OpenFlags::default())?;
        // A copy page by page would keep the mark of a WAL, which memory cannot have.
        source
            .open(source.disk_state()?)?
            .execute("VACUUM INTO ?", [&uri])?;
        Ok(Self {
            uri,
            _first: Mutex::new(first),
            _folder: folder,
        })
    }

    pub fn open(&self) -> rusqlite::Result<Db> {
        connection::prepared(Db::open_with_flags(&self.uri, OpenFlags::default())?)
    }
}
