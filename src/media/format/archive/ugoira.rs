//! pixiv's animations: numbered pictures, with their times in animation.json.

use serde::Deserialize;
use serde_json::Value;

use super::Archive;

const TIMES: &str = "animation.json";
/// In milliseconds, for a frame whose time is not given.
const USUAL_TIME: u32 = 125;

#[derive(Deserialize)]
#[serde(untagged)]
enum Times {
    Bare(Vec<Frame>),
    Named {
        frames: Vec<Frame>,
    },
    Wrapped {
        #[serde(rename = "ugokuIllustData", alias = "body")]
        inner: Box<Times>,
    },
}

#[derive(Deserialize)]
struct Frame {
    file: String,
    /// A number, perhaps as text.
    delay: Value,
}

/// pixiv names its frames `000000.jpg` and so on, and puts nothing beside them.
pub fn has_frames(archive: &Archive, pages: &[usize]) -> bool {
    let is_numbered = |(number, &index): (usize, &usize)| {
        archive.names[index].starts_with(&format!("{number:06}."))
    };
    pages.len() > 1
        && (archive.find(TIMES).is_some()
            || archive.names.len() == pages.len() && pages.iter().enumerate().all(is_numbered))
}

pub fn frame_times(archive: &mut Archive, pages: &[usize]) -> Vec<u32> {
    let given = archive
        .read_text(TIMES)
        .ok()
        .and_then(|text| serde_json::from_str(&text).ok());
    let frames = given.map(Times::into_frames).unwrap_or_default();
    let time = |&index: &usize| {
        frames
            .iter()
            .find(|it| it.file == archive.names[index])
            .and_then(|it| {
                it.delay
                    .as_f64()
                    .or_else(|| it.delay.as_str()?.parse().ok())
            })
            .map_or(USUAL_TIME, |it| it as u32)
    };
    pages.iter().map(time).collect()
}

impl Times {
    fn into_frames(self) -> Vec<Frame> {
        match self {
            Self::Bare(frames) | Self::Named { frames } => frames,
            Self::Wrapped { inner } => inner.into_frames(),
        }
    }
}
