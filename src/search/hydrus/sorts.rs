//! Hydrus's orders of files, as the rankings of the index.

use roaring::RoaringBitmap;
use serde::Deserialize;

use super::{Compiler, USUAL_CANVASES};
use crate::{
    model::{Format, Result},
    search::{
        filter::{Number, Ranking},
        index::{Column, Mark},
        syntax::{Direction, Sort, SortBy},
    },
    store::search::{
        hydrus,
        rows::{Field, Trait},
    },
};

macro_rules! sorts {
    ($($number:literal $variant:ident,)*) => {
        /// It is written as Hydrus's number for it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
        #[serde(try_from = "i64")]
        pub enum FileSort {
            $($variant,)*
        }

        impl TryFrom<i64> for FileSort {
            type Error = &'static str;

            fn try_from(number: i64) -> Result<Self, Self::Error> {
                match number {
                    $($number => Ok(Self::$variant),)*
                    _ => Err("expected a sort from 0 to 16, or from 18 to 27"),
                }
            }
        }
    };
}

sorts! {
    0 Size, 1 Duration, 2 Imported, 3 FileType, 4 Random, 5 Width, 6 Height, 7 Ratio, 8 Pixels,
    9 TagCount, 10 Views, 11 Viewtime, 12 Bitrate, 13 Audio, 14 Modified, 15 FrameRate, 16 Frames,
    18 LastViewed, 19 Archived, 20 Hash, 21 PixelHash, 22 Blurhash, 23 Lightness, 24 Chroma,
    25 GreenToRed, 26 BlueToYellow, 27 Hue,
}

impl Compiler<'_> {
    /// What the sort leaves tied goes by the order of import.
    pub(super) fn sorts(
        &self,
        sort: FileSort,
        ascending: bool,
        posts: &RoaringBitmap,
    ) -> Result<Vec<Sort<Ranking>>> {
        let direction = if ascending == (sort != FileSort::Audio) {
            Direction::Ascending
        } else {
            Direction::Descending
        };
        let by = match self.ranking(sort, posts)? {
            Some(ranking) => SortBy::Key(ranking),
            None => SortBy::Shuffle(rand::random()),
        };
        let ties = if sort == FileSort::Imported {
            direction
        } else {
            Direction::Ascending
        };
        Ok(vec![
            Sort { by, direction },
            Sort::new(Ranking::Number(Number::Id), ties),
        ])
    }

    /// `None` is no order.
    fn ranking(&self, sort: FileSort, posts: &RoaringBitmap) -> Result<Option<Ranking>> {
        let column = |field| Ranking::Number(Number::Field(field));
        let computed = |formula: fn(&dyn Fn(Field) -> i64) -> Option<i64>| {
            let index = &self.view.index.posts;
            let value = |post| formula(&|field| index.column(field).get(post).unwrap_or(0));
            Ranking::Given(
                posts
                    .iter()
                    .map(|post| (post, value(post).unwrap_or(0)))
                    .collect(),
            )
        };
        let by_colour = |measure: fn(Lab) -> f64| -> Result<_> {
            let mut column = Column::default();
            hydrus::COLOUR.rank(self.view.db, posts, |post, rgb| {
                column.set(post, Some((measure(Lab::of(rgb)) * 1000.0) as i64));
            })?;
            Ok(Ranking::Given(column))
        };
        Ok(Some(match sort {
            FileSort::Random => return Ok(None),
            FileSort::Size => column(Field::Size),
            FileSort::Imported => column(Field::Created),
            FileSort::Archived => column(Field::Archived),
            FileSort::Width => column(Field::Width),
            FileSort::Height => column(Field::Height),
            FileSort::Ratio => Ranking::Number(Number::ASPECT_RATIO),
            FileSort::Pixels => Ranking::Number(Number::AREA),
            // A still is shorter and slower than all that moves.
            FileSort::Duration => computed(|get| Some(get(Field::Duration))),
            FileSort::Frames => computed(|get| Some(get(Field::Frames))),
            FileSort::FrameRate => {
                computed(|get| (get(Field::Frames) * 1_000_000).checked_div(get(Field::Duration)))
            }
            FileSort::Bitrate => computed(bitrate),
            FileSort::FileType => {
                Ranking::Marks(Format::ALL.iter().copied().map(Mark::Format).collect())
            }
            FileSort::Audio => Ranking::Marks(vec![Mark::Trait(Trait::HasAudio)]),
            FileSort::TagCount => self
                .tag_counts(posts)?
                .map_or(Ranking::Number(Number::TagCount), Ranking::Given),
            FileSort::Views => Ranking::Stored(hydrus::views(USUAL_CANVASES)),
            FileSort::Viewtime => Ranking::Stored(hydrus::viewtime(USUAL_CANVASES)),
            FileSort::LastViewed => Ranking::Stored(hydrus::last_viewed(USUAL_CANVASES)),
            FileSort::Modified => Ranking::Stored(hydrus::MODIFIED),
            FileSort::Hash => Ranking::Stored(hydrus::SHA256),
            FileSort::PixelHash => Ranking::Stored(hydrus::PIXEL_HASH),
            FileSort::Blurhash => Ranking::Stored(hydrus::BLURHASH),
            FileSort::Lightness => by_colour(|it| it.lightness)?,
            FileSort::Chroma => by_colour(Lab::chroma)?,
            FileSort::GreenToRed => by_colour(|it| it.red)?,
            FileSort::BlueToYellow => by_colour(|it| it.yellow)?,
            FileSort::Hue => {
                by_colour(|it| it.yellow.atan2(it.red).to_degrees().rem_euclid(360.0))?
            }
        }))
    }
}

/// Bytes a second for what moves. Stills come before those, by their bytes for a million pixels.
fn bitrate(get: &dyn Fn(Field) -> i64) -> Option<i64> {
    let per = |units: i64, scale: f64| {
        (units > 0).then(|| (get(Field::Size) as f64 * scale / units as f64) as i64)
    };
    let pixels = get(Field::Width).saturating_mul(get(Field::Height));
    per(get(Field::Duration), 1e3).or_else(|| Some(per(pixels, 1e6)? + i64::MIN / 2))
}

/// A colour in CIELAB.
#[derive(Clone, Copy)]
struct Lab {
    lightness: f64,
    /// Negative for green.
    red: f64,
    /// Negative for blue.
    yellow: f64,
}

impl Lab {
    /// From sRGB, as 0xRRGGBB.
    fn of(rgb: i64) -> Self {
        /// To XYZ, as shares of daylight's white.
        const MATRIX: [[f64; 3]; 3] = [
            [0.4339, 0.3762, 0.1899],
            [0.2126, 0.7152, 0.0722],
            [0.0177, 0.1095, 0.8728],
        ];
        let [red, green, blue] =
            [16, 8, 0].map(|shift| match (rgb >> shift & 0xff) as f64 / 255.0 {
                value @ ..=0.04045 => value / 12.92,
                value => ((value + 0.055) / 1.055).powf(2.4),
            });
        let [x, y, z] = MATRIX.map(|row| match row[0] * red + row[1] * green + row[2] * blue {
            share @ ..=0.008856 => 7.787 * share + 16.0 / 116.0,
            share => share.cbrt(),
        });
        Self {
            lightness: 116.0 * y - 16.0,
            red: 500.0 * (x - y),
            yellow: 200.0 * (y - z),
        }
    }

    fn chroma(self) -> f64 {
        self.red.hypot(self.yellow)
    }
}
