//! Converting a video that a browser cannot play.

use super::{Attempt, Outcome};
use crate::model::{Failure, PostId, VideoFormat};

pub fn run(attempt: &Attempt, post: PostId, format: VideoFormat) -> Outcome {
    let go_on = |done, total| {
        attempt.job.progress(done, total);
        attempt.is_wanted()
    };
    // Someone is waiting, and would rather hear the reason than wait for another attempt.
    let converted = attempt.library.convert_video(post, format, go_on);
    converted.map(|()| None).map_err(Failure::lasting)
}
