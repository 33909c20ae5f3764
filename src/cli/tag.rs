//! `tag`: listing tags and putting them in order, one at a time or from a CSV file.

use std::{
    fs,
    io::{self, Read, Write},
    path::{Path, PathBuf},
    process::ExitCode,
    sync::Arc,
};

use clap::{Args, Subcommand};
use serde::Serialize;

use super::{DataFolder, print, report::counted};
use crate::{
    library::{CountedTag, Library},
    model::{
        Actor, CategoryKind, Error, Problem, Result, Subject, TagChange, TagName, TagSummary,
        Window, underscored,
    },
    sidecar::tag_list,
};

const FAULTS_SHOWN: usize = 50;

#[derive(Subcommand)]
pub enum Command {
    /// List the tags, with their categories, posts, aliases and implications
    List {
        /// Such as 'cat*', 'category:artist' or 'usages:0' [default: every tag]
        #[arg(allow_hyphen_values = true)]
        query: Option<String>,
        /// Print a JSON object for each, one per line
        #[arg(long)]
        json: bool,
    },
    /// List the pairs of tags that are likely the same thing
    Twins {
        /// Print a JSON object for each, one per line
        #[arg(long)]
        json: bool,
    },
    /// Give TO all that FROM has, and delete FROM; its names become aliases
    Merge {
        #[command(flatten)]
        pair: Pair,
        /// Let FROM's names go
        #[arg(long)]
        drop_names: bool,
    },
    /// Merge the category FROM into TO, and the tags that both have
    MergeCategories { from: String, to: String },
    /// Give the tag FROM the name TO; 'artist:ada' also moves it to that category
    Rename(Pair),
    /// Make FROM another name of TO; a tag named FROM is merged into it
    Alias(Pair),
    /// Let a search for TO find the posts that have FROM
    Imply(Pair),
    /// Apply CSV rows of `alias,FROM,TO` and `imply,FROM,TO`: all of them, or none
    Import {
        /// '-' is standard input
        file: PathBuf,
        /// Check the list and count its changes, but write nothing
        #[arg(long)]
        dry_run: bool,
        /// Print the summary as JSON
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args)]
pub struct Pair {
    #[arg(value_parser = name)]
    from: TagName,
    #[arg(value_parser = name)]
    to: TagName,
}

fn name(text: &str) -> Result<TagName> {
    underscored(text).parse()
}

pub fn run(data: &DataFolder, command: Command) -> Result<ExitCode> {
    // Rules may come before the first picture.
    let library = match command {
        Command::Alias(_) | Command::Imply(_) | Command::Import { dry_run: false, .. } => {
            data.open()?
        }
        _ => data.open_existing()?,
    };
    match command {
        Command::List { query, json } => list(&library, &query.unwrap_or_default(), json),
        Command::Twins { json } => twins(&library, json),
        Command::Merge {
            pair: Pair { from, to },
            drop_names,
        } => {
            let report = format!("Merged {from} into {to}.");
            apply(
                &library,
                TagChange::Merge {
                    tag: from,
                    into: to,
                    keeps_names: !drop_names,
                },
                &report,
            )
        }
        Command::MergeCategories { from, to } => {
            library.merge_categories(&Actor::OWNER, CategoryKind::Tag, [&from, &to])?;
            print(format!("Merged the category {from} into {to}."))
        }
        Command::Rename(Pair { from, to }) => {
            let report = format!("Renamed {from} to {to}.");
            apply(&library, TagChange::Rename { tag: from, to }, &report)
        }
        Command::Alias(Pair { from, to }) => {
            let report = format!("{from} is now an alias of {to}.");
            apply(
                &library,
                TagChange::Alias {
                    name: from,
                    tag: to,
                },
                &report,
            )
        }
        Command::Imply(Pair { from, to }) => {
            let report = format!("{from} now implies {to}.");
            apply(
                &library,
                TagChange::Imply {
                    tag: from,
                    implied: to,
                },
                &report,
            )
        }
        Command::Import {
            file,
            dry_run,
            json,
        } => import(&library, &file, dry_run, json),
    }
    .map(|()| ExitCode::SUCCESS)
}

fn apply(library: &Library, change: TagChange, report: &str) -> Result<()> {
    let mut applied = library.apply_tag_list(&Actor::OWNER, &[change], false)?;
    match applied.faults.pop() {
        Some((_, error)) => Err(error),
        None if applied.changed == 0 => print("Nothing needed changing."),
        None => print(report),
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Listed<'a> {
    name: &'a str,
    aliases: &'a [Box<str>],
    category: &'a str,
    usages: u32,
    post_count: u64,
    implications: Vec<&'a str>,
    suggestions: Vec<&'a str>,
}

impl<'a> Listed<'a> {
    fn new(
        CountedTag {
            tag, post_count, ..
        }: &'a CountedTag,
    ) -> Self {
        let names = |tags: &'a [Arc<TagSummary>]| tags.iter().map(|it| it.name()).collect();
        Self {
            name: tag.summary.name(),
            aliases: &tag.summary.names[1..],
            category: &tag.summary.category,
            usages: tag.summary.usages,
            post_count: *post_count,
            implications: names(&tag.implications),
            suggestions: names(&tag.suggestions),
        }
    }

    fn line(&self) -> String {
        let Self {
            name,
            category,
            post_count,
            ..
        } = self;
        let mut line = format!("{name:<32}  {category:<12}  {post_count:>7}");
        if !self.aliases.is_empty() {
            line += &format!("  aliases: {}", self.aliases.join(" "));
        }
        if !self.implications.is_empty() {
            line += &format!("  implies: {}", self.implications.join(" "));
        }
        line
    }
}

fn list(library: &Library, query: &str, json: bool) -> Result<()> {
    let tags = library.counted_tags(&Actor::at_terminal(), query, Window::ALL)?;
    for tag in tags.items.iter().map(Listed::new) {
        print(if json { as_json(&tag) } else { tag.line() })?;
    }
    library.save_index();
    Ok(())
}

fn twins(library: &Library, json: bool) -> Result<()> {
    #[derive(Serialize)]
    struct Twins<'a> {
        tag: &'a str,
        into: &'a str,
    }
    for [tag, into] in library.twin_tags(&Actor::OWNER, "", Window::ALL)?.items {
        let (tag, into) = (tag.name(), into.name());
        print(if json {
            as_json(&Twins { tag, into })
        } else {
            format!("{tag:<32}  {into}")
        })?;
    }
    library.save_index();
    Ok(())
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Summary {
    rows: u64,
    changed: u64,
    unchanged: u64,
    dry_run: bool,
}

fn import(library: &Library, file: &Path, dry_run: bool, json: bool) -> Result<()> {
    let list = tag_list::read(&read(file)?)?;
    if let Some(code_page) = list.guessed {
        let advice = "If its names look wrong, save it as UTF-8.";
        writeln!(
            io::stderr(),
            "The list is not Unicode, and was read as {code_page}. {advice}"
        )
        .ok();
    }
    let (mut lines, mut changes, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    for (line, row) in list.rows {
        match row {
            Ok(change) => {
                lines.push(line);
                changes.push(change);
            }
            Err(error) => faults.push((line, error)),
        }
    }
    let applied = library.apply_tag_list(&Actor::OWNER, &changes, dry_run || !faults.is_empty())?;
    faults.extend(
        applied
            .faults
            .into_iter()
            .map(|(place, error)| (lines[place], error)),
    );
    if !faults.is_empty() {
        return Err(refusal(file, faults));
    }
    let (rows, changed) = (changes.len() as u64, applied.changed);
    let unchanged = rows - changed;
    if json {
        return print(as_json(&Summary {
            rows,
            changed,
            unchanged,
            dry_run,
        }));
    }
    let start = if dry_run {
        "Dry run, nothing was written: "
    } else {
        ""
    };
    print(format!(
        "{start}{}, {changed} applied, {unchanged} unchanged.",
        counted(rows, "row")
    ))
}

fn read(file: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let outcome = match file == Path::new("-") {
        true => io::stdin().read_to_end(&mut bytes).map(|_| bytes),
        false => fs::read(file),
    };
    outcome.map_err(|error| {
        let message = format!("Cannot read {}: {error}. Name a CSV file.", file.display());
        Problem::NotFound.of(Subject::Request, message)
    })
}

fn refusal(file: &Path, mut faults: Vec<(usize, Error)>) -> Error {
    faults.sort_by_key(|&(line, _)| line);
    let mut message = format!(
        "Nothing was imported. Mend {} of {}, and run this again.",
        counted(faults.len() as u64, "row"),
        file.display()
    );
    for (line, error) in faults.iter().take(FAULTS_SHOWN) {
        message += &format!("\n  line {line}: {error}");
    }
    if faults.len() > FAULTS_SHOWN {
        message += &format!("\n  and {} more", faults.len() - FAULTS_SHOWN);
    }
    Problem::Invalid.of(Subject::Request, message)
}

fn as_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}
