//! Getting the model from its makers, or from a folder. A download resumes, and each file is pinned.

use std::{
    env,
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
    thread,
    time::Duration,
};

use crossbeam_channel::{RecvTimeoutError, Sender, bounded};
use sha2::{Digest, Sha256};
use ureq::http::{StatusCode, header};

use crate::{
    library::Library,
    meaning::{TOKENIZER, WEIGHTS},
    model::{Error, Failure, IoContext, Problem, Result, Subject, without_credentials},
    net,
    platform::{file_system, paths},
};

/// How soon a cancel or a stop is noticed.
const CANCEL_CHECK: Duration = Duration::from_millis(50);

pub struct Published<'a> {
    pub name: &'a str,
    /// The weights come last.
    files: [Pinned<'a>; 2],
    /// In bytes, once it is converted.
    pub kept_size: u64,
}

struct Pinned<'a> {
    name: &'a str,
    size: u64,
    sha256: &'a str,
}

pub const SIGLIP: Published = Published {
    name: "google/siglip2-base-patch16-224",
    files: [
        Pinned {
            name: TOKENIZER,
            size: 4_241_003,
            sha256: "61a7b147390c64585d6c3543dd6fc636906c9af3865a5548f27f31aee1d4c8e2",
        },
        Pinned {
            name: WEIGHTS,
            size: 1_500_800_904,
            sha256: "612923381c76ec5a9bed335d1c48827e3f2e506ac31b044b63b2031fadee6a0b",
        },
    ],
    kept_size: 384_300_000,
};

/// Hears the stage, and how many of all bytes have come. It says whether to go on.
pub type Watcher<'a> = &'a dyn Fn(&str, u64) -> bool;

/// What the network's thread hands over.
enum Arrival {
    /// The bytes that follow start here in the file.
    Start(u64),
    Bytes(Vec<u8>),
}

impl Published<'_> {
    pub fn download_size(&self) -> u64 {
        self.files.iter().map(|it| it.size).sum()
    }

    /// Downloads what has not arrived yet, and installs the model.
    pub fn download(&self, library: &Library, watch: Watcher) -> Result<(), Failure> {
        let hub = env::var("HF_ENDPOINT").ok().filter(|it| !it.is_empty());
        self.download_from(
            hub.as_deref().unwrap_or("https://huggingface.co"),
            library,
            watch,
        )
    }

    fn download_from(&self, hub: &str, library: &Library, watch: Watcher) -> Result<(), Failure> {
        library.require_writable()?;
        let open = |pinned: &Pinned| library.model_download(pinned.name);
        let files = [open(&self.files[0])?, open(&self.files[1])?];
        self.require_room(library.root(), files.iter().map(|it| length(&it.0)).sum())
            .map_err(Failure::lasting)?;
        let mut before = 0;
        for (pinned, (file, path)) in self.files.iter().zip(&files) {
            let url = format!(
                "{}/{}/resolve/main/{}",
                hub.trim_end_matches('/'),
                self.name,
                pinned.name
            );
            let watch = |stage: &str, bytes| watch(stage, before + bytes);
            while let had = length(file)
                && had < pinned.size
            {
                match pinned.receive(&url, file, path, &watch) {
                    Err(failure) if failure.retry_after.is_none() || length(file) <= had => {
                        return Err(failure);
                    }
                    // A connection that brought something is worth another at once.
                    _ => {}
                }
            }
            if sha256(path, &|_, _| watch("Checking", pinned.size))? != pinned.sha256 {
                return Err(pinned.discard(file, &url));
            }
            before += pinned.size;
        }
        watch("Converting", before);
        let folder = files[1].1.with_file_name("");
        library
            .install_model(&folder, self.name, self.files[1].sha256)
            .map_err(Failure::lasting)
    }

    fn require_room(&self, root: &Path, arrived: u64) -> Result<()> {
        let needed = self.download_size().saturating_sub(arrived) + self.kept_size;
        match file_system::free_space(root) {
            Some(free) if free < needed => {
                let message = format!(
                    "The model needs {} MB free in {} while it is installed, and there are {} MB. \
                     Free some space and try again. It keeps {} MB.",
                    needed >> 20,
                    root.display(),
                    free >> 20,
                    self.kept_size >> 20
                );
                Err(Problem::Storage.of(Subject::Library, message))
            }
            _ => Ok(()),
        }
    }

    /// Installs the model in a folder. Another size of SigLIP 2 is taken too, but what has the size
    /// of this one must be this one.
    pub fn take_from(&self, folder: &Path, library: &Library, watch: Watcher) -> Result<()> {
        let path = |pinned: &Pinned| folder.join(pinned.name);
        let [tokenizer, weights] = &self.files;
        let digests = [
            sha256(&path(tokenizer), watch)?,
            sha256(&path(weights), watch)?,
        ];
        let is_published = fs::metadata(path(weights)).is_ok_and(|it| it.len() == weights.size);
        for (pinned, digest) in self.files.iter().zip(&digests) {
            if is_published && digest != pinned.sha256 {
                let message = format!(
                    "{} is damaged or altered: its SHA-256 is not {}. Download it again.",
                    path(pinned).display(),
                    pinned.sha256
                );
                return Err(Problem::Invalid.of(Subject::Download, message));
            }
        }
        watch("Converting", self.download_size());
        let own = paths::real(folder).at("read", folder)?;
        let own = own.file_name().unwrap_or_default().to_string_lossy();
        library.install_model(
            folder,
            if is_published { self.name } else { &own },
            &digests[1],
        )
    }
}

impl Pinned<'_> {
    /// Adds what one connection brings. The network has a thread of its own, because a wait for a
    /// silent host cannot be cut short.
    fn receive(
        &self,
        url: &str,
        mut file: &File,
        path: &Path,
        watch: Watcher,
    ) -> Result<(), Failure> {
        let (mut position, (send, arrivals)) = (length(file), bounded(8));
        let address = url.to_owned();
        let work =
            move || request(&address, position, &send).or_else(|failure| send.send(Err(failure)));
        thread::Builder::new()
            .spawn(work)
            .map_err(|error| broken(url, error))?;
        while position < self.size {
            go_on(watch("Downloading", position)).map_err(Failure::lasting)?;
            let written = match arrivals.recv_timeout(CANCEL_CHECK) {
                Ok(arrival) => match arrival? {
                    Arrival::Start(start) => {
                        position = start;
                        file.set_len(start)
                            .and_then(|()| file.seek(SeekFrom::Start(start)))
                            .map(drop)
                    }
                    Arrival::Bytes(bytes) => {
                        position += bytes.len() as u64;
                        file.write_all(&bytes)
                    }
                },
                Err(RecvTimeoutError::Timeout) => Ok(()),
                Err(RecvTimeoutError::Disconnected) => {
                    let cause = format!("it ended after {position} of {} bytes", self.size);
                    return Err(broken(url, cause));
                }
            };
            if let Err(error) = written {
                // The library needs the room more.
                file.set_len(0).ok();
                return Err(Failure::lasting(Error::io("write", path, &error)));
            }
        }
        Ok(())
    }

    fn discard(&self, file: &File, url: &str) -> Failure {
        file.set_len(0).ok();
        let message = format!(
            "What came from {} is damaged or altered: its SHA-256 is not {}. It was discarded. Try \
             again, or set HF_ENDPOINT to another mirror.",
            without_credentials(url),
            self.sha256
        );
        Failure::lasting(Problem::Invalid.of(Subject::Download, message))
    }
}

fn request(url: &str, start: u64, send: &Sender<Result<Arrival, Failure>>) -> Result<(), Failure> {
    let mut request = net::agent_of_environment()
        .map_err(Failure::lasting)?
        .get(url);
    if start > 0 {
        request = request.header(header::RANGE, format!("bytes={start}-"));
    }
    let response = request.call().map_err(|error| broken(url, error))?;
    let mut arrival = match response.status() {
        StatusCode::PARTIAL_CONTENT => Arrival::Start(start),
        StatusCode::OK => Arrival::Start(0),
        status => {
            let error = broken(url, format!("the server answered {status}")).error;
            let retry_after = net::may_pass(status)
                .then(|| net::retry_after(response.headers()).unwrap_or_default());
            return Err(Failure { error, retry_after });
        }
    };
    let (mut body, mut buffer) = (response.into_body().into_reader(), vec![0; 256 << 10]);
    while send.send(Ok(arrival)).is_ok() {
        match body.read(&mut buffer).map_err(|error| broken(url, error))? {
            0 => break,
            count => arrival = Arrival::Bytes(buffer[..count].to_vec()),
        }
    }
    Ok(())
}

fn broken(url: &str, cause: impl std::fmt::Display) -> Failure {
    let message = format!(
        "The download of {} failed: {cause}. Try again, and it goes on where it stopped. \
         HF_ENDPOINT, HTTPS_PROXY and SSL_CERT_FILE are heeded.",
        without_credentials(url)
    );
    Problem::Unavailable.of(Subject::Download, message).into()
}

fn go_on(is_wanted: bool) -> Result<()> {
    let message = "Stopped. Get the model again, and it goes on where it stopped.";
    is_wanted
        .then_some(())
        .ok_or_else(|| Problem::Unavailable.of(Subject::Download, message))
}

fn length(file: &File) -> u64 {
    file.metadata().map_or(0, |it| it.len())
}

fn sha256(path: &Path, watch: Watcher) -> Result<String> {
    let (mut hasher, mut buffer, mut done) = (Sha256::new(), vec![0; 1 << 20], 0);
    let mut file = File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => {
            let message = format!(
                "There is no {}. Give a folder with {WEIGHTS} and {TOKENIZER}.",
                path.display()
            );
            Problem::NotFound.of(Subject::Download, message)
        }
        _ => Error::io("read", path, &error),
    })?;
    while let count @ 1.. = file.read(&mut buffer).at("read", path)? {
        hasher.update(&buffer[..count]);
        done += count as u64;
        go_on(watch("Checking", done))?;
    }
    Ok(hex::encode(hasher.finalize()))
}

/// The real files are too large for a test, so the way to the end is tried here with other pins.
#[cfg(test)]
#[path = "model_tests.rs"]
mod tests;
