//! Hashing passwords with Argon2id, and remembering good ones for a while so that basic
//! authentication, which sends the password with every request, stays fast.

use std::{
    collections::HashMap,
    str::FromStr,
    time::{Duration, Instant},
};

use argon2::{Argon2, PasswordHash, PasswordHasher, PasswordVerifier, password_hash::SaltString};
use parking_lot::Mutex;

use crate::model::{Error, Problem, Result, Subject};

const MEMORY: Duration = Duration::from_secs(5 * 60);

/// A password that is long enough to be set.
pub struct Password(String);

impl Password {
    /// The rule as the booru APIs announce it.
    pub const PATTERN: &str = "^.{5,}$";
}

impl FromStr for Password {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if (5..=1024).contains(&text.chars().count()) {
            return Ok(Self(text.to_owned()));
        }
        Err(Problem::Invalid.of(
            Subject::Password,
            "A password needs from 5 to 1,024 characters.",
        ))
    }
}

pub(super) struct Verifier {
    /// Known to this process alone, so that what is remembered helps no one guess.
    key: [u8; 32],
    /// By a digest of the stored hash and the password, so a changed password is forgotten at once.
    good: Mutex<HashMap<blake3::Hash, Instant>>,
    /// Each hash takes 19 MB, so they are computed one at a time.
    turn: Mutex<()>,
}

impl Default for Verifier {
    fn default() -> Self {
        Self {
            key: rand::random(),
            good: Mutex::default(),
            turn: Mutex::default(),
        }
    }
}

impl Verifier {
    pub(super) fn hash(&self, password: &Password) -> Result<String> {
        let _turn = self.turn.lock();
        let hash = |salt: SaltString| {
            Argon2::default()
                .hash_password(password.0.as_bytes(), &salt)
                .map(|it| it.to_string())
        };
        SaltString::encode_b64(&rand::random::<[u8; 16]>())
            .and_then(hash)
            .map_err(|error| {
                Problem::Invalid.of(
                    Subject::Password,
                    format!("The password cannot be hashed: {error}."),
                )
            })
    }

    /// With no stored hash it takes as long to say no, so that time does not tell who exists.
    pub(super) fn verify(&self, stored: Option<&str>, password: &str) -> bool {
        let Some(stored) = stored else {
            drop(self.hash(&Password(password.to_owned())));
            return false;
        };
        let digest = blake3::keyed_hash(&self.key, format!("{stored}\0{password}").as_bytes());
        let is_remembered = || {
            self.good
                .lock()
                .get(&digest)
                .is_some_and(|it| it.elapsed() < MEMORY)
        };
        if is_remembered() {
            return true;
        }
        let _turn = self.turn.lock();
        // Requests that arrive together have waited for the first, which did the work.
        if is_remembered() {
            return true;
        }
        let verify =
            |hash: PasswordHash| Argon2::default().verify_password(password.as_bytes(), &hash);
        let is_right = PasswordHash::new(stored).and_then(verify).is_ok();
        if is_right {
            let mut good = self.good.lock();
            good.retain(|_, since| since.elapsed() < MEMORY);
            good.insert(digest, Instant::now());
        }
        is_right
    }
}
