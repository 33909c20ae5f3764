//! The names of facts, and which of two concurrent values is kept.
//!
//! A fact is named by its kind alone, as `safety` is, or by its kind and an item, as `tag:cat` is.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use super::{Conflict, Key, Values, facts::stamp_of};
use crate::model::{DateSource, Precision, Safety, Taken, Time};

/// [`ACTIVE`], [`REMOVED`], or the key of the tag or pool that the thing was merged into.
pub const STATE: &str = "state";
pub const ACTIVE: &str = "active";
pub const REMOVED: &str = "removed";
/// The order of a pool: how often it was rearranged, and the starts of its posts' hashes.
pub const MEMBERS: &str = "members";

/// Kinds that no person sets by itself, so that a difference in one is no conflict.
const QUIET: &[&str] = &[
    "archived time",
    "cover",
    "created",
    "family",
    "modified",
    "order",
    "position",
    "spelling",
    "uploader",
];

/// A fact's kind and its item.
pub fn split(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or((name, ""))
}

pub fn is_quiet(name: &str) -> bool {
    QUIET.contains(&split(name).0)
}

/// The other thing that a fact is about.
pub fn target(name: &str, value: &Value) -> Option<Key> {
    match split(name) {
        ("tag" | "pool", _) => Key::parse(name),
        ("related" | "unrelated" | "implication" | "suggestion", item) => Key::parse(item),
        (STATE | "category" | "king" | "family" | "cover", _) => Key::parse(value.as_str()?),
        _ => None,
    }
}

/// The user that a fact is about, in lower case.
pub fn user<'a>(name: &'a str, value: &'a Value) -> Option<&'a str> {
    let user = match split(name) {
        ("favourite" | "vote", user) => user,
        ("comment vote", item) => item.split_once(' ')?.0,
        ("comment", _) => value[0].as_str()?,
        ("uploader" | "private", _) => value.as_str()?,
        _ => return None,
    };
    Some(user).filter(|it| !it.is_empty())
}

/// Adds facts of one kind, and one more for their order.
pub fn insert_in_order(values: &mut Values, kind: &str, items: Vec<(String, Value)>) {
    if items.len() > 1 {
        let order = items.iter().map(|(item, _)| stamp_of(item)).collect();
        values.insert(format!("order:{kind}"), order);
    }
    values.extend((items.into_iter()).map(|(item, value)| (format!("{kind}:{item}"), value)));
}

/// The items of one kind, with their values. Those that the order lacks come last.
pub fn items<'a>(values: &'a Values, kind: &str) -> Vec<(&'a str, &'a Value)> {
    let of_kind = values.range(format!("{kind}:")..format!("{kind};"));
    let mut items = Vec::from_iter(of_kind.map(|(name, value)| (split(name).1, value)));
    if let Some(Value::Array(order)) = values.get(&format!("order:{kind}")) {
        let place = |stamp| order.iter().position(|it| *it == stamp);
        items.sort_by_cached_key(|(item, _)| place(stamp_of(item)).unwrap_or(usize::MAX));
    }
    items
}

pub fn taken_as_value(it: Taken) -> Value {
    json!([it.instant.0, it.offset, it.source as u8, it.precision as u8])
}

pub fn taken_from(value: &Value) -> Option<Taken> {
    let (instant, offset, source, precision): (i64, Option<i32>, usize, usize) =
        serde::Deserialize::deserialize(value).ok()?;
    Some(Taken {
        instant: Time(instant),
        offset,
        source: *DateSource::ALL.get(source)?,
        precision: *Precision::ALL.get(precision)?,
    })
}

/// The value to keep, and the one to report as lost. It errs towards keeping and towards privacy.
pub(super) fn resolve(name: &str, a: &Value, b: &Value) -> (Value, Option<Value>) {
    let strength = |value: &Value| {
        let rank = match (split(name).0, value) {
            (STATE, _) => i64::from(value != REMOVED) + i64::from(target(name, value).is_some()),
            ("safety", _) => (Safety::ALL.iter().position(|it| value == it.as_str()))
                .map_or(0, |place| place as i64),
            ("taken", _) => value[2].as_i64().unwrap_or(0),
            (MEMBERS, _) => value[0].as_i64().unwrap_or(0),
            ("created" | "modified", _) => value.as_i64().unwrap_or(0).saturating_neg(),
            _ => value.as_i64().unwrap_or(0),
        };
        let text = value.to_string();
        (!value.is_null(), rank, text.len(), text)
    };
    let (kept, lost) = match strength(a) > strength(b) {
        true => (a, b),
        false => (b, a),
    };
    if name != MEMBERS {
        return (kept.clone(), Some(lost.clone()).filter(|_| !is_quiet(name)));
    }
    let (first, second) = (texts(&kept[1]), texts(&lost[1]));
    let is_lost = lost[0] != 0 && !is_in_one_order(&first, &second);
    (
        json!([kept[0], woven(&first, &second)]),
        is_lost.then(|| lost.clone()),
    )
}

pub fn texts(list: &Value) -> Vec<&str> {
    let items = list.as_array().into_iter().flatten();
    items.filter_map(Value::as_str).collect()
}

/// The value of [`MEMBERS`] after a pool's list changed from `before` to `after`. Members that this
/// library lacks keep their places.
pub fn members_after_edit(kept: &Value, before: &Value, after: &Value) -> Value {
    let (before, after) = (texts(before), texts(after));
    let moves = kept[0].as_u64().unwrap_or(0);
    let had: HashSet<_> = before.iter().collect();
    let mut elsewhere = texts(&kept[1]);
    let has: HashSet<_> = after.iter().collect();
    elsewhere.retain(|it| has.contains(it) || !had.contains(it));
    match is_in_one_order(&before, &after) && is_in_one_order(&elsewhere, &after) {
        true => json!([moves, woven(&elsewhere, &after)]),
        false => json!([moves.saturating_add(1), woven(&after, &elsewhere)]),
    }
}

/// Whether the items that both lists have come in the same order.
fn is_in_one_order(a: &[&str], b: &[&str]) -> bool {
    let [in_a, in_b] = [a, b].map(|list| list.iter().collect::<HashSet<_>>());
    (a.iter().filter(|it| in_b.contains(it))).eq(b.iter().filter(|it| in_a.contains(it)))
}

/// `list`, with each item that only `other` has in front of the item that follows it there.
fn woven<'a>(list: &[&'a str], other: &[&'a str]) -> Vec<&'a str> {
    let mut in_front: HashMap<_, _> = list.iter().map(|&it| (it, Vec::new())).collect();
    let mut extra = Vec::new();
    for &item in other {
        match in_front.get_mut(item) {
            Some(items) => items.append(&mut extra),
            None => extra.push(item),
        }
    }
    let mut all = Vec::new();
    for &item in list {
        all.extend(in_front.remove(item).into_iter().flatten().chain([item]));
    }
    all.append(&mut extra);
    all
}

impl Conflict {
    pub fn new(key: &Key, name: &str, kept: &Value, lost: &Value) -> Self {
        let (kind, item) = split(name);
        let text = |value: &Value| match (kind, value) {
            ("safety", Value::Null) => Safety::default().to_string(),
            (_, Value::Null) => "none".to_owned(),
            (_, Value::Bool(_)) => "present".to_owned(),
            ("private", _) => "private".to_owned(),
            ("taken", _) => taken_from(value).map_or(String::new(), |it| it.to_string()),
            ("comment", _) => value[1].as_str().unwrap_or_default().to_owned(),
            (MEMBERS, _) => texts(&value[1]).join(" "),
            (_, Value::String(text)) => match (kind, target(name, value)) {
                (STATE, Some(heir)) => format!("merged into {heir}"),
                (_, Some(other)) => other.to_string(),
                _ => text.clone(),
            },
            (_, Value::Array(_)) if kind == "note" => texts(value).join(" / "),
            _ => value.to_string(),
        };
        let item = Key::parse(item).map_or(item.to_owned(), |key| key.name().to_owned());
        Self {
            key: key.clone(),
            fact: match kind {
                MEMBERS => "order".to_owned(),
                "comment" | "note" => kind.to_owned(),
                _ => format!("{kind} {item}").trim_end().to_owned(),
            },
            kept: text(kept),
            lost: text(lost),
        }
    }
}
