//! The folders that have had a copy, so that the place of an absent drive is not given a new one.

use std::{
    fs,
    path::{self, Path, PathBuf},
};

use crate::{
    library::Library,
    model::{IoContext, Problem, Result, Subject},
    platform::paths,
    store::setting::{self, COPY_FOLDER},
};

impl Library {
    /// It writes only the first time.
    pub fn remember_copy_folder(&self, folder: &Path) -> Result<()> {
        let folder = paths::real(folder).at("find", folder)?;
        let mount_point = folder.ancestors().find(|it| is_mount_point(it));
        let mount_point = mount_point.map(|it| it.to_string_lossy().into_owned());
        let key = format!("{COPY_FOLDER}{}", folder.display());
        if self.store.read(|db| setting::get(db, &key))? == mount_point {
            return Ok(());
        }
        self.store.write(|db| setting::set(db, &key, mount_point))
    }

    /// Fails if a new copy in `folder` might land where the drive of an earlier one belongs: in a
    /// folder that is left empty, or below one at which nothing is mounted any more. `otherwise`
    /// tells how to go on if the drive is there after all.
    pub fn require_drive_of(&self, folder: &Path, otherwise: &str) -> Result<()> {
        let Some((existing, folder)) = nearest_existing(folder) else {
            return Ok(());
        };
        let is_empty = fs::read_dir(&existing).is_ok_and(|mut it| it.next().is_none());
        self.store.read(|db| {
            for key in setting::keys_starting(db, COPY_FOLDER)? {
                let known = Path::new(&key[COPY_FOLDER.len()..]);
                let mount_point: String = setting::get(db, &key)?.unwrap_or_default();
                let sign = if is_empty && known.starts_with(&existing) {
                    format!("{} is empty now", existing.display())
                } else if known == folder && !is_mount_point(Path::new(&mount_point)) {
                    format!("nothing is mounted at {mount_point} now")
                } else {
                    continue;
                };
                let message = format!(
                    "There was a copy in {}, but {sign}. Plug its drive in, and mount it. {otherwise}",
                    known.display()
                );
                return Err(Problem::Invalid.of(Subject::Request, message));
            }
            Ok(())
        })
    }
}

/// The last folder of a path that exists, and the whole path, both with links followed.
fn nearest_existing(path: &Path) -> Option<(PathBuf, PathBuf)> {
    let path = path::absolute(path).ok()?;
    path.ancestors().find_map(|above| {
        let existing = paths::real(above).ok()?;
        let whole = existing.join(path.strip_prefix(above).ok()?);
        Some((existing, whole))
    })
}

fn is_mount_point(folder: &Path) -> bool {
    let device = |it: &Path| paths::identity(it).map(|(device, _)| device);
    device(folder).is_some_and(|own| folder.parent().and_then(device) != Some(own))
}
