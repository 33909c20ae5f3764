//! Roles: a rank, with the changes to its privileges that a household expects.

use super::{Privilege, Rank, Subject, keywords};

keywords! {
    pub enum Role("a role", Subject::Rank) {
        Viewer = "viewer",
        /// They change no post but their own, whatever their privileges.
        Contributor = "contributor",
        Editor = "editor",
        Administrator = "administrator",
    }
}

impl Role {
    /// What the booru APIs show, and what the ranks in config.toml are compared with.
    pub const fn rank(self) -> Rank {
        match self {
            Self::Viewer => Rank::Restricted,
            Self::Contributor => Rank::Regular,
            Self::Editor => Rank::Power,
            Self::Administrator => Rank::Administrator,
        }
    }

    pub const fn description(self) -> &'static str {
        match self {
            Self::Viewer => "Looks at posts and pools, and keeps favourites. Changes nothing.",
            Self::Contributor => {
                "Also uploads, comments and makes pools. Changes only their own posts and pools."
            }
            Self::Editor => "Also edits and trashes any post, tag or pool, and makes share links.",
            Self::Administrator => "Also manages users, folders and keys, and empties the trash.",
        }
    }

    /// Whether it has a privilege that its rank lacks by default.
    pub fn adds(self, privilege: Privilege) -> bool {
        use Privilege::*;
        match self {
            Self::Viewer => matches!(
                privilege,
                PoolsList
                    | CommentsList
                    | CommentsView
                    | PostsFavorite
                    | PostsViewFileNames
                    | SavedSearchesManage
                    | UsersEditSelfAvatar
                    | UsersEditSelfEmail
                    | UserTokensCreateSelf
                    | UserTokensDeleteSelf
                    | UserTokensEditSelf
                    | UserTokensListSelf
            ),
            Self::Contributor => matches!(
                privilege,
                PostsBulkEditDelete
                    | PostsBulkEditSafety
                    | PostsBulkEditTags
                    | PostsDelete
                    | PostsEditContent
                    | PostsEditSafety
                    | PostsEditThumbnail
                    | PoolsEditCategory
                    | PoolsEditDescription
                    | PoolsEditNames
                    | PoolsEditPosts
            ),
            Self::Editor => {
                privilege.default_rank(false) <= Rank::Moderator && !privilege.has_word(&["users"])
            }
            Self::Administrator => false,
        }
    }
}
