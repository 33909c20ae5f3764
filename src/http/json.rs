//! JSON bodies, in and out, for the booru and native APIs.

use axum::{
    http::header,
    response::{IntoResponse, Response},
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use super::document_size::DocumentSize;
use crate::model::{Error, Problem, Result, Subject, excerpt};

/// A JSON body. Every success has one, with status 200.
pub struct Reply(Vec<u8>);

impl Reply {
    pub fn json(value: &impl Serialize) -> Result<Self> {
        serde_json::to_vec(value).map(Self).map_err(|error| {
            Problem::Storage.of(
                Subject::Request,
                format!("The reply cannot be written: {error}."),
            )
        })
    }

    pub fn empty() -> Result<Self> {
        Ok(Self(b"{}".to_vec()))
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }
}

impl IntoResponse for Reply {
    fn into_response(self) -> Response {
        let headers = [
            (header::CONTENT_TYPE, "application/json"),
            (header::CACHE_CONTROL, "no-store"),
        ];
        (headers, self.0).into_response()
    }
}

/// No body at all is an empty object.
pub fn parse_object(bytes: &[u8]) -> Result<Map<String, Value>> {
    let bytes = bytes
        .strip_prefix("\u{feff}".as_bytes())
        .unwrap_or(bytes)
        .trim_ascii();
    if bytes.is_empty() {
        return Ok(Map::new());
    }
    let malformed = |error| {
        let message = format!("The body is not valid JSON in UTF-8: {error}.");
        Problem::Invalid.of(Subject::Body, message)
    };
    let size: DocumentSize = serde_json::from_slice(bytes).map_err(malformed)?;
    size.check().map_err(|reason| {
        let message = format!("The body is past a limit: {reason}. Send a smaller one.");
        Problem::Invalid.of(Subject::Body, message)
    })?;
    match serde_json::from_slice(bytes).map_err(malformed)? {
        Value::Object(object) => Ok(object),
        Value::Null => Ok(Map::new()),
        _ => Err(Problem::Invalid.of(Subject::Request, "The body must be a JSON object.")),
    }
}

/// The booru APIs' types ignore unknown fields, since clients send back whole resources.
pub fn decode<T: DeserializeOwned>(object: Map<String, Value>) -> Result<T> {
    serde_path_to_error::deserialize(Value::Object(object)).map_err(|error| {
        let (path, cause) = (error.path().to_string(), error.inner().to_string());
        match cause.strip_prefix("missing field ") {
            Some(field) if path == "." => missing(field.trim_matches('`')),
            _ => {
                let subject = if path.starts_with("notes[") {
                    Subject::Note
                } else {
                    Subject::Request
                };
                Problem::Invalid.of(
                    subject,
                    format!("`{}` is wrong: {}.", excerpt(&path), excerpt(&cause)),
                )
            }
        }
    })
}

/// A field that only some requests of a kind must have.
pub fn required<T>(value: Option<T>, field: &str) -> Result<T> {
    value.ok_or_else(|| missing(field))
}

fn missing(field: &str) -> Error {
    Problem::Missing.of(
        Subject::Request,
        format!("The request lacks `{field}`. Add it."),
    )
}
