//! Every operation on a library: check the privilege, validate, one transaction, history.
//!
//! An operation is a method of [`Library`]. One that writes does so through an [`Edit`], whose own
//! methods are the steps that several operations share.

mod auth;
mod categories;
mod copies;
mod downloads;
mod duplicates;
mod edit;
mod folders;
mod history;
mod hydrus;
mod info;
mod ingest;

mod maintenance;
mod markdown;
mod meaning;
mod names;
mod pools;
mod posts;
mod privileges;
mod pull;
mod renaming;
mod saved_searches;
mod serving;
mod settings;
mod shares;
mod sight;
mod sync;

mod tags;
mod tasks;
mod undo;

use std::path::Path;

pub use self::{
    auth::{
        key_access::KeySecret, passwords::Password, sign_in::Credentials, tokens::TokenEdit,
        users::UserEdit,
    },
    categories::{CategoryEdit, CountedCategory, WhenInUse},
    downloads::{DestinationPage, cookies::HeaderEdit},
    duplicates::Relatives,
    edit::Edit,
    folders::scanning::Scanning,
    hydrus::{
        file_records::{Depth, FileRecord, Lookup},
        file_search::Batch,
        tags::{FavoritesEdit, Retagging},
        times::{TimeKind, Views},
    },
    ingest::{
        Existing, Imported, InPlace, Incoming,
        admission::Outcome,
        reexamine::Reexamination,
        resumable::{Arrival, Known, Part},
        single_files::SingleImport,
    },
    maintenance::{
        backup::{BackupChoices, Transfer},
        check::{CheckOptions, Damage, Findings, Progress},
        seed::{SeedPost, seed},
    },
    pools::PoolEdit,
    posts::{
        bulk_edits::{BulkChange, Selection},
        content::NewFile,
        conversion::Conversion,
        edits::PostEdit,
        exporting::ExportedPost,
        files::{Outgoing, PostFile, Served},
        gallery::CARD,
        page::Place,
        replaced_files::{ReplacedFile, Replacement},
        tiles::{Stacks, Tile},
        zip_downloads::{ZipEntry, ZipPlan},
    },
    pull::{
        Origin, RemoteCategory, RemoteComment, RemoteFile, RemotePool, RemotePost, RemoteSpelling,
        RemoteTag, RemoteUser, Saved, Times, merge_lists, unwanted,
    },
    saved_searches::Tab,
    settings::Config,
    shares::{
        ShareEdit,
        shown::{Form, SharedFile, SharedPost},
    },
    tags::{MergedNames, TagEdit, browse::CountedTag},
    tasks::jobs::JobHandle,
};
pub use crate::search::Suggestion;
pub use crate::search::hydrus::{FileQuery, FileSort, PairOrder, PairSearch, Sides, Term};
pub use crate::store::{Access, Staged, content::LARGE as LARGE_CONTENT};
use crate::{
    model::{Problem, Result, Subject, Version},
    search::Search,
    store::{self, Store, UpgradeProgress},
};

pub struct Library {
    store: Store,
    search: Search,
    config: Config,
    /// Whether visitors have szurubooru's default privileges, rather than none.
    public: bool,
    secret: [u8; 32],
    passwords: auth::passwords::Verifier,
    mailed: auth::recovery::Mailed,
    sessions: auth::sessions::Unsaved,
    token_uses: auth::tokens::Uses,
    uploads: ingest::uploads::Waiting,
    partial_uploads: ingest::resumable::Partials,
    zips: posts::zip_downloads::Kept,
    paused_folders: folders::Paused,
    jobs: tasks::jobs::Board,
    compared: duplicates::scan::Compared,
    key_memory: auth::key_access::Memory,
    key_request_window: auth::keys::KeyRequestWindow,

    /// What the link for making the first administrator must hold, for as long as this runs.
    setup_token: String,
    signal: tasks::signal::Signal,
}

/// Two things to be made one, each with the version that the client last saw.
pub struct Merge<Key> {
    pub remove: Key,
    pub remove_version: Option<Version>,
    pub into: Key,
    pub into_version: Option<Version>,
}

impl Library {
    pub fn open(
        root: &Path,
        access: Access,
        public: bool,
        progress: UpgradeProgress,
    ) -> Result<Self> {
        let config = Config::load(root)?;
        let store = Store::open(root, access, config.network_file_system, progress)?;
        Self::of(store, config, public)
    }

    fn of(store: Store, config: Config, public: bool) -> Result<Self> {
        let secret = store.read(|db| store::setting::get(db, store::setting::SECRET))?;
        let secret = secret.ok_or_else(|| {
            let message = "The database has lost its secret. Restore it from a backup.";
            Problem::Storage.of(Subject::Library, message)
        })?;
        let library = Self {
            search: Search::new(&store),
            store,
            config,
            public,
            secret,
            passwords: auth::passwords::Verifier::default(),
            mailed: auth::recovery::Mailed::default(),
            sessions: auth::sessions::Unsaved::default(),
            token_uses: auth::tokens::Uses::default(),
            uploads: ingest::uploads::Waiting::default(),
            partial_uploads: ingest::resumable::Partials::default(),
            zips: posts::zip_downloads::Kept::default(),
            paused_folders: folders::Paused::default(),
            jobs: tasks::jobs::Board::default(),
            compared: duplicates::scan::Compared::default(),
            key_memory: auth::key_access::Memory::default(),
            key_request_window: auth::keys::KeyRequestWindow::default(),

            setup_token: random_token(),
            signal: tasks::signal::Signal::default(),
        };
        // On a full disk, the next start does it.
        if let Err(error) = library.queue_reexamination() {
            tracing::warn!("{error}");
        }
        Ok(library)
    }

    pub fn root(&self) -> &Path {
        self.store.root()
    }

    pub fn is_read_only(&self) -> bool {
        self.store.is_read_only()
    }

    pub fn require_writable(&self) -> Result<()> {
        self.store.require_writable()
    }

    pub fn config(&self) -> &Config {
        &self.config
    }
}

/// 128 random bits in hexadecimal.
fn random_token() -> String {
    hex::encode(rand::random::<[u8; 16]>())
}
