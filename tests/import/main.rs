//! `import`, folders in place and `export`, through the real binary.

// Some tests are for Linux alone, and leave their helpers unused elsewhere.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused))]

mod boorus;
mod choices;
mod copying;
mod exporting;
mod file_names;
mod in_place;
mod metadata;
mod removed_tags;
mod routes;
mod sidecars;
#[path = "../support/mod.rs"]
mod support;
mod watching;

use serde_json::Value;
use sha1::{Digest, Sha1};

use crate::support::Site;

/// Runs an import that must succeed, and returns its summary.
#[track_caller]
fn import(site: &Site, arguments: &[&str]) -> Value {
    site.run(&[&["import", "--json"], arguments].concat())
        .json_lines()
        .remove(0)
}

/// A summary's counts that are not zero, as `added 2, duplicate 1`.
fn counts(summary: &Value) -> String {
    let keys = [
        "added",
        "duplicate",
        "skipped",
        "failed",
        "deleted",
        "edited",
        "offline",
    ];
    let counted = keys.iter().filter(|key| summary[key] != 0);
    counted
        .map(|key| format!("{key} {}", summary[key]))
        .collect::<Vec<_>>()
        .join(", ")
}

/// The post that has these bytes.
#[track_caller]
fn post_of(site: &Site, bytes: &[u8]) -> Value {
    let checksum = checksum(bytes);
    let found = site
        .search("")
        .into_iter()
        .find(|post| post["checksum"] == checksum);
    found.expect("no post has these bytes")
}

fn checksum(bytes: &[u8]) -> String {
    hex::encode(Sha1::digest(bytes))
}

/// A post's tags in order, with the category in front unless it is the default one.
fn tags(post: &Value) -> String {
    let spelt = post["tags"].as_array().unwrap().iter().map(|tag| {
        let (category, name) = (
            tag["category"].as_str().unwrap(),
            tag["names"][0].as_str().unwrap(),
        );
        format!("{category}/{name}")
            .trim_start_matches("default/")
            .to_owned()
    });
    let mut spelt: Vec<String> = spelt.collect();
    spelt.sort();
    spelt.join(" ")
}

fn ids(posts: &[Value]) -> Vec<u64> {
    posts
        .iter()
        .map(|post| post["id"].as_u64().unwrap())
        .collect()
}

/// A JPEG with one more segment at its start.
fn with_segment(jpeg: &[u8], marker: u8, payload: &[u8]) -> Vec<u8> {
    let length = u16::try_from(payload.len() + 2).unwrap().to_be_bytes();
    [&jpeg[..2], &[0xff, marker], &length, payload, &jpeg[2..]].concat()
}

fn with_xmp(jpeg: &[u8], properties: &str) -> Vec<u8> {
    let payload = format!("http://ns.adobe.com/xap/1.0/\0{}", xmp(properties));
    with_segment(jpeg, 0xe1, payload.as_bytes())
}

fn xmp(properties: &str) -> String {
    format!(
        r#"<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
        <rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:exif="http://ns.adobe.com/exif/1.0/"
        xmlns:lr="http://ns.adobe.com/lightroom/1.0/">{properties}</rdf:Description></rdf:RDF></x:xmpmeta>"#
    )
}

fn bag(property: &str, item: &str) -> String {
    format!("<{property}><rdf:Bag><rdf:li>{item}</rdf:li></rdf:Bag></{property}>")
}
