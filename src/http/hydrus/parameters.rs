//! A request's parameters, from its query and its body alike, which structs take one by one.

use std::collections::BTreeMap;

use base64::{
    Engine,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};
use percent_encoding::percent_decode_str;
use serde::{
    Deserialize, Deserializer,
    de::{self, DeserializeOwned, IntoDeserializer, Visitor, value::MapDeserializer},
    forward_to_deserialize_any,
};
use serde_json::Value;

use super::notation::Notation;
use crate::model::{Error, HashKind, Problem, Result, Subject, excerpt};

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::URL_SAFE,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// Clients add these to get past caches on the way. They ask nothing of the server.
const FOR_CACHES: &[&str] = &["_", "ngsw-bypass", "ngsw-cache-bust"];
/// What apps in JavaScript write for a value that they do not have.
const NO_VALUE: &[&str] = &["", "undefined", "null"];
/// The parameters that are free text, where those words stand for themselves.
const TEXTS: &[&str] = &["name", "url", "search", "service_name", "reason"];

/// Those that no one has taken yet.
pub struct Parameters {
    left: BTreeMap<String, Parameter>,
    /// The names that were asked for in vain.
    pub absent: Vec<String>,
    /// How the query writes what is neither text nor a number.
    pub notation: Notation,
}

pub enum Parameter {
    /// From the query, where only the type that is wanted tells text from JSON.
    Written(String, Notation),
    Decoded(Value),
}

impl Parameters {
    pub fn from_query(query: &str) -> Self {
        let pairs = || form_urlencoded::parse(query.as_bytes());
        let notation = match pairs().find(|(name, _)| name == "cbor") {
            Some((_, value)) if !matches!(&*value, "0" | "false") => Notation::Cbor,
            _ => Notation::Json,
        };
        let mut left = BTreeMap::new();
        for (name, text) in pairs() {
            let has_value = TEXTS.contains(&&*name) || !NO_VALUE.contains(&&*text);
            if has_value && name != "cbor" && !FOR_CACHES.contains(&&*name) {
                let parameter = Parameter::Written(decoded_again(&name, &text), notation);
                // Of two with one name, the first counts.
                left.entry(name.into()).or_insert(parameter);
            }
        }
        Self {
            left,
            absent: Vec::new(),
            notation,
        }
    }

    /// No body at all is an empty object.
    pub fn add_body(&mut self, bytes: &[u8], notation: Notation) -> Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        let reason = match notation.decode(bytes) {
            Ok(Value::Object(object)) => {
                for (name, value) in object {
                    let value = without_blanks(&name, value);
                    self.insert(name, value);
                }
                return Ok(());
            }
            Ok(_) => "it is not an object".to_owned(),
            Err(reason) => reason,
        };
        let message = format!("The body cannot be used: {reason}.");
        Err(Problem::Invalid.of(Subject::Body, message))
    }

    pub fn insert(&mut self, name: String, value: Value) {
        self.left.insert(name, Parameter::Decoded(value));
    }

    pub fn has(&self, name: &str) -> bool {
        self.left.get(name).is_some_and(|it| !it.is_null())
    }

    /// Takes one parameter. Null is the same as absent.
    pub fn take_one<T: DeserializeOwned>(&mut self, name: &str) -> Result<Option<T>> {
        let taken = self.remove(name).map(Option::deserialize).transpose();
        Ok(taken.map_err(|error| wrong(name, error))?.flatten())
    }

    /// Takes the parameters that a struct has fields for. None of those may be `flatten`.
    pub fn take<T: DeserializeOwned>(&mut self) -> Result<T> {
        serde_path_to_error::deserialize(&mut *self).map_err(|error| {
            let (path, cause) = (error.path().to_string(), error.inner().to_string());
            match cause.strip_prefix("missing field ") {
                Some(field) if path == "." => missing(field.trim_matches('`')),
                _ => wrong(&path, cause),
            }
        })
    }

    /// The names of those that are left and have a value.
    pub fn left(&self) -> impl Iterator<Item = &str> {
        let given = self.left.iter().filter(|(_, it)| !it.is_null());
        given.map(|(name, _)| name.as_str())
    }

    fn remove(&mut self, name: &str) -> Option<Parameter> {
        let found = self.left.remove(name);
        if found.is_none() {
            self.absent.push(name.to_owned());
        }
        found
    }
}

/// An empty key, hash or name of a service is none, in a list or as a key of an object too.
fn without_blanks(name: &str, mut value: Value) -> Value {
    let is_about = |word: &str| name.split('_').any(|it| it.trim_end_matches('s') == word);
    if !(is_about("key") || is_about("service") || matches!(name, "hash" | "hashes")) {
        return value;
    }
    match &mut value {
        Value::String(text) if NO_VALUE.contains(&text.as_str()) => return Value::Null,
        Value::Array(items) => items.retain(|it| it != ""),
        Value::Object(entries) if entries.len() == 1 && entries.contains_key("") => {
            return Value::Null;
        }
        Value::Object(entries) => drop(entries.remove("")),
        _ => {}
    }
    value
}

/// Hydrus decodes a value twice, so some apps encode it twice. That shows at its start.
fn decoded_again(name: &str, text: &str) -> String {
    let start = text.get(..8).unwrap_or(text).to_ascii_lowercase();
    let signs: &[_] = match name {
        "url" => &["http%3a", "https%3a"],
        _ if TEXTS.contains(&name) => &[],
        _ => &["%5b", "%7b"],
    };
    if signs.iter().any(|sign| start.starts_with(sign)) {
        return percent_decode_str(text).decode_utf8_lossy().into();
    }
    text.to_owned()
}

pub fn missing(name: &str) -> Error {
    let message = format!("The request lacks `{name}`. Add it.");
    Problem::Missing.of(Subject::Parameter, message)
}

/// `cause` is a phrase, such as "expected a number".
pub fn wrong(name: &str, cause: impl std::fmt::Display) -> Error {
    const LONGEST_CAUSE: usize = 200;
    let cause: String = cause.to_string().chars().take(LONGEST_CAUSE).collect();
    let cause = cause.trim_end_matches('.');
    let message = format!("`{}` is wrong: {cause}.", excerpt(name));
    Problem::Invalid.of(Subject::Parameter, message)
}

/// For a field where null differs from absent:
/// `#[serde(default, deserialize_with = "present")] field: Option<Option<T>>`.
pub fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

/// Bytes that are written in hexadecimal, as hashes and all kinds of keys are. A hash may have its
/// kind in front, as in `sha256:`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hex(pub Vec<u8>);

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let digits = match text.split_once(':') {
            Some((kind, digits)) if kind.trim().to_lowercase().parse::<HashKind>().is_ok() => {
                digits
            }
            _ => &text,
        };
        hex::decode(digits.trim())
            .map(Self)
            .map_err(|_| de::Error::custom("expected pairs of hexadecimal digits"))
    }
}

impl<'de> Deserializer<'de> for &mut Parameters {
    type Error = serde_json::Error;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        let taken = fields.iter().filter_map(|&it| Some((it, self.remove(it)?)));
        visitor.visit_map(MapDeserializer::new(taken))
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(de::Error::custom("only a plain struct can take parameters"))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl Parameter {
    fn is_null(&self) -> bool {
        matches!(self, Self::Decoded(Value::Null))
    }

    fn into_text(self) -> Value {
        match self {
            Self::Written(text, _) => text.into(),
            Self::Decoded(value) => value,
        }
    }

    fn into_value(self) -> Result<Value, serde_json::Error> {
        let (text, notation) = match self {
            Self::Written(text, notation) => (text, notation),
            Self::Decoded(value) => return Ok(value),
        };
        // Python's clients write truth as Python does.
        if let Ok(truth) = text.to_ascii_lowercase().parse::<bool>() {
            return Ok(truth.into());
        }
        // Numbers stay plain in a query whose lists are CBOR.
        let decoded = match (Notation::Json.decode(text.as_bytes()), notation) {
            (Err(_), Notation::Cbor) => BASE64
                .decode(&text)
                .map_err(|_| "it is not URL-safe Base64".to_owned())
                .and_then(|bytes| Notation::Cbor.decode(&bytes)),
            (json, _) => json,
        };
        decoded.map_err(de::Error::custom)
    }
}

impl IntoDeserializer<'_, serde_json::Error> for Parameter {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Parameter {
    type Error = serde_json::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        self.into_value()?.deserialize_any(visitor)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        self.into_text().deserialize_string(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        self.into_text().deserialize_enum(name, variants, visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        if self.is_null() {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        visitor.visit_newtype_struct(self)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str bytes byte_buf unit unit_struct seq
        tuple tuple_struct map struct identifier ignored_any
    }
}
