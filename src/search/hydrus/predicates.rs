//! The table of system predicates, and the filter that each becomes.

use std::sync::LazyLock;

use regex::Regex;

use super::{
    Compiler, NOTHING, USUAL_CANVASES, Words, file_types, hashes, having, marked, negated_if,
    ratings, stored, urls,
    values::{
        self, BYTES, FRAMES_A_SECOND, MILLISECONDS, Operator, PIXELS, PLAIN, Units, count,
        equality, unquoted,
    },
};
use crate::{
    model::{Canvas, Relationship, Result, Service, Time, excerpt},
    search::{
        filter::{Filter, Leaf, Number},
        index::Mark,
        syntax::invalid,
        tree::Tree,
    },
    store::{
        duplicates,
        search::{
            Pattern, Ranges, indexed,
            rows::{Field, Trait},
        },
    },
};

/// What a predicate is about, and so what may follow its name.
#[derive(Clone, Copy)]
enum Rule {
    /// Nothing follows.
    Fact(fn(&Compiler) -> Filter),
    Has(Trait),
    /// A comparison follows, or else it is `> 0`. A post that lacks the number has 0.
    Indexed(Number, Units),
    /// A date or an age follows.
    When(fn(Ranges) -> Filter),
    Limit,
    Other(fn(&Compiler, Words) -> Result<Filter>),
}

const NUMBER_OF: &str = "(num(ber)?( of)? )?";

/// By a pattern for the name, where `#` is [`NUMBER_OF`]. The first row that fits counts.
#[rustfmt::skip]
const RULES: &[(&str, Rule)] = {
    use {Number::Field as Column, Number::Indexed as Part, Rule::*};
    &[
        ("everything",                                       Fact(|_| Tree::EVERYTHING)),
        ("inbox",                                            Has(Trait::Inbox)),
        ("archived?$",                                       Fact(|_| marked(Mark::Trait(Trait::Inbox)).negated())),
        ("audio",                                            Has(Trait::HasAudio)),
        ("exif",                                             Has(Trait::HasExif)),
        ("xmp( metadata)?",                                  Has(Trait::HasXmp)),
        ("iptc( metadata)?",                                 Has(Trait::HasIptc)),
        ("software(/source)?( metadata)?",                   Has(Trait::HasSoftware)),
        ("icc profile",                                      Has(Trait::HasIccProfile)),
        ("transparency|alpha",                               Has(Trait::HasTransparency)),
        ("forced file ?type",                                Fact(|_| NOTHING)),
        ("(is )?(the )?best quality( file)? of( its)?( duplicate)? group", Fact(|_| stored(duplicates::OUTRANKED, (0..=0).into()))),
        ("untagged",                                         Fact(|it| it.tagged().negated())),
        ("tags$",                                            Fact(|it| it.tagged())),
        ("#tags",                                            Other(|it, words| it.with_tag_count(None, count(words.plain, PLAIN)?))),
        ("tag as number",                                    Other(|it, words| it.tag_as_number(&words.exact.to_lowercase()))),
        ("tag",                                              Other(|it, words| it.tag_with_options(words.exact))),
        ("width",                                            Indexed(Column(Field::Width), PIXELS)),
        ("height",                                           Indexed(Column(Field::Height), PIXELS)),
        ("#pixels",                                          Indexed(Part(indexed::AREA), PIXELS)),
        ("file ?size",                                       Indexed(Column(Field::Size), BYTES)),
        ("duration",                                         Indexed(Part(indexed::DURATION_OR_ZERO), MILLISECONDS)),
        ("#frames",                                          Indexed(Part(indexed::FRAMES), PLAIN)),
        ("frame ?rate",                                      Indexed(Part(indexed::FRAME_RATE.of(1)), FRAMES_A_SECOND)),
        ("ratio",                                            Other(|_, words| Ok(Number::ASPECT_RATIO.within(values::ratios(words.plain)?)))),
        ("#words",                                           Other(word_count)),
        ("file ?type",                                       Other(file_type)),
        ("hash(es)?",                                        Other(hashes::exact)),
        ("similar to data",                                  Other(hashes::similar_to_data)),
        ("similar to( files)?",                              Other(hashes::similar_to_files)),
        ("limit",                                            Limit),
        ("(date |time )?import(ed)?( date| time)?",          When(|times| Column(Field::Created).within(times))),
        ("(date |time )?archived?( date| time)?",            When(|times| having(indexed::ARCHIVED, times))),
        ("(date |time )?modified( date| time)?",             When(|times| having(indexed::MODIFIED, times))),
        ("(date |time )?last view(ed)?( date| time)?",       When(|times| having(indexed::LAST_VIEWED.on(USUAL_CANVASES), times))),
        ("(media |preview |all )?view(s|time)( in)?",        Other(views)),
        ("file service",                                     Other(file_service)),
        ("#file relationships",                              Other(relationships)),
        ("url matching regex",                               Other(urls::matching)),
        ("(url with )?domain",                               Other(urls::in_domain)),
        // No URL has a class here, as /add_urls/get_url_info says of each.
        ("url with (url )?class .+",                         Fact(|_| NOTHING)),
        ("#urls",                                            Indexed(Part(indexed::URL_COUNT), PLAIN)),
        ("url",                                              Other(urls::exact)),
        ("note (with name|named)",                           Other(note_name)),
        ("#notes?",                                          Indexed(Part(indexed::NAMED_NOTE_COUNT), PLAIN)),
        ("(rating|count)( for)?",                            Other(ratings::filter)),
        ("num(ber)?( of)? .+ tags",                          Other(namespace_count)),
        ("all|any|only",                                     Other(ratings::across_services)),
        (".*(human.readable|embedded).*metadata",            Has(Trait::HasText)),
    ]
};

static NAMES: LazyLock<Vec<Regex>> = LazyLock::new(|| {
    let name = |name: &str| {
        format!(
            "(?:{})(?-u:\\b|$)",
            name.replace('#', NUMBER_OF).replace(' ', "(?: +)")
        )
    };
    RULES
        .iter()
        .map(|(it, _)| values::pattern(&name(it)))
        .collect()
});

/// Words in front of a name. The group is there if they negate it.
static OPENING: LazyLock<Regex> = LazyLock::new(|| {
    values::pattern("(?:(has no|no|does not have|doesn't have|is not|isn't|not)|has) +(?:an? +)?")
});

impl Compiler<'_> {
    /// `is_required` if every result must meet it.
    pub(super) fn predicate(&self, exact: &str, is_required: bool) -> Result<Filter> {
        let plain = exact.to_ascii_lowercase().replace('_', " ");
        let opening = OPENING.captures(&plain);
        let start = opening.as_ref().map_or(0, |it| it[0].len());
        let negated = opening.is_some_and(|it| it.get(1).is_some());
        let mut rules = NAMES.iter().zip(RULES);
        let found = rules
            .find_map(|(name, &(_, rule))| Some((start + name.find(&plain[start..])?.end(), rule)));
        let (end, rule) = found.ok_or_else(|| invalid("There is no such system predicate."))?;
        let value = &exact[end..];
        let value = value.strip_prefix([':', '_']).unwrap_or(value).trim_start();
        let rest = &plain[exact.len() - value.len()..];
        let words = Words {
            name: &exact[start..end],
            plain: rest,
            exact: value,
        };
        let filter = match rule {
            Rule::Fact(_) | Rule::Has(_) if !rest.is_empty() => {
                return Err(invalid(format!("It takes no `{}`.", excerpt(words.exact))));
            }
            Rule::Fact(filter) => filter(self),
            Rule::Has(it) => marked(Mark::Trait(it)),
            Rule::Indexed(number, units) => within_or_lacking(number, count(rest, units)?),
            Rule::When(filter) => filter(values::times(rest, Time::now())?),
            Rule::Limit => self.set_limit(rest, is_required && !negated)?,
            Rule::Other(filter) => filter(self, words)?,
        };
        Ok(negated_if(negated, filter))
    }

    fn set_limit(&self, text: &str, is_required: bool) -> Result<Filter> {
        let limit = match Operator::split(text) {
            Some((Operator::Equal, value)) => usize::try_from(values::amount(value, PLAIN)?).ok(),
            _ => None,
        };
        let limit = limit.filter(|_| is_required).ok_or_else(|| {
            invalid("Write it as `system:limit = 100`, not negated and not in an OR list.")
        })?;
        self.limit
            .update(|other| other.into_iter().chain([limit]).min());
        Ok(Tree::EVERYTHING)
    }
}

fn within_or_lacking(number: Number, ranges: Ranges) -> Filter {
    if !ranges.contains(0) {
        return number.within(ranges);
    }
    Tree::Any(vec![
        number.within(ranges),
        number.within(i64::MIN..=i64::MAX).negated(),
    ])
}

/// No file here is a document, so each has no words.
fn word_count(_: &Compiler, words: Words) -> Result<Filter> {
    Ok(negated_if(count(words.plain, PLAIN)?.contains(0), NOTHING))
}

fn namespace_count(compiler: &Compiler, words: Words) -> Result<Filter> {
    let name = words.name.to_lowercase();
    let named = name
        .split_once([' ', '_'])
        .map_or("", |(_, rest)| rest.trim_start());
    let namespace = named
        .strip_prefix("of ")
        .unwrap_or(named)
        .trim_end_matches("tags");
    compiler.with_tag_count(Some(namespace), count(words.plain, PLAIN)?)
}

fn file_type(_: &Compiler, words: Words) -> Result<Filter> {
    let (list, negated) = equality(words.plain)?;
    file_types::filter(list, negated)
}

fn views(_: &Compiler, words: Words) -> Result<Filter> {
    const NAMED: &[(&str, &[Canvas])] = &[
        ("media", &[Canvas::Media]),
        ("preview", &[Canvas::Preview]),
        ("client api", &[Canvas::Api]),
        ("all", Canvas::ALL),
    ];
    let name = words.name.to_ascii_lowercase();
    let in_name = NAMED.iter().filter(|(word, _)| name.starts_with(word));
    let (mut canvases, mut rest) = (Vec::from_iter(in_name.flat_map(|it| it.1)), words.plain);
    while let Some((word, named)) = NAMED.iter().find(|(word, _)| rest.starts_with(word)) {
        canvases.extend(*named);
        rest = rest[word.len()..].trim_start_matches([',', ' ']);
    }
    let canvases = Vec::from_iter(canvases.into_iter().copied());
    let canvases = if canvases.is_empty() {
        USUAL_CANVASES
    } else {
        &canvases
    };
    Ok(if name.contains("viewtime") {
        having(indexed::VIEWTIME.on(canvases), count(rest, MILLISECONDS)?)
    } else {
        having(indexed::VIEWS.on(canvases), count(rest, PLAIN)?)
    })
}

fn file_service(_: &Compiler, words: Words) -> Result<Filter> {
    static STATUS: LazyLock<Regex> = LazyLock::new(|| {
        values::pattern(
            "(?:is )?((?:not |isn't )?)(currently in|deleted from|pending to|petitioned from) +(.+)",
        )
    });
    let found = STATUS.captures(words.plain).map(|it| it.extract());
    let (_, [negation, status, name]) =
        found.ok_or_else(|| invalid("Write it like `file service is currently in my files`."))?;
    let service = Service::named(unquoted(name));
    let (service, current) = service
        .and_then(|it| Some((it, it.current_states()?)))
        .ok_or_else(|| invalid("There is no such file service. /get_services lists them."))?;
    let states = match status {
        "currently in" => current,
        "deleted from" => service.deleted_states(),
        // Only a repository has pending or petitioned files.
        _ => &[],
    };
    let marks = states.iter().map(|&state| marked(Mark::State(state)));
    Ok(negated_if(!negation.is_empty(), Tree::Any(marks.collect())))
}

fn relationships(_: &Compiler, words: Words) -> Result<Filter> {
    const NAMED: &[(&str, Relationship)] = &[
        ("potential duplicate", Relationship::Potential),
        ("duplicate", Relationship::Duplicate),
        ("alternate", Relationship::Alternate),
        ("not related/false positive", Relationship::Unrelated),
        ("not related", Relationship::Unrelated),
        ("false positive", Relationship::Unrelated),
    ];
    let text = words.plain.trim_end_matches('s');
    let found = NAMED
        .iter()
        .find_map(|&(name, relationship)| Some((text.strip_suffix(name)?, relationship)));
    let (comparison, relationship) = found.ok_or_else(|| {
        invalid("It ends in duplicates, alternates, false positives or potential duplicates.")
    })?;
    Ok(stored(
        duplicates::count_of(relationship),
        count(comparison.trim_end(), PLAIN)?,
    ))
}

fn note_name(_: &Compiler, words: Words) -> Result<Filter> {
    let name = Pattern::exact(unquoted(words.exact));
    Ok(Leaf::Text(indexed::NOTE_NAME, vec![name]).into())
}
