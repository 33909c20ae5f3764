//! Lists of aliases and implications as CSV: rows of `alias,FROM,TO` and `imply,FROM,TO`.

use csv::{ReaderBuilder, StringRecord, Trim};

use super::{encoding, sites::look_up};
use crate::model::{Problem, Result, Subject, TagChange, TagName, excerpt, underscored};

type Make = fn(TagName, TagName) -> TagChange;

const ALIAS: Make = |name, tag| TagChange::Alias { name, tag };
const IMPLY: Make = |tag, implied| TagChange::Imply { tag, implied };
const KINDS: &[(&str, Make)] = &[
    ("alias", ALIAS),
    ("imply", IMPLY),
    ("implies", IMPLY),
    ("implication", IMPLY),
];
/// What a header may call the kind, FROM and TO.
const HEADINGS: [&[&str]; 3] = [
    &[
        "kind",
        "type",
        "action",
        "operation",
        "op",
        "command",
        "relation",
        "rule",
    ],
    &["from", "antecedent", "antecedent_name", "source", "old"],
    &[
        "to",
        "consequent",
        "consequent_name",
        "target",
        "new",
        "into",
    ],
];
const DELIMITERS: [u8; 4] = *b",;\t|";

pub struct TagList {
    /// Each row's line, from 1, and what it asks for or why it cannot be read.
    pub rows: Vec<(usize, Result<TagChange>)>,
    /// The legacy code page, if the file is not Unicode.
    pub guessed: Option<&'static str>,
}

/// Where a row has its kind, FROM and TO, and how many cells it may have.
struct Layout {
    places: [usize; 3],
    width: usize,
}

pub fn read(bytes: &[u8]) -> Result<TagList> {
    let decoded = encoding::decode(bytes)
        .ok_or_else(|| invalid("The list is not text. Save it as CSV, in UTF-8.".to_owned()))?;
    let text = decoded.text.replace("\r\n", "\n").replace('\r', "\n");
    let delimiter = delimiter(&text);
    // After a space, CSV would take a quotation mark for a part of the name.
    let mark = char::from(delimiter);
    let text = text.replace(&format!("{mark} \""), &format!("{mark}\""));
    let mut records = records(&text, delimiter).collect::<Result<Vec<_>>>()?;
    let first_row = records.iter().position(|(_, it)| has_kind(it));
    let mut above = records[..first_row.unwrap_or(records.len())]
        .iter()
        .enumerate();
    let mut layout = Layout {
        places: [0, 1, 2],
        width: 3,
    };
    // Whatever stands over a header is a title.
    if let Some((at, found)) = above.find_map(|(at, (_, it))| Some((at, header(it)?))) {
        layout = found;
        // Joining files repeats it.
        let heading = records[at].1.clone();
        records.drain(..at);
        records.retain(|(_, it)| *it != heading);
    }
    Ok(TagList {
        rows: records
            .iter()
            .map(|(line, it)| (*line, change(it, &layout)))
            .collect(),
        guessed: decoded.guessed,
    })
}

/// The one that makes most sense of the first rows.
fn delimiter(text: &str) -> u8 {
    let fitting = |&delimiter: &u8| {
        let first = records(text, delimiter).take(50).flatten();
        first.filter(|(_, it)| it.len() > 1 && has_kind(it)).count()
    };
    DELIMITERS
        .into_iter()
        .rev()
        .max_by_key(fitting)
        .unwrap_or(b',')
}

/// With their lines, and without blank ones, comments and a spreadsheet's `sep=`.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Result<(usize, StringRecord)>> {
    let reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let numbered = reader.into_records().map(|record| {
        let record = record.map_err(|error| invalid(format!("The list is not CSV: {error}.")))?;
        // A position is that of the blank lines before a record.
        let line = record.position().map_or(0, |it| {
            let rest = text.as_bytes().iter().skip(it.byte() as usize);
            it.line() as usize + rest.take_while(|&&byte| byte == b'\n').count()
        });
        Ok((line, record))
    });
    numbered.filter(|record| {
        !record.as_ref().is_ok_and(|(_, it)| {
            let first = it.iter().find(|cell| !cell.is_empty());
            first.is_none_or(|cell| cell.starts_with('#') || cell.starts_with("sep="))
        })
    })
}

fn has_kind(record: &StringRecord) -> bool {
    record.iter().any(|cell| look_up(KINDS, cell).is_some())
}

/// A row is a header if it names the kind's column, or the other two.
fn header(record: &StringRecord) -> Option<Layout> {
    let place = |names: &[&str]| {
        let is_named = |cell: &str| names.contains(&underscored(cell).to_lowercase().as_str());
        record.iter().position(is_named)
    };
    let places = match HEADINGS.map(place) {
        [Some(kind), Some(from), Some(to)] => [kind, from, to],
        [Some(0), ..] | [_, Some(1), Some(2)] if record.len() >= 3 => [0, 1, 2],
        _ => return None,
    };
    Some(Layout {
        places,
        width: record.len(),
    })
}

fn change(record: &StringRecord, layout: &Layout) -> Result<TagChange> {
    let [kind, from, to] = layout.places.map(|at| record.get(at).unwrap_or_default());
    if [kind, from, to].iter().any(|cell| cell.contains('\n')) {
        let message = "A name runs on to the next line. Close its quotation mark.";
        return Err(invalid(message.to_owned()));
    }
    let make = look_up(KINDS, kind).ok_or_else(|| {
        invalid(format!(
            "`{}` is no kind of row. Write `alias,FROM,TO` or `imply,FROM,TO`.",
            excerpt(kind)
        ))
    })?;
    if from.is_empty() || to.is_empty() {
        return Err(invalid(format!(
            "A name is missing. Write `{kind},FROM,TO`."
        )));
    }
    if let Some(extra) = record
        .iter()
        .skip(layout.width)
        .find(|cell| !cell.is_empty())
    {
        return Err(invalid(format!(
            "`{}` is one cell too many. Put a name that has a comma in quotation marks.",
            excerpt(extra)
        )));
    }
    let name = |cell: &str| underscored(cell).parse();
    Ok(make(name(from)?, name(to)?))
}

fn invalid(message: String) -> crate::model::Error {
    Problem::Invalid.of(Subject::Request, message)
}
