//! Pushing pools, once their posts are there.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::Value;

use super::{Push, if_absent, with_missing};
use crate::{
    library::{Saved, merge_lists},
    model::{Actor, CategoryKind, Pool, Problem, Result, Window, fold},
    remote::{
        Kind,
        connection::persist,
        report::{limit, whole},
        wire,
    },
};

#[derive(Serialize)]
struct NewPool<'a> {
    names: &'a [String],
    category: &'a str,
    description: &'a str,
    posts: &'a [u64],
}

#[derive(Serialize)]
struct PoolChange<'a> {
    version: &'a Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    posts: Option<Vec<u64>>,
}

impl Push<'_> {
    /// Sends every pool, or only those that hold a post that was sent.
    pub(super) fn pools(&mut self, all: bool) -> Result<()> {
        let mut pools = self
            .library
            .pools(&Actor::for_outsider(), "sort:id,asc", Window::ALL, false)?
            .items;
        pools.retain(|pool| all || self.pools.contains(&pool.summary.id));
        if pools.is_empty() {
            return Ok(());
        }
        let mut numbers = match self.pool_numbers() {
            Err(error) if error.problem != Problem::Unavailable => {
                return pools.iter().try_for_each(|pool| {
                    self.report
                        .count(Kind::Pool, &pool.summary.names[0], Err(error.clone()))
                });
            }
            other => other?,
        };
        self.meet_categories(
            CategoryKind::Pool,
            pools.iter().map(|pool| pool.summary.category.as_str()),
        )?;
        for listed in pools {
            self.report.go_on()?;
            let pool = self
                .library
                .pool(&Actor::for_outsider(), listed.summary.id, true)?;
            let mut is_first_try = true;
            let outcome = persist(|| {
                if !std::mem::take(&mut is_first_try) {
                    numbers = self.pool_numbers()?;
                }
                self.send_pool(
                    &pool,
                    pool.summary
                        .names
                        .iter()
                        .find_map(|name| numbers.get(&fold(name)))
                        .copied(),
                )
            });
            self.report
                .count(Kind::Pool, &pool.summary.names[0], outcome)?;
        }
        Ok(())
    }

    /// The server's pools, by their folded names.
    fn pool_numbers(&self) -> Result<HashMap<String, u64>> {
        let pools: Vec<wire::Pool> = self.booru.all("pools", || self.report.go_on())?;
        Ok(pools
            .iter()
            .flat_map(|pool| pool.names.iter().map(|name| (fold(name), pool.id)))
            .collect())
    }

    fn send_pool(&self, pool: &Pool, number: Option<u64>) -> Result<Saved> {
        let mut saved = whole(number.is_none());
        if self.dry_run {
            return Ok(saved);
        }
        let (summary, posts) = (
            &pool.summary,
            Vec::from_iter(
                pool.posts
                    .iter()
                    .filter_map(|post| self.posts.get(&post.id).copied()),
            ),
        );
        if posts.len() < pool.posts.len() {
            saved.left_out.push(limit(format!(
                "{} of its posts were not pushed.",
                pool.posts.len() - posts.len()
            )));
        }
        let Some(number) = number else {
            let category = self.category(CategoryKind::Pool, &summary.category);
            self.post(
                &["pool"],
                &NewPool {
                    names: &summary.names,
                    category,
                    description: &summary.description,
                    posts: &posts,
                },
            )?;
            return Ok(saved);
        };
        let route = ["pool", &number.to_string()];
        let there: wire::Pool = self.booru.api.get(&route, &[])?;
        let present: Vec<_> = there.posts.iter().map(|post| post.id).collect();
        let change = PoolChange {
            version: &there.version,
            names: with_missing(&there.names, &summary.names, |a, b| fold(a) == fold(b)),
            description: if_absent(&there.description, &summary.description),
            posts: Some(merge_lists(&present, &posts)).filter(|members| *members != present),
        };
        if change.names.is_some() || change.description.is_some() || change.posts.is_some() {
            self.put(&route, &change)?;
        }
        Ok(saved)
    }
}
