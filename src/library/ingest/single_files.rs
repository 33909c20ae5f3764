//! Importing and hashing single files, which a Hydrus client sends or names by a path here.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Component, Path, PathBuf},
};

use super::changed_meanwhile;
use crate::{
    library::{Existing, Imported, Incoming, Library, Outcome},
    media::{self, Source},
    model::{
        Actor, Error, IoContext, PostType, Privilege, Problem, Result, Sha256, Stamp, Subject,
        Time, excerpt,
    },
    platform::paths,
    sidecar,
    store::{Staged, seen},
};

pub struct SingleImport {
    pub sha256: Sha256,
    /// An error says why it is nothing that the library can hold.
    pub result: Result<Imported>,
    /// Why the file that was to be deleted afterwards is still there.
    pub left_behind: Option<Error>,
}

/// The hashes of any file. Only a still picture has the last two.
pub struct Digests {
    pub sha256: Sha256,
    pub perceptual: Option<u64>,
    pub pixels: Option<[u8; 32]>,
}

/// A path that a client named, with every link before its last part followed, and with all.
struct Resolved {
    entry: PathBuf,
    target: PathBuf,
}

impl Library {
    /// Bytes that were thrown out stay out. Those that the library has mend its copy.
    pub fn import_single(
        &self,
        actor: &Actor,
        file: Staged,
        modified: Time,
    ) -> Result<SingleImport> {
        self.require(actor, Privilege::PostsCreateIdentified)?;
        Ok(SingleImport {
            sha256: file.hashes.sha256,
            result: self.try_import(actor, file, modified)?,
            left_behind: None,
        })
    }

    fn try_import(&self, actor: &Actor, file: Staged, modified: Time) -> Result<Result<Imported>> {
        let sha256 = file.hashes.sha256;
        if let Some(Existing { post, outcome, .. }) = self.look_up(&sha256)?
            && outcome == Outcome::Unwanted
            && self.read(actor, |_| Ok(seen::has(post)))?
            && !self.needs_mending(&sha256)?
        {
            return Ok(Ok(Imported {
                post,
                outcome,
                left_out: Vec::new(),
            }));
        }
        let new_file = match self.examine(file) {
            Err(error) if error.subject == Subject::Content => return Ok(Err(error)),
            other => other?,
        };
        let incoming = Incoming {
            modified: Some(modified),
            ..new_file.into()
        };
        let imported = self.write(actor, |edit| edit.import(incoming, false))?;
        imported.ok_or_else(changed_meanwhile).map(Ok)
    }

    /// Imports a copy of a file on this machine. With `delete`, the file goes once the library
    /// has committed its own copy.
    pub fn import_path(&self, actor: &Actor, path: &Path, delete: bool) -> Result<SingleImport> {
        self.require(actor, Privilege::PostsCreateIdentified)?;
        let resolved = self.resolve(actor, path)?;
        if delete {
            self.require_deletable(&resolved)?;
        }
        let (mut file, stamp) = self.copy_in(actor, &resolved.target)?;
        if stamp.may_be_growing() && lacks_end(&file)? {
            let message =
                "The file is cut short, or still being written. Import it again when it is whole.";
            return Ok(SingleImport {
                sha256: file.hashes.sha256,
                result: Err(Problem::Invalid.of(Subject::Content, message)),
                left_behind: None,
            });
        }
        file.name = sidecar::file_name(resolved.entry.file_name().unwrap_or_default().as_ref());
        let mut import = self.import_single(actor, file, stamp.modified)?;
        let is_kept = |it: &Imported| it.outcome != Outcome::Unwanted;
        if delete && import.result.as_ref().is_ok_and(is_kept) {
            import.left_behind = delete_unchanged(&resolved.entry, stamp).err();
        }
        Ok(import)
    }

    /// A temporary copy of a file on this machine.
    pub fn receive_path(&self, actor: &Actor, path: &Path) -> Result<Staged> {
        let (file, _) = self.copy_in(actor, &self.resolve(actor, path)?.target)?;
        Ok(file)
    }

    pub fn digests(&self, actor: &Actor, file: &Staged) -> Result<Digests> {
        self.require(actor, Privilege::PostsReverseSearch)?;
        let source = Source::file(file.path());
        let preview = match media::inspect(source) {
            Ok(found) => found
                .preview
                .filter(|_| found.media.kind == PostType::Image),
            Err(error) if error.subject == Subject::Content => None,
            Err(error) => return Err(error),
        };
        Ok(Digests {
            sha256: file.hashes.sha256,
            pixels: match preview {
                Some(_) => media::pixel_hash(source)?,
                None => None,
            },
            perceptual: preview.map(|it| it.appearance.fingerprint.dct_hash()),
        })
    }

    /// Finds a file that the actor may name. A refusal does not tell whether there is one.
    fn resolve(&self, actor: &Actor, path: &Path) -> Result<Resolved> {
        let is_free = self.may_name_folders(actor);
        let require_open = |real: &Path| {
            let listed = self.config.hydrus.import_folders.iter();
            let mut listed = listed.filter_map(|folder| paths::real(folder).ok());
            let goes_up = path.components().any(|part| part == Component::ParentDir);
            if is_free || !goes_up && listed.any(|folder| real.starts_with(folder)) {
                return Ok(());
            }
            let message = "A path needs an administrator's key on the server's own machine, or \
                must lie in one of `hydrus.import_folders` in config.toml. Send the file's bytes.";
            Err(Problem::Denied.of(Subject::Request, message))
        };
        let nearest = path.ancestors().find_map(|it| paths::real(it).ok());
        require_open(&nearest.unwrap_or_default())?;
        let (true, Some(folder), Some(name)) = (path.has_root(), path.parent(), path.file_name())
        else {
            return Err(unusable(path, "it is not the full path of a file"));
        };
        let real = |of: &Path| paths::real(of).map_err(|error| unusable(path, error.kind()));
        let resolved = Resolved {
            entry: real(folder)?.join(name),
            target: real(path)?,
        };
        require_open(&resolved.entry)?;
        require_open(&resolved.target)?;
        // Opening a pipe would wait for ever.
        if !resolved.target.is_file() {
            return Err(unusable(path, "it is not a file"));
        }
        Ok(resolved)
    }

    fn require_deletable(&self, Resolved { entry, target }: &Resolved) -> Result<()> {
        let in_place = self.folders(&Actor::OWNER)?.into_iter().map(|it| it.path);
        let own = ["files", "cache"].map(|name| self.store.files.path(name));
        let mut kept = in_place.chain(own).filter_map(|it| paths::real(it).ok());
        if kept.any(|folder| entry.starts_with(&folder) || target.starts_with(&folder)) {
            let message = "That file is the library's own, or in a folder that is indexed in \
                place, and is never deleted. Import it without deleting.";
            return Err(Problem::Invalid.of(Subject::Parameter, message));
        }
        Ok(())
    }

    fn copy_in(&self, actor: &Actor, path: &Path) -> Result<(Staged, Stamp)> {
        let open = || -> io::Result<_> {
            let file = File::open(path)?;
            Ok((Stamp::of(&file.metadata()?), file))
        };
        let (stamp, mut file) = open().map_err(|error| unusable(path, error.kind()))?;
        Ok((self.receive(actor, &mut file)?, stamp))
    }
}

fn lacks_end(copy: &Staged) -> Result<bool> {
    let read = || -> io::Result<bool> {
        let (mut file, mut head) = (File::open(copy.path())?, Vec::new());
        (&file)
            .take(media::SNIFF_LEN as u64)
            .read_to_end(&mut head)?;
        Ok(media::sniff(&head).is_some_and(|it| media::is_cut_short(&mut file, it, copy.size)))
    };
    read().at("read", copy.path())
}

/// A file that was still being written holds more than the library's copy, so it stays.
fn delete_unchanged(path: &Path, stamp: Stamp) -> Result<()> {
    if Stamp::of(&fs::metadata(path).at("find", path)?) != stamp {
        let message = "The file changed while it was imported, so it was not deleted.";
        return Err(Problem::Stale.of(Subject::Content, message));
    }
    fs::remove_file(path).at("delete", path)
}

fn unusable(path: &Path, reason: impl std::fmt::Display) -> Error {
    let path = excerpt(&path.to_string_lossy());
    let message = format!("`{path}` cannot be read: {reason}. Name a file on the server.");
    Problem::Invalid.of(Subject::Parameter, message)
}
