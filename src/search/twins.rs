//! Finding tags that are likely the same thing, by their names.
//!
//! Each name is reduced to a few keys, and tags with a key in common are twins. That takes one pass
//! and a sort, where comparing each tag with each would take hours.

use std::{
    cmp::Reverse,
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
};

use super::View;
use crate::{
    model::{CategoryKind, Result, TagId, TagSummary, category_synonym, fold, words_of},
    store::category,
};

/// Any other sign tells tags apart, as in `c` and `c++`.
const SEPARATORS: &str = "_-.,'’()·・/";
/// Shorter names are too often a letter apart by chance.
const SHORTEST_MISSPELLED: usize = 6;
/// A tag is taken for a misspelling only of one that has this many times its posts.
const MISSPELLING_RATIO: u32 = 5;

struct Candidate<'a> {
    tag: &'a TagSummary,
    /// Its category, the same for synonyms. `None` is the default, whose tags may be of any kind.
    kind: Option<usize>,
    /// Its name has its category in it, since another tag had the plain one.
    is_qualified: bool,
    words: Vec<String>,
}

impl View<'_> {
    /// Pairs of a tag and the one that it should likely be merged into, the most used first.
    pub fn twins(&self) -> Result<Vec<[TagId; 2]>> {
        let categories = category::all(self.db, CategoryKind::Tag)?;
        let folded = Vec::from_iter(categories.iter().map(|it| fold(&it.name)));
        let candidate = |id| {
            let tag = self.tag(TagId(id))?;
            let place = categories.iter().position(|it| *it.name == *tag.category)?;
            let synonym = category_synonym(&folded[place]);
            let first = folded
                .iter()
                .position(|it| *it == folded[place] || Some(it.as_str()) == synonym);
            let name = fold(tag.name());
            let plain = [Some(folded[place].as_str()), synonym]
                .into_iter()
                .flatten()
                .find_map(|category| {
                    let prefixed = name
                        .strip_prefix(category)
                        .and_then(|it| it.strip_prefix(':'));
                    prefixed.or_else(|| {
                        name.strip_suffix(')')?
                            .strip_suffix(category)?
                            .strip_suffix("_(")
                    })
                });
            Some(Candidate {
                tag,
                kind: first.filter(|_| !categories[place].is_default),
                is_qualified: plain.is_some(),
                words: words(plain.unwrap_or(&name))?,
            })
        };
        let mut all = Vec::from_iter(self.tag_ids().iter().filter_map(candidate));
        // A tag is merged into one that comes before it.
        all.sort_by_cached_key(|it| (it.is_qualified, Reverse(it.tag.usages), it.tag.id));
        let may_pair = |later: usize, earlier: usize| {
            let (a, b) = (&all[later], &all[earlier]);
            (a.kind == b.kind || a.kind.is_none() || b.kind.is_none())
                && !self.index.tags.are_linked(a.tag.id, b.tag.id)
        };
        let mut better = same_words(&all, may_pair);
        add_misspellings(&all, may_pair, &mut better);
        let best = |mut place: usize| {
            while let Some(&earlier) = better.get(&place) {
                place = earlier;
            }
            place
        };
        let mut pairs = Vec::from_iter(better.keys().map(|&place| [place, best(place)]));
        pairs.retain(|&[place, best]| may_pair(place, best));
        pairs.sort_unstable_by_key(|&[place, best]| (best, place));
        Ok(pairs
            .into_iter()
            .map(|pair| pair.map(|place| all[place].tag.id))
            .collect())
    }
}

/// A name's words without accents, or `None` for a face such as `o_o`.
fn words(name: &str) -> Option<Vec<String>> {
    let plain = |word: &str| match word.is_ascii() || !word.chars().all(char::is_alphanumeric) {
        true => word.to_owned(),
        false => words_of(word).replace(' ', ""),
    };
    let parts = name
        .split(|it| SEPARATORS.contains(it))
        .filter(|it| !it.is_empty());
    let words = Vec::from_iter(parts.map(plain));
    let letters = words
        .iter()
        .flat_map(|it| it.chars())
        .filter(|it| it.is_alphanumeric());
    (letters.map(char::len_utf8).sum::<usize>() >= 3).then_some(words)
}

/// The words as one. Numbers stay apart, since `1.5` is not `15`.
fn joined(words: &[impl AsRef<str>]) -> String {
    let mut text = String::new();
    for word in words.iter().map(AsRef::as_ref) {
        if text.ends_with(|it: char| it.is_ascii_digit())
            && word.starts_with(|it: char| it.is_ascii_digit())
        {
            text.push(' ');
        }
        text += word;
    }
    text
}

/// What an English word and its plural have in common.
fn stem(word: &str) -> String {
    if let Some(start) = word
        .strip_suffix("ies")
        .or(word.strip_suffix("ie"))
        .filter(|it| it.len() > 2)
    {
        return format!("{start}y");
    }
    let hisses = |it: &&str| ["ss", "x", "ch", "sh"].iter().any(|end| it.ends_with(end));
    let single = word.strip_suffix("es").filter(hisses);
    let single = single.or(word
        .strip_suffix('s')
        .filter(|it| it.len() > 2 && !it.ends_with('s')));
    single.unwrap_or(word).to_owned()
}

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// For each tag, the first with the same letters, or the same words in any order or number.
fn same_words(all: &[Candidate], may_pair: impl Fn(usize, usize) -> bool) -> HashMap<usize, usize> {
    let mut keys = Vec::with_capacity(2 * all.len());
    for (place, Candidate { words, .. }) in all.iter().enumerate() {
        keys.push((digest(stem(&joined(words))), place));
        if words.len() > 1
            && !words
                .iter()
                .any(|it| it.contains(|it: char| it.is_ascii_digit()))
        {
            let mut stems = Vec::from_iter(words.iter().map(|it| stem(it)));
            // In a longer name the order has a meaning, as in `cat_on_dog`.
            if stems.len() == 2 {
                stems.sort_unstable();
            }
            keys.push((digest(stems), place));
        }
    }
    keys.sort_unstable();
    let mut better = HashMap::new();
    for equals in keys.chunk_by(|a, b| a.0 == b.0) {
        for (at, &(_, place)) in equals.iter().enumerate() {
            if let Some(&(_, earlier)) = equals[..at].iter().find(|it| may_pair(place, it.1)) {
                better.entry(place).or_insert(earlier);
            }
        }
    }
    better
}

/// Adds the rare tags that have a letter more or less than a common one, or two exchanged.
fn add_misspellings(
    all: &[Candidate],
    may_pair: impl Fn(usize, usize) -> bool,
    better: &mut HashMap<usize, usize>,
) {
    let letters = |it: &Candidate| Some(joined(&it.words).into_bytes()).filter(|it| it.is_ascii());
    let mut whole = HashMap::new();
    let mut near = HashMap::new();
    for (place, it) in all.iter().enumerate().rev() {
        if let Some(name) = letters(it).filter(|_| it.tag.usages >= MISSPELLING_RATIO) {
            whole.insert(digest(&name), place);
            each_slip(&name, true, |slip| {
                near.insert(slip, place);
            });
        }
    }
    for (place, it) in all.iter().enumerate() {
        let Some(name) = letters(it).filter(|_| !better.contains_key(&place)) else {
            continue;
        };
        let mut found = Vec::from_iter(near.get(&digest(&name)).copied());
        each_slip(&name, false, |slip| found.extend(whole.get(&slip)));
        let is_likely = |&other: &usize| {
            other < place
                && all[other].tag.usages / MISSPELLING_RATIO >= it.tag.usages
                && may_pair(place, other)
        };
        better.extend(
            found
                .into_iter()
                .filter(is_likely)
                .min()
                .map(|other| (place, other)),
        );
    }
}

/// Visits the digests of a name without each letter but its first, and with neighbours exchanged.
fn each_slip(name: &[u8], exchanges: bool, mut visit: impl FnMut(u64)) {
    if name.len() < SHORTEST_MISSPELLED {
        return;
    }
    let mut slip = Vec::with_capacity(name.len());
    for at in (1..name.len()).filter(|&at| name[at].is_ascii_alphabetic()) {
        name.clone_into(&mut slip);
        if exchanges && name.get(at + 1).is_some_and(u8::is_ascii_alphabetic) {
            slip.swap(at, at + 1);
            visit(digest(&slip));
            slip.swap(at, at + 1);
        }
        slip.remove(at);
        visit(digest(&slip));
    }
}
