//! JSON and CBOR, in both directions.

use std::fmt;

use axum::http::{HeaderMap, header};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    http::document_size::{DEEPEST, DocumentSize},
    model::{Problem, Result, Subject},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Json,
    Cbor,
}

impl Notation {
    /// The one that a header names, unless it names both or neither.
    pub fn named_in(headers: &HeaderMap, name: header::HeaderName) -> Option<Self> {
        let value = headers.get(name)?.to_str().ok()?.to_ascii_lowercase();
        match (value.contains("json"), value.contains("cbor")) {
            (true, false) => Some(Self::Json),
            (false, true) => Some(Self::Cbor),
            _ => None,
        }
    }

    pub const fn mime(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Cbor => "application/cbor",
        }
    }

    /// The error is the reason, as a phrase.
    pub fn decode(self, bytes: &[u8]) -> Result<Value, String> {
        self.read::<DocumentSize>(bytes)?.check()?;
        match self {
            Self::Json => self.read(bytes),
            // This way round, numbers may be the keys of a map.
            Self::Cbor => serde_json::to_value(self.read::<ciborium::Value>(bytes)?)
                .map_err(|error| format!("it is CBOR that JSON cannot express ({error})")),
        }
    }

    fn read<T: for<'de> Deserialize<'de>>(self, mut bytes: &[u8]) -> Result<T, String> {
        if self == Self::Json {
            let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            return serde_json::from_slice(text)
                .map_err(|error| format!("it is not valid JSON ({error})"));
        }
        match ciborium::de::from_reader_with_recursion_limit(&mut bytes, DEEPEST + 1) {
            Ok(value) if bytes.is_empty() => Ok(value),
            Err(ciborium::de::Error::RecursionLimitExceeded) => {
                Err(format!("it is nested more than {DEEPEST} levels deep"))
            }
            _ => Err("it is not one valid CBOR value".to_owned()),
        }
    }

    pub fn encode(self, value: &impl Serialize) -> Result<Vec<u8>> {
        let unwritable = |error: &dyn fmt::Display| {
            let message = format!("The reply cannot be written: {error}.");
            Problem::Storage.of(Subject::Request, message)
        };
        if self == Self::Json {
            return serde_json::to_vec(value).map_err(|error| unwritable(&error));
        }
        // A tree knows the length of each map, without which simple decoders cannot read it.
        let tree = ciborium::Value::serialized(value).map_err(|error| unwritable(&error))?;
        let mut bytes = Vec::new();
        ciborium::into_writer(&tree, &mut bytes).map_err(|error| unwritable(&error))?;
        Ok(bytes)
    }
}
