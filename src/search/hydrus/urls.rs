//! The predicates about a post's URLs.

use regex::bytes::RegexBuilder;
use url::Url;

use super::{Compiler, Words, among};
use crate::{
    model::{Domain, Result},
    search::{filter::Filter, syntax::invalid},
    store::{post, search::indexed},
};

pub(super) fn exact(compiler: &Compiler, words: Words) -> Result<Filter> {
    let url = Url::parse(words.exact).map_err(|_| invalid("It needs a whole URL."))?;
    let mut posts = post::with_source(compiler.view.db, words.exact)?;
    posts.extend(post::with_source(compiler.view.db, url.as_str())?);
    Ok(among(posts))
}

pub(super) fn matching(compiler: &Compiler, words: Words) -> Result<Filter> {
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
    compiler.with_text(indexed::URL, |url| regex.is_match(url))
}

pub(super) fn in_domain(compiler: &Compiler, words: Words) -> Result<Filter> {
    let domain: Domain = words.exact.parse()?;
    compiler.with_text(indexed::URL_HOST, |host| {
        str::from_utf8(host).is_ok_and(|it| domain.covers(it))
    })
}
