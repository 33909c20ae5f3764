//! Putting this executable, and the files that start it, in other places.

use std::{
    env, fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use crate::{
    model::{IoContext, Result},
    platform::{file_system, ownership, paths},
};

pub fn own_executable() -> Result<PathBuf> {
    let called = PathBuf::from(env::args_os().next().unwrap_or_default());
    env::current_exe()
        .or_else(|_| paths::real(&called))
        .at("find", &called)
}

/// Writes a file whole, by a rename. That also works while an earlier executable runs.
pub fn put(path: &Path, mut content: impl Read, mode: u32) -> Result<()> {
    let mut write = || {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder)?;
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
        io::copy(&mut content, &mut file)?;
        // exFAT has no modes.
        ownership::set_mode(file.as_file(), mode).ok();
        file_system::sync(file.as_file())?;
        file_system::rename(&file.into_temp_path(), path)?;
        file_system::sync_folder(folder)
    };
    write().at("write", path)
}
