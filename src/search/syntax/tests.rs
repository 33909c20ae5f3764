//! A query goes in, and its printed tree or its error comes out.

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::*;
use crate::{
    model::{Time, fold},
    search::keys::{posts::POSTS, records},
};

/// The tags that exist.
const TAGS: &[&str] = &[
    "a",
    "b",
    "c",
    "-a",
    "fate/zero",
    "c++",
    "100%",
    "re:zero",
    ">:)",
    "wait...",
    "-_-",
    "or",
    "x,y",
    "a,b",
    ":d",
    "\\o/",
    "\"hi\"",
    "12\"",
    "~tilde",
    "id:1",
    "score:high",
    "кот",
];

fn print<K>(tree: &Tree<Term<K>>) -> String {
    let list = |head, branches: &[_]| {
        let branches: String = branches
            .iter()
            .map(|it| format!(" {}", print(it)))
            .collect();
        format!("({head}{branches})")
    };
    match tree {
        Tree::All(branches) => list("all", branches),
        Tree::Any(branches) => list("any", branches),
        Tree::Not(branch) => format!("(not {})", print(branch)),
        Tree::Leaf(term) => format!("{}={}", first(term.key.names), print_values(term)),
    }
}

/// Wildcards are shown as `…`, and values are separated by `|`.
fn print_values<K>(term: &Term<K>) -> String {
    let end = |number: i64| match number {
        i64::MIN | i64::MAX => String::new(),
        _ if matches!(term.key.kind, Kind::Ordered(Scale::Date | Scale::ClockDate)) => {
            Time(number).to_string()[..16].into()
        }
        _ => number.to_string(),
    };
    let values: Vec<_> = match &term.condition {
        Condition::Text(patterns) => patterns.iter().map(|it| it.parts().join("…")).collect(),
        Condition::Numbers(ranges) => {
            let ranges = ranges.as_slice().iter();
            ranges
                .map(|it| format!("{}..{}", end(*it.start()), end(*it.end())))
                .collect()
        }
    };
    values.join("|")
}

fn parse_with<K, S: Copy>(
    query: &str,
    vocabulary: &Vocabulary<K, S>,
    tags: &[&str],
) -> Result<Query<K, S>> {
    let reader = Reader {
        vocabulary,
        zone: &jiff::tz::TimeZone::UTC,
        exists: &|name| Ok(tags.contains(&fold(name).as_str())),
        is_category: &|_| Ok(false),
    };
    parse(query, &reader)
}

fn read(query: &str, tags: &[&str]) -> Result<String> {
    parse_with(query, &POSTS, tags).map(|query| print(&query.filter))
}

#[track_caller]
fn assert_trees(cases: &[(&str, &str)]) {
    for (query, tree) in cases {
        assert_eq!(read(query, TAGS).as_deref(), Ok(*tree), "{query}");
    }
}

#[test]
fn words_are_joined_by_spaces_or_and_brackets() {
    assert_trees(&[
        ("", "(all)"),
        (" \t a\u{3000}", "tag=a"),
        ("a -b", "(all tag=a (not tag=b))"),
        ("a or b OR c", "(any tag=a tag=b tag=c)"),
        ("a b or c", "(any (all tag=a tag=b) tag=c)"),
        ("a ( b or c )", "(all tag=a (any tag=b tag=c))"),
        (
            "-( a b ) or ( ( c ) )",
            "(any (not (all tag=a tag=b)) tag=c)",
        ),
        ("~a c ~b", "(all tag=c (any tag=a tag=b))"),
        (
            "( ~a ~b ) ( ~c ~( a b ) )",
            "(all (any tag=a tag=b) (any tag=c (all tag=a tag=b)))",
        ),
        ("miku_(vocaloid) (a)", "(all tag=miku_(vocaloid) tag=(a))"),
        ("a sort:id or order:score b", "(any tag=a tag=b)"),
    ]);
}

#[test]
fn values_are_lists_ranges_and_patterns() {
    assert_trees(&[
        ("b,c,su*set", "tag=b|c|su…set"),
        ("ID:3,1..2,9..", "id=1..3|9.."),
        ("id:..4", "id=..4"),
        ("id:5..3", "id="),
        ("score:-2..-1", "score=-2..-1"),
        ("image-width:>1920", "width=1921.."),
        ("width:>=2,<0", "width=..-1|2.."),
        ("score-min:1", "score=1.."),
        ("width-max:200", "width=..200"),
        ("file-size:2mb..", "file-size=2097152.."),
        ("file-size:1.5KB..2000", "file-size=1536..2000"),
        (
            "duration:500ms..1.5m,100",
            "duration=500..90000|100000..100000",
        ),
        ("ar:16:9", "aspect-ratio=1777778..1777778"),
        ("ar:0.5..3/2", "aspect-ratio=500000..1500000"),
        ("date:2020", "date=2020-01-01T00:00..2020-12-31T23:59"),
        (
            "date:2020-2..2021-03-04",
            "date=2020-02-01T00:00..2021-03-04T23:59",
        ),
        ("taken:>2020-12", "taken=2021-01-01T00:00.."),
        ("rating:questionable..", "safety=sketchy|unsafe"),
        ("type:anim,JPEG", "type=animation|jpg"),
        ("pool:1,2", "pool=1..2"),
        ("pool:trip", "pool=trip"),
        ("uploader:", "uploader="),
        ("source:http://a.b/..", "source=…http://a.b/..…"),
        (
            "note-text:*\"so, a * b\"* c",
            "(all note-text=…so, a * b… tag=c)",
        ),
        ("note-text:two\\ words", "note-text=two words"),
    ]);
}

#[test]
fn an_existing_name_needs_no_escape_where_nothing_else_makes_sense() {
    assert_trees(&[
        ("re:zero", "tag=re:zero"),
        ("-RE:zero", "(not tag=RE:zero)"),
        (">:) :d wait...", "(all tag=>:) tag=:d tag=wait...)"),
        ("-_-", "tag=-_-"),
        ("--_-", "(not tag=-_-)"),
        ("~tilde", "tag=~tilde"),
        ("x,y", "tag=x,y"),
        ("\\o/ 12\" \"hi\"", "(all tag=\\o/ tag=12\" tag=\"hi\")"),
        ("score:high", "tag=score:high"),
        ("or", "tag=or"),
        ("or a or", "(all tag=or tag=a tag=or)"),
        ("or or or", "(any tag=or tag=or)"),
    ]);
}

#[test]
fn marks_keep_their_meaning_where_it_makes_sense() {
    assert_trees(&[
        ("-a", "(not tag=a)"),
        ("a,b", "tag=a|b"),
        ("id:1", "id=1..1"),
        ("absent1,absent2", "tag=absent1|absent2"),
        ("\\-a a\\,b id\\:1", "(all tag=-a tag=a,b tag=id:1)"),
    ]);
}

#[test]
fn a_bad_query_is_refused_with_its_token_and_the_remedy() {
    for (query, message) in [
        (
            "a re:zero",
            "In `re:zero`: `re:` is not a search key. To search for these very characters, write `re\\:zero`.",
        ),
        ("re:z*", "write `re\\:z*`"),
        ("wait...", "write `wait\\.\\.\\.`"),
        ("a id:abc b", "In `id:abc`: `abc` is not a whole number."),
        ("id:99999999999999999999", "is not a whole number"),
        ("id:", "In `id:`: the value is missing."),
        ("id:..", "at least one end"),
        ("a,,b", "empty place"),
        ("file-size:2xb", "`2xb` is not a size"),
        ("ar:1:0", "`1:0` is not a ratio"),
        ("date:2021-02-29", "`2021-02-29` is not a date"),
        (
            "safety:spicy",
            "`spicy` is not one of: safe, sketchy, unsafe.",
        ),
        ("special:nonsense", "`nonsense` is not one of: inbox"),
        ("md5:xyz", "a hash has only"),
        ("tag-min:a", "only numbers and dates"),
        ("sort:nonsense", "`nonsense` is not a sort. Use one of: id,"),
        ("sort:id,up", "`,asc` or `,desc`"),
        ("a -", "In `-`: the sign needs a term"),
        ("a\\", "the last backslash escapes nothing"),
        ("( a", "In `(`: the bracket is never closed."),
        ("a )", "In `)`: the bracket closes nothing."),
        ("a or", "In `or`: it needs a term on either side."),
        ("( )", "a term between `(` and `)`"),
        ("a\0", "NUL"),
    ] {
        let error = read(query, &[]).unwrap_err();
        assert_eq!(error.problem, Problem::Invalid, "{query}");
        assert_eq!(
            error.subject == Subject::Date,
            query.starts_with("date:"),
            "{query}"
        );
        assert!(error.message.contains(message), "{query}: {error}");
    }
}

#[test]
fn a_query_past_a_limit_is_too_large() {
    let nested = |depth| format!("{}a{}", "( ".repeat(depth), " )".repeat(depth));
    assert_eq!(read(&nested(DEEPEST), &[]).unwrap(), "tag=a");
    assert!(read(&"a ".repeat(MOST_TERMS), &[]).is_ok());
    for query in [
        nested(DEEPEST + 1),
        "a ".repeat(MOST_TERMS + 1),
        "a,".repeat(MOST_TERMS) + "a",
        "a".repeat(LONGEST + 1),
        "sort:id ".repeat(MOST_SORTS + 1),
    ] {
        assert_eq!(read(&query, &[]).unwrap_err().problem, Problem::TooLarge);
    }
}

#[test]
fn a_sort_takes_its_direction_from_its_key_its_ending_and_its_sign() {
    use Direction::{Ascending, Descending};
    for (query, direction) in [
        ("sort:score", Descending),
        ("order:SCORE,asc", Ascending),
        ("-sort:score", Ascending),
        ("-sort:score,asc", Descending),
        ("sort:uploader", Ascending),
        ("sort:uploader,desc", Descending),
        ("-sort:random:7", Ascending),
    ] {
        let sorts = parse_with(query, &POSTS, &[]).unwrap().sorts;
        assert_eq!(sorts[0].direction, direction, "{query}");
    }
}

fn random_text(rng: &mut StdRng, pieces: &str, most: usize) -> String {
    let pieces: Vec<_> = pieces.split('|').collect();
    let count = rng.random_range(1..=most);
    (0..count).map(|_| *pieces.choose(rng).unwrap()).collect()
}

const NAME_PIECES: &str = "a|or|OR|(|)|-|~|:|,|.|..|*|\\|\"|>|=|é|ß|初|id:|sort:|1";

#[test]
fn any_escaped_name_reads_as_itself() {
    let mut rng = StdRng::seed_from_u64(1);
    for _ in 0..5000 {
        let name = random_text(&mut rng, NAME_PIECES, 4);
        let query = format!("a {0} -{0} tag:{0}", escape(&name));
        let tree = format!("(all tag=a tag={name} (not tag={name}) tag={name})");
        assert_eq!(read(&query, &[]), Ok(tree), "{query}");
    }
}

#[test]
fn random_text_is_a_query_or_a_refusal() {
    let pieces = format!(
        "{NAME_PIECES}| | | ( | ) | or |<|-min:|date:|ar:|file-size:|duration:|type:|pool:|\
        random:|,asc|9999|-12|-31|0|9223372036854775807|1e308|inf|NaN|mb|/|today|\u{301}|\n"
    );
    let mut rng = StdRng::seed_from_u64(2);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let query = random_text(&mut rng, &pieces, 8);
        let of_snapshots = parse_with(&query, &records::SNAPSHOTS, &[]).map(drop);
        for outcome in [read(&query, TAGS).map(drop), of_snapshots] {
            match outcome {
                Ok(()) => accepted += 1,
                Err(error) => assert_eq!(error.problem, Problem::Invalid, "{query}"),
            }
        }
    }
    assert!(accepted > 2000, "only {accepted} were queries");
}
