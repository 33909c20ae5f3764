//! Instants, and the revision stamp that makes edits optimistic.

use std::{
    fmt,
    str::FromStr,
    time::{Duration, SystemTime},
};

use jiff::Timestamp;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Error, Problem, Result, Subject, excerpt};

/// Microseconds since 1970, in UTC. It is written as RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, utoipa::ToSchema)]
#[schema(value_type = String, format = DateTime)]
pub struct Time(pub i64);

impl Time {
    pub fn now() -> Self {
        SystemTime::now().into()
    }

    pub const fn from_seconds(seconds: i64) -> Self {
        Self(seconds.saturating_mul(1_000_000))
    }

    pub fn plus(self, span: Duration) -> Self {
        Self(self.0.saturating_add(microseconds(span)))
    }

    pub fn minus(self, span: Duration) -> Self {
        Self(self.0.saturating_sub(microseconds(span)))
    }

    /// The same instant for calendar work, or the nearest one that a calendar can express.
    pub fn timestamp(self) -> Timestamp {
        let nearest = if self.0 < 0 {
            Timestamp::MIN
        } else {
            Timestamp::MAX
        };
        Timestamp::from_microsecond(self.0).unwrap_or(nearest)
    }
}

fn microseconds(span: Duration) -> i64 {
    i64::try_from(span.as_micros()).unwrap_or(i64::MAX)
}

impl From<Timestamp> for Time {
    fn from(timestamp: Timestamp) -> Self {
        Self(timestamp.as_microsecond())
    }
}

impl From<SystemTime> for Time {
    fn from(time: SystemTime) -> Self {
        match time.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(after) => Self(0).plus(after),
            Err(before) => Self(0).minus(before.duration()),
        }
    }
}

impl fmt::Display for Time {
    /// Always six digits of fraction: some clients cannot parse a single one.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.6}", self.timestamp())
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<Timestamp>().map(Self::from).map_err(|_| {
            let message = format!(
                "`{}` is not a time. Write it like 2030-01-31T12:00:00Z, with the time zone.",
                excerpt(text)
            );
            Problem::Invalid.of(Subject::Date, message)
        })
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(de::Error::custom)
    }
}

/// When a record was made, and how far it has been edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Revision {
    pub number: u32,
    pub created: Time,
    pub edited: Option<Time>,
}

/// The revision that a client last saw, in the form that its API uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Version {
    Number(u32),
    Time(Time),
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let written = serde_json::Value::deserialize(deserializer)?.to_string();
        let text = written.trim_matches('"');
        let version = text
            .parse()
            .map(Self::Number)
            .or_else(|_| text.parse().map(Self::Time));
        version.map_err(|_| de::Error::custom("expected the version that was last read"))
    }
}

impl Revision {
    /// The time of the last edit, or of the creation. It grows with every edit.
    pub fn changed(&self) -> Time {
        self.edited.unwrap_or(self.created)
    }

    /// Refuses an edit that was based on another revision. With no version, any will do.
    pub fn expect(&self, version: Option<Version>) -> Result<()> {
        let current = match version {
            None => true,
            Some(Version::Number(number)) => number == self.number,
            Some(Version::Time(time)) => time == self.changed(),
        };
        if current {
            return Ok(());
        }
        // Clients retry a conflict only if its description has the word "version".
        let message = "Someone else modified this in the meantime. \
            Read its current version and try again.";
        Err(Problem::Stale.of(Subject::Request, message))
    }
}
