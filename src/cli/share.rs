//! `share`: adding, listing and removing share links.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use clap::Subcommand;
use serde::Serialize;

use super::{DataFolder, print, report::counted, serve};
use crate::{
    library::{Library, ShareEdit},
    model::{Actor, Problem, Result, Share, ShareId, Subject, Time, excerpt},
};

#[derive(Subcommand)]
pub enum Command {
    /// Make a link to the posts of a search, and print it
    Add {
        /// Such as 'id:12', 'pool:3' or 'holiday taken:2019'
        #[arg(allow_hyphen_values = true)]
        query: String,
        /// End it after so many days [default: never]
        #[arg(long, value_name = "N")]
        days: Option<u32>,
        /// The heading of its page
        #[arg(long, value_name = "TEXT")]
        title: Option<String>,
        /// Give files as they are, with any position in them
        #[arg(long)]
        originals: bool,
    },
    /// List the links with their numbers, ends and searches
    List {
        /// Print a JSON object for each, one per line
        #[arg(long)]
        json: bool,
    },
    /// Remove a link, which stops working at once
    Remove {
        /// The link, or its number in the list
        link: String,
    },
}

#[derive(Serialize)]
struct Listed<'a> {
    id: ShareId,
    url: String,
    query: &'a str,
    title: &'a str,
    user: Option<&'a str>,
    originals: bool,
    expires: Option<Time>,
    fault: Option<&'a str>,
}

pub fn run(data: &DataFolder, command: Command) -> Result<ExitCode> {
    let (library, owner) = (data.open_existing()?, &Actor::OWNER);
    let site = site_url(&library);
    match command {
        Command::Add {
            query,
            days,
            title,
            originals,
        } => {
            let values = ShareEdit {
                query,
                title,
                days,
                offers_originals: originals,
            };
            let (share, count) = library.create_share(owner, &values)?;
            print(share.url(&site))?;
            let advice = match library.config().url {
                Some(_) => "",
                None => " For a link that works on other machines, set `url` in config.toml.",
            };
            writeln!(
                io::stderr(),
                "It shows {} now.{advice}",
                counted(count, "post")
            )
            .ok();
        }
        Command::List { json } => {
            for share in library.shares(owner)? {
                print(if json {
                    as_json(&share, &site)
                } else {
                    as_line(&share, &site)
                })?;
            }
        }
        Command::Remove { link } => {
            let last = link
                .trim()
                .trim_end_matches('/')
                .rsplit('/')
                .next()
                .unwrap_or_default();
            let shares = library.shares(owner)?;
            let share = shares
                .iter()
                .find(|it| it.token == last || it.id.to_string() == link);
            let share = share.ok_or_else(|| {
                let message = format!(
                    "There is no link `{}`. `pocketbooru share list` shows them.",
                    excerpt(&link)
                );
                Problem::NotFound.of(Subject::Request, message)
            })?;
            library.delete_share(owner, share.id)?;
            print(format!("Removed link {}.", share.id))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn site_url(library: &Library) -> String {
    let chosen = library
        .config()
        .url
        .as_ref()
        .map(|url| url.as_str().trim_end_matches('/').to_owned());
    chosen
        .or_else(|| library.last_address())
        .unwrap_or_else(|| format!("http://{}", serve::ADDRESS))
}

fn as_line(share: &Share, site: &str) -> String {
    let end = match share.expires {
        _ if share.has_expired() => "expired".to_owned(),
        _ if share.limit.fault.is_some() => "shows nothing".to_owned(),
        Some(end) => end.timestamp().strftime("until %F").to_string(),
        None => "no end".to_owned(),
    };
    format!(
        "{:>4}  {}  {end:<16}  {}",
        share.id.0,
        share.url(site),
        share.limit.query
    )
}

fn as_json(share: &Share, site: &str) -> String {
    let listed = Listed {
        id: share.id,
        url: share.url(site),
        query: &share.limit.query,
        title: &share.title,
        user: share.maker.as_ref().map(|maker| maker.name.as_str()),
        originals: share.offers_originals,
        expires: share.expires,
        fault: share.limit.fault.as_deref(),
    };
    serde_json::to_string(&listed).unwrap_or_default()
}
