//! A person's correction of the time taken: a new one, or a shift.

use jiff::{Span, ToSpan, civil::DateTime, tz::Offset};

use super::{DateSource, Error, Precision, Problem, Result, Subject, Taken, Time, excerpt};

#[derive(Clone, Copy)]
pub enum DateChange {
    Set(Taken),
    /// By the calendar and the clock at the place.
    Shift(Span),
    /// Back to what the file and its names say.
    Reset,
}

impl DateChange {
    /// Empty text is a reset.
    pub fn set(text: &str) -> Result<Self> {
        if text.trim().is_empty() {
            return Ok(Self::Reset);
        }
        let taken = Taken::corrected(&padded(text.trim())).filter(|it| is_sane(it.instant));
        taken.map(Self::Set).ok_or_else(|| {
            invalid(format!(
                "`{}` is not a date. Write it like 1974, 1974-08, 1974-08-03 or 1974-08-03 14:30.",
                excerpt(text)
            ))
        })
    }

    pub fn shift(text: &str) -> Result<Self> {
        text.trim().parse().map(Self::Shift).map_err(|_| {
            invalid(format!(
                "`{}` is not an amount of time. Write it like `2 hours` or `1 year 3 days`, \
                 with the largest unit first.",
                excerpt(text)
            ))
        })
    }

    /// What becomes of a time taken. `in_file` gives the one to go back to.
    pub fn apply(
        self,
        present: Option<Taken>,
        in_file: impl FnOnce() -> Result<Option<Taken>>,
    ) -> Result<Option<Taken>> {
        match (self, present) {
            (Self::Reset, Some(taken)) if taken.source == DateSource::Person => in_file(),
            (Self::Reset, _) | (Self::Shift(_), None) => Ok(present),
            (Self::Set(new), _) => Ok(Some(in_zone(new, present.and_then(|it| it.offset)))),
            (Self::Shift(span), Some(taken)) => shifted(taken, span).map(Some).ok_or_else(|| {
                invalid("That would move a date past the calendar's ends. Shift by less.".into())
            }),
        }
    }
}

fn invalid(message: String) -> Error {
    Problem::Invalid.of(Subject::Date, message)
}

/// A year of four digits is what every sidecar can hold.
fn is_sane(time: Time) -> bool {
    (1000..9999).contains(&Offset::UTC.to_datetime(time.timestamp()).year())
}

/// `1974-8-3 9:05` as `1974-08-03 09:05`.
fn padded(text: &str) -> String {
    let parts = text.split_inclusive(['-', '/', ':', ' ', 'T']);
    let pad = |part: &str| match part.bytes().take_while(u8::is_ascii_digit).count() {
        1 => format!("0{part}"),
        _ => part.to_owned(),
    };
    parts.map(pad).collect::<String>().replace('/', "-")
}

/// A time with no zone of its own is read on the clock of the place that was known.
fn in_zone(taken: Taken, offset: Option<i32>) -> Taken {
    match offset {
        Some(seconds) if taken.offset.is_none() && taken.precision == Precision::Time => Taken {
            instant: Time(taken.instant.0 - Time::from_seconds(seconds.into()).0),
            offset,
            ..taken
        },
        _ => taken,
    }
}

/// A day, a month or a year moves as its middle does, so that an hour does not make it another.
fn shifted(taken: Taken, span: Span) -> Option<Taken> {
    let to_middle = match taken.precision {
        Precision::Time => 0.days(),
        Precision::Day => 12.hours(),
        Precision::Month => 14.days(),
        Precision::Year => 182.days(),
    };
    let clock = Offset::UTC.to_datetime(taken.clock().timestamp());
    let moved = clock.checked_add(to_middle).ok()?.checked_add(span).ok()?;
    let start: DateTime = match taken.precision {
        Precision::Time => moved,
        Precision::Day => moved.start_of_day(),
        Precision::Month => moved.first_of_month().start_of_day(),
        Precision::Year => moved.first_of_year().start_of_day(),
    };
    let clock = Time::from(Offset::UTC.to_timestamp(start).ok()?);
    let moved = Taken {
        precision: taken.precision,
        ..Taken::without_zone(clock, DateSource::Person)
    };
    let moved = in_zone(moved, taken.offset);
    // What has not moved has not been corrected.
    is_sane(clock).then_some(if clock == taken.clock() { taken } else { moved })
}
