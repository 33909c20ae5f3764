//! Splits a query into words, and tells the characters that have a meaning from the escaped ones.

use std::{fmt, iter::Peekable, str::CharIndices};

use crate::store::search::Pattern;

/// The words that join others, unless they are escaped.
pub const OR: &str = "or";
pub const OPEN: &str = "(";
pub const CLOSE: &str = ")";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Glyph {
    character: char,
    /// It was escaped or quoted, so it stands for itself.
    literal: bool,
}

impl Glyph {
    fn means(self, mark: char) -> bool {
        !self.literal && self.character == mark
    }
}

#[derive(Debug)]
pub struct Word<'a> {
    /// As it was typed.
    pub raw: &'a str,
    /// It ends in a backslash that escapes nothing.
    pub unfinished: bool,
    glyphs: Vec<Glyph>,
}

impl Word<'_> {
    pub fn text(&self) -> Text<'_> {
        Text(&self.glyphs)
    }

    pub fn unsigned_text(&self) -> Text<'_> {
        let text = self.text();
        text.after("-").or(text.after("~")).unwrap_or(text)
    }

    /// Whether it is `or` or a bracket.
    pub fn is_joining(&self) -> bool {
        let unsigned = self.raw.strip_prefix(['-', '~']).unwrap_or(self.raw);
        self.raw.eq_ignore_ascii_case(OR) || self.raw == CLOSE || unsigned == OPEN
    }
}

pub fn words(query: &str) -> Vec<Word<'_>> {
    let mut characters = query.char_indices().peekable();
    let mut words = Vec::new();
    loop {
        while characters.next_if(|(_, it)| it.is_whitespace()).is_some() {}
        match characters.peek() {
            Some(&(start, _)) => words.push(word(query, start, &mut characters)),
            None => return words,
        }
    }
}

fn word<'a>(query: &'a str, start: usize, characters: &mut Peekable<CharIndices>) -> Word<'a> {
    let mut glyphs: Vec<Glyph> = Vec::new();
    let (mut escaped, mut quoted) = (false, false);
    while let Some((at, character)) =
        characters.next_if(|(_, it)| escaped || quoted || !it.is_whitespace())
    {
        match character {
            '\\' if !escaped => {
                escaped = true;
                continue;
            }
            '"' if !escaped && quoted => quoted = false,
            '"' if !escaped && opens_quote(&glyphs, &query[at + 1..]) => quoted = true,
            _ => glyphs.push(Glyph {
                character,
                literal: escaped || quoted,
            }),
        }
        escaped = false;
    }
    let end = characters.peek().map_or(query.len(), |&(at, _)| at);
    Word {
        raw: &query[start..end],
        unfinished: escaped,
        glyphs,
    }
}

/// A quotation mark inside a name, as in `12"_record`, or one with no partner is just a character.
fn opens_quote(before: &[Glyph], rest: &str) -> bool {
    let starts_value = match before {
        [] => true,
        [sign] if sign.means('-') || sign.means('~') => true,
        [.., last] => last.means(':') || last.means(',') || last.means('*'),
    };
    starts_value && rest.contains('"')
}

/// A stretch of a word. Its marks are matched only where they are not escaped.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a>(&'a [Glyph]);

impl<'a> Text<'a> {
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// What follows the mark, if it starts with that. Marks are ASCII.
    pub fn after(self, mark: &str) -> Option<Self> {
        let (head, rest) = self.0.split_at_checked(mark.len())?;
        let mut pairs = head.iter().zip(mark.chars());
        let matches = pairs.all(|(glyph, wanted)| glyph.means(wanted));
        matches.then_some(Self(rest))
    }

    pub fn split_once(self, mark: &str) -> Option<(Self, Self)> {
        (0..self.0.len()).find_map(|at| {
            let (head, rest) = self.0.split_at(at);
            Some((Self(head), Self(rest).after(mark)?))
        })
    }

    pub fn split(self, mark: char) -> impl Iterator<Item = Text<'a>> {
        self.0.split(move |glyph| glyph.means(mark)).map(Self)
    }

    pub fn pattern(self) -> Pattern {
        Pattern::around_wildcards(self.split('*').map(|part| part.to_string()))
    }

    /// How to type it so that only its wildcards have a meaning.
    pub fn escaped(self) -> String {
        let parts: Vec<_> = self.split('*').map(|it| escape(&it.to_string())).collect();
        parts.join("*")
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut glyphs = self.0.iter();
        glyphs.try_for_each(|glyph| fmt::Write::write_char(f, glyph.character))
    }
}

/// The form of a name that a search reads as that name and nothing else.
pub fn escape(name: &str) -> String {
    let joins = [OR, OPEN, CLOSE]
        .iter()
        .any(|it| name.eq_ignore_ascii_case(it));
    let mut escaped = String::with_capacity(name.len());
    for (at, character) in name.char_indices() {
        let has_meaning = match character {
            '\\' | '*' | ':' | ',' | '"' => true,
            '.' => name[..at].ends_with('.') || name[at + 1..].starts_with('.'),
            '-' | '~' => at == 0,
            _ => character.is_whitespace() || (joins && at == 0),
        };
        if has_meaning {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
