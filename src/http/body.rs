//! Reading a request's body within limits: small ones into memory, and files as a stream.

use std::{
    io::{self, Read},
    ops::Deref,
    task::Poll,
    time::Duration,
};

use axum::{
    body::{Body, Bytes, HttpBody},
    extract::{FromRequest, Multipart, Request},
};
use futures_util::{Stream, StreamExt, TryStreamExt};
use tokio::{
    runtime::Handle,
    sync::{Semaphore, SemaphorePermit},
    time::timeout,
};
use tokio_util::io::{StreamReader, SyncIoBridge};

use super::budget::{self, LARGEST_DOCUMENT, Share};
use crate::model::{Error, Problem, Result, Subject};

/// How long a client may fall silent in the middle of a file, and may take over any other body.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// A form is read on one of the server's threads, so forms must not be able to take them all.
static FORMS_OF_USERS: Semaphore = Semaphore::const_new(24);
static FORMS_OF_VISITORS: Semaphore = Semaphore::const_new(4);

/// A whole body that is not a file. Keep it for as long as what is parsed from it.
#[derive(Default)]
pub struct Document {
    bytes: Vec<u8>,
    share: Share,
}

impl Deref for Document {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

pub async fn document(body: Body) -> Result<Document> {
    let is_oversize = body.size_hint().lower() > LARGEST_DOCUMENT as u64;
    let mut chunks = body.into_data_stream();
    let read = async {
        if is_oversize {
            return Err(budget::too_large());
        }
        let mut document = Document::default();
        while let Some(chunk) = chunks.try_next().await.map_err(broken)? {
            document.share.receive(chunk.len())?;
            document.bytes.extend_from_slice(&chunk);
        }
        Ok(document)
    };
    let outcome = timeout(PATIENCE, read).await.map_err(broken)?;
    if outcome.is_err() {
        discard(chunks).await;
    }
    let mut document = outcome?;
    document.share.make_room().await?;
    Ok(document)
}

/// One part of a form that is not a file, on a blocking thread. A form's parts have one `share`.
pub fn read_text(mut part: impl Read, share: &mut Share) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        match part
            .by_ref()
            .take(64 << 10)
            .read_to_end(&mut bytes)
            .map_err(broken)?
        {
            0 => {
                return Handle::current()
                    .block_on(share.make_room())
                    .map(|()| bytes);
            }
            count => share.receive(count)?,
        }
    }
}

pub struct Form {
    pub parts: Multipart,
    pub share: Share,
    _turn: SemaphorePermit<'static>,
}

/// A multipart body, handed to its parser one chunk at a time.
///
/// The parser takes all that is ready before it looks at any. Beside a fast connection on another
/// thread it would hoard chunks, and take a body that arrives all at once for one that is cut off.
pub async fn form(request: Request, is_of_user: bool) -> Result<Form> {
    let turns = if is_of_user {
        &FORMS_OF_USERS
    } else {
        &FORMS_OF_VISITORS
    };
    let turn = turns.acquire().await.map_err(broken)?;
    let paced = request.map(|body| {
        let (mut chunks, mut rests) = (body.into_data_stream(), false);
        Body::from_stream(futures_util::stream::poll_fn(move |context| {
            if std::mem::take(&mut rests) {
                context.waker().wake_by_ref();
                return Poll::Pending;
            }
            let next = chunks.poll_next_unpin(context);
            rests = next.is_ready();
            next
        }))
    });
    Ok(Form {
        parts: Multipart::from_request(paced, &()).await.map_err(broken)?,
        share: Share::default(),
        _turn: turn,
    })
}

/// A stream as a reader, for a blocking thread of the runtime.
pub fn reader<E>(chunks: impl Stream<Item = Result<Bytes, E>> + Unpin) -> impl Read
where
    E: Into<Box<dyn std::error::Error + Send + Sync>>,
{
    let timed =
        futures_util::stream::try_unfold(chunks.map_err(io::Error::other), async |mut chunks| {
            let chunk = timeout(PATIENCE, chunks.try_next()).await??;
            io::Result::Ok(chunk.map(|chunk| (chunk, chunks)))
        });
    SyncIoBridge::new(StreamReader::new(Box::pin(timed)))
}

/// Reads on for a moment after a refusal. A client that is still sending when the connection
/// closes would see a broken pipe in place of the reason.
pub async fn discard<E>(mut chunks: impl Stream<Item = Result<Bytes, E>> + Unpin) {
    let read_all = async { while let Some(Ok(_)) = chunks.next().await {} };
    timeout(Duration::from_secs(2), read_all).await.ok();
}

pub fn broken(cause: impl std::fmt::Display) -> Error {
    let message = format!("The request's body cannot be read: {cause}. Send it again, whole.");
    Problem::Invalid.of(Subject::Body, message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_form_that_arrives_whole_between_two_looks_is_read() {
        let late = futures_util::stream::once(async {
            tokio::task::yield_now().await;
            io::Result::Ok("--b\r\nContent-Disposition: form-data; name=a\r\n\r\nhi\r\n--b--\r\n")
        });
        let request = Request::post("/").header("Content-Type", "multipart/form-data; boundary=b");
        let request = request.body(Body::from_stream(late)).unwrap();
        let mut form = form(request, false).await.unwrap();
        let field = form.parts.next_field().await.unwrap().unwrap();
        assert_eq!(field.text().await.unwrap(), "hi");
    }
}
