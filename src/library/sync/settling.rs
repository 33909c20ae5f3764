//! What can be decided only when all records have arrived: removals, and facts of different things
//! that cannot all be true, such as one name for two tags. Each decision is an edit like any other,
//! which depends on the facts alone and travels to the other copies.

use std::collections::HashMap;

use serde_json::Value;

use super::{
    named::{self, names_in},
    records::{Entry, Syncing},
};
use crate::{
    library::MergedNames,
    model::{
        CategoryId, LinkKind, PoolId, Problem, Resource, Result, Subject, TagId, fold,
        sync::{self, ACTIVE, Conflict, Key, STATE},
    },
    store::{self, Db, sync::content},
};

/// What is left after so many waits for the next sync.
const MOST_ROUNDS: usize = 100;
const CAPTURED_AT_ONCE: usize = 10_000;

/// It is given a thing and its id, and says whether it did anything.
type Step<S> = fn(&mut S, Entry, u32) -> Result<bool>;

impl Syncing<'_, '_> {
    pub fn settle(&mut self) -> Result<()> {
        let steps: [Step<Self>; 5] = [
            Self::remove,
            Self::choose_default,
            Self::keep_in_use,
            Self::claim_names,
            Self::break_cycle,
        ];
        'rounds: for _ in 0..MOST_ROUNDS {
            let keys = self.unsettled(false)?;
            keys.iter().try_for_each(|key| self.refresh(key))?;
            let keys = self.unsettled(false)?;
            for step in steps {
                let mut has_acted = false;
                for key in &keys {
                    if let Some(id) = store::sync::row_of_key(self.db, key)? {
                        let entry = self.load(key)?;
                        has_acted |= step(self, entry, id)?;
                    }
                }
                if has_acted {
                    continue 'rounds;
                }
            }
            break;
        }
        let posts = self.unsettled(true)?;
        self.settle_families(posts)?;
        self.edit.resume_limits()
    }

    fn unsettled(&mut self, of_posts: bool) -> Result<Vec<Key>> {
        for _ in 0..MOST_ROUNDS {
            if !self.capture(CAPTURED_AT_ONCE)? {
                break;
            }
        }
        let mut keys = store::sync::waiting(self.db, store::sync::SETTLING, None, u32::MAX)?;
        keys.retain(|key| key.is_post() == of_posts);
        Ok(keys)
    }

    /// Merges a thing into its heir, or deletes it if nothing has it any more.
    fn remove(&mut self, entry: Entry, id: u32) -> Result<bool> {
        let (db, kind, key) = (self.db, entry.kind, entry.key.clone());
        if entry.is_active() {
            return Ok(false);
        }
        let heir = heir(db, &key, entry.record.facts.get(STATE))?.map(|(_, id)| id);
        if heir.is_none() && content::is_in_use(db, kind, id)? {
            return Ok(false);
        }
        self.show(entry)?;
        let edit = &*self.edit;
        let outcome = store::sync::attempt(db, || match (kind, heir) {
            (Resource::Tag, Some(heir)) => edit
                .merge_tag(TagId(id), TagId(heir), MergedNames::Drop)
                .map(drop),
            (Resource::Tag, None) => edit.delete_tag(TagId(id)),
            (Resource::Pool, Some(heir)) => edit.merge_pool(PoolId(id), PoolId(heir)),
            (Resource::Pool, None) => edit.delete_pool(PoolId(id)),
            _ => {
                let category = store::category::get(db, CategoryId(id))?;
                let heir = heir.map_or(category.id, CategoryId);
                if category.is_default {
                    store::category::set_default(db, category.kind, heir)?;
                }
                store::category::move_members(db, &category, heir)?;
                edit.remove_category(&category)
            }
        })?;
        match outcome {
            Err(error) if error.problem == Problem::Cycle => Ok(false),
            other => {
                other?;
                self.receipt.tally.others += 1;
                self.refresh(&key).map(|()| true)
            }
        }
    }

    /// A thing that was deleted elsewhere stays if this side has put it to use.
    fn keep_in_use(&mut self, entry: Entry, id: u32) -> Result<bool> {
        let key = entry.key.clone();
        if entry.is_active() {
            return Ok(false);
        }
        if !self.remove(entry, id)? {
            let entry = self.load(&key)?;
            (self.edit).stop_suspended_limits(named::thing(entry.kind), id)?;
            self.overrule(entry, STATE, ACTIVE.into())?;
        }
        Ok(true)
    }

    /// Changes a fact, and reports the value that it had.
    fn overrule(&mut self, mut entry: Entry, name: &str, value: Value) -> Result<()> {
        let conflict = Conflict::new(&entry.key, name, &value, entry.record.facts.get(name));
        entry.set(name, value);
        self.show(entry)?;
        self.report(conflict)
    }

    fn choose_default(&mut self, entry: Entry, id: u32) -> Result<bool> {
        let kind = named::category_kind(entry.kind);
        let present = store::category::default(self.db, kind)?.id.0;
        let is_claimant = |it: &Entry| it.is_active() && !it.record.facts.get("default").is_null();
        if entry.kind != kind.resource() || present == id || !is_claimant(&entry) {
            return Ok(false);
        }
        let rival = self.load_row(entry.kind, present)?;
        if is_claimant(&rival) && rival.key > entry.key {
            self.overrule(entry, "default", Value::Null)?;
            return Ok(true);
        }
        if is_claimant(&rival) {
            self.overrule(rival, "default", Value::Null)?;
        }
        store::category::set_default(self.db, kind, CategoryId(id))?;
        Ok(true)
    }

    fn load_row(&mut self, kind: Resource, id: u32) -> Result<Entry> {
        let key = self.key_of(kind, id)?;
        let absent = || Problem::NotFound.of(Subject::Library, format!("There is no {kind} {id}."));
        self.load(&key.ok_or_else(absent)?)
    }

    /// Gets a name that another thing has. If both are to have it they are one thing, unless it is
    /// only an alias of each.
    fn claim_names(&mut self, entry: Entry, id: u32) -> Result<bool> {
        let wanted = entry.record.facts.values();
        for (place, name) in names_in(&wanted).into_iter().enumerate() {
            let holder = named::owner(self.db, entry.kind, name)?.filter(|&it| it != id);
            let Some(holder) = holder.filter(|_| entry.is_active()) else {
                continue;
            };
            let (rival, folded) = (self.load_row(entry.kind, holder)?, fold(name));
            let rivals_names = rival.record.facts.values();
            let rivals_place = (names_in(&rivals_names).iter()).position(|it| fold(it) == folded);
            let is_first = entry.key < rival.key;
            match (place, rivals_place) {
                _ if !rival.is_active() => continue,
                (_, None) => self.take_name(rival, holder, &folded)?,
                (1.., Some(1..)) => {
                    let loser = if is_first { rival } else { entry };
                    self.overrule(loser, &format!("alias:{folded}"), Value::Null)?;
                }
                (0, Some(0)) if is_first => self.unite(rival, entry)?,
                (1.., Some(0)) => self.unite(rival, entry)?,
                _ => self.unite(entry, rival)?,
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Takes a name from a thing that kept it only because its own is taken, as in a swap.
    fn take_name(&mut self, mut holder: Entry, id: u32, folded: &str) -> Result<()> {
        let mut names = named::names(self.db, holder.kind, id)?;
        names.retain(|name| fold(name) != folded);
        names.extend(names.is_empty().then(named::stand_in_name));
        match holder.kind {
            Resource::Tag => self.edit.rename(TagId(id), &names, Subject::Tag)?,
            Resource::Pool => self.edit.rename(PoolId(id), &names, Subject::Pool)?,
            _ => {
                let before = store::category::get(self.db, CategoryId(id))?;
                let mut after = before.clone();
                after.name = names.swap_remove(0);
                self.edit.change_category(&before, &after)?;
            }
        }
        holder.present = self.read_named(holder.kind, id)?;
        self.show(holder)
    }

    /// Has one thing merged into another, which gains its names and what else it lacks.
    fn unite(&mut self, mut from: Entry, mut into: Entry) -> Result<()> {
        let (given, own) = (from.record.facts.values(), into.record.facts.values());
        let own_names = Vec::from_iter(names_in(&own).into_iter().map(fold));
        for name in names_in(&given) {
            if !own_names.contains(&fold(name)) {
                into.set(&format!("alias:{}", fold(name)), name);
            }
        }
        let mut conflicts = Vec::new();
        for name in ["description", "category", "colour"] {
            match (given.get(name), own.get(name)) {
                (Some(value), None) => into.set(name, value.clone()),
                (Some(lost), Some(kept)) if lost != kept => {
                    conflicts.push(Conflict::new(&into.key, name, kept, lost));
                }
                _ => {}
            }
        }
        from.set(STATE, into.key.0.as_str());
        let key = from.key.clone();
        self.show(into)?;
        self.show(from)?;
        let (from, id) = (self.load(&key)?, store::sync::row_of_key(self.db, &key)?);
        if !self.remove(from, id.unwrap_or_default())? {
            // Merging them would close a cycle of implications, so the name stays apart.
            let mut from = self.load(&key)?;
            from.set(STATE, ACTIVE);
            for (alias, _) in sync::items(&given, "alias") {
                from.set(&format!("alias:{alias}"), Value::Null);
            }
            let name = format!("{}_(2)", names_in(&given).first().unwrap_or(&""));
            self.overrule(from, "name", name.into())?;
        }
        conflicts.into_iter().try_for_each(|it| self.report(it))
    }

    /// Of the implications that would form a cycle, drops the one with the last keys.
    fn break_cycle(&mut self, entry: Entry, id: u32) -> Result<bool> {
        let wanted = entry.record.facts.values();
        for (implied, _) in sync::items(&wanted, LinkKind::Implication.as_str()) {
            let implied = Key(implied.to_owned());
            let Some(start) = store::sync::row_of_key(self.db, &implied)? else {
                continue;
            };
            let path = implications_between(self.db, TagId(start), TagId(id))?;
            let mut last = (entry.key.clone(), implied);
            for &[from, to] in &path {
                let from = self.key_of(Resource::Tag, from.0)?;
                if let Some(link) = from.zip(self.key_of(Resource::Tag, to.0)?) {
                    last = last.max(link);
                }
            }
            if !path.is_empty() {
                let loser = self.load(&last.0)?;
                let name = format!("{}:{}", LinkKind::Implication, last.1.0);
                self.overrule(loser, &name, Value::Null)?;
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// What a thing in this state was merged into, also if that was merged in turn, with its id.
pub fn heir(db: &Db, of: &Key, state: &Value) -> Result<Option<(Key, u32)>> {
    let (mut passed, mut state) = (vec![of.clone()], state.clone());
    while let Some(key) = sync::target(STATE, &state) {
        if passed.contains(&key) || key.kind() != of.kind() {
            return Ok(None);
        }
        let record = store::sync::find(db, &key)?.unwrap_or_default();
        state = record.facts.get(STATE).clone();
        passed.push(key);
    }
    match passed.pop().filter(|key| key != of) {
        Some(key) => Ok(store::sync::row_of_key(db, &key)?.map(|id| (key, id))),
        None => Ok(None),
    }
}

/// The links of a chain of implications from one tag to another. None if there is no such chain.
fn implications_between(db: &Db, start: TagId, end: TagId) -> Result<Vec<[TagId; 2]>> {
    let (mut reached_from, mut edge) = (HashMap::new(), vec![start]);
    while !edge.is_empty() {
        for (from, kind, to) in store::tag::links(db, &std::mem::take(&mut edge))? {
            if kind == LinkKind::Implication && !reached_from.contains_key(&to) {
                reached_from.insert(to, from);
                edge.push(to);
            }
        }
    }
    let (mut path, mut to) = (Vec::new(), end);
    while let Some(from) = reached_from.remove(&to) {
        path.push([from, to]);
        to = from;
    }
    Ok(path)
}
