//! JSON sidecars from gallery-dl, read by the table of sites, and plain ones.

use std::borrow::Cow;
use std::collections::HashSet;

use serde_json::Value;

use super::{
    MOST_TAGS, Parsed, filled,
    sites::{self, CATEGORIES, SOURCE_FIELDS, Site, TAG_FIELDS, look_up},
    tag, tag_in, text,
};
use crate::model::{Annotations, ForeignTag, Note};

/// Where an object in a list keeps its text.
const NAME_FIELDS: &[&str] = &["/name", "/names/0", "/tag", "/tag_name", "/val"];
/// Gelbooru and its kin give tags as they stand in a page.
const ENTITIES: &[(&str, &str)] = &[
    ("&#039;", "'"),
    ("&quot;", "\""),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&amp;", "&"),
];

/// A parsed value takes up to a hundred times the room of its text.
const MOST_VALUES: usize = 100_000;

pub fn parse(text: &str) -> Result<Value, String> {
    if memchr::memchr3_iter(b',', b'[', b'{', text.as_bytes())
        .nth(MOST_VALUES)
        .is_some()
    {
        return Err(format!("has more than the limit of {MOST_VALUES} values"));
    }
    serde_json::from_str(text).map_err(|error| format!("is not valid JSON: {error}"))
}

pub fn read(json: &Value) -> Parsed {
    match json {
        Value::Object(_) => Ok(read_post(json)),
        Value::Array(_) => {
            let mut tags = Tags::new(sites::site("").0);
            tags.add(json, "");
            Ok(Annotations {
                tags: tags.finish(),
                ..Annotations::default()
            })
        }
        _ => Err("holds neither a list of tags nor an object".to_owned()),
    }
}

fn read_post(json: &Value) -> Annotations {
    let site_name = json.get("category").and_then(Value::as_str);
    let (site, address) = sites::site(site_name.unwrap_or_default());
    let at = |fields: &'static [&str]| fields.iter().flat_map(|field| strings_at(json, field));

    // Away from the boorus, gallery-dl's `source` may be the name of an app.
    let is_source = |line: &&str| site.is_booru || site_name.is_none() || text::is_url(line);
    let mut sources = Vec::new();
    for field in at(SOURCE_FIELDS) {
        for line in text::lines(&field).filter(is_source) {
            if line.split(' ').all(text::is_url) {
                sources.extend(line.split(' ').map(str::to_owned));
            } else {
                sources.push(line.to_owned());
            }
        }
    }
    sources.extend(fill_in(address, json).filter(|url| text::is_url(url)));

    let description: Vec<String> = at(site.description)
        .filter_map(|part| filled(&part))
        .collect();
    Annotations {
        tags: post_tags(json, site),
        safety: at(site.rating)
            .filter_map(|rating| site.safety(&rating))
            .max(),
        sources,
        description: filled(&description.join("\n\n")),
        notes: notes(json),
        ..Annotations::default()
    }
}

fn post_tags(json: &Value, site: &Site) -> Vec<ForeignTag> {
    let mut tags = Tags::new(site);
    for (key, value) in json.as_object().into_iter().flatten() {
        let kind = key
            .strip_prefix("tags_")
            .or(key.strip_prefix("tag_string_"));
        if let Some(kind) = kind.filter(|_| value.is_string() || value.is_array()) {
            tags.add(value, kind);
        }
    }
    for (field, category) in site.categorised {
        strings_at(json, field).for_each(|name| tags.push(&name, category));
    }
    for value in TAG_FIELDS.iter().filter_map(|field| json.pointer(field)) {
        match value {
            Value::Object(by_kind) => by_kind.iter().for_each(|(kind, list)| tags.add(list, kind)),
            list => tags.add(list, ""),
        }
        // The later fields repeat the first in another form.
        if value.as_array().is_some_and(|list| !list.is_empty()) {
            break;
        }
    }
    tags.finish()
}

/// Tags as they are met. Most sites list a tag twice: with its category, and among all.
struct Tags<'a> {
    site: &'a Site,
    categorised: Vec<(&'static str, String)>,
    plain: Vec<String>,
}

impl<'a> Tags<'a> {
    fn new(site: &'a Site) -> Self {
        Self {
            site,
            categorised: Vec::new(),
            plain: Vec::new(),
        }
    }

    /// Adds a list, or a string of several tags.
    fn add(&mut self, list: &Value, kind: &str) {
        match list {
            Value::String(all) if self.site.is_booru => {
                let all = ENTITIES
                    .iter()
                    .fold(all.clone(), |all, (from, to)| all.replace(from, to));
                text::items(&all, &[' ', '\n']).for_each(|name| self.push(name, kind));
            }
            Value::String(all) => {
                let separator = ['\n', ',']
                    .into_iter()
                    .find(|&mark| all.trim().contains(mark));
                text::items(all, &[separator.unwrap_or(' ')])
                    .for_each(|name| self.push(name, kind));
            }
            Value::Array(items) => {
                for item in items.iter().take(MOST_TAGS + 1) {
                    let own_kind = ["category", "type"]
                        .iter()
                        .find_map(|key| item[key].as_str());
                    if let Some(name) = text_of(item).filter(|_| !item.is_boolean()) {
                        self.push(&name, own_kind.unwrap_or(kind));
                    }
                }
            }
            _ => {}
        }
    }

    fn push(&mut self, name: &str, kind: &str) {
        let (kind, name) = match name.split_once(':') {
            Some((prefix, name)) if self.site.has_kind_prefixes && kind.is_empty() => {
                (prefix, name)
            }
            _ => (kind, name.strip_prefix(self.site.tag_mark).unwrap_or(name)),
        };
        match look_up(CATEGORIES, kind) {
            Some(category) => self.categorised.push((category, name.to_owned())),
            None => self.plain.push(name.to_owned()),
        }
    }

    fn finish(self) -> Vec<ForeignTag> {
        // Sankaku spells a tag one way in each list.
        let key = |name: &str| name.to_lowercase().replace(' ', "_");
        let mut seen: HashSet<String> = self.categorised.iter().map(|it| key(&it.1)).collect();
        let plain = self.plain.iter().filter(|name| seen.insert(key(name)));
        let categorised = self.categorised.iter();
        categorised
            .filter_map(|(category, name)| tag_in(category, name))
            .chain(plain.filter_map(|name| tag(name)))
            .collect()
    }
}

/// The boorus' notes are rectangles, in pixels.
fn notes(json: &Value) -> Vec<Note> {
    let measure = |fields: [&str; 3]| fields.iter().find_map(|field| number(json.pointer(field)?));
    let note = |note: &Value| {
        let width = measure(["/image_width", "/file/width", "/width"])?;
        let height = measure(["/image_height", "/file/height", "/height"])?;
        let [x, y, across, down] = ["x", "y", "width", "height"].map(|key| number(&note[key]));
        let [left, right] = [x?, x? + across?].map(|x| (x / width).clamp(0.0, 1.0));
        let [top, bottom] = [y?, y? + down?].map(|y| (y / height).clamp(0.0, 1.0));
        let note = Note {
            polygon: vec![[left, top], [right, top], [right, bottom], [left, bottom]],
            text: filled(note["body"].as_str()?)?,
        };
        note.validate().is_ok().then_some(note)
    };
    let all = json["notes"].as_array().into_iter().flatten();
    all.filter(|it| it["is_active"] != false)
        .filter_map(note)
        .collect()
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}

/// Replaces each `{pointer}` with that field. `None` if one is absent.
fn fill_in(template: &str, json: &Value) -> Option<String> {
    let parts = template.split(['{', '}']).enumerate();
    parts
        .map(|(index, part)| match index % 2 {
            0 => Some(Cow::Borrowed(part)),
            _ => text_of(json.pointer(part)?),
        })
        .collect()
}

/// A field as text, or each of its items if it is a list.
pub fn strings_at<'a>(
    json: &'a Value,
    field: &str,
) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
    let items = match json.pointer(field) {
        Some(Value::Array(items)) => items.as_slice(),
        Some(one) => std::slice::from_ref(one),
        None => &[],
    };
    items.iter().take(MOST_TAGS + 1).filter_map(text_of)
}

fn text_of(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(Cow::Borrowed(text)),
        // Some programs write 12 as 12.0.
        Value::Number(number) if number.is_f64() => number.as_f64().map(|it| it.to_string().into()),
        Value::Number(_) | Value::Bool(_) => Some(Cow::Owned(value.to_string())),
        Value::Object(_) => {
            let name = NAME_FIELDS
                .iter()
                .find_map(|field| value.pointer(field)?.as_str());
            name.map(Cow::Borrowed)
        }
        Value::Null | Value::Array(_) => None,
    }
}
