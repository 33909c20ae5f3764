//! JSON sidecars from gallery-dl and yt-dlp, read by the table of sites, and plain ones.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use serde_json::{Value, value::RawValue};

use super::{
    MOST_TAGS, Warning, filled, generated, keywords, merge, series,
    sites::{self, CATEGORIES, SOURCE_FIELDS, Site, TAG_FIELDS, look_up},
    tag, tag_in, text,
};
use crate::model::{Annotations, Extra, ForeignTag, NamedNote, Note, Safety, SitePost};

/// Where an object in a list keeps its text.
const NAME_FIELDS: &[&str] = &["/name", "/names/0", "/tag", "/tag_name", "/val"];
/// Gelbooru and its like give tags as they stand in a page.
const ENTITIES: &[(&str, &str)] = &[
    ("&#039;", "'"),
    ("&quot;", "\""),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&amp;", "&"),
];

/// A parsed value takes up to a hundred times the room of its text.
const MOST_VALUES: usize = 100_000;
/// How deep in other objects a post's fields are looked for. Hydrus lets its user choose the place.
const DEEPEST: usize = 4;
/// The long lists in yt-dlp's files, which say nothing of the video.
const BULK: &[&str] = &[
    "formats",
    "requested_formats",
    "thumbnails",
    "automatic_captions",
    "subtitles",
    "comments",
    "heatmap",
];

pub fn parse(text: &str) -> Result<Value, String> {
    let invalid = |error| format!("is not valid JSON: {error}");
    let is_long = |text: &str| {
        let mut marks = memchr::memchr3_iter(b',', b'[', b'{', text.as_bytes());
        marks.nth(MOST_VALUES).is_some()
    };
    if !is_long(text) {
        return serde_json::from_str(text).map_err(invalid);
    }
    let fields = serde_json::from_str::<BTreeMap<String, &RawValue>>(text).ok();
    let rest = fields.and_then(|mut fields| {
        fields.retain(|name, _| !BULK.contains(&name.as_str()));
        serde_json::to_string(&fields).ok()
    });
    match rest.filter(|it| !is_long(it)) {
        Some(rest) => serde_json::from_str(&rest).map_err(invalid),
        None => Err(format!("has more than the limit of {MOST_VALUES} values")),
    }
}

/// `None` if it has no field that is known here, not even an empty one.
pub fn read(json: Value, warning: &mut Option<Warning>) -> Result<Option<Annotations>, String> {
    match json {
        // Some programs write a list of one post.
        Value::Array(mut list)
            if list.len() == 1 && text_of(&list[0]).is_none() && list[0].is_object() =>
        {
            Ok(read_object(list.remove(0), 0, warning))
        }
        Value::Array(ref list) => {
            let mut tags = Tags::new(sites::site("").0);
            tags.add(&json, "");
            let read = Annotations {
                tags: tags.finish(),
                ..Annotations::default()
            };
            Ok((list.is_empty() || !read.tags.is_empty()).then_some(read))
        }
        Value::Object(_) => Ok(read_object(json, 0, warning)),
        _ => Err("holds neither a list of tags nor an object".to_owned()),
    }
}

/// Reads an object as a post, and the objects in it too unless it has tags or a known writer.
fn read_object(json: Value, depth: usize, warning: &mut Option<Warning>) -> Option<Annotations> {
    let Value::Object(fields) = json else {
        return None;
    };
    let lower = |(name, value): (String, Value)| (name.trim().to_lowercase(), value);
    let json = Value::Object(fields.into_iter().map(lower).collect());
    let mut read = read_post(&json, warning);
    if read.description.is_none() {
        merge(&mut read, generated::read_json(&json).unwrap_or_default());
    }
    let has_tags = TAG_FIELDS.iter().any(|it| json.pointer(it).is_some());
    let is_whole = has_tags || site_name(&json).is_some() || depth == DEEPEST;
    let is_blank =
        |it: &Value| it.is_null() || ["[]", "{}", "\"\""].contains(&it.to_string().as_str());
    let mut is_known = TAG_FIELDS
        .iter()
        .any(|it| json.pointer(it).is_some_and(is_blank))
        || json["rating"].is_number()
        || read != Annotations::default();
    if let (false, Value::Object(fields)) = (is_whole, json) {
        for (_, inner) in fields {
            // An object with a description alone may be about the author.
            let inner = read_object(inner, depth + 1, warning).filter(|it| {
                !(it.tags.is_empty()
                    && it.sources.is_empty()
                    && it.extras.is_empty()
                    && it.safety.is_none())
            });
            is_known |= inner.is_some();
            merge(&mut read, inner.unwrap_or_default());
        }
    }
    is_known.then_some(read)
}

fn site_name(json: &Value) -> Option<&str> {
    let is_video = json.get("webpage_url").is_some()
        && ["extractor", "extractor_key", "_type"]
            .iter()
            .any(|it| json.get(it).is_some());
    json["category"]
        .as_str()
        .or(is_video.then_some(sites::YT_DLP))
}

fn read_post(json: &Value, warning: &mut Option<Warning>) -> Annotations {
    let site_name = site_name(json);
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
    let mut read = Annotations {
        tags: post_tags(json, site),
        safety: at(site.rating).filter_map(|it| site.safety(&it)).max(),
        sources,
        description: filled(&description.join("\n\n")),
        notes: notes(json),
        frame_times: series::frame_times(json).unwrap_or_default(),
        pools: Vec::from_iter(site_name.and_then(|it| series::pool_place(json, it))),
        site_posts: Vec::from_iter(booru_post(json)),
        ..Annotations::default()
    };
    if read.safety <= Some(Safety::Safe) && !site.rates_by_tag() {
        for rating in at(site.rating).filter(|it| !it.trim().is_empty()) {
            let unreadable = keywords::rate(&mut read, rating.trim(), site.safety(&rating));
            *warning = warning.take().or(unreadable);
        }
    }
    if site_name.is_none() {
        read.description = read
            .description
            .or_else(|| at(&["/caption", "/title"]).find_map(|it| filled(&it)));
        read.extras = named_notes(json);
        read.extras
            .extend(at(&["/stars", "/rating"]).find_map(|it| super::stars(&it)));
    }
    read
}

/// A reply of a booru's own API names no site, and is known by its fields.
fn booru_post(json: &Value) -> Option<SitePost> {
    let has = |field: &&str| json.pointer(field).is_some();
    let name = match site_name(json) {
        Some(name) => name,
        None if has(&"/tag_string") => "danbooru",
        None => "booru",
    };
    let (site, address) = sites::site(name);
    let is_post = TAG_FIELDS.iter().any(has) && series::PARENT_FIELDS.iter().any(has);
    (site.is_booru || is_post).then(|| series::site_post(json, name, address))?
}

/// Hydrus's notes, as a list of `name: text` or as texts by name.
fn named_notes(json: &Value) -> Vec<Extra> {
    match &json["notes"] {
        Value::Object(by_name) => Vec::from_iter(by_name.iter().filter_map(|(name, text)| {
            let (name, text) = (filled(name)?, filled(text.as_str()?)?);
            Some(Extra::Note(NamedNote { name, text }))
        })),
        Value::Array(rows) => {
            let rows = rows.iter().filter_map(Value::as_str);
            text::notes_in_rows(rows).extras
        }
        Value::String(text) => text::notes(text).extras,
        _ => Vec::new(),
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
            // Hydrus lists a service's tags by their status, and the current ones under 0.
            Value::Object(lists) => match list.pointer("/storage_tags/0").or(lists.get("0")) {
                Some(current) => self.add(current, kind),
                None => lists
                    .iter()
                    .filter(|(_, it)| it.is_array())
                    .for_each(|(kind, it)| self.add(it, kind)),
            },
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

pub fn number(value: &Value) -> Option<f64> {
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
