//! The table of privileges, with szurubooru's names and the lowest rank that has each by default.

use super::{Rank, Subject, keywords};

macro_rules! privileges {
    ($($(#[$meta:meta])* $variant:ident = $name:literal, $rank:ident;)*) => {
        keywords! {
            pub enum Privilege("a privilege", Subject::Request) {
                $($(#[$meta])* $variant = $name,)*
            }
        }

        impl Privilege {
            const fn szurubooru_rank(self) -> Rank {
                match self {
                    $(Self::$variant => Rank::$rank,)*
                }
            }
        }
    };
}

privileges! {
    UsersCreateAny = "users:create:any", Administrator;
    UsersCreateSelf = "users:create:self", Anonymous;
    UsersDeleteAny = "users:delete:any", Administrator;
    UsersDeleteSelf = "users:delete:self", Regular;
    UsersEditAnyAvatar = "users:edit:any:avatar", Moderator;
    UsersEditAnyEmail = "users:edit:any:email", Moderator;
    UsersEditAnyName = "users:edit:any:name", Moderator;
    UsersEditAnyPass = "users:edit:any:pass", Moderator;
    UsersEditAnyRank = "users:edit:any:rank", Moderator;
    UsersEditSelfAvatar = "users:edit:self:avatar", Regular;
    UsersEditSelfEmail = "users:edit:self:email", Regular;
    UsersEditSelfName = "users:edit:self:name", Regular;
    UsersEditSelfPass = "users:edit:self:pass", Regular;
    UsersEditSelfRank = "users:edit:self:rank", Moderator;
    UsersList = "users:list", Regular;
    UsersView = "users:view", Regular;
    UserTokensCreateAny = "user_tokens:create:any", Administrator;
    UserTokensCreateSelf = "user_tokens:create:self", Regular;
    UserTokensDeleteAny = "user_tokens:delete:any", Administrator;
    UserTokensDeleteSelf = "user_tokens:delete:self", Regular;
    UserTokensEditAny = "user_tokens:edit:any", Administrator;
    UserTokensEditSelf = "user_tokens:edit:self", Regular;
    UserTokensListAny = "user_tokens:list:any", Administrator;
    UserTokensListSelf = "user_tokens:list:self", Regular;
    PostsBulkEditDelete = "posts:bulk-edit:delete", Power;
    PostsBulkEditSafety = "posts:bulk-edit:safety", Power;
    PostsBulkEditTags = "posts:bulk-edit:tags", Power;
    PostsCreateAnonymous = "posts:create:anonymous", Regular;
    PostsCreateIdentified = "posts:create:identified", Regular;
    PostsDelete = "posts:delete", Moderator;
    PostsEditContent = "posts:edit:content", Power;
    PostsEditDescription = "posts:edit:description", Regular;
    PostsEditFlags = "posts:edit:flags", Regular;
    PostsEditNotes = "posts:edit:notes", Regular;
    /// Making one's own posts private.
    PostsEditPrivacy = "posts:edit:privacy", Regular;
    PostsEditRelations = "posts:edit:relations", Regular;
    PostsEditSafety = "posts:edit:safety", Power;
    PostsEditSource = "posts:edit:source", Regular;
    PostsEditTags = "posts:edit:tags", Regular;
    PostsEditThumbnail = "posts:edit:thumbnail", Power;
    PostsFavorite = "posts:favorite", Regular;
    PostsFeature = "posts:feature", Moderator;
    PostsList = "posts:list", Anonymous;
    PostsMerge = "posts:merge", Moderator;
    PostsReverseSearch = "posts:reverse_search", Regular;
    PostsScore = "posts:score", Regular;
    PostsView = "posts:view", Anonymous;
    PostsViewFeatured = "posts:view:featured", Anonymous;
    /// Seeing, searching and sorting by the names and folders that files arrived under.
    PostsViewFileNames = "posts:view:file_names", Regular;
    /// Seeing where a picture was taken, and searching by that.
    PostsViewPosition = "posts:view:position", Regular;
    UploadsCreate = "uploads:create", Regular;
    UploadsUseDownloader = "uploads:use_downloader", Power;
    TagsCreate = "tags:create", Regular;
    TagsDelete = "tags:delete", Moderator;
    TagsEditCategory = "tags:edit:category", Power;
    TagsEditDescription = "tags:edit:description", Power;
    TagsEditImplications = "tags:edit:implications", Power;
    TagsEditNames = "tags:edit:names", Power;
    TagsEditSuggestions = "tags:edit:suggestions", Power;
    TagsList = "tags:list", Regular;
    TagsMerge = "tags:merge", Moderator;
    TagsView = "tags:view", Anonymous;
    TagCategoriesCreate = "tag_categories:create", Moderator;
    TagCategoriesDelete = "tag_categories:delete", Moderator;
    TagCategoriesEditColor = "tag_categories:edit:color", Moderator;
    TagCategoriesEditName = "tag_categories:edit:name", Moderator;
    TagCategoriesEditOrder = "tag_categories:edit:order", Moderator;
    TagCategoriesList = "tag_categories:list", Anonymous;
    TagCategoriesSetDefault = "tag_categories:set_default", Moderator;
    TagCategoriesView = "tag_categories:view", Anonymous;
    PoolsCreate = "pools:create", Regular;
    PoolsDelete = "pools:delete", Moderator;
    PoolsEditCategory = "pools:edit:category", Power;
    PoolsEditDescription = "pools:edit:description", Power;
    PoolsEditNames = "pools:edit:names", Power;
    PoolsEditPosts = "pools:edit:posts", Power;
    PoolsList = "pools:list", Regular;
    PoolsMerge = "pools:merge", Moderator;
    PoolsView = "pools:view", Anonymous;
    PoolCategoriesCreate = "pool_categories:create", Moderator;
    PoolCategoriesDelete = "pool_categories:delete", Moderator;
    PoolCategoriesEditColor = "pool_categories:edit:color", Moderator;
    PoolCategoriesEditName = "pool_categories:edit:name", Moderator;
    PoolCategoriesList = "pool_categories:list", Anonymous;
    PoolCategoriesSetDefault = "pool_categories:set_default", Moderator;
    PoolCategoriesView = "pool_categories:view", Anonymous;
    CommentsCreate = "comments:create", Regular;
    CommentsDeleteAny = "comments:delete:any", Moderator;
    CommentsDeleteOwn = "comments:delete:own", Regular;
    CommentsEditAny = "comments:edit:any", Moderator;
    CommentsEditOwn = "comments:edit:own", Regular;
    CommentsList = "comments:list", Regular;
    CommentsScore = "comments:score", Regular;
    CommentsView = "comments:view", Regular;
    SnapshotsList = "snapshots:list", Power;
    /// One's own jobs. Those of others and of the server need `library:manage` too.
    JobsManage = "jobs:manage", Regular;
    SavedSearchesManage = "saved_searches:manage", Regular;
    /// One's own share links. Those of others need `library:manage` too.
    SharesManage = "shares:manage", Power;
    /// What concerns the library as a whole: keys, folders, rating services, emptying the trash.
    LibraryManage = "library:manage", Administrator;
}

impl Privilege {
    /// The lowest rank that has it, unless the settings say otherwise.
    pub fn default_rank(self, public: bool) -> Rank {
        match (self, public) {
            // Completion in the search box needs it.
            (Self::TagsList, true) => Rank::Anonymous,
            (_, true) => self.szurubooru_rank(),
            (Self::UsersCreateSelf, false) => Rank::Administrator,
            (Self::TagsList, false) => Rank::Restricted,
            (_, false) => self.szurubooru_rank().max(Rank::Restricted),
        }
    }

    /// Whether one of the words stands between the colons of its name.
    pub fn has_word(self, words: &[&str]) -> bool {
        self.as_str().split(':').any(|part| words.contains(&part))
    }

    /// Whether it could show or change posts outside a limit, so that a limit takes it away.
    pub fn reaches_past_a_limit(self) -> bool {
        let is_of_all_posts =
            self.has_word(&["tags", "tag_categories", "pools", "pool_categories"])
                && self.has_word(&["edit", "merge", "delete", "set_default"])
                && !self.has_word(&["posts"]);
        let is_of_other_users = self.has_word(&["users", "user_tokens"]) && self.has_word(&["any"]);
        is_of_all_posts || is_of_other_users || self == Self::LibraryManage
    }
}
