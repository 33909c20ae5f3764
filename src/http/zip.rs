//! Sending a ZIP of posts while it is being written.

use std::{
    io::{self, BufWriter, Write},
    sync::Arc,
    thread,
    time::Duration,
};

use axum::{
    body::{Body, Bytes},
    extract::{Path, State},
    http::header,
    response::{IntoResponse, Response},
};
use tokio::{
    runtime::Handle,
    sync::{Semaphore, mpsc},
};

use super::{Dialect, Site};
use crate::{
    export,
    library::ZipPlan,
    model::{Problem, Result, Subject},
};

/// Each download has a thread for as long as it lasts.
static TURNS: Semaphore = Semaphore::const_new(16);
/// How long a client may take nothing, as when its user has paused the download.
const PATIENCE: Duration = Duration::from_secs(10 * 60);

pub fn url(token: &str) -> String {
    format!("data/zips/{token}.zip")
}

pub async fn fetch(State(site): State<Arc<Site>>, Path(name): Path<String>) -> Response {
    let plan = site.library.kept_zip(name.trim_end_matches(".zip"));
    plan.and_then(|plan| send(site, plan))
        .unwrap_or_else(|error| Dialect::Szurubooru.refusal(&error, None))
}

pub fn send(site: Arc<Site>, plan: Arc<ZipPlan>) -> Result<Response> {
    let busy = || {
        Problem::Unavailable.of(
            Subject::Request,
            "Too many downloads are under way. Try again later.",
        )
    };
    let turn = TURNS.try_acquire().map_err(|_| busy())?;
    let (sender, mut receiver) = mpsc::channel(2);
    let pipe = Pipe {
        sender,
        runtime: Handle::current(),
    };
    let write = move || {
        let _turn = turn;
        let mut output = BufWriter::with_capacity(256 << 10, pipe);
        match export::zip::write(&site.library, &plan, &mut output) {
            Ok(()) => drop(output.get_ref().send(None)),
            Err(error) if output.get_ref().sender.is_closed() => tracing::debug!("{error}"),
            Err(error) => tracing::warn!("{error}"),
        }
    };
    thread::Builder::new().spawn(write).map_err(|_| busy())?;
    // Without its last word the connection is broken off, so that the browser reports a failure.
    let chunks = futures_util::stream::poll_fn(move |context| {
        receiver.poll_recv(context).map(|next| match next {
            Some(chunk) => chunk.map(Ok),
            None => Some(Err(io::Error::from(io::ErrorKind::UnexpectedEof))),
        })
    });
    let headers = [
        (header::CONTENT_TYPE, "application/zip"),
        (header::CONTENT_DISPOSITION, "attachment"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    Ok((headers, Body::from_stream(chunks)).into_response())
}

/// Carries chunks to the response, and then `None` if that was all.
struct Pipe {
    sender: mpsc::Sender<Option<Bytes>>,
    runtime: Handle,
}

impl Pipe {
    fn send(&self, chunk: Option<Bytes>) -> io::Result<()> {
        let sent = self
            .runtime
            .block_on(self.sender.send_timeout(chunk, PATIENCE));
        sent.map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.send(Some(Bytes::copy_from_slice(bytes)))
            .map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
