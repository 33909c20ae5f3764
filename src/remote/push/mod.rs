//! `push`: sending this library to a szurubooru or an oxibooru.
//!
//! It only adds. Each step first reads what the server has, and then sends that with what it
//! lacks, under the version that was read. So it needs no record of its own to resume.

mod pools;
mod posts;
mod tags;
mod users;

use std::collections::{BTreeSet, HashMap, HashSet};

use serde::{Serialize, de::IgnoredAny};
use ureq::http::Method;

use super::{Kind, Report, booru::Booru, connection::persist, wire};
use crate::{
    library::Library,
    model::{Actor, CategoryKind, Error, PoolId, PostId, Problem, Result, TagId, fold},
};

const OWNER: &Actor = &Actor::OWNER;

struct Push<'a> {
    library: &'a Library,
    booru: &'a Booru,
    report: &'a Report<'a>,
    dry_run: bool,
    /// What each category here is called there: the same, or the default if it could not be made.
    categories: HashMap<(CategoryKind, String), String>,
    /// The name under which the server knows each tag that was sent. `None` if it refused the tag.
    tags: HashMap<TagId, Option<String>>,
    /// The server's number for each post that it has.
    posts: HashMap<PostId, u64>,
    pools: BTreeSet<PoolId>,
}

pub fn push(
    library: &Library,
    query: &str,
    booru: &Booru,
    dry_run: bool,
    report: &Report,
) -> Result<()> {
    let mut push = Push {
        library,
        booru,
        report,
        dry_run,
        categories: HashMap::new(),
        tags: HashMap::new(),
        posts: HashMap::new(),
        pools: BTreeSet::new(),
    };
    let pushed = push.all(query);
    if pushed.is_ok() && !dry_run {
        for (kind, list) in [
            (Kind::Post, "posts"),
            (Kind::Tag, "tags"),
            (Kind::Pool, "pools"),
            (Kind::User, "users"),
        ] {
            report.afterwards(kind, booru.total(list).ok());
        }
    }
    pushed
}

#[derive(Serialize)]
struct NewCategory<'a> {
    name: &'a str,
    color: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<i32>,
}

impl Push<'_> {
    fn all(&mut self, query: &str) -> Result<()> {
        let is_whole = query.trim().is_empty();
        self.expect(query)?;
        if is_whole {
            self.all_categories()?;
            self.all_tags()?;
            self.users()?;
        }
        self.posts(query)?;
        self.pools(is_whole)?;
        let reason = "The API sets them itself, to now and to the user who is signed in.";
        self.report.note("times, numbers and uploaders", reason);
        Ok(())
    }

    fn all_categories(&mut self) -> Result<()> {
        for &kind in CategoryKind::ALL {
            let here = self.library.categories(OWNER, kind)?;
            self.meet_categories(kind, here.iter().map(|it| it.category.name.as_str()))?;
        }
        Ok(())
    }

    /// Makes those of these categories that the server lacks.
    fn meet_categories<'n>(
        &mut self,
        kind: CategoryKind,
        names: impl Iterator<Item = &'n str>,
    ) -> Result<()> {
        let unmet: BTreeSet<_> = names
            .filter(|&name| !self.categories.contains_key(&(kind, name.to_owned())))
            .collect();
        if unmet.is_empty() {
            return Ok(());
        }
        let route = format!("{kind}-categories");
        let list = || {
            self.booru
                .api
                .get::<wire::List<wire::Category>>(&[&route], &[])
                .map(|it| it.results)
        };
        for name in unmet {
            let category = self.library.category(OWNER, kind, name)?.category;
            let order = Some(category.order).filter(|_| kind == CategoryKind::Tag);
            let made = persist(|| {
                let there = list()?;
                if self.dry_run || there.iter().any(|it| fold(&it.name) == fold(name)) {
                    return Ok(());
                }
                self.post(
                    &[&route],
                    &NewCategory {
                        name,
                        color: &category.color,
                        order,
                    },
                )
            });
            let name_there = match made {
                Ok(()) => name.to_owned(),
                Err(error) => {
                    self.report.omit(format!("{kind} category {name}"), error)?;
                    let default = persist(list)?.into_iter().find(|it| it.default);
                    default.map(|it| it.name).unwrap_or_default()
                }
            };
            self.categories.insert((kind, name.to_owned()), name_there);
        }
        Ok(())
    }

    /// The server's name for a category that has been met.
    fn category(&self, kind: CategoryKind, name: &str) -> &str {
        &self.categories[&(kind, name.to_owned())]
    }

    fn post(&self, route: &[&str], body: &impl Serialize) -> Result<()> {
        self.booru
            .api
            .send::<IgnoredAny>(Method::POST, route, body)
            .map(drop)
    }

    fn put(&self, route: &[&str], body: &impl Serialize) -> Result<()> {
        self.booru
            .api
            .send::<IgnoredAny>(Method::PUT, route, body)
            .map(drop)
    }
}

/// What the server has and then what it lacks, or `None` if it lacks nothing.
fn with_missing<T: Clone>(
    there: &[T],
    here: &[T],
    same: impl Fn(&T, &T) -> bool,
) -> Option<Vec<T>> {
    let missing = here
        .iter()
        .filter(|&item| !there.iter().any(|other| same(item, other)));
    let all: Vec<_> = there.iter().chain(missing).cloned().collect();
    (all.len() > there.len()).then_some(all)
}

/// The shown names of the server's tags and then those of `here` that none of them answers to.
fn with_missing_tags(there: &[wire::Tag], here: &[String]) -> Option<Vec<String>> {
    let known: HashSet<_> = there
        .iter()
        .flat_map(|tag| &tag.names)
        .map(|name| fold(name))
        .collect();
    let shown: Vec<_> = there.iter().map(|tag| tag.name().to_owned()).collect();
    let missing: Vec<_> = here
        .iter()
        .filter(|name| !known.contains(&fold(name)))
        .cloned()
        .collect();
    (!missing.is_empty()).then(|| [shown, missing].concat())
}

/// Text to set, if the server has none.
fn if_absent<'a>(there: &str, here: &'a str) -> Option<&'a str> {
    Some(here).filter(|here| there.is_empty() && !here.is_empty())
}

/// Notes a part that the server refused. A failure that may pass is returned, to be tried again.
fn tolerate(part: &str, outcome: Result<()>, left_out: &mut Vec<Error>) -> Result<()> {
    match outcome {
        Err(error) if !matches!(error.problem, Problem::Unavailable | Problem::Stale) => {
            left_out.push(Error {
                message: format!("{part}: {error}"),
                ..error
            });
            Ok(())
        }
        other => other,
    }
}
