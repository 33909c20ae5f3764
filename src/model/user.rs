//! Users, their ranks and tokens, and the actor on whose behalf an operation runs.

use jiff::tz::TimeZone;

use super::{LeftOut, Limit, Revision, Role, Subject, Time, TokenId, UserId, Viewer, keywords};

keywords! {
    /// Lowest first. A rank has the privileges of those below it.
    pub enum Rank("a rank", Subject::Rank) {
        /// A visitor who has not signed in. No user has this rank.
        Anonymous = "anonymous",
        Restricted = "restricted",
        Regular = "regular",
        Power = "power",
        Moderator = "moderator",
        Administrator = "administrator",
        /// Above every user: a privilege set to it is switched off.
        Nobody = "nobody",
    }
}

impl Rank {
    pub fn is_for_users(self) -> bool {
        (Self::Restricted..=Self::Administrator).contains(&self)
    }
}

keywords! {
    pub enum AvatarStyle("an avatar style", Subject::Avatar) {
        /// Drawn here from the user's name. The word is the booru APIs'; Gravatar is never asked.
        Drawn = "gravatar",
        Uploaded = "manual",
    }
}

/// Enough of a user to show their name and avatar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UserSummary {
    pub id: UserId,
    pub name: String,
    /// The number of the user's revision, so that a new avatar gets a new URL.
    pub version: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct User {
    pub id: UserId,
    pub name: String,
    pub email: Option<String>,
    pub rank: Rank,
    pub role: Option<Role>,
    pub limit: Option<Limit>,
    pub avatar_style: AvatarStyle,
    pub last_login: Option<Time>,
    pub revision: Revision,
}

impl User {
    pub fn summary(&self) -> UserSummary {
        UserSummary {
            id: self.id,
            name: self.name.clone(),
            version: self.revision.number,
        }
    }
}

/// What a user has done, counting active posts only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Activity {
    pub comments: u32,
    pub uploads: u32,
    pub favorites: u32,
    pub likes: u32,
    pub dislikes: u32,
}

/// A user as one viewer may see them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    pub user: User,
    pub activity: Activity,
    pub shows_email: bool,
    /// Only users themselves see how many posts they liked and disliked.
    pub shows_votes: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub id: TokenId,
    pub user: UserSummary,
    pub token: String,
    pub note: String,
    pub enabled: bool,
    pub expires: Option<Time>,
    /// For a login, as the booru APIs count it.
    pub last_used: Option<Time>,
    pub last_request: Option<Time>,
    /// Whether a browser got it by signing in.
    pub is_sign_in: bool,
    pub revision: Revision,
}

/// Who is asking.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Actor {
    pub user: Option<UserSummary>,
    pub rank: Rank,
    pub role: Option<Role>,
    pub viewer: Viewer,
    /// Whether they have a limit, which takes some privileges away.
    pub is_limited: bool,
    /// Whether the request comes straight from this machine.
    pub local: bool,
    /// Where their days begin and end, if they have said.
    pub zone: Option<TimeZone>,
    pub left_out: Option<LeftOut>,
}

impl Actor {
    /// Whoever runs a command on the data folder. They can read its files, so they may do anything.
    pub const OWNER: Self = Self {
        user: None,
        rank: Rank::Nobody,
        role: None,
        viewer: Viewer::Owner,
        is_limited: false,
        local: true,
        zone: None,
        left_out: None,
    };

    /// The owner with this machine's time zone, for a search that they type.
    pub fn at_terminal() -> Self {
        Self {
            zone: TimeZone::try_system().ok(),
            ..Self::OWNER
        }
    }

    /// The same, choosing what another server gets.
    pub fn for_outsider() -> Self {
        Self {
            viewer: Viewer::Outsider,
            ..Self::at_terminal()
        }
    }

    /// UTC, unless they have said.
    pub fn zone(&self) -> &TimeZone {
        static UTC: TimeZone = TimeZone::UTC;
        self.zone.as_ref().unwrap_or(&UTC)
    }

    pub const fn visitor(local: bool) -> Self {
        Self {
            user: None,
            rank: Rank::Anonymous,
            role: None,
            viewer: Viewer::Visitor,
            is_limited: false,
            local,
            zone: None,
            left_out: None,
        }
    }

    pub fn signed_in(user: &User, local: bool) -> Self {
        Self {
            user: Some(user.summary()),
            rank: user.rank,
            role: user.role,
            viewer: Viewer::User(user.id),
            is_limited: user.limit.is_some(),
            local,
            zone: None,
            left_out: None,
        }
    }

    /// The same actor with nothing hidden, for work that must not pass over any post.
    pub fn seeing_all(&self) -> Self {
        Self {
            viewer: Viewer::Owner,
            ..self.clone()
        }
    }

    /// Whether a post with this uploader is theirs. One with none is the administrators'.
    pub fn owns(&self, uploader: Option<UserId>) -> bool {
        match uploader {
            Some(uploader) => self.user_id() == Some(uploader),
            None => self.rank >= Rank::Administrator,
        }
    }

    pub fn edits_only_own_posts(&self) -> bool {
        self.role == Some(Role::Contributor)
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.user
            .as_ref()
            .is_some_and(|user| user.name.eq_ignore_ascii_case(name))
    }

    pub fn user_id(&self) -> Option<UserId> {
        self.user.as_ref().map(|user| user.id)
    }
}
