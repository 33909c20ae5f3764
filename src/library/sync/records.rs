//! Keeping records and rows equal, in both directions.
//!
//! Every step on a thing is `load`, which takes in what people have changed since the last one, and
//! then `show`, which makes the rows say what the facts do. A fact that the rows cannot hold yet,
//! such as the vote of a user that this library lacks, stays in the record and travels on. The
//! record notes what is shown in its place, so that the difference is never taken for an edit.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde_json::Value;

use super::{families, named, posts};
use crate::{
    library::{Edit, NewFile},
    model::{
        Change, Difference, PostId, Problem, Resource, Result, Subject, UserId, excerpt, fold,
        sync::{self, ACTIVE, Conflict, Facts, Key, MEMBERS, Receipt, Record, STATE, Values},
    },
    store::{self, Db, sync::RecordRow},
};

/// One transaction of a sync.
pub struct Syncing<'a, 'b> {
    pub edit: &'a mut Edit<'b>,
    pub db: &'b Db,
    pub receipt: Receipt,
    is_first: bool,
    keys: HashMap<(Resource, u32), Key>,
    /// The pools whose members the sync itself has changed, and whose order has yet to follow.
    unarranged: BTreeSet<Key>,
}

/// A thing's record, with what its rows say now.
pub struct Entry {
    pub key: Key,
    pub kind: Resource,
    pub record: RecordRow,
    /// `None` if the library lacks the thing.
    pub present: Option<Values>,
    /// What the rows wait for, to hold all of the facts.
    pub needs: Vec<String>,
    saved: RecordRow,
    /// Whether the other side has less than this record, even if the record has not changed.
    is_ahead: bool,
}

impl Entry {
    pub fn is_active(&self) -> bool {
        self.record.facts.get(STATE) == ACTIVE
    }

    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.record.facts.set(name, value.into(), rand::random());
    }
}

/// The facts in which two sets of values differ, each with its value in both.
pub fn differences<'a>(
    old: &'a Values,
    new: &'a Values,
) -> impl Iterator<Item = (&'a str, &'a Value, &'a Value)> {
    let gone = old.keys().filter(|name| !new.contains_key(*name));
    let all = gone.chain(new.keys()).map(move |name| {
        let [old, new] = [old, new].map(|it| it.get(name).unwrap_or(&Value::Null));
        (name.as_str(), old, new)
    });
    all.filter(|(_, old, new)| old != new)
}

impl<'a, 'b> Syncing<'a, 'b> {
    pub fn begin(edit: &'a mut Edit<'b>) -> Result<Self> {
        let db = edit.db;
        if !store::sync::has_begun(db)? {
            store::sync::begin(db)?;
        }
        Ok(Self {
            edit,
            db,
            receipt: Receipt::default(),
            is_first: store::sync::is_first(db)?,
            keys: HashMap::new(),
            unarranged: BTreeSet::new(),
        })
    }

    pub fn end(mut self) -> Result<Receipt> {
        self.arrange_pools()?;
        Ok(self.receipt)
    }

    /// Takes in some of the marked edits, and the waits that have ended. Says whether it found any.
    pub fn capture(&mut self, most: usize) -> Result<bool> {
        store::sync::prepare_marks(self.db)?;
        let marks = store::sync::take_marks(self.db, most)?;
        let mut keys = store::sync::waiting(self.db, store::sync::NOTHING, None, most as u32)?;
        let has_found = !(marks.is_empty() && keys.is_empty());
        for (kind, id) in marks {
            keys.extend(match kind {
                None => store::sync::key_of_content(self.db, id)?,
                Some(Resource::Post) => store::sync::key_of_post(self.db, PostId(id))?,
                Some(kind) => self.key_of(kind, id)?,
            });
        }
        keys.iter().try_for_each(|key| self.refresh(key))?;
        self.arrange_pools()?;
        if self.is_first && !has_found {
            self.is_first = false;
            store::sync::end_first(self.db)?;
        }
        Ok(has_found)
    }

    pub fn refresh(&mut self, key: &Key) -> Result<()> {
        let entry = self.load(key)?;
        self.show(entry)
    }

    pub fn receive(&mut self, Record { key, facts }: &Record) -> Result<()> {
        // When all is compared, most records bring no news, and their rows need not be read.
        let is_shown = |it: &RecordRow| it.shown.as_ref().is_some_and(Values::is_empty);
        if store::sync::find(self.db, key)?.is_some_and(|it| it.facts == *facts && is_shown(&it)) {
            return Ok(());
        }
        let mut entry = self.load(key)?;
        let conflicts = entry.record.facts.merge(facts, key);
        entry.is_ahead = entry.record.facts != *facts;
        self.show(entry)?;
        conflicts.into_iter().try_for_each(|it| self.report(it))
    }

    /// Makes or revives the post of a file, unless no record waits for it.
    pub fn admit(&mut self, file: NewFile) -> Result<()> {
        let mut entry = self.load(&Key::of_post(&file.hashes.sha256))?;
        if posts::lacking_file(self.db, &entry)?.is_none() {
            return self.show(entry);
        }
        let (post, _) = self.edit.admit(file, true)?;
        store::post::update(self.db, &post)?;
        let present = self.read_post(&post)?;
        // A Hydrus client may have tagged these bytes before they arrived.
        for (name, value) in present.iter().filter(|(name, _)| name.contains(':')) {
            if !entry.record.facts.has(name) {
                entry.set(name, value.clone());
            }
        }
        entry.present = Some(present);
        self.write_post(&mut entry, post, true)?;
        entry.present = self.read(&entry)?;
        self.save(entry)
    }

    /// The key of a tag, a pool or a category, which gets one if it has none.
    pub fn key_of(&mut self, kind: Resource, id: u32) -> Result<Option<Key>> {
        if let Some(key) = self.keys.get(&(kind, id)) {
            return Ok(Some(key.clone()));
        }
        let key = match store::sync::key_of_row(self.db, kind, id)? {
            Some(key) => key,
            None => {
                let Some(name) = named::names(self.db, kind, id)?.first().map(|it| fold(it)) else {
                    return Ok(None);
                };
                // No name has a space.
                let (mut key, mut number) = (Key::new(kind, &name), 1);
                while !store::sync::claim_key(self.db, &key, id)? {
                    number += 1;
                    key = Key::new(kind, &format!("{name} {number}"));
                }
                key
            }
        };
        self.keys.insert((kind, id), key.clone());
        Ok(Some(key))
    }

    /// The id of what a fact names. If the library lacks that, the entry waits for it.
    pub fn needed(&self, entry: &mut Entry, key: Option<Key>) -> Result<Option<u32>> {
        let Some(key) = key else { return Ok(None) };
        let id = id_of(self.db, &key)?;
        entry.needs.extend(id.is_none().then_some(key.0));
        Ok(id)
    }

    pub fn user_id(&self, name: &str) -> Result<Option<UserId>> {
        Ok(store::user::find(self.db, name)?.map(|user| user.id))
    }

    /// To be called before the sync adds a post to a pool or takes one out.
    pub fn will_change_members(&mut self, pool: &Key) -> Result<()> {
        if !self.unarranged.contains(pool) {
            self.refresh(pool)?;
            self.unarranged.insert(pool.clone());
        }
        Ok(())
    }

    fn arrange_pools(&mut self) -> Result<()> {
        while let Some(pool) = self.unarranged.first().cloned() {
            self.refresh(&pool)?;
            self.unarranged.remove(&pool);
        }
        Ok(())
    }

    pub fn load(&mut self, key: &Key) -> Result<Entry> {
        let kind = key
            .kind()
            .filter(|_| !key.is_post() || key.sha256().is_some());
        let kind = kind.ok_or_else(|| {
            let message = format!("`{}` is not the key of a record.", excerpt(&key.0));
            Problem::Invalid.of(Subject::Request, message)
        })?;
        let record = store::sync::find(self.db, key)?.unwrap_or_default();
        let mut entry = Entry {
            key: key.clone(),
            kind,
            saved: record.clone(),
            record,
            present: None,
            needs: Vec::new(),
            is_ahead: false,
        };
        entry.present = self.read(&entry)?;
        match entry.present.clone() {
            Some(present) if self.is_first && entry.record.facts.is_empty() => {
                entry.record.facts = self.first_facts(&entry, present)?;
            }
            Some(present) => self.take_edits(&mut entry, &present)?,
            None => self.take_removal(&mut entry)?,
        }
        Ok(entry)
    }

    fn read(&mut self, entry: &Entry) -> Result<Option<Values>> {
        if entry.kind == Resource::Post {
            let post = posts::find(self.db, &entry.key)?;
            return post.map(|post| self.read_post(&post)).transpose();
        }
        match entry.record.row {
            Some(id) => self.read_named(entry.kind, id),
            None => Ok(None),
        }
    }

    fn first_facts(&mut self, entry: &Entry, mut present: Values) -> Result<Facts> {
        if let Some(members) = present.get_mut(MEMBERS) {
            *members = sync::members_after_edit(&Value::Null, &Value::Null, members);
        }
        let former = match posts::find(self.db, &entry.key)? {
            Some(post) => self.former_facts(&post, &present)?,
            None => named::former_facts(entry, &present),
        };
        Ok(Facts::first(&present, &former))
    }

    fn take_edits(&mut self, entry: &mut Entry, present: &Values) -> Result<()> {
        let mut before = Values::new();
        if let Some(shown) = &entry.record.shown {
            before = entry.record.facts.values();
            before.extend(shown.clone());
            before.retain(|_, value| !value.is_null());
        }
        let (stamp, mut is_edited) = (rand::random(), false);
        let facts = &mut entry.record.facts;
        for (name, old, new) in differences(&before, present) {
            let value = match name {
                MEMBERS if self.unarranged.contains(&entry.key) => continue,
                MEMBERS => sync::members_after_edit(facts.get(name), old, new),
                _ => new.clone(),
            };
            // What leaves with a user's account is no edit: other copies may still have the user.
            let has_left = match sync::user(name, old).filter(|_| name != "private" || new == "") {
                Some(user) => self.user_id(user)?.is_none(),
                None => false,
            };
            if !has_left && value != *facts.get(name) {
                // Whoever made this edit has not seen the value that it replaces.
                let kept = facts.get(name);
                let is_unseen = kept != old && !kept.is_null() && ![STATE, MEMBERS].contains(&name);
                if is_unseen && !sync::is_quiet(name) {
                    self.report(Conflict::new(&entry.key, name, &value, kept))?;
                }
                facts.set(name, value, stamp);
                is_edited |= !sync::is_quiet(name);
            }
        }
        // So that an edit outweighs a deletion elsewhere. A post keeps its edits in the trash.
        if is_edited && entry.kind != Resource::Post && entry.is_active() {
            entry.record.facts.set(STATE, ACTIVE.into(), stamp);
        }
        Ok(())
    }

    /// A tag, a pool or a category was deleted or merged, or a post was given another file.
    fn take_removal(&mut self, entry: &mut Entry) -> Result<()> {
        let removed = Values::from([(STATE.to_owned(), sync::REMOVED.into())]);
        if entry.record.shown.is_some() && entry.is_active() {
            let heir = entry.record.heir.map(|id| self.key_of(entry.kind, id));
            let heir = heir.transpose()?.flatten().map(|key| key.0);
            entry.set(STATE, heir.as_deref().unwrap_or(sync::REMOVED));
            // A post's place among its duplicates has gone to its new file.
            let names = entry.record.facts.values().into_keys();
            for name in names.filter(|name| families::is_decision(name)) {
                entry.set(&name, Value::Null);
            }
        } else if entry.record.facts.is_empty() && posts::was_replaced(self.db, &entry.key)? {
            match self.is_first {
                true => entry.record.facts = Facts::first(&removed, &[posts::was_active()]),
                false => entry.set(STATE, sync::REMOVED),
            }
        }
        Ok(())
    }

    pub fn show(&mut self, mut entry: Entry) -> Result<()> {
        if entry.kind == Resource::Post {
            let lacking = posts::lacking_file(self.db, &entry)?;
            entry.needs.extend(lacking.map(str::to_owned));
        }
        if entry.present.as_ref() != Some(&entry.record.facts.values()) {
            match posts::find(self.db, &entry.key)? {
                Some(post) => self.write_post(&mut entry, post, false)?,
                None if entry.kind == Resource::Post => {}
                None => self.write_named(&mut entry)?,
            }
            let written = self.read(&entry)?;
            let is_other = entry.kind != Resource::Post && !self.unarranged.contains(&entry.key);
            self.receipt.tally.others += u64::from(is_other && written != entry.present);
            entry.present = written;
        }
        self.save(entry)
    }

    fn save(&mut self, mut entry: Entry) -> Result<()> {
        let wanted = entry.record.facts.values();
        entry.record.shown = entry.present.as_ref().map(|present| {
            let differing = differences(&wanted, present);
            (differing.map(|(name, _, shown)| (name.to_owned(), shown.clone()))).collect()
        });
        entry.record.heir = None;
        if entry.record != entry.saved || entry.is_ahead {
            let is_news = entry.record.facts != entry.saved.facts || entry.is_ahead;
            store::sync::save(self.db, &entry.key, &entry.record, is_news)?;
        }
        store::sync::set_waits(self.db, &entry.key, &entry.needs)?;
        if entry.present.is_some() && entry.saved.shown.is_none() {
            store::sync::end_waits_for(self.db, &entry.key)?;
        }
        match id_of(self.db, &entry.key)? {
            Some(id) => store::sync::unmark(self.db, entry.kind, id),
            None => Ok(()),
        }
    }

    pub fn report(&mut self, conflict: Conflict) -> Result<()> {
        self.note(&conflict)?;
        self.receipt.conflicts.push(conflict);
        Ok(())
    }

    /// Keeps the value that lost in the history.
    pub fn note(&self, conflict: &Conflict) -> Result<()> {
        let (Some(kind), Some(id)) = (conflict.key.kind(), id_of(self.db, &conflict.key)?) else {
            return Ok(());
        };
        let difference = Difference::Primitive {
            old_value: conflict.lost.as_str().into(),
            new_value: conflict.kept.as_str().into(),
        };
        let property = format!("conflict in {}", conflict.fact);
        let change = Change::Modified(BTreeMap::from([(property, difference)]));
        match kind {
            Resource::Post | Resource::Pool => self.edit.record(kind, id, change),
            _ => (self.edit).record(kind, named::shown_name(self.db, kind, id)?, change),
        }
    }
}

/// The id of the thing, if the library has it.
pub fn id_of(db: &Db, key: &Key) -> Result<Option<u32>> {
    match key.is_post() {
        true => Ok(posts::find(db, key)?.map(|post| post.id.0)),
        false => store::sync::row_of_key(db, key),
    }
}

/// Such as `post 12` or `tag cat`.
pub fn label(db: &Db, key: &Key) -> Result<String> {
    Ok(match (key.kind(), id_of(db, key)?) {
        (Some(Resource::Post), Some(id)) => format!("post {id}"),
        (Some(kind), Some(id)) => Key::new(kind, &named::shown_name(db, kind, id)?).to_string(),
        _ => key.to_string(),
    })
}
