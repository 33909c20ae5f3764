//! Hashing passwords with Argon2id, and remembering good ones for a while so that basic
//! authentication, which sends the password with every request, stays fast.

use std::{
    collections::HashMap,
    net::IpAddr,
    str::FromStr,
    time::{Duration, Instant},
};

use argon2::{Argon2, PasswordHash, PasswordHasher, PasswordVerifier, password_hash::SaltString};
use parking_lot::Mutex;

use super::rate_limit::RateLimit;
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

pub struct Verifier {
    /// Known to this process alone, so that what is remembered helps no one guess.
    key: [u8; 32],
    /// By the stored hash, so that a changed password is forgotten at once: a digest of the
    /// password, and when it was verified.
    good: Mutex<HashMap<String, (blake3::Hash, Instant)>>,
    rate_limit: RateLimit,
    /// Each hash takes 19 MB, so they are computed one at a time.
    turn: Mutex<()>,
}

impl Default for Verifier {
    fn default() -> Self {
        Self {
            key: rand::random(),
            good: Mutex::default(),
            rate_limit: RateLimit::default(),
            turn: Mutex::default(),
        }
    }
}

impl Verifier {
    pub fn hash(&self, password: &Password) -> Result<String> {
        let _turn = self.turn.lock();
        hash(&password.0).map_err(|error| {
            let message = format!("The password cannot be hashed: {error}.");
            Problem::Invalid.of(Subject::Password, message)
        })
    }

    /// Fails only if the address has guessed too much for the password to be looked at now.
    pub fn verify(&self, stored: Option<&str>, password: &str, from: IpAddr) -> Result<bool> {
        let (digest, start) = (
            blake3::keyed_hash(&self.key, password.as_bytes()),
            Instant::now(),
        );
        let is_remembered = || stored.is_some_and(|stored| self.recall(stored, digest));
        if is_remembered() {
            return Ok(true);
        }
        let _turn = loop {
            let turn = self.turn.lock();
            // Requests that arrive together have waited for the first, which did the work.
            if is_remembered() {
                return Ok(true);
            }
            if self.rate_limit.pause_left(from).is_zero() {
                break turn;
            }
            drop(turn);
            self.rate_limit.wait(from, start)?;
        };
        let verify =
            |hash: PasswordHash| Argon2::default().verify_password(password.as_bytes(), &hash);
        match stored {
            Some(stored) if PasswordHash::new(stored).and_then(verify).is_ok() => {
                let mut good = self.good.lock();
                good.retain(|_, (_, since)| since.elapsed() < MEMORY);
                good.insert(stored.to_owned(), (digest, Instant::now()));
                return Ok(true);
            }
            Some(_) => {}
            // It takes as long to say no, so that time does not tell who exists.
            None => drop(hash(password)),
        }
        self.rate_limit.note_failure(from);
        Ok(false)
    }

    /// A wrong password wipes the memory of the right one, or guesses could be tried against that
    /// at full speed.
    fn recall(&self, stored: &str, digest: blake3::Hash) -> bool {
        let mut good = self.good.lock();
        let is_right = |&(known, since): &(_, Instant)| digest == known && since.elapsed() < MEMORY;
        let is_remembered = good.get(stored).is_some_and(is_right);
        if !is_remembered {
            good.remove(stored);
        }
        is_remembered
    }
}

fn hash(password: &str) -> argon2::password_hash::Result<String> {
    let salt = SaltString::encode_b64(&rand::random::<[u8; 16]>())?;
    let hash = Argon2::default().hash_password(password.as_bytes(), &salt)?;
    Ok(hash.to_string())
}
