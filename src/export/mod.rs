//! The way out: originals under readable names, with sidecars that an import reads back.

mod names;
mod sidecars;
pub mod zip;

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use self::sidecars::{Place, Sidecars, Spot};
use crate::{
    library::{ExportedPost, Library},
    model::{Actor, Content, Error, FileName, IoContext, PostId, Problem, Result, Stamp, Subject},
    platform::file_system,
};

/// A sidecar for other programs, written besides the JSON one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ExtraSidecar {
    /// A tag on each line, in NAME.txt
    Text,
    /// Keywords, description and date, in NAME.xmp
    Xmp,
}

/// How exported files are named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Naming {
    /// The post's number and some of its tags, all in one folder
    Tags,
    /// The name that the file arrived under, in its folders
    Original,
}

/// Exports the posts that match a query. `report` hears how each one went, and may stop the rest
/// with an error. Only the sidecars that an export wrote are ever written over.
pub fn export(
    library: &Library,
    query: &str,
    folder: &Path,
    extras: &[ExtraSidecar],
    naming: Naming,
    mut report: impl FnMut(PostId, Result<()>) -> Result<()>,
) -> Result<()> {
    let mut target = None;
    library.each_to_export(&Actor::at_terminal(), query, |post| {
        // The folder is made only once the query has proved good.
        let target = match &mut target {
            Some(target) => target,
            none => none.insert(Target::open(folder)?),
        };
        report(post.id, target.write(post, extras, naming))
    })?;
    fs::create_dir_all(folder).at("create", folder)
}

struct Target<'a> {
    folder: &'a Path,
    /// The files that earlier exports may have left, by post.
    earlier: HashMap<PostId, Vec<PathBuf>>,
}

impl<'a> Target<'a> {
    fn open(folder: &'a Path) -> Result<Self> {
        fs::create_dir_all(folder).at("create", folder)?;
        let mut earlier = HashMap::<_, Vec<_>>::new();
        for entry in fs::read_dir(folder).at("list", folder)? {
            let entry = entry.at("list", folder)?;
            if let Some(post) = entry.file_name().to_str().and_then(names::post_of) {
                earlier.entry(post).or_default().push(entry.path());
            }
        }
        Ok(Self { folder, earlier })
    }

    fn write(&mut self, post: ExportedPost, extras: &[ExtraSidecar], naming: Naming) -> Result<()> {
        let sidecars = Sidecars::new(&post, extras);
        let Place { path, texts } = match post.name.as_ref().filter(|_| naming == Naming::Original)
        {
            Some(name) => self.original_path(name, &post, &sidecars)?,
            None => self.tagged_path(&post, &sidecars),
        };
        if !exists(&path) {
            self.copy(&post, &path)?;
        }
        for (path, text) in texts {
            let mut file = self.temporary()?;
            file.write_all(text.as_bytes()).at("write", &path)?;
            persist(file, &path)?;
        }
        Ok(())
    }

    /// Where an earlier export left the post's file, whatever its tags were then, or else a free name.
    fn tagged_path(&mut self, post: &ExportedPost, sidecars: &Sidecars) -> Place {
        let earlier = self.earlier.remove(&post.id).unwrap_or_default();
        let earlier = earlier.into_iter().filter_map(|it| export_of(it, post));
        let mut earlier = Vec::from_iter(earlier);
        earlier.sort_by_cached_key(|it| (!it.has_exported_json(), it.path.clone()));
        let mut places = earlier.into_iter().filter_map(|it| sidecars.place(it));
        places.next().unwrap_or_else(|| {
            let (stem, format) = (names::stem(post.id, &post.tags), post.content.media.format);
            let name = |number| match number {
                1 => format!("{stem}.{format}"),
                _ => format!("{stem}-{number}.{format}"),
            };
            first_usable(self.folder, name, |path| {
                (!exists(&path)).then(|| sidecars.place(Spot::read(path)))?
            })
        })
    }

    /// It makes the folders. Of files with one name, the later become `a (2).jpg` and so on.
    fn original_path(
        &self,
        name: &FileName,
        post: &ExportedPost,
        sidecars: &Sidecars,
    ) -> Result<Place> {
        let mut folder = self.folder.to_owned();
        for part in name.folder.split('/').filter(|it| !it.is_empty()) {
            // A link could lead out of the export.
            let usable = |path: PathBuf| {
                let is_usable = path.symlink_metadata().map_or(true, |it| it.is_dir());
                is_usable.then_some(path)
            };
            folder = first_usable(&folder, |number| names::numbered(part, number), usable);
        }
        fs::create_dir_all(&folder).at("create", &folder)?;
        let usable = |path: PathBuf| match exists(&path) {
            true => sidecars.place(export_of(path, post)?),
            false => sidecars.place(Spot::read(path)),
        };
        // An import would pass over `Thumbs.db` or `a.png.part`.
        let name = name.name_with_ending(post.content.media.format);
        Ok(first_usable(
            &folder,
            |number| names::numbered(&name, number),
            usable,
        ))
    }

    fn copy(&self, post: &ExportedPost, path: &Path) -> Result<()> {
        let source = post.original.as_ref().map_err(Error::clone)?;
        let mut file = self.temporary()?;
        let mut original = File::open(source).at("read", source)?;
        io::copy(&mut original, file.as_file_mut()).at("copy", source)?;
        if !holds(file.path(), &post.content) {
            let message = format!(
                "{} has changed or is damaged. Import its folder again, or run `pocketbooru check --deep`.",
                source.display()
            );
            return Err(Problem::Invalid.of(Subject::Content, message));
        }
        // Some file systems keep no times.
        if let Ok(time) = post.modified.timestamp().try_into() {
            file.as_file().set_modified(time).ok();
        }

        persist(file, path)
    }

    /// Named as an unfinished download is, so that an import skips what a crash leaves behind.
    fn temporary(&self) -> Result<NamedTempFile> {
        let create = |path: &Path| File::create_new(path);
        let file = tempfile::Builder::new()
            .suffix(".part")
            .make_in(self.folder, create);
        file.at("write in", self.folder)
    }
}

/// What `usable` gives for the first path in a folder, of those numbered from 1, that it takes.
fn first_usable<T>(
    folder: &Path,
    name: impl Fn(u32) -> String,
    usable: impl Fn(PathBuf) -> Option<T>,
) -> T {
    let mut number = 1;
    loop {
        if let Some(found) = usable(folder.join(name(number))) {
            return found;
        }
        number += 1;
    }
}

fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn persist(file: NamedTempFile, path: &Path) -> Result<()> {
    file_system::rename(&file.into_temp_path(), path).at("write", path)
}

/// `None` unless the file is the post's. It is not read if it still has the size and the time that an
/// export gave it.
fn export_of(path: PathBuf, post: &ExportedPost) -> Option<Spot> {
    let stamp = Stamp::of(&path.metadata().ok()?);
    if stamp.size != post.content.media.size {
        return None;
    }
    let spot = Spot::read(path);
    let is_untouched = stamp.modified == post.modified && spot.was_written_for(post);
    (is_untouched || holds(&spot.path, &post.content)).then_some(spot)
}

fn holds(path: &Path, content: &Content) -> bool {
    let hash = || {
        Ok::<_, io::Error>(
            blake3::Hasher::new()
                .update_reader(File::open(path)?)?
                .finalize(),
        )
    };
    path.metadata()
        .is_ok_and(|found| found.is_file() && found.len() == content.media.size)
        && hash().is_ok_and(|hash| hash == content.hashes.blake3)
}
