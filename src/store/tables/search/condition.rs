//! What a search may ask of a value: ranges of numbers, or patterns of text.

use std::ops::RangeInclusive;

/// It holds if any one range or pattern does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    Numbers(Ranges),
    Text(Vec<Pattern>),
}

impl Condition {
    pub fn patterns(&self) -> &[Pattern] {
        match self {
            Self::Text(patterns) => patterns,
            Self::Numbers(_) => &[],
        }
    }
}

/// A set of numbers, as ranges that are in order and apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranges(Vec<RangeInclusive<i64>>);

impl Ranges {
    pub fn as_slice(&self) -> &[RangeInclusive<i64>] {
        &self.0
    }

    pub fn contains(&self, value: i64) -> bool {
        let first = self.0.partition_point(|range| *range.end() < value);
        self.0.get(first).is_some_and(|it| *it.start() <= value)
    }

    /// The lowest and the highest number.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((*self.0.first()?.start(), *self.0.last()?.end()))
    }
}

impl From<RangeInclusive<i64>> for Ranges {
    fn from(range: RangeInclusive<i64>) -> Self {
        Self::from_iter([range])
    }
}

impl FromIterator<RangeInclusive<i64>> for Ranges {
    fn from_iter<I: IntoIterator<Item = RangeInclusive<i64>>>(ranges: I) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|it| !it.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| *range.start());
        ranges.dedup_by(|next, kept| {
            let touches = *next.start() <= kept.end().saturating_add(1);
            if touches {
                *kept = *kept.start()..=*kept.end().max(next.end());
            }
            touches
        });
        Self(ranges)
    }
}

/// Text with wildcards, which matches the whole of a value whatever its letter case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// The text around and between the wildcards. There is always one part more than wildcards.
    parts: Vec<String>,
}

impl Pattern {
    pub fn exact(text: &str) -> Self {
        Self::around_wildcards([text.to_owned()])
    }

    /// These texts with a wildcard between each two.
    pub fn around_wildcards(parts: impl IntoIterator<Item = String>) -> Self {
        let mut parts: Vec<_> = parts.into_iter().collect();
        if parts.is_empty() {
            parts.push(String::new());
        }
        Self { parts }
    }

    /// The same pattern, found anywhere in a value.
    pub fn anywhere(self) -> Self {
        let edge = || [String::new()];
        Self::around_wildcards(edge().into_iter().chain(self.parts).chain(edge()))
    }

    pub fn parts(&self) -> &[String] {
        &self.parts
    }

    /// Its text, if it has no wildcard.
    pub fn as_exact(&self) -> Option<&str> {
        match self.parts.as_slice() {
            [only] => Some(only),
            _ => None,
        }
    }

    /// Whether it is nothing but wildcards.
    pub fn matches_everything(&self) -> bool {
        self.parts.len() > 1 && self.parts.iter().all(String::is_empty)
    }
}
