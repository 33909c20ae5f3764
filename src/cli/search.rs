//! `search`: the posts that match a query, as a table or as JSON lines.

use std::process::ExitCode;

use clap::Args;
use indicatif::DecimalBytes;

use super::{DataFolder, print};
use crate::{
    http,
    library::{Library, Suggestion},
    model::{Actor, PostDetails, PostParts, Result, Window},
};

const TABLE_ROWS: usize = 100;
const TAGS_WIDTH: usize = 70;

#[derive(Args)]
pub struct Options {
    /// Tags and filters, such as 'cat -dog width:>1920'; '' is every post
    #[arg(allow_hyphen_values = true)]
    query: String,
    /// Print every match, one per line, in the szurubooru form
    #[arg(long)]
    json: bool,
}

pub fn run(data: &DataFolder, options: &Options) -> Result<ExitCode> {
    let library = data.open()?;
    let actor = Actor::at_terminal();
    if options.json {
        library.each_post(&actor, &options.query, PostParts::ALL, |posts| {
            posts
                .iter()
                .try_for_each(|post| print(http::post_json(&library, post)?))
        })?;
    } else {
        print_table(&library, &actor, &options.query)?;
    }
    library.save_index();
    Ok(ExitCode::SUCCESS)
}

fn print_table(library: &Library, actor: &Actor, query: &str) -> Result<()> {
    let window = Window {
        offset: 0,
        limit: TABLE_ROWS,
    };
    let parts = PostParts {
        tags: true,
        ..PostParts::default()
    };
    let page = library.posts(actor, query, window, parts)?;
    if !page.items.is_empty() {
        print(line(
            ["ID", "ADDED", "FORMAT", "PIXELS", "SIZE", "SAFETY", "TAGS"].map(str::to_owned),
        ))?;
    }
    for post in &page.items {
        print(line(cells(post, actor)))?;
    }
    print(match page.total {
        0 => "No post matches.".to_owned(),
        1 => "1 post matches.".to_owned(),
        total if total > TABLE_ROWS as u64 => {
            format!("{total} posts match. These are the first {TABLE_ROWS}; --json lists them all.")
        }
        total => format!("{total} posts match."),
    })?;
    if page.total == 0 {
        print_suggestions(library, query)?;
    }
    Ok(())
}

fn print_suggestions(library: &Library, query: &str) -> Result<()> {
    let found = library.search_suggestions(&Actor::OWNER, query)?;
    for (heading, suggestions) in [
        ("With the nearest tags:", found.tags.as_slice()),
        (
            "As words in tags, notes, descriptions, comments and file names:",
            found.text.as_slice(),
        ),
    ] {
        if !suggestions.is_empty() {
            print(heading)?;
        }
        for Suggestion { query, post_count } in suggestions {
            let plural = if *post_count == 1 { "" } else { "s" };
            print(format!("  {query}  ({post_count} post{plural})"))?;
        }
    }
    Ok(())
}

fn line([id, added, format, pixels, size, safety, tags]: [String; 7]) -> String {
    let line =
        format!("{id:>7}  {added:<10}  {format:<6}  {pixels:>11}  {size:>10}  {safety:<7}  {tags}");
    line.trim_end().to_owned()
}

fn cells(details: &PostDetails, actor: &Actor) -> [String; 7] {
    let PostDetails { post, tags, .. } = details;
    let media = post.content.as_ref().map(|content| &content.media);
    let mut tags = tags
        .iter()
        .map(|tag| tag.name())
        .collect::<Vec<_>>()
        .join(" ");
    if let Some((end, _)) = tags.char_indices().nth(TAGS_WIDTH) {
        tags.replace_range(end.., "…");
    }
    [
        post.id.to_string(),
        actor
            .zone()
            .to_datetime(post.revision.created.timestamp())
            .date()
            .to_string(),
        media.map(|it| it.format.to_string()).unwrap_or_default(),
        media
            .map(|it| format!("{}x{}", it.width, it.height))
            .unwrap_or_default(),
        media
            .map(|it| DecimalBytes(it.size).to_string())
            .unwrap_or_default(),
        post.safety.to_string(),
        tags,
    ]
}
