//! The predicates about ratings: the viewer's likes, and the services that an administrator added.

use super::{
    Compiler, NOTHING, Words, having, negated_if,
    values::{self, Operator, PLAIN},
};
use crate::{
    model::{Error, RatingService, Result, Scale, Service, fold},
    search::{filter::Filter, syntax::invalid, tree::Tree},
    store::{
        self,
        search::{Ranges, indexed},
    },
};

const AMONGST: &str = "(amongst";
const KINDS: [&str; 3] = [
    "like/dislike ratings",
    "numerical ratings",
    "inc/dec ratings",
];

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
        (_, Some(service)) => meeting(&service, comparison),
        _ => Err(no_such_service()),
    }
}

fn meeting(service: &RatingService, comparison: &str) -> Result<Filter> {
    Ok(match service.scale {
        Scale::Counter => having(
            indexed::COUNTER.of(service.id.into()),
            values::count(comparison, PLAIN)?,
        ),
        Scale::Stars(most) => having(
            indexed::RATING.of(service.id.into()),
            stars(comparison, most)?,
        ),
    })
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
        let liked = having(indexed::FAN, (user.into()..=user.into()).into());
        let voted_against = having(indexed::VOTE.of(user.into()), (-1..=-1).into());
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

/// `all ratings rated`, `any stars, favourites not rated` or `only stars (amongst a, b) rated`.
pub(super) fn across_services(compiler: &Compiler, words: Words) -> Result<Filter> {
    let (list, is_rated) = match words.plain.strip_suffix("not rated") {
        Some(list) => (list, false),
        None => {
            let list = words.plain.strip_suffix("rated");
            (
                list.ok_or_else(|| invalid("It ends in `rated` or `not rated`."))?,
                true,
            )
        }
    };
    let (list, among) = match list.find(AMONGST) {
        Some(at) => (
            &words.exact[..at],
            &words.exact[at + AMONGST.len()..list.len()],
        ),
        None => (&words.exact[..list.len()], "ratings"),
    };
    let services = rated_in_each(compiler)?;
    let chosen = listed(&services, list)?;
    let each = |places: &[usize], is_rated: bool| {
        let rated = places.iter().map(|&at| services[at].rated.clone());
        Vec::from_iter(rated.map(|it| negated_if(!is_rated, it)))
    };
    Ok(match words.name.to_ascii_lowercase().as_str() {
        _ if chosen.is_empty() => NOTHING,
        "any" => Tree::Any(each(&chosen, is_rated)),
        "all" => Tree::All(each(&chosen, is_rated)),
        _ => {
            let among = among.trim();
            let mut others = listed(&services, among.strip_suffix(')').unwrap_or(among))?;
            others.retain(|at| !chosen.contains(at));
            Tree::All([each(&chosen, is_rated), each(&others, !is_rated)].concat())
        }
    })
}

/// A rating service, and the posts that have a rating there.
struct Rated {
    name: String,
    /// One of [`KINDS`]. The stars that a library starts with have none until they are used, so
    /// that they do not make every post count as not rated.
    kind: Option<&'static str>,
    rated: Filter,
}

fn rated_in_each(compiler: &Compiler) -> Result<Vec<Rated>> {
    let [likes, numerical, counters] = KINDS;
    let mut all = vec![Rated {
        name: Service::Favourites.name().to_owned(),
        kind: Some(likes),
        rated: liking(compiler, "")?,
    }];
    for service in store::rating::services(compiler.view.db)? {
        let is_idle = store::rating::is_first_and_unused(compiler.view.db, service.id)?;
        all.push(Rated {
            name: fold(&service.name),
            kind: (!is_idle).then(|| service.scale.max_stars().map_or(counters, |_| numerical)),
            rated: meeting(&service, "")?,
        });
    }
    Ok(all)
}

/// The places of the services that a list names, each by its name or its kind.
fn listed(services: &[Rated], list: &str) -> Result<Vec<usize>> {
    let named = |word: &str| {
        let word = fold(values::unquoted(word));
        let is_all = matches!(&*word, "rating" | "ratings");
        let fits = |&at: &usize| {
            word == services[at].name
                || services[at].kind.is_some_and(|kind| is_all || word == kind)
        };
        let places = Vec::from_iter((0..services.len()).filter(fits));
        (!places.is_empty() || KINDS.contains(&&*word)).then_some(places)
    };
    let by_parts = || {
        Some(
            list.split(',')
                .map(named)
                .collect::<Option<Vec<_>>>()?
                .concat(),
        )
    };
    let mut places = named(list).or_else(by_parts).ok_or_else(no_such_service)?;
    places.sort_unstable();
    places.dedup();
    Ok(places)
}

fn no_such_service() -> Error {
    invalid("There is no such rating service. /get_services lists them.")
}
