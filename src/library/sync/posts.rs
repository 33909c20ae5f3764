//! A post as facts: reading them from its rows, and writing them back.

use serde_json::{Value, json};

use super::{
    records::{Entry, Syncing, differences},
    settling::heir,
};
use crate::{
    library::posts::{self, content::default_flags, edits::describe, file_refs},
    model::{
        FileName, NamedNote, Note, PoolId, Post, PostId, PostState, Resource, Result, Safety,
        Score, TagId, TagOrigin, Time, UserId,
        sync::{self, ACTIVE, Key, REMOVED, STATE, Values},
    },
    store::{self, Db, sync::content},
};

/// The facts that the history's own description of a post lacks, and that must not vanish unseen.
const ALSO_IN_HISTORY: &[&str] = &["comment", "named note"];

/// A post that is merely known has nothing to sync.
pub fn find(db: &Db, key: &Key) -> Result<Option<Post>> {
    let id = key.sha256().map(|hash| file_refs::with_hash(db, &hash));
    let post = id.transpose()?.flatten().map(|id| posts::existing(db, id));
    Ok(post.transpose()?.filter(|it| it.state != PostState::Known))
}

pub fn was_replaced(db: &Db, key: &Key) -> Result<bool> {
    let owner = key.sha256().map(|it| store::content::former_owner(db, &it));
    Ok(owner.transpose()?.flatten().is_some())
}

pub fn was_active() -> (String, Value) {
    (STATE.to_owned(), ACTIVE.into())
}

/// What a post waits for, if it needs its file. One that was deleted for good stays so in the trash.
pub fn lacking_file(db: &Db, entry: &Entry) -> Result<Option<&'static str>> {
    let is_shown_active = (entry.present.as_ref()).is_some_and(|it| it[STATE] == ACTIVE);
    if is_shown_active || entry.record.facts.is_empty() {
        return Ok(None);
    }
    let post = find(db, &entry.key)?;
    Ok(match post {
        Some(post) if post.state.has_bytes() => None,
        _ if entry.is_active() => Some(store::sync::FILE),
        None if !was_replaced(db, &entry.key)? => Some(store::sync::TRASHED_FILE),
        _ => None,
    })
}

impl Syncing<'_, '_> {
    pub fn read_post(&mut self, post: &Post) -> Result<Values> {
        let media = post.content.as_ref().map(|content| &content.media);
        let uploader = (post.uploader.as_ref()).map(|user| user.name.to_ascii_lowercase());
        let state = match post.state {
            PostState::Active => ACTIVE,
            _ => REMOVED,
        };
        let has_own_flags = media.is_some_and(|it| default_flags(it) != post.flags);
        let taken = (post.taken).filter(|&it| Some(it) != media.and_then(|media| media.taken));
        let owner = uploader.as_deref().unwrap_or_default();
        #[rustfmt::skip]
        let own = [
            (STATE,           json!(state)),
            ("safety",        json!(Some(post.safety).filter(|&it| it != Safety::default()))),
            ("description",   json!(Some(&post.description).filter(|it| !it.is_empty()))),
            ("flags",         json!(has_own_flags.then_some(&post.flags))),
            ("turn",          json!(post.turn.unless_none())),
            ("taken",         json!(taken.map(sync::taken_as_value))),
            ("stars",         json!(Some(post.stars).filter(|&it| it > 0))),
            ("archived",      json!((!post.inbox).then_some(true))),
            ("archived time", json!(post.archived.map(|it| it.0))),
            ("created",       json!(post.revision.created.0)),
            ("modified",      json!(post.modified.map(|it| it.0))),
            ("uploader",      json!(uploader)),
            ("private",       json!(post.is_private.then_some(owner))),
        ];
        let mut values = content::lists_of_post(self.db, post.id)?;
        let set = own.into_iter().filter(|(_, value)| !value.is_null());
        values.extend(set.map(|(name, value)| (name.to_owned(), value)));
        let tags = store::tag::ids_on(self.db, post.id)?.into_iter();
        let pools = content::pools_of_post(self.db, post.id)?.into_iter();
        let tags = tags.map(|tag| (Resource::Tag, tag.0));
        for (kind, id) in tags.chain(pools.map(|pool| (Resource::Pool, pool))) {
            values.extend(self.key_of(kind, id)?.map(|key| (key.0, true.into())));
        }
        Ok(values)
    }

    /// The values that a post is known to have had.
    pub fn former_facts(&mut self, post: &Post, present: &Values) -> Result<Vec<(String, Value)>> {
        let mut former = Vec::from_iter((post.state != PostState::Active).then(was_active));
        for (name, value) in content::former_values(self.db, post.id)? {
            if name == "source" {
                let lines = value.as_str().unwrap_or_default().lines();
                let lines = lines.map(|line| (format!("source:{line}"), true.into()));
                former.extend(lines.filter(|(name, _)| !present.contains_key(name)));
            } else if value != Safety::default().as_str() || name != "safety" {
                former.push((name, value));
            }
        }
        for tag in content::removed_tags(self.db, post.id)? {
            let key = self.key_of(Resource::Tag, tag)?;
            former.extend(key.map(|key| (key.0, true.into())));
        }
        Ok(former)
    }

    /// Makes a post say what its facts do, with one entry in the history.
    pub fn write_post(&mut self, entry: &mut Entry, mut post: Post, is_new: bool) -> Result<()> {
        let present = entry.present.clone().unwrap_or_default();
        self.follow_merged_tags(entry, &present)?;
        let wanted = entry.record.facts.values();
        let (row, mut before) = (post.clone(), describe(self.db, post.id)?);
        let (mut extras, mut is_changed) = (Values::new(), false);
        // A comment must be there before a vote for it.
        let mut changes = Vec::from_iter(differences(&present, &wanted));
        changes.sort_by_key(|&(name, ..)| sync::split(name));
        for (name, old, new) in changes {
            if name != STATE && self.write_fact(entry, &mut post, name, old, new)? {
                is_changed |= !sync::is_quiet(name);
                if ALSO_IN_HISTORY.contains(&sync::split(name).0) && !old.is_null() {
                    let text = |value: &Value| value.get(1).unwrap_or(value).clone();
                    before.insert(name.to_owned(), text(old));
                    extras.insert(name.to_owned(), text(new));
                }
            }
        }
        self.write_owner(entry, &mut post, &wanted)?;
        is_changed |= write_ordered(self.db, post.id, &present, &wanted)?;
        if post.is_private != row.is_private {
            before.insert("private".to_owned(), row.is_private.into());
            extras.insert("private".to_owned(), post.is_private.into());
            is_changed = true;
        }
        if post != row {
            store::post::update(self.db, &post)?;
        }
        if is_new {
            self.keep_removed_tags_off(entry, post.id)?;
            self.edit.record_new_post(post.id)?;
        } else if is_changed {
            let mut after = describe(self.db, post.id)?;
            after.extend(extras);
            if (self.edit).record_difference(Resource::Post, post.id, &before, &after)? {
                store::revision::bump(self.db, post.id, self.edit.now)?;
            }
        }
        let tally = &mut self.receipt.tally;
        match (post.state, entry.is_active()) {
            (PostState::Active, false) => {
                tally.trashed_posts += 1;
                let reason = "Trashed in another copy.".to_owned();
                return self.edit.trash(post, Some(reason));
            }
            // Not `restore`, which would also take back a merge that the facts say nothing of.
            (PostState::Trashed, true) => {
                (post.state, post.removed, post.removal_reason) = (PostState::Active, None, None);
                store::revision::bump(self.db, post.id, self.edit.now)?;
                self.edit.finish_post(&post)?;
                tally.added_posts += 1;
            }
            _ if is_new => tally.added_posts += 1,
            _ => tally.changed_posts += u64::from(is_changed),
        }
        Ok(())
    }

    /// A post that gains a tag which was merged here gets its heir at once, since a limit may
    /// depend on that.
    fn follow_merged_tags(&self, entry: &mut Entry, present: &Values) -> Result<()> {
        let tags = entry.record.facts.references();
        let is_gained =
            |key: &Key| key.kind() == Some(Resource::Tag) && !present.contains_key(&key.0);
        for tag in Vec::from_iter(tags.filter(is_gained)) {
            if store::sync::row_of_key(self.db, &tag)?.is_none()
                && let Some(record) = store::sync::find(self.db, &tag)?
                && let Some((heir, _)) = heir(self.db, &tag, record.facts.get(STATE))?
            {
                entry.set(&tag.0, Value::Null);
                entry.set(&heir.0, true);
            }
        }
        Ok(())
    }

    /// Says whether it wrote anything.
    fn write_fact(
        &mut self,
        entry: &mut Entry,
        post: &mut Post,
        name: &str,
        old: &Value,
        new: &Value,
    ) -> Result<bool> {
        let (db, id, is_set) = (self.db, post.id, !new.is_null());
        let (kind, item) = sync::split(name);
        let Some(user) = self.needed_user(entry, sync::user(name, new))? else {
            return Ok(false);
        };
        let target = sync::target(name, new);
        let other = self.needed(entry, target.clone())?;
        let (text, time) = (new.as_str().unwrap_or_default(), new.as_i64().map(Time));
        let score = Score::parse(new.as_i64().unwrap_or(0)).unwrap_or_default();
        let media = post.content.as_ref().map(|content| &content.media);
        match (kind, other, user) {
            ("safety", ..) => post.safety = text.parse().unwrap_or_default(),
            ("description", ..) => text.clone_into(&mut post.description),
            ("flags", ..) => {
                let flags = serde_json::from_value(new.clone()).ok();
                post.flags = flags.or(media.map(default_flags)).unwrap_or_default();
            }
            ("turn", ..) => post.turn = text.parse().unwrap_or_default(),
            ("taken", ..) => post.taken = sync::taken_from(new).or(media.and_then(|it| it.taken)),
            ("archived", ..) => post.inbox = !is_set,
            ("archived time", ..) => post.archived = time,
            ("created", ..) => post.revision.created = time.unwrap_or(post.revision.created),
            ("modified", ..) => post.modified = time,
            ("stars", ..) => {
                let stars = new.as_u64().map(|it| it.clamp(1, 5) as u32);
                store::rating::set(db, id, store::rating::ensure_five_stars(db)?, stars)?;
            }
            ("frame times", ..) if is_set => {
                let times: Vec<u32> = serde_json::from_value(new.clone()).unwrap_or_default();
                store::content_detail::set_frame_times(
                    db,
                    store::post::content_id(db, id)?,
                    &times,
                )?;
            }
            ("tag", Some(tag), _) if is_set => {
                store::tagging::add(db, id, TagId(tag), TagOrigin::Person)?;
            }
            ("tag", Some(tag), _) => drop(store::tagging::remove(db, id, TagId(tag))?),
            ("pool", Some(pool), _) => {
                (target.iter()).try_for_each(|key| self.will_change_members(key))?;
                match is_set {
                    true => drop(self.edit.add_to_pool(PoolId(pool), id, None)?),
                    false => drop(self.edit.leave_pool(PoolId(pool), &[id])?),
                }
            }
            ("related", Some(other), _) if target > Some(entry.key.clone()) => match is_set {
                true => store::post::relate(db, id, PostId(other))?,
                false => store::post::unrelate(db, id, PostId(other))?,
            },
            ("cover", Some(cover), _) if cover != id.0 => {
                content::set_cover(db, id, PostId(cover))?;
                store::duplicates::drop_pair(db, [id, PostId(cover)])?;
            }
            ("king" | "family" | "unrelated", ..) => {
                if other.is_some() || !old.is_null() && !is_set {
                    entry.needs.push(store::sync::SETTLING.to_owned());
                }
                return Ok(false);
            }
            ("named note", ..) if is_set => {
                let (name, text) = (item.to_owned(), text.to_owned());
                store::post::set_named_note(db, id, &NamedNote { name, text })?;
            }
            ("named note", ..) => store::post::delete_named_note(db, id, item)?,
            ("favourite", _, Some(user)) => {
                store::reaction::set_favorite(db, id, user, is_set.then_some(self.edit.now))?;
            }
            ("vote", _, Some(user)) => store::reaction::set_score(db, id, user, score)?,
            ("comment", _, author) => return self.write_comment(id, item, author, new),
            ("comment vote", _, Some(user)) => {
                let item = item.split_once(' ').map_or("", |(_, item)| item);
                match content::comment(db, id, item)? {
                    Some(comment) => store::comment::set_score(db, comment, user, score)?,
                    None => return Ok(false),
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// `None` if a user is named whom the library lacks. Then the entry waits for them.
    fn needed_user(&self, entry: &mut Entry, name: Option<&str>) -> Result<Option<Option<UserId>>> {
        let Some(name) = name else {
            return Ok(Some(None));
        };
        let user = self.user_id(name)?;
        (entry.needs).extend(user.is_none().then(|| format!("user:{name}")));
        Ok(user.map(Some))
    }

    /// A private post belongs to whoever made it private. While the library lacks that user it has
    /// no uploader, so that only administrators see it.
    fn write_owner(&self, entry: &mut Entry, post: &mut Post, wanted: &Values) -> Result<()> {
        post.is_private = wanted.contains_key("private");
        let name = wanted.get("private").or(wanted.get("uploader"));
        let name = name.and_then(Value::as_str).filter(|it| !it.is_empty());
        match self.needed_user(entry, name)? {
            Some(Some(id)) => post.uploader = store::user::get(self.db, id)?.map(|it| it.summary()),
            // Its uploader here may be that user under a new name.
            None if !post.is_private => {}
            _ => post.uploader = None,
        }
        Ok(())
    }

    fn write_comment(
        &self,
        post: PostId,
        item: &str,
        author: Option<UserId>,
        value: &Value,
    ) -> Result<bool> {
        let time = item.split_once('/').and_then(|(time, _)| time.parse().ok());
        match (content::comment(self.db, post, item)?, value[1].as_str()) {
            (Some(id), Some(text)) => {
                store::comment::set_text(self.db, id, text)?;
                store::revision::bump(self.db, id, self.edit.now)?;
            }
            (Some(id), None) => store::comment::delete(self.db, id)?,
            (None, Some(text)) => {
                let time = time.map_or(self.edit.now, Time);
                store::comment::insert(self.db, post, author, text, time)?;
            }
            (None, None) => return Ok(false),
        }
        Ok(true)
    }

    /// So that no sidecar gives a new post the tags that a person took off it elsewhere.
    fn keep_removed_tags_off(&self, entry: &Entry, post: PostId) -> Result<()> {
        for (name, value) in entry.record.facts.iter() {
            if sync::split(name).0 == "tag"
                && value.is_null()
                && let Some(tag) = store::sync::row_of_key(self.db, &Key(name.to_owned()))?
            {
                for name in store::names::of(self.db, TagId(tag))? {
                    store::tagging::mark_removed(self.db, post, &name)?;
                }
            }
        }
        Ok(())
    }
}

/// Writes the sources, notes and file names, and says whether any differed.
fn write_ordered(db: &Db, id: PostId, present: &Values, wanted: &Values) -> Result<bool> {
    let lists = |kind| [present, wanted].map(|values| sync::items(values, kind));
    let [sources, notes, names] = ["source", "note", "file name"].map(lists);
    if sources[0] != sources[1] {
        let lines = Vec::from_iter(sources[1].iter().map(|&(line, _)| line.to_owned()));
        store::post::set_sources(db, id, &lines)?;
    }
    if notes[0] != notes[1] {
        let all = notes[1].iter().flat_map(|&(corners, texts)| {
            sync::texts(texts).into_iter().map(|text| Note {
                polygon: polygon(corners),
                text: text.to_owned(),
            })
        });
        let valid = all.filter(|note| note.validate().is_ok());
        store::post::set_notes(db, id, &Vec::from_iter(valid))?;
    }
    let only_in = |side: usize| {
        let own = names[side]
            .iter()
            .filter(|it| !names[1 - side].contains(it));
        Vec::from_iter(own.filter_map(|(path, _)| FileName::from_path(path)))
    };
    let (gone, new) = (only_in(0), only_in(1));
    (gone.iter()).try_for_each(|name| content::remove_file_name(db, id, name))?;
    store::file_name::add(db, id, &new)?;
    Ok(sources[0] != sources[1] || notes[0] != notes[1] || !gone.is_empty() || !new.is_empty())
}

/// From JSON, to the last bit, which the JSON parser does not promise.
fn polygon(text: &str) -> Vec<[f64; 2]> {
    let numbers = text.split(['[', ']', ',']);
    let numbers = Vec::from_iter(numbers.filter_map(|it| it.trim().parse::<f64>().ok()));
    numbers.as_chunks().0.to_vec()
}
