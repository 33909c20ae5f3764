//! The date that cameras, phones and messengers put in a file's name.

use std::{sync::LazyLock, time::Duration};

use jiff::{civil::DateTime, tz::Offset};
use regex::{Captures, Regex};

use crate::model::{DateSource, FileName, Taken, Time};

/// The year comes first, since `01-02-2020` may be either month. The date starts a word or follows
/// its letters, so that it is no part of a hash or a longer number.
static DATE: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?xi-u)
        (?: ^ | [[:punct:]\s] ) [a-z]*
        (?<year> (?:19|20)\d\d ) (?<first> [-_.\x20]? ) (?<month> \d\d ) (?<second> [-_.\x20]? ) (?<day> \d\d )
        (?:
            (?: [-_T\x20]{0,3} | (?: \x20+ [a-z]{1,5} ){1,2} \x20 )
            (?<hour> \d\d | \b\d ) [-_.:h]? (?<minute> \d\d ) [-_.:m]? (?<seconds> \d\d ) (?: s | \d{3} )?
            (?: \s* (?<half> [ap] ) m )?
        )?
        (?<after> _p\d | [[:punct:]\s] | $ )";
    Regex::new(pattern).expect("the pattern is valid")
});

pub fn date_in_name(name: &FileName) -> Option<Taken> {
    if !name.name.contains("19") && !name.name.contains("20") {
        return None;
    }
    // Letters of other scripts divide words, as spaces do.
    let text = name.name.replace(|it: char| !it.is_ascii(), " ");
    let tomorrow = Time::now().plus(Duration::from_secs(24 * 3600));
    let mut times = DATE.captures_iter(&text).filter_map(|it| clock(&it));
    let time = times.find(|&time| time < tomorrow)?;
    Some(Taken::without_zone(time, DateSource::FileName))
}

fn clock(found: &Captures) -> Option<Time> {
    // pixiv's names are a post's number and a page.
    if found["first"] != found["second"] || found["after"].len() > 1 {
        return None;
    }
    let number = |name| {
        found
            .name(name)
            .and_then(|it| it.as_str().parse::<i8>().ok())
    };
    let (year, month, day) = (
        found["year"].parse().ok()?,
        number("month")?,
        number("day")?,
    );
    let at = |hour, minute, second| DateTime::new(year, month, day, hour, minute, second, 0).ok();
    let exact = || {
        let hour = match found.name("half").map(|it| it.as_str()) {
            Some("a" | "A") => number("hour")? % 12,
            Some(_) => number("hour")? % 12 + 12,
            None => number("hour")?,
        };
        at(hour, number("minute")?, number("seconds")?)
    };
    // Digits that follow at once and are no time make it all one number.
    let is_joined = found.name("hour").is_some_and(|hour| {
        found
            .name("day")
            .is_some_and(|day| day.end() == hour.start())
    });
    let clock = exact().or_else(|| at(0, 0, 0).filter(|_| !is_joined))?;
    Offset::UTC.to_timestamp(clock).ok().map(Time::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_found_in_names_and_other_numbers_are_not() {
        for (name, expected) in [
            ("IMG-20190817-WA0007.jpg", "2019-08-17T00:00:00Z"),
            ("IMG20190817203005.jpg", "2019-08-17T20:30:05Z"),
            ("PXL_20210102_030405678.MP.jpg", "2021-01-02T03:04:05Z"),
            (
                "Screenshot_20200314-091500_Maps.png",
                "2020-03-14T09:15:00Z",
            ),
            (
                "Screenshot 2020-03-14 at 9.15.00\u{202f}PM.png",
                "2020-03-14T21:15:00Z",
            ),
            (
                "Screenshot from 2020-03-14 09-15-00.png",
                "2020-03-14T09:15:00Z",
            ),
            (
                "Bildschirmfoto 2020-03-14 um 09.15.00.png",
                "2020-03-14T09:15:00Z",
            ),
            (
                "スクリーンショット2020-03-14 091500.png",
                "2020-03-14T09:15:00Z",
            ),
            ("signal-2019-08-17-120000_001.jpg", "2019-08-17T12:00:00Z"),
            ("1974.08.03 Grandma.tif", "1974-08-03T00:00:00Z"),
            ("2019-08-17_0042.jpg", "2019-08-17T00:00:00Z"),
            ("20190817_p0.png", ""),
            ("3fa20190817c0de.jpg", ""),
            ("120190817.jpg", ""),
            ("20190817999999.jpg", ""),
            ("20191345.jpg", ""),
            ("2099-01-01.jpg", ""),
            ("1920x1080.png", ""),
            ("01-02-2020.jpg", ""),
        ] {
            let found = date_in_name(&FileName::from_path(name).unwrap());
            assert_eq!(
                found.map(|it| it.to_string()).unwrap_or_default(),
                expected,
                "{name}"
            );
        }
    }
}
