//! Reading old files again with this release's readers. It fills in and corrects what the program
//! found, and never undoes what a person did.

use super::keyword_paths::Keywords;
use crate::{
    library::{
        Edit, Library, posts,
        tags::foreign::{self, Meaning},
    },
    media::{self, Inspection, Source},
    model::{
        Actor, Annotations, Content, ContentId, DateSource, ForeignTag, Format, HashKind, Media,
        Post, PostId, Problem, READER_VERSION, Result, TagOrigin, Taken, Work,
    },
    sidecar::{self, Collector},
    store::{self, Db, Files, setting},
};

/// What a file says now.
struct Reading {
    inspection: Inspection,
    annotations: Annotations,
}

/// How far the work has come.
#[derive(Default)]
pub struct Reexamination {
    /// The id of the last content that was looked for.
    after: u32,
    pub examined: u64,
    pub changed: u64,
    /// Those whose files could not be read. They are left as they are.
    pub unavailable: u64,
}

impl Library {
    /// Queues the work once, when a release with newer readers first opens the library. The scans
    /// read the sidecars in place again, and the files there that were not understood.
    pub(in crate::library) fn queue_reexamination(&self) -> Result<()> {
        let is_due =
            |db: &Db| Ok(setting::get(db, setting::READER_VERSION)? < Some(READER_VERSION));
        if self.store.is_read_only() || !self.store.read(is_due)? {
            return Ok(());
        }
        let folders = self.folders(&Actor::OWNER)?;
        self.write(&Actor::OWNER, |edit| {
            for work in folders.iter().map(Work::scan).chain([Work::Examine]) {
                edit.queue(&work)?;
            }
            setting::set(edit.db, setting::HAS_OUTDATED_FILES, true)?;
            setting::set(edit.db, setting::READER_VERSION, READER_VERSION)
        })
    }

    /// Queues what an earlier run had to leave: it was cancelled, or some files were away.
    pub fn resume_reexamination(&self) -> Result<()> {
        let is_left = |db: &Db| {
            Ok(setting::get(db, setting::HAS_OUTDATED_FILES)? == Some(true)
                && store::task::find(db, &Work::Examine, None)?.is_none())
        };
        if self.store.read(is_left)? {
            self.queue(&Actor::OWNER, &Work::Examine)?;
        }
        Ok(())
    }

    pub fn finish_reexamination(&self) -> Result<()> {
        self.store
            .write(|db| setting::delete(db, setting::HAS_OUTDATED_FILES))
    }

    pub fn count_outdated_files(&self) -> Result<u64> {
        self.store.read(store::content::count_outdated)
    }

    /// Examines the next few outdated files while `go_on` says, and says whether there were any.
    pub fn reexamine_some(
        &self,
        progress: &mut Reexamination,
        go_on: impl Fn() -> bool,
    ) -> Result<bool> {
        let outdated = self
            .store
            .read(|db| store::content::outdated(db, ContentId(progress.after)))?;
        let mut readings = Vec::new();
        for content in outdated.iter().take_while(|_| go_on()) {
            progress.after = content.id.0;
            match self.read_again(content) {
                Ok(reading) => readings.push((content, Some(reading))),
                // No later attempt would understand more of it.
                Err(error) if !matches!(error.problem, Problem::NotFound | Problem::Storage) => {
                    readings.push((content, None))
                }
                Err(_) => progress.unavailable += 1,
            }
        }
        progress.examined += readings.len() as u64;
        if !readings.is_empty() {
            self.write(&Actor::OWNER, |edit| {
                for (content, reading) in readings {
                    store::content::mark_current(edit.db, content.id)?;
                    if let Some(reading) = reading {
                        progress.changed += u64::from(edit.correct(content, reading)?);
                    }
                }
                Ok(())
            })?;
        }
        Ok(!outdated.is_empty())
    }

    /// It reads only the header, unless the file has never given a picture.
    fn read_again(&self, content: &Content) -> Result<Reading> {
        let path = self.unchanged_original(content)?;
        let source = Source::file(&path);
        let header = content.colour.map(|_| media::inspect_header(source));
        // Format 1 took camera raw files for TIFF, and showed their tiny first picture.
        let is_raw = |it: &Inspection| {
            content.media.format == Format::Tiff && it.media.format != Format::Tiff
        };
        let mut inspection = match header.transpose()? {
            Some(mut header) if !is_raw(&header) => {
                header.media.has_transparency = content.media.has_transparency;
                header
            }
            _ => media::inspect(source)?,
        };
        // The format names the original's file, so it stays as it was first detected.
        inspection.media.format = content.media.format;
        let mut collector = Collector::default();
        collector.embedded(&media::embedded(source));
        Ok(Reading {
            inspection,
            annotations: collector.finish(),
        })
    }
}

impl Edit<'_> {
    /// Says whether the post gained or lost anything.
    fn correct(
        &mut self,
        old: &Content,
        Reading {
            inspection,
            mut annotations,
        }: Reading,
    ) -> Result<bool> {
        let Inspection {
            media,
            preview,
            details,
        } = inspection;
        let Some(id) =
            store::content::post_with_hash(self.db, HashKind::Sha256, &old.hashes.sha256)?
        else {
            return Ok(false);
        };
        self.keep_details(old.id, details)?;
        // Format 1 kept no source with a time, and gaining one is no change to report.
        let undated = |it: &Media| Media {
            taken: None,
            ..it.clone()
        };
        let is_corrected = undated(&media) != undated(&old.media) || preview.is_some();
        if is_corrected || media != old.media {
            let appearance = preview.as_ref().map(|it| &it.appearance);
            store::content::describe(self.db, &old.hashes, &media, appearance, false)?;
            let name = Files::thumbnail_name(&old.hashes.sha256, media.preview_format());
            self.derived.extend(preview.map(|it| (name, it.thumbnail)));
        }
        let post = posts::existing(self.db, id)?;
        self.keep_only_news(&post, &mut annotations)?;
        let embedded_tags = std::mem::take(&mut annotations.embedded_tags);
        let was_read_here = |taken: &Taken| {
            let gave_it = |it: &Taken| it.instant == taken.instant;
            // Format 1 took a date from XMP or IPTC only if the header had none.
            let in_blocks = || annotations.taken.iter().any(gave_it);
            !taken.source.is_sidecar()
                && taken.source != DateSource::Person
                && old.media.taken.as_ref().map_or_else(in_blocks, gave_it)
        };
        let earlier = post.taken;
        let is_replaced = earlier.as_ref().is_some_and(was_read_here)
            && (media.taken.is_some() || !annotations.taken.is_empty());
        let names = store::file_name::of_post(self.db, id)?;
        annotations.taken.extend(media.taken);
        annotations
            .taken
            .extend(names.iter().filter_map(sidecar::date_in_name));
        let mut taken = earlier;
        let is_edited = self.change_post(post, |edit, post| {
            post.taken.take_if(|_| is_replaced);
            edit.take_back_misread(id, &annotations.misread)?;
            let (mut keywords, mut given) = (Keywords::default(), Vec::new());
            for path in &annotations.keyword_paths {
                unless_invalid(edit.follow_path(post, path, true, &mut keywords))?;
            }
            for tag in embedded_tags.iter().flat_map(|it| keywords.meanings(it)) {
                let added = edit.add_foreign_tag(post, &tag, TagOrigin::Embedded);
                given.extend(unless_invalid(added)?);
            }
            store::tagging::correct_embedded(edit.db, id, &given)?;
            edit.annotate(post, &annotations, TagOrigin::Import, false)?;
            taken = post.taken;
            Ok(())
        })?;
        Ok(self.stack(id)?
            || is_corrected
            || is_edited
            || taken.map(Taken::clock) != earlier.map(Taken::clock))
    }

    /// It comes before the tags are given, so that one which the files still give comes back.
    pub(super) fn take_back_misread(&self, post: PostId, misread: &[ForeignTag]) -> Result<()> {
        for tag in misread {
            let meaning = unless_invalid(foreign::meaning(self.db, tag).map(Some))?;
            if let Some(Meaning::Existing(tag)) = meaning
                && !store::snapshot::was_tagged_by_user(self.db, post, tag)?
            {
                store::tagging::take_back(self.db, post, tag)?;
            }
        }
        Ok(())
    }

    /// Drops from a second reading of the same files all that might undo a person's work.
    pub fn keep_only_news(&self, post: &Post, annotations: &mut Annotations) -> Result<()> {
        let edited = store::snapshot::edited_properties(self.db, post.id)?;
        let is_edited = |property: &str| edited.iter().any(|it| it == property);
        annotations
            .safety
            .take_if(|safety| *safety < post.safety || is_edited("safety"));
        annotations
            .description
            .take_if(|_| is_edited("description"));
        annotations.sources.retain(|_| !is_edited("source"));
        annotations.notes.retain(|_| !is_edited("notes"));
        // The post's history does not say whether a person has removed these.
        annotations.drop_implications();
        annotations.named_notes.clear();
        annotations.pools.clear();
        Ok(())
    }
}

/// A keyword that cannot be a tag is passed over.
fn unless_invalid<T: Default>(result: Result<T>) -> Result<T> {
    match result {
        Err(error) if error.problem == Problem::Invalid => Ok(T::default()),
        other => other,
    }
}
