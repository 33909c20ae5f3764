//! What a route answers with: nothing, a document, a file or an error.

use axum::{
    http::{HeaderName, HeaderValue, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use serde::Serialize;

use super::notation::Notation;
use crate::{
    http::files,
    library::Served,
    model::{Error, Problem, Result, Subject},
};

/// The version of the API that is implemented, and a release of Hydrus that had it.
/// Clients switch features on by these.
const API_VERSION: u32 = 81;
const HYDRUS_VERSION: u32 = 640;

pub enum Reply {
    Empty,
    Document(Vec<u8>, Notation),
    File(Served, Option<Presentation>),
}

/// How a browser is to treat a file.
pub struct Presentation {
    /// It must need no quoting.
    pub name: String,
    pub mime: &'static str,
    pub is_download: bool,
}

impl Presentation {
    fn headers(&self) -> [(HeaderName, String); 2] {
        let manner = if self.is_download {
            "attachment"
        } else {
            "inline"
        };
        [
            (header::CONTENT_TYPE, self.mime.to_owned()),
            (
                header::CONTENT_DISPOSITION,
                format!("{manner}; filename=\"{}\"", self.name),
            ),
        ]
    }
}

#[derive(Serialize)]
struct Versioned<T> {
    #[serde(flatten)]
    body: T,
    version: u32,
    hydrus_version: u32,
}

#[derive(Serialize)]
struct Refusal<'a> {
    error: &'a str,
    exception_type: &'a str,
    status_code: u16,
}

impl Reply {
    /// A struct, with the versions added to its fields.
    pub fn document(body: &impl Serialize, notation: Notation) -> Result<Self> {
        let versioned = Versioned {
            body,
            version: API_VERSION,
            hydrus_version: HYDRUS_VERSION,
        };
        Ok(Self::Document(notation.encode(&versioned)?, notation))
    }

    pub async fn send(self, request: Parts) -> Response {
        let mut response = match self {
            Self::Empty => ().into_response(),
            Self::Document(bytes, notation) => {
                let headers = [
                    (header::CONTENT_TYPE, notation.mime()),
                    (header::CACHE_CONTROL, "no-store"),
                ];
                (headers, bytes).into_response()
            }
            // The same address gives other bytes once a post's content or thumbnail is replaced.
            Self::File(file, presentation) => {
                let response = files::send(file, request, "private, no-cache").await;
                let presentation = presentation.filter(|_| response.status().is_success());
                (presentation.map(|it| it.headers()), response).into_response()
            }
        };
        if let Ok(name) =
            HeaderValue::try_from(format!("client api/{API_VERSION} ({HYDRUS_VERSION})"))
        {
            let headers = response.headers_mut();
            headers.insert(HeaderName::from_static("hydrus-server"), name.clone());
            headers.insert(header::SERVER, name);
        }
        response
    }
}

/// The reply for an error.
pub async fn refusal(error: &Error, notation: Notation, request: Parts) -> Response {
    if error.problem == Problem::Storage {
        tracing::error!("{error}");
    }
    let (status_code, exception_type) = naming(error);
    let refusal = Refusal {
        error: &error.message,
        exception_type,
        status_code,
    };
    let reply = Reply::document(&refusal, notation).unwrap_or(Reply::Empty);
    let status = StatusCode::from_u16(status_code).unwrap_or(StatusCode::BAD_REQUEST);
    (status, reply.send(request).await).into_response()
}

/// The status, and Hydrus's name for such an error. The first row that fits counts.
#[rustfmt::skip]
fn naming(error: &Error) -> (u16, &'static str) {
    use {Problem::*, Subject::*};
    match (error.problem, error.subject) {
        (Missing, Token)                  => (401, "MissingCredentialsException"),
        (Unauthenticated, Expiry)         => (419, "SessionException"),
        (Unauthenticated | Denied, _)     => (403, "InsufficientCredentialsException"),
        (NotFound, _)                     => (404, "NotFoundException"),
        (Unsupported, Route)              => (405, "BadRequestException"),
        (Exists | InUse | Stale, _)       => (409, "ConflictException"),
        (TooLarge, Body | Content)        => (413, "BadRequestException"),
        (Storage, _)                      => (500, "ServerException"),
        (Unavailable, Body)               => (429, "ServerBusyException"),
        (Unavailable, _)                  => (503, "ServerBusyException"),
        _                                 => (400, "BadRequestException"),
    }
}
