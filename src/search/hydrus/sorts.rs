//! Hydrus's orders of files, as the rankings of the index.

use serde::Deserialize;

use super::{Compiler, USUAL_CANVASES};
use crate::{
    model::{Format, Result, Shade},
    search::{
        filter::{Number, Ranking},
        index::Mark,
        syntax::{Direction, Sort, SortBy},
    },
    store::search::{
        indexed,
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
    pub(super) fn sorts(&self, sort: FileSort, ascending: bool) -> Result<Vec<Sort<Ranking>>> {
        let direction = if ascending == (sort != FileSort::Audio) {
            Direction::Ascending
        } else {
            Direction::Descending
        };
        let by = match self.ranking(sort)? {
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
    fn ranking(&self, sort: FileSort) -> Result<Option<Ranking>> {
        let column = |field| Ranking::Number(Number::Field(field));
        let number = |indexed| Ranking::Number(Number::Indexed(indexed));
        let colour = |shade: Shade| number(indexed::COLOUR.of(shade as i64));
        Ok(Some(match sort {
            FileSort::Random => return Ok(None),
            FileSort::Size => column(Field::Size),
            FileSort::Imported => column(Field::Created),
            FileSort::Archived => number(indexed::ARCHIVED),
            FileSort::Width => column(Field::Width),
            FileSort::Height => column(Field::Height),
            FileSort::Ratio => Ranking::Number(Number::ASPECT_RATIO),
            FileSort::Pixels => number(indexed::AREA),
            // A still is shorter and slower than all that moves.
            FileSort::Duration => number(indexed::DURATION_OR_ZERO),
            FileSort::Frames => number(indexed::FRAMES),
            FileSort::FrameRate => number(indexed::FRAME_RATE.of(1000)),
            FileSort::Bitrate => number(indexed::BITRATE),
            FileSort::FileType => {
                Ranking::Marks(Format::ALL.iter().copied().map(Mark::Format).collect())
            }
            FileSort::Audio => Ranking::Marks(vec![Mark::Trait(Trait::HasAudio)]),
            FileSort::TagCount => self
                .shown_counts(None)?
                .map_or(Ranking::Number(Number::TagCount), Ranking::Counts),
            FileSort::Views => number(indexed::VIEWS.on(USUAL_CANVASES)),
            FileSort::Viewtime => number(indexed::VIEWTIME.on(USUAL_CANVASES)),
            FileSort::LastViewed => number(indexed::LAST_VIEWED.on(USUAL_CANVASES)),
            FileSort::Modified => number(indexed::MODIFIED),
            FileSort::Hash => Ranking::Text(indexed::SHA256),
            FileSort::PixelHash => Ranking::Text(indexed::PIXEL_HASH),
            FileSort::Blurhash => Ranking::Text(indexed::BLURHASH),
            FileSort::Lightness => colour(Shade::Lightness),
            FileSort::Chroma => colour(Shade::Chroma),
            FileSort::GreenToRed => colour(Shade::GreenToRed),
            FileSort::BlueToYellow => colour(Shade::BlueToYellow),
            FileSort::Hue => colour(Shade::Hue),
        }))
    }
}
