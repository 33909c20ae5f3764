//! The part of a folder that a scan is to look at.

use std::{
    collections::BTreeSet,
    ffi::OsStr,
    path::{Path, PathBuf},
};

/// With more paths than this, it is simpler to look at everything.
const MOST: usize = 2000;

/// Paths below the folder that may have changed. Each brings in all that is under it, and the files
/// beside it that sidecars tie to it.
#[derive(Clone, Debug, Default)]
pub struct Part(BTreeSet<PathBuf>);

impl Part {
    pub fn whole() -> Self {
        Self([PathBuf::new()].into())
    }

    pub fn is_whole(&self) -> bool {
        self.0.contains(Path::new(""))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn add(&mut self, path: PathBuf) {
        self.0.insert(path);
        if self.0.len() > MOST {
            *self = Self::whole();
        }
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|path| self.add(path));
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(PathBuf::as_path)
    }

    /// Whether all the files in this directory belong to it.
    pub fn covers(&self, directory: &Path) -> bool {
        directory.ancestors().any(|it| self.0.contains(it))
    }

    /// The entries of a directory that are among its paths.
    pub fn names_in<'a>(&'a self, directory: &'a Path) -> BTreeSet<&'a OsStr> {
        let names = self.under(directory).filter(|it| it.iter().count() == 1);
        names.map(Path::as_os_str).collect()
    }

    /// The entries of a directory by which its paths are reached.
    pub fn ways_from<'a>(&'a self, directory: &'a Path) -> BTreeSet<&'a OsStr> {
        let first_step = |path: &'a Path| path.iter().next();
        self.under(directory).filter_map(first_step).collect()
    }

    /// Whether a walk must enter this directory.
    pub fn reaches(&self, directory: &Path) -> bool {
        self.covers(directory) || self.under(directory).next().is_some()
    }

    /// Its paths that begin with the directory, without that.
    fn under<'a>(&'a self, directory: &'a Path) -> impl Iterator<Item = &'a Path> {
        let from_there = self.0.range(directory.to_owned()..);
        from_there.map_while(move |it| it.strip_prefix(directory).ok())
    }
}
