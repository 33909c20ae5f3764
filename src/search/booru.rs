//! Turns a post search in the booru syntax into the filter tree.

use std::cell::RefCell;

use jiff::tz::TimeZone;
use roaring::RoaringBitmap;

use super::{
    Searcher, View,
    filter::{Filter, Leaf, Number, PostSearch, Ranking},
    index::{Column, Mark},
    keys::posts::{POSTS, Style, Target},
    meaning::{self, Scored},
    measure::Measure,
    syntax::{self, Direction, Query, Reader, Sort, SortBy, Term, invalid},
    text,
    tree::Tree,
};
use crate::{
    model::{
        Actor, Flag, HashKind, LeftOut, PoolId, Position, PostId, PostState, PostType, Problem,
        Result, Safety, Subject,
    },
    store::{
        self, content,
        search::{
            Attribute, Condition, Indexed, Pattern, Ranges,
            attributes::{pool, post, tag, user},
            indexed,
            rows::{Field, Trait},
        },
    },
};

/// Each `similar:` looks through every fingerprint, and each `about:` or `like:` every vector.
const MOST_SIMILAR: usize = 8;

impl View<'_> {
    pub(super) fn read_query(&self, query: &str, zone: &TimeZone) -> Result<Query<Target, Style>> {
        let reader = Reader {
            zone,
            vocabulary: &POSTS,
            exists: &|name| self.is_tag(name),
            is_category: &|name| self.is_category(name),
        };
        syntax::parse(query, &reader)
    }

    /// Reads a query as a search among the active posts.
    pub fn parse(&self, query: &str, searcher: Searcher) -> Result<PostSearch> {
        let mut search = self.compile(self.read_query(query, searcher.zone)?, searcher)?;
        if let Some(left_out) = searcher.left_out {
            let mut hidden =
                Vec::from_iter(left_out.safeties.iter().map(|&it| marked(Mark::Safety(it))));
            hidden.extend((!left_out.blurs).then(|| self.blacklist(left_out, searcher)));
            search.filter = Tree::All(vec![search.filter, Tree::Any(hidden).negated()]);
        }
        Ok(search)
    }

    /// A line that can no longer be read is passed over.
    fn blacklist(&self, left_out: &LeftOut, searcher: Searcher) -> Filter {
        let read = |line: &String| self.compile(self.read_query(line, searcher.zone)?, searcher);
        Tree::Any(
            left_out
                .blacklist
                .iter()
                .flat_map(read)
                .map(|it| it.filter)
                .collect(),
        )
    }

    /// Those of the posts that the actor's blacklist covers.
    pub fn blacklisted(&self, posts: &[PostId], actor: &Actor) -> Result<RoaringBitmap> {
        let Some(left_out) = actor
            .left_out
            .as_ref()
            .filter(|it| !it.blacklist.is_empty())
        else {
            return Ok(RoaringBitmap::new());
        };
        let searcher = Searcher::with_every_key(actor.user_id(), actor.zone());
        let among = Leaf::Posts(posts.iter().map(|post| post.0).collect()).into();
        self.matches(&PostSearch {
            states: PostState::ALL.to_vec(),
            filter: Tree::All(vec![among, self.blacklist(left_out, searcher)]),
            sorts: Vec::new(),
        })
    }

    pub(super) fn compile(
        &self,
        query: Query<Target, Style>,
        searcher: Searcher,
    ) -> Result<PostSearch> {
        let compiler = Compiler {
            view: self,
            searcher,
            lookalikes: RefCell::default(),
            relevance: RefCell::default(),
        };
        let mut sorts = Vec::new();
        for Sort { by, direction } in query.sorts {
            match by {
                SortBy::Key(style) => {
                    let rankings = compiler.rankings(style, &query.filter)?.into_iter();
                    sorts.extend(rankings.map(|it| Sort::new(it, direction)));
                }
                SortBy::Tagged(prefix) => {
                    sorts.push(Sort::new(
                        Ranking::Given(self.ranks_by_tag(&prefix)?.into()),
                        direction,
                    ));
                }
                SortBy::Shuffle(seed) => sorts.push(Sort {
                    by: SortBy::Shuffle(seed),
                    direction,
                }),
            }
        }
        let filter = query.filter.graft(&|term| compiler.filter(term))?;
        if let ([], [nearness]) = (&sorts[..], &compiler.lookalikes.borrow()[..]) {
            sorts.push(Sort::new(
                Ranking::Given(nearness.clone().into()),
                Direction::Ascending,
            ));
        }
        if let ([], (1.., relevance)) = (&sorts[..], compiler.relevance.take()) {
            sorts.push(Sort::new(
                Ranking::Given(relevance.into()),
                Direction::Descending,
            ));
        }
        Ok(PostSearch {
            states: vec![PostState::Active],
            filter,
            sorts,
        })
    }
}

struct Compiler<'a> {
    view: &'a View<'a>,
    searcher: Searcher<'a>,
    /// For each `similar:` so far, the places of the posts that it found.
    lookalikes: RefCell<Vec<Column>>,
    /// How many terms ask for a meaning, and how well each post matches them together.
    relevance: RefCell<(usize, Column)>,
}

impl Compiler<'_> {
    fn filter(&self, term: Term<Target>) -> Result<Filter> {
        let condition = term.condition;
        let patterns = condition.patterns();
        let any_word = |filter: &dyn Fn(&str) -> Result<Filter>| {
            let words = patterns.iter().filter_map(Pattern::as_exact);
            words.map(filter).collect::<Result<_>>().map(Tree::Any)
        };
        let any_name = |filter: fn(&Pattern) -> Filter| -> Result<Filter> {
            self.searcher.require_file_names()?;
            Ok(Tree::Any(patterns.iter().map(filter).collect()))
        };
        let is_any_tag =
            term.category.is_none() && patterns.iter().any(Pattern::matches_everything);
        Ok(match (term.key.target, &condition) {
            (Target::Tag, _) if is_any_tag => {
                if term.bare {
                    Tree::EVERYTHING
                } else {
                    Number::TagCount.within(1..=i64::MAX)
                }
            }
            (Target::Tag, _) => {
                let (tags, category) = (&self.view.index.tags, term.category.as_deref());
                Leaf::Tags(tags.named_in(self.view.db, category, &condition)?).into()
            }
            (Target::Words, _) => {
                let filter = |pattern| text::words(pattern, self.searcher.text_sources());
                Tree::Any(patterns.iter().map(filter).collect::<Result<_>>()?)
            }
            (Target::FileName, _) => any_name(text::file_name)?,
            (Target::Folder, _) => any_name(text::folder)?,
            (Target::Place, _) => {
                self.searcher.require_positions()?;
                Tree::Any(patterns.iter().map(text::place).collect())
            }
            (Target::Near, _) => self.near(patterns)?,
            (Target::Category, _) => Leaf::Tags(self.ids(tag::CATEGORY, &condition)?).into(),
            (Target::Special, _) => any_word(&|word| self.special(word))?,
            (Target::Safety, _) => any_word(&|word| Ok(marked(Mark::Safety(word.parse()?))))?,
            (Target::Format, _) => any_word(&|word| Ok(marked(Mark::Format(word.parse()?))))?,
            (Target::Flag, _) => any_word(&|word| Ok(marked(flag(word.parse()?))))?,
            (Target::Type, _) => any_word(&|word| {
                let mark = word.parse().map(Mark::Type);
                mark.or_else(|_| word.parse().map(Mark::Format)).map(marked)
            })?,
            (Target::Hash(kinds), _) => any_word(&|digits| self.hashed(kinds, digits))?,
            (Target::Uploader, _) if patterns.is_empty() => Number::Field(Field::Uploader)
                .within(0..=i64::MAX)
                .negated(),
            (Target::Uploader, _) => {
                Number::Field(Field::Uploader).within(ranges(&self.ids(user::NAME, &condition)?))
            }
            (Target::User(users), _) => having(users, ranges(&self.ids(user::NAME, &condition)?)),
            (Target::Text(texts), _) => Leaf::Text(texts, patterns.to_vec()).into(),
            (Target::Pool, _) => having(indexed::POOL, self.pools(&condition)?),
            (Target::PoolCategory, _) => having(
                indexed::POOL,
                ranges(&self.ids(pool::CATEGORY, &condition)?),
            ),
            (Target::Stored(attribute), _) => Leaf::Stored(attribute, condition).into(),
            (Target::Number(number), Condition::Numbers(ranges)) => number.within(ranges.clone()),
            (Target::Similar, Condition::Numbers(posts)) => self.similar(posts)?,
            (Target::About, _) => Tree::Any(
                patterns
                    .iter()
                    .map(|it| self.about(it))
                    .collect::<Result<_>>()?,
            ),
            (Target::Like, Condition::Numbers(posts)) => {
                let post =
                    single(posts).ok_or_else(|| invalid("`like:` takes one post's number."))?;
                self.by_meaning(|| self.view.like(PostId(post)))?
            }
            (Target::Number(_) | Target::Similar | Target::Like, Condition::Text(_)) => {
                Tree::Any(Vec::new())
            }
        })
    }

    fn near(&self, values: &[Pattern]) -> Result<Filter> {
        self.searcher.require_positions()?;
        let numbers = Vec::from_iter(
            values
                .iter()
                .map(|it| it.as_exact()?.trim_end_matches("km").parse::<f64>().ok()),
        );
        if let [Some(north), Some(east), Some(kilometres @ 0.0..)] = numbers[..]
            && let Some(centre) = Position::new(north, east)
        {
            // The index knows a position to about a centimetre.
            let kilometres = kilometres + 1e-5;
            let positions = self.view.part(indexed::POSITION)?.column.clone();
            let band = indexed::between_latitudes(centre.latitudes_within(kilometres));
            let likely = positions.sweep(*band.start(), *band.end());
            let is_near = |value| centre.kilometres_to(indexed::position(value)) <= kilometres;
            let posts = Measure::Column(positions).scan(&likely, is_near);
            return Ok(Leaf::Posts(posts).into());
        }
        Err(invalid(
            "`near:` takes a latitude, a longitude and kilometres, as in `near:43.46,11.88,5`.",
        ))
    }

    fn ids(&self, attribute: Attribute, condition: &Condition) -> Result<RoaringBitmap> {
        attribute.select(self.view.db, condition, None)
    }

    fn pools(&self, condition: &Condition) -> Result<Ranges> {
        match condition {
            Condition::Numbers(ids) => Ok(ids.clone()),
            Condition::Text(_) => Ok(ranges(&self.ids(pool::NAME, condition)?)),
        }
    }

    fn special(&self, word: &str) -> Result<Filter> {
        let viewer = || {
            self.searcher.user.ok_or_else(|| {
                let message = format!("`special:{word}` is about you. Sign in to use it.");
                Problem::Unauthenticated.of(Subject::Query, message)
            })
        };
        Ok(match word {
            "inbox" => marked(Mark::Trait(Trait::Inbox)),
            "archived" => marked(Mark::Trait(Trait::Inbox)).negated(),
            "offline" => marked(Mark::Trait(Trait::Offline)),
            "private" => marked(Mark::Trait(Trait::Private)),
            "auto-tagged" => Leaf::Posts(
                store::guesses::all(self.view.db)?
                    .iter()
                    .map(|it| it.0.0)
                    .collect(),
            )
            .into(),
            "fav" => having(indexed::FAN, viewer()?.into()..=viewer()?.into()),
            "liked" => having(indexed::VOTE.of(viewer()?.into()), 1..=1),
            "disliked" => having(indexed::VOTE.of(viewer()?.into()), -1..=-1),
            "tumbleweed" => Tree::All(vec![
                Number::Field(Field::Score).within(0..=0),
                having(indexed::COMMENT_COUNT, 0..=0),
                having(indexed::FAVORITE_COUNT, 0..=0),
            ]),
            _ => return Err(invalid(format!("`special:{word}` is not a search."))),
        })
    }

    fn hashed(&self, kinds: &[HashKind], digits: &str) -> Result<Filter> {
        // An odd number of digits is no post's hash, like any other wrong length.
        let hash = hex::decode(digits).unwrap_or_default();
        let mut posts = RoaringBitmap::new();
        for &kind in kinds.iter().filter(|_| !hash.is_empty()) {
            posts.extend(content::post_with_hash(self.view.db, kind, &hash)?.map(|it| it.0));
        }
        Ok(Leaf::Posts(posts).into())
    }

    fn similar(&self, posts: &Ranges) -> Result<Filter> {
        let post = single(posts).map(PostId);
        let post = post.ok_or_else(|| invalid("`similar:` takes one post's number."))?;
        let mut lookalikes = self.lookalikes.borrow_mut();
        if lookalikes.len() == MOST_SIMILAR {
            let message = format!("A search may have at most {MOST_SIMILAR} `similar:` terms.");
            return Err(Problem::TooLarge.of(Subject::Query, message));
        }
        let found = self.view.similar_to(post)?;
        let ids = found.iter().map(|(post, _)| post.0);
        lookalikes.push(ids.clone().zip(0..).collect());
        Ok(Leaf::Posts(ids.collect()).into())
    }

    /// Underscores stand for spaces, for the apps that divide a search at each space.
    fn about(&self, pattern: &Pattern) -> Result<Filter> {
        let phrase = pattern.parts().join(" ").replace('_', " ").to_lowercase();
        if phrase.trim().is_empty() {
            return Err(invalid(
                "`about:` needs some words, as in `about:\"a red dress\"`.",
            ));
        }
        self.by_meaning(|| self.view.about(phrase.trim()))
    }

    fn by_meaning(&self, find: impl FnOnce() -> Result<Vec<Scored>>) -> Result<Filter> {
        let (count, relevance) = &mut *self.relevance.borrow_mut();
        *count += 1;
        if *count > MOST_SIMILAR {
            let message =
                format!("A search may have at most {MOST_SIMILAR} `about:` and `like:` terms.");
            return Err(Problem::TooLarge.of(Subject::Query, message));
        }
        let found = find()?;
        for &(post, similarity) in &found {
            let sum = relevance.get(post).unwrap_or(0) + (similarity * 1e6) as i64;
            relevance.set(post, Some(sum));
        }
        Ok(Leaf::Posts(meaning::ids(&found)).into())
    }

    fn rankings(&self, style: Style, filter: &Tree<Term<Target>>) -> Result<Vec<Ranking>> {
        let marks = |marks: &mut dyn Iterator<Item = Mark>| Ranking::Marks(marks.collect());
        Ok(vec![match style {
            // The posts of one import share a time, and turn around with the rest.
            Style::Created => {
                let numbers = [Number::Field(Field::Created), Number::Id];
                return Ok(numbers.map(Ranking::Number).into());
            }
            Style::PoolOrder => Ranking::Stored(post::position_in(self.only_pool(filter)?)),
            Style::FileName => {
                self.searcher.require_file_names()?;
                Ranking::Text(indexed::FILE_NAME_ORDER)
            }
            Style::Safety => marks(&mut Safety::ALL.iter().copied().map(Mark::Safety)),
            Style::Type => marks(&mut PostType::ALL.iter().copied().map(Mark::Type)),
            Style::Flag => {
                let each = Flag::ALL
                    .iter()
                    .rev()
                    .map(|&it| Ranking::Marks(vec![flag(it)]));
                return Ok(each.collect());
            }
            Style::Uploader => Ranking::UploaderName,
            Style::Text(texts) => Ranking::Text(texts),
            Style::Number(number) => Ranking::Number(number),
            Style::Stored(attribute) => Ranking::Stored(attribute),
        }])
    }

    fn only_pool(&self, filter: &Tree<Term<Target>>) -> Result<PoolId> {
        let mut terms = filter.wanted().into_iter();
        let term = terms.find(|term| matches!(term.key.target, Target::Pool));
        let pools = term.map(|term| self.pools(&term.condition)).transpose()?;
        pools.as_ref().and_then(single).map(PoolId).ok_or_else(|| {
            invalid("`sort:pool-order` needs one pool to follow. Add a term such as `pool:1`.")
        })
    }
}

fn marked(mark: Mark) -> Filter {
    Leaf::Marked(mark).into()
}

fn having(numbers: Indexed, ranges: impl Into<Ranges>) -> Filter {
    Number::Indexed(numbers).within(ranges)
}

const fn flag(flag: Flag) -> Mark {
    Mark::Trait(match flag {
        Flag::Loop => Trait::Loop,
        Flag::Sound => Trait::Sound,
    })
}

fn ranges(ids: &RoaringBitmap) -> Ranges {
    ids.iter().map(|id| id.into()..=id.into()).collect()
}

fn single(ranges: &Ranges) -> Option<u32> {
    let (lowest, highest) = ranges.bounds()?;
    u32::try_from(lowest).ok().filter(|_| lowest == highest)
}
