//! `folder`: listing, rescanning, re-pointing and forgetting the folders that are indexed in place.

use std::{
    ffi::{OsStr, OsString},
    path::{self, PathBuf},
    process::ExitCode,
};

use clap::Subcommand;

use super::{DataFolder, print, terminal::Terminal};
use crate::{
    import::{self, ScanKind, printable},
    library::Library,
    model::{Actor, Folder, FolderStatus, Problem, Result, Subject},
    platform::paths,
};

#[derive(Subcommand)]
pub enum Command {
    /// List the folders, with their numbers and how many of their posts are offline
    List,
    /// Look for changes now, in one folder or in all
    Scan {
        /// Its number or its path
        folder: Option<OsString>,
    },
    /// Say where a folder is now, and look for its files there
    #[command(visible_alias = "repoint")]
    Move {
        /// Its number or its old path
        folder: OsString,
        new_path: PathBuf,
    },
    /// Stop indexing a folder; its files are not touched, and its posts stay, offline
    Forget {
        /// Its number or its path
        folder: OsString,
    },
}

pub fn run(data: &DataFolder, command: Command) -> Result<ExitCode> {
    let (library, owner) = (data.open_existing()?, &Actor::OWNER);
    match command {
        Command::List => list(&library.folder_statuses(owner)?)?,
        Command::Scan { folder: None } => return scan(data, &library, &library.folders(owner)?),
        Command::Scan {
            folder: Some(folder),
        } => return scan(data, &library, &[find(&library, &folder)?]),
        Command::Move { folder, new_path } => {
            let moved = library.move_folder(owner, find(&library, &folder)?.id, &new_path)?;
            return scan(data, &library, &[moved]);
        }
        Command::Forget { folder } => {
            let folder = find(&library, &folder)?;
            library.forget_folder(owner, folder.id)?;
            let path = printable(&folder.path);
            print(format!(
                "Forgot {path}. Its posts are offline until their files are imported again."
            ))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn list(folders: &[FolderStatus]) -> Result<()> {
    if folders.is_empty() {
        return print(
            "No folders are indexed in place. Add one with `pocketbooru import --in-place FOLDER`.",
        );
    }
    print(format!(
        "{:>6}  {:<7}  {:>9}  {:>9}  Path",
        "Number", "State", "Posts", "Missing"
    ))?;
    folders.iter().try_for_each(
        |FolderStatus {
             folder,
             online,
             posts,
             offline_posts,
         }| {
            let state = if *online { "online" } else { "offline" };
            let path = printable(&folder.path);
            print(format!(
                "{:>6}  {state:<7}  {posts:>9}  {offline_posts:>9}  {path}",
                folder.id
            ))
        },
    )
}

fn scan(data: &DataFolder, library: &Library, folders: &[Folder]) -> Result<ExitCode> {
    let terminal = Terminal::new(false, false);
    let paths: Vec<PathBuf> = folders.iter().map(|folder| folder.path.clone()).collect();
    terminal.follow(data, &paths, |summary| {
        let scan = |folder: &Folder| {
            import::scan_in_turn(library, folder.id, ScanKind::Asked, &terminal, summary).map(drop)
        };
        folders.iter().try_for_each(scan)
    })
}

/// The folder with this number or path. The path need not exist any more.
fn find(library: &Library, given: &OsStr) -> Result<Folder> {
    let number = given.to_str().and_then(|text| text.parse().ok());
    let paths = [paths::real(given).ok(), path::absolute(given).ok()];
    let is_it = |folder: &Folder| {
        Some(folder.id.0) == number || paths.iter().flatten().any(|it| *it == folder.path)
    };
    library.folders(&Actor::OWNER)?.into_iter().find(is_it).ok_or_else(|| {
        let message = format!(
            "`{}` is not a folder that is indexed in place. `pocketbooru folder list` shows them.",
            printable(given.as_ref())
        );
        Problem::NotFound.of(Subject::Library, message)
    })
}
