//! Who may do what.

use super::Library;
use crate::{
    model::{Actor, Privilege, Problem, Rank, Result, Subject, UserId},
    search::Searcher,
};

impl Library {
    /// The lowest rank that has a privilege here.
    pub fn lowest_rank(&self, privilege: Privilege) -> Rank {
        let chosen = self.config.privileges.get(&privilege).copied();
        chosen.unwrap_or_else(|| privilege.default_rank(self.public))
    }

    pub fn allows(&self, actor: &Actor, privilege: Privilege) -> bool {
        self.rank_or_role_allows(actor, privilege)
            && !(actor.is_limited && privilege.reaches_past_a_limit())
    }

    /// A rank that the settings name holds for every role.
    fn rank_or_role_allows(&self, actor: &Actor, privilege: Privilege) -> bool {
        actor.rank >= self.lowest_rank(privilege)
            || actor.role.is_some_and(|role| role.adds(privilege))
                && !self.config.privileges.contains_key(&privilege)
    }

    pub(super) fn allows_any(&self, actor: &Actor, privileges: &[Privilege]) -> bool {
        privileges.iter().any(|&it| self.allows(actor, it))
    }

    pub(super) fn searcher<'a>(&self, actor: &'a Actor) -> Searcher<'a> {
        Searcher {
            user: actor.user_id(),
            zone: actor.zone(),
            left_out: actor.left_out.as_ref(),
            sees_file_names: self.allows(actor, Privilege::PostsViewFileNames),
            sees_positions: self.allows(actor, Privilege::PostsViewPosition),
            sees_comments: self.allows(actor, Privilege::CommentsList)
                && self.allows(actor, Privilege::CommentsView),
        }
    }

    pub fn require(&self, actor: &Actor, privilege: Privilege) -> Result<()> {
        if self.allows(actor, privilege) {
            return Ok(());
        }
        let message = match (self.lowest_rank(privilege), actor.rank) {
            (Rank::Nobody, _) => format!("`{privilege}` is switched off in config.toml."),
            _ if self.rank_or_role_allows(actor, privilege) => format!(
                "`{privilege}` reaches posts that you do not see, so your limit rules it out. Ask an administrator."
            ),
            (rank, Rank::Anonymous) => {
                format!("Sign in first: `{privilege}` needs the rank {rank} or higher.")
            }
            _ if let Some(role) = actor.role => {
                format!("`{privilege}` is beyond your role, which is {role}. Ask an administrator.")
            }
            (rank, own) => format!(
                "`{privilege}` needs the rank {rank} or higher, and yours is {own}. \
                 Ask an administrator."
            ),
        };
        Err(Problem::Denied.of(Subject::Request, message))
    }

    /// Requires the first privilege if `user` is the actor, and the second otherwise.
    pub(super) fn require_for(
        &self,
        actor: &Actor,
        user: &str,
        [own, any]: [Privilege; 2],
    ) -> Result<()> {
        self.require(actor, if actor.is_named(user) { own } else { any })
    }

    /// Requires the privilege for each part of an edit that is present.
    pub(super) fn require_each(&self, actor: &Actor, parts: &[(bool, Privilege)]) -> Result<()> {
        let mut present = parts.iter().filter(|(present, _)| *present);
        present.try_for_each(|&(_, privilege)| self.require(actor, privilege))
    }

    /// Turns a visitor away from a private library, before their request is even read.
    pub fn require_entry(&self, actor: &Actor) -> Result<()> {
        if actor.user.is_some() || self.allows_any(actor, Privilege::ALL) {
            return Ok(());
        }
        Err(Problem::Denied.of(Subject::Request, "This library is private. Sign in first."))
    }
}

/// The user behind an action that means nothing without one, such as a vote.
pub fn signed_in(actor: &Actor) -> Result<UserId> {
    actor.user_id().ok_or_else(|| {
        Problem::Unauthenticated.of(Subject::Request, "Only a user can do this. Sign in first.")
    })
}

/// Whether any part of an edit is present. One with none changes nothing, not even the version.
pub fn any_present(parts: &[(bool, Privilege)]) -> bool {
    parts.iter().any(|(present, _)| *present)
}
