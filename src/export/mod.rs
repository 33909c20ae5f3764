//! The way out: originals under readable names, with sidecars that an import reads back.

mod names;

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use crate::{
    library::{ExportedPost, Library},
    model::{Actor, Annotations, Content, Error, IoContext, PostId, Problem, Result, Subject},
    sidecar::{self, OwnSidecar},
};

/// A sidecar for other programs, written besides the JSON one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ExtraSidecar {
    /// A tag on each line, in NAME.txt
    Text,
    /// Keywords, description and date, in NAME.xmp
    Xmp,
}

/// Exports the posts that match a query. `report` hears how each one went, and may stop the rest
/// with an error. A file that is there already is never written over.
pub fn export(
    library: &Library,
    query: &str,
    folder: &Path,
    extras: &[ExtraSidecar],
    mut report: impl FnMut(PostId, Result<()>) -> Result<()>,
) -> Result<()> {
    let mut target = None;
    library.each_to_export(&Actor::OWNER, query, |post| {
        // The folder is made only once the query has proved good.
        let target = match &mut target {
            Some(target) => target,
            none => none.insert(Target::open(folder)?),
        };
        report(post.id, target.write(post, extras))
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

    fn write(&mut self, post: ExportedPost, extras: &[ExtraSidecar]) -> Result<()> {
        let mut earlier = self.earlier.remove(&post.id).into_iter().flatten();
        let path = match earlier.find(|path| holds(path, &post.content)) {
            Some(path) => path,
            None => self.copy(&post)?,
        };
        for extra in extras {
            let (suffix, text) = extra.render(&post.annotations);
            self.write_sidecar(&path, suffix, text.as_bytes())?;
        }
        let json = serde_json::to_vec_pretty(&OwnSidecar::from(post.annotations));
        let json = json.map_err(io::Error::from).at("describe", &path)?;
        self.write_sidecar(&path, ".json", &[&json, &b"\n"[..]].concat())
    }

    fn copy(&self, post: &ExportedPost) -> Result<PathBuf> {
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

        let stem = names::stem(post.id, &post.tags);
        let extension = post.content.media.format.extension();
        let mut path = self.folder.join(format!("{stem}.{extension}"));
        let mut number = 1;
        while path.symlink_metadata().is_ok() {
            number += 1;
            path.set_file_name(format!("{stem}-{number}.{extension}"));
        }
        persist(file, &path).map(|()| path)
    }

    fn write_sidecar(&self, of: &Path, suffix: &str, bytes: &[u8]) -> Result<()> {
        let mut path = of.to_owned();
        path.as_mut_os_string().push(suffix);
        let mut file = self.temporary()?;
        file.as_file_mut().write_all(bytes).at("write", &path)?;
        persist(file, &path)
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

impl ExtraSidecar {
    fn render(self, annotations: &Annotations) -> (&'static str, String) {
        match self {
            Self::Text => (".txt", sidecar::write_text(annotations)),
            Self::Xmp => (".xmp", sidecar::write_xmp(annotations)),
        }
    }
}

fn persist(file: NamedTempFile, path: &Path) -> Result<()> {
    file.persist(path)
        .map(drop)
        .map_err(|failure| failure.error)
        .at("write", path)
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
