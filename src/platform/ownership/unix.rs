//! Owners and modes.

use std::{
    fs::{self, DirBuilder, File, Metadata, OpenOptions, Permissions},
    io,
    os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown},
    path::Path,
};

use tempfile::TempDir;

use super::Owner;

const OTHERS: u32 = 0o077;
const STICKY: u32 = 0o1000;

impl Owner {
    pub fn of(found: &Metadata) -> Self {
        Self {
            user: found.uid(),
            group: found.gid(),
        }
    }

    pub fn give(self, file: &File) -> io::Result<()> {
        fchown(file, Some(self.user), Some(self.group))
    }
}

pub fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

/// Makes folders that only their owner may enter.
pub fn private_folder() -> DirBuilder {
    let mut builder = DirBuilder::new();
    builder.mode(0o700);
    builder
}

/// Makes files that only their owner may read.
pub fn private_file() -> OpenOptions {
    let mut options = File::options();
    options.mode(0o600);
    options
}

/// It is in the system's temporary folder, and is removed when it is dropped.
pub fn private_temporary_folder() -> io::Result<TempDir> {
    tempfile::Builder::new()
        .permissions(Permissions::from_mode(0o700))
        .tempdir()
}

pub fn set_mode(file: &File, mode: u32) -> io::Result<()> {
    file.set_permissions(Permissions::from_mode(mode))
}

/// Takes all access to a path from everyone but `owner`. It leaves alone a folder that is meant
/// for everyone, as /tmp is, and what another user owns, who would otherwise lock `owner` out.
pub fn close_to_others(path: &Path, owner: Owner) -> io::Result<()> {
    let found = fs::metadata(path)?;
    if found.uid() == owner.user && found.mode() & OTHERS != 0 && found.mode() & STICKY == 0 {
        fs::set_permissions(path, Permissions::from_mode(found.mode() & !OTHERS))?;
    }
    Ok(())
}
