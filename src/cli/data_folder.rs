//! Choosing the data folder, and opening the library in it.

use std::{
    env,
    path::{Path, PathBuf},
};

use crate::{
    library::{Access, Library},
    model::{Problem, Result, Subject},
    store::Store,
};

pub struct DataFolder(PathBuf);

impl DataFolder {
    /// The given folder; else `library` beside the executable, as on a USB drive; else the
    /// platform's folder for application data.
    pub fn find(given: Option<PathBuf>) -> Result<Self> {
        let beside =
            || Some(env::current_exe().ok()?.with_file_name("library")).filter(|it| it.is_dir());
        let usual = || Some(platform_folder()?.join("pocketbooru"));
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

    /// Opens the library for a command, making it if there is none.
    pub fn open(&self) -> Result<Library> {
        Library::open(&self.0, Access::ReadWrite, false)
    }
}

fn platform_folder() -> Option<PathBuf> {
    let variable = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    if cfg!(windows) {
        variable("LOCALAPPDATA")
    } else if cfg!(target_os = "macos") {
        Some(variable("HOME")?.join("Library/Application Support"))
    } else {
        variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share")))
    }
}
