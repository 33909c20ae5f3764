//! Every operation on a library: check the privilege, validate, one transaction, history.
//!
//! An operation is a method of [`Library`]. One that writes does so through an [`Edit`], whose own
//! methods are the steps that several operations share.

mod access;
mod admission;
mod adopt;
mod annotate;
mod backup;
mod browsing;
mod bulk_edits;
mod categories;
mod check;
mod comments;
mod config;
mod cookies;
mod downloads;
mod edit;
mod environment;
mod exporting;
mod fetching;
mod file_records;
mod file_refs;
mod file_search;
mod file_states;
mod files;
mod folder_files;
mod folders;
mod foreign_tags;
mod guessing;
mod history;
mod housekeeping;
mod importing;
mod info;
mod jobs;
mod key_access;
mod keys;
mod kinship;
mod known_urls;
mod locking;
mod mail;
mod markdown;
mod named_notes;
mod names;
mod pairing;
mod passwords;
mod pixel_hashes;
mod pools;
mod post_edits;
mod post_page;
mod posts;
mod ratings;
mod reactions;
mod recovery;
mod repair;
mod saved_searches;
mod seed;
mod sessions;
mod sign_in;
mod single_files;
mod spelt_tags;
mod stopping;
mod tagging;
mod tags;
mod times;
mod tokens;
mod trash;
mod trash_review;
mod undo;
mod uploads;
mod users;

use std::path::Path;

pub use self::{
    admission::{Admission, Arrival},
    adopt::{
        Adopted, Held, Origin, RemoteCategory, RemoteComment, RemoteFile, RemotePool, RemotePost,
        RemoteSpelling, RemoteTag, RemoteUser, Times, united, unwanted,
    },
    backup::{BackupChoices, Transfer},
    browsing::CARD,
    bulk_edits::{BulkChange, Selection},
    categories::{CategoryEdit, CountedCategory, WhenInUse},
    check::{Damage, Findings, Progress, Thoroughness},
    config::Config,
    cookies::HeaderEdit,
    downloads::{Delivery, Turn},
    edit::Edit,
    exporting::Outgoing,
    file_records::{Depth, FileRecord, Lookup},
    file_search::Batch,
    files::{PostFile, Served},
    folder_files::Scanning,
    importing::{Imported, InPlace, Incoming, Outcome, Standing},
    jobs::JobHandle,
    key_access::KeySecret,
    kinship::Relatives,
    passwords::Password,
    pools::PoolEdit,
    post_edits::PostEdit,
    post_page::Place,
    saved_searches::Tab,
    seed::{SeedPost, seed},
    sign_in::Credentials,
    single_files::{SingleImport, Verdict},
    spelt_tags::{FavoritesEdit, Retagging},
    tags::{MergedNames, TagEdit},
    times::{Moment, Views},
    tokens::TokenEdit,
    undo::BulkEditId,
    users::UserEdit,
};
pub use crate::search::hydrus::{FileQuery, FileSort, PairOrder, PairSearch, Sides, Term};
pub use crate::store::{Access, Staged, content::LARGE as LARGE_CONTENT, is_remote};
use crate::{
    model::{Problem, Result, Subject, Version},
    search::{Search, View},
    store::{self, Store},
};

pub struct Library {
    store: Store,
    search: Search,
    config: Config,
    /// Whether visitors have szurubooru's default privileges, rather than none.
    public: bool,
    secret: [u8; 32],
    passwords: passwords::Verifier,
    mailed: recovery::Mailed,
    sessions: sessions::Unsaved,
    undo: undo::Records,
    uploads: uploads::Waiting,
    scan_requests: folders::ScanRequests,
    jobs: jobs::Board,
    pairing: pairing::Pairing,
    key_memory: key_access::Memory,
    invitation: keys::Invitation,
    wanted_pixels: pixel_hashes::Wanted,
    /// What the link for making the first administrator must hold, for as long as this runs.
    setup_token: String,
    stop: stopping::Signal,
}

/// Two things to be made one, each with the version that the client last saw.
pub struct Merge<Key> {
    pub remove: Key,
    pub remove_version: Option<Version>,
    pub into: Key,
    pub into_version: Option<Version>,
}

impl Library {
    pub fn open(root: &Path, access: Access, public: bool) -> Result<Self> {
        let config = Config::load(root)?;
        let store = Store::open(root, access, config.network_file_system)?;
        let secret = store.read(|db| store::setting::get(db, store::setting::SECRET))?;
        let secret = secret.ok_or_else(|| {
            let message = "The database has lost its secret. Restore it from a backup.";
            Problem::Storage.of(Subject::Library, message)
        })?;
        Ok(Self {
            search: Search::new(&store),
            store,
            config,
            public,
            secret,
            passwords: passwords::Verifier::default(),
            mailed: recovery::Mailed::default(),
            sessions: sessions::Unsaved::default(),
            undo: undo::Records::default(),
            uploads: uploads::Waiting::default(),
            scan_requests: folders::ScanRequests::default(),
            jobs: jobs::Board::default(),
            pairing: pairing::Pairing::default(),
            key_memory: key_access::Memory::default(),
            invitation: keys::Invitation::default(),
            wanted_pixels: pixel_hashes::Wanted::default(),
            setup_token: random_token(),
            stop: stopping::Signal::default(),
        })
    }

    pub fn root(&self) -> &Path {
        self.store.root()
    }

    pub fn is_read_only(&self) -> bool {
        self.store.is_read_only()
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Reads the database together with the search index, both in the same state.
    fn view<T>(&self, work: impl FnOnce(&View) -> Result<T>) -> Result<T> {
        self.search.view(&self.store, work)
    }
}

/// 128 random bits in hexadecimal.
fn random_token() -> String {
    hex::encode(rand::random::<[u8; 16]>())
}
