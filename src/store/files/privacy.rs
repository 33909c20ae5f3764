//! Keeping a data folder from other local users, and in its owner's hands.
//!
//! Failures are ignored throughout, since exFAT and many shares have neither modes nor owners.

use std::{
    fs::{self, File},
    os::unix::fs::{MetadataExt, PermissionsExt, fchown},
    path::Path,
};

use super::locks;
use crate::store::Store;

const OTHERS: u32 = 0o077;
const STICKY: u32 = 0o1000;

/// Whom new files must be given to. There is someone only when root works on another user's
/// library, whose server could not read a file of root's.
#[derive(Clone, Copy)]
pub struct Heir(Option<(u32, u32)>);

impl Heir {
    pub fn of(root: &Path) -> Self {
        let found = fs::metadata(root.join(Store::DATABASE)).or_else(|_| fs::metadata(root));
        let owner = found.ok().map(|found| (found.uid(), found.gid()));
        Self(owner.filter(|&(user, _)| user != 0 && rustix::process::geteuid().is_root()))
    }

    pub fn give(self, file: &File) {
        if let Some((user, group)) = self.0 {
            fchown(file, Some(user), Some(group)).ok();
        }
    }
}

/// Closes a data folder that was made by someone else. If it holds other things too, as a home
/// folder or a drive does, it stays open and only the library's parts are closed.
pub fn close_to_others(root: &Path) {
    let (Ok(entries), Ok(database)) = (fs::read_dir(root), root.join(Store::DATABASE).metadata())
    else {
        return;
    };
    // Closing what another user owns would lock out the library's own user.
    let close = |path: &Path| {
        let Ok(found) = fs::metadata(path) else {
            return;
        };
        if found.uid() == database.uid() && found.mode() & OTHERS != 0 && found.mode() & STICKY == 0
        {
            fs::set_permissions(path, fs::Permissions::from_mode(found.mode() & !OTHERS)).ok();
        }
    };
    let mut is_shared = false;
    for entry in entries.flatten() {
        let name = entry.file_name();
        if is_own(&name.to_string_lossy()) && !entry.path().is_symlink() {
            close(&entry.path());
        } else {
            is_shared = true;
        }
    }
    if !is_shared {
        close(root);
    }
}

fn is_own(name: &str) -> bool {
    let others = [Store::BACKUP_MARKER, Store::COPIES, locks::FOLDER];
    name.starts_with(Store::DATABASE)
        || [Store::SETTINGS, "files", "cache"].contains(&name)
        || others.contains(&name)
}
