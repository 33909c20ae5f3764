//! Decisions on duplicates. A post's facts name its king, its family and the unrelated families, and
//! the groups are made again from the facts of all the posts that these link.

use std::collections::BTreeMap;

use serde_json::Value;

use super::records::{Syncing, differences, id_of};
use crate::{
    model::{
        PostId, Result,
        sync::{self, Key, Values},
    },
    store::{self, duplicates, sync::content},
};

type Posts = BTreeMap<Key, (PostId, Values)>;

pub fn is_decision(name: &str) -> bool {
    matches!(sync::split(name).0, "king" | "family" | "unrelated")
}

/// The posts here that a post's facts of some kinds name.
fn linked<'a>(posts: &'a Posts, key: &Key, kinds: &[&str]) -> Vec<&'a Key> {
    let facts = posts[key].1.iter();
    let facts = facts.filter(|(name, _)| kinds.contains(&sync::split(name).0));
    let targets = facts.filter_map(|(name, value)| sync::target(name, value));
    let found = targets.filter_map(|it| posts.get_key_value(&it));
    found.map(|(key, _)| key).collect()
}

/// Where kings name each other in a circle, the first of them.
fn king<'a>(posts: &'a Posts, key: &'a Key) -> &'a Key {
    let (mut passed, mut last) = (vec![key], key);
    while let Some(&next) = linked(posts, last, &["king"]).first() {
        if let Some(start) = passed.iter().position(|&it| it == next) {
            return passed[start..].iter().copied().min().unwrap_or(next);
        }
        passed.push(next);
        last = next;
    }
    last
}

/// For each post, the first of its family.
fn families(posts: &Posts) -> BTreeMap<&Key, &Key> {
    let mut first: BTreeMap<_, _> = posts.keys().map(|key| (key, key)).collect();
    let mut is_changed = true;
    while std::mem::take(&mut is_changed) {
        for key in posts.keys() {
            for other in linked(posts, key, &["king", "family"]) {
                let least = first[key].min(first[other]);
                is_changed |= first[key] != first[other];
                first.extend([(key, least), (other, least)]);
            }
        }
    }
    first
}

impl Syncing<'_, '_> {
    pub fn settle_families(&mut self, unsettled: Vec<Key>) -> Result<()> {
        let posts = self.linked_posts(unsettled)?;
        let (db, first) = (self.db, families(&posts));
        content::clear_families(db, &Vec::from_iter(posts.values().map(|it| it.0)))?;
        let mut members = BTreeMap::<_, Vec<_>>::new();
        for (key, &(id, _)) in &posts {
            let king = posts[king(&posts, key)].0;
            members.entry(first[key]).or_default().push([id, king]);
            if king != id {
                duplicates::drop_pairs_of(db, id)?;
            }
        }
        (members.values()).try_for_each(|family| content::add_family(db, family))?;
        for (key, &(id, _)) in &posts {
            for other in linked(&posts, key, &["unrelated"]) {
                let other = duplicates::family(db, posts[other].0)?;
                duplicates::set_unrelated(db, duplicates::family(db, id)?, other)?;
            }
        }
        // The facts come to say the same as the rows, in the same words.
        for (key, (_, wanted)) in &posts {
            let mut entry = self.load(key)?;
            let (present, facts) = (entry.present.clone(), entry.record.facts.values());
            for (name, old, new) in differences(&facts, &present.unwrap_or_default()) {
                if is_decision(name)
                    && sync::target(name, old).is_none_or(|it| posts.contains_key(&it))
                {
                    entry.set(name, new.clone());
                }
            }
            self.show(entry)?;
            for (name, value) in wanted {
                let other = sync::target(name, value);
                let is_overruled = match (sync::split(name).0, other.and_then(|it| first.get(&it)))
                {
                    ("king", Some(_)) => king(&posts, key) == key,
                    ("unrelated", Some(&family)) => family == first[key],
                    _ => false,
                };
                if is_overruled {
                    self.report(sync::Conflict::new(key, name, &Value::Null, value))?;
                }
            }
        }
        Ok(())
    }

    /// These posts and all that decisions link them with, here or in their facts.
    fn linked_posts(&mut self, mut keys: Vec<Key>) -> Result<Posts> {
        let mut posts = Posts::new();
        while let Some(key) = keys.pop() {
            if !posts.contains_key(&key)
                && key.is_post()
                && let Some(id) = id_of(self.db, &key)?.map(PostId)
            {
                let mut values = self.load(&key)?.record.facts.values();
                values.retain(|name, _| is_decision(name));
                keys.extend((values.iter()).filter_map(|(name, value)| sync::target(name, value)));
                for other in content::kinsfolk(self.db, id)? {
                    keys.extend(store::sync::key_of_post(self.db, other)?);
                }
                posts.insert(key, (id, values));
            }
        }
        Ok(posts)
    }
}
