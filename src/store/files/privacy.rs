//! Keeping a data folder from other local users, and in its owner's hands.
//!
//! Failures are ignored throughout, since exFAT and many shares have neither modes nor owners.

use std::{
    fs::{self, File},
    path::Path,
};

use super::locks;
use crate::{
    platform::ownership::{self, Owner},
    store::Store,
};

/// Whom new files must be given to. There is someone only when root works on another user's
/// library, whose server could not read a file of root's.
#[derive(Clone, Copy)]
pub struct NewFileOwner(Option<Owner>);

impl NewFileOwner {
    pub fn of(root: &Path) -> Self {
        let found = fs::metadata(root.join(Store::DATABASE)).or_else(|_| fs::metadata(root));
        let owner = found.ok().as_ref().map(Owner::of);
        Self(owner.filter(|owner| owner.user != 0 && ownership::is_root()))
    }

    pub fn give(self, file: &File) {
        if let Some(owner) = self.0 {
            owner.give(file).ok();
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
    let close = |path: &Path| ownership::close_to_others(path, Owner::of(&database)).ok();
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
        || [Store::SETTINGS, "files", "cache", "model"].contains(&name)
        || others.contains(&name)
}
