//! How far each webhook has followed the history.

use url::Url;

use crate::{
    library::Library,
    model::{Actor, Result, Snapshot, SnapshotId, Work},
    store::{self, Db, setting},
};

/// One of the addresses in the settings.
pub struct Webhook<'a> {
    pub url: &'a Url,
    pub digest: String,
}

impl Webhook<'_> {
    fn key(&self) -> String {
        format!("{}{}", setting::WEBHOOK, self.digest)
    }

    fn sent(&self, db: &Db) -> Result<SnapshotId> {
        setting::get(db, &self.key())?.map_or_else(|| store::snapshot::latest(db), Ok)
    }
}

impl Library {
    pub fn webhooks(&self) -> impl Iterator<Item = Webhook<'_>> {
        self.config.webhooks.iter().map(|url| Webhook {
            url,
            digest: blake3::hash(url.as_str().as_bytes()).to_hex()[..16].to_owned(),
        })
    }

    /// A new webhook starts at the present, and one that has left the settings is forgotten.
    pub fn register_webhooks(&self) -> Result<()> {
        let wanted = Vec::from_iter(self.webhooks().map(|it| it.key()));
        self.store.write(|db| {
            let known = setting::keys_starting(db, setting::WEBHOOK)?;
            for key in known.iter().filter(|it| !wanted.contains(it)) {
                setting::delete(db, key)?;
            }
            for key in wanted.iter().filter(|it| !known.contains(it)) {
                setting::set(db, key, store::snapshot::latest(db)?)?;
            }
            Ok(())
        })
    }

    /// Queues a task for each webhook that is behind the history and has none.
    pub fn queue_webhooks(&self) -> Result<()> {
        for webhook in self.webhooks() {
            let work = Work::Webhook {
                digest: webhook.digest.clone(),
                host: webhook.url.host_str().unwrap_or_default().to_owned(),
            };
            let needs_task = self.store.read(|db| {
                Ok(webhook.sent(db)? < store::snapshot::latest(db)?
                    && store::task::find(db, &work, None)?.is_none())
            })?;
            if needs_task {
                self.queue(&Actor::OWNER, &work)?;
            }
        }
        Ok(())
    }

    /// The next few committed changes, by any process, that a webhook has not been sent.
    pub fn unsent_changes(&self, webhook: &Webhook) -> Result<Vec<(SnapshotId, Snapshot)>> {
        self.store.read(|db| {
            let ids = store::snapshot::after(db, webhook.sent(db)?)?;
            let snapshots = store::snapshot::many(db, &ids)?;
            Ok(ids.into_iter().zip(snapshots).collect())
        })
    }

    pub fn mark_sent(&self, webhook: &Webhook, until: SnapshotId) -> Result<()> {
        self.store
            .write(|db| setting::set(db, &webhook.key(), until))
    }
}
