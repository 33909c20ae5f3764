//! A household: limits, private posts, roles, share links and preferences.

mod leaks;
mod limits;
mod preferences;
mod privacy;
mod roles;
mod shares;
#[path = "../support/mod.rs"]
mod support;

use serde_json::{Value, json};
use support::{Client, PASSWORD, Server, Site, png};

/// A public server with the administrator `admin`, at the szurubooru API.
struct Home {
    admin: Client,
    server: Server,
    site: Site,
}

impl Home {
    /// With a post for each list of tags, numbered from 1. Post N is `png(N)`.
    fn with_posts(posts: &[&[&str]]) -> Self {
        let site = Site::new();
        let (server, admin) = site.serve_with_admin();
        for (tags, seed) in posts.iter().zip(1..) {
            admin.upload(&png(seed), tags);
        }
        Self {
            admin,
            server,
            site,
        }
    }

    /// A new user. An empty limit is none.
    fn user(&self, name: &str, role: &str, limit: &str) -> Client {
        let user = json!({"name": name, "password": PASSWORD, "role": role, "limit": limit});
        native(&self.admin).post("/users", user).ok();
        self.admin.as_user(name)
    }

    fn limit(&self, name: &str, query: &str) {
        self.site.run(&["user", "limit", name, query]).ok();
    }

    /// A Hydrus client with a key of that user's.
    fn hydrus(&self, user: &str) -> Client {
        let key = self.site.run(&["key", "add", user, "--user", user]).ok();
        self.server
            .root()
            .with_header("Hydrus-Client-API-Access-Key", key.trim())
    }

    fn pool(&self, name: &str, posts: &[u64]) -> Value {
        let pool = json!({"names": [name], "category": "default", "posts": posts});
        self.admin.post("/pool", pool).ok()
    }
}

fn native(client: &Client) -> Client {
    client.at("/native")
}

/// One field of each item of a list, by a JSON pointer.
fn each(list: &Value, pointer: &str) -> Value {
    let items = list.as_array().unwrap().iter();
    items
        .map(|it| it.pointer(pointer).unwrap().clone())
        .collect()
}

fn sha256(bytes: &[u8]) -> String {
    hex::encode(<sha2::Sha256 as sha2::Digest>::digest(bytes))
}
