//! Reading a request's body within limits: small ones into memory, and files as a stream.

use std::{
    io::{self, Read},
    task::Poll,
    time::Duration,
};

use axum::{
    body::{Body, Bytes},
    extract::{FromRequest, Multipart, Request},
};
use futures_util::{Stream, StreamExt, TryStreamExt};
use tokio::time::timeout;
use tokio_util::io::{StreamReader, SyncIoBridge};

use crate::model::{Error, Problem, Result, Subject};

/// The largest body that is not a file. It has room for a pool of some hundred thousand posts.
pub const LARGEST_DOCUMENT: usize = 8 << 20;
/// How long a client may fall silent in the middle of a body.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// A whole body that is not a file.
pub async fn document(body: Body) -> Result<Vec<u8>> {
    let mut chunks = body.into_data_stream();
    let mut bytes = Vec::new();
    while let Some(chunk) = timeout(PATIENCE, chunks.next()).await.map_err(broken)? {
        bytes.extend_from_slice(&chunk.map_err(broken)?);
        if bytes.len() > LARGEST_DOCUMENT {
            discard(chunks).await;
            return Err(too_large());
        }
    }
    Ok(bytes)
}

/// The same from a blocking reader, such as one part of a form.
pub fn read_document(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source
        .take(LARGEST_DOCUMENT as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(broken)?;
    if bytes.len() > LARGEST_DOCUMENT {
        return Err(too_large());
    }
    Ok(bytes)
}

/// A multipart body, handed to its parser one chunk at a time.
///
/// The parser takes all that is ready before it looks at any. Beside a fast connection on another
/// thread it would hoard chunks, and take a body that arrives all at once for one that is cut off.
pub async fn form(request: Request) -> Result<Multipart> {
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
    Multipart::from_request(paced, &()).await.map_err(broken)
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

fn too_large() -> Error {
    let message = format!(
        "The request is larger than the limit of {} MB. Split it into several.",
        LARGEST_DOCUMENT >> 20
    );
    Problem::TooLarge.of(Subject::Body, message)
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
        let mut form = form(request).await.unwrap();
        let field = form.next_field().await.unwrap().unwrap();
        assert_eq!(field.text().await.unwrap(), "hi");
    }
}
