//! The Hydrus search syntax, which becomes the same filter tree as a booru search.
//!
//! ```text
//! query     = [ term, ... ]              all must hold
//! term      = text | [ term, ... ]       of a list, one must hold
//! text      = [ "-" ] ( "system:" predicate | tag )
//! predicate = [ "has" | "no" | ... ] subject [ operator value ]
//! ```

mod census;
mod file_types;
mod hashes;
mod pairs;
mod predicates;
mod ratings;
mod sorts;
mod tags;
mod urls;
mod values;

use std::cell::Cell;

use roaring::RoaringBitmap;
use serde::Deserialize;

pub use self::{
    census::Census,
    pairs::{MatchingPairs, PairOrder, PairSearch, Sides},
    sorts::FileSort,
};
use super::{
    View,
    filter::{Filter, Leaf, Number, PostSearch},
    index::Mark,
    syntax::{MOST_TERMS, invalid},
    tree::Tree,
};
use crate::{
    model::{
        Canvas, PostId, PostState, Problem, Result, Spelling, Subject, TagId, UserId, Window,
        excerpt,
    },
    store::{
        Db,
        search::{Attribute, Condition, Indexed, Ranges, indexed},
    },
};

/// In bytes. It has room for a few thousand hashes.
const LONGEST_TERM: usize = 256 * 1024;
const DEEPEST: usize = 8;
/// Of the terms that read every URL, fingerprint or tagging.
const MOST_SCANS: usize = 32;
const NOTHING: Filter = Tree::Any(Vec::new());
/// Where views count, unless a predicate says.
const USUAL_CANVASES: &[Canvas] = &[Canvas::Media, Canvas::Api];

#[derive(Clone, Debug, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a tag, a system predicate or a list of them"
)]
pub enum Term {
    Text(String),
    Any(Vec<Term>),
    /// Null, which asks for nothing.
    Blank,
}

/// The tag that has a spelling, or has it as an alias.
pub type FindTag = fn(&Db, &Spelling) -> Result<Option<TagId>>;

#[derive(Clone, Debug)]
pub struct FileQuery {
    /// With none, every file matches.
    pub terms: Vec<Term>,
    /// The file domain.
    pub states: Vec<PostState>,
    /// If not, it is as if no file had a tag.
    pub sees_tags: bool,
}

impl Term {
    /// Without the empty tags that an app leaves after a last comma. `None` if that is all it had.
    pub fn without_blanks(self) -> Option<Self> {
        match self {
            Self::Blank => None,
            Self::Text(text) if matches!(text.trim(), "" | "-") => None,
            Self::Any(terms) if !terms.is_empty() => {
                let terms = Vec::from_iter(terms.into_iter().filter_map(Self::without_blanks));
                (!terms.is_empty()).then_some(Self::Any(terms))
            }
            other => Some(other),
        }
    }

    fn is_about_pairs(&self) -> bool {
        match self {
            Self::Text(text) => {
                matches!(Text::read(text).1, Text::Predicate(it) if it.to_ascii_lowercase().contains("potential"))
            }
            Self::Any(terms) => terms.iter().any(Self::is_about_pairs),
            Self::Blank => false,
        }
    }
}

impl FileQuery {
    /// Whether what it finds may depend on the potential pairs.
    pub fn is_about_pairs(&self) -> bool {
        self.terms.iter().any(Term::is_about_pairs)
    }

    /// The tags that every result must have.
    pub fn required_tags(&self) -> Vec<Spelling> {
        let required = |term: &Term| match term {
            Term::Text(text) => match Text::read(text) {
                (false, Text::Tag(tag)) => Spelling::clean(tag),
                _ => None,
            },
            Term::Any(_) | Term::Blank => None,
        };
        self.terms.iter().filter_map(required).collect()
    }
}

enum Text<'a> {
    Tag(&'a str),
    Predicate(&'a str),
}

impl<'a> Text<'a> {
    /// Also says whether it is negated.
    fn read(text: &'a str) -> (bool, Self) {
        const SYSTEM: &str = "system:";
        let negated = text.trim().strip_prefix('-');
        let text = negated.unwrap_or(text).trim();
        let read = match text.split_at_checked(SYSTEM.len()) {
            Some((start, rest)) if start.eq_ignore_ascii_case(SYSTEM) => {
                Self::Predicate(rest.trim())
            }
            _ => Self::Tag(text),
        };
        (negated.is_some(), read)
    }
}

/// What follows a predicate's name.
#[derive(Clone, Copy)]
struct Words<'a> {
    name: &'a str,
    /// In lower case, with spaces for underscores. Each letter is where it is in `exact`.
    plain: &'a str,
    exact: &'a str,
}

/// Searches on behalf of one viewer.
pub struct Finder<'a> {
    pub view: &'a View<'a>,
    pub viewer: Option<UserId>,
    pub find_tag: FindTag,
}

impl Finder<'_> {
    /// All that a query finds, in order and up to its limit.
    pub fn files(&self, query: &FileQuery, sort: FileSort, ascending: bool) -> Result<Vec<PostId>> {
        let compiler = Compiler::new(self, query);
        let found = compiler.matches()?;
        let search = PostSearch {
            states: query.states.clone(),
            sorts: compiler.sorts(sort, ascending)?,
            filter: Leaf::Posts(found).into(),
        };
        let window = Window {
            offset: 0,
            limit: compiler.limit.get().unwrap_or(usize::MAX),
        };
        Ok(self.view.run(&search, window)?.items)
    }

    /// Of all that a query finds, whatever its limit, the pictures whose pixels have not been hashed.
    pub fn lacking_pixel_hash(&self, query: &FileQuery) -> Result<Vec<PostId>> {
        let found = Compiler::new(self, query).matches()?;
        let lacks = self
            .view
            .measure(Number::Indexed(indexed::LACKS_PIXEL_HASH))?;
        Ok(lacks
            .select(&(1..=1).into(), &found)
            .iter()
            .map(PostId)
            .collect())
    }

    /// All that a query finds. A limit keeps the oldest.
    fn matches(&self, query: &FileQuery) -> Result<RoaringBitmap> {
        let compiler = Compiler::new(self, query);
        let found = compiler.matches()?;
        Ok(match compiler.limit.get() {
            Some(limit) => found.iter().take(limit).collect(),
            None => found,
        })
    }
}

struct Compiler<'a> {
    finder: &'a Finder<'a>,
    view: &'a View<'a>,
    query: &'a FileQuery,
    limit: Cell<Option<usize>>,
    terms: Cell<usize>,
    scans: Cell<usize>,
}

impl<'a> Compiler<'a> {
    fn new(finder: &'a Finder, query: &'a FileQuery) -> Self {
        Self {
            finder,
            view: finder.view,
            query,
            limit: Cell::default(),
            terms: Cell::default(),
            scans: Cell::default(),
        }
    }

    fn matches(&self) -> Result<RoaringBitmap> {
        self.view.matches(&PostSearch {
            states: self.query.states.clone(),
            filter: Tree::All(self.each(&self.query.terms, 0)?),
            sorts: Vec::new(),
        })
    }

    fn each(&self, terms: &[Term], depth: usize) -> Result<Vec<Filter>> {
        at_most(depth, DEEPEST, "lists within each other")?;
        terms.iter().map(|term| self.term(term, depth)).collect()
    }

    fn term(&self, term: &Term, depth: usize) -> Result<Filter> {
        self.terms.update(|count| count + 1);
        at_most(self.terms.get(), MOST_TERMS, "terms")?;
        let text = match term {
            Term::Any(terms) => return self.each(terms, depth + 1).map(Tree::Any),
            Term::Text(text) => text,
            Term::Blank => return Ok(Tree::EVERYTHING),
        };
        at_most(text.len(), LONGEST_TERM, "bytes in a term")?;
        let (negated, read) = Text::read(text);
        let filter = match read {
            Text::Predicate(predicate) => self.predicate(predicate, depth == 0 && !negated),
            Text::Tag(tag) => self.tag(tag),
        };
        let filter = filter.map_err(|error| match (error.problem, error.subject) {
            (Problem::Invalid, Subject::Query) => invalid(format!(
                "`{}` cannot be searched for. {error}",
                excerpt(text)
            )),
            _ => error,
        })?;
        Ok(negated_if(negated, filter))
    }

    /// The posts with a text that is wanted.
    fn with_text(&self, texts: Indexed, is_wanted: impl Fn(&[u8]) -> bool) -> Result<Filter> {
        self.scan()?;
        let posts = self.view.in_states(&self.query.states);
        Ok(Leaf::Posts(self.view.part(texts)?.texts.filter(is_wanted, &posts)).into())
    }

    /// Counts a term that reads much of the library.
    fn scan(&self) -> Result<()> {
        self.scans.update(|count| count + 1);
        at_most(
            self.scans.get(),
            MOST_SCANS,
            "terms about similar files, parts of URLs or numbers of tags",
        )
    }
}

fn at_most(count: usize, most: usize, things: &str) -> Result<()> {
    if count > most {
        let message = format!("A search may have at most {most} {things}. Split it into several.");
        return Err(Problem::TooLarge.of(Subject::Query, message));
    }
    Ok(())
}

fn negated_if(negated: bool, filter: Filter) -> Filter {
    if negated { filter.negated() } else { filter }
}

fn marked(mark: Mark) -> Filter {
    Leaf::Marked(mark).into()
}

fn stored(attribute: Attribute, ranges: Ranges) -> Filter {
    Leaf::Stored(attribute, Condition::Numbers(ranges)).into()
}

fn having(numbers: Indexed, ranges: Ranges) -> Filter {
    Number::Indexed(numbers).within(ranges)
}

fn among(posts: impl IntoIterator<Item = PostId>) -> Filter {
    Leaf::Posts(posts.into_iter().map(|post| post.0).collect()).into()
}
