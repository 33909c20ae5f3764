//! The routes by which a browser gets a video that it cannot play in another format.

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    http::{call::Call, files, shared_files},
    library::{self, SharedFile},
    model::{PostId, PostSummary, Result, Subject, VideoFormat},
};

#[derive(Serialize, ToSchema)]
#[serde(tag = "state", rename_all = "lowercase")]
pub enum Conversion {
    /// A POST would start it.
    Absent,
    Impossible {
        reason: &'static str,
    },
    Waiting,
    /// The progress is from 0 to 1.
    Running {
        progress: Option<f64>,
    },
    /// A POST would try again.
    Failed {
        reason: String,
    },
    Ready {
        url: String,
    },
}

impl Conversion {
    fn new(found: library::Conversion, url: impl FnOnce(&PostSummary) -> String) -> Self {
        match found {
            library::Conversion::Absent => Self::Absent,
            library::Conversion::Impossible(reason) => Self::Impossible { reason },
            library::Conversion::Waiting => Self::Waiting,
            library::Conversion::Running(progress) => Self::Running { progress },
            library::Conversion::Failed(reason) => Self::Failed { reason },
            library::Conversion::Ready(post) => Self::Ready { url: url(&post) },
        }
    }
}

pub fn get(call: &Call) -> Result<Conversion> {
    answer(call, false)
}

pub fn start(call: &Call) -> Result<Conversion> {
    answer(call, true)
}

fn answer(call: &Call, starts: bool) -> Result<Conversion> {
    let (id, format): (_, VideoFormat) =
        (PostId(call.id(Subject::Post)?), call.segment(1).parse()?);
    let found = call.library().conversion(&call.actor, id, format, starts)?;
    Ok(Conversion::new(found, |post| {
        files::converted_video_url(call.library(), post, format.into())
    }))
}

pub fn get_shared(call: &Call) -> Result<Conversion> {
    answer_guest(call, false)
}

pub fn start_shared(call: &Call) -> Result<Conversion> {
    answer_guest(call, true)
}

fn answer_guest(call: &Call, starts: bool) -> Result<Conversion> {
    let (token, id) = (call.segment(0), PostId(call.id_at(1, Subject::Post)?));
    let format: VideoFormat = call.parameter("format").unwrap_or("mp4").parse()?;
    let found = call
        .library()
        .shared_conversion(token, id, format, starts)?;
    Ok(Conversion::new(found, |_| {
        shared_files::url(token, id, SharedFile::Converted(format))
    }))
}
