//! Reading a szurubooru's or an oxibooru's lists, completely, while they change.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;
use url::Url;

use super::{
    connection::{Connection, persist, unreadable},
    wire::{Info, List},
};
use crate::model::{HashKind, Problem, Result, Subject};

/// What is asked for. A server may give fewer, so only an empty page ends a list.
const PAGE: &str = "100";

pub struct Booru {
    pub api: Connection,
    pub info: Info,
    /// Who is signed in.
    pub user: Option<String>,
}

impl Booru {
    pub fn new(api: Connection, info: Info) -> Self {
        Self {
            api,
            info,
            user: None,
        }
    }

    fn is_oxibooru(&self) -> bool {
        self.info.config.privileges.contains_key("post_list")
    }

    pub fn name(&self) -> &'static str {
        if self.is_oxibooru() {
            "oxibooru"
        } else {
            "szurubooru"
        }
    }

    /// oxibooru and pocketbooru have them.
    pub fn has_descriptions(&self) -> bool {
        self.is_oxibooru()
            || self
                .info
                .config
                .privileges
                .contains_key("posts:edit:description")
    }

    /// The native route that tells a post's file names, which only pocketbooru keeps.
    pub fn details_url(&self, post: u64) -> Result<Option<Url>> {
        let has_names = self
            .info
            .config
            .privileges
            .contains_key("posts:view:fileNames");
        // The native routes are not repeated under the second dialect's prefix.
        let is_prefixed = self.is_oxibooru() && self.api.root().path().ends_with("/oxibooru/api/");
        let site = if is_prefixed { ".." } else { "." };
        has_names
            .then(|| self.file_url(&format!("{site}/native/post/{post}")))
            .transpose()
    }

    pub fn checksum(&self) -> HashKind {
        if self.is_oxibooru() {
            HashKind::Blake3
        } else {
            HashKind::Sha1
        }
    }

    /// The address of a file, which the API gives relative to the folder above itself.
    pub fn file_url(&self, url: &str) -> Result<Url> {
        let joined = self
            .api
            .root()
            .join("..")
            .and_then(|site| site.join(url))
            .ok();
        joined.filter(|_| !url.is_empty()).ok_or_else(|| {
            Problem::Invalid.of(
                Subject::Download,
                "The server gives no address for its file.",
            )
        })
    }

    pub fn total(&self, list: &str) -> Result<u64> {
        self.count(list, "")
    }

    pub fn count(&self, list: &str, query: &str) -> Result<u64> {
        let parameters = [("query", query), ("limit", "1"), ("fields", "version")];
        persist(|| self.api.get::<List<IgnoredAny>>(&[list], &parameters)).map(|page| page.total)
    }

    /// Tags, pools or users, which can be paged only by offset. Some may come twice.
    pub fn all<T: DeserializeOwned>(
        &self,
        list: &str,
        mut go_on: impl FnMut() -> Result<()>,
    ) -> Result<Vec<T>> {
        let (mut items, mut offset, mut total) = (Vec::new(), 0, 0);
        loop {
            go_on()?;
            let start = offset.to_string();
            let parameters = [("query", "sort:name"), ("limit", PAGE), ("offset", &start)];
            let page: List<T> = persist(|| self.api.get(&[list], &parameters))?;
            // Each deletion may have moved an unseen item to before the offset.
            let deleted = std::mem::replace(&mut total, page.total).saturating_sub(page.total);
            if deleted > 0 && offset > 0 {
                offset -= deleted.min(offset);
            } else if page.results.is_empty() {
                return Ok(items);
            } else {
                offset += page.results.len() as u64;
            }
            items.extend(page.results);
        }
    }

    /// Hands over each page of the posts that match, by number and still unparsed. A page is asked
    /// for by the last number seen, so no addition or deletion can make it skip a post.
    pub fn each_post_page(
        &self,
        query: &str,
        descending: bool,
        mut visit: impl FnMut(Vec<(u64, Value)>) -> Result<()>,
    ) -> Result<()> {
        let (filter, mut last) = (without_sorts(query), None);
        loop {
            let order = match (descending, last) {
                (true, None) => "sort:id".to_owned(),
                (true, Some(id)) => format!("id:..{id} -id:{id} sort:id"),
                (false, None) => "sort:id,asc".to_owned(),
                (false, Some(id)) => format!("id:{id}.. -id:{id} sort:id,asc"),
            };
            let query = format!("{filter} {order}");
            let page: List<Value> = persist(|| {
                self.api
                    .get(&["posts"], &[("query", query.trim()), ("limit", PAGE)])
            })?;
            let mut posts = Vec::new();
            for post in page.results {
                let id: u64 = serde_json::from_value(post["id"].clone()).map_err(unreadable)?;
                if last
                    .replace(id)
                    .is_some_and(|last| last == id || (id < last) != descending)
                {
                    let message =
                        "The server does not list posts by number, so some could be missed.";
                    return Err(Problem::Invalid.of(Subject::Download, message));
                }
                posts.push((id, post));
            }
            if posts.is_empty() {
                return Ok(());
            }
            visit(posts)?;
        }
    }
}

/// A query as a filter that further terms narrow.
pub fn without_sorts(query: &str) -> String {
    let is_sort = |word: &&str| {
        ["sort:", "order:"]
            .iter()
            .any(|key| word.trim_start_matches('-').starts_with(key))
    };
    let words: Vec<_> = query
        .split_whitespace()
        .filter(|word| !is_sort(word))
        .collect();
    // Only another pocketbooru knows `or`, and it knows brackets too.
    if words.contains(&"or") {
        format!("( {} )", words.join(" "))
    } else {
        words.join(" ")
    }
}
