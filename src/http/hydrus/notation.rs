//! JSON and CBOR, in both directions.

use std::fmt;

use axum::http::{HeaderMap, header};
use serde::{
    Deserialize, Deserializer, Serialize,
    de::{MapAccess, SeqAccess, Visitor},
};
use serde_json::Value;

use crate::model::{Problem, Result, Subject};

/// The API's deepest request, a popup with data of its own, needs a handful of levels.
const DEEPEST: usize = 32;
/// One byte of CBOR can be a value, which takes thirty times that in memory.
const MOST_VALUES: usize = 500_000;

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
        let extent: Extent = self.read(bytes)?;
        if extent.depth > DEEPEST {
            return Err(format!("it is nested more than {DEEPEST} levels deep"));
        }
        if extent.values > MOST_VALUES {
            return Err(format!("it has more than {MOST_VALUES} values"));
        }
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

/// The size of a document, which is measured before any memory is spent on it.
#[derive(Clone, Copy)]
struct Extent {
    values: usize,
    depth: usize,
}

impl Extent {
    const SINGLE: Self = Self {
        values: 1,
        depth: 0,
    };

    fn holding(self, item: Self) -> Self {
        Self {
            values: self.values + item.values,
            depth: self.depth.max(item.depth + 1),
        }
    }
}

impl<'de> Deserialize<'de> for Extent {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::SINGLE)
    }
}

macro_rules! single_values {
    ($($visit:ident($($kind:ty)?)),*) => {$(
        fn $visit<E>(self $(, _: $kind)?) -> Result<Self, E> {
            Ok(self)
        }
    )*};
}

impl<'de> Visitor<'de> for Extent {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value that JSON can express")
    }

    single_values!(
        visit_unit(),
        visit_none(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(item) = items.next_element()? {
            self = self.holding(item);
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = entries.next_entry()? {
            self = self.holding(key).holding(value);
        }
        Ok(self)
    }
}
