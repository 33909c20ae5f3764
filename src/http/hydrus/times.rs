//! The routes of a file's times and viewing statistics.

use serde::{Deserialize, de::DeserializeOwned};

use super::{
    call::Call,
    common::file_service,
    parameters::{missing, present, wrong},
    reply::Reply,
};
use crate::{
    library::{TimeKind, Views},
    model::{Canvas, Result, Time},
};

/// The end of the year 9999, beyond which no API here could write a time.
const MOST_MILLISECONDS: f64 = 253_402_207_200_000.0;

/// The name under which a file's own time of modification stands among those of sites.
pub const LOCAL: &str = "local";

/// The specification's own examples put times in quotes.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number")]
enum Number {
    Plain(f64),
    Quoted(String),
}

impl Number {
    fn milliseconds(self, name: &str, per_unit: f64) -> Result<i64> {
        let number = match self {
            Self::Plain(number) => number,
            Self::Quoted(text) => text
                .trim()
                .parse()
                .map_err(|_| wrong(name, "expected a number"))?,
        };
        let milliseconds = (number * per_unit).round();
        if milliseconds.abs() <= MOST_MILLISECONDS {
            return Ok(milliseconds as i64);
        }
        Err(wrong(name, "it is too large. Check its unit"))
    }
}

#[derive(Deserialize)]
struct Timestamps {
    #[serde(default, deserialize_with = "present")]
    timestamp: Option<Option<Number>>,
    #[serde(default, deserialize_with = "present")]
    timestamp_ms: Option<Option<Number>>,
}

/// Takes `timestamp` or `timestamp_ms`. The inner `None` is null.
fn timestamp(call: &mut Call) -> Result<Option<Option<Time>>> {
    let given: Timestamps = call.parameters.take()?;
    let milliseconds = match (given.timestamp, given.timestamp_ms) {
        (None, None) => return Ok(None),
        (Some(Some(_)), Some(Some(_))) => {
            return Err(wrong("timestamp", "it cannot go with `timestamp_ms`"));
        }
        (Some(Some(seconds)), _) => seconds.milliseconds("timestamp", 1000.0)?,
        (_, Some(Some(milliseconds))) => milliseconds.milliseconds("timestamp_ms", 1.0)?,
        _ => return Ok(Some(None)),
    };
    Ok(Some(Some(Time(milliseconds * 1000))))
}

fn required<T: DeserializeOwned>(call: &mut Call, name: &str) -> Result<T> {
    call.parameters.take_one(name)?.ok_or_else(|| missing(name))
}

pub fn set(call: &mut Call) -> Result<Reply> {
    let files = call.files()?;
    let time = timestamp(call)?.ok_or_else(|| missing("timestamp"))?;
    let service = |call: &mut Call| file_service(&required(call, "file_service_key")?);
    let moment = match required::<i64>(call, "timestamp_type")? {
        0 => match required::<String>(call, "domain")?.as_str() {
            "" => return Err(wrong("domain", "it is empty")),
            LOCAL => TimeKind::Modified,
            site => {
                call.no_input()?;
                call.library()
                    .set_site_time(&call.actor, &files, site, time)?;
                return Ok(Reply::Empty);
            }
        },
        1 => TimeKind::Modified,
        3 => TimeKind::Imported(service(call)?),
        4 => TimeKind::Deleted(service(call)?),
        5 => TimeKind::Archived,
        6 => TimeKind::Viewed(
            call.parameters
                .take_one("canvas_type")?
                .unwrap_or(Canvas::Media),
        ),
        7 => TimeKind::FirstImported(service(call)?),
        _ => return Err(wrong("timestamp_type", "expected 0, 1, or 3 to 7")),
    };
    call.no_input()?;
    let time = time.ok_or_else(|| wrong("timestamp", "only a site's time can be deleted"))?;
    call.library().set_time(&call.actor, &files, moment, time)?;
    Ok(Reply::Empty)
}

#[derive(Deserialize)]
struct Viewed {
    canvas_type: Canvas,
    views: Option<u32>,
    viewtime: Number,
}

fn views(call: &mut Call, usual_count: Option<u32>) -> Result<Views> {
    let last = timestamp(call)?.flatten();
    let viewed: Viewed = call.input()?;
    let viewtime_ms = viewed.viewtime.milliseconds("viewtime", 1000.0)?;
    if viewtime_ms < 0 {
        return Err(wrong("viewtime", "it is negative"));
    }
    Ok(Views {
        canvas: viewed.canvas_type,
        count: viewed
            .views
            .or(usual_count)
            .ok_or_else(|| missing("views"))?,
        viewtime_ms,
        last,
    })
}

pub fn add_views(call: &mut Call) -> Result<Reply> {
    let (files, views) = (call.files()?, views(call, Some(1))?);
    call.library().add_views(&call.actor, &files, &views)?;
    Ok(Reply::Empty)
}

pub fn set_views(call: &mut Call) -> Result<Reply> {
    let (files, views) = (call.files()?, views(call, None)?);
    call.library().set_views(&call.actor, &files, &views)?;
    Ok(Reply::Empty)
}
