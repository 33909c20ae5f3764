//! The predicates about a post's URLs.

use regex::RegexBuilder;
use url::Url;

use super::{Compiler, Words, among};
use crate::{
    model::{Domain, Result},
    search::{filter::Filter, syntax::invalid},
    store::{post, search::hydrus},
};

pub(super) fn exact(compiler: &Compiler, words: Words) -> Result<Filter> {
    let url = Url::parse(words.exact).map_err(|_| invalid("It needs a whole URL."))?;
    let mut posts = post::with_source(compiler.view.db, words.exact)?;
    posts.extend(post::with_source(compiler.view.db, url.as_str())?);
    Ok(among(posts))
}

pub(super) fn matching(compiler: &Compiler, words: Words) -> Result<Filter> {
    compiler.scan()?;
    let regex = RegexBuilder::new(words.exact)
        .size_limit(1 << 20)
        .build()
        .map_err(|error| {
            let error = error.to_string();
            let cause = error
                .lines()
                .next_back()
                .unwrap_or_default()
                .trim_start_matches("error: ");
            invalid(format!(
                "Its regular expression is refused: {}.",
                cause.trim_end_matches('.')
            ))
        })?;
    hydrus::posts_by_url(compiler.view.db, |url| regex.is_match(url)).map(among)
}

pub(super) fn in_domain(compiler: &Compiler, words: Words) -> Result<Filter> {
    compiler.scan()?;
    let domain: Domain = words.exact.parse()?;
    let is_within = |url: &str| {
        Url::parse(url).is_ok_and(|url| url.host_str().is_some_and(|host| domain.covers(host)))
    };
    hydrus::posts_by_url(compiler.view.db, is_within).map(among)
}
