//! The time that a picture was taken: the clock time at the place, with its zone if known.

use std::{cmp::Reverse, fmt};

use jiff::{Timestamp, civil::DateTime, tz::Offset};
use serde::{Deserialize, Serialize};

use super::Time;

const SECOND: i64 = 1_000_000;
/// Every zone is a whole number of quarters of an hour from UTC.
const QUARTER: i64 = 900 * SECOND;
const DAY: i64 = 96 * QUARTER;

/// Where a time taken comes from. A later one is trusted more. The numbers are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum DateSource {
    /// It only lends its zone, which is a guess.
    Longitude = 0,
    FileName = 1,
    /// A video's header, in UTC. Programs that copy a video renew it.
    Container = 2,
    /// When the file was made, which for a scan is not when the picture was.
    Digitised = 3,
    DigitisedInSidecar = 4,
    /// XMP or IPTC inside the file, which an editor may have written.
    Editor = 5,
    Camera = 6,
    /// In UTC.
    Takeout = 7,
    Sidecar = 8,
    /// Format 1 kept no source, so a person's sidecar may have given it.
    Unknown = 9,
    /// A correction, which nothing that is read from a file replaces.
    Person = 10,
}

impl DateSource {
    pub const ALL: [Self; 11] = [
        Self::Longitude,
        Self::FileName,
        Self::Container,
        Self::Digitised,
        Self::DigitisedInSidecar,
        Self::Editor,
        Self::Camera,
        Self::Takeout,
        Self::Sidecar,
        Self::Unknown,
        Self::Person,
    ];

    pub fn is_sidecar(self) -> bool {
        matches!(
            self,
            Self::DigitisedInSidecar | Self::Takeout | Self::Sidecar
        )
    }

    /// Whether it only stands in for the time taken, until that is known.
    pub fn is_stand_in(self) -> bool {
        self < Self::Editor
    }

    fn is_in_utc(self) -> bool {
        matches!(self, Self::Container | Self::Takeout)
    }
}

/// How much of a time taken is known. The numbers are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Precision {
    #[default]
    Time = 0,
    Day = 1,
    Month = 2,
    Year = 3,
}

impl Precision {
    pub const ALL: [Self; 4] = [Self::Time, Self::Day, Self::Month, Self::Year];

    /// That of a date as ISO 8601 writes it.
    pub fn of(text: &str) -> Self {
        match text.len() {
            ..=4 => Self::Year,
            5..=7 => Self::Month,
            8..=10 => Self::Day,
            _ => Self::Time,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Taken {
    /// With no offset, it is the clock time read as UTC.
    pub instant: Time,
    /// How many seconds the clock at the place was ahead of UTC.
    pub offset: Option<i32>,
    pub source: DateSource,
    /// Only a person gives less than a time. The instant is then the start of the period.
    pub precision: Precision,
}

impl Taken {
    pub const fn without_zone(instant: Time, source: DateSource) -> Self {
        Self {
            instant,
            offset: None,
            source,
            precision: Precision::Time,
        }
    }

    /// A date, from a bare year to an instant, as ISO 8601 or EXIF writes it.
    pub fn parse(text: &str, source: DateSource) -> Option<Self> {
        let text = text.trim();
        let text = match text.as_bytes() {
            [_, _, _, _, mark @ (b':' | b'/'), ..] => text.replacen(char::from(*mark), "-", 2),
            [_, _, _, _] => format!("{text}-01-01"),
            [_, _, _, _, b'-', _, _] => format!("{text}-01"),
            _ => text.to_owned(),
        };
        // A time that ends in `Z` is no clock time, and says nothing of the place.
        let clock = text.parse::<DateTime>().ok();
        let clock = clock.and_then(|it| Offset::UTC.to_timestamp(it).ok());
        let instant = text.parse::<Timestamp>().ok();
        let offset = clock.zip(instant).and_then(|(clock, instant)| {
            i32::try_from(clock.as_second() - instant.as_second()).ok()
        });
        let instant = instant.or(clock)?;
        // Cameras without a clock write zeros.
        (Offset::UTC.to_datetime(instant).year() > 1).then(|| Self {
            offset,
            ..Self::without_zone(instant.into(), source)
        })
    }

    /// What a person wrote: a year, a month, a day or a time.
    pub fn corrected(text: &str) -> Option<Self> {
        Some(Self {
            precision: Precision::of(text.trim()),
            ..Self::parse(text, DateSource::Person)?
        })
    }

    /// The text of a correction, from which [`Self::corrected`] gives it back. `None` if it is none.
    pub fn as_correction(self) -> Option<String> {
        let mut text = self.to_string();
        text.truncate(match self.precision {
            Precision::Time => text.trim_end_matches('Z').len(),
            Precision::Day => 10,
            Precision::Month => 7,
            Precision::Year => 4,
        });
        (self.source == DateSource::Person).then_some(text)
    }

    /// The clock time at the place, read as UTC. Days and months are this clock's.
    pub fn clock(self) -> Time {
        let offset = i64::from(self.offset.unwrap_or(0));
        Time(self.instant.0.saturating_add(offset * SECOND))
    }

    /// Whether two times are within some seconds of each other, if either may be in another zone.
    pub fn is_about(self, other: Self) -> bool {
        const SLACK: i64 = 10 * SECOND;
        let apart = (self.instant.0 - other.instant.0).abs();
        apart < DAY * 2 / 3 && (apart + SLACK) % QUARTER <= 2 * SLACK
    }

    /// The most trusted of some times, or the first of those, in the zone that the others show.
    pub fn best(all: &[Self]) -> Option<Self> {
        let best = all.iter().min_by_key(|it| Reverse(it.source))?;
        Some(best.with_zone_from(all))
    }

    /// The same time, with its zone if it lacks one and another record of it tells.
    pub fn with_zone_from(self, others: &[Self]) -> Self {
        if self.source == DateSource::Person {
            return self;
        }
        let mut others = others.to_vec();
        others.sort_by_key(|it| {
            (
                it.source == DateSource::Longitude,
                it.offset.is_none(),
                Reverse(it.source),
            )
        });
        let zoned = || others.iter().find_map(|&other| self.zoned_by(other));
        self.offset.map_or_else(zoned, |_| None).unwrap_or(self)
    }

    fn zoned_by(self, other: Self) -> Option<Self> {
        let is_at = |time: Time| time.0.abs_diff(self.instant.0) < SECOND as u64;
        let (instant, offset) = match other.offset {
            Some(offset) if self.source.is_in_utc() || is_at(other.instant) => {
                (self.instant, offset)
            }
            Some(offset) if is_at(other.clock()) => (other.instant, offset),
            // Midnight is a date with no time of day.
            None if self.source.is_in_utc()
                && !other.source.is_in_utc()
                && other.source != DateSource::Unknown
                && other.instant.0 % DAY != 0 =>
            {
                let ahead = other.instant.0.saturating_sub(self.instant.0);
                let quarters = ahead.saturating_add(QUARTER / 2).div_euclid(QUARTER);
                // A name in UTC, as a Pixel's is, tells nothing.
                let is_a_zone = (quarters != 0 || other.source != DateSource::FileName)
                    && (-48..=56).contains(&quarters);
                (self.instant, is_a_zone.then(|| quarters as i32 * 900)?)
            }
            _ => return None,
        };
        Some(Self {
            instant,
            offset: Some(offset),
            ..self
        })
    }
}

impl fmt::Display for Taken {
    /// RFC 3339, with the clock time and its offset, or `Z` if that is not known. The precision
    /// is that of the seconds.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let instant = self.instant.timestamp();
        match self.offset.and_then(|it| Offset::from_seconds(it).ok()) {
            Some(offset) => instant.display_with_offset(offset).fmt(f),
            None => instant.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{DateSource::*, *};

    #[test]
    fn dates_are_read_at_any_precision() {
        for (written, expected) in [
            ("2019", Some("2019-01-01T00:00:00Z")),
            ("2019-06", Some("2019-06-01T00:00:00Z")),
            ("2019-06-02T12:30", Some("2019-06-02T12:30:00Z")),
            ("2019:06:02 12:30:05", Some("2019-06-02T12:30:05Z")),
            ("2019/06/02", Some("2019-06-02T00:00:00Z")),
            ("20190602T123005+0100", Some("2019-06-02T12:30:05+01:00")),
            ("2019-06-02T12:30:05Z", Some("2019-06-02T12:30:05Z")),
            ("0000:00:00 00:00:00", None),
        ] {
            let read = Taken::parse(written, Camera).map(|it| it.to_string());
            assert_eq!(read.as_deref(), expected, "{written}");
        }
    }

    #[test]
    fn the_best_time_takes_its_zone_from_the_others() {
        let utc = ("2018-07-05T04:00:00Z", Takeout);
        for (first, second, expected) in [
            (
                utc,
                ("2018-07-04T21:00:00-07:00", Camera),
                "2018-07-04T21:00:00-07:00",
            ),
            (
                utc,
                ("2018-07-04T21:00:03", Camera),
                "2018-07-04T21:00:00-07:00",
            ),
            (
                utc,
                ("2018-07-05T09:45:00", FileName),
                "2018-07-05T09:45:00+05:45",
            ),
            (utc, ("2018-07-05", FileName), "2018-07-05T04:00:00Z"),
            (utc, ("2001-01-01T10:00:00", Camera), "2018-07-05T04:00:00Z"),
            (
                ("2018-07-04T21:00:00", Sidecar),
                ("2018-07-04T21:00:00-07:00", Camera),
                "2018-07-04T21:00:00-07:00",
            ),
            (
                ("2018-07-04T09:00:00", Sidecar),
                ("2018-07-04T21:00:00-07:00", Camera),
                "2018-07-04T09:00:00Z",
            ),
            (
                ("2020-05-05", DigitisedInSidecar),
                ("1974-08-03", Editor),
                "1974-08-03T00:00:00Z",
            ),
        ] {
            let all = [first, second].map(|(text, source)| Taken::parse(text, source).unwrap());
            assert_eq!(Taken::best(&all).unwrap().to_string(), expected);
        }
    }
}
