//! The queue of URLs to fetch, and taking in what was fetched. The queue outlasts a restart.

pub mod cookies;

use url::Url;

use super::{
    Imported, Incoming, Library, Outcome, ingest::changed_meanwhile, privileges::signed_in,
};
use crate::{
    model::{Actor, Annotations, Download, PageKey, Privilege, Problem, Result, Spelling, Subject},
    store::{self, Staged},
};

const MOST_WAITING: u64 = 10_000;
/// In bytes, for a URL and its tags together.
const LONGEST_ORDER: usize = 64 * 1024;

/// The saved search on which a download's post is to be put.
#[derive(Default)]
pub struct DestinationPage {
    /// It wins over the name, if there is one with this key.
    pub key: Option<PageKey>,
    pub name: Option<String>,
    pub focus: bool,
}

/// The download whose turn it is.
pub struct Turn {
    pub download: Download,
    /// Who asked for it, with the rank that they have now.
    pub actor: Actor,
}

impl Library {
    pub fn queue_download(
        &self,
        actor: &Actor,
        url: &Url,
        tags: &[Spelling],
        delivery: &DestinationPage,
    ) -> Result<()> {
        self.require(actor, Privilege::PostsCreateIdentified)?;
        self.require_each(actor, &[(!tags.is_empty(), Privilege::PostsEditTags)])?;
        let length: usize = tags.iter().map(|tag| tag.as_ref().len()).sum();
        if length + url.as_str().len() > LONGEST_ORDER {
            let message = format!("A URL and its tags may have {LONGEST_ORDER} bytes together.");
            return Err(Problem::TooLarge.of(Subject::Request, message));
        }
        self.write(actor, |edit| {
            if store::download::count(edit.db)? >= MOST_WAITING {
                let message = format!("{MOST_WAITING} downloads are waiting. Try again later.");
                return Err(Problem::Unavailable.of(Subject::Library, message));
            }
            let keyed = delivery
                .key
                .map(|key| edit.tab_with_key(key))
                .transpose()?
                .flatten();
            let tab = match (keyed, delivery.name.as_deref()) {
                (Some(tab), _) => Some(tab),
                (None, Some(name)) => Some(edit.tab_named(name)?),
                (None, None) if delivery.focus => Some(edit.tab_named("url import")?),
                (None, None) => None,
            };
            let destination = tab.as_ref().map(|tab| tab.id);
            store::download::enqueue(edit.db, signed_in(actor)?, url.as_str(), tags, destination)?;
            tab.filter(|_| delivery.focus)
                .map_or(Ok(()), |tab| edit.focus(tab))
        })
    }

    /// It stays in the queue until [`Self::take_download`] or [`Self::drop_download`].
    pub fn next_download(&self) -> Result<Option<Turn>> {
        if self.store.is_read_only() {
            return Ok(None);
        }
        self.store.read(|db| {
            let Some(download) = store::download::first(db)? else {
                return Ok(None);
            };
            let user = store::user::get(db, download.user)?;
            Ok(user.map(|user| Turn {
                download,
                actor: Actor::signed_in(&user, false),
            }))
        })
    }

    pub fn waiting_downloads(&self) -> Result<u64> {
        self.store.read(store::download::count)
    }

    /// Imports a fetched file, with its URL and its tags. Bytes that were thrown out stay out.
    pub fn take_download(&self, turn: &Turn, file: Staged) -> Result<Imported> {
        let Turn { download, actor } = turn;
        self.require(actor, Privilege::PostsCreateIdentified)?;
        let new_file = self.examine(file)?;
        let incoming = Incoming {
            sha256: new_file.hashes.sha256,
            new_file: Some(new_file),
            annotations: Annotations::default(),
            labels: Annotations {
                sources: vec![download.url.clone()],
                ..Annotations::default()
            },
            modified: None,
            in_place: None,
        };
        self.write(actor, |edit| {
            store::download::dequeue(edit.db, download.id)?;
            let imported = edit
                .import(incoming, false)?
                .ok_or_else(changed_meanwhile)?;
            let post = imported.post;
            if imported.outcome != Outcome::Unwanted {
                let tags = download.tags.iter().map(|tag| edit.tag_for_spelling(tag));
                edit.retag(post, &tags.collect::<Result<Vec<_>>>()?, &[])?;
                if let Some(tab) = download.destination {
                    store::saved_search::add_posts(edit.db, tab, &[post])?;
                }
            }
            Ok(imported)
        })
    }

    pub fn drop_download(&self, turn: &Turn) -> Result<()> {
        self.store
            .write(|db| store::download::dequeue(db, turn.download.id))
    }
}
