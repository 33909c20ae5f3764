//! Copies of videos that browsers cannot play, which ffmpeg makes when someone asks.

use std::{
    fs::File,
    io::{Seek, SeekFrom},
};

use super::files::no_such_file;
use crate::{
    library::{Library, PostFile, Served, posts},
    media,
    model::{
        Actor, Content, Format, IoContext, Post, PostId, PostParts, PostSummary, PostType,
        Privilege, Problem, Result, Subject, TaskState, VideoFormat, Work,
    },
    store::{self, Files},
};

/// How far the copy of one video has come.
pub enum Conversion {
    /// No one has asked for it, or the cache has let it go.
    Absent,
    /// This server cannot make it, for this reason.
    Impossible(&'static str),
    Waiting,
    /// From 0 to 1, if the video's length is known.
    Running(Option<f64>),
    Failed(String),
    Ready(PostSummary),
}

impl Library {
    /// With `starts`, the copy is made if it is not there. Whoever may see a video may ask.
    pub fn conversion(
        &self,
        actor: &Actor,
        id: PostId,
        format: VideoFormat,
        starts: bool,
    ) -> Result<Conversion> {
        self.require(actor, Privilege::PostsView)?;
        let post = self.load_post(actor, id, PostParts::default())?.post;
        self.conversion_of(&post, format, starts)
    }

    /// For an operation that has checked the privilege. The task is the library's own, so that all
    /// who ask share one.
    pub(in crate::library) fn conversion_of(
        &self,
        post: &Post,
        format: VideoFormat,
        starts: bool,
    ) -> Result<Conversion> {
        match self.conversion_state(post, format)? {
            Conversion::Absent | Conversion::Failed(_) if starts => {
                self.queue(
                    &Actor::OWNER,
                    &Work::Convert {
                        post: post.id,
                        format,
                    },
                )?;
                self.conversion_state(post, format)
            }
            state => Ok(state),
        }
    }

    fn conversion_state(&self, post: &Post, format: VideoFormat) -> Result<Conversion> {
        let content = post.content.as_ref().ok_or_else(no_such_file)?;
        self.video_start(content)?;
        // The task ends after its file is there, so in this order one of the two is found.
        let work = Work::Convert {
            post: post.id,
            format,
        };
        let task = self.store.read(|db| store::task::find(db, &work, None))?;
        let name = Files::converted_video_name(&post.sha256, format);
        Ok(match task {
            _ if self.store.files.cached(&name).is_some() => Conversion::Ready(post.summary()),
            _ if self.is_read_only() => {
                Conversion::Impossible("A read-only server converts no video.")
            }
            _ if !media::has_ffmpeg() => {
                Conversion::Impossible("The server would convert it if ffmpeg were installed.")
            }
            None => Conversion::Absent,
            Some(task) => match task.state {
                TaskState::Waiting => Conversion::Waiting,
                TaskState::Failed => Conversion::Failed(task.reason.unwrap_or_default()),
                TaskState::Running => {
                    let job = self.job(&Actor::OWNER, task.id.into()).ok();
                    let share = job
                        .and_then(|it| it.report.gauges[0])
                        .and_then(|it| Some(it.done as f64 / it.total? as f64));
                    Conversion::Running(share.map(|it| it.min(1.0)))
                }
            },
        })
    }

    /// The copy, for whoever has the secret of the post's screen copy.
    pub fn converted_video(&self, id: PostId, format: VideoFormat, secret: &str) -> Result<Served> {
        self.serve_converted(
            &self.post_with_secret(id, PostFile::ScreenCopy, secret)?,
            format,
        )
    }

    pub(in crate::library) fn serve_converted(
        &self,
        post: &Post,
        format: VideoFormat,
    ) -> Result<Served> {
        let name = Files::converted_video_name(&post.sha256, format);
        let path = self
            .store
            .files
            .cached(&name)
            .filter(|_| post.state.has_bytes());
        Ok(Served::File(path.ok_or_else(no_such_file)?, format.into()))
    }

    /// Makes the copy. `go_on` hears how many of the video's seconds are done, and may stop it.
    pub fn convert_video(
        &self,
        id: PostId,
        format: VideoFormat,
        go_on: impl Fn(u64, Option<u64>) -> bool,
    ) -> Result<()> {
        let post = self.store.read(|db| posts::active(db, id))?;
        let content = post.content.as_ref().ok_or_else(no_such_file)?;
        let (original, files) = (self.original(content)?, &self.store.files);
        let motion = match self.video_start(content)? {
            0 => None,
            start => {
                let mut photo = File::open(&original).at("read", &original)?;
                photo.seek(SeekFrom::Start(start)).at("read", &original)?;
                Some(files.stage(&mut photo, u64::MAX)?)
            }
        };
        let input = match &motion {
            Some(video) => (video.path(), Format::Mp4),
            None => (&*original, content.media.format),
        };
        let total = content.media.duration_ms.map(|it| u64::from(it) / 1000 + 1);
        files.cache_output(
            &Files::converted_video_name(&post.sha256, format),
            |output| {
                media::convert_video(input, (output, format), |done| go_on(done.as_secs(), total))
            },
        )?;
        files.limit_cache(self.config.limits.cache_bytes());
        Ok(())
    }

    /// The byte at which a file's video begins, which in a motion photo is not the first.
    fn video_start(&self, content: &Content) -> Result<u64> {
        if content.media.kind == PostType::Video {
            return Ok(0);
        }
        let shot = self
            .store
            .read(|db| store::content_detail::shot(db, content.id))?;
        let message = "This post has no video, so there is nothing to convert.";
        shot.video_start
            .ok_or_else(|| Problem::Invalid.of(Subject::Content, message))
    }
}
