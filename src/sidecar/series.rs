//! What gallery-dl says of a file as one of several: its pool, its parent, its pixiv work, or an
//! ugoira's frames.

use serde_json::Value;

use super::json::{number, strings_at};
use crate::model::{PoolPlace, SitePost, underscored};

pub const PARENT_FIELDS: &[&str] = &["/parent_id", "/relationships/parent_id", "/parent/id"];
/// In characters.
const LONGEST_TITLE: usize = 60;

/// The pool is named `Title_(site_12)`, since many works share a title.
pub fn pool_place(json: &Value, site: &str) -> Option<PoolPlace> {
    let first = |fields: &[&str]| fields.iter().find_map(|it| strings_at(json, it).next());
    let pages = number(&json["count"]).or(number(&json["page_count"]));
    let (id, title) = if json["subcategory"] == "pool" {
        (
            first(&["/pool/id", "/pool"])?,
            first(&["/pool/name", "/pool/name_en", "/pool_name"]),
        )
    } else if site == "pixiv" && pages > Some(1.0) && json["type"] != "ugoira" {
        (first(&["/id"])?, first(&["/title"]))
    } else {
        return None;
    };
    let title = String::from_iter(title.unwrap_or_default().chars().take(LONGEST_TITLE));
    let named = |title: &str| underscored(&format!("{title} ({site} {id})")).parse().ok();
    Some(PoolPlace {
        name: named(&title).or_else(|| named(""))?,
        category: None,
        position: number(&json["num"]).map(|it| it as u32),
    })
}

/// `address` has `{/id}` where a post's number stands, if the site's is known.
pub fn site_post(json: &Value, site: &str, address: &str) -> Option<SitePost> {
    let address_at = |field: &str| {
        let id = strings_at(json, field).find(|it| !["", "0", "false"].contains(&it.trim()))?;
        Some(match address.contains("{/id}") {
            true => address.replace("{/id}", id.trim()),
            false => format!("{site}:{}", id.trim()),
        })
    };
    Some(SitePost {
        address: address_at("/id")?,
        parent: PARENT_FIELDS.iter().find_map(|field| address_at(field)),
    })
}

/// In milliseconds.
pub fn frame_times(json: &Value) -> Option<Vec<u32>> {
    let frames = json["frames"].as_array()?.iter();
    frames
        .map(|it| Some(number(&it["delay"])? as u32))
        .collect()
}
