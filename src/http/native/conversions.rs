//! The routes by which a browser gets a video that it cannot play in another format.

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    http::{call::Call, files},
    library::{self, Library},
    model::{Actor, PostId, Result, Subject, VideoFormat},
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

pub fn get(call: &Call) -> Result<Conversion> {
    answer(call, Library::conversion)
}

pub fn start(call: &Call) -> Result<Conversion> {
    answer(call, Library::request_conversion)
}

fn answer(
    call: &Call,
    operation: fn(&Library, &Actor, PostId, VideoFormat) -> Result<library::Conversion>,
) -> Result<Conversion> {
    let (id, format) = (PostId(call.id(Subject::Post)?), call.segment(1).parse()?);
    Ok(match operation(call.library(), &call.actor, id, format)? {
        library::Conversion::Absent => Conversion::Absent,
        library::Conversion::Impossible(reason) => Conversion::Impossible { reason },
        library::Conversion::Waiting => Conversion::Waiting,
        library::Conversion::Running(progress) => Conversion::Running { progress },
        library::Conversion::Failed(reason) => Conversion::Failed { reason },
        library::Conversion::Ready(post) => Conversion::Ready {
            url: files::converted_video_url(call.library(), &post, format.into()),
        },
    })
}
