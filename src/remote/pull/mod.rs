//! `pull`: copying another server's library into this one. It only ever reads from that server.

mod booru;
mod booru_posts;
mod files;
mod hydrus;
mod hydrus_groups;
mod hydrus_ratings;
mod hydrus_tags;
mod hydrus_wire;

use super::{Kind, Report, Server, report::whole};
use crate::{
    import::Destination,
    library::{Library, Saved},
    model::{Actor, PostParts, Result, Window},
};

/// What to pull.
pub struct Selection {
    /// In the server's own syntax. Empty is everything.
    pub query: String,
    /// Hydrus tag services to take beside the local ones, by name.
    pub tag_services: Vec<String>,
}

pub fn pull(
    server: &Server,
    selection: &Selection,
    into: Destination,
    report: &Report,
) -> Result<()> {
    let pulled = match server {
        Server::Booru(server) => booru::pull(server, selection, into, report),
        Server::Hydrus(server) => hydrus::pull(server, selection, into, report),
    };
    if let Some(library) = into.writable() {
        count(library, report)?;
    }
    pulled
}

fn count(library: &Library, report: &Report) -> Result<()> {
    let (owner, none) = (
        &Actor::OWNER,
        Window {
            offset: 0,
            limit: 0,
        },
    );
    report.afterwards(
        Kind::Post,
        Some(library.posts(owner, "", none, PostParts::default())?.total),
    );
    report.afterwards(Kind::Tag, Some(library.tags(owner, "", none)?.total));
    report.afterwards(
        Kind::Pool,
        Some(library.pools(owner, "", none, false)?.total),
    );
    report.afterwards(Kind::User, Some(library.users(owner, "", none)?.total));
    Ok(())
}

/// Whether a dry run's library, if there is one, lacks something.
fn lacks(into: Destination, has: impl FnOnce(&Library) -> Result<bool>) -> Result<bool> {
    into.readable()
        .map_or(Ok(true), |library| has(library).map(|has| !has))
}

/// Has the library save the things. In a dry run, `has` tells which of them would be new.
fn save_all<T>(
    into: Destination,
    things: &[T],
    save: impl FnOnce(&Library) -> Result<Vec<Saved>>,
    has: impl Fn(&Library, &T) -> Result<bool>,
) -> Result<Vec<Saved>> {
    let foresee = |thing| lacks(into, |library| has(library, thing)).map(whole);
    match into.writable().filter(|_| !things.is_empty()) {
        Some(library) => save(library),
        None => things.iter().map(foresee).collect(),
    }
}
