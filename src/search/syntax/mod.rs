//! The booru search syntax: text in, a tree of terms and a list of sorts out.
//!
//! ```text
//! query = any                       sorts may stand anywhere, and are taken out first
//! any   = all { "or" all }
//! all   = { item }                  the items with a `~` make up one choice
//! item  = [ "-" | "~" ] ( "(" any ")" | term )
//! term  = [ ( key | category ) ":" ] value { "," value }
//! sort  = [ "-" ] ( "sort:" | "order:" ) style [ ",asc" | ",desc" ]
//! ```

mod term;
#[cfg(test)]
mod tests;
mod value;
mod vocabulary;
mod word;

use std::{iter::Peekable, vec};

use term::Reading;
pub use term::{Reader, Sign};
pub use value::{Kind, RATIO_SCALE, Scale};
pub use vocabulary::{Direction, Help, Key, NUMBERED, SortKey, Vocabulary, falling, key, rising};
use word::{CLOSE, OPEN, OR};
pub use word::{Text, Word, escape, words};

use super::tree::Tree;
use crate::{
    model::{Error, Problem, Result, Subject},
    store::search::Condition,
};

/// In bytes.
const LONGEST: usize = 32 * 1024;
/// Each word counts, and so does each further name or pattern of a list.
pub const MOST_TERMS: usize = 1000;
pub const DEEPEST: usize = 32;
const MOST_SORTS: usize = 8;

pub struct Query<K: 'static, S> {
    pub filter: Tree<Term<K>>,
    pub sorts: Vec<Sort<S>>,
}

pub struct Term<K: 'static> {
    pub key: &'static Key<K>,
    pub condition: Condition,
    /// It was written without its key.
    pub bare: bool,
    /// The category that stood in the place of its key, as in `artist:ada`.
    pub category: Option<String>,
}

impl<K> Term<K> {
    fn bare(key: &'static Key<K>, condition: Condition) -> Self {
        Self {
            key,
            condition,
            bare: true,
            category: None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Sort<S> {
    pub by: SortBy<S>,
    pub direction: Direction,
}

#[derive(Clone, Debug)]
pub enum SortBy<S> {
    Key(S),
    /// The same seed always gives the same order.
    Shuffle(u64),
    /// By what follows this prefix in a post's tags, as the 12 in `page:12`.
    Tagged(String),
}

impl<S> Sort<S> {
    pub const fn new(key: S, direction: Direction) -> Self {
        Self {
            by: SortBy::Key(key),
            direction,
        }
    }
}

enum Token<K: 'static> {
    Open(Sign),
    Close,
    Or,
    Term(Sign, Term<K>),
}

type Tokens<K> = Peekable<vec::IntoIter<Token<K>>>;

pub fn parse<K, S: Copy>(query: &str, reader: &Reader<K, S>) -> Result<Query<K, S>> {
    within_limit(query.len(), LONGEST, "bytes")?;
    if query.contains('\0') {
        return Err(invalid("A search cannot hold a NUL character. Remove it."));
    }
    let words = word::words(query);
    within_limit(words.len(), MOST_TERMS, "terms")?;
    let mut sorts = Vec::new();
    let tokens = tokenize(&words, reader, &mut sorts)?;
    within_limit(sorts.len(), MOST_SORTS, "sorts")?;
    within_limit(tokens.iter().map(weight).sum(), MOST_TERMS, "terms")?;
    let filter = if tokens.is_empty() {
        Tree::EVERYTHING
    } else {
        any(&mut tokens.into_iter().peekable())?
    };
    Ok(Query { filter, sorts })
}

/// The sorts are taken out into a list of their own.
fn tokenize<K, S: Copy>(
    words: &[Word],
    reader: &Reader<K, S>,
    sorts: &mut Vec<Sort<S>>,
) -> Result<Vec<Token<K>>> {
    let paired = paired_brackets(words)?;
    let closes = |at: usize| at == words.len() || (paired[at] && words[at].raw == CLOSE);
    let mut tokens = Vec::new();
    for (at, word) in words.iter().enumerate() {
        let follows_item = matches!(tokens.last(), Some(Token::Close | Token::Term(..)));
        if closes(at) {
            tokens.push(Token::Close);
        } else if paired[at] {
            tokens.push(Token::Open(Sign::split(word.raw).0));
        } else if word.raw.eq_ignore_ascii_case(OR) && follows_item && !closes(at + 1) {
            tokens.push(Token::Or);
        } else {
            match reader.read(word)? {
                Reading::Term(sign, term) => tokens.push(Token::Term(sign, term)),
                Reading::Sort(sort) => sorts.push(sort),
            }
        }
    }
    Ok(tokens)
}

/// For each word, whether it is a bracket that has a partner.
fn paired_brackets(words: &[Word]) -> Result<Vec<bool>> {
    let mut paired = vec![false; words.len()];
    let mut open = Vec::new();
    for (at, word) in words.iter().enumerate() {
        if Sign::split(word.raw).1 == OPEN {
            open.push(at);
            within_limit(open.len(), DEEPEST, "brackets within each other")?;
        } else if word.raw == CLOSE
            && let Some(partner) = open.pop()
        {
            (paired[partner], paired[at]) = (true, true);
        }
    }
    Ok(paired)
}

fn any<K>(tokens: &mut Tokens<K>) -> Result<Tree<Term<K>>> {
    let mut branches = vec![all(tokens)?];
    while tokens.next_if(|it| matches!(it, Token::Or)).is_some() {
        branches.push(all(tokens)?);
    }
    Ok(join(branches, Tree::Any))
}

fn all<K>(tokens: &mut Tokens<K>) -> Result<Tree<Term<K>>> {
    let (mut required, mut choice) = (Vec::new(), Vec::new());
    while let Some((sign, item)) = item(tokens)? {
        match sign {
            Sign::Plain => required.push(item),
            Sign::Not => required.push(item.negated()),
            Sign::Either => choice.push(item),
        }
    }
    if !choice.is_empty() {
        required.push(join(choice, Tree::Any));
    }
    if required.is_empty() {
        return Err(invalid(
            "A search needs a term between `(` and `)`, and on either side of `or`.",
        ));
    }
    Ok(join(required, Tree::All))
}

fn item<K>(tokens: &mut Tokens<K>) -> Result<Option<(Sign, Tree<Term<K>>)>> {
    match tokens.next_if(|it| !matches!(it, Token::Close | Token::Or)) {
        Some(Token::Term(sign, term)) => Ok(Some((sign, term.into()))),
        Some(Token::Open(sign)) => {
            let inner = any(tokens)?;
            tokens.next();
            Ok(Some((sign, inner)))
        }
        _ => Ok(None),
    }
}

fn join<L>(branches: Vec<Tree<L>>, node: fn(Vec<Tree<L>>) -> Tree<L>) -> Tree<L> {
    match <[_; 1]>::try_from(branches) {
        Ok([only]) => only,
        Err(branches) => node(branches),
    }
}

fn weight<K>(token: &Token<K>) -> usize {
    match token {
        Token::Term(_, term) => match &term.condition {
            Condition::Text(patterns) => patterns.len(),
            Condition::Numbers(_) => 1,
        },
        Token::Open(_) | Token::Close | Token::Or => 1,
    }
}

fn within_limit(count: usize, most: usize, what: &str) -> Result<()> {
    if count <= most {
        return Ok(());
    }
    let message = format!("A search may have at most {most} {what}. Split it into smaller ones.");
    Err(Problem::TooLarge.of(Subject::Query, message))
}

pub fn invalid(message: impl Into<String>) -> Error {
    Problem::Invalid.of(Subject::Query, message)
}

/// Whether the word is one of these, which are separated by spaces.
fn is_among(word: &str, names: &str) -> bool {
    names.split(' ').any(|name| name.eq_ignore_ascii_case(word))
}

fn first(names: &str) -> &str {
    names.split_once(' ').map_or(names, |(first, _)| first)
}
