//! The JSON that Google Takeout writes beside each photograph.

use jiff::Timestamp;
use serde_json::Value;

use super::{
    Parsed, filled,
    json::{parse, strings_at},
    pairing::{split_extension, split_number},
    tag, tag_in,
};
use crate::model::{Annotations, Time, fold};

pub fn is_takeout(json: &Value) -> bool {
    json.get("photoTakenTime").is_some() || json.pointer("/creationTime/timestamp").is_some()
}

pub fn annotations(json: &Value) -> Annotations {
    let people = strings_at(json, "/people").filter_map(|name| tag_in("person", &name));
    let tags = strings_at(json, "/tags").filter_map(|name| tag(&name));
    // Zero is Takeout's way to say that it does not know.
    let seconds = strings_at(json, "/photoTakenTime/timestamp")
        .find_map(|seconds| seconds.trim().parse().ok())
        .filter(|&seconds| seconds != 0);
    Annotations {
        tags: people.chain(tags).collect(),
        description: strings_at(json, "/description").find_map(|text| filled(&text)),
        taken: seconds
            .and_then(|it| Timestamp::from_second(it).ok())
            .map(Time::from),
        ..Annotations::default()
    }
}

/// Reads another file's sidecar. If it is broken, that is reported with the other file.
pub fn read_borrowed(text: &str) -> Annotations {
    let json = parse(text).ok().filter(is_takeout);
    json.as_ref().map(annotations).unwrap_or_default()
}

/// Reads a sidecar only if its title, the name before any cutting, fits the file's name.
pub fn read_if_about(text: &str, subject: &str) -> Parsed {
    let json = parse(text)?;
    let stem = fold(split_number(split_extension(subject).0).0);
    let is_about = strings_at(&json, "/title").any(|title| fold(&title).starts_with(&stem));
    Ok(if is_about && is_takeout(&json) {
        annotations(&json)
    } else {
        Annotations::default()
    })
}
