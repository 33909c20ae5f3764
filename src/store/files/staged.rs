//! Bytes on their way into the library.

use std::{
    env,
    fs::File,
    io::{self, BufReader, Read, Write},
    path::Path,
};

use tempfile::{NamedTempFile, TempPath};

use crate::{
    media::Hasher,
    model::{Error, FileName, Hashes, IoContext, Problem, Result, Subject, Time},
    platform::file_system,
};

/// Bytes under a temporary name, which are removed if this is dropped.
#[derive(Debug)]
pub struct Staged {
    pub(in crate::store) path: TempPath,
    pub hashes: Hashes,
    pub size: u64,
    /// What its sender called it, and when that says it was last changed.
    pub name: Option<FileName>,
    pub modified: Option<Time>,
}

impl Staged {
    pub(in crate::store) fn new(file: NamedTempFile, hashes: Hashes, size: u64) -> Self {
        let path = file.into_temp_path();
        Self {
            path,
            hashes,
            size,
            name: None,
            modified: None,
        }
    }

    /// A stream as a file in the system's temporary folder, which is fit only to be looked at.
    pub fn outside_library(source: &mut dyn Read, most: u64) -> Result<Self> {
        let folder = env::temp_dir();
        Self::fill(
            NamedTempFile::new_in(&folder).at("write in", &folder)?,
            source,
            most,
        )
    }

    /// Copies a stream to the file, hashing it on the way, in constant memory.
    pub(in crate::store) fn fill(
        mut file: NamedTempFile,
        source: &mut dyn Read,
        most: u64,
    ) -> Result<Self> {
        let (mut hasher, mut size) = (Hasher::new(), 0);
        let mut buffer = vec![0; 256 << 10];
        loop {
            let chunk = match source.read(&mut buffer) {
                Ok(0) => break,
                Ok(length) => &buffer[..length],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(broken_source(error)),
            };
            size += chunk.len() as u64;
            if size > most {
                return Err(Self::too_large(most));
            }
            hasher.update(chunk);
            file.as_file_mut()
                .write_all(chunk)
                .at("write", file.path())?;
        }
        Ok(Self::new(file, hasher.finish(), size))
    }

    /// The refusal of a file that has more than `most` bytes.
    pub fn too_large(most: u64) -> Error {
        let message = format!(
            "The file is larger than the limit of {} MB. Send a smaller one, \
             or raise `limits.upload_mb` in config.toml.",
            most >> 20
        );
        Problem::TooLarge.of(Subject::Content, message)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Forces the bytes to disk. It must come before [`super::Files::place`].
    pub fn sync(&self) -> Result<()> {
        let file = File::options().write(true).open(&self.path);
        file.and_then(|file| file_system::sync(&file))
            .at("sync", &self.path)
    }
}

/// A file that arrives in parts, and is hashed on the way. It is removed if this is dropped.
pub struct Partial {
    path: TempPath,
    hasher: Hasher,
    pub size: u64,
}

impl Partial {
    pub(in crate::store) fn new(file: NamedTempFile) -> Self {
        Self {
            path: file.into_temp_path(),
            hasher: Hasher::new(),
            size: 0,
        }
    }

    /// A failure would leave the file and its hashes at odds, so then it is gone.
    pub fn append(mut self, part: &Staged) -> Result<Self> {
        let mut file = File::options()
            .append(true)
            .open(&self.path)
            .at("write", &self.path)?;
        let open = || File::open(part.path()).map(|it| BufReader::with_capacity(256 << 10, it));
        open()
            .and_then(|mut it| io::copy(&mut it, &mut file))
            .at("write", &self.path)?;
        open()
            .and_then(|mut it| io::copy(&mut it, &mut self.hasher))
            .at("read", part.path())?;
        self.size += part.size;
        Ok(self)
    }

    pub fn finish(self) -> Staged {
        Staged {
            path: self.path,
            hashes: self.hasher.finish(),
            size: self.size,
            name: None,
            modified: None,
        }
    }
}

/// A reader may carry an error of ours, such as a download's; any other means that it broke off.
fn broken_source(error: io::Error) -> Error {
    error.downcast::<Error>().unwrap_or_else(|error| {
        let message = format!("The file did not arrive whole: {error}. Try again.");
        Problem::Invalid.of(Subject::Content, message)
    })
}
