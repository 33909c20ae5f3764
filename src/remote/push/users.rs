//! Pushing users. The API makes none without a password, so each gets one that no one knows.

use serde::{Serialize, de::IgnoredAny};

use super::{OWNER, Push};
use crate::{
    model::{Problem, Rank, Result, User, Window},
    remote::{
        Kind,
        connection::persist,
        report::{limit, whole},
    },
};

#[derive(Serialize)]
struct NewUser<'a> {
    name: &'a str,
    password: String,
    rank: Rank,
    #[serde(skip_serializing_if = "Option::is_none")]
    email: Option<&'a str>,
}

impl Push<'_> {
    pub(super) fn users(&self) -> Result<()> {
        let mut has_made_one = false;
        for profile in self.library.users(OWNER, "sort:name", Window::ALL)?.items {
            self.report.go_on()?;
            let outcome = persist(|| self.find_or_make_user(&profile.user));
            has_made_one |= outcome == Ok(true);
            // Only an administrator may add users, and the posts do not depend on them.
            let outcome = outcome.map_err(|error| match error.problem {
                Problem::Denied => limit(error.message),
                _ => error,
            });
            self.report
                .count(Kind::User, &profile.user.name, outcome.map(whole))?;
        }
        if has_made_one {
            self.report.note(
                "passwords and avatars",
                "Each new user needs a password reset there.",
            );
        }
        Ok(())
    }

    /// Whether the user is new there.
    fn find_or_make_user(&self, user: &User) -> Result<bool> {
        let is_new = self
            .booru
            .api
            .find::<IgnoredAny>(&["user", &user.name])?
            .is_none();
        if is_new && !self.dry_run {
            let password = hex::encode(rand::random::<[u8; 16]>());
            self.post(
                &["users"],
                &NewUser {
                    name: &user.name,
                    password,
                    rank: user.rank,
                    email: user.email.as_deref(),
                },
            )?;
        }
        Ok(is_new)
    }
}
