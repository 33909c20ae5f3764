//! Making two libraries equal, in both directions.
//!
//! This folder carries records and files between two sides. What a record means, and how two merge,
//! is in `src/library/sync` and `src/model/sync`.

mod exchange;
mod side;
#[cfg(test)]
mod tests;

use std::{fs, path::Path, sync::atomic::AtomicBool};

pub use self::side::open_original;
use self::{
    exchange::Exchange,
    side::{Local, Remote, Side},
};
use crate::{
    library::{Access, Library},
    model::{Error, Problem, Result, Subject, sync::Tally},
    platform::paths,
    remote::Connection,
    store::{self, Store},
};

pub enum Other<'a> {
    Folder(&'a Path),
    /// From [`crate::remote::sign_in_to_site`].
    Site(&'a Connection),
}

#[derive(Clone, Default)]
pub struct Options {
    /// Only the posts that match are copied. Those that both sides have are synced regardless.
    pub query: Option<String>,
    /// Says what would be done. The library may be open read-only.
    pub is_dry_run: bool,
    /// Whether a folder with no library may get one. Without it, an absent drive is an error.
    pub may_start_copy: bool,
    /// Whether it may even where the drive of an earlier copy seems to be away.
    pub is_drive_present: bool,
    /// Without it, trashing a large share of a side is an error for which [`is_trash_refusal`] holds.
    pub may_trash_many: bool,
}

pub struct Watch<'a> {
    /// It is given a stage, and how many things of it are done.
    pub progress: &'a (dyn Fn(&str, u64) + Sync),
    pub is_stopped: &'a AtomicBool,
}

#[derive(Debug, Default)]
pub struct Summary {
    pub here: Tally,
    pub there: Tally,
    /// A line for each thing that both sides changed.
    pub conflicts: Vec<String>,
    /// A line for each file that could not be copied. The next sync tries it again.
    pub failures: Vec<String>,
}

/// Syncs a library with another. `summary` tells what was done even if this fails half-way, after
/// which both sides are sound and the next run goes on.
pub fn sync(
    library: &Library,
    other: &Other,
    options: &Options,
    watch: &Watch,
    summary: &mut Summary,
) -> Result<()> {
    let mut run = |there: &dyn Side| {
        on_side(library, options, |here| {
            Exchange::new([here, there], options, watch, summary).run()
        })
    };
    if !options.is_dry_run {
        library.require_writable()?;
    }
    let path = match *other {
        Other::Site(site) => return run(&Remote(site)),
        Other::Folder(path) => path,
    };
    let access = match require_usable(library, path, options)? {
        false if options.is_dry_run => return run(&Local(&Library::scratch(|_| Ok(()))?.0)),
        true if options.is_dry_run => Access::ReadOnly,
        _ => Access::ReadWrite,
    };
    let progress = |stage: &str, done, _| (watch.progress)(stage, done);
    let other = Library::open(path, access, false, &progress)?;
    if !options.is_dry_run {
        library.remember_copy_folder(path)?;
    }
    on_side(&other, options, run)
}

/// Nothing has changed on either side, and the message says how many posts would be trashed.
pub fn is_trash_refusal(error: &Error) -> bool {
    (error.problem, error.subject) == (Problem::TooLarge, Subject::Post)
}

/// A dry run works on a copy of the database if it has to write.
fn on_side(
    library: &Library,
    options: &Options,
    work: impl FnOnce(&dyn Side) -> Result<()>,
) -> Result<()> {
    let copy = match options.is_dry_run {
        true => library.scratch_copy_for_sync()?,
        false => None,
    };
    work(&Local(copy.as_ref().map_or(library, |copy| &copy.0)))
}

/// Says whether the folder has a library already.
fn require_usable(library: &Library, path: &Path, options: &Options) -> Result<bool> {
    let shown = path.display();
    let refusal = |problem: Problem, message: String| Err(problem.of(Subject::Library, message));
    if paths::real(path).is_ok_and(|it| paths::real(library.root()).ok() == Some(it)) {
        let message = format!("{shown} is this library itself. Name another copy of it.");
        return refusal(Problem::Invalid, message);
    }
    if let Some(reason) = store::why_read_only(path) {
        let message = format!(
            "Cannot sync with {shown}, since {reason}. Name a library that can be written to."
        );
        return refusal(Problem::Denied, message);
    }
    if fs::metadata(path.join(Store::DATABASE)).is_ok_and(|found| found.len() > 0) {
        return Ok(true);
    }
    if !options.may_start_copy {
        let message = format!(
            "There is no library in {shown}. Check the path, and that its drive is mounted. \
             A new copy needs an empty folder."
        );
        return refusal(Problem::NotFound, message);
    }
    if !options.is_drive_present {
        library.require_drive_of(path, "To start a new copy there instead, add --new-copy.")?;
    }
    Ok(false)
}

/// Whether a folder is empty, or is yet to be made in one that exists. What a file system puts in a
/// new drive does not count, nor does what an interrupted start left.
pub fn is_place_for_copy(path: &Path) -> bool {
    const IGNORED: &[&str] = &[
        "lost+found",
        "System Volume Information",
        "$RECYCLE.BIN",
        "cache",
        "locks",
        Store::SETTINGS,
    ];
    let Ok(entries) = fs::read_dir(path) else {
        let parent = path.parent().filter(|it| *it != Path::new(""));
        return fs::symlink_metadata(path).is_err() && parent.is_none_or(Path::is_dir);
    };
    entries.flatten().all(|entry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        name.starts_with('.')
            || name.starts_with(Store::DATABASE)
            || IGNORED.contains(&name.as_str())
            || name == "files" && is_without_originals(&entry.path())
    })
}

fn is_without_originals(files: &Path) -> bool {
    fs::read_dir(files).is_ok_and(|all| all.flatten().all(|it| it.file_name() == "incoming"))
}
