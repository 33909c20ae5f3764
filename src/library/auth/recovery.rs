//! Ways in for someone who has no password: the first set-up, and a reset by mail.

use std::{
    collections::HashMap,
    thread,
    time::{Duration, Instant},
};

use constant_time_eq::constant_time_eq;
use parking_lot::Mutex;

use super::{
    mail::{self, Letter},
    users,
};
use crate::{
    library::{Library, Password, UserEdit, random_token},
    model::{
        Actor, Error, Privilege, Problem, Profile, Result, Subject, Time, User, UserId, UserName,
    },
    store::{self, Db},
};

const RESET_LIFETIME: Duration = Duration::from_secs(60 * 60);
/// How many resets one user may be mailed within that time.
const MOST_MAILS: usize = 5;

/// When each user was lately mailed a reset, so that no one can flood a mailbox.
#[derive(Default)]
pub struct Mailed(Mutex<HashMap<UserId, Vec<Instant>>>);

impl Mailed {
    fn count_one(&self, user: UserId) -> Result<()> {
        let mut mailed = self.0.lock();
        let times = mailed.entry(user).or_default();
        times.retain(|time| time.elapsed() < RESET_LIFETIME);
        if times.len() == MOST_MAILS {
            let message = format!(
                "{MOST_MAILS} password resets were asked for within the hour. \
                 Use the link in the latest mail, or ask again later."
            );
            return Err(Problem::Unavailable.of(Subject::Password, message));
        }
        times.push(Instant::now());
        Ok(())
    }
}

impl Library {
    /// The token of the one-time set-up link, while the library has no administrator.
    pub fn setup_token(&self) -> Result<Option<&str>> {
        let is_needed =
            !self.store.is_read_only() && !self.store.read(store::user::has_administrator)?;
        Ok(is_needed.then_some(&self.setup_token))
    }

    /// Makes the first administrator.
    pub fn set_up(&self, token: &str, name: &UserName, password: Password) -> Result<Profile> {
        let spent = || {
            let message = "This set-up link is wrong or has been used. Open the one that \
                pocketbooru printed at its last start, or run `pocketbooru user add`.";
            Problem::Denied.of(Subject::OneTimeToken, message)
        };
        if !constant_time_eq(token.as_bytes(), self.setup_token.as_bytes()) {
            return Err(spent());
        }
        let values = UserEdit {
            password: Some(password),
            ..UserEdit::default()
        };
        self.add_user(
            &Actor::OWNER,
            name,
            values,
            |db| match store::user::has_administrator(db)? {
                true => Err(spent()),
                false => Ok(true),
            },
        )
    }

    /// Mails a user a link, under `site`, that is good for one reset within the hour.
    pub fn request_password_reset(
        &self,
        actor: &Actor,
        name_or_email: &str,
        site: &str,
    ) -> Result<()> {
        let smtp = self.config.smtp.as_ref().ok_or_else(|| {
            let message = "This library cannot send mail, as config.toml has no [smtp] settings. \
                Its owner can set a new password with `pocketbooru user password NAME`.";
            Problem::Missing.of(Subject::Mail, message)
        })?;
        if !self.hides_users_from(actor) {
            let sent = mail::send(smtp, self.start_reset(name_or_email, site)?);
            return sent.map_err(|error| self.mail_error_for(actor, error));
        }
        // Neither an error nor the wait for the mail server may tell that the user exists.
        let warn = |error: Error| tracing::warn!("No password reset was mailed. {error}");
        match self.start_reset(name_or_email, site) {
            Ok(letter) => {
                let smtp = smtp.clone();
                thread::spawn(move || mail::send(&smtp, letter).unwrap_or_else(warn));
            }
            Err(error) => warn(error),
        }
        Ok(())
    }

    /// What the mail server said may name hosts and accounts, so it goes to the log.
    fn mail_error_for(&self, actor: &Actor, error: Error) -> Error {
        if self.allows(actor, Privilege::LibraryManage) {
            return error;
        }
        tracing::warn!("No password reset was mailed. {error}");
        let message = "The mail could not be sent. Try again later, or ask an administrator.";
        error.problem.of(error.subject, message)
    }

    fn start_reset(&self, name_or_email: &str, site: &str) -> Result<Letter> {
        let user = self.store.read(|db| by_name_or_email(db, name_or_email))?;
        let (name, library) = (&user.name, &self.config.name);
        let to = user.email.clone().ok_or_else(|| {
            let message =
                format!("`{name}` has no email address. Ask an administrator for a new password.");
            Problem::Missing.of(Subject::Email, message)
        })?;
        self.mailed.count_one(user.id)?;
        let (token, end) = (random_token(), Time::now().plus(RESET_LIFETIME));
        self.store
            .write(|db| store::user::start_reset(db, user.id, &digest(&token), end))?;
        Ok(Letter {
            to,
            subject: format!("Your password on {library}"),
            text: format!(
                "Someone asked to reset the password of {name} on {library}.\n\n\
                 If that was you, open this link within the hour:\n\n\
                 {site}/password-reset/{name}:{token}\n\n\
                 If it was not, there is nothing to do.\n",
            ),
        })
    }

    /// Spends a reset token, and returns the user's new password.
    pub fn finish_password_reset(
        &self,
        actor: &Actor,
        name_or_email: &str,
        token: &str,
    ) -> Result<String> {
        let holder = |db: &Db| {
            let user =
                by_name_or_email(db, name_or_email).map_err(|error| match error.problem {
                    Problem::NotFound if self.hides_users_from(actor) => bad_reset(),
                    _ => error,
                })?;
            let is_good = store::user::has_reset(db, user.id, &digest(token), Time::now())?;
            is_good.then_some(user.id).ok_or_else(bad_reset)
        };
        // Hashing is slow, so a wrong token is refused before it, as well as in the transaction.
        self.store.read(holder)?;
        let password = random_token()[..20].to_owned();
        let hash = self.passwords.hash(&password.parse()?)?;
        self.write(actor, |edit| {
            let user = holder(edit.db)?;
            edit.set_password(user, &hash, None)?;
            store::revision::bump(edit.db, user, edit.now)
        })?;
        Ok(password)
    }

    /// Whether the actor has no other way to learn which users exist, as registering would be.
    fn hides_users_from(&self, actor: &Actor) -> bool {
        !self.allows(actor, Privilege::UsersCreateSelf) && !self.allows(actor, Privilege::UsersView)
    }
}

fn by_name_or_email(db: &Db, name_or_email: &str) -> Result<User> {
    match store::user::with_email(db, name_or_email)? {
        Some(user) => Ok(user),
        None => users::existing(db, name_or_email),
    }
}

fn digest(token: &str) -> [u8; 32] {
    blake3::hash(token.as_bytes()).into()
}

fn bad_reset() -> Error {
    let message = "This reset link is wrong, has expired or has been used. Ask for a new one.";
    Problem::Invalid.of(Subject::OneTimeToken, message)
}
