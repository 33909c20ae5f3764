//! Choosing the data folder, and opening the library in it.

use std::{
    cell::OnceCell,
    env,
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::report;
use crate::{
    library::{Access, Library},
    model::{Problem, Result, Subject},
    platform::paths,
    store::{self, Store},
};

/// The name of a data folder that lies beside the executable.
pub const BESIDE: &str = "library";

pub struct DataFolder(PathBuf);

impl DataFolder {
    /// The given folder; else `library` beside the executable, as on a USB drive; else the
    /// platform's folder for application data.
    pub fn find(given: Option<PathBuf>) -> Result<Self> {
        let beside =
            || Some(env::current_exe().ok()?.with_file_name(BESIDE)).filter(|it| it.is_dir());
        let usual = || Some(paths::application_data()?.join("pocketbooru"));
        given
            .or_else(beside)
            .or_else(usual)
            .map(Self)
            .ok_or_else(|| {
                let message = "This user has no home folder to keep the library in. \
                Name a folder with --data or POCKETBOORU_DATA.";
                Problem::Missing.of(Subject::Library, message)
            })
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn has_library(&self) -> bool {
        self.0.join(Store::DATABASE).exists()
    }

    /// Opens the library for a command. If there is none, it makes one and says so.
    pub fn open(&self) -> Result<Library> {
        self.open_for(Access::ReadWrite, false)
    }

    /// A library that cannot be written is opened read-only, and the user is told why.
    pub fn open_for(&self, access: Access, public: bool) -> Result<Library> {
        let path = self.0.display();
        let read_only = |reason: &str| {
            writeln!(io::stderr(), "Opening {path} read-only, since {reason}.").ok();
            self.open_as(Access::ReadOnly, public)
        };
        if let (Access::ReadWrite, Some(reason)) = (access, store::why_read_only(&self.0)) {
            return read_only(reason);
        }
        let is_new = !self.has_library();
        match self.open_as(access, public) {
            Ok(library) if is_new => {
                writeln!(io::stderr(), "Made a new library in {path}.").ok();
                Ok(library)
            }
            Err(error)
                if error.problem == Problem::Storage
                    && access == Access::ReadWrite
                    && !is_new
                    && store::is_full(&self.0) =>
            {
                read_only("its drive is full. Free some space and start again to change it")
            }
            Err(error)
                if (error.problem, error.subject, access)
                    == (Problem::Storage, Subject::Upgrade, Access::ReadWrite) =>
            {
                writeln!(io::stderr(), "{error}").ok();
                read_only("it could not be upgraded")
            }
            opened => opened,
        }
    }

    /// Shows the progress of an upgrade, if there is one.
    fn open_as(&self, access: Access, public: bool) -> Result<Library> {
        let bar = OnceCell::new();
        let start = || {
            if access == Access::ReadWrite {
                writeln!(
                    io::stderr(),
                    "Upgrading the library in {}.",
                    self.0.display()
                )
                .ok();
            }
            report::stage_bar()
        };
        let opened = Library::open(&self.0, access, public, &|stage, done, total| {
            let bar = bar.get_or_init(start);
            bar.set_message(stage.to_owned());
            bar.set_length(total);
            bar.set_position(done);
        });
        bar.get().inspect(|bar| bar.finish_and_clear());
        opened
    }

    /// A dry run only reads, and makes no library where there is none.
    pub fn open_unless_dry(&self, dry_run: bool) -> Result<Option<Library>> {
        match dry_run {
            true if self.has_library() => self.open_as(Access::ReadOnly, false).map(Some),
            true => Ok(None),
            false => self.open().map(Some),
        }
    }

    /// The same as `open`, for a command to which an empty library would be of no use.
    pub fn open_existing(&self) -> Result<Library> {
        // A reader makes nothing, and says what is missing.
        let access = if self.has_library() {
            Access::ReadWrite
        } else {
            Access::ReadOnly
        };
        self.open_for(access, false)
    }
}
