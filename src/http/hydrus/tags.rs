//! The routes that clean, add, delete, suggest and relate tags, and that keep the favourite ones.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, de::IgnoredAny};

use super::{
    call::Call,
    common::require_my_tags,
    parameters::{Hex, missing, wrong},
    reply::Reply,
    services::{self, Services},
};
use crate::{
    library::{FavoritesEdit, Retagging},
    model::{Result, Service, Spelling, name_key},
    search::Counting,
};

const ADD: &str = "0";
const DELETE: &str = "1";

/// Tags as Hydrus lists them: each once, with runs of digits in the order of their numbers.
pub fn in_order<T: AsRef<str>>(tags: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut tags = Vec::from_iter(tags);
    tags.sort_by_cached_key(|tag| name_key(tag.as_ref().as_ref()));
    tags.dedup_by(|a, b| a.as_ref() == b.as_ref());
    tags
}

/// As in Hydrus, a tag of which cleaning leaves nothing is passed over.
fn cleaned(tags: impl IntoIterator<Item = String>) -> Vec<Spelling> {
    tags.into_iter()
        .filter_map(|tag| Spelling::clean(&tag))
        .collect()
}

#[derive(Serialize, Deserialize)]
struct Tags<T> {
    tags: Vec<T>,
}

pub fn clean(call: &mut Call) -> Result<Reply> {
    let Tags { tags } = call.input()?;
    call.reply(&Tags {
        tags: in_order(cleaned(tags)),
    })
}

/// A tag may come with the reason for a petition, which only a repository wants.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a tag, or a tag and a reason")]
enum Reasoned {
    Bare(String),
    WithReason(String, IgnoredAny),
}

#[derive(Deserialize)]
struct Changes {
    service_keys_to_tags: Option<BTreeMap<Hex, Vec<String>>>,
    service_keys_to_actions_to_tags: Option<BTreeMap<Hex, BTreeMap<String, Vec<Reasoned>>>>,
    override_previously_deleted_mappings: Option<bool>,
    create_new_deleted_mappings: Option<bool>,
}

pub fn add(call: &mut Call) -> Result<Reply> {
    let files = call.files()?;
    let changes: Changes = call.input()?;
    let (plain, by_action) = (
        changes.service_keys_to_tags,
        changes.service_keys_to_actions_to_tags,
    );
    if plain.is_none() && by_action.is_none() {
        return Err(missing("service_keys_to_tags"));
    }
    let mut retagging = Retagging {
        add: Vec::new(),
        delete: Vec::new(),
        overrides_deletions: changes.override_previously_deleted_mappings.unwrap_or(true),
        records_absent: changes.create_new_deleted_mappings.unwrap_or(true),
    };
    for (service, tags) in plain.unwrap_or_default() {
        require_my_tags(&service)?;
        retagging.add.extend(cleaned(tags));
    }
    let by_action = by_action.unwrap_or_default();
    let may_move = by_action.len() > 1;
    for (service, actions) in by_action {
        require_my_tags(&service)?;
        for (action, tags) in actions {
            let tags = tags.into_iter().map(|tag| match tag {
                Reasoned::Bare(tag) | Reasoned::WithReason(tag, _) => tag,
            });
            match action.as_str() {
                ADD => retagging.add.extend(cleaned(tags)),
                DELETE => retagging.delete.extend(cleaned(tags)),
                _ => {
                    let cause = "a local tag service takes only the actions 0 (add) and 1 (delete)";
                    return Err(wrong("service_keys_to_actions_to_tags", cause));
                }
            }
        }
    }
    // Moving a tag from "downloader tags" to "my tags" must not take it off.
    let is_moved = |tag: &Spelling| may_move && retagging.add.contains(tag);
    retagging.delete.retain(|tag| !is_moved(tag));
    call.library()
        .retag_files(&call.actor, &files, &retagging)?;
    Ok(Reply::Empty)
}

#[derive(Deserialize)]
struct Typed {
    search: String,
    tag_display_type: Option<DisplayType>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum DisplayType {
    Storage,
    Display,
}

#[derive(Serialize)]
struct Suggestion<'a> {
    value: &'a str,
    count: u64,
}

pub fn search(call: &mut Call) -> Result<Reply> {
    let states = call.file_domain()?.states();
    call.tag_domain("tag_service_key")?;
    let typed: Typed = call.input()?;
    let counting = match typed.tag_display_type {
        Some(DisplayType::Display) => Counting::Displayed,
        Some(DisplayType::Storage) | None => Counting::Stored,
    };
    let (library, key) = (call.library(), call.key()?);
    let found = library.suggest_tags(&call.actor, key, &typed.search, &states, counting)?;
    let tags = found.iter().map(|(tag, count)| Suggestion {
        value: &tag.spelling,
        count: *count,
    });
    call.reply(&Tags {
        tags: tags.collect(),
    })
}

#[derive(Serialize)]
struct Related<'a> {
    /// By tag, and then by the key of its service.
    tags: BTreeMap<Spelling, BTreeMap<String, Family>>,
    services: Services<'a>,
}

#[derive(Serialize)]
struct Family {
    ideal_tag: String,
    siblings: Vec<String>,
    descendants: Vec<String>,
    ancestors: Vec<String>,
}

pub fn relatives(call: &mut Call) -> Result<Reply> {
    let Tags::<Spelling> { tags } = call.input()?;
    let found = call.library().tag_relatives(&call.actor, &tags)?;
    let families = found.into_iter().map(|relatives| {
        let family = Family {
            ideal_tag: relatives.ideal,
            siblings: in_order(relatives.siblings),
            descendants: in_order(relatives.descendants),
            ancestors: in_order(relatives.ancestors),
        };
        BTreeMap::from([(hex::encode(Service::MyTags.key()), family)])
    });
    call.reply(&Related {
        tags: tags.into_iter().zip(families).collect(),
        services: services::describe(&call.rating_services()?),
    })
}

#[derive(Serialize)]
struct Favourites {
    favourite_tags: Vec<String>,
}

pub fn favourites(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    let favourite_tags = in_order(call.library().favorite_tags(&call.actor)?);
    call.reply(&Favourites { favourite_tags })
}

#[derive(Deserialize)]
struct FavouritesChange {
    set: Option<Vec<String>>,
    add: Option<Vec<String>>,
    remove: Option<Vec<String>>,
}

pub fn set_favourites(call: &mut Call) -> Result<Reply> {
    let FavouritesChange { set, add, remove } = call.input()?;
    if set.is_none() && add.is_none() && remove.is_none() {
        return Err(missing("set"));
    }
    let change = FavoritesEdit {
        clear: set.is_some(),
        add: cleaned(set.into_iter().chain(add).flatten()),
        remove: cleaned(remove.unwrap_or_default()),
    };
    let favourite_tags = in_order(call.library().edit_favorite_tags(&call.actor, &change)?);
    call.reply(&Favourites { favourite_tags })
}
