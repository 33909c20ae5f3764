//! Random queries, each as its text and as what that text should mean.

use rand::{RngExt, rngs::StdRng, seq::IndexedRandom};

use super::{
    edits::{CATEGORIES, FILE_NAMES, TAG_NAMES, TEXTS, USERS},
    naive::{Naive, fits, media},
};
use crate::{
    model::{Flag, Format, PostDetails, PostType, Safety, Score, Time, fold, natural_key},
    search::escape,
};

type Test = Box<dyn Fn(&Naive, &PostDetails) -> bool>;
type Fact = fn(&Naive, &PostDetails) -> bool;
type Number = fn(&Naive, &PostDetails) -> Option<i64>;
type Texts = fn(&Naive, &PostDetails) -> Vec<String>;

pub struct Query {
    pub text: String,
    pub test: Test,
    /// Each with 1 for rising or -1 for falling.
    pub sorts: Vec<(Key, i64)>,
}

#[derive(Clone, Copy)]
pub enum Key {
    Number(Number),
    /// The least of them counts.
    Texts(Texts),
    FileName,
}

impl Key {
    pub fn of(self, all: &Naive, post: &PostDetails) -> Option<(i64, Vec<u8>)> {
        Some(match self {
            Self::Number(number) => (number(all, post)?, Vec::new()),
            Self::Texts(texts) => (0, texts(all, post).iter().map(|it| fold(it)).min()?.into()),
            Self::FileName => (0, natural_key(&fold(&all.file_names(post).first()?.name))),
        })
    }
}

const ID: Number = |_, it| Some(it.post.id.0.into());

/// Keys that are also sorts.
const NUMBERS: &[(&str, Number)] = &[
    ("id", ID),
    ("score", |_, it| Some(it.score.into())),
    ("file-size", |_, it| media(it).size.try_into().ok()),
    ("stars", |_, it| Some(it.post.stars.into())),
    ("width", |_, it| Some(size(it).0.into())),
    ("area", |_, it| {
        Some((media(it).width * media(it).height).into())
    }),
    ("duration", |_, it| {
        Some(i64::from(media(it).duration_ms?) / 1000)
    }),
    ("tag-count", |all, it| count(all.stored(it))),
    ("comment-count", |_, it| count(&it.comments)),
    ("fav-count", |_, it| count(&it.favorited_by)),
    ("note-count", |_, it| count(&it.notes)),
    ("relation-count", |_, it| count(&it.relations)),
    ("pool-count", |_, it| count(&it.pools)),
];

const TIMES: &[(&str, Number)] = &[
    ("date", |_, it| Some(it.post.revision.created.0)),
    ("edit-date", |_, it| Some(it.post.revision.edited?.0)),
    ("taken", |_, it| Some(it.post.taken?.clock().0)),
];

/// Sorts that are in neither of those tables, each with the sign of its usual direction.
const OTHER_SORTS: &[(&str, Key, i64)] = &[
    (
        "safety",
        Key::Number(|_, it| Some(it.post.safety as i64)),
        -1,
    ),
    ("type", Key::Number(|_, it| Some(media(it).kind as i64)), -1),
    (
        "flag",
        Key::Number(|_, it| Some(it.post.flags.iter().map(|&flag| 1i64 << flag as u8).sum())),
        -1,
    ),
    (
        "ar",
        Key::Number(|_, it| Some((12 * size(it).0 / size(it).1).into())),
        -1,
    ),
    (
        "comment-date",
        Key::Number(|_, it| it.comments.iter().map(|it| it.revision.created.0).max()),
        -1,
    ),
    ("uploader", Key::Texts(UPLOADER), 1),
    ("source", Key::Texts(SOURCES), 1),
    ("description", Key::Texts(DESCRIPTION), 1),
    ("file-name", Key::FileName, 1),
];

const FACTS: &[(&str, Fact)] = &[
    ("*", |_, _| true),
    ("safety:safe", |_, it| it.post.safety == Safety::Safe),
    ("rating:sketchy,unsafe", |_, it| {
        it.post.safety != Safety::Safe
    }),
    ("type:video", |_, it| media(it).kind == PostType::Video),
    ("type:png", |_, it| media(it).format == Format::Png),
    ("flag:loop", |_, it| it.post.flags.contains(&Flag::Loop)),
    ("ar:1.5..", |_, it| 2 * size(it).0 >= 3 * size(it).1),
    ("ar:4:3", |_, it| size(it) == (4, 3)),
    ("uploader:", |_, it| it.post.uploader.is_none()),
    ("pool:2", |_, it| it.pools.iter().any(|pool| pool.id.0 == 2)),
    ("pool:TRIP", |_, it| {
        it.pools.iter().any(|pool| pool.id.0 == 1)
    }),
    ("pool-category:default", |_, it| !it.pools.is_empty()),
    ("special:offline", |_, it| it.post.offline),
    ("special:inbox", |_, it| it.post.inbox),
    ("special:archived", |_, it| !it.post.inbox),
    ("special:liked", |_, it| it.own_score == Score::Up),
    ("special:disliked", |_, it| it.own_score == Score::Down),
    ("special:fav", |_, it| it.own_favorite),
    ("special:tumbleweed", |_, it| {
        it.score == 0 && it.comments.is_empty() && it.favorited_by.is_empty()
    }),
    ("folder:so", |all, it| {
        all.file_names(it).iter().any(|it| it.folder == "so")
    }),
    ("place:peru", |all, it| all.shot(it).town.is_some()),
    ("near:0.01,-0.5,1.2", |all, it| {
        all.shot(it)
            .position
            .is_some_and(|it| (0.0..0.025).contains(&it.latitude))
    }),
    ("near:-0.03,-0.5,0", |all, it| {
        all.shot(it).position.is_some_and(|it| it.latitude < -0.025)
    }),
    ("comment-date:2020-01-02", |_, it| {
        it.comments
            .iter()
            .any(|it| it.revision.created.to_string().starts_with("2020-01-02"))
    }),
];

const TAGS: Texts = |all, it| all.shown(it).flat_map(|tag| tag.0.clone()).collect();

const UPLOADER: Texts = |_, it| {
    it.post
        .uploader
        .iter()
        .map(|user| user.name.clone())
        .collect()
};
const SOURCES: Texts = |_, it| it.sources.clone();
const DESCRIPTION: Texts =
    |_, it| Vec::from_iter(Some(it.post.description.clone()).filter(|it| !it.is_empty()));

/// Each key with the texts that it may meet.
const PATTERNS: &[(&str, &[&str], Texts)] = &[
    ("tag", TAG_NAMES, TAGS),
    ("category", CATEGORIES, |all, it| {
        all.shown(it).map(|tag| tag.1.clone()).collect()
    }),
    ("uploader", USERS, UPLOADER),
    ("fav", USERS, |_, it| {
        it.favorited_by
            .iter()
            .map(|user| user.name.clone())
            .collect()
    }),
    ("comment", USERS, |_, it| {
        let authors = it.comments.iter().filter_map(|it| it.author.clone());
        authors.map(|user| user.name).collect()
    }),
    ("description", TEXTS, DESCRIPTION),
    ("note-text", TEXTS, |_, it| {
        let named = it.named_notes.iter().map(|note| note.text.clone());
        named
            .chain(it.notes.iter().map(|note| note.text.clone()))
            .collect()
    }),
    ("source", TEXTS, SOURCES),
    ("file-name", FILE_NAMES, |all, it| {
        all.file_names(it)
            .iter()
            .map(|it| it.name.clone())
            .collect()
    }),
    ("camera", TEXTS, |all, it| {
        Vec::from_iter(all.shot(it).camera.clone())
    }),
    ("lens", FILE_NAMES, |all, it| {
        Vec::from_iter(all.shot(it).lens.clone())
    }),
];

fn size(it: &PostDetails) -> (u32, u32) {
    it.post.turn.size((media(it).width, media(it).height))
}

fn count<T>(items: &[T]) -> Option<i64> {
    items.len().try_into().ok()
}

pub fn random(rng: &mut StdRng) -> Query {
    let (mut text, test) = group(rng, 2);
    let mut sorts = Vec::new();
    for _ in 0..rng.random_range(0..3) {
        let table = if rng.random_bool(0.8) { NUMBERS } else { TIMES };
        let (key, by, usual) = match *table.choose(rng).unwrap() {
            _ if rng.random_bool(0.4) => *OTHER_SORTS.choose(rng).unwrap(),
            (key, number) => (key, Key::Number(number), -1),
        };
        let (before, after, sign) = *[("", "", usual), ("-", "", -usual), ("", ",asc", 1)]
            .choose(rng)
            .unwrap();
        text.push_str(&format!(" {before}sort:{key}{after}"));
        sorts.push((by, sign));
        if key == "date" {
            sorts.push((Key::Number(ID), sign));
        }
    }
    Query { text, test, sorts }
}

fn group(rng: &mut StdRng, depth: u32) -> (String, Test) {
    let count = rng.random_range(1..4);
    let (texts, tests): (Vec<_>, Vec<_>) = (0..count).map(|_| item(rng, depth)).unzip();
    if rng.random() {
        (
            texts.join(" "),
            Box::new(move |all, it| tests.iter().all(|test| test(all, it))),
        )
    } else {
        (
            texts.join(" or "),
            Box::new(move |all, it| tests.iter().any(|test| test(all, it))),
        )
    }
}

fn item(rng: &mut StdRng, depth: u32) -> (String, Test) {
    let (text, test) = match rng.random_range(0..10) {
        0 if depth > 0 => {
            let (text, test) = group(rng, depth - 1);
            (format!("( {text} )"), test)
        }
        0..3 => {
            let name = *TAG_NAMES.choose(rng).unwrap();
            let parts = [name.to_uppercase()];
            let test: Test =
                Box::new(move |all, it| TAGS(all, it).iter().any(|it| fits(&parts, it)));
            (escape(name), test)
        }
        3..5 => range(rng),
        5 => day(rng),
        6 => {
            let &(text, fact) = FACTS.choose(rng).unwrap();
            (text.to_owned(), Box::new(fact) as Test)
        }
        _ => pattern(rng),
    };
    if rng.random_bool(0.3) {
        (format!("-{text}"), Box::new(move |all, it| !test(all, it)))
    } else {
        (text, test)
    }
}

fn range(rng: &mut StdRng) -> (String, Test) {
    let &(key, number) = NUMBERS.choose(rng).unwrap();
    let a = rng.random_range(-1..4);
    let b = a + *[0, 1, 2, 255, 65_536].choose(rng).unwrap();
    let (value, holds): (_, fn(i64, i64, i64) -> bool) = match rng.random_range(0..5) {
        0 => (format!("{a},{b}"), |n, a, b| n == a || n == b),
        1 => (format!("{a}..{b}"), |n, a, b| a <= n && n <= b),
        2 => (format!("..{a}"), |n, a, _| n <= a),
        3 => (format!(">{a}"), |n, a, _| n > a),
        _ => (format!("<{a},{b}.."), |n, a, b| n < a || n >= b),
    };
    let test = move |all: &Naive, it: &PostDetails| number(all, it).is_some_and(|n| holds(n, a, b));
    (format!("{key}:{value}"), Box::new(test))
}

fn day(rng: &mut StdRng) -> (String, Test) {
    let &(key, time) = TIMES.choose(rng).unwrap();
    let day = format!("2020-01-0{}", rng.random_range(1..6));
    let text = format!("{key}:{day}");
    let test = move |all: &Naive, it: &PostDetails| {
        time(all, it).is_some_and(|time| Time(time).to_string().starts_with(&day))
    };
    (text, Box::new(test))
}

/// A text that exists, with up to two stretches of it replaced by wildcards.
fn pattern(rng: &mut StdRng) -> (String, Test) {
    let &(key, samples, texts) = PATTERNS.choose(rng).unwrap();
    let mut rest: Vec<_> = samples.choose(rng).unwrap().chars().collect();
    let mut parts = Vec::new();
    for _ in 0..rng.random_range(usize::from(rest.is_empty())..3) {
        let kept = rng.random_range(0..=rest.len()) * rng.random_range(0..2);
        parts.push(String::from_iter(rest.drain(..kept)));
        rest.drain(..rng.random_range(0..=rest.len() / 2));
    }
    parts.push(String::from_iter(rest));
    let text = Vec::from_iter(parts.iter().map(|part| escape(part))).join("*");
    if key == "source" {
        parts.insert(0, String::new());
        parts.push(String::new());
    }
    let test =
        move |all: &Naive, it: &PostDetails| texts(all, it).iter().any(|it| fits(&parts, it));
    (format!("{key}:{text}"), Box::new(test))
}
