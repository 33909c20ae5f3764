//! Queuing URLs to fetch, and taking in what was fetched.

pub mod cookies;
mod subscriptions;

use std::time::Duration;

use url::{Position, Url};

use super::{
    Edit, Imported, Incoming, Library, Outcome, ingest::changed_meanwhile, privileges::signed_in,
};
use crate::{
    model::{
        Actor, Download, ForeignTag, Job, LinkLabels, PageKey, Privilege, Problem, Result,
        Spelling, Subject, TaskKind, Time, Work, without_credentials,
    },
    store,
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
        require_short(url, tags)?;
        self.write(actor, |edit| {
            edit.require_room_for_download()?;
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
            signed_in(actor)?;
            edit.queue(&Work::Download(Download {
                url: url.to_string(),
                tags: tags.to_vec(),
                destination,
                ..Download::default()
            }))?;
            tab.filter(|_| delivery.focus)
                .map_or(Ok(()), |tab| edit.focus(tab))
        })
    }

    /// Queues a link that gallery-dl can read, and returns its job.
    pub fn queue_gallery(&self, actor: &Actor, url: &Url, labels: LinkLabels) -> Result<Job> {
        self.require_gallery(actor, url, &labels)?;
        let work = Work::Download(Download {
            url: url.to_string(),
            labels,
            ..Download::default()
        });
        self.queue_with(actor, |edit| {
            edit.require_room_for_download()?;
            edit.queue(&work)
        })
    }

    fn require_gallery(&self, actor: &Actor, url: &Url, labels: &LinkLabels) -> Result<()> {
        self.require(actor, Privilege::UploadsUseDownloader)?;
        self.require_upload(actor, labels.anonymous)?;
        self.require_each(
            actor,
            &[(!labels.tags.is_empty(), Privilege::PostsEditTags)],
        )?;
        // A task of no user's would run with every right.
        signed_in(actor)?;
        require_short(url, &labels.tags)
    }

    pub fn waiting_downloads(&self) -> Result<u64> {
        self.store
            .read(|db| store::task::count(db, TaskKind::Download))
    }

    /// Imports a fetched file, with the download's tags, and with its URL if that `is_source`.
    /// Bytes that were thrown out stay out.
    pub fn take_download(
        &self,
        actor: &Actor,
        download: &Download,
        mut incoming: Incoming,
        is_source: bool,
    ) -> Result<Imported> {
        let LinkLabels {
            tags,
            safety,
            anonymous,
        } = &download.labels;
        let author = self.author_of(actor, &mut incoming, *anonymous)?;
        let source = is_source.then(|| without_credentials(&download.url).into_owned());
        incoming.labels.sources.extend(source);
        incoming
            .labels
            .tags
            .extend(tags.iter().cloned().map(ForeignTag::Text));
        incoming.labels.safety = *safety;
        incoming.annotations.safety.take_if(|_| safety.is_some());
        self.write(&author, |edit| {
            let imported = edit
                .import(incoming, false)?
                .ok_or_else(changed_meanwhile)?;
            let post = imported.post;
            if imported.outcome != Outcome::Unwanted {
                let tags = download.tags.iter().map(|tag| edit.tag_for_spelling(tag));
                let tags = tags.collect::<Result<Vec<_>>>()?;
                edit.write_namespaces(
                    post,
                    &Vec::from_iter(tags.iter().copied().zip(&download.tags)),
                )?;
                edit.retag(post, &tags, &[])?;
                if let Some(tab) = download.destination {
                    store::saved_search::add_posts(edit.db, tab, &[post])?;
                }
            }
            Ok(imported)
        })
    }

    /// Holds back the other downloads from a site that has asked to be left alone.
    pub fn delay_downloads(&self, url: &Url, pause: Duration) -> Result<()> {
        let (site, until) = (&url[..Position::BeforePath], Time::now().plus(pause));
        self.store
            .write(|db| store::task::delay_downloads(db, &format!("{site}/"), until))
    }
}

impl Edit<'_> {
    fn require_room_for_download(&self) -> Result<()> {
        if store::task::count(self.db, TaskKind::Download)? >= MOST_WAITING {
            let message = format!("{MOST_WAITING} downloads are waiting. Try again later.");
            return Err(Problem::Unavailable.of(Subject::Library, message));
        }
        Ok(())
    }
}

fn require_short(url: &Url, tags: &[impl AsRef<str>]) -> Result<()> {
    let length: usize = tags.iter().map(|tag| tag.as_ref().len()).sum();
    if length + url.as_str().len() > LONGEST_ORDER {
        let message = format!("A URL and its tags may have {LONGEST_ORDER} bytes together.");
        return Err(Problem::TooLarge.of(Subject::Request, message));
    }
    Ok(())
}
