//! pixiv's animations: numbered pictures, with their times in animation.json.

use serde::Deserialize;
use serde_json::Value;

use super::Archive;
use crate::media::fault::Outcome;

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

/// Beside them comes a warning, if the file that should give them does not.
pub fn frame_times(archive: &mut Archive, pages: &[usize]) -> (Vec<u32>, Option<String>) {
    let read = archive
        .find(TIMES)
        .map(|_| -> Outcome<Times> { Ok(serde_json::from_str(&archive.read_text(TIMES)?)?) });
    let warning = matches!(read, Some(Err(_))).then(|| format!("Its {TIMES} is not a valid list of frames in JSON. Unless a sidecar has their times, each is shown for {USUAL_TIME} ms."));
    let frames = read
        .and_then(Result::ok)
        .map(Times::into_frames)
        .unwrap_or_default();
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
    (pages.iter().map(time).collect(), warning)
}

impl Times {
    fn into_frames(self) -> Vec<Frame> {
        match self {
            Self::Bare(frames) | Self::Named { frames } => frames,
            Self::Wrapped { inner } => inner.into_frames(),
        }
    }
}
