//! What a user has chosen for the web client, and what that leaves out of their searches.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Safety, Subject, keywords};

keywords! {
    #[derive(Default)]
    pub enum Theme("a theme", Subject::Request) {
        #[default]
        System = "system",
        Light = "light",
        Dark = "dark",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct Preferences {
    /// Searches. A post that matches any of them is blacklisted.
    pub blacklist: Vec<String>,
    /// Whether such a post is blurred, rather than left out of searches.
    pub blurs: bool,
    pub hidden_safeties: Vec<Safety>,
    pub theme: Theme,
}

/// What one request wants kept from its eyes. Unlike a limit, it is the user's own wish.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LeftOut {
    pub safeties: Vec<Safety>,
    pub blacklist: Vec<String>,
    /// Whether blacklisted posts are only marked as such.
    pub blurs: bool,
}
