//! The `Time-Zone` header, by which a client says where the days in its searches begin.

use axum::http::HeaderMap;
use jiff::{fmt::temporal::DateTimeParser, tz::TimeZone};

use crate::model::{Problem, Result, Subject, excerpt};

/// The first zone in the list that is known here. A server may have no database of zones, so a
/// client can give its offset after its zone's name.
pub fn from_headers(headers: &HeaderMap) -> Result<Option<TimeZone>> {
    let Some(header) = headers.get("time-zone") else {
        return Ok(None);
    };
    let list = String::from_utf8_lossy(header.as_bytes());
    let known = |it: &str| DateTimeParser::new().parse_time_zone(it.trim()).ok();
    list.split(',')
        .take(4)
        .find_map(known)
        .map(Some)
        .ok_or_else(|| {
            let message = format!(
                "`{}` is no time zone that is known here. Write it like Europe/Oslo or +01:00.",
                excerpt(&list)
            );
            Problem::Invalid.of(Subject::Parameter, message)
        })
}
