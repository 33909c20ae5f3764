//! Adding what a sidecar says to a post, without taking anything away.

use std::collections::HashSet;

use super::keyword_paths::Keywords;
use crate::{
    library::{Edit, posts},
    model::{
        Annotations, CategoryKind, Content, DateSource, Error, Extra, ForeignTag, Format,
        PoolPlace, Post, PostParts, Privilege, Problem, Result, TagOrigin, Taken, Turn,
        without_passwords,
    },
    store,
};

impl Edit<'_> {
    /// Applies annotations to a post whose row the caller then writes, and returns those that had
    /// to be left out. Single values are set only on a post that `is_new` or that lacks them.
    pub fn annotate(
        &self,
        post: &mut Post,
        annotations: &Annotations,
        origin: TagOrigin,
        is_new: bool,
    ) -> Result<Vec<Error>> {
        let mut left_out = Vec::new();
        // Bad input costs the one annotation; a failing database ends the edit.
        let mut tolerate = |result: Result<()>| match result {
            Err(error) if matches!(error.problem, Problem::Invalid | Problem::Cycle) => {
                left_out.push(error);
                Ok(())
            }
            other => other,
        };
        let mut keywords = Keywords::default();
        for path in &annotations.keyword_paths {
            tolerate(self.follow_path(post, path, annotations.implies_nothing, &mut keywords))?;
        }
        let tags = annotations.tags.iter().map(|tag| (tag, origin));
        let embedded = annotations
            .embedded_tags
            .iter()
            .map(|tag| (tag, TagOrigin::Embedded));
        for (tag, origin) in tags.chain(embedded) {
            for tag in keywords.meanings(tag) {
                tolerate(self.add_foreign_tag(post, &tag, origin).map(drop))?;
            }
        }

        for (tag, implied) in &annotations.implications {
            tolerate(self.add_implication(post, tag, implied))?;
        }
        for tag in annotations.removed_tags.iter().filter(|_| is_new) {
            tolerate(self.mark_removed(post, tag))?;
        }
        if !annotations.notes.is_empty() {
            let parts = PostParts {
                notes: true,
                ..PostParts::default()
            };
            let mut present = posts::stored_details(self.db, post.id, parts)?;
            for note in &annotations.notes {
                if !present.notes.contains(note) {
                    tolerate(note.validate().map(|()| present.notes.push(note.clone())))?;
                }
            }
            store::post::set_notes(self.db, post.id, &present.notes)?;
        }
        for note in &annotations.named_notes {
            self.give(post, &Extra::Note(note.clone()))?;
        }
        self.add_sources(post, &annotations.sources)?;
        store::file_name::add(self.db, post.id, &annotations.file_names)?;
        let times = &annotations.frame_times;
        let fits = |it: &&Content| {
            it.media.format == Format::Ugoira && it.media.page_count() as usize == times.len()
        };
        if let Some(ugoira) = post.content.as_ref().filter(fits) {
            store::content_detail::set_frame_times(self.db, ugoira.id, times)?;
        }
        for place in &annotations.pools {
            if store::given_extra::add(self.db, post.id, &Extra::Album(place.name.clone()))? {
                self.place_in_pool(post, place)?;
            }
        }
        for extra in &annotations.extras {
            self.give(post, extra)?;
        }
        if self.allows(Privilege::PostsEditRelations) {
            for site_post in &annotations.site_posts {
                for other in store::site_post::add(self.db, post.id, site_post)? {
                    store::post::relate(self.db, post.id, other)?;
                }
            }
        }
        let is_unrated = post.revision.edited.is_none() && self.allows(Privilege::PostsEditSafety);
        match annotations.safety {
            Some(safety) if is_new => post.safety = safety,
            // Another copy of a file never makes its post safer.
            Some(safety) if is_unrated => post.safety = post.safety.max(safety),
            _ => {}
        }
        if let Some(description) = annotations
            .description
            .as_ref()
            .filter(|_| post.description.is_empty())
        {
            post.description.clone_from(description);
        }

        if let Some(turn) = annotations
            .turn
            .filter(|_| post.is_still() && post.turn == Turn::None)
        {
            post.turn = turn;
        }
        if annotations.is_private && is_new && self.allows(Privilege::PostsEditPrivacy) {
            post.is_private |= self.actor.owns(post.uploader_id());
        }
        if !annotations.taken.is_empty() {
            post.taken = time_taken(post, &annotations.taken, is_new);
        }
        Ok(left_out)
    }

    /// Appends the lines that the post's source lacks.
    pub fn add_sources(&self, post: &Post, lines: &[String]) -> Result<()> {
        if lines.is_empty() {
            return Ok(());
        }
        let mut sources = store::post::sources(self.db, post.id)?;
        let (present, mut known) = (sources.len(), HashSet::<_>::from_iter(sources.clone()));
        let lines = lines.iter().map(|it| without_passwords(it).into_owned());
        sources.extend(lines.filter(|line| known.insert(line.clone())));
        if sources.len() > present {
            store::post::set_sources(self.db, post.id, &sources)?;
        }
        Ok(())
    }

    /// A tag that a person removed would come back as the implied one, or be made again.
    pub(super) fn add_implication(
        &self,
        post: &Post,
        tag: &ForeignTag,
        implied: &ForeignTag,
    ) -> Result<()> {
        if self.was_removed(post, tag)? || self.was_removed(post, implied)? {
            return Ok(());
        }
        self.imply(self.foreign_tag(tag)?, self.foreign_tag(implied)?)
    }

    /// Drops the description, sources, notes and corrections that a person has taken off the post.
    pub(super) fn drop_cleared(&self, post: &Post, annotations: &mut Annotations) -> Result<()> {
        let earlier = |property| store::snapshot::earlier_texts(self.db, post.id, property);
        if annotations.description.is_some() && !earlier("description")?.is_empty() {
            annotations.description = None;
        }
        if !annotations.sources.is_empty() {
            let earlier = earlier("source")?;
            let earlier = HashSet::<_>::from_iter(earlier.iter().flat_map(|it| it.lines()));
            (annotations.sources).retain(|it| !earlier.contains(&*without_passwords(it)));
        }
        if !annotations.notes.is_empty() {
            let earlier = store::snapshot::earlier_notes(self.db, post.id)?;
            annotations.notes.retain(|it| !earlier.contains(&it.text));
        }
        if annotations.turn.is_some() && !earlier("turn")?.is_empty() {
            annotations.turn = None;
        }
        let is_correction = |it: &Taken| it.source == DateSource::Person;
        if annotations.taken.iter().any(is_correction) && !earlier("taken")?.is_empty() {
            annotations.taken.retain(|it| !is_correction(it));
        }
        Ok(())
    }

    /// Drops what the actor could not add to an existing post by hand, and says why.
    pub fn drop_forbidden(&self, annotations: &mut Annotations) -> Vec<Error> {
        let mut refusals = Vec::new();
        let mut is_refused = |is_present: bool, what: &str, privilege| {
            let refusal = self.require(privilege).err().filter(|_| is_present);
            let explain = |it: Error| {
                it.problem.of(
                    it.subject,
                    format!("The post's {what} stayed as it was. {it}"),
                )
            };
            refusal.map(|it| refusals.push(explain(it))).is_some()
        };
        let Annotations {
            sources,
            description,
            notes,
            named_notes,
            taken,
            file_names,
            extras,
            ..
        } = annotations;
        if is_refused(!sources.is_empty(), "source", Privilege::PostsEditSource) {
            sources.clear();
        }
        if is_refused(
            description.is_some(),
            "description",
            Privilege::PostsEditDescription,
        ) {
            *description = None;
        }
        if is_refused(
            notes.len() + named_notes.len() > 0,
            "list of notes",
            Privilege::PostsEditNotes,
        ) {
            (*notes, *named_notes) = Default::default();
        }
        extras.retain(|it| !matches!(it, Extra::Note(_)) || self.allows(Privilege::PostsEditNotes));
        annotations
            .turn
            .take_if(|_| !self.allows(Privilege::PostsEditFlags));
        if !self.allows(Privilege::PostsEditSource) {
            (*taken, *file_names) = Default::default();
        }
        refusals
    }

    pub(super) fn place_in_pool(&self, post: &Post, place: &PoolPlace) -> Result<()> {
        let pool = match store::names::owner(self.db, place.name.as_ref())? {
            Some(pool) => pool,
            None => {
                let category = self.named_category(CategoryKind::Pool, place.category.as_ref())?;
                let pool = store::pool::insert(self.db, None, category.id, self.now)?;
                store::names::set(self.db, pool, &[&place.name])?;
                self.record_new_pool(pool)?;
                pool
            }
        };
        self.add_to_pool(pool, post.id, place.position.map(i64::from))
            .map(drop)
    }
}

/// A post's time taken, given more records of it. On a post that was there before, a time that is
/// more than a stand-in gives way only to a correction, and may otherwise only gain its zone.
pub fn time_taken(post: &Post, records: &[Taken], is_new: bool) -> Option<Taken> {
    // A time from format 1 that a sidecar gives again is that sidecar's, and ranks as such.
    let is_read_again = |old: &Taken| {
        let gives_it = |it: &Taken| it.source.is_sidecar() && it.instant == old.instant;
        old.source == DateSource::Unknown && records.iter().any(gives_it)
    };
    let present = post.taken.filter(|it| !is_read_again(it));
    let in_header = post.content.as_ref().and_then(|it| it.media.taken);
    let in_header = in_header.filter(|it| it.source != DateSource::Unknown);
    let all = Vec::from_iter(present.iter().chain(&in_header).chain(records).copied());
    let is_corrected = all.iter().any(|it| it.source == DateSource::Person);
    match present {
        Some(present) if !is_new && !is_corrected && !present.source.is_stand_in() => {
            Some(present.with_zone_from(&all))
        }
        _ => Taken::best(&all),
    }
}
