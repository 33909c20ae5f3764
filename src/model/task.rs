//! Work that outlives a request, and how it may fail.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{
    CopyId, Download, Error, Folder, FolderId, PostId, Problem, ScheduledCopy, Subject,
    Subscription, SubscriptionId, TaskId, Time, UserId, VideoFormat, excerpt, keywords,
    without_credentials,
};

keywords! {
    /// One task of each kind runs at a time, among all processes.
    pub enum TaskKind("a kind of task", Subject::Request) {
        Download = "download",
        Subscription = "subscription",
        ScheduledCopy = "scheduled-copy",
        Verify = "verify",
        Import = "import",
        Scan = "scan",
        Examine = "examine",
        Duplicates = "duplicates",
        Copies = "copies",
        PixelHashes = "pixel-hashes",
        Webhook = "webhook",
        Convert = "convert",
        Model = "model",
        Meaning = "meaning",
        /// The clock makes it due, so it has no rows.
        Housekeeping = "housekeeping",
    }
}

keywords! {
    pub enum TaskState("a task's state", Subject::Request) {
        Waiting = "waiting",
        Running = "running",
        /// It is not tried again unless someone asks.
        Failed = "failed",
    }
}

/// What a task does. It is stored as JSON, so its names are part of the library's format.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Work {
    Download(Download),
    /// The address is only shown.
    Subscription {
        id: SubscriptionId,
        url: String,
    },
    /// The place is only shown.
    ScheduledCopy {
        id: CopyId,
        place: String,
    },
    /// Read every original again.
    Verify,
    /// The paths as they were given, and the folder that they start from, as the system's bytes.
    Import {
        paths: Vec<Vec<u8>>,
        base: Vec<u8>,
    },
    /// The path is only shown.
    Scan {
        folder: FolderId,
        path: String,
    },
    /// Read again the files that an earlier release read.
    Examine,
    Duplicates,
    /// Find out which pairs are certain copies.
    Copies,
    /// Download the model.
    Model,
    /// Index posts with it, and add the automatic tags. Triggers queue it.
    Meaning,
    PixelHashes {
        posts: Vec<PostId>,
    },
    /// The address may hold a secret, so only its digest and its host are here.
    Webhook {
        digest: String,
        host: String,
    },
    /// Make a copy of a video that browsers play.
    Convert {
        post: PostId,
        format: VideoFormat,
    },
}

impl Work {
    pub fn scan(folder: &Folder) -> Self {
        Self::Scan {
            folder: folder.id,
            path: folder.path.display().to_string(),
        }
    }

    pub fn subscription(subscription: &Subscription) -> Self {
        Self::Subscription {
            id: subscription.id,
            url: without_credentials(&subscription.url).into_owned(),
        }
    }

    pub fn copy(copy: &ScheduledCopy) -> Self {
        Self::ScheduledCopy {
            id: copy.id,
            place: copy.place.to_string(),
        }
    }

    pub fn kind(&self) -> TaskKind {
        match self {
            Self::Download(_) => TaskKind::Download,
            Self::Subscription { .. } => TaskKind::Subscription,
            Self::ScheduledCopy { .. } => TaskKind::ScheduledCopy,
            Self::Verify => TaskKind::Verify,
            Self::Import { .. } => TaskKind::Import,
            Self::Scan { .. } => TaskKind::Scan,
            Self::Examine => TaskKind::Examine,
            Self::Duplicates => TaskKind::Duplicates,
            Self::Copies => TaskKind::Copies,
            Self::Model => TaskKind::Model,
            Self::Meaning => TaskKind::Meaning,
            Self::PixelHashes { .. } => TaskKind::PixelHashes,
            Self::Webhook { .. } => TaskKind::Webhook,
            Self::Convert { .. } => TaskKind::Convert,
        }
    }

    pub fn title(&self) -> String {
        let title = match self {
            Self::Download(download) => format!(
                "Downloading {}",
                excerpt(&without_credentials(&download.url))
            ),
            Self::Import { paths, .. } => format!(
                "Importing {}",
                String::from_utf8_lossy(&paths.join(&b", "[..]))
            ),
            Self::Subscription { url, .. } => format!("Fetching what is new at {}", excerpt(url)),
            Self::ScheduledCopy { place, .. } => format!("Renewing the copy at {place}"),
            Self::Verify => "Verifying the originals".to_owned(),
            Self::Scan { path, .. } => format!("Scanning {path}"),
            Self::Examine => "Examining older files again".to_owned(),
            Self::Duplicates => "Looking for duplicates".to_owned(),
            Self::Copies => "Comparing duplicates closely".to_owned(),
            Self::Model => "Downloading the model".to_owned(),
            Self::Meaning => "Indexing by meaning".to_owned(),
            Self::PixelHashes { .. } => "Hashing pixels".to_owned(),
            // Its post may be private, so only the job's list of posts names it.
            Self::Convert { .. } => "Converting a video".to_owned(),
            Self::Webhook { host, .. } => format!("Sending changes to {host}"),
        };
        title.replace(char::is_control, "\u{fffd}")
    }

    /// Whether asking for it while it runs needs no second run.
    pub fn is_covered_by_running(&self) -> bool {
        matches!(
            self,
            Self::Import { .. }
                | Self::Subscription { .. }
                | Self::ScheduledCopy { .. }
                | Self::Verify
                | Self::Duplicates
                | Self::Model
                | Self::Webhook { .. }
                | Self::Convert { .. }
        )
    }

    /// A webhook's task would only come back, for as long as the settings name it.
    pub fn is_cancellable(&self) -> bool {
        self.kind() != TaskKind::Webhook
    }
}

#[derive(Clone, Debug)]
pub struct Task {
    pub id: TaskId,
    pub work: Work,
    /// `None` for what the library does by itself.
    pub user: Option<UserId>,
    pub state: TaskState,
    pub created: Time,
    pub due: Time,
    pub failures: u32,
    /// Why it failed last.
    pub reason: Option<String>,
}

impl Task {
    /// The pause after each failure that may pass. The failure after the last is final.
    const PAUSES: [u64; 6] = [2, 8, 30, 120, 600, 3600];
    /// No server holds a task up for longer.
    const LONGEST_PAUSE: Duration = Duration::from_secs(24 * 60 * 60);

    pub fn is_last_attempt(&self) -> bool {
        self.failures as usize >= Self::PAUSES.len()
    }

    /// How long to wait after this failure. `None` if the task is not to be tried again.
    pub fn pause_after(&self, failure: &Failure) -> Option<Duration> {
        let own = Duration::from_secs(*Self::PAUSES.get(self.failures as usize)?);
        Some(failure.retry_after?.clamp(own, Self::LONGEST_PAUSE))
    }
}

/// Why a task failed, and whether that may pass.
#[derive(Debug)]
pub struct Failure {
    pub error: Error,
    /// The least wait before another attempt. `None` if none would help.
    pub retry_after: Option<Duration>,
}

impl Failure {
    pub fn lasting(error: Error) -> Self {
        Self {
            error,
            retry_after: None,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let may_pass = matches!(error.problem, Problem::Unavailable | Problem::Storage);
        Self {
            error,
            retry_after: may_pass.then_some(Duration::ZERO),
        }
    }
}
