//! The months of a search that is sorted by date.

use std::{fmt, ops::Range, sync::Arc};

use jiff::{civil::Date, tz::TimeZone};

use super::{
    View,
    filter::{Number, PostSearch, Ranking},
    index::{ABSENT, Column},
    measure::{RUN, each_run},
    syntax::{Direction, Sort, SortBy},
};
use crate::{
    model::{PostId, Result},
    store::search::{
        indexed::{EDITED, TAKEN},
        rows::Field,
    },
};

/// By its first day. `None` is for the posts that have no date.
#[derive(Clone, Copy)]
pub struct Month(Option<Date>);

impl fmt::Display for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(first) => write!(f, "{}", first.strftime("%Y-%m")),
            None => f.write_str("none"),
        }
    }
}

/// The dates by which a search is sorted.
struct Calendar {
    times: Arc<Column>,
    zone: TimeZone,
    direction: Direction,
}

impl Calendar {
    /// The month of a time in microseconds, with all the times that it holds.
    fn month_at(&self, time: i64) -> Option<(Month, Range<i64>)> {
        let instant = jiff::Timestamp::from_microsecond(time).ok()?;
        let first = self.zone.to_datetime(instant).date().first_of_month();
        let start = |day: Date| Some(self.zone.to_timestamp(day.into()).ok()?.as_microsecond());
        let span = start(first)?..start(first.last_of_month().tomorrow().ok()?)?;
        Some((Month(Some(first)), span))
    }
}

impl View<'_> {
    /// The month of each post. It is `None` unless the search is sorted by date.
    pub fn month_of(
        &self,
        search: &PostSearch,
        zone: &TimeZone,
    ) -> Result<impl Fn(PostId) -> Option<Month>> {
        let calendar = self.calendar(search, zone)?;
        Ok(move |post: PostId| {
            let calendar = calendar.as_ref()?;
            let found = calendar
                .times
                .get(post.0)
                .and_then(|it| calendar.month_at(it));
            Some(found.map_or(Month(None), |(month, _)| month))
        })
    }

    /// How many matches each month has, in the order of the search, if that is by date.
    pub fn months(&self, search: &PostSearch, zone: &TimeZone) -> Result<Vec<(Month, u64)>> {
        let Some(calendar) = self.calendar(search, zone)? else {
            return Ok(Vec::new());
        };
        // Earliest first, each with its times and its count.
        let mut months: Vec<(Month, Range<i64>, u64)> = Vec::new();
        let (mut times, mut undated) = ([0; RUN], 0);
        each_run(&self.matches(search)?, Direction::Ascending, |ids| {
            calendar.times.read(ids, &mut times);
            for &time in &times[..ids.len()] {
                if time == ABSENT {
                    undated += 1;
                    continue;
                }
                let at = months.partition_point(|(_, span, _)| span.end <= time);
                match months.get_mut(at) {
                    Some((_, span, count)) if span.start <= time => *count += 1,
                    _ => match calendar.month_at(time) {
                        Some((month, span)) => months.insert(at, (month, span, 1)),
                        None => undated += 1,
                    },
                }
            }
        });
        if calendar.direction == Direction::Descending {
            months.reverse();
        }
        let counts = months.into_iter().map(|(month, _, count)| (month, count));
        Ok(counts
            .chain((undated > 0).then_some((Month(None), undated)))
            .collect())
    }

    fn calendar(&self, search: &PostSearch, zone: &TimeZone) -> Result<Option<Calendar>> {
        let Some(&Sort {
            by: SortBy::Key(Ranking::Number(number)),
            direction,
        }) = search.sorts.first()
        else {
            return Ok(None);
        };
        let (times, zone) = match number {
            // Its column holds the clock time at the place.
            Number::Indexed(TAKEN) => (self.part(TAKEN)?.column.clone(), TimeZone::UTC),
            Number::Indexed(EDITED) => (self.part(EDITED)?.column.clone(), zone.clone()),
            Number::Field(Field::Created) => (
                self.index.posts.column(Field::Created).clone(),
                zone.clone(),
            ),
            _ => return Ok(None),
        };
        Ok(Some(Calendar {
            times,
            zone,
            direction,
        }))
    }
}
