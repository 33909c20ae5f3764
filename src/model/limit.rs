//! Limits, the searches outside which someone sees no post, and the share links that carry one.

use serde::{Deserialize, Serialize};

use super::{ShareId, Time, UserId, UserSummary};

/// Whose eyes an operation sees with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Viewer {
    /// Whoever has the data folder, and the server's own work. Nothing is hidden from them.
    Owner,
    /// Another server, to which the owner sends posts. It has no way to keep one private.
    Outsider,
    Visitor,
    User(UserId),
    Link(ShareId),
}

impl Viewer {
    pub fn user(self) -> Option<UserId> {
        match self {
            Self::User(id) => Some(id),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Limit {
    pub query: String,
    /// Why it shows nothing until it is set again.
    pub fault: Option<String>,
}

/// A link that shows the posts of one search to someone with no account.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share {
    pub id: ShareId,
    pub token: String,
    /// `None` for one that was made on the command line.
    pub maker: Option<UserSummary>,
    pub title: String,
    pub limit: Limit,
    /// Whether it gives files as they are, with any position in them.
    pub offers_originals: bool,
    pub created: Time,
    pub expires: Option<Time>,
}

impl Share {
    pub fn has_expired(&self) -> bool {
        self.expires.is_some_and(|end| end <= Time::now())
    }

    /// Its address, given the site's.
    pub fn url(&self, site: &str) -> String {
        format!("{site}/share/{}", self.token)
    }
}
