//! Search by meaning and learned tags, with a tiny model that knows four colours.

// Some tests are for Linux alone, and leave their helpers unused elsewhere.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused))]

mod getting;
mod learning;
mod searching;
#[path = "../support/mod.rs"]
mod support;

use support::{Site, encode_png};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/meaning");

const RED: [u8; 3] = [220, 30, 30];
const GREEN: [u8; 3] = [30, 180, 50];
const BLUE: [u8; 3] = [30, 60, 220];
const YELLOW: [u8; 3] = [240, 220, 40];

fn get_model(site: &Site) -> String {
    site.run(&["model", "get", "--from", &format!("{FIXTURES}/tiny")])
        .ok()
}

/// A picture with a colour on either side. Each seed tints them in its own way.
fn picture([left, right]: [[u8; 3]; 2], seed: u8) -> Vec<u8> {
    encode_png(&image::RgbImage::from_fn(32, 32, |x, _| {
        let [r, g, b] = if x < 16 { left } else { right };
        image::Rgb([
            r - 12 + seed % 5 * 6,
            g - 12 + seed / 5 % 5 * 6,
            b - 12 + seed / 25 * 3,
        ])
    }))
}

/// An indexed library with a post for each colour and its tags, numbered from 1.
fn library(posts: &[([u8; 3], &str)]) -> Site {
    let site = Site::new();
    for (&(colour, tags), number) in posts.iter().zip(1..) {
        site.write(&format!("in/{number:03}.png"), picture([colour; 2], number));
        site.write(&format!("in/{number:03}.png.txt"), tags.replace(' ', "\n"));
    }
    site.run(&["import", "in"]).ok();
    get_model(&site);
    site.run(&["tasks", "run"]).ok();
    site
}

fn sorted(mut ids: Vec<u64>) -> Vec<u64> {
    ids.sort_unstable();
    ids
}

/// In the order of the search.
#[track_caller]
fn found(site: &Site, query: &str) -> Vec<u64> {
    site.search(query)
        .iter()
        .map(|it| it["id"].as_u64().unwrap())
        .collect()
}
