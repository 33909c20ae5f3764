//! Setting a post's times and its viewing statistics. None of that changes its version.

use crate::{
    library::{Edit, Library},
    model::{
        Actor, Canvas, FileRef, Post, Privilege, Problem, Result, Service, Subject, Time, Viewing,
    },
    store,
};

/// One of the times that a post has, or lacks.
#[derive(Clone, Copy)]
pub enum TimeKind {
    Modified,
    Archived,
    Viewed(Canvas),
    /// When it entered a file domain that it is in.
    Imported(Service),
    /// When it left one.
    Deleted(Service),
    /// When it had entered one that it has left.
    FirstImported(Service),
}

/// Views that a client reports.
pub struct Views {
    pub canvas: Canvas,
    pub count: u32,
    pub viewtime_ms: i64,
    pub last: Option<Time>,
}

impl Library {
    /// Changes a time that all of the files have already.
    pub fn set_time(
        &self,
        actor: &Actor,
        files: &[FileRef],
        moment: TimeKind,
        time: Time,
    ) -> Result<()> {
        self.require(actor, Privilege::PostsEditSource)?;
        self.write(actor, |edit| {
            for &file in files {
                if !edit.change_time(edit.find_or_insert(file)?, moment, time)? {
                    let message = format!(
                        "{file} has no time of that type. Change one that its metadata shows."
                    );
                    return Err(Problem::Invalid.of(Subject::Date, message));
                }
            }
            Ok(())
        })
    }

    /// Sets, or with `None` forgets, when a site says that the files were modified.
    pub fn set_site_time(
        &self,
        actor: &Actor,
        files: &[FileRef],
        site: &str,
        time: Option<Time>,
    ) -> Result<()> {
        self.require(actor, Privilege::PostsEditSource)?;
        self.write(actor, |edit| {
            for post in edit.files_to_change(files)? {
                store::file_record::set_site_time(edit.db, post.id, site, time)?;
            }
            Ok(())
        })
    }

    pub fn add_views(&self, actor: &Actor, files: &[FileRef], views: &Views) -> Result<()> {
        self.change_viewings(actor, files, views.canvas, |old, now| {
            let last = views.last.unwrap_or(now);
            Viewing {
                views: views.count.saturating_add(old.map_or(0, |it| it.views)),
                viewtime_ms: views
                    .viewtime_ms
                    .saturating_add(old.map_or(0, |it| it.viewtime_ms)),
                last_viewed: old.map_or(last, |it| it.last_viewed.max(last)),
            }
        })
    }

    pub fn set_views(&self, actor: &Actor, files: &[FileRef], views: &Views) -> Result<()> {
        self.change_viewings(actor, files, views.canvas, |old, now| Viewing {
            views: views.count,
            viewtime_ms: views.viewtime_ms,
            last_viewed: views.last.or(old.map(|it| it.last_viewed)).unwrap_or(now),
        })
    }

    fn change_viewings(
        &self,
        actor: &Actor,
        files: &[FileRef],
        canvas: Canvas,
        change: impl Fn(Option<Viewing>, Time) -> Viewing,
    ) -> Result<()> {
        self.require(actor, Privilege::PostsScore)?;
        self.write(actor, |edit| {
            for post in edit.find_or_insert_all(files)? {
                let old = store::file_record::viewing(edit.db, post.id, canvas)?;
                store::file_record::set_viewing(edit.db, post.id, canvas, change(old, edit.now))?;
            }
            Ok(())
        })
    }
}

impl Edit<'_> {
    /// Says whether the post has such a time.
    fn change_time(&self, mut post: Post, moment: TimeKind, time: Time) -> Result<bool> {
        self.require_may_change(post.id)?;
        let (state, was_seen) = (post.state, post.content.is_some());
        let slot = match moment {
            TimeKind::Viewed(canvas) => {
                let Some(mut viewing) = store::file_record::viewing(self.db, post.id, canvas)?
                else {
                    return Ok(false);
                };
                viewing.last_viewed = time;
                return store::file_record::set_viewing(self.db, post.id, canvas, viewing)
                    .map(|()| true);
            }
            // An upload through a booru API has no such time, and may be given one.
            TimeKind::Modified if was_seen => post.modified.insert(time),
            TimeKind::Archived if was_seen && !post.inbox => post.archived.insert(time),
            TimeKind::Imported(Service::Trash) if Service::Trash.holds(state) => {
                post.removed.insert(time)
            }
            TimeKind::Imported(service) if service.holds(state) => &mut post.revision.created,
            TimeKind::Deleted(service) if service.has_lost(state) => post.removed.insert(time),
            TimeKind::FirstImported(service) if was_seen && service.has_lost(state) => {
                &mut post.revision.created
            }
            _ => return Ok(false),
        };
        *slot = time;
        store::post::update(self.db, &post).map(|()| true)
    }
}
