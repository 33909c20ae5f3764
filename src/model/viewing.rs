//! How often and how long a post was looked at, as Hydrus clients report it.

use serde::{Deserialize, Serialize};

use super::Time;

/// Where a post was looked at. It is written as Hydrus's number for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "u8", try_from = "i64")]
pub enum Canvas {
    Media = 0,
    Preview = 1,
    Api = 4,
}

impl Canvas {
    pub const ALL: &[Self] = &[Self::Media, Self::Preview, Self::Api];
}

impl From<Canvas> for u8 {
    fn from(canvas: Canvas) -> Self {
        canvas as Self
    }
}

impl TryFrom<i64> for Canvas {
    type Error = &'static str;

    fn try_from(number: i64) -> Result<Self, Self::Error> {
        let found = Self::ALL.iter().find(|&&it| it as i64 == number);
        found
            .copied()
            .ok_or("expected 0 (media viewer), 1 (preview) or 4 (client API)")
    }
}

/// The totals for one post on one canvas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Viewing {
    pub views: u32,
    pub viewtime_ms: i64,
    pub last_viewed: Time,
}
