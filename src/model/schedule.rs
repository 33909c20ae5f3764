//! What a server repeats by itself: subscriptions to galleries, and copies of the library.

use std::{path::PathBuf, time::Duration};

use serde::{Deserialize, Serialize};

use super::{
    CopyId, Error, LinkLabels, Problem, Result, Subject, SubscriptionId, Time, UserSummary,
    keywords,
};

/// How long from one run to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Hours(pub u32);

impl Hours {
    pub const MONTH: Self = Self(30 * 24);
    const MOST: u32 = 366 * 24;

    pub fn checked(self) -> Result<Self> {
        if (1..=Self::MOST).contains(&self.0) {
            return Ok(self);
        }
        let message = format!("Give from 1 to {} hours between runs.", Self::MOST);
        Err(Problem::Invalid.of(Subject::Request, message))
    }

    pub fn after(self, time: Time) -> Time {
        time.plus(Duration::from_secs(u64::from(self.0) * 60 * 60))
    }
}

/// How the runs of something have gone.
#[derive(Clone, Debug, Default, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Runs {
    pub last_success: Option<Time>,
    /// What that run did.
    pub summary: Option<String>,
    /// Why the last run failed, if it did.
    pub failure: Option<String>,
}

impl Runs {
    pub fn record(&mut self, outcome: Result<&str, &Error>) {
        self.failure = outcome.err().map(|error| error.message.clone());
        if let Ok(summary) = outcome {
            (self.last_success, self.summary) = (Some(Time::now()), Some(summary.to_owned()));
        }
    }
}

#[derive(Clone, Debug)]
pub struct Subscription {
    pub id: SubscriptionId,
    pub user: UserSummary,
    pub url: String,
    pub labels: LinkLabels,
    pub every: Hours,
    pub due: Time,
    pub runs: Runs,
    /// Whether its last run came to the end, and left nothing out.
    pub is_complete: bool,
}

keywords! {
    pub enum CopyKind("a kind of copy", Subject::Request) {
        Backup = "backup",
        Sync = "sync",
    }
}

/// Where a copy is. It is stored as JSON, so its names are part of the library's format.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CopyPlace {
    /// `marker` names a file that was put there at the start, which an empty mount point lacks.
    Folder {
        path: PathBuf,
        marker: String,
    },
    Site(CopySite),
}

/// Another pocketbooru, and the administrator there as whom this one signs in.
#[derive(Clone, Serialize, Deserialize)]
pub struct CopySite {
    pub url: String,
    pub user: String,
    /// It is never shown again.
    pub token: String,
}

impl CopyPlace {
    pub fn folder(&self) -> Option<&PathBuf> {
        match self {
            Self::Folder { path, .. } => Some(path),
            Self::Site(_) => None,
        }
    }

    pub fn is_present(&self) -> bool {
        match self {
            Self::Folder { path, marker } => path.join(marker).exists(),
            Self::Site(_) => true,
        }
    }
}

impl std::fmt::Display for CopyPlace {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Folder { path, .. } => write!(f, "{}", path.display()),
            Self::Site(site) => f.write_str(&site.url),
        }
    }
}

/// What a copy holds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct CopyChoices {
    /// For a backup.
    pub include_in_place: bool,
    /// For a sync: only the posts that match are copied.
    pub query: Option<String>,
}

#[derive(Clone)]
pub struct ScheduledCopy {
    pub id: CopyId,
    pub kind: CopyKind,
    pub place: CopyPlace,
    pub choices: CopyChoices,
    /// `None` for whenever its drive appears.
    pub every: Option<Hours>,
    /// `None` while it waits for its drive.
    pub due: Option<Time>,
    pub created: Time,
    pub runs: Runs,
}

impl ScheduledCopy {
    /// Whether it has missed a whole turn. One with no schedule is expected each month.
    pub fn is_overdue(&self, now: Time) -> bool {
        let allowed = self.every.map_or(Hours::MONTH, |it| Hours(it.0 * 2));
        allowed.after(self.runs.last_success.unwrap_or(self.created)) < now
    }
}

/// The slow re-reading of all originals.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Verification {
    /// `None` for only when someone asks.
    pub every: Option<Hours>,
    pub due: Option<Time>,
    /// The id of the last content that an unfinished pass has read.
    pub reached: u32,
    pub runs: Runs,
}
