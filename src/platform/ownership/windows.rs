//! On Windows a new file inherits its folder's rules, and a user's own folders are private already.

use std::{
    fs::{DirBuilder, File, Metadata, OpenOptions},
    io,
    path::Path,
};

use tempfile::TempDir;

use super::Owner;

impl Owner {
    pub fn of(_: &Metadata) -> Self {
        Self { user: 0, group: 0 }
    }

    pub fn give(self, _: &File) -> io::Result<()> {
        Ok(())
    }
}

pub fn is_root() -> bool {
    false
}

pub fn private_folder() -> DirBuilder {
    DirBuilder::new()
}

pub fn private_file() -> OpenOptions {
    File::options()
}

pub fn private_temporary_folder() -> io::Result<TempDir> {
    TempDir::new()
}

pub fn set_mode(_: &File, _: u32) -> io::Result<()> {
    Ok(())
}

pub fn close_to_others(_: &Path, _: Owner) -> io::Result<()> {
    Ok(())
}
