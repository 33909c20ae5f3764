//! Reading a limit, which must mean the same whatever tags are made later, and finding what it names.

use std::collections::BTreeSet;

use jiff::tz::TimeZone;
use roaring::RoaringBitmap;
use serde::{Deserialize, Serialize};

use super::{
    Searcher, View,
    filter::{Leaf, PostSearch},
    keys::posts::{POSTS, Style, Target},
    syntax::{self, Query, Reader, Sign, Term, escape, invalid, words},
    text,
    tree::Tree,
};
use crate::{
    model::{Limit, Result, UserId},
    store::{
        self, Db,
        search::{
            Attribute, Condition, Pattern,
            attributes::{category, pool, tag, user},
            words::TextSource,
        },
    },
};

static UTC: TimeZone = TimeZone::UTC;

/// So many numbers of posts fit in a search.
const NUMBERS_AT_ONCE: usize = 2500;

/// The kinds of thing that a limit can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Thing {
    Tag,
    Pool,
    User,
    Category,
}

impl Thing {
    const ALL: [Self; 4] = [Self::Tag, Self::Pool, Self::User, Self::Category];

    /// Its table has that name too.
    pub const fn noun(self) -> &'static str {
        match self {
            Self::Tag => "tag",
            Self::Pool => "pool",
            Self::User => "user",
            Self::Category => "category",
        }
    }
}

/// What a limit's words stand for at one time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Named {
    /// What lets posts in, and what keeps them out.
    included: BTreeSet<(Thing, u32)>,
    excluded: BTreeSet<(Thing, u32)>,
    /// The highest id of each kind. What has a higher one is new.
    last_ids: [u32; Thing::ALL.len()],
}

impl Named {
    /// It needs no index, so it works inside a write.
    pub fn by(db: &Db, query: &str) -> Result<Self> {
        let mut named = Self::default();
        for thing in Thing::ALL {
            named.last_ids[thing as usize] = store::limit::last_id(db, thing.noun())?;
        }
        named.add(db, &read(db, query)?.filter, true)?;
        Ok(named)
    }

    fn add(&mut self, db: &Db, tree: &Tree<Term<Target>>, lets_in: bool) -> Result<()> {
        match tree {
            Tree::All(branches) | Tree::Any(branches) => {
                branches.iter().try_for_each(|it| self.add(db, it, lets_in))
            }
            Tree::Not(branch) => self.add(db, branch, !lets_in),
            Tree::Leaf(term) => {
                let side = if lets_in {
                    &mut self.included
                } else {
                    &mut self.excluded
                };
                if let Some((thing, ids)) = named_by_term(db, term)? {
                    side.extend(ids.iter().map(|id| (thing, id)));
                }
                Ok(())
            }
        }
    }

    pub fn excludes(&self, thing: Thing, id: u32) -> bool {
        self.excluded.contains(&(thing, id))
    }

    /// What keeps posts out is now `into`. What lets them in is too, if that lets no more in.
    pub fn follow_merge(&mut self, thing: Thing, [from, into]: [u32; 2], adds_posts: bool) {
        if self.excluded.remove(&(thing, from)) {
            self.excluded.insert((thing, into));
        }
        if self.included.remove(&(thing, from)) && !adds_posts {
            self.included.insert((thing, into));
        }
    }

    /// The kind of thing by which the limit would let in posts that it kept out before.
    pub fn widening_since(&self, before: &Self) -> Option<Thing> {
        let is_old = |&&(thing, id): &&(Thing, u32)| id <= before.last_ids[thing as usize];
        let mut gained = self.included.difference(&before.included).filter(is_old);
        let mut lost = before.excluded.difference(&self.excluded);
        gained
            .next()
            .or_else(|| lost.next())
            .map(|&(thing, _)| thing)
    }
}

fn named_by_term(db: &Db, term: &Term<Target>) -> Result<Option<(Thing, RoaringBitmap)>> {
    let condition = &term.condition;
    let select = |attribute: Attribute| attribute.select(db, condition, None);
    Ok(Some(match term.key.target {
        Target::Tag => match &term.category {
            None if condition.patterns().iter().any(Pattern::matches_everything) => {
                return Ok(None);
            }
            None => (Thing::Tag, select(tag::NAME)?),
            Some(name) => {
                let found = store::category::for_term(db, name, condition)?;
                let names = found.iter().map(|it| Pattern::exact(&it.name));
                let (category, named) = (Condition::Text(names.collect()), select(tag::NAME)?);
                (
                    Thing::Tag,
                    tag::CATEGORY.select(db, &category, Some(&named))?,
                )
            }
        },
        Target::Words => {
            let mut tags = RoaringBitmap::new();
            for pattern in condition.patterns() {
                if let Tree::Leaf(Leaf::Words(phrase, sources)) =
                    text::words(pattern, vec![TextSource::TagNames])?
                {
                    tags |= store::search::words::find(db, &phrase, &sources)?.tags;
                }
            }
            (Thing::Tag, tags)
        }
        Target::Category => (Thing::Category, select(category::TAG_NAME)?),
        Target::PoolCategory => (Thing::Category, select(category::POOL_NAME)?),
        Target::Pool if matches!(condition, Condition::Numbers(_)) => {
            (Thing::Pool, select(pool::ID)?)
        }
        Target::Pool => (Thing::Pool, select(pool::NAME)?),
        Target::Uploader | Target::User(_) => (Thing::User, select(user::NAME)?),
        _ => return Ok(None),
    }))
}

/// No word gives way to a tag of that name. If it did, whoever made a tag called `folder:tax`
/// would lift the limit `-folder:tax`.
fn read(db: &Db, query: &str) -> Result<Query<Target, Style>> {
    let reader = Reader {
        zone: &UTC,
        vocabulary: &POSTS,
        exists: &|_| Ok(false),
        is_category: &|name| Ok(!store::category::for_prefix(db, name)?.is_empty()),
    };
    let Some(numbers) = selection(query) else {
        return syntax::parse(query, &reader);
    };
    let read_part = |part: &[&str]| syntax::parse(&format!("id:{}", part.join(",")), &reader);
    let parts = numbers
        .chunks(NUMBERS_AT_ONCE)
        .map(|part| Ok(read_part(part)?.filter));
    Ok(Query {
        filter: Tree::Any(parts.collect::<Result<_>>()?),
        sorts: Vec::new(),
    })
}

/// The numbers in a search that is only a list of posts, which may be longer than any other.
fn selection(query: &str) -> Option<Vec<&str>> {
    let list = query.strip_prefix("id:")?;
    let is_plain = list.bytes().all(|it| it.is_ascii_digit() || it == b',');
    is_plain.then(|| list.split(',').collect())
}

impl View<'_> {
    /// A search as a limit has to be written to find the same: with odd tag names escaped.
    pub fn as_limit(&self, query: &str, searcher: Searcher) -> Result<Limit> {
        if selection(query).is_none() {
            self.parse(query, searcher)?;
        }
        let spell = |word: &syntax::Word| {
            let read = self.read_query(word.raw, searcher.zone).map(|it| it.filter);
            let (sign, term) = match read.as_ref() {
                Ok(Tree::Not(branch)) => ("-", &**branch),
                Ok(term) => ("", term),
                Err(_) => return word.raw.to_owned(),
            };
            let name = match term {
                Tree::Leaf(Term {
                    bare: true,
                    category: None,
                    condition: Condition::Text(names),
                    ..
                }) if names.len() == 1 => names[0].as_exact(),
                _ => None,
            };
            match name.filter(|_| !word.is_joining()) {
                Some(name) if name != word.raw && Sign::split(word.raw).0 == Sign::Either => {
                    format!("~{}", escape(name))
                }
                Some(name) => format!("{sign}{}", escape(name)),
                None => word.raw.to_owned(),
            }
        };
        let query = Vec::from_iter(words(query).iter().map(spell)).join(" ");
        let limit = Limit { query, fault: None };
        self.parse_limit(&limit, searcher.user).map(|_| limit)
    }

    /// It may use any key, whatever the privileges of those whom it limits.
    pub fn parse_limit(&self, limit: &Limit, user: Option<UserId>) -> Result<PostSearch> {
        if let Some(fault) = &limit.fault {
            return Err(invalid(fault));
        }
        let searcher = Searcher::with_every_key(user, &UTC);
        self.compile(read(self.db, &limit.query)?, searcher)
    }
}
