//! Who searches, and what they may search.

use jiff::tz::TimeZone;

use crate::{
    model::{LeftOut, Privilege, Problem, Result, Subject, UserId},
    store::search::words::TextSource,
};

#[derive(Clone, Copy, Debug)]
pub struct Searcher<'a> {
    pub user: Option<UserId>,
    pub zone: &'a TimeZone,
    pub sees_file_names: bool,
    pub sees_comments: bool,
    pub sees_positions: bool,
    pub left_out: Option<&'a LeftOut>,
}

impl Searcher<'_> {
    /// Where `text:` looks for them.
    pub(super) fn text_sources(self) -> Vec<TextSource> {
        let is_seen = |source: &TextSource| match source {
            TextSource::TagNames
            | TextSource::Notes
            | TextSource::Description
            | TextSource::InsideFile => true,
            TextSource::Comments => self.sees_comments,
            TextSource::FileNames => self.sees_file_names,
        };
        TextSource::ALL.into_iter().filter(is_seen).collect()
    }

    pub(super) fn require_file_names(self) -> Result<()> {
        let action = "Searching or sorting by file names and folders";
        self.require(self.sees_file_names, action, Privilege::PostsViewFileNames)
    }

    pub(super) fn require_positions(self) -> Result<()> {
        self.require(
            self.sees_positions,
            "Searching by place",
            Privilege::PostsViewPosition,
        )
    }

    fn require(self, is_allowed: bool, action: &str, privilege: Privilege) -> Result<()> {
        if is_allowed {
            return Ok(());
        }
        let remedy = match self.user {
            Some(_) => "ask an administrator",
            None => "sign in",
        };
        let message = format!("{action} needs `{privilege}`. Take that term out, or {remedy}.");
        Err(Problem::Denied.of(Subject::Request, message))
    }
}

impl<'a> Searcher<'a> {
    /// For a search whose keys were allowed when it was stored.
    pub(super) fn with_every_key(user: Option<UserId>, zone: &'a TimeZone) -> Self {
        Self {
            user,
            zone,
            sees_file_names: true,
            sees_comments: true,
            sees_positions: true,
            left_out: None,
        }
    }
}
