//! The operators and values in system predicates. All text here is in lower case.

use std::{ops::RangeInclusive, sync::LazyLock};

use jiff::{Span, civil::Date, tz::TimeZone};
use regex::Regex;

use crate::{
    model::{Error, Result, Time, excerpt},
    search::syntax::{RATIO_SCALE, invalid},
    store::search::Ranges,
};

/// How far off a value may be and still be "about" another.
const ROUGHLY: f64 = 0.15;
/// In bytes, for an operator and one value.
const LONGEST_COMPARISON: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Below,
    AtMost,
    Equal,
    Unequal,
    About,
    AtLeast,
    Above,
}

/// Each may also have "is" in front. Of two that start alike, the longer comes first.
const OPERATORS: &[(&str, Operator)] = &[
    (
        "<=|≤|less than or equal to|fewer than or equal to",
        Operator::AtMost,
    ),
    (
        ">=|≥|more than or equal to|greater than or equal to",
        Operator::AtLeast,
    ),
    ("<|less than|fewer than|taller than", Operator::Below),
    (">|more than|greater than|wider than", Operator::Above),
    (
        "~=|≈|about|around|a month either side of|the month of",
        Operator::About,
    ),
    ("!=|≠|not|isn't", Operator::Unequal),
    ("==|=|on the day of|the day of|is", Operator::Equal),
];

impl Operator {
    /// The operator that the text starts with, and what follows it.
    pub fn split(text: &str) -> Option<(Self, &str)> {
        let find = |text| {
            OPERATORS.iter().find_map(|&(words, operator)| {
                let rest = words
                    .split('|')
                    .find_map(|word| str::strip_prefix(text, word))?;
                Some((operator, rest.trim_start()))
            })
        };
        text.strip_prefix("is ")
            .and_then(find)
            .or_else(|| find(text))
    }

    pub fn require(text: &str) -> Result<(Self, &str)> {
        Self::split(text).ok_or_else(|| invalid("It needs one of <, <=, =, !=, ~=, >= and >."))
    }

    /// Where the last operator in the text starts, for a name that has one behind it.
    pub fn last_in(text: &str) -> Result<usize> {
        let starts = |&at: &usize| {
            let follows_word =
                text[..at].ends_with(' ') || !text[at..].starts_with(char::is_alphabetic);
            follows_word
                && Self::split(&text[at..])
                    .is_some_and(|(_, value)| !value.is_empty() && !value.contains([' ', '=']))
        };
        let places = text.char_indices().map(|(at, _)| at);
        let mut places = places.filter(|at| text.len() - at <= LONGEST_COMPARISON);
        places
            .find(starts)
            .ok_or_else(|| invalid("It needs a name, then <, = or >, then a value."))
    }

    pub fn ranges(self, value: i64) -> Ranges {
        let near = |factor: f64| (value as f64 * factor).round() as i64;
        let (a, b) = (near(1.0 - ROUGHLY), near(1.0 + ROUGHLY));
        self.around(value..=value, a.min(b)..=a.max(b))
    }

    /// `exactly` is what counts as equal, and `roughly` what counts as about the same.
    fn around(self, exactly: RangeInclusive<i64>, roughly: RangeInclusive<i64>) -> Ranges {
        let (start, end) = (*exactly.start(), *exactly.end());
        match self {
            Self::Below => (i64::MIN..=start.saturating_sub(1)).into(),
            Self::AtMost => (i64::MIN..=end).into(),
            Self::Equal => exactly.into(),
            Self::Unequal => Ranges::from_iter([
                i64::MIN..=start.saturating_sub(1),
                end.saturating_add(1)..=i64::MAX,
            ]),
            Self::About => roughly.into(),
            Self::AtLeast => (start..=i64::MAX).into(),
            Self::Above => (start.saturating_add(1)..=i64::MAX).into(),
        }
    }

    const fn reversed(self) -> Self {
        match self {
            Self::Below => Self::Above,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Above => Self::Below,
            other => other,
        }
    }
}

/// The words for each unit, and its size. Each word may have an `s` added.
pub type Units = &'static [(&'static str, i64)];

pub const PLAIN: Units = &[("", 1)];
pub const FRAMES_A_SECOND: Units = &[("|fps", 1)];
pub const PIXELS: Units = &[
    ("|px|pixel", 1),
    ("kpx|kilopixel", 1000),
    ("mpx|megapixel", 1_000_000),
];
pub const BYTES: Units = &[
    ("b|byte", 1),
    ("kb|kib|kilobyte", 1 << 10),
    ("mb|mib|megabyte", 1 << 20),
    ("gb|gib|gigabyte", 1 << 30),
    ("tb|tib|terabyte", 1 << 40),
];
pub const MILLISECONDS: Units = &[
    ("ms|msec|millisecond", 1),
    ("s|sec|second", 1000),
    ("m|min|minute", 60_000),
    ("h|hr|hour", 3_600_000),
    ("d|day", 86_400_000),
    ("w|week", 7 * 86_400_000),
];
const MONTHS: Units = &[("month", 1), ("y|year", 12)];

/// An operator and an amount, such as `> 10 megabytes`.
pub fn comparison(text: &str, units: Units) -> Result<Ranges> {
    let (operator, value) = Operator::require(text)?;
    Ok(operator.ranges(amount(value, units)?))
}

/// A comparison, or nothing for `> 0`. Hydrus also writes `duration: has duration` and `no duration`.
pub fn count(text: &str, units: Units) -> Result<Ranges> {
    match text.split(' ').next().unwrap_or_default() {
        "" | "has" => Ok((1..=i64::MAX).into()),
        "no" => Ok((0..=0).into()),
        _ => comparison(text, units),
    }
}

/// What follows `=` or `!=`, and whether it was the latter.
pub fn equality(text: &str) -> Result<(&str, bool)> {
    match Operator::split(text) {
        Some((Operator::Equal, rest)) => Ok((rest, false)),
        Some((Operator::Unequal, rest)) => Ok((rest, true)),
        _ => Err(invalid("It needs = or !=.")),
    }
}

pub fn unquoted(name: &str) -> &str {
    name.trim().trim_matches(['"', '`'])
}

/// A sum of numbers with units, such as `1 hour 30 minutes`.
pub fn amount(text: &str, units: Units) -> Result<i64> {
    let mut sum = 0.0;
    for (number, word) in parts(text)? {
        sum += number * size(word, units).ok_or_else(|| no_unit(word, units))? as f64;
    }
    Ok(sum.round() as i64)
}

fn parts(text: &str) -> Result<Vec<(f64, &str)>> {
    static PART: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"(-?[0-9][0-9,]*(?:\.[0-9]+)?) *([a-z]*)(?:,? +and)?,? *"));
    let (mut parts, mut rest) = (Vec::new(), text);
    loop {
        let part = PART.captures(rest).map(|it| it.extract());
        let part = part.and_then(|(all, [number, word])| {
            Some((all, number.replace(',', "").parse().ok()?, word))
        });
        let (all, number, word) = part.ok_or_else(|| invalid("It needs a number."))?;
        parts.push((number, word));
        rest = &rest[all.len()..];
        if rest.is_empty() {
            return Ok(parts);
        }
        if word.is_empty() {
            return Err(invalid("It takes one number."));
        }
    }
}

fn size(word: &str, units: Units) -> Option<i64> {
    let named = |word: &str| {
        units
            .iter()
            .find(|(words, _)| words.split('|').any(|it| it == word))
    };
    let plural = || named(word.strip_suffix('s').filter(|it| !it.is_empty())?);
    named(word).or_else(plural).map(|&(_, size)| size)
}

fn no_unit(word: &str, units: Units) -> Error {
    let names = Vec::from_iter(
        units
            .iter()
            .filter_map(|(words, _)| words.rsplit('|').next()),
    );
    invalid(match names[..] {
        [""] => format!("It takes a plain number, with no `{}`.", excerpt(word)),
        _ => format!("Its number needs one of these units: {}.", names.join(", ")),
    })
}

/// An operator and a date in UTC, or an age: `< 7 days` is later than a week ago.
pub fn times(text: &str, now: Time) -> Result<Ranges> {
    let by_word = [
        ("since", Operator::Above),
        ("after", Operator::Above),
        ("before", Operator::Below),
    ];
    let by_word = by_word
        .iter()
        .find_map(|&(word, it)| Some((it, text.strip_prefix(word)?.trim_start())));
    let (operator, value) = by_word.map_or_else(|| Operator::require(text), Ok)?;
    let beyond = |_| invalid("That time is not in the calendar.");
    let day_of = |time: Time| {
        const DAY: i64 = 86_400_000_000;
        let start = time.0 - time.0.rem_euclid(DAY);
        start..=start + DAY - 1
    };
    if let Some(time) = date(value).transpose().map_err(beyond)? {
        let month = |months| shifted(time, Span::new().months(months)).map_err(beyond);
        return Ok(operator.around_time(time, day_of(time), month(-1)?.0..=month(1)?.0));
    }
    let time = shifted(now, -age(value.trim_end_matches(" ago"))?).map_err(beyond)?;
    let slack = ((now.0 - time.0).abs() as f64 * ROUGHLY) as i64;
    let operator = if by_word.is_some() {
        operator
    } else {
        operator.reversed()
    };
    Ok(operator.around_time(time, day_of(time), time.0 - slack..=time.0 + slack))
}

impl Operator {
    fn around_time(
        self,
        time: Time,
        day: RangeInclusive<i64>,
        roughly: RangeInclusive<i64>,
    ) -> Ranges {
        match self {
            Self::Below | Self::Above | Self::AtLeast => self.around(time.0..=time.0, roughly),
            _ => self.around(day, roughly),
        }
    }
}

/// `None` if the text does not look like a date.
fn date(text: &str) -> Option<Result<Time, jiff::Error>> {
    static DATE: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})(?:[ t]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?z?)?$",
        )
    });
    let found = DATE.captures(text)?;
    let small = |at| {
        found
            .get(at)
            .and_then(|it| it.as_str().parse().ok())
            .unwrap_or(0)
    };
    let year = found[1].parse().ok()?;
    let instant = || {
        let time = jiff::civil::Time::new(small(4), small(5), small(6), 0)?;
        TimeZone::UTC.to_timestamp(Date::new(year, small(2), small(3))?.to_datetime(time))
    };
    Some(instant().map(Time::from))
}

fn age(text: &str) -> Result<Span> {
    let (mut months, mut milliseconds) = (0.0, 0.0);
    for (number, word) in parts(text)? {
        match (size(word, MONTHS), size(word, MILLISECONDS)) {
            (Some(size), _) => months += number.abs() * size as f64,
            (_, Some(size)) => milliseconds += number.abs() * size as f64,
            _ => {
                return Err(invalid(
                    "It needs a date such as 2011-06-04, or an age such as 7 years 2 days.",
                ));
            }
        }
    }
    let span = Span::new().try_months(months.round() as i64);
    let span = span.and_then(|span| span.try_milliseconds(milliseconds as i64));
    span.map_err(|_| invalid("That age is beyond the calendar."))
}

fn shifted(time: Time, span: Span) -> Result<Time, jiff::Error> {
    let moved = time
        .timestamp()
        .to_zoned_datetime(TimeZone::UTC)
        .checked_add(span)?;
    Ok(moved.timestamp().into())
}

/// An operator and a ratio such as `16:9`, or the name of a shape. It is times [`RATIO_SCALE`].
pub fn ratios(text: &str) -> Result<Ranges> {
    let shapes = [
        ("square", Operator::Equal),
        ("portrait", Operator::Below),
        ("landscape", Operator::Above),
    ];
    let (operator, value) = Operator::split(text).unwrap_or((Operator::Equal, text));
    if let Some((_, shape)) = shapes
        .iter()
        .find(|(name, _)| (*name, operator) == (value, Operator::Equal))
    {
        return Ok(shape.ranges(RATIO_SCALE as i64));
    }
    let side = |text: &str| {
        text.trim()
            .parse::<f64>()
            .ok()
            .filter(|it| it.is_normal() && *it > 0.0)
    };
    let ratio = value
        .split_once(':')
        .and_then(|(width, height)| Some(side(width)? / side(height)?));
    let ratio = ratio.ok_or_else(|| invalid("It needs a ratio such as 16:9."))?;
    Ok(operator.ranges((ratio * RATIO_SCALE + 0.5) as i64))
}

/// The words of a list, which has spaces or commas between them.
pub fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split([' ', ',', '(', ')', ':'])
        .filter(|word| !word.is_empty())
}

pub fn hashes<'a>(words: impl Iterator<Item = &'a str>) -> Result<Vec<Vec<u8>>> {
    let decode = |word| {
        hex::decode(word)
            .map_err(|_| invalid(format!("`{}` is not a hash in hexadecimal.", excerpt(word))))
    };
    let hashes = words.map(decode).collect::<Result<Vec<_>>>()?;
    Some(hashes)
        .filter(|it| !it.is_empty())
        .ok_or_else(|| invalid("It needs a hash."))
}

/// Hashes, and the distance behind them if there is one.
pub fn hashes_and_distance(text: &str) -> Result<(Vec<Vec<u8>>, Option<u32>)> {
    let mut words: Vec<_> = words(text)
        .filter(|it| !["with", "distance", "of", "sha256"].contains(it))
        .collect();
    let distance = words
        .last()
        .filter(|it| it.len() <= 2)
        .and_then(|it| it.parse().ok());
    words.truncate(words.len() - usize::from(distance.is_some()));
    Ok((hashes(words.into_iter())?, distance))
}

/// One of this module's own patterns, which holds only at the start of a text.
pub fn pattern(source: &str) -> Regex {
    Regex::new(&format!("^(?:{source})")).expect("the tests use every pattern")
}
