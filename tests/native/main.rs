//! The server's side of the web client: its files, and the API under /native.

// Some tests are for Linux alone, and leave their helpers unused elsewhere.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused))]

mod accounts;
mod assets;
mod bulk_edits;
mod corrections;
mod duplicates;
mod gallery;
mod markdown;
mod merges;
mod names;
mod post;
mod resuming;
mod routes;
mod sessions;
#[path = "../support/mod.rs"]
mod support;
mod tag_edits;
mod tag_lists;
mod timeline;
mod trash;
mod undo;
mod uploads;
mod zips;

use serde_json::Value;

use self::support::{Client, Server, Site, png};

/// A public server with the administrator `admin`, signed in at two APIs.
struct Fixture {
    api: Client,
    native: Client,
    server: Server,
    site: Site,
}

impl Fixture {
    /// With a post for each list of tags, numbered from 1. Post N is `png(N)`.
    fn with_posts(posts: &[&[&str]]) -> Self {
        let site = Site::new();
        let (server, api) = site.serve_with_admin();
        for (tags, seed) in posts.iter().zip(1..) {
            api.upload(&png(seed), tags);
        }
        Self {
            native: api.at("/native"),
            api,
            server,
            site,
        }
    }

    /// A new user at the native API, named after their rank.
    fn user(&self, rank: &str) -> Client {
        self.site.add_user(rank, rank);
        self.native.as_user(rank)
    }

    fn tags_on(&self, post: u32) -> Value {
        self.native.get(&format!("/post/{post}")).ok()["tags"].take()
    }
}

/// One field of each item of a list, by a JSON pointer.
fn each(list: &Value, pointer: &str) -> Value {
    let items = list.as_array().unwrap().iter();
    items
        .map(|it| it.pointer(pointer).unwrap().clone())
        .collect()
}
