//! The predicates about ratings: the viewer's likes, and the services that an administrator added.

use super::{
    Compiler, NOTHING, Words, stored,
    values::{self, Operator, PLAIN},
};
use crate::{
    model::{Result, Scale, Service},
    search::{filter::Filter, syntax::invalid, tree::Tree},
    store::{
        self,
        search::{Ranges, attributes::post, hydrus},
    },
};

/// A service's name alone finds what has a rating there.
pub(super) fn filter(compiler: &Compiler, words: Words) -> Result<Filter> {
    let db = compiler.view.db;
    let named = |name| -> Result<_> {
        let name = values::unquoted(name);
        Ok((
            Service::named(name) == Some(Service::Favourites),
            store::rating::service_named(db, name)?,
        ))
    };
    let at = match named(words.exact)? {
        (false, None) => Operator::last_in(words.plain).unwrap_or(words.plain.len()),
        _ => words.plain.len(),
    };
    let comparison = &words.plain[at..];
    match named(&words.exact[..at])? {
        (true, _) => liking(compiler, comparison),
        (_, Some(service)) => Ok(match service.scale {
            Scale::Counter => stored(
                hydrus::counter(service.id),
                values::count(comparison, PLAIN)?,
            ),
            Scale::Stars(most) => stored(hydrus::stars(service.id), stars(comparison, most)?),
        }),
        _ => Err(invalid(
            "There is no such rating service. /get_services lists them.",
        )),
    }
}

fn stars(comparison: &str, most: u8) -> Result<Ranges> {
    if comparison.is_empty() {
        return Ok((0..=i64::MAX).into());
    }
    let (operator, value) = Operator::require(comparison)?;
    let value = value
        .strip_suffix(&format!("/{most}"))
        .unwrap_or(value)
        .parse::<u8>()
        .ok();
    let value = value.filter(|&it| it <= most).map(i64::from);
    let value = value
        .ok_or_else(|| invalid(format!("It needs a rating from 0/{most} to {most}/{most}.")))?;
    Ok(match operator {
        Operator::About => (value - 1..=value + 1).into(),
        _ => operator.ranges(value),
    })
}

fn liking(compiler: &Compiler, comparison: &str) -> Result<Filter> {
    let (liked, disliked) = compiler.finder.viewer.map_or((NOTHING, NOTHING), |user| {
        let liked = stored(post::FAN_ID, (user.into()..=user.into()).into());
        let voted_against = stored(post::score_by(user), (-1..=-1).into());
        (
            liked.clone(),
            Tree::All(vec![voted_against, liked.negated()]),
        )
    });
    match Operator::split(comparison) {
        None => Ok(Tree::Any(vec![liked, disliked])),
        Some((Operator::Equal, "like")) => Ok(liked),
        Some((Operator::Equal, "dislike")) => Ok(disliked),
        _ => Err(invalid("It ends in `is like` or `is dislike`.")),
    }
}
