//! Reads what follows a key: lists, ranges, numbers with units, dates, words and patterns.

use std::ops::RangeInclusive;

use jiff::{Span, Timestamp, civil::Date, tz::TimeZone};

use super::{invalid, word::Text};
use crate::{
    model::{Problem, Result, Subject, Time, excerpt},
    store::search::{Condition, Pattern, Ranges},
};

/// Aspect ratios are compared as whole numbers of millionths.
pub const RATIO_SCALE: f64 = 1e6;

const BYTES: &[(&str, f64)] = &[
    ("", 1.0),
    ("b", 1.0),
    ("k kb kib", 1024.0),
    ("m mb mib", 1024.0 * 1024.0),
    ("g gb gib", 1024.0 * 1024.0 * 1024.0),
    ("t tb tib", 1024.0 * 1024.0 * 1024.0 * 1024.0),
];
const MILLISECONDS: &[(&str, f64)] = &[
    ("", 1e3),
    ("ms", 1.0),
    ("s sec", 1e3),
    ("m min", 60e3),
    ("h", 3600e3),
];

/// The kind of value that a key takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Ordered(Scale),
    /// Names, which never have spaces.
    Name,
    /// Like `Name`, but no value at all stands for nobody, as an empty list.
    NameOrNone,
    /// Whole numbers if it reads as those, or else names.
    NumberOrName,
    /// The whole of a text.
    Text,
    /// Any part of a text.
    Part,
    /// Some of these, in rising order. Each entry is a word, then its aliases.
    Word(&'static [&'static str]),
    /// Hexadecimal digits.
    Hash,
}

/// How a value that can be part of a range is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Whole,
    Bytes,
    Duration,
    Ratio,
    /// A day in the searcher's zone.
    Date,
    /// A day by the clock at the place, whatever the searcher's zone.
    ClockDate,
}

/// The end of a range that a key such as `score-min` gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Min,
    Max,
}

impl Kind {
    pub fn read(self, text: Text, end: Option<End>, zone: &TimeZone) -> Result<Condition> {
        let each = |read: &dyn Fn(Text) -> Result<Pattern>| {
            let patterns: Result<_> = list(text)?.into_iter().map(read).collect();
            patterns.map(Condition::Text)
        };
        match self {
            Self::Ordered(scale) => {
                ranges(text, end, &|it| scale.read(it, zone)).map(Condition::Numbers)
            }
            Self::Word(choices) => chosen(text, end, choices).map(Condition::Text),
            Self::NumberOrName => Self::Ordered(Scale::Whole)
                .read(text, end, zone)
                .or_else(|_| Self::Name.read(text, end, zone)),
            _ if end.is_some() => Err(invalid("only numbers and dates take `-min` and `-max`.")),
            Self::NameOrNone if text.is_empty() => Ok(Condition::Text(Vec::new())),
            // In a list, dots are part of a name, as they are in szurubooru.
            Self::Name | Self::NameOrNone if text.split_once(",").is_none() => each(&name),
            Self::Name | Self::NameOrNone | Self::Text => each(&|it| Ok(it.pattern())),
            Self::Part => each(&|it| Ok(it.pattern().anywhere())),
            Self::Hash => each(&hash),
        }
    }
}

fn list(text: Text<'_>) -> Result<Vec<Text<'_>>> {
    let items: Vec<_> = text.split(',').collect();
    if text.is_empty() {
        Err(invalid("the value is missing."))
    } else if items.iter().any(|item| item.is_empty()) {
        Err(invalid(
            "a list has an empty place. Remove the comma, or write it as `\\,`.",
        ))
    } else {
        Ok(items)
    }
}

fn name(text: Text) -> Result<Pattern> {
    let pattern = text.pattern();
    if pattern.as_exact().is_some() && text.split_once("..").is_some() {
        let escaped = excerpt(&text.escaped());
        return Err(invalid(format!(
            "names have no ranges. For the name itself, write `{escaped}`."
        )));
    }
    Ok(pattern)
}

fn hash(text: Text) -> Result<Pattern> {
    let digits = text.to_string();
    if digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        Ok(Pattern::exact(&digits))
    } else {
        Err(invalid("a hash has only the digits 0 to 9 and a to f."))
    }
}

fn chosen(text: Text, end: Option<End>, choices: &[&str]) -> Result<Vec<Pattern>> {
    let position = |word: &str| {
        let found = choices.iter().position(|it| super::is_among(word, it));
        found.map(|at| at as i64..=at as i64).ok_or_else(|| {
            let words: Vec<_> = choices.iter().map(|it| super::first(it)).collect();
            let (word, words) = (excerpt(word), words.join(", "));
            invalid(format!("`{word}` is not one of: {words}."))
        })
    };
    let positions = ranges(text, end, &position)?;
    let chosen = (0..).zip(choices).filter(|(at, _)| positions.contains(*at));
    Ok(chosen
        .map(|(_, it)| Pattern::exact(super::first(it)))
        .collect())
}

/// Reads one value as all the numbers that it stands for: a year is a range by itself.
type Reader<'a> = &'a dyn Fn(&str) -> Result<RangeInclusive<i64>>;

fn ranges(text: Text, end: Option<End>, read: Reader) -> Result<Ranges> {
    let items = list(text)?.into_iter();
    items.map(|item| range(item, end, read)).collect()
}

fn range(text: Text, end: Option<End>, read: Reader) -> Result<RangeInclusive<i64>> {
    let first = |text: Text| read(&text.to_string()).map(|it| *it.start());
    let last = |text: Text| read(&text.to_string()).map(|it| *it.end());
    Ok(if end == Some(End::Min) {
        first(text)?..=i64::MAX
    } else if end == Some(End::Max) {
        i64::MIN..=last(text)?
    } else if let Some(value) = text.after(">=") {
        first(value)?..=i64::MAX
    } else if let Some(value) = text.after("<=") {
        i64::MIN..=last(value)?
    } else if let Some(value) = text.after(">") {
        last(value)?.saturating_add(1)..=i64::MAX
    } else if let Some(value) = text.after("<") {
        i64::MIN..=first(value)?.saturating_sub(1)
    } else if let Some((low, high)) = text.split_once("..") {
        match (low.is_empty(), high.is_empty()) {
            (true, true) => return Err(invalid("a range needs at least one end, as in `1..`.")),
            (true, false) => i64::MIN..=last(high)?,
            (false, true) => first(low)?..=i64::MAX,
            (false, false) => first(low)?..=last(high)?,
        }
    } else {
        read(&text.after("=").unwrap_or(text).to_string())?
    })
}

impl Scale {
    fn read(self, text: &str, zone: &TimeZone) -> Result<RangeInclusive<i64>> {
        let (number, wanted) = match self {
            Self::Whole => (text.parse().ok(), "a whole number"),
            Self::Bytes => (amount(text, BYTES), "a size, such as 2000, 500kb or 1.5mb"),
            Self::Duration => (
                amount(text, MILLISECONDS),
                "a time, such as 500ms, 30s or 2m",
            ),
            Self::Ratio => (ratio(text), "a ratio, such as 1.5 or 16:9"),
            Self::Date => return period(text, zone, zone).ok_or_else(|| bad_date(text)),
            Self::ClockDate => {
                return period(text, zone, &TimeZone::UTC).ok_or_else(|| bad_date(text));
            }
        };
        let refusal = || invalid(format!("`{}` is not {wanted}.", excerpt(text)));
        number.map(|it| it..=it).ok_or_else(refusal)
    }
}

fn whole(number: f64) -> Option<i64> {
    number.is_finite().then(|| number.round() as i64)
}

fn amount(text: &str, units: &[(&str, f64)]) -> Option<i64> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[digits.len()..];
    let (_, factor) = units.iter().find(|(it, _)| super::is_among(unit, it))?;
    whole(digits.parse::<f64>().ok()? * factor)
}

fn ratio(text: &str) -> Option<i64> {
    let (width, height) = text.split_once([':', '/']).unwrap_or((text, "1"));
    whole(width.parse::<f64>().ok()? / height.parse::<f64>().ok()? * RATIO_SCALE)
}

/// The instants of a year, month or day in `zone`. Today is the date at the searcher's place.
fn period(text: &str, searchers: &TimeZone, zone: &TimeZone) -> Option<RangeInclusive<i64>> {
    let today = || searchers.to_datetime(Timestamp::now()).date();
    let date = |year: &str, month: &str, day: &str| {
        Date::new(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?).ok()
    };
    let text = text.to_ascii_lowercase();
    let (start, length) = match text.split('-').collect::<Vec<_>>()[..] {
        ["today"] => (today(), Span::new().days(1)),
        ["yesterday"] => (today().yesterday().ok()?, Span::new().days(1)),
        [year] => (date(year, "1", "1")?, Span::new().years(1)),
        [year, month] => (date(year, month, "1")?, Span::new().months(1)),
        [year, month, day] => (date(year, month, day)?, Span::new().days(1)),
        _ => return None,
    };
    // The calendar ends within the year 9999.
    let midnight = |day: Date| match zone.to_timestamp(day.into()) {
        Ok(instant) => Time::from(instant).0,
        Err(_) => i64::MAX,
    };
    Some(midnight(start)..=midnight(start.saturating_add(length)) - 1)
}

fn bad_date(text: &str) -> crate::model::Error {
    let message = format!(
        "`{}` is not a date. Write today, yesterday, 2030, 2030-01 or 2030-01-31.",
        excerpt(text)
    );
    Problem::Invalid.of(Subject::Date, message)
}
