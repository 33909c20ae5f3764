//! The two kinds of side, which answer the same requests: a library that is open here, and a server.

use std::{fs::File, io::Read};

use serde::Deserialize;
use serde_json::json;
use ureq::http::Method;

use crate::{
    library::Library,
    model::{
        Actor, Error, Format, Problem, Result, Sha256, Subject,
        sync::{Key, PROTOCOL, Receipt, Reply, Request},
    },
    remote::{Connection, in_parallel, persist},
};

pub struct Original {
    bytes: Box<dyn Read>,
    size: u64,
    format: Format,
}

/// What came of some files, with those that failed.
pub type Taken<T = Receipt> = (Vec<T>, Vec<(Key, Error)>);

pub trait Side: Sync {
    fn ask(&self, request: Request) -> Result<Reply>;

    fn open(&self, key: &Key) -> Result<Original>;

    fn take_files(&self, keys: &[Key], from: &dyn Side) -> Result<Taken>;
}

pub struct Local<'a>(pub &'a Library);

impl Side for Local<'_> {
    fn ask(&self, request: Request) -> Result<Reply> {
        self.0.answer_sync(&Actor::at_terminal(), request)
    }

    fn open(&self, key: &Key) -> Result<Original> {
        let (_, format, path) = self.0.file_to_sync(&Actor::OWNER, key)?;
        let opened = File::open(&path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|error| Error {
            subject: Subject::Content,
            ..Error::io("read", &path, &error)
        })?;
        Ok(Original {
            bytes: Box::new(file),
            size,
            format,
        })
    }

    fn take_files(&self, keys: &[Key], from: &dyn Side) -> Result<Taken> {
        let (files, failures) = each_file(keys, |key| {
            let staged = self.0.stage_stream(&mut from.open(key)?.bytes)?;
            self.0.examine_synced(key, staged)
        })?;
        Ok((vec![self.0.admit_synced(&Actor::OWNER, files)?], failures))
    }
}

pub struct Remote<'a>(pub &'a Connection);

#[derive(Deserialize)]
struct Answer<T> {
    reply: T,
}

#[derive(Deserialize)]
struct Address {
    url: String,
    size: u64,
    format: Format,
}

impl Side for Remote<'_> {
    fn ask(&self, request: Request) -> Result<Reply> {
        let body = json!({ "protocol": PROTOCOL, "request": request });
        match persist(|| self.0.send(Method::POST, &["native", "sync"], &body)) {
            Ok(Answer { reply }) => Ok(reply),
            Err(error) if error.problem == Problem::NotFound => {
                let message = "That server cannot sync. Upgrade its pocketbooru, \
                    or use `pull` and `push` if it is another program.";
                Err(Problem::Unsupported.of(Subject::Request, message))
            }
            Err(error) => Err(error),
        }
    }

    fn open(&self, key: &Key) -> Result<Original> {
        let Address { url, size, format } = self.0.get(&file_route(key), &[])?;
        let url = self.0.root().join(&url).map_err(|_| {
            Problem::Invalid.of(Subject::Download, "The server gives no address for it.")
        })?;
        Ok(Original {
            bytes: Box::new(self.0.stream(url)?.take(size)),
            size,
            format,
        })
    }

    fn take_files(&self, keys: &[Key], from: &dyn Side) -> Result<Taken> {
        let send = |key: &Key| {
            let file = from.open(key)?;
            let sent = (self.0).send_content(&file_route(key), file.bytes, file.size, file.format);
            sent.map(|Answer { reply }| reply)
        };
        // The server numbers its posts as they arrive, so they go one at a time.
        sort_out(keys, keys.iter().map(|key| persist(|| send(key))))
    }
}

/// The bytes of a server's original. `None` if it lacks them.
pub fn open_original(site: &Connection, sha256: &Sha256) -> Result<Option<Box<dyn Read>>> {
    match Remote(site).open(&Key::of_post(sha256)) {
        Err(error) if error.problem == Problem::NotFound => Ok(None),
        found => Ok(Some(found?.bytes)),
    }
}

fn file_route(key: &Key) -> [&str; 4] {
    ["native", "sync", "file", key.name()]
}

fn each_file<T: Send>(keys: &[Key], work: impl Fn(&Key) -> Result<T> + Sync) -> Result<Taken<T>> {
    let gone = parking_lot::Mutex::new(None);
    let outcomes = in_parallel(keys, |key| {
        // Once a server has gone, the other files do not wait for it too.
        gone.lock().clone().map_or(Ok(()), Err)?;
        persist(|| work(key)).inspect_err(|error| {
            if error.problem == Problem::Unavailable {
                *gone.lock() = Some(error.clone());
            }
        })
    })?;
    sort_out(keys, outcomes)
}

/// A fault of one file costs that file alone. One of a whole side, such as a full disk, ends all.
fn sort_out<T>(keys: &[Key], outcomes: impl IntoIterator<Item = Result<T>>) -> Result<Taken<T>> {
    let (mut done, mut failures) = (Vec::new(), Vec::new());
    for (key, outcome) in keys.iter().zip(outcomes) {
        match outcome {
            Ok(result) => done.push(result),
            Err(error)
                if error.subject == Subject::Library
                    || matches!(error.problem, Problem::Unavailable | Problem::Denied) =>
            {
                return Err(error);
            }
            Err(error) => failures.push((key.clone(), error)),
        }
    }
    Ok((done, failures))
}
