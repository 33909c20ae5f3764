//! Names places without a network.
//!
//! `towns.tsv.gz` is from [GeoNames](https://www.geonames.org), under CC BY 4.0: each town of 15,000
//! people or more, from south to north, as latitude, longitude, radius, name, region and
//! country. The radius, in kilometres, is the root of the population over 250. Distances count
//! from there, so that a city wins over its own districts.

use std::{io::read_to_string, sync::LazyLock};

use flate2::read::GzDecoder;

use crate::model::{Position, Town};

/// In kilometres. A position that is farther from every town has no name.
const FARTHEST: f64 = 200.0;

static LIST: LazyLock<String> = LazyLock::new(|| {
    read_to_string(GzDecoder::new(&include_bytes!("towns.tsv.gz")[..])).unwrap_or_default()
});

/// Each with its radius and the rest of its line.
static TOWNS: LazyLock<Vec<(Position, f64, &str)>> = LazyLock::new(|| {
    let town = |line: &'static str| {
        let mut fields = line.splitn(4, '\t');
        let mut number = || fields.next()?.parse().ok();
        Some((
            Position::new(number()?, number()?)?,
            number()?,
            fields.next()?,
        ))
    };
    LIST.lines().filter_map(town).collect()
});

pub fn nearest(position: Position) -> Option<Town> {
    let [south, north] = position
        .latitudes_within(FARTHEST)
        .map(|edge| TOWNS.partition_point(|(town, ..)| town.latitude < edge));
    let (distance, names) = TOWNS[south..north]
        .iter()
        .map(|(town, radius, names)| (town.kilometres_to(position) - radius, names))
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut names = names.split('\t').map(str::to_owned);
    let town = Town {
        name: names.next()?,
        region: names.next()?,
        country: names.next()?,
    };
    (distance <= FARTHEST).then_some(town)
}
